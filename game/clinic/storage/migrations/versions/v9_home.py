"""Practice at home: the clinic's links, deliveries and messages, a home's programme, and where each result was made."""

import sqlalchemy as sa
from alembic import op

revision = "9"
down_revision = "8"


def upgrade() -> None:
    for table in ("attempts", "assessments", "guided_steps", "concerns"):
        op.add_column(table, sa.Column("at_home", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_table(
        "home_links",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("patient_id", sa.String(32), _belongs_to_patient(), nullable=False, index=True),
        sa.Column("key", sa.LargeBinary),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("serial", sa.BigInteger, nullable=False),
        sa.Column("issued_at", sa.DateTime, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("prescription_version", sa.Integer, nullable=False),
        sa.Column("with_head", sa.Boolean, nullable=False),
        sa.Column("may_exercise", sa.Boolean, nullable=False),
        sa.Column("affected_side", sa.Text),
    )
    op.create_table(
        "home_deliveries",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("patient_id", sa.String(32), _belongs_to_patient(), nullable=False, index=True),
        sa.Column("serial", sa.BigInteger, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("sent_at", sa.DateTime, nullable=False),
        sa.Column("received_at", sa.DateTime, nullable=False),
        sa.Column("added", sa.JSON, nullable=False),
        sa.Column("clock_error_s", sa.Double),
        sa.Column("noted_at", sa.DateTime),
    )
    op.create_table(
        "home_messages",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("patient_id", sa.String(32), _belongs_to_patient(), nullable=False, index=True),
        sa.Column("written_at", sa.DateTime, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("noted_at", sa.DateTime),
    )
    op.create_table(
        "home_programmes",
        sa.Column("patient_id", sa.String(32), _belongs_to_patient(), primary_key=True),
        sa.Column("opened_at", sa.DateTime, nullable=False),
        sa.Column("terms", sa.JSON, nullable=False),
        sa.Column("files_sent", sa.Integer, nullable=False),
        sa.Column("sent_at", sa.DateTime),
    )


def _belongs_to_patient() -> sa.ForeignKey:
    return sa.ForeignKey("patients.id", ondelete="CASCADE")
