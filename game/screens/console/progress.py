"""Chart a patient's progress in the console."""

from functools import partial

from assets.text import N_, _
from biomech.measures.movement import Exercise
from engine.ui.box import Box
from game import palette
from game._exercise_names import EXERCISE_NAMES
from game.clinic.care.dossier import Dossier
from game.clinic.care.progress import Measure, _trained, chart_of
from game.clinic.reports.charts import draw_chart
from game.screens.console.page import ConsoleDestinations, PatientPage
from game.screens.screen import CHIP


class ProgressPage(PatientPage):
    """This page shows whether the patient is improving, in one chart of the chosen measure and exercise."""

    name = "progress"
    title = N_("Progress")
    measure = Measure.ASSESSED
    exercise = Exercise.SMILE

    def __init__(self, desk: ConsoleDestinations, dossier: Dossier) -> None:
        """Open on a chart that has something to show, and on the movement that is trained most."""
        super().__init__(desk, dossier)
        if any(assessment.grades and not assessment.at_home for assessment in dossier.assessments):
            self.measure = Measure.SUNNYBROOK
        elif dossier.results and not dossier.assessments:
            self.measure = Measure.PLAYED
        if trained := _trained(dossier):
            self.exercise = trained[0]

    def lay_out_content(self, box: Box) -> None:
        measures = {measure: _(measure.value) for measure in Measure}
        self.choice("measure", box.column(0, 250), measures, self.measure, partial(setattr, self, "measure"), 1)
        right = box.column(262)
        chart = chart_of(self.dossier, self.measure, self.exercise)
        if self.measure not in (Measure.SUNNYBROOK, Measure.ADHERENCE):
            exercises = {exercise: _(name) for exercise, name in EXERCISE_NAMES.items()}
            self.choice("exercise", right, exercises, self.exercise, partial(setattr, self, "exercise"))
            right = right.row(CHIP + 10, right.height - CHIP - 10)
        self.canvas.panel(right, palette.WHITE, 20)
        draw_chart(self.canvas, right.inset(20, 14), chart)
        self.caption(self.footer.column(262), "" if chart.empty or self.message else chart.note)
