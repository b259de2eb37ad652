"""Each patient's own settings, the guided steps that they followed, and their concerns."""

import sqlalchemy as sa
from alembic import op

revision = "7"
down_revision = "6"


def upgrade() -> None:
    op.create_table(
        "patient_settings",
        sa.Column("patient_id", sa.String(32), sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.JSON, nullable=False),
    )
    op.create_table(
        "guided_steps",
        sa.Column("id", sa.String(32), primary_key=True),
        _owner(),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("followed_s", sa.Double, nullable=False),
        sa.Column("ended_at", sa.DateTime, nullable=False),
    )
    op.create_table(
        "concerns",
        sa.Column("id", sa.String(32), primary_key=True),
        _owner(),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("during", sa.Text),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("noted_at", sa.DateTime),
        sa.Column("noted_by", sa.Text),
    )


def _owner() -> sa.Column[str]:
    patient = sa.ForeignKey("patients.id", ondelete="CASCADE")
    return sa.Column("patient_id", sa.String(32), patient, nullable=False, index=True)
