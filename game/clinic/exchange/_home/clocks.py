"""Notice a wrong clock at home, and put its times where they can have been.

By the clinic's clock, a programme is opened after it was issued, and a file is sent before it is received. A home's
clock that says otherwise is wrong. One that is wrong by less than the time that the files spent on their way cannot be
told from a right one.
"""

from datetime import datetime, timedelta

from game.clinic.care._home.terms import CLOCK_TOLERANCE
from game.clinic.exchange._home.results_format import SentResults

_LONGEST_AT_HOME = timedelta(days=3653)


class HomeClock:
    """Turns one file's times into the clinic's, and remembers whether any had to be moved."""

    def __init__(self, results: SentResults, received_at: datetime) -> None:
        self._latest = received_at
        self._earliest = min(max(results.first_issued_at, received_at - _LONGEST_AT_HOME), received_at)
        self._issued_at = min(max(results.issued_at, self._earliest), received_at)
        at_sending = results.sent_at - received_at
        at_opening = results.opened_at - self._issued_at
        ahead_at_sending = [at_sending] if at_sending > CLOCK_TOLERANCE else []
        behind_at_opening = [at_opening] if at_opening < -CLOCK_TOLERANCE else []
        behind_at_sending = [at_sending] if results.sent_at < self._issued_at - CLOCK_TOLERANCE else []
        # The likeliest error comes first. The clock may have been set in between, so none need hold for all.
        self._errors = [*ahead_at_sending, *behind_at_opening, *behind_at_sending, timedelta()]
        set_since_opening = at_sending - at_opening > CLOCK_TOLERANCE  # or else the file came before it was sent
        if set_since_opening and not (ahead_at_sending or behind_at_sending):
            self._errors.reverse()
        self._error = timedelta()

    @property
    def error_s(self) -> float | None:
        """Return the most that a time was ahead, or if negative behind. Return None if none has been moved."""
        return self._error.total_seconds() or None

    def corrected(self, moment: datetime) -> datetime:
        """Return a time by the clinic's clock. One that no error explains is put at the programme's issue."""
        least = moment - self._latest - CLOCK_TOLERANCE
        most = moment - self._earliest + CLOCK_TOLERANCE
        error = next((error for error in self._errors if least <= error <= most), moment - self._issued_at)
        self._error = max(self._error, error, key=abs)
        return moment - error
