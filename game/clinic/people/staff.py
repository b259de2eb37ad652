"""The therapists, each with a PIN and a recovery code of their own."""

import hashlib
import hmac
import secrets
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic.patients import normal_code
from game.clinic.people.throttle import Throttle
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records

PIN_DIGITS, RECOVERY_DIGITS, LONGEST_NAME = range(6, 13), 16, 30
SCRYPT_COST = 2**16  # 64 MB, and a few tenths of a second
LONGEST_WAIT_S = 900.0


@dataclass(frozen=True)
class Therapist:
    id: str
    name: str


class Staff:
    def __init__(self, records: Records) -> None:
        self._records = records

    def everyone(self) -> list[Therapist]:
        with self._records.transaction() as database:
            return [
                Therapist(row.id, row.name) for row in database.execute(schema.therapists.select().order_by("name"))
            ]

    def add(self, name: str, pin: str, first: bool = False) -> tuple[Therapist, str]:
        """The therapist, and a recovery code that is shown this once. Only the `first` needs nobody to be signed in."""
        therapist, (hashes, recovery) = Therapist(uuid.uuid4().hex, normal_code(name)), _secrets(pin)
        if not 0 < len(therapist.name) <= LONGEST_NAME or not therapist.name.isprintable():
            raise InputError(_("Give your name or initials, in at most {most} characters.").format(most=LONGEST_NAME))
        with self._records.transaction() as database:
            names = database.scalars(sa.select(schema.therapists.c.name)).all()
            if first and names:
                raise InputError(_("A PIN has just been chosen elsewhere. Go back, and sign in with it."))
            if therapist.name in names:
                raise InputError(_("There is already a therapist {name}.").format(name=therapist.name))
            database.execute(schema.therapists.insert().values(**vars(therapist), **hashes))
            self._records.note(database, Action.ADDED, Subject.STAFF)
        return therapist, recovery

    def remove(self, therapist: Therapist) -> None:
        with self._records.transaction() as database:
            database.execute(schema.therapists.delete().filter_by(id=therapist.id))
            if not database.execute(schema.therapists.select()).first():
                raise InputError(_("The last therapist cannot be removed."))
            self._records.note(database, Action.ERASED, Subject.STAFF)

    def set_pin(self, therapist: Therapist, pin: str) -> str:
        """Returns a new recovery code. The old one is spent."""
        hashes, recovery = _secrets(pin)
        with self._records.transaction() as database:
            database.execute(schema.therapists.update().filter_by(id=therapist.id).values(hashes))
            _throttle(therapist, "pin_hash").forgive(database)
            self._records.acting_as(therapist.name).note(database, Action.CHANGED, Subject.STAFF)
        return recovery

    def sign_in(self, therapist: Therapist, pin: str) -> None:
        """Raises InputError unless the PIN is right."""
        self._verify(therapist, "pin_hash", pin, lambda: _("That is not the PIN."))

    def recover(self, therapist: Therapist, code: str) -> None:
        """Likewise, with the recovery code."""
        digits = "".join(filter(str.isdecimal, code))
        self._verify(therapist, "recovery_hash", digits, lambda: _("That is not the recovery code."))

    def _verify(self, therapist: Therapist, column: str, secret: str, complaint: Callable[[], str]) -> None:
        throttle, records = _throttle(therapist, column), self._records.acting_as(therapist.name)
        with records.transaction() as database:  # counted first, so that pulling the plug saves no try
            throttle.check(database)
            throttle.fail(database)
            stored = database.scalar(sa.select(schema.therapists.c[column]).filter_by(id=therapist.id))
        right = stored is not None and _matches(secret, stored)
        with records.transaction() as database:
            records.note(database, Action.OPENED if right else Action.FAILED, Subject.CONSOLE)
            if right:
                throttle.forgive(database)
        if not right:
            raise InputError(complaint())


def check_pin(pin: str) -> None:
    if not (pin.isascii() and pin.isdecimal() and len(pin) in PIN_DIGITS):
        raise InputError(_("A PIN has {least} to {most} digits.").format(least=PIN_DIGITS[0], most=PIN_DIGITS[-1]))
    if len({(int(after) - int(before)) % 10 for before, after in pairwise(pin)}) == 1:
        raise InputError(_("That PIN is too easy to guess. Choose another."))


def random_digits(count: int) -> str:
    return f"{secrets.randbelow(10**count):0{count}}"


def in_groups(digits: str, size: int) -> str:
    return " ".join(digits[start : start + size] for start in range(0, len(digits), size))


def _throttle(therapist: Therapist, column: str) -> Throttle:
    return Throttle(f"{column}/{therapist.id}", LONGEST_WAIT_S)


def _secrets(pin: str) -> tuple[dict[str, str], str]:
    check_pin(pin)
    recovery = random_digits(RECOVERY_DIGITS)
    plain = {"pin_hash": pin, "recovery_hash": recovery}
    hashes = {name: _hashed(secret, secrets.token_hex(16), SCRYPT_COST) for name, secret in plain.items()}
    return hashes, in_groups(recovery, 4)


def _hashed(secret: str, salt: str, cost: int) -> str:
    digest = hashlib.scrypt(secret.encode(), salt=bytes.fromhex(salt), n=cost, r=8, p=1, maxmem=2**28, dklen=32)
    return f"scrypt${cost}${salt}${digest.hex()}"


def _matches(secret: str, stored: str) -> bool:
    _method, cost, salt, _digest = stored.split("$")
    return hmac.compare_digest(_hashed(secret, salt, int(cost)), stored)
