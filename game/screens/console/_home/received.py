"""Receive files of results, and show what each has added for whom, with any pain or sore eye first."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from assets.text import N_, _, ngettext
from biomech.errors import InputError
from engine.render.mesh import Colour
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.clinic.calendar import written
from game.clinic.care._concerns import Concern, ConcernKind, by_kind, concerns_of
from game.clinic.care._home.wording import clock_warning
from game.clinic.exchange._home.receiving import Received, Refused, receive_all
from game.clinic.patients import Patient
from game.clinic.storage.records import Records
from game.screens.console._home.arrivals import what_was_added
from game.screens.console.page import ConsoleDestinations, Page
from game.screens.screen import BODY, SMALL, Style

_ROW_HEIGHT = 88


@dataclass(frozen=True)
class _Alarm:
    """Holds a patient's concerns of one kind that came from home, and that nobody has noted."""

    patient: Patient
    concerns: Sequence[Concern]


@dataclass
class _Intake:
    """Holds what has become of the files. A failure of the records leaves the rest of them untried."""

    outcomes: list[Received | Refused] = field(default_factory=list)
    alarms: list[_Alarm] = field(default_factory=list)
    failure: str = ""


class ReceivedPage(Page):
    """This page receives files as it opens, and lists the outcome. A press on a row opens that patient's record."""

    name = "receive"
    title = N_("Received from home")
    menu = False

    def __init__(self, desk: ConsoleDestinations, paths: Sequence[Path], patient: Patient | None) -> None:
        """With a `patient`, the page leads back to their record, and otherwise to the list."""
        super().__init__(desk)
        self._patient = patient
        self._waiting = list(paths)
        self._intake = _Intake()

    def enter(self) -> None:
        self._receive_waiting()

    def leave(self) -> None:
        if self.busy:  # the therapist must see what has arrived
            return
        if self._patient:
            self.desk.open_home(self._patient)
        else:
            super().leave()

    def lay_out_content(self, box: Box) -> None:
        intake = self._intake
        refused = [outcome for outcome in intake.outcomes if isinstance(outcome, Refused)]
        received = [outcome for outcome in intake.outcomes if isinstance(outcome, Received)]
        received.sort(key=lambda outcome: (not outcome.clock_error_s, not outcome.added))
        self.canvas.text(self.header, _tally(len(received), len(refused)), SMALL, palette.SLATE, Align.RIGHT)
        self.act("done", self.foot(200), _("Done"), self.leave, Style.MAIN)
        self._guard("done")
        entries: list[_Alarm | Refused | Received] = [*intake.alarms, *refused, *received]
        for index, row in self.listed(box, range(len(entries)), _ROW_HEIGHT):
            entry = entries[index]
            if isinstance(entry, _Alarm):
                self._lay_out_alarm(row, entry)
            elif isinstance(entry, Refused):
                reason = entry.reason.replace(str(entry.path), entry.path.name or str(entry.path))
                self._lay_out_row(row, Icon.CROSS, palette.GOLD, _("Refused"), reason)
            else:
                self._lay_out_received(f"received {index - len(entries) + len(received)}", row, entry)

    def _lay_out_alarm(self, row: Box, alarm: _Alarm) -> None:
        latest = alarm.concerns[-1]
        count = len(alarm.concerns)
        pattern = _("{concern}, {count} times, last on {when}") if count > 1 else "{concern}, {when}"
        words = pattern.format(concern=latest.kind.label, count=count, when=written(latest.at))
        advice = _("Reported at home, and not noted yet. Consider contacting the patient today.")
        self.canvas.panel(row, palette.BUTTER, 16)
        self._lay_out_row(row, Icon.ALERT, palette.RUST, words, advice, alarm.patient)
        self.pressable(f"{latest.kind} {alarm.patient.code}", row, partial(self.desk.open, alarm.patient))

    def _lay_out_received(self, name: str, row: Box, received: Received) -> None:
        """Draw a file's row, which leads to the page that has its message or its warning, or else to the overview."""
        error_s = received.clock_error_s
        title = what_was_added(received.added)
        words = f"{clock_warning(error_s)}\n{received.path.name}" if error_s else received.path.name
        icon, colour = (Icon.ALERT, palette.GOLD) if error_s else (Icon.CHECK, palette.MINT)
        self._lay_out_row(row, icon, colour, title, words, received.patient)
        show = self.desk.open_home if received.added.messages or error_s else self.desk.open
        self.pressable(name, row, partial(show, received.patient))
        self._guard(name)

    def _lay_out_row(
        self, row: Box, icon: Icon, colour: Colour, title: str, words: str, patient: Patient | None = None
    ) -> None:
        self.canvas.disc(row.left + 34, row.y, 18, colour)
        icon.draw(self.canvas, row.left + 34, row.y, 11, palette.WHITE if colour == palette.RUST else palette.INK)
        text = row.inset(0, 4).column(66, row.width - 82)
        if patient:
            whose = text.column(0, 250)
            self.canvas.text(whose.row(0, 52), patient.name or patient.code, BODY - 2, palette.INK, bold=True)
            self.canvas.text(whose.row(50, 26), patient.code if patient.name else "", SMALL - 2, palette.SLATE)
            Icon.NEXT.draw(self.canvas, row.right - 26, row.y, 12, palette.SLATE)
            text = text.column(262, text.width - 290)
        self.canvas.text(text.row(2, 30), title, BODY - 2, palette.INK, bold=True)
        self.canvas.text(text.row(30, 50), words, SMALL - 2, palette.SLATE)

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        """Add the files to this page's, so that no warning on it is lost."""
        self._waiting += paths
        self._receive_waiting()

    def _receive_waiting(self) -> None:
        if self._waiting and not self.busy:
            paths = self._waiting
            self._waiting = []
            self.run(partial(_take_in, self.records, paths, self._intake), self._show)

    def _show(self, intake: _Intake) -> None:
        self._intake = intake
        self.first = 0
        self.say(intake.failure, complaining=bool(intake.failure))
        self._receive_waiting()


def _take_in(records: Records, paths: Sequence[Path], before: _Intake) -> _Intake:
    """Receive files, add their outcomes to those `before`, and look for alarms in the records that they went to."""
    intake = _Intake(list(before.outcomes), before.alarms)
    try:
        try:
            for outcome in receive_all(records, paths):
                intake.outcomes.append(outcome)
        finally:
            intake.alarms = _alarms(records, intake.outcomes)
    except InputError as error:
        intake.failure = _("{reason} Receive the files again: nothing is added twice.").format(reason=error)
    return intake


def _alarms(records: Records, outcomes: Sequence[Received | Refused]) -> list[_Alarm]:
    """List the pain and the eye trouble from these patients' homes that nobody has noted, the most urgent first."""
    patients = {outcome.patient.id: outcome.patient for outcome in outcomes if isinstance(outcome, Received)}
    alarms = []
    for patient in patients.values():
        waiting = [concern for concern in concerns_of(records, patient.id) if concern.at_home and not concern.noted_at]
        alarms += [_Alarm(patient, group) for group in by_kind(waiting) if group[0].kind is not ConcernKind.TIREDNESS]
    return sorted(alarms, key=lambda alarm: list(ConcernKind).index(alarm.concerns[0].kind))


def _tally(received: int, refused: int) -> str:
    parts = (
        (received, ngettext("{count} file received", "{count} files received", received)),
        (refused, ngettext("{count} refused", "{count} refused", refused)),
    )
    return " · ".join(words.format(count=count) for count, words in parts if count)
