"""Put the records into words, the same on the screen and on paper."""

from collections.abc import Sequence

from assets.text import N_, _, ngettext
from biomech.assessment.findings import STANDARD_MOVEMENTS
from biomech.assessment.grading import NUMERALS
from biomech.measures.movement import Exercise
from biomech.sides import Side
from game._exercise_names import EXERCISE_NAMES
from game.clinic.assessments import HOUSE_BRACKMANN, GradedAssessment, span
from game.clinic.calendar import day_of
from game.clinic.care._concerns import Concern, by_kind
from game.clinic.care._guided_steps import GuidedStep, StepKind, StepResult
from game.clinic.care.prescriptions import Dose, Item
from game.clinic.care.progress import REAL_CHANGE, visit_noise_mm
from game.levels import LEVELS
from game.levels.rules._amounts import shown
from game.levels.rules.parameters import Parameters

DASH = "\N{EN DASH}"
_GAP_ON_CLOSURE = N_("Gap on eye closure")


def millimetres(value: float | None) -> str:
    """Write a length to a tenth of a millimetre, or a dash if it is unknown."""
    return DASH if value is None else _("{value:.1f} mm").format(value=round(value, 1) + 0.0)


def item_summary(item: Item) -> str:
    """Write what a game asks for in one line, with each value as its editor shows it."""
    parameters = item.parameters
    counts = _by_side(parameters, "target", "target_score")
    times = ngettext("{count} time", "{count} times", 1 if counts == "1" else 2).format(count=counts)
    summary = _("{times}, held {hold_s:g} s, from {threshold} of the range").format(
        times=times, hold_s=parameters.hold_s, threshold=_by_side(parameters, "threshold", "threshold")
    )
    if limit_mm := parameters.synkinesis_limit_mm:
        summary = _("{summary}; synkinesis limit {mm:g} mm").format(summary=summary, mm=limit_mm)
    if parameters.mirror.side:
        camera = parameters.mirror_shows == "camera"
        summary = (_("{summary}; camera mirror") if camera else _("{summary}; mirror")).format(summary=summary)
    return _("{summary}; adapts").format(summary=summary) if item.bounds else summary


def _by_side(parameters: Parameters, stem: str, common: str) -> str:
    """Write a parameter's value, or the left and the right one where the sides have different values of their own."""
    values = dict(parameters)
    left, right = (shown(parameters.schema_of(common), values.get(f"{stem}_{side}") or values[common]) for side in Side)
    return left if left == right else _("{left} (left) and {right} (right)").format(left=left, right=right)


def _step_title(step: GuidedStep) -> str:
    """Write a guided step's title, with its length if the therapist sets one."""
    title = _("{title}, {minutes} min") if step.kind.timed else "{title}"
    return title.format(title=step.kind.label, minutes=step.minutes)


def _step_summary(step: GuidedStep, results: Sequence[StepResult]) -> str:
    """Write a guided step's title and length, with how often it was followed to its end."""
    done = sum(result.done for result in results if result.kind is step.kind)
    followed = ngettext("{step} (followed {count} time)", "{step} (followed {count} times)", done)
    at_home = sum(result.done and result.at_home for result in results if result.kind is step.kind)
    return _of_which_at_home(followed.format(step=_step_title(step), count=done), at_home)


def _concerns_summary(concerns: Sequence[Concern]) -> str:
    """Write how often each kind of concern came up, and when it last did."""
    pattern = _("{concern}: {count}, last on {date}")
    return " · ".join(
        _of_which_at_home(
            pattern.format(concern=group[0].kind.label, count=len(group), date=day_of(group[-1].at)),
            sum(concern.at_home for concern in group),
        )
        for group in by_kind(concerns)
    )


def _of_which_at_home(text: str, count: int) -> str:
    """Add to a text that counts something how many of those were at home, if any were."""
    return _("{text}; {count} at home").format(text=text, count=count) if count else text


def _during(concern: Concern) -> str:
    """Write which game or guided step a concern interrupted, or an empty text if it interrupted none."""
    titles = {kind.name: _(kind.title) for kind in LEVELS} | {kind.value: kind.label for kind in StepKind}
    return _("During “{title}”").format(title=titles.get(concern.during, concern.during)) if concern.during else ""


def dose_summary(dose: Dose) -> str:
    return _("Days a week: {days_per_week}. Rounds a day: {rounds_per_day}, within {minutes_per_day} min.").format(
        **dict(dose)
    )


def comparison(earlier: GradedAssessment | None, later: GradedAssessment) -> list[tuple[str, str, str, str]]:
    """Return the rows of a table that compares two assessments: a title, each one's value, and the change."""
    before = _column(earlier) if earlier else {}
    after = _column(later)
    changes = {}
    if earlier:
        changes = {_(EXERCISE_NAMES[exercise]): _change(earlier, later, exercise) for exercise in STANDARD_MOVEMENTS}
    return [(title, before.get(title, ""), value, changes.get(title, "")) for title, value in after.items()]


def _column(assessment: GradedAssessment) -> dict[str, str]:
    """Return one assessment's texts for the table, by the title of their row."""
    findings = assessment.measured.findings
    column = {_(EXERCISE_NAMES[exercise]): _movement(assessment, exercise) for exercise in STANDARD_MOVEMENTS}
    column[_(_GAP_ON_CLOSURE)] = _pair(*assessment.measured.lagophthalmos_mm.both) if Exercise.EYE in findings else DASH
    for title, exercise in (
        (_("Eye narrowing on a smile"), Exercise.SMILE),
        (_("Mouth moving on eye closure"), Exercise.EYE),
    ):
        column[title] = _pair(*findings[exercise].synkinesis_mm.both) if exercise in findings else DASH
    corner_mm = assessment.measured.rest.corner_height_left_minus_right_mm
    column[_("Corner at rest, left minus right")] = millimetres(corner_mm)
    numerals = [NUMERALS[number - 1] for number in assessment.house_brackmann]
    for title, grade, settled in (
        (_("Sunnybrook"), span(*assessment.sunnybrook), assessment.settled),
        (_("House-Brackmann"), span(*numerals), HOUSE_BRACKMANN in assessment.confirmed),
    ):
        pattern = _("{grade}, confirmed") if settled else _("{grade}, estimate")
        column[title] = pattern.format(grade=grade) if assessment.grades else DASH
    return column


def _movement(assessment: GradedAssessment, exercise: Exercise) -> str:
    """Write how far each side moved, with the ratio of the affected side to the healthy one if there is one."""
    if (finding := assessment.measured.findings.get(exercise)) is None:
        return _("Skipped")
    sides = _pair(*finding.excursion_mm.both)
    ratio = assessment.ratio(finding)
    if not ratio:
        return sides
    return _("{sides} ({ratio:z.0%} ± {noise:.0%})").format(sides=sides, ratio=ratio[0], noise=ratio[1])


def _pair(left: float | None, right: float | None) -> str:
    """Write the left and the right value in millimetres. An unknown value is written as “covered”."""
    if left is None or right is None:
        return " / ".join(_("covered") if mm is None else millimetres(mm) for mm in (left, right))
    return _("{left:z.1f} / {right:z.1f} mm").format(left=left, right=right)


def _change(earlier: GradedAssessment, later: GradedAssessment, exercise: Exercise) -> str:
    """Write how the affected side's movement changed. If both are affected, take the one that was weaker before."""
    before, after = earlier.measured.findings.get(exercise), later.measured.findings.get(exercise)
    if not (before and after and later.affected_side):
        return ""
    if earlier.at_home != later.at_home:
        return _("Another camera")
    if earlier.measure_version != later.measure_version:
        return _("Measure changed")
    side = min(later.affected_side.sides, key=lambda side: before.excursion_mm[side] or 0.0)
    before_mm, after_mm = before.excursion_mm[side], after.excursion_mm[side]
    if before_mm is None or after_mm is None:
        return ""
    rescaled_before_mm = before_mm * later.measured.rest.pupil_distance_mm / earlier.measured.rest.pupil_distance_mm
    change_mm = after_mm - rescaled_before_mm
    noise_mm = visit_noise_mm(before_mm, max(before.noise_mm[side], after.noise_mm[side]))
    real = abs(change_mm) > REAL_CHANGE * noise_mm
    return _("{change:+.1f} mm").format(change=change_mm) if real else _("Within noise")
