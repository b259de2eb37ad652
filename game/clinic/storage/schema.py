"""Define the tables at the present schema version. `migrations` brings earlier databases to it. Times are UTC."""

import sqlalchemy as sa

metadata = sa.MetaData()
NUMBERED = ("ranges", "audit")  # the database gives their rows serial numbers

patients = sa.Table(
    "patients",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("code", sa.Text, nullable=False, unique=True),
    sa.Column("name", sa.Text),
    sa.Column("birth_date", sa.Date),
    sa.Column("affected_side", sa.Text),
    sa.Column("onset", sa.Date),
    sa.Column("phase", sa.Text),
    sa.Column("language", sa.Text),
    sa.Column("notes", sa.Text),
    sa.Column("exercises_while_flaccid", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("archived", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("neutral_avatar", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("pupil_distance_mm", sa.Double),  # as a person has measured it
    sa.Column("first_pupil_distance_mm", sa.Double),  # as the camera first estimated it
    sa.Column("therapist_id", sa.String(32)),  # no foreign key, so that a patient outlasts a therapist who has left
    sa.Column("review_on", sa.Date),
    # Triggers draw a new one at every write to what a summary is made from. A migration that rebuilds one of those
    # tables must make its triggers again.
    sa.Column("revision", sa.BigInteger, nullable=False, server_default="0"),
)

# These rows are derived, and may be deleted at any time. One holds only while its revision is the patient's.
summaries = sa.Table(
    "summaries",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("method", sa.Text, primary_key=True),  # names the rules and the time zone that made it
    sa.Column("revision", sa.BigInteger, nullable=False),
    sa.Column("content", sa.Text, nullable=False),
)

ranges = sa.Table(
    "ranges",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("calibrated_at", sa.DateTime, nullable=False),
    sa.Column("exercise", sa.Text, nullable=False),
    sa.Column("left_mm", sa.Double, nullable=False),
    sa.Column("right_mm", sa.Double, nullable=False),
)

attempts = sa.Table(
    "attempts",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE")),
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
    sa.Column("ended_at", sa.DateTime),
    sa.Column("item", sa.String(32)),
    sa.Column("misses", sa.Integer),
    sa.Column("changes", sa.JSON),
    sa.Column("measure_version", sa.Integer, nullable=False, server_default="1"),
    sa.Column("pupil_distance_mm", sa.Double),
    sa.Column("at_home", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.CheckConstraint("patient_id IS NULL OR NOT simulated", name="simulated_faces_are_nobody"),
    sa.Index("ix_attempts_patient_time", "patient_id", "started_at"),
)

repetitions = sa.Table(
    "repetitions",
    metadata,
    sa.Column("attempt_id", sa.ForeignKey("attempts.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("side", sa.Text),
    sa.Column("time_s", sa.Double, nullable=False),
    sa.Column("left_mm", sa.Double, nullable=False),
    sa.Column("right_mm", sa.Double, nullable=False),
    sa.Column("synkinesis_left_mm", sa.Double),
    sa.Column("synkinesis_right_mm", sa.Double),
    sa.Column("strains", sa.JSON),
    sa.Column("activations", sa.JSON),
)

assessments = sa.Table(
    "assessments",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), index=True),
    sa.Column("taken_at", sa.DateTime, nullable=False),
    sa.Column("source", sa.Text, nullable=False),
    sa.Column("simulated", sa.Boolean, nullable=False),
    sa.Column("affected_side", sa.Text),
    sa.Column("measured", sa.JSON, nullable=False),
    sa.Column("suggested", sa.JSON, nullable=False),
    sa.Column("confirmed", sa.JSON, nullable=False),
    sa.Column("measure_version", sa.Integer, nullable=False, server_default="1"),
    sa.Column("at_home", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.CheckConstraint("patient_id IS NULL OR NOT simulated", name="simulated_assessments_are_nobodys"),
)

photo_consents = sa.Table(
    "photo_consents",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("given_at", sa.DateTime, nullable=False),
    sa.Column("recorded_by", sa.Text, nullable=False),
)

# A photo belongs to a consent, so the database itself keeps none without one.
photos = sa.Table(
    "photos",
    metadata,
    sa.Column("assessment_id", sa.ForeignKey("assessments.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("pose", sa.Text, primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("photo_consents.patient_id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("details", sa.JSON, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

heads = sa.Table(
    "heads",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("built_at", sa.DateTime, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

recordings = sa.Table(
    "recordings",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), index=True),
    sa.Column("taken_at", sa.DateTime, nullable=False),
    sa.Column("frames", sa.Integer, nullable=False),
    sa.Column("duration_s", sa.Double, nullable=False),
    sa.Column("simulated", sa.Boolean, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
    sa.CheckConstraint("patient_id IS NULL OR NOT simulated", name="simulated_recordings_are_nobodys"),
)

settings = sa.Table(
    "settings",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("value", sa.JSON, nullable=False),
)

patient_settings = sa.Table(
    "patient_settings",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("value", sa.JSON, nullable=False),
)

prescriptions = sa.Table(
    "prescriptions",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True),
    sa.Column("written_at", sa.DateTime, nullable=False),
    sa.Column("content", sa.JSON, nullable=False),
)

templates = sa.Table(
    "templates",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("written_at", sa.DateTime, nullable=False),
    sa.Column("content", sa.JSON, nullable=False),
)

guided_steps = sa.Table(
    "guided_steps",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("outcome", sa.Text, nullable=False),
    sa.Column("followed_s", sa.Double, nullable=False),
    sa.Column("ended_at", sa.DateTime, nullable=False),
    sa.Column("at_home", sa.Boolean, nullable=False, server_default=sa.false()),
)

concerns = sa.Table(
    "concerns",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("during", sa.Text),
    sa.Column("at", sa.DateTime, nullable=False),
    sa.Column("noted_at", sa.DateTime),
    sa.Column("noted_by", sa.Text),
    sa.Column("at_home", sa.Boolean, nullable=False, server_default=sa.false()),
)

# At the clinic, a link holds the key that it shares with one patient's home, and describes the latest programme issued.
home_links = sa.Table(
    "home_links",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("key", sa.LargeBinary),  # a link that has been revoked has none
    sa.Column("created_at", sa.DateTime, nullable=False),
    sa.Column("serial", sa.BigInteger, nullable=False),  # a later programme of the patient's has a higher one
    sa.Column("issued_at", sa.DateTime, nullable=False),
    sa.Column("last_day", sa.Date, nullable=False),
    sa.Column("prescription_version", sa.Integer, nullable=False),
    sa.Column("with_head", sa.Boolean, nullable=False),
    sa.Column("may_exercise", sa.Boolean, nullable=False),
    sa.Column("affected_side", sa.Text),
)

# At the clinic, each file of results that has been received has a row.
home_deliveries = sa.Table(
    "home_deliveries",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),  # the start of the file's hash
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("serial", sa.BigInteger, nullable=False),  # of the programme that the home had
    sa.Column("number", sa.Integer, nullable=False),  # the home counts its files
    sa.Column("sent_at", sa.DateTime, nullable=False),
    sa.Column("received_at", sa.DateTime, nullable=False),
    sa.Column("added", sa.JSON, nullable=False),
    sa.Column("clock_error_s", sa.Double),
    sa.Column("noted_at", sa.DateTime),
)

home_messages = sa.Table(
    "home_messages",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), nullable=False, index=True),
    sa.Column("written_at", sa.DateTime, nullable=False),
    sa.Column("text", sa.Text, nullable=False),
    sa.Column("noted_at", sa.DateTime),
)

# Only a home has a row here, and it is that row which makes the computer a home.
home_programmes = sa.Table(
    "home_programmes",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("opened_at", sa.DateTime, nullable=False),
    sa.Column("terms", sa.JSON, nullable=False),
    sa.Column("files_sent", sa.Integer, nullable=False),
    sa.Column("sent_at", sa.DateTime),
)

cards = sa.Table(
    "cards",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("issued_at", sa.DateTime, nullable=False),
    sa.Column("token_hash", sa.String(64), nullable=False, unique=True),
    sa.Column("number_hash", sa.String(64), nullable=False, unique=True),
)

questionnaires = sa.Table(
    "questionnaires",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("day", sa.Date, primary_key=True),
    sa.Column("score", sa.Double, nullable=False),
)

decisions = sa.Table(
    "decisions",
    metadata,
    sa.Column("patient_id", sa.ForeignKey("patients.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("advice", sa.Text, primary_key=True),
    sa.Column("accepted", sa.Boolean, nullable=False),
)

therapists = sa.Table(
    "therapists",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("name", sa.Text, nullable=False, unique=True),
    sa.Column("pin_hash", sa.Text, nullable=False),
    sa.Column("recovery_hash", sa.Text, nullable=False),
)

throttles = sa.Table(
    "throttles",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("failures", sa.Integer, nullable=False),
    sa.Column("failed_at", sa.DateTime, nullable=False),
)

audit = sa.Table(
    "audit",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("at", sa.DateTime, nullable=False),
    sa.Column("actor", sa.Text, nullable=False),
    sa.Column("action", sa.Text, nullable=False),
    sa.Column("subject", sa.Text, nullable=False),
    sa.Column("patient_id", sa.String(32), index=True),  # random, so it identifies nobody after an erasure
)

routines = sa.Table(
    "routines",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("withdrawn", sa.Boolean, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

copies = sa.Table(
    "copies",
    metadata,
    sa.Column("path", sa.Text, primary_key=True),
    sa.Column("made_at", sa.DateTime, nullable=False),
    sa.Column("backup", sa.Boolean, nullable=False),
    sa.Column("patient_ids", sa.JSON, nullable=False),
)
