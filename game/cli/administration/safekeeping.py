"""These commands export, report, back up, restore, merge and audit the records. Each imports its work when it runs."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from assets.text import _
from biomech.errors import InputError
from game.cli.administration._backups.passphrases import Passphrase, passphrase_to_open, passphrase_to_seal
from game.cli.administration._backups.stopping import tidy_when_stopped
from game.cli.administration.listings import open_records
from game.cli.options import Json, PatientCode
from game.cli.output import note, print_json, print_table


def export(
    out: Annotated[
        Path | None, typer.Option(metavar="CSV", help=_("A name that ends in .json gives the whole records."))
    ] = None,
    patient: PatientCode = None,
    assessments: Annotated[
        bool, typer.Option("--assessments", help=_("Write one row for each assessment, in place of the attempts."))
    ] = False,
    columns: Annotated[
        bool, typer.Option("--columns", help=_("Say what each column means, and when it is empty."))
    ] = False,
) -> None:
    if columns:
        _explain_columns(assessments)
    if out:
        _write_export(out, patient, assessments)
    elif not columns:
        raise InputError(_("Name the file to write, as in --out results.csv."))


def _write_export(out: Path, code: str | None, assessments: bool) -> None:
    from game.clinic.reports import exports

    records = open_records(out)
    patient = None if code is None else records.patient(code)
    if assessments:
        count = exports._export_assessments(records, out, patient)
        note(_("Assessments written to {path}: {count}.").format(count=count, path=out))
    else:
        count = exports.export(records, out, patient)
        note(_("Attempts written to {path}: {count}.").format(count=count, path=out))


def _explain_columns(assessments: bool) -> None:
    from game.clinic.reports._tables.assessments import ASSESSMENT_COLUMNS
    from game.clinic.reports._tables.attempts import ATTEMPT_COLUMNS
    from game.clinic.reports._tables.columns import LEGEND

    print(textwrap.fill(_(LEGEND)))
    for columns in ASSESSMENT_COLUMNS if assessments else ATTEMPT_COLUMNS:
        print("", *columns.patterns.split(), textwrap.indent(textwrap.fill(columns.explanation), "    "), sep="\n")


def report(code: str, out: Annotated[Path, typer.Option(metavar="PDF")]) -> None:
    from game.clinic.reports.report import write_report

    records = open_records(out)
    write_report(records, records.patient(code), out)
    note(_("Written to {path}").format(path=out))


def sheet(code: str, out: Annotated[Path, typer.Option(metavar="PDF")]) -> None:
    from game.clinic.reports._exercise_sheet import write_exercise_sheet

    records = open_records(out)
    write_exercise_sheet(records, records.patient(code), out)
    note(_("Written to {path}").format(path=out))


def backup(
    file: Path,
    passphrase: Passphrase = None,
    seal: Annotated[bool, typer.Option("--seal", help=_("Ask for a passphrase, and seal the backup with it."))] = False,
) -> None:
    from game.clinic.exchange.backups import back_up

    records = open_records(file)
    passphrase = passphrase_to_seal(passphrase, seal)
    with tidy_when_stopped():
        count = back_up(records, file, passphrase)
    note(_("Patients backed up to {path}: {count}.").format(count=count, path=file))
    if passphrase is not None:
        note(_("The backup is sealed. A lost passphrase cannot be recovered."))


def restore(file: Path, passphrase: Passphrase = None) -> None:
    from game.clinic.exchange import backups
    from game.clinic.storage.computer_settings import data_folder

    passphrase = passphrase_to_open(file, passphrase)
    with tidy_when_stopped():
        restored = backups.restore(data_folder(), file, passphrase)
    note(_("Patients restored from {path}: {count}.").format(count=restored.patients, path=file))
    if restored.earlier:
        note(_("What was there before is kept in {path}.").format(path=restored.earlier))
    if restored.erased_since:
        note(_("Patients who had been erased are back: {count}. Erase them again.").format(count=restored.erased_since))
    if restored.photos_withheld:
        withheld = _("Patients whose photos were erased after this backup, and stay erased: {count}.")
        note(withheld.format(count=restored.photos_withheld))
    if restored.photos_unchecked:
        unchecked = _("Patients whose photos are back: {count}. Check that none has withdrawn their consent since.")
        note(unchecked.format(count=restored.photos_unchecked))


def merge(
    backup: Path,
    preview: Annotated[
        bool, typer.Option("--preview", "--dry-run", help=_("Show what would be done, and store nothing."))
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help=_("Do not ask first, even at a terminal."))] = False,
    same: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE", help=_("This code is one person's in both, though details are missing.")),
    ] = None,
    passphrase: Passphrase = None,
    as_json: Json = False,
) -> None:
    from game.cli.administration._backups.merge import run_merge

    passphrase = passphrase_to_open(backup, passphrase)
    with tidy_when_stopped():
        run_merge(backup, passphrase, same or [], preview, yes, as_json)


def audit(patient: PatientCode = None, as_json: Json = False) -> None:
    from game.clinic.calendar import written
    from game.clinic.storage import audit as trail
    from game.clinic.storage.records import patient_id

    with open_records().transaction() as database:
        entries = trail.read(database, patient_id(database, patient))[::-1]
    if as_json:
        print_json([{**vars(entry), "at": entry.at.isoformat(timespec="seconds")} for entry in entries])
    else:
        print_table(
            (_("When"), _("Who"), _("What"), _("Patient")),
            ((written(entry.at), entry.actor, entry.what, entry.patient) for entry in entries),
        )
