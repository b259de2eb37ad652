"""Lay out the charts of each movement that is trained, and of each other one that was assessed more than once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from assets.text import _
from biomech.arrays import Array
from biomech.measures.movement import Exercise
from biomech.surrogate.muscles import GROUPS
from engine.ui.box import Box
from game import palette
from game._exercise_names import EXERCISE_NAMES
from game.clinic.care._home.wording import placed
from game.clinic.care.dossier import Dossier
from game.clinic.care.progress import Chart, Measure, _attempts, _trained, chart_of, latest_activations, practice_days
from game.clinic.reports._layout.drawing import DrawingPaper
from game.clinic.reports._layout.flow import Block
from game.clinic.reports._report.style import explanation, heading, lines
from game.clinic.reports.charts import ActivationBars, _places, draw_chart
from game.clinic.results import Result, _repetitions_done

CHART_HEIGHT = 300
TWO_PLACES_HEIGHT = 420  # of a chart that has a plot for the clinic and another for the home
CHARTED = (
    Measure.ASSESSED,
    Measure.PLAYED,
    Measure.SYMMETRY,
    Measure.SYNKINESIS,
    Measure.SCORE,
    Measure.STRAIN,
    Measure.ACTIVATION,
)
Figure = tuple[Callable[[Box], object], float]  # what draws it, and its height


def movements(paper: DrawingPaper, dossier: Dossier) -> list[Block]:
    """Return a section for each trained movement, and one for the rest. A chart with nothing to show is left out."""
    trained = _trained(dossier)
    blocks = [block for exercise in trained for block in _trained_movement(paper, dossier, exercise)]
    others: list[Figure] = []
    for exercise, name in EXERCISE_NAMES.items():
        if exercise not in trained and has_a_course(chart := chart_of(dossier, Measure.ASSESSED, exercise)):
            others.append(_figure_of(paper, chart, _(name)))
    if others:
        title = heading(paper, _("Movements that are assessed and not trained"))
        note = _("Shaded: how far the first value can vary with no real change.")
        blocks += [title, *explanation(paper, note), *_in_pairs(others)]
    return blocks


def practice_summary(results: Sequence[Result], days: Sequence[date]) -> str:
    """Write how much was played, and on how many `days` there was practice. Return an empty text if none."""
    counts = _("Attempts: {attempts}. Repetitions: {repetitions}.").format(
        attempts=len(results), repetitions=sum(map(_repetitions_done, results))
    )
    sentences = [counts] if results else []
    if count := sum(result.at_home for result in results):
        sentences.append(_("Attempts at home: {count}.").format(count=count))
    if days:
        pattern = _("Days of practice: {days}. From {first} to {last}.")
        sentences.append(pattern.format(days=len(days), first=days[0], last=days[-1]))
    return " ".join(sentences)


def _trained_movement(paper: DrawingPaper, dossier: Dossier, exercise: Exercise) -> list[Block]:
    """Lay out one movement. Each figure bears its name, since the section may run on to the next page."""
    name = _(EXERCISE_NAMES[exercise])
    attempts = _attempts(dossier, exercise)
    charts = [chart_of(dossier, measure, exercise) for measure in CHARTED]
    figures: list[Figure] = [
        _figure_of(paper, chart, f"{name} · {chart.title}")
        for chart in charts
        if (not chart.empty if attempts else has_a_course(chart))
    ]
    for at_home in (False, True):
        if (activations := latest_activations(dossier, exercise, at_home)) is not None:
            figures.append((partial(_draw_activations, paper, placed(name, at_home), activations), CHART_HEIGHT))
    title = heading(paper, _("Progress: {movement}").format(movement=name))
    done = lines(paper, practice_summary(attempts, practice_days(attempts)) or _("Prescribed, and not played yet."))
    if not figures:
        return [title, *done]
    note = _(
        "Shaded: how far the first value can vary with no real change. "
        "Only a value outside it is a change. Games ask for less than the full movement."
    )
    opening = [title, *(replace(row, with_next=True) for row in done), *explanation(paper, note)]
    return [*opening, *_in_pairs(figures)]


def has_a_course(chart: Chart) -> bool:
    """Say whether a chart has values on more than one day, and so shows more than a table can."""
    return any(len(line.points) > 1 for line in chart.lines)


def _figure_of(paper: DrawingPaper, chart: Chart, title: str) -> Figure:
    height = TWO_PLACES_HEIGHT if len(_places(chart)) > 1 else CHART_HEIGHT
    return partial(draw_chart, paper, chart=replace(chart, title=title)), height


def _in_pairs(figures: Sequence[Figure]) -> list[Block]:
    """Set figures two to a row."""

    def draw(pair: Sequence[Figure], box: Box) -> None:
        for (draw_figure, height), cell in zip(pair, box.columns(2, 40), strict=False):
            draw_figure(cell.row(0, height))

    pairs = [figures[index : index + 2] for index in range(0, len(figures), 2)]
    return [Block(max(height for _draw, height in pair), partial(draw, pair), space_above=14) for pair in pairs]


def _draw_activations(paper: DrawingPaper, name: str, activations: Array, box: Box) -> None:
    title = _("Activation on the last day (%, estimated)")
    paper.text(box.row(0, 32), f"{name} · {title}", 22, palette.INK, bold=True)
    ActivationBars(paper, box.row(34, box.height - 34), GROUPS).draw(activations)
