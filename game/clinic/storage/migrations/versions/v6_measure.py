"""The version and the scale of the measure behind each result, and a patient's pupil distance."""

import sqlalchemy as sa
from alembic import op

revision = "6"
down_revision = "5"


def upgrade() -> None:
    for table in ("attempts", "assessments"):
        op.add_column(table, sa.Column("measure_version", sa.Integer, nullable=False, server_default="1"))
    op.add_column("attempts", sa.Column("pupil_distance_mm", sa.Double))
    op.add_column("patients", sa.Column("pupil_distance_mm", sa.Double))
    op.add_column("patients", sa.Column("first_pupil_distance_mm", sa.Double))
