"""List a patient's attempts in the console."""

from functools import partial

from assets.text import N_, _
from biomech.sides import Side
from engine.ui.box import Box
from game import palette
from game.clinic.calendar import written
from game.clinic.reports.wording import DASH, millimetres
from game.clinic.results import STATUS_NAMES, Result, _repetitions_done
from game.levels import level_named
from game.levels.rules._amounts import shown
from game.levels.rules.repertoire import Routines
from game.screens.console._caseload.home_mark import marked
from game.screens.console.page import PatientPage
from game.screens.screen import SMALL

COLUMNS = ((18, 176), (200, 206), (410, 106), (522, 86), (612, 92), (708, 92), (806, 172))


class AttemptsPage(PatientPage):
    """This page lists every attempt, newest first. Pressing one shows what was changed during it."""

    name = "attempts"
    title = N_("Attempts")

    def lay_out_content(self, box: Box) -> None:
        headings = (_("Started"), _("Game"), _("Repetitions"), _("Success"), _("Left"), _("Right"), _("Outcome"))
        self.cells(box.row(0, 30), COLUMNS, headings, True)
        for result, row in self.listed(
            box.row(34, box.height - 26), self.dossier.results[::-1], empty=_("Nothing has been played yet.")
        ):
            success = DASH if result.success is None else _("{share:.0%}").format(share=result.success)
            outcome = _(STATUS_NAMES[result.status])
            outcome = _("{outcome}, adjusted").format(outcome=outcome) if result.changes else outcome
            sides = (millimetres(result.typical_mm(side)) for side in Side)
            title = _(level_named(result.level).title)
            when = marked(self.canvas, row.column(*COLUMNS[0]), result.at_home)
            self.canvas.text(when, written(result.started_at), SMALL, palette.INK)
            self.cells(row, COLUMNS[1:], (title, _repetitions_done(result), success, *sides, outcome))
            self.pressable(f"attempt {result.id}", row, self.attempting(partial(self._describe, result)))

    def _describe(self, result: Result) -> None:
        self.say(_details(result, self.app.visit.routines))


def _details(result: Result, routines: Routines) -> str:
    """Describe the changes that were made during an attempt, or its main parameters if there were none."""

    model = level_named(result.level).parameter_model

    def text(name: str, value: object) -> str:
        return routines[str(value)].shown_title if value in routines else shown(model.schema_of(name), value)

    changes = [
        _("{title} {before} → {after} at {time_s:.0f} s").format(
            title=model.title_of(change.name),
            before=text(change.name, change.before),
            after=text(change.name, change.after),
            time_s=change.time_s,
        )
        for change in result.changes
    ]
    settings = [
        f"{model.title_of(name)} {text(name, result.parameters[name])}"
        for name in (model.difficulty.name, "ceiling", "hold_s")
    ]
    sides = [_("Left {left}, right {right}").format(**vars(result.side_scores))] if result.side_scores else []
    return " · ".join(sides + (changes or settings))
