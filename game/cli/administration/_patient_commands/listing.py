"""Print the caseload."""

from assets.text import _
from game.cli.administration._patient_commands.table import print_whole_table
from game.cli.administration._patient_commands.therapists import therapist_named
from game.cli.output import note, print_json, with_progress
from game.clinic.care._caseload.cases import Case, Caseload, check
from game.clinic.care._caseload.flags import Flag
from game.clinic.care._caseload.selection import NOBODY, Column, Selection
from game.clinic.care._home.wording import placed
from game.clinic.people.register import Directory
from game.clinic.storage.audit import Subject
from game.clinic.storage.records import Records

_BATCH = 25  # the summaries of so many records are stored together


def print_caseload(
    records: Records, search: str, archived: bool, therapist: str | None, review: bool, as_json: bool
) -> None:
    """Print the patients who match, in order of code, once each of their records has been checked."""
    selection = Selection(archived=archived)
    if therapist is not None:
        selection.therapist = therapist_named(records, therapist).id if therapist else NOBODY
    records.note_viewed(Subject.LIST)
    everyone = Caseload.of(records).cases
    found = Directory([case.patient for case in everyone.values() if selection.admits(case)]).search(search, archived)
    cases = _checked(records, Caseload({patient.id: everyone[patient.id] for patient in found}))
    shown = [case for case in cases if not review or Flag.REVIEW_DUE in case.flags]
    if as_json:
        print_json([_as_json(case) for case in shown])
    else:
        _print_table(shown)
    for case in cases:
        if case.unreadable:
            note(_("{title}: {text}").format(title=case.patient.code, text=_("Could not be checked")))


def _checked(records: Records, caseload: Caseload) -> list[Case]:
    unchecked = caseload.unchecked
    batches = [unchecked[start : start + _BATCH] for start in range(0, len(unchecked), _BATCH)]
    for batch in with_progress(batches, _("Checking…"), len(batches)) if len(batches) > 1 else batches:
        caseload = caseload.with_cases(check(records, batch))
    return list(caseload.cases.values())


def _as_json(case: Case) -> dict[str, object]:
    done, asked = case.adherence or (None, None)
    return case.patient.as_json() | {
        "therapist": case.therapist.name if case.therapist else None,
        "last_practice": case.last_practice.isoformat() if case.last_practice else None,
        "days_practised": done,
        "days_prescribed": asked,
        "trend": case.trend,
        "flags": case.flags,
        "days_judged_until": case.judged_day.isoformat() if case.adherence and case.judged_day else None,
        "last_practice_at_home": case.last_practice_at_home,
        "trend_at_home": case.trend_at_home,
        "flags_at_home": case.flags_at_home,
    }


def _print_table(cases: list[Case]) -> None:
    """Print the table, and then remind the reader of each concern that waits to be noted."""

    def cells(case: Case) -> tuple[object, ...]:
        patient = case.patient
        details = patient.code, patient.name, patient.birth_date, patient.affected_side, patient.phase
        last_practice = placed(str(case.last_practice or ""), case.last_practice_at_home)
        return *details, last_practice, ", ".join(case.flag_names)

    headings = _("Code"), _("Name"), _("Birth date"), _("Affected side"), _("Phase")
    print_whole_table((*headings, _(Column.PRACTICE.value), _(Column.FLAGS.value)), map(cells, cases))
    for case in cases:
        if case.concerns:
            message = _("{code}: {concerns}. Note this in the console.")
            note(message.format(code=case.patient.code, concerns=", ".join(flag.label for flag in case.concerns)))
