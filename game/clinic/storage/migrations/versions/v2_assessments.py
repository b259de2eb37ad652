"""Assessments, and the synkinesis of each repetition."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.add_column("repetitions", sa.Column("synkinesis_left_mm", sa.Double))
    op.add_column("repetitions", sa.Column("synkinesis_right_mm", sa.Double))
    op.create_table(
        "assessments",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("patient_id", sa.String(32), sa.ForeignKey("patients.id", ondelete="CASCADE"), index=True),
        sa.Column("taken_at", sa.DateTime, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("simulated", sa.Boolean, nullable=False),
        sa.Column("affected_side", sa.Text),
        sa.Column("measured", sa.JSON, nullable=False),
        sa.Column("suggested", sa.JSON, nullable=False),
        sa.Column("confirmed", sa.JSON, nullable=False),
        sa.CheckConstraint("patient_id IS NULL OR NOT simulated", name="simulated_assessments_are_nobodys"),
    )
