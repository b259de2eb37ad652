"""Hold an assessment as the clinic keeps it: the measures, the suggested grades and the therapist's own."""

import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Self

from assets.text import N_, _
from biomech.assessment import grading
from biomech.assessment._norms import MEASURE_VERSION
from biomech.assessment.findings import STANDARD_MOVEMENTS, Assessment, Finding
from biomech.assessment.grading import ITEMS, NUMERALS
from biomech.errors import InputError, unknown_name
from biomech.measures._hidden import without
from biomech.sides import Side, Sides
from game.clinic._remarks import remarks_on
from game.clinic.calendar import now
from game.clinic.patients import AffectedSide

CAVEAT = N_("The grades are unvalidated estimates until a therapist confirms them.")
HOUSE_BRACKMANN = "house_brackmann"
ALLOWED = {item.name: item.grades for item in ITEMS} | {HOUSE_BRACKMANN: range(1, len(NUMERALS) + 1)}


@dataclass(frozen=True)
class GradedAssessment:
    """Holds an assessment's measures, the grades that Mimique suggested and those that a therapist confirmed."""

    measured: Assessment
    affected_side: AffectedSide | None
    suggested: Mapping[str, int]  # kept as it was shown, whatever a later version would suggest
    source: str
    simulated: bool = False
    confirmed: Mapping[str, int] = field(default_factory=dict)
    patient: str | None = None
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    taken_at: datetime = field(default_factory=now)
    measure_version: int = MEASURE_VERSION  # millimetres of two versions cannot be compared
    at_home: bool = False  # the patient took it alone at home, with another camera

    @classmethod
    def of(cls, measured: Assessment, affected_side: AffectedSide | None, source: str, simulated: bool = False) -> Self:
        """Suggest grades for the measures, and return them as an assessment with nothing confirmed yet."""
        suggested = grading.suggest(measured, affected_side.sides if affected_side else ())
        return cls(measured, affected_side, suggested, source, simulated)

    @property
    def grades(self) -> dict[str, int]:
        """Return each item's grade: the confirmed one if there is one, or else the suggested one."""
        return {**self.suggested, **self.confirmed}

    @property
    def sunnybrook(self) -> tuple[int, int]:
        """Return the lowest and the highest possible Sunnybrook score. They are equal when every item is known."""
        return grading.sunnybrook(self.grades)

    @property
    def house_brackmann(self) -> tuple[int, int]:
        """Return the best and the worst possible House-Brackmann grade. A confirmed grade counts as both."""
        if stated := self.confirmed.get(HOUSE_BRACKMANN):
            return stated, stated
        lowest, highest = self.sunnybrook
        return grading.house_brackmann(highest), grading.house_brackmann(lowest)

    @property
    def settled(self) -> bool:
        """Say whether the therapist has confirmed every item of the Sunnybrook score."""
        return all(item.name in self.confirmed for item in ITEMS)

    @property
    def partial(self) -> bool:
        """Say whether any item of the Sunnybrook score has no grade."""
        return any(item.name not in self.grades for item in ITEMS)

    @property
    def remarks(self) -> list[str]:
        """List what a therapist must know beside the grades: an eye that stays open or is covered, or a faint smile."""
        one_sided = self.affected_side is not None and len(self.affected_side.sides) == 1
        return remarks_on(self.measured, uneven_smile=one_sided and self.suggested.get("voluntary_smile", 5) < 5)

    def ratio(self, finding: Finding) -> tuple[float, float] | None:
        """Return the affected side's movement over the healthy side's, and the noise of that ratio.

        Return None unless exactly one side is affected, both sides were seen and the healthy one moved.
        """
        sides = self.affected_side.sides if self.affected_side else ()
        return finding.ratio(sides[0]) if len(sides) == 1 else None

    def confirm(self, grades: Mapping[str, object]) -> Self:
        """Return a copy with the therapist's grades for some items. They may be text, as typed. Raises InputError."""
        return replace(self, confirmed={**self.confirmed, **parse_grades(grades)})

    def as_json(self) -> dict[str, Any]:
        low, high = self.sunnybrook
        best, worst = self.house_brackmann
        findings = self.measured.findings
        graded = bool(self.grades)
        return {
            "note": _(CAVEAT),
            "affected_side": self.affected_side,
            "partial": self.partial,
            "skipped": [exercise for exercise in STANDARD_MOVEMENTS if exercise not in findings],
            "sunnybrook": None if self.partial else low,
            "sunnybrook_range": [low, high] if graded else None,
            "house_brackmann": best if graded and best == worst else None,
            "house_brackmann_range": [best, worst] if graded else None,
            "movements": {
                exercise: self._movement(findings[exercise]) if exercise in findings else None
                for exercise in STANDARD_MOVEMENTS
            },
            **{f"lagophthalmos_{side}_mm": _rounded(self.measured.lagophthalmos_mm[side]) for side in Side},
            "covered_eyes": list(self.measured.covered_eyes),
            "remarks": self.remarks,
            "rest": {name: _rounded(value) for name, value in self.measured.rest.flat().items()},
            "items": {
                name: {"suggested": self.suggested.get(name), "confirmed": self.confirmed.get(name)} for name in ALLOWED
            },
            "patient": self.patient,
            "source": self.source,
            "simulated": self.simulated,
            "taken_at": self.taken_at.isoformat(timespec="seconds"),
            "measure_version": self.measure_version,
            "at_home": self.at_home,
            "id": self.id,
        }

    def _movement(self, finding: Finding) -> dict[str, float | None]:
        """Return one movement's measures, rounded and under their JSON names."""
        ratio, noise = self.ratio(finding) or (None, None)
        hidden = tuple(side for side in Side if finding.excursion_mm[side] is None)
        sided: dict[str, Sides[float | None]] = {
            "{}_mm": finding.excursion_mm,
            "noise_{}_mm": without(finding.noise_mm, hidden),
            "synkinesis_{}_mm": finding.synkinesis_mm,
            "peak_speed_{}_mm_s": finding.peak_speed_mm_s,
            "smoothness_{}": finding.smoothness,
        }
        values = {name.format(side): pair[side] for name, pair in sided.items() for side in Side}
        values = {"ratio": ratio, "ratio_noise": noise, **values, "onset_lag_left_minus_right_s": finding.onset_lag_s}
        return {name: _rounded(value) for name, value in values.items()}


def parse_grades(grades: Mapping[str, object]) -> dict[str, int]:
    """Turn typed grades into numbers. Raises InputError for an unknown item or a grade that it cannot have.

    The House-Brackmann grade may be a Roman numeral.
    """
    parsed = {}
    for name, value in grades.items():
        if name not in ALLOWED:
            raise InputError(unknown_name(_("Unknown item “{name}”."), name, list(ALLOWED)))
        text = str(value).strip().upper()
        if name == HOUSE_BRACKMANN and text in NUMERALS:
            text = str(NUMERALS.index(text) + 1)
        if text not in map(str, ALLOWED[name]):
            message = _("{name} cannot be “{value}”. Allowed: {least} to {most}.")
            raise InputError(message.format(name=name, value=value, least=ALLOWED[name][0], most=ALLOWED[name][-1]))
        parsed[name] = int(text)
    return parsed


def span(low: object, high: object) -> str:
    """Write a range as “low to high”, or as one value if its ends are equal."""
    return str(low) if low == high else _("{low} to {high}").format(low=low, high=high)


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 3) + 0.0  # adding 0.0 turns -0.0 into 0.0
