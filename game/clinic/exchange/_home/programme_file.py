"""Write and read the file that takes a programme home.

Its key comes from its passcode. Its label holds the salt, and that key wrapped (RFC 3394) under the link's, so a home
that has opened one programme opens the next with nothing to type.
"""

import secrets
from pathlib import Path
from typing import Annotated

from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.keywrap import InvalidUnwrap, aes_key_unwrap, aes_key_wrap
from pydantic import BaseModel, ConfigDict, Field, field_validator

from assets.text import _
from biomech.animation.routines import Routine
from biomech.errors import InputError, unknown_name
from biomech.formats._excerpts import excerpt
from biomech.measures.movement import Exercise
from biomech.patient_head import PatientHead
from game.clinic.care._home.terms import Terms
from game.clinic.care.prescriptions import MOST_ITEMS, Prescription
from game.clinic.exchange._home.packing import malformed, parsed, read_sealed, write_sealed
from game.clinic.exchange._home.passcodes import passcode_key
from game.clinic.exchange._sealing import KEY_BYTES, SALT_BYTES, Kind, WrongKeyError, inspect
from game.clinic.patients import AffectedSide, Patient, Phase
from game.levels.rules.repertoire import BUILT_IN

SUFFIX = ".mimique-programme"
MOST_BYTES = 20_000_000  # sealed or unpacked
MOST_JSON_VALUES = 500_000  # nearly all are receipts, and a year of daily practice brings some thousands
_LONGEST_REASON = 500

_Millimetres = Annotated[float, Field(ge=-1000, le=1000)]
_Line = Annotated[str, Field(min_length=1, pattern=r"^\P{Cc}*$")]


class PasscodeNeededError(InputError):
    """The file is whole, and only its passcode can open it on this computer."""


class _Part(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, ser_json_bytes="base64", val_json_bytes="base64"
    )


class Person(_Part):
    """Holds the only details of a patient that leave the clinic."""

    id: _Line = Field(max_length=32)
    code: str
    name: str | None
    affected_side: AffectedSide | None
    phase: Phase | None
    exercises_while_flaccid: bool
    language: str | None
    pupil_distance_mm: float | None

    @property
    def patient(self) -> Patient:
        return Patient(**dict(self)).checked()


class CoachExercise(_Part):
    """Holds one of the clinic's own exercises, as it is stored."""

    name: _Line
    title: _Line
    withdrawn: bool
    content: bytes


class Programme(_Part):
    """Holds everything that goes home."""

    terms: Terms
    person: Person
    prescription: Prescription
    ranges_mm: dict[Exercise, tuple[_Millimetres, _Millimetres]]  # left, then right
    exercises: tuple[CoachExercise, ...] = Field(max_length=MOST_ITEMS, fail_fast=True)
    head: bytes | None

    @field_validator("prescription")
    @classmethod
    def _could_have_been_written(cls, prescription: Prescription) -> Prescription:
        ids = [*(step.id for step in prescription.steps), *(item.id for item in prescription.items)]
        if len(set(ids)) < len(ids):
            raise ValueError("Something is named twice.")
        if not all(item.tuned_at.tzinfo for item in prescription.items):
            raise ValueError("A time has no zone.")
        return prescription

    def check(self) -> None:
        """Raise InputError unless every part can be used, so that nothing fails later, with nobody there to help."""
        _checked = self.person.patient
        routines = [*BUILT_IN, *(exercise.name for exercise in self.exercises)]
        for item in self.prescription.with_items(*self.prescription.items).items:
            item.retuned(item.parameters, item.bounds)
            item.kind.exercise_of(item.parameters)
            if (name := item.values.get("routine")) not in (None, *routines):
                raise InputError(unknown_name(_("Unknown exercise “{name}”."), str(name), routines))
        for exercise in self.exercises:
            _followed = Routine.decoded(exercise.content).exercise
        if self.head:
            PatientHead.decoded(self.head)


def write_programme(path: Path, programme: Programme, passcode: str) -> None:
    """Write a programme. Raises InputError for one that its home would refuse, while the therapist can mend it."""
    programme.check()
    salt = secrets.token_bytes(SALT_BYTES)
    key = passcode_key(passcode, salt)
    label = salt + aes_key_wrap(_wrapping_key(programme.terms.key), key)
    write_sealed(path, programme.model_dump_json().encode(), Kind.PROGRAMME, label, key)


def read_programme(path: Path, passcode: str | None, link_key: str | None) -> Programme:
    """Open a programme with its passcode, or if none is given with the key of the link that this home has.

    Raises InputError, which is a PasscodeNeededError if there is no passcode and the link's key does not do.
    """
    sealed = inspect(path, Kind.PROGRAMME, MOST_BYTES)
    if passcode is None:
        key = _unwrapped(sealed.label[SALT_BYTES:], link_key)
    else:
        key = passcode_key(passcode, sealed.label[:SALT_BYTES])
    try:
        content = read_sealed(sealed, key, MOST_BYTES)
    except WrongKeyError:
        if passcode is None:
            raise
        raise WrongKeyError(_("That is not the passcode of this file. Check it against your newest sheet.")) from None
    try:
        programme = parsed(Programme, content, MOST_JSON_VALUES, bulky=("head", "content"))
    except ValueError:
        raise malformed(path) from None
    try:
        programme.check()
    except ValueError as error:  # most likely a game or a setting that only a later Mimique has
        message = _("{path} cannot be used by this Mimique. Update Mimique, or ask for a new file. {reason}")
        raise InputError(message.format(path=path, reason=excerpt(str(error), _LONGEST_REASON))) from None
    return programme


def _wrapping_key(link_key: str) -> bytes:
    """Derive the key that wraps a programme's own, so that the link's key is not given to two ciphers."""
    return HKDF(SHA256(), KEY_BYTES, salt=None, info=b"Mimique programme").derive(bytes.fromhex(link_key))


def _unwrapped(wrapped: bytes, link_key: str | None) -> bytes:
    needed = PasscodeNeededError(_("This file needs the passcode from your therapist's sheet."))
    if link_key is None:
        raise needed
    try:
        return aes_key_unwrap(_wrapping_key(link_key), wrapped)
    except InvalidUnwrap:
        raise needed from None
