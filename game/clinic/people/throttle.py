"""Slow down guessing with a wait that doubles at each wrong guess. It is stored, so a restart does not end it."""

import math
from dataclasses import dataclass

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError
from game.clinic.calendar import now, read_time, stored_time
from game.clinic.storage import schema

FREE_TRIES = 3
FIRST_WAIT_S = 5.0


@dataclass(frozen=True)
class Throttle:
    """Counts the wrong guesses made under one name, and imposes a wait of at most `longest_s` after them."""

    name: str
    longest_s: float
    forgotten_after_s: float = math.inf

    def check(self, database: sa.Connection) -> None:
        """Refuse a try, by raising InputError, while the wait lasts."""
        failures, since_s = self._state(database)
        doublings = min(failures - FREE_TRIES, 20)
        wait_s = min(FIRST_WAIT_S * 2**doublings, self.longest_s) - since_s
        if failures >= FREE_TRIES and wait_s > 0:
            raise InputError(_("Too many wrong tries. Please wait {seconds} s.").format(seconds=math.ceil(wait_s)))

    def fail(self, database: sa.Connection) -> None:
        """Count one more wrong guess."""
        failures = self._state(database)[0] + 1
        self.forgive(database)
        database.execute(
            schema.throttles.insert().values(name=self.name, failures=failures, failed_at=stored_time(now()))
        )

    def forgive(self, database: sa.Connection) -> None:
        """Forget the wrong guesses so far."""
        database.execute(schema.throttles.delete().filter_by(name=self.name))

    def _state(self, database: sa.Connection) -> tuple[int, float]:
        """Return how many wrong guesses still count, and the seconds since the last one."""
        row = database.execute(schema.throttles.select().filter_by(name=self.name)).first()
        # A clock that was set back must not lock everyone out until it has caught up.
        since_s = abs((now() - read_time(row.failed_at)).total_seconds()) if row else math.inf
        failures = row.failures if row and since_s < self.forgotten_after_s else 0
        return failures, since_s
