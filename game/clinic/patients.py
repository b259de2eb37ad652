"""Who a patient is."""

import unicodedata
import uuid
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from typing import Self

from assets.text import LANGUAGES, N_, _
from biomech.errors import InputError
from biomech.sides import Side
from game.clinic._pupil_distance import check_pupil_distance
from game.clinic.calendar import today

LONGEST_CODE, LONGEST_NAME, LONGEST_NOTES = 40, 120, 2000
EARLIEST_BIRTH = date(1900, 1, 1)


class AffectedSide(StrEnum):
    LEFT = "left"
    RIGHT = "right"
    BOTH = "both"

    @property
    def sides(self) -> tuple[Side, ...]:
        return tuple(side for side in Side if self in (side.value, AffectedSide.BOTH))


class Phase(StrEnum):
    FLACCID = "flaccid"
    RECOVERING = "recovering"
    SYNKINETIC = "synkinetic"


SIDE_NAMES = {AffectedSide.LEFT: N_("Left"), AffectedSide.RIGHT: N_("Right"), AffectedSide.BOTH: N_("Both")}
PHASE_NAMES = {Phase.FLACCID: N_("Flaccid"), Phase.RECOVERING: N_("Recovering"), Phase.SYNKINETIC: N_("Synkinetic")}


@dataclass(frozen=True)
class Patient:
    code: str
    name: str | None = None
    birth_date: date | None = None
    affected_side: AffectedSide | None = None
    onset: date | None = None
    phase: Phase | None = None
    language: str | None = None  # None is the clinic's
    notes: str | None = None
    exercises_while_flaccid: bool = False  # the therapist's override
    archived: bool = False
    id: str = field(default_factory=lambda: uuid.uuid4().hex, compare=False)  # outlasts a change of code
    pupil_distance_mm: float | None = None  # as a person has measured it; it sets the scale

    @property
    def may_exercise(self) -> bool:
        return self.phase is not Phase.FLACCID or self.exercises_while_flaccid

    def checked(self) -> Self:
        """With its texts in one spelling. Raises InputError."""
        code, name = normal_code(self.code), normal_code(" ".join((self.name or "").split()))
        notes = normal_code(self.notes or "")
        if not code or not code.isprintable() or len(code) > LONGEST_CODE:
            message = _("A patient needs a code of at most {most} printable characters, such as P001.")
            raise InputError(message.format(most=LONGEST_CODE))
        if len(name) > LONGEST_NAME or any(unicodedata.category(each) in ("Cc", "Cs") for each in name):
            raise InputError(_("A name is at most {most} printable characters.").format(most=LONGEST_NAME))
        if len(notes) > LONGEST_NOTES:
            raise InputError(_("Notes are at most {most} characters.").format(most=LONGEST_NOTES))
        if self.birth_date and not EARLIEST_BIRTH <= self.birth_date <= today():
            raise InputError(_("The birth date {date} is not between 1900 and today.").format(date=self.birth_date))
        if self.onset and not (self.birth_date or EARLIEST_BIRTH) <= self.onset <= today():
            raise InputError(_("The onset {date} is not between the birth and today.").format(date=self.onset))
        if self.language not in (None, *LANGUAGES):
            message = _("The language “{name}” is not available. Choose from: {names}.")
            raise InputError(message.format(name=self.language, names=", ".join(LANGUAGES)))
        check_pupil_distance(self.pupil_distance_mm)
        override = self.exercises_while_flaccid and self.phase is Phase.FLACCID
        return replace(self, code=code, name=name or None, notes=notes or None, exercises_while_flaccid=override)

    def as_json(self) -> dict[str, object]:
        values = {name: value for name, value in vars(self).items() if name != "id"}
        return {name: value.isoformat() if isinstance(value, date) else value for name, value in values.items()}


def normal_code(code: str) -> str:
    """One spelling of a code, however the keyboard composed its accents."""
    return unicodedata.normalize("NFC", code.strip())


def folded(text: str) -> str:
    """Without case or accents, for comparing what people type."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("đ", "d").replace("œ", "oe"))
    return "".join(each for each in letters if not unicodedata.combining(each))
