"""Declare the commands of `mimique patients`. Each imports its work when it runs."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from assets.text import _
from biomech.errors import InputError
from game.cli.administration._photos import photos
from game.cli.administration.listings import open_records
from game.cli.options import Json
from game.cli.output import note
from game.clinic._pupil_distance import parse_pupil_distance
from game.clinic.calendar import today
from game.clinic.patients import AffectedSide, Patient, Phase
from game.clinic.people.typed_dates import Order, OrderError, parse_date

if TYPE_CHECKING:
    from game.clinic.storage.records import Records

patients = typer.Typer(help=_("The clinic's patients."), no_args_is_help=True)

Day = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD")]
SideOption = Annotated[AffectedSide | None, typer.Option(case_sensitive=False)]
PhaseOption = Annotated[Phase | None, typer.Option(case_sensitive=False)]
Language = Annotated[str | None, typer.Option(metavar="en|fr")]
_PupilDistance = Annotated[str | None, typer.Option(metavar="MM", help=_("Sets the scale, in place of the iris."))]
_Therapist = Annotated[str | None, typer.Option(metavar="NAME", help=_("The patient's therapist."))]
_Review = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help=_("The day of the next review."))]


@patients.command("add", help=_("Add a patient."))
def add_patient(
    code: str,
    name: str | None = None,
    birth_date: Day = None,
    affected_side: SideOption = None,
    onset: Day = None,
    phase: PhaseOption = None,
    language: Language = None,
    notes: str | None = None,
    pupil_distance_mm: _PupilDistance = None,
    therapist: _Therapist = None,
    review: _Review = None,
) -> None:
    given = _given(
        name=name,
        birth_date=birth_date,
        affected_side=affected_side,
        onset=onset,
        phase=phase,
        language=language,
        notes=notes,
        pupil_distance_mm=pupil_distance_mm,
    )
    records = open_records()
    records.add_patient(Patient(code, **given, **_plan(records, therapist, review)))
    note(_("Added patient {code}.").format(code=code))


@patients.command("edit", help=_("Change a patient's details, or archive them. An empty text clears one."))
def edit(
    code: str,
    new_code: str | None = None,
    name: str | None = None,
    birth_date: Day = None,
    affected_side: SideOption = None,
    onset: Day = None,
    phase: PhaseOption = None,
    language: Language = None,
    notes: str | None = None,
    exercises_while_flaccid: bool | None = None,
    archived: bool | None = None,
    pupil_distance_mm: _PupilDistance = None,
    therapist: _Therapist = None,
    review: _Review = None,
) -> None:
    from game.clinic.people.register import edit_patient

    given = _given(
        name=name,
        birth_date=birth_date,
        affected_side=affected_side,
        onset=onset,
        phase=phase,
        language=language,
        notes=notes,
        pupil_distance_mm=pupil_distance_mm,
    )
    given |= {"code": new_code or code} | _given(exercises_while_flaccid=exercises_while_flaccid, archived=archived)
    records = open_records()
    before = records.patient(code)
    edit_patient(records, before, replace(before, **given, **_plan(records, therapist, review)))
    note(_("Saved."))


@patients.command("list", help=_("List the patients."))
def list_patients(
    search: Annotated[str, typer.Argument(help=_("Search by name, code or birth date"))] = "",
    archived: Annotated[bool, typer.Option("--archived", help=_("List the archived ones instead."))] = False,
    as_json: Json = False,
    therapist: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=_("Only this therapist's patients. An empty text means nobody's.")),
    ] = None,
    review: Annotated[bool, typer.Option("--review", help=_("Only those whose review is due."))] = False,
) -> None:
    from game.cli.administration._patient_commands.listing import print_caseload

    print_caseload(open_records(), search, archived, therapist, review, as_json)


@patients.command("import", help=_("Add the patients of a CSV or xlsx list: all of them, or none."))
def import_file(
    file: Path,
    date_order: Annotated[
        Order | None, typer.Option(case_sensitive=False, help=_("Whether 03/04/1960 has its day or its month first."))
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help=_("Of a CSV file, where it cannot be told, such as cp1250."))
    ] = None,
    preview: Annotated[bool, typer.Option("--preview", help=_("Show what would be done, and store nothing."))] = False,
) -> None:
    from game.cli.administration._patient_commands.preview import print_preview
    from game.clinic.people.patient_list import _preview_list, import_list

    try:
        if preview:
            print_preview(_preview_list(open_records(), file, date_order, encoding))
        else:
            note(import_list(open_records(), file, date_order, encoding))
    except InputError as error:
        hint = (
            _("--date-order dmy or mdy settles the order of day and month.")
            if isinstance(error.__cause__, OrderError)
            else ""
        )
        raise InputError(f"{file}: {error} {hint}".strip()) from None


@patients.command("card", help=_("Write a patient's card for the kiosk. Their earlier card stops working."))
def card(code: str, out: Annotated[Path, typer.Option(metavar="PDF")]) -> None:
    from game.clinic.reports.cards import issue_card

    records = open_records(out)
    number = issue_card(records, records.patient(code), out)
    note(_("Written to {path}. Its number is {number}.").format(path=out, number=number))


patients.command("photos", help=_("A patient's standard photos, and their consent to them."))(photos)


@patients.command("erase", help=_("Erase a patient and everything of theirs, for ever."))
def erase_patient(code: str, yes: Annotated[bool, typer.Option("--yes", help=_("Confirms it."))] = False) -> None:
    from game.clinic.care._home.terms import home_of
    from game.clinic.people.erasure import erase

    records = open_records()
    patient = records.patient(code)
    if not yes:
        if home_of(records):
            note(_("Results that your therapist has not received would be lost. Send them first."))
        raise InputError(_("This cannot be undone. Add --yes to erase patient {code}.").format(code=code))
    remains = erase(records, patient)
    note(_("The patient has been erased"))
    if files := [*remains.backups, *remains.exports]:
        print(
            _("These files still hold them, unless they have been deleted. So does any copy of these."),
            *files,
            sep="\n",
        )
    else:
        print(_("No backup or export that Mimique wrote holds them."))


def _plan(records: "Records", therapist: str | None, review: str | None) -> dict[str, Any]:
    """Return the patient's therapist and day of review, as far as they were given. An empty text clears one."""
    from game.cli.administration._patient_commands.therapists import therapist_named

    plan: dict[str, Any] = {}
    if therapist is not None:
        plan["therapist_id"] = therapist_named(records, therapist).id if therapist else None
    if review is not None:
        try:
            plan["review_on"] = date.fromisoformat(review.strip()) if review else None
        except ValueError:
            message = _("--review: “{text}” is not a date. Write it like {example}.")
            raise InputError(message.format(text=review, example=today())) from None
    return plan


def _given(**options: Any) -> dict[str, Any]:
    """Return the options that were given, with the dates and the pupil distance parsed.

    An empty text becomes None, which clears that detail of the patient.
    """
    given = {name: None if value == "" else value for name, value in options.items() if value is not None}
    for name in {"birth_date", "onset"} & given.keys():
        try:
            given[name] = parse_date(text) if (text := given[name]) else None
        except InputError as error:
            raise InputError(f"--{name.replace('_', '-')}: {error}") from None
    if typed := given.get("pupil_distance_mm"):
        given["pupil_distance_mm"] = parse_pupil_distance(typed)
    return given
