"""Is the patient improving? One chart at a time."""

from functools import partial

from assets.text import N_, _
from biomech.measures.movement import Exercise
from engine.ui.box import Box
from game import palette
from game._exercise_names import EXERCISE_NAMES
from game.clinic.care.progress import Measure, chart_of
from game.clinic.reports.charts import draw_chart
from game.screens.console.page import PatientPage
from game.screens.screen import CHIP


class ProgressPage(PatientPage):
    name, title = "progress", N_("Progress")
    measure, exercise = Measure.ASSESSED, Exercise.SMILE

    def lay_out_content(self, box: Box) -> None:
        measures = {each: _(each.value) for each in Measure}
        self.choice("measure", box.column(0, 250), measures, self.measure, partial(setattr, self, "measure"), 1)
        right, chart = box.column(262), chart_of(self.dossier, self.measure, self.exercise)
        if self.measure is not Measure.ADHERENCE:
            exercises = {each: _(name) for each, name in EXERCISE_NAMES.items()}
            self.choice("exercise", right, exercises, self.exercise, partial(setattr, self, "exercise"))
            right = right.row(CHIP + 10, right.height - CHIP - 10)
        self.canvas.panel(right, palette.WHITE, 20)
        draw_chart(self.canvas, right.inset(20, 14), chart)
        self.caption(self.footer.column(262), "" if chart.empty or self.message else chart.note)
