"""Heads, recordings, and the muscle strains of each repetition."""

import sqlalchemy as sa
from alembic import op

revision = "3"
down_revision = "2"


def upgrade() -> None:
    op.add_column("repetitions", sa.Column("strains", sa.JSON))
    op.create_table(
        "heads",
        sa.Column("patient_id", sa.String(32), sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("built_at", sa.DateTime, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "recordings",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("patient_id", sa.String(32), sa.ForeignKey("patients.id", ondelete="CASCADE"), index=True),
        sa.Column("taken_at", sa.DateTime, nullable=False),
        sa.Column("frames", sa.Integer, nullable=False),
        sa.Column("duration_s", sa.Double, nullable=False),
        sa.Column("simulated", sa.Boolean, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.CheckConstraint("patient_id IS NULL OR NOT simulated", name="simulated_recordings_are_nobodys"),
    )
