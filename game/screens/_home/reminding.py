"""Let the patient choose a time of day, and write the file of reminders for their calendar."""

from collections.abc import Callable
from datetime import time
from functools import partial

from assets.text import _
from game import palette
from game.app import App
from game.clinic.care._home.reminders import SUFFIX, USUAL_TIME, WEEKDAYS, write_reminders
from game.clinic.reports._sheet.diary import _WEEKDAYS
from game.screens._home.writing import PlacingPage, WrittenScreen
from game.screens.screen import BODY

_STEP_MIN = 15
_DAY_MIN = 24 * 60


class RemindersScreen(PlacingPage):
    """This page shows the days of the reminders, and takes their time."""

    def __init__(self, app: App, leave: Callable[[], None]) -> None:
        super().__init__(app, leave)
        self._at = USUAL_TIME

    def enter(self) -> None:
        self._explain(self._guidance(), self._schedule())

    def lay_out(self) -> None:
        room = self._frame(_("Reminders"), self._guidance())
        hour, minute = room.row(0, 90).column(0, 500).columns(2, 60)
        self.stepper("hour", self.labelled(hour, _("Hour")), f"{self._at:%H}", lambda way: self._move(60 * way))
        minutes = self.labelled(minute, _("Minutes"))
        self.stepper("minute", minutes, f"{self._at:%M}", lambda way: self._move(_STEP_MIN * way))
        self.canvas.text(room.row(106, 88), self._schedule(), BODY, palette.TEAL, bold=True)
        self._lay_out_places(room.row(210, 90))
        self._lay_out_message(room)
        if self._place:
            self._onward("write", _("Write the file"), self._write)

    def _guidance(self) -> str:
        return _("Your calendar can remind you to practise, and once a week to send your file. Choose the time.")

    def _schedule(self) -> str:
        weekdays = WEEKDAYS[self.app.visit.prescription.dose.days_per_week]
        days = ", ".join(_(_WEEKDAYS[weekday]) for weekday in weekdays)
        return _("At {time}: {days}").format(time=f"{self._at:%H:%M}", days=days)

    def _move(self, minutes: int) -> None:
        self._at = time(*divmod((60 * self._at.hour + self._at.minute + minutes) % _DAY_MIN, 60))

    def _write(self) -> None:
        if (place := self._place) is None:
            return
        path = place.folder / (_("Mimique-reminders") + SUFFIX)
        steps = [
            _("Click “Show its folder”, and double-click this file. Your calendar asks to add the reminders."),
            _("For the calendar on your telephone, send the file to yourself by e-mail, and open it there."),
        ]
        note = _("The reminders end with your programme, and say nothing about your health.")
        written = WrittenScreen(self.app, self._leave, path, _("Your reminders are ready"), steps, note)
        self.run(
            partial(write_reminders, self.app.visit.records, path, self._at), lambda _nothing: self.app.show(written)
        )
