"""List a patient's guided steps and concerns in the console."""

from datetime import datetime

from assets.text import N_, _
from engine.ui.box import Box
from game import palette
from game.clinic.calendar import written
from game.clinic.care._concerns import Concern
from game.clinic.care._guided_steps import OUTCOME_NAMES, StepResult
from game.clinic.reports.wording import _during
from game.screens.console._caseload.home_mark import marked
from game.screens.console.page import PatientPage
from game.screens.screen import SMALL

COLUMNS = ((18, 176), (200, 190), (396, 300), (702, 276))


class CareDiaryPage(PatientPage):
    """This page lists, newest first, each guided step that was begun and each concern, with who noted it."""

    name = "care"
    title = N_("Care diary")

    def lay_out_content(self, box: Box) -> None:
        entries: list[StepResult | Concern] = [*self.dossier.steps, *self.dossier.concerns]
        entries.sort(key=_moment, reverse=True)
        for entry, row in self.listed(box, entries, empty=_("No guided step has been begun, and nothing reported.")):
            if isinstance(entry, Concern) and not entry.noted_at:
                self.canvas.panel(row, palette.BUTTER, 16)
            when = marked(self.canvas, row.column(*COLUMNS[0]), entry.at_home)
            self.canvas.text(when, written(_moment(entry)), SMALL, palette.INK)
            self.cells(row, COLUMNS[1:], (entry.kind.label, *_details(entry)))


def _moment(entry: StepResult | Concern) -> datetime:
    return entry.at if isinstance(entry, Concern) else entry.ended_at


def _details(entry: StepResult | Concern) -> tuple[str, str]:
    """Write the circumstances of an entry, and what came of it."""
    if isinstance(entry, StepResult):
        minutes, seconds = divmod(round(entry.followed_s), 60)
        seen = _("In view for {minutes} min {seconds} s").format(minutes=minutes, seconds=seconds)
        return seen, _(OUTCOME_NAMES[entry.outcome])
    return _during(entry), _("Noted by {name}").format(name=entry.noted_by) if entry.noted_at else _("Not noted yet")
