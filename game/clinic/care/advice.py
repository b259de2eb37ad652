"""Offer the therapist suggestions and warnings, each with its reason.

The rules are unvalidated, and change nothing by themselves.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import fmean

from assets.text import _
from biomech.assessment.grading import SYNKINESIS_MM
from biomech.errors import InputError
from biomech.measures.movement import Exercise
from game._exercise_names import EXERCISE_NAMES
from game.clinic.calendar import day_of, today
from game.clinic.care._caseload.attendance import STALE_DAYS as STALE_DAYS
from game.clinic.care._caseload.attendance import Attendance
from game.clinic.care._caseload.course import RECENT as RECENT
from game.clinic.care._caseload.course import Course
from game.clinic.care._caseload.flags import GRAVITY, Flag
from game.clinic.care._caseload.home_programme import HomeProgramme, news_alerts
from game.clinic.care._guided_steps import EVERY_STEP, GuidedStep
from game.clinic.care._prescribing.obstacles import Prospect
from game.clinic.care.dossier import Dossier, decide
from game.clinic.care.prescriptions import MOST_ITEMS, Item, Prescription, Prescriptions
from game.clinic.patients import Phase
from game.clinic.storage.records import Records
from game.levels import level_named
from game.levels.rules._amounts import shown
from game.levels.rules.repertoire import BUILT_IN
from game.presets import Preset

LEVEL_FOR = {
    Exercise.SMILE: "side-bubbles",
    Exercise.PUCKER: "kiss-bubbles",
    Exercise.EYE: "eye-bubbles",
    Exercise.BROW: "brow-bubbles",
    Exercise.SNARL: "lily-net",
}
TOO_HARD, TOO_EASY = 0.5, 0.95  # shares of tries that succeed
LONGEST_HOLD_S = 5.0


@dataclass(frozen=True)
class Advice:
    """Holds one suggestion or warning for the therapist."""

    key: str  # names the evidence too, so that what was dismissed returns only with new evidence
    title: str
    reason: str
    item: Item | None = None  # what accepting it puts into the programme
    steps: tuple[GuidedStep, ...] = ()  # or the guided steps that it puts there
    flag: Flag | None = None  # what a warning shows in the list of patients
    changes: Mapping[str, float] = field(default_factory=dict, compare=False)  # what it sets in a prescribed item
    at_home: bool = False  # a warning rests on what was measured at home

    @property
    def warning(self) -> bool:
        """Say whether this is a warning, which changes nothing when it is accepted."""
        return not (self.item or self.steps)

    def applied_to(self, prescription: Prescription) -> Prescription:
        """Return the prescription as it is once this advice has been accepted."""
        changed = prescription.with_steps(*self.steps, *prescription.steps)
        if not self.item:
            return changed
        if self.changes and (present := prescription.item(self.item.id)):  # which other advice may have changed
            return changed.with_item(_retuned(present, self.changes))
        return changed.with_item(self.item)


def advice_for(dossier: Dossier) -> list[Advice]:
    """List the advice that has been neither accepted nor dismissed, warnings first and the gravest first.

    What needs an assessment rests on the clinic's, since a self-assessment is unsupervised.
    """
    patient = dossier.patient
    contact = dossier.home.contact
    day = today()
    alerts = (
        *Course(dossier).alerts(),
        *Attendance.of(dossier).alerts(patient, day, contact.known_until(day)),
        *HomeProgramme.of(dossier).alerts(patient, contact, day),
        *news_alerts(dossier.home),
    )
    found = [Advice(**vars(alert)) for alert in sorted(alerts, key=lambda alert: GRAVITY[alert.flag])]
    in_clinic = dossier._in_place(at_home=False)
    found.extend(_assessing(in_clinic))
    found.extend(_guided_care(dossier))
    if patient.may_exercise:
        found.extend(_new_levels(in_clinic))
        for item in dossier.prescription.items:
            found.extend(_limiting(in_clinic, item))
            found.extend(_tuning(dossier, item, at_home=False))
            found.extend(_tuning(dossier, item, at_home=True))
    return [advice for advice in found if advice.key not in dossier.decisions]


def _accept(records: Records, dossier: Dossier, offered: Sequence[Advice]) -> list[Advice]:
    """Store the suggestions among `offered` as one new version of the programme, and return those that were taken.

    Warnings are left as they are, and so is a game for which the programme has no room. Raises InputError, and then
    nothing is stored.
    """
    prescription = dossier.prescription
    taken = []
    for advice in offered:
        if not advice.warning:
            with suppress(InputError):  # the programme is full, or an earlier suggestion rules this one out
                prescription = advice.applied_to(prescription)
                taken.append(advice)
    if taken:
        with records._as_one() as records:
            Prescriptions(records).save(dossier.patient.code, prescription)
            for advice in taken:
                decide(records, dossier.patient, advice.key, True)
    return taken


def _assessing(dossier: Dossier) -> Iterator[Advice]:
    """Ask for a first assessment, and for a review of the phase once a flaccid side has moved."""
    if not dossier.assessments:
        yield Advice("assess", _("Make a first assessment"), _("Suggestions and progress both start from one."))
        return
    latest = dossier.assessments[-1]
    sides = latest.affected_side.sides if latest.affected_side else ()
    # Eye closure is left out: lids fall shut by their own weight, however flaccid the face.
    moved = [
        exercise
        for exercise, finding in latest.measured.findings.items()
        if exercise is not Exercise.EYE and any(map(finding.moved, sides))
    ]
    if dossier.patient.phase is Phase.FLACCID and moved:
        reason = _("The affected side moved clear of noise in the last assessment ({movement}).")
        movement = _(EXERCISE_NAMES[moved[0]])
        yield Advice(f"phase/{latest.id}", _("Review the flaccid phase"), reason.format(movement=movement))


def _guided_care(dossier: Dossier) -> Iterator[Advice]:
    """Suggest the guided steps for a flaccid face, which has nothing else to do."""
    if dossier.patient.phase is Phase.FLACCID and not dossier.prescription.steps:
        reason = _("They need no facial movement, so they suit a flaccid face. Leave out massage over a wound or rash.")
        yield Advice("steps", _("Add eye care, massage and relaxation"), reason, steps=EVERY_STEP)


def _new_levels(dossier: Dossier) -> Iterator[Advice]:
    """Suggest a level for each movement that was weak, but present, in the latest assessment."""
    items = dossier.prescription.items
    if not dossier.assessments or len(items) == MOST_ITEMS:
        return
    latest = dossier.assessments[-1]
    for exercise, name in LEVEL_FOR.items():
        finding = latest.measured.findings.get(exercise)
        sides = latest.affected_side.sides if latest.affected_side else ()
        grade = latest.grades.get(f"voluntary_{exercise}")
        if not finding or grade is None or grade in (1, 5) or not any(map(finding.moved, sides)):
            continue
        if None in finding.excursion_mm.both:  # its game needs both sides
            continue
        kind = level_named("balance-balls" if exercise is Exercise.SMILE and grade == 4 else name)
        if any(prescribed.level == kind.name for prescribed in items):
            continue
        gentle = grade == 2 or dossier.patient.phase is not Phase.RECOVERING
        pattern = _("Add “{level}”, gentle") if gentle else _("Add “{level}”")
        title = pattern.format(level=_(kind.title))
        reason = _("{movement}: {left:.1f} mm on the left and {right:.1f} mm on the right, graded {grade} of 5.")
        values = {"movement": _(EXERCISE_NAMES[exercise]), "grade": grade, **vars(finding.excursion_mm)}
        item = Item.of(kind, kind.configure(Preset.GENTLE if gentle else Preset.NORMAL))
        yield Advice(f"add/{kind.name}/{latest.id}", title, reason.format(**values), item)


def _limiting(dossier: Dossier, item: Item) -> Iterator[Advice]:
    """Suggest a limit on synkinesis for a prescribed level, if the latest assessment showed some in its movement."""
    parameters = item.parameters
    level = _(item.kind.title)
    latest = dossier.assessments[-1] if dossier.assessments else None
    if latest and (finding := latest.measured.findings.get(item.exercise)) and not parameters.synkinesis_limit_mm:
        left_mm, right_mm = finding.synkinesis_mm.both
        excess_mm = 0.0 if left_mm is None or right_mm is None else abs(left_mm - right_mm)
        least_excess_mm = SYNKINESIS_MM[0 if dossier.patient.phase is Phase.SYNKINETIC else 1]
        if excess_mm >= least_excess_mm:
            # Three quarters of the excess, to the half millimetre, is a limit that a smaller movement can meet.
            limit_mm = max(round(2 * 0.75 * excess_mm) / 2, 1.0)
            title = _("Limit synkinesis to {mm:g} mm in “{level}”").format(mm=limit_mm, level=level)
            reason = _("One side moved {mm:.1f} mm more than the other, unasked, in the last assessment.")
            yield from _changing(item, latest.id, {"synkinesis_limit_mm": limit_mm}, title, reason.format(mm=excess_mm))


def _tuning(dossier: Dossier, item: Item, at_home: bool) -> Iterator[Advice]:
    """Suggest an easier setting or a longer hold for a prescribed level, by its last attempts in one place."""
    parameters = item.parameters
    level = _(item.kind.title)
    attempts = (result for result in dossier.results if (result.item, result.at_home) == (item.id, at_home))
    played = [result for result in attempts if result.started_at >= item.tuned_at]
    successes = [result.success for result in played if result.success is not None][-RECENT:]
    if len(successes) < RECENT:
        return
    success = fmean(successes)
    name, step = parameters.difficulty
    reason = _("{success:.0%} of tries succeeded in the last three attempts, and about 80% is the aim.")
    if at_home:
        reason = _("{success:.0%} of tries succeeded in the last three attempts at home, and about 80% is the aim.")
    reason = reason.format(success=success)
    week = f"{day_of(played[-1].started_at):%G-%V}"
    evidence = f"home/{week}" if at_home else week
    if success < TOO_HARD and not item.bounds:
        title = _("Set “{parameter}” to {value} in “{level}”")
        value = round(item.values[name] - 4 * step, 2)
        written = shown(parameters.schema_of(name), value)
        title = title.format(parameter=parameters.title_of(name), value=written, level=level)
        yield from _changing(item, evidence, {name: value}, title, reason)
    elif success > TOO_EASY and parameters.hold_s < LONGEST_HOLD_S:  # ask for more control, never more force
        title = _("Hold for {seconds:g} s in “{level}”").format(seconds=parameters.hold_s + 0.5, level=level)
        yield from _changing(item, evidence, {"hold_s": parameters.hold_s + 0.5}, title, reason)


def _changing(item: Item, evidence: str, changes: Mapping[str, float], title: str, reason: str) -> Iterator[Advice]:
    """Yield the suggestion to make these changes to an item, unless it could then not be played or not be won."""
    try:
        changed = _retuned(item, changes)
    except InputError:  # the therapist's other settings rule it out
        return
    prospect = Prospect(BUILT_IN)
    if prospect.blocks(item) or not prospect.blocks(changed):
        yield Advice(f"{'+'.join(changes)}/{item.id}/{evidence}", title, reason, changed, changes=changes)


def _retuned(item: Item, changes: Mapping[str, float]) -> Item:
    return item.retuned(item.parameters.parse({**item.values, **changes}), item.bounds)
