"""Decision support: suggestions and warnings, each with its reason. The rules are unvalidated, and change nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from assets.text import _
from biomech.assessment.grading import SYNKINESIS_MM
from biomech.errors import InputError
from biomech.measures.movement import Exercise
from biomech.sides import Side
from game._exercise_names import EXERCISE_NAMES
from game.clinic._remarks import unclosed_eye_remark
from game.clinic.calendar import day_of, today
from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import MOST_ITEMS, Item
from game.clinic.care.progress import Point, _comparable, assessed_mm, played_mm, practice_days, synkinesis_mm, typical
from game.clinic.patients import SIDE_NAMES, AffectedSide, Phase
from game.levels import level_named
from game.presets import Preset

LEVEL_FOR = {
    Exercise.SMILE: "side-bubbles",
    Exercise.PUCKER: "kiss-bubbles",
    Exercise.EYE: "eye-bubbles",
    Exercise.BROW: "brow-bubbles",
}
RECENT = 3  # days or attempts; one alone may be a bad day
TOO_HARD, TOO_EASY, LONGEST_HOLD_S = 0.5, 0.95, 5.0
STALE_DAYS = 42


@dataclass(frozen=True)
class Advice:
    key: str  # names the evidence too, so that what was dismissed returns only with new evidence
    title: str
    reason: str
    item: Item | None = None  # what accepting it puts into the programme; without one it is a warning


def advice_for(dossier: Dossier) -> list[Advice]:
    """What has been neither accepted nor dismissed, warnings first."""
    found = [*_eye_safety(dossier), *_trends(dossier), *_missed_practice(dossier), *_assessing(dossier)]
    if dossier.patient.may_exercise:
        found += [
            *_new_levels(dossier),
            *(each for item in dossier.prescription.items for each in _tuning(dossier, item)),
        ]
    return [each for each in found if each.key not in dossier.decisions]


def _eye_safety(dossier: Dossier) -> Iterator[Advice]:
    """Warn of an eye that did not close, when that was last seen."""
    for side in Side:
        seen = [each for each in dossier.assessments if each.measured.lagophthalmos_mm[side] is not None]
        if seen and side in seen[-1].measured.unclosed_eyes:
            reason = unclosed_eye_remark(seen[-1].measured, side)
            yield Advice(f"lagophthalmos/{side}/{seen[-1].id}", _("An eye does not close"), reason)


def _trends(dossier: Dossier) -> Iterator[Advice]:
    affected = dossier.patient.affected_side
    for exercise in Exercise:
        for side in affected.sides if affected else Side:
            names = {"movement": _(EXERCISE_NAMES[exercise]), "side": _(SIDE_NAMES[AffectedSide(side)]).lower()}
            if (pair := _then_and_now(synkinesis_mm(dossier, exercise, side), RECENT)) and pair[1].value > pair[0].band[
                1
            ]:
                title = _("Synkinesis is rising: {movement}, {side}").format(**names)
                reason = _("Unasked movement went from {then:.1f} to {now:.1f} mm, which is more than noise.")
                yield _trend(f"synkinesis/{exercise}/{side}", title, reason, pair)
            for points, recent, reason in (
                (
                    assessed_mm,
                    1,
                    _("Assessed movement went from {then:.1f} to {now:.1f} mm, which is more than noise."),
                ),
                (
                    played_mm,
                    RECENT,
                    _("Movement in games went from {then:.1f} to {now:.1f} mm; check the settings, and assess."),
                ),
            ):
                if (pair := _then_and_now(points(dossier, exercise, side), recent)) and pair[1].value < pair[0].band[0]:
                    yield _trend(
                        f"decline/{exercise}/{side}", _("Decline: {movement}, {side}").format(**names), reason, pair
                    )
                    break


def _then_and_now(points: Sequence[Point], recent: int) -> tuple[Point, Point] | None:
    """The latest days against a month or so before them, so that a slow change shows too."""
    if len(points := _comparable(points)) < 2 * recent:
        return None
    then, now = points[-5 * recent : -recent][:RECENT], points[-recent:]
    return typical(then), typical(now)


def _trend(key: str, title: str, reason: str, pair: tuple[Point, Point]) -> Advice:
    return Advice(f"{key}/{pair[1].day:%G-%V}", title, reason.format(then=pair[0].value, now=pair[1].value))


def _missed_practice(dossier: Dossier) -> Iterator[Advice]:
    patient, prescription = dossier.patient, dossier.prescription
    if not prescription.items or not patient.may_exercise or patient.archived:
        return
    since = next(day_of(at) for at, each in dossier.prescriptions if each.items)
    done, asked = (
        sum((today() - day).days <= 7 for day in practice_days(dossier.results)),
        prescription.dose.days_per_week,
    )
    if (today() - since).days >= 7 and done < 2 * asked / 3:
        reason = _("Days of practice in the last week: {done}, of {asked} prescribed.").format(done=done, asked=asked)
        yield Advice(f"missed/{today():%G-%V}", _("Missed practice"), reason)


def _assessing(dossier: Dossier) -> Iterator[Advice]:
    if not dossier.assessments:
        yield Advice("assess", _("Make a first assessment"), _("Suggestions and progress both start from one."))
        return
    latest = dossier.assessments[-1]
    if (days := (today() - day_of(latest.taken_at)).days) > STALE_DAYS:
        reason = _("The last assessment was {days} days ago.").format(days=days)
        yield Advice(f"assess/{latest.id}", _("Assess again"), reason)
    sides = latest.affected_side.sides if latest.affected_side else ()
    # Lids fall shut by their own weight, however flaccid the face.
    moved = [
        each
        for each, found in latest.measured.findings.items()
        if each is not Exercise.EYE and any(map(found.moved, sides))
    ]
    if dossier.patient.phase is Phase.FLACCID and moved:
        reason = _("The affected side moved clear of noise in the last assessment ({movement}).")
        yield Advice(
            f"phase/{latest.id}", _("Review the flaccid phase"), reason.format(movement=_(EXERCISE_NAMES[moved[0]]))
        )


def _new_levels(dossier: Dossier) -> Iterator[Advice]:
    items = dossier.prescription.items
    if not dossier.assessments or len(items) == MOST_ITEMS:
        return
    latest = dossier.assessments[-1]
    for exercise, name in LEVEL_FOR.items():
        finding, sides = (
            latest.measured.findings.get(exercise),
            latest.affected_side.sides if latest.affected_side else (),
        )
        grade = latest.grades.get(f"voluntary_{exercise}")
        if not finding or grade is None or grade in (1, 5) or not any(map(finding.moved, sides)):
            continue
        if None in finding.excursion_mm.both:  # its game needs both sides
            continue
        kind = level_named("balance-balls" if exercise is Exercise.SMILE and grade == 4 else name)
        if any(each.level == kind.name for each in items):
            continue
        gentle = grade == 2 or dossier.patient.phase is not Phase.RECOVERING
        title = (_("Add “{level}”, gentle") if gentle else _("Add “{level}”")).format(level=_(kind.title))
        reason = _("{movement}: {left:.1f} mm on the left and {right:.1f} mm on the right, graded {grade} of 5.")
        values = {"movement": _(EXERCISE_NAMES[exercise]), "grade": grade, **vars(finding.excursion_mm)}
        item = Item.of(kind, kind.configure(Preset.GENTLE if gentle else Preset.NORMAL))
        yield Advice(f"add/{kind.name}/{latest.id}", title, reason.format(**values), item)


def _tuning(dossier: Dossier, item: Item) -> Iterator[Advice]:
    parameters, level = item.parameters, _(item.kind.title)
    latest = dossier.assessments[-1] if dossier.assessments else None
    if latest and (finding := latest.measured.findings.get(item.exercise)) and not parameters.synkinesis_limit_mm:
        left_mm, right_mm = finding.synkinesis_mm.both
        excess_mm = 0.0 if left_mm is None or right_mm is None else abs(left_mm - right_mm)
        if excess_mm >= SYNKINESIS_MM[0 if dossier.patient.phase is Phase.SYNKINETIC else 1]:
            limit_mm = max(round(2 * 0.75 * excess_mm) / 2, 1.0)  # within reach of a smaller movement
            title = _("Limit synkinesis to {mm:g} mm in “{level}”").format(mm=limit_mm, level=level)
            reason = _("One side moved {mm:.1f} mm more than the other, unasked, in the last assessment.")
            yield from _changing(item, latest.id, {"synkinesis_limit_mm": limit_mm}, title, reason.format(mm=excess_mm))
    played = [each for each in dossier.results if each.item == item.id and each.started_at >= item.tuned_at]
    successes = [each.success for each in played if each.success is not None][-RECENT:]
    if len(successes) < RECENT:
        return
    success, (name, step) = fmean(successes), parameters.difficulty
    reason = _("{success:.0%} of tries succeeded in the last three attempts, and about 80% is the aim.").format(
        success=success
    )
    evidence = f"{day_of(played[-1].started_at):%G-%V}"
    if success < TOO_HARD and not item.bounds:
        title, value = _("Set “{parameter}” to {value:g} in “{level}”"), round(item.values[name] - 4 * step, 2)
        title = title.format(parameter=parameters.title_of(name), value=value, level=level)
        yield from _changing(item, evidence, {name: value}, title, reason)
    elif success > TOO_EASY and parameters.hold_s < LONGEST_HOLD_S:  # more control, and never more force
        title = _("Hold for {seconds:g} s in “{level}”").format(seconds=parameters.hold_s + 0.5, level=level)
        yield from _changing(item, evidence, {"hold_s": parameters.hold_s + 0.5}, title, reason)


def _changing(item: Item, evidence: str, changes: Mapping[str, float], title: str, reason: str) -> Iterator[Advice]:
    try:
        changed = item.retuned(item.parameters.parse({**item.values, **changes}), item.bounds)
    except InputError:  # the therapist's other settings rule it out
        return
    yield Advice(f"{'+'.join(changes)}/{item.id}/{evidence}", title, reason, changed)
