"""Say what a merge does with each table. A test fails while a table of the schema is not named here."""

from collections.abc import Callable

from game.clinic.exchange._merging import details, histories, permissions, repertoire, results, trail
from game.clinic.exchange._merging.transfer import Transfer

# The rules run in this order, in which nothing comes before what it refers to.
RULES: dict[tuple[str, ...], Callable[[Transfer], None]] = {
    ("therapists",): details.match_therapists,
    ("patients",): details.merge_patients,
    ("settings",): details.keep_joins,
    ("patient_settings",): details.merge_patient_settings,
    ("routines",): repertoire.merge_exercises,
    ("templates",): repertoire.merge_templates,
    ("ranges",): histories.merge_ranges,
    ("prescriptions",): histories.merge_prescriptions,
    ("attempts", "repetitions"): results.merge_attempts,
    ("assessments",): results.merge_assessments,
    ("questionnaires",): results.merge_questionnaires,
    ("decisions",): results.merge_decisions,
    ("guided_steps",): results.merge_guided_steps,
    ("concerns",): results.merge_concerns,
    ("heads",): results.merge_heads,
    ("recordings",): results.merge_recordings,
    ("photo_consents", "photos"): permissions.merge_photos,
    ("cards",): permissions.merge_cards,
    ("home_links",): permissions.merge_home_links,
    ("home_deliveries",): results.merge_home_deliveries,
    ("home_messages",): results.merge_home_messages,
    ("copies",): trail.merge_copies,
    ("audit",): trail.merge_audit,
}

LEFT_BEHIND = (
    "summaries",  # they are made again, since triggers mark each record that a merge changes
    "throttles",  # wrong tries at another computer delay nobody here
    "home_programmes",  # a backup that has one is refused
)
