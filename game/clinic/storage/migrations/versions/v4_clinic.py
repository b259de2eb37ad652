"""Therapists, prescriptions, cards, questionnaires and the audit trail."""

import sqlalchemy as sa
from alembic import op

revision = "4"
down_revision = "3"


def _patient(nullable: bool = False, primary_key: bool = False) -> sa.Column[str]:
    owner = sa.ForeignKey("patients.id", ondelete="CASCADE")
    return sa.Column("patient_id", sa.String(32), owner, nullable=nullable, primary_key=primary_key)


def upgrade() -> None:
    op.add_column("patients", sa.Column("onset", sa.Date))
    for name in ("phase", "language", "notes"):
        op.add_column("patients", sa.Column(name, sa.Text))
    for name in ("exercises_while_flaccid", "archived", "neutral_avatar"):
        op.add_column("patients", sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false()))
    op.execute(
        "UPDATE patients SET neutral_avatar = TRUE WHERE 'neutral avatar/' || code IN "
        "(SELECT name FROM settings WHERE CAST(value AS TEXT) = 'true')"
    )
    op.execute("DELETE FROM settings WHERE substr(name, 1, 15) = 'neutral avatar/'")
    op.add_column("attempts", sa.Column("ended_at", sa.DateTime))
    op.add_column("attempts", sa.Column("item", sa.String(32)))
    op.add_column("attempts", sa.Column("misses", sa.Integer))
    op.add_column("attempts", sa.Column("changes", sa.JSON))
    op.create_table(
        "prescriptions",
        _patient(primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("written_at", sa.DateTime, nullable=False),
        sa.Column("content", sa.JSON, nullable=False),
    )
    op.create_table(
        "cards",
        _patient(primary_key=True),
        sa.Column("issued_at", sa.DateTime, nullable=False),
        sa.Column("token_hash", sa.String(64), nullable=False, unique=True),
        sa.Column("number_hash", sa.String(64), nullable=False, unique=True),
    )
    op.create_table(
        "questionnaires",
        _patient(primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("day", sa.Date, primary_key=True),
        sa.Column("score", sa.Double, nullable=False),
    )
    op.create_table(
        "decisions",
        _patient(primary_key=True),
        sa.Column("advice", sa.Text, primary_key=True),
        sa.Column("accepted", sa.Boolean, nullable=False),
    )
    op.create_table(
        "therapists",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("name", sa.Text, nullable=False, unique=True),
        sa.Column("pin_hash", sa.Text, nullable=False),
        sa.Column("recovery_hash", sa.Text, nullable=False),
    )
    op.create_table(
        "throttles",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("failures", sa.Integer, nullable=False),
        sa.Column("failed_at", sa.DateTime, nullable=False),
    )
    op.create_table(
        "audit",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("subject", sa.Text, nullable=False),
        sa.Column("patient_id", sa.String(32), index=True),
    )
    op.create_table(
        "copies",
        sa.Column("path", sa.Text, primary_key=True),
        sa.Column("made_at", sa.DateTime, nullable=False),
        sa.Column("backup", sa.Boolean, nullable=False),
        sa.Column("patient_ids", sa.JSON, nullable=False),
    )
