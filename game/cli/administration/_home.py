"""Declare the commands of `mimique home`. Each imports its work when it runs."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from assets.text import _
from game.cli.administration.listings import open_records
from game.cli.options import Json
from game.cli.output import note, print_json

if TYPE_CHECKING:
    from game.clinic.exchange._home.receiving import Received, Refused

home = typer.Typer(help=_("Take a programme home, and bring its results back, in sealed files."), no_args_is_help=True)

Out = Annotated[Path, typer.Option(metavar="FILE", help=_("The file to write."))]


@home.command(help=_("At the clinic: write a patient's programme for their home, and print its passcode."))
def issue(
    code: str,
    out: Out,
    days: Annotated[int | None, typer.Option(help=_("How many days it lasts. By default, 42."))] = None,
    head: Annotated[bool, typer.Option("--head", help=_("Include the patient's own head, if they wish."))] = False,
    as_json: Json = False,
    sheet: Annotated[
        Path | None, typer.Option(metavar="PDF", help=_("Also write the sheet with the passcode."))
    ] = None,
) -> None:
    from game.clinic.exchange._home import issuing

    records = open_records(out)
    if sheet:
        from game.clinic.reports._home_sheet.writing import check_place, write_home_sheet  # ReportLab is slow to import

        open_records(sheet)
        check_place(sheet, out)
    issued = issuing.issue(records, records.patient(code), out, issuing.USUAL_DAYS if days is None else days, head)
    if issued.empty:
        note(_("Nothing is prescribed for {code} yet, so the programme is empty.").format(code=issued.patient.code))
    if head and not issued.with_head:
        note(_("No head has been made for {code}, so none is included.").format(code=issued.patient.code))
    if as_json:
        facts = {"patient": issued.patient.code, "file": str(out), "passcode": issued.passcode}
        print_json({**facts, "last_day": issued.last_day.isoformat(), "head": issued.with_head})
    else:
        note(_("Written to {path}, and valid until {date}.").format(path=out, date=issued.last_day))
        note(_("Give the patient this passcode on paper or by telephone, and never with the file:"))
        print(issued.passcode)
    if sheet:  # last, so that no failure can hide the passcode
        write_home_sheet(records, issued, sheet)
        note(_("The sheet is {path}. Print it and delete it. Never send it with the file.").format(path=sheet))


@home.command("open", help=_("At home: open the programme from your therapist."))
def open_file(
    file: Path,
    passcode: Annotated[str | None, typer.Option(help=_("From your sheet. Only the first file needs it."))] = None,
    as_json: Json = False,
) -> None:
    from game.clinic.calendar import now
    from game.clinic.exchange._home.opening import open_programme
    from game.clinic.exchange._home.programme_file import PasscodeNeededError

    records = open_records()
    try:
        opened = open_programme(records, file, passcode)
    except PasscodeNeededError as error:
        if not (sys.stdin and sys.stdin.isatty()):
            raise PasscodeNeededError(_("{reason} Give it with --passcode.").format(reason=error)) from None
        opened = open_programme(records, file, typer.prompt(_("Passcode"), err=True))
    last_day = opened.home.terms.last_day
    if opened.home.clock_is_behind(now()):
        note(_("This computer's date is before the day on which your programme was written. Please correct it."))
    if as_json:
        print_json({"patient": opened.patient.code, "last_day": last_day.isoformat(), "new": opened.new})
    elif opened.new:
        note(_("Your programme is ready, and valid until {date}. Start Mimique to practise.").format(date=last_day))
    else:
        note(_("You have this programme already. Start Mimique to practise."))


@home.command(help=_("At home: write the file for your therapist."))
def send(
    out: Out,
    message: Annotated[str, typer.Option(help=_("A few words for your therapist."))] = "",
    as_json: Json = False,
) -> None:
    from game.clinic.care._home.wording import counted
    from game.clinic.exchange._home import sending

    sent = sending.send(open_records(out), out, message)
    if sent.left_over:
        note(_("Results that this file could not take, and that stay here: {count}.").format(count=sent.left_over))
    if as_json:
        print_json({"file": str(out), **vars(sent.counts), "left_over": sent.left_over})
    else:
        words = _("Written to {path}: {contents}. Send it to your therapist by e-mail, or bring it on a stick.")
        note(words.format(path=out, contents=counted(sent.counts)))


@home.command(help=_("At the clinic: receive files of results, or every one in a folder."))
def receive(files: list[Path], as_json: Json = False) -> None:
    from game.clinic.exchange._home.receiving import Refused, receive_all

    outcomes = []
    for outcome in receive_all(open_records(), files):
        outcomes.append(_reported(outcome) | {"received": not isinstance(outcome, Refused)})
    if as_json:
        print_json(outcomes)
    if not all(outcome["received"] for outcome in outcomes):
        raise typer.Exit(2)


@home.command(help=_("At the clinic: refuse further files from a patient's home, as when a computer is lost."))
def revoke(code: str) -> None:
    from game.clinic.exchange._home import issuing

    records = open_records()
    issuing.revoke(records, records.patient(code))
    note(_("Files from the home of {code} are refused until a new programme is opened there.").format(code=code))


@home.command(help=_("At home: write reminders for your calendar, as an .ics file."))
def calendar(
    out: Out,
    at: Annotated[str | None, typer.Option(metavar="HH:MM", help=_("The time of day. By default, 10:00."))] = None,
) -> None:
    from game.clinic.care._home import reminders

    reminders.write_reminders(open_records(out), out, reminders.USUAL_TIME if at is None else reminders.parse_time(at))
    note(_("Written to {path}. Open it to add the reminders to your calendar.").format(path=out))


def _reported(outcome: "Received | Refused") -> dict[str, object]:
    """Say what has become of one file, and return the same for JSON."""
    from game.clinic.care._home.wording import clock_warning, counted
    from game.clinic.exchange._home.receiving import Refused

    if isinstance(outcome, Refused):
        note(outcome.reason)
        return {"file": str(outcome.path), "reason": outcome.reason}
    code = outcome.patient.code
    note(_("{path}, from {code}: {contents}.").format(path=outcome.path, code=code, contents=counted(outcome.added)))
    if outcome.clock_error_s:
        note(clock_warning(outcome.clock_error_s))
    return {"file": str(outcome.path), "patient": code, **vars(outcome.added), "clock_error_s": outcome.clock_error_s}
