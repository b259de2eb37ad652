"""Version 1: patients, their ranges, attempts, repetitions and settings."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "patients",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("code", sa.Text, nullable=False, unique=True),
        sa.Column("name", sa.Text),
        sa.Column("birth_date", sa.Date),
        sa.Column("affected_side", sa.Text),
    )
    op.create_table(
        "ranges",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column(
            "patient_id",
            sa.String(32),
            sa.ForeignKey("patients.id", ondelete="CASCADE"),
            nullable=False,
            index=True,
        ),
        sa.Column("calibrated_at", sa.DateTime, nullable=False),
        sa.Column("exercise", sa.Text, nullable=False),
        sa.Column("left_mm", sa.Double, nullable=False),
        sa.Column("right_mm", sa.Double, nullable=False),
    )
    op.create_table(
        "attempts",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("patient_id", sa.String(32), sa.ForeignKey("patients.id", ondelete="CASCADE")),
        sa.Column("level", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("simulated", sa.Boolean, nullable=False),
        sa.Column("started_at", sa.DateTime, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("parameters", sa.JSON, nullable=False),
        sa.Column("seed", sa.Integer, nullable=False),
        sa.Column("played_s", sa.Double, nullable=False),
        sa.Column("frames", sa.Integer, nullable=False),
        sa.Column("tracked_frames", sa.Integer, nullable=False),
        sa.Column("score", sa.Integer, nullable=False),
        sa.Column("score_left", sa.Integer),
        sa.Column("score_right", sa.Integer),
        sa.Column("range_left_mm", sa.Double, nullable=False),
        sa.Column("range_right_mm", sa.Double, nullable=False),
        sa.Column("noise_left_mm", sa.Double, nullable=False),
        sa.Column("noise_right_mm", sa.Double, nullable=False),
        sa.Column("peak_left_mm", sa.Double),
        sa.Column("peak_right_mm", sa.Double),
        sa.CheckConstraint("patient_id IS NULL OR NOT simulated", name="simulated_faces_are_nobody"),
        sa.Index("ix_attempts_patient_time", "patient_id", "started_at"),
    )
    op.create_table(
        "repetitions",
        sa.Column("attempt_id", sa.String(32), sa.ForeignKey("attempts.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("side", sa.Text),
        sa.Column("time_s", sa.Double, nullable=False),
        sa.Column("left_mm", sa.Double, nullable=False),
        sa.Column("right_mm", sa.Double, nullable=False),
    )
    op.create_table(
        "settings",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.JSON, nullable=False),
    )
