"""Hold the terms on which a patient practises at home, as their own computer keeps them."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from assets.text import _
from biomech.errors import InputError
from game.clinic._preferences import Preferences
from game.clinic.calendar import day_of, read_time
from game.clinic.care._journey import Journey
from game.clinic.storage import schema
from game.clinic.storage.records import Records

CLOCK_TOLERANCE = timedelta(hours=1)  # two clocks that differ by less agree well enough for days of practice

Id = Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]
Serial = Annotated[int, Field(ge=0, lt=2**62)]
# Windows cannot give the local time of a moment that is far outside these years.
ClinicTime = Annotated[AwareDatetime, Field(ge=datetime(1971, 1, 1, tzinfo=UTC), le=datetime(2999, 1, 1, tzinfo=UTC))]
FIRST_DAY = date(1971, 1, 1)
LAST_DAY = date(2999, 1, 1)
Day = Annotated[date, Field(ge=FIRST_DAY, le=LAST_DAY)]


class Terms(BaseModel):
    """Holds what a programme's file says besides the programme itself. The next file replaces all of it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1
    link: Id
    key: Id  # in hexadecimal. It seals the results, and opens the next programme.
    patient_mark: Id  # lets the clinic say why it no longer knows a link
    joined_marks: tuple[Id, ...] = Field(max_length=100)  # the same person's, in records that have been merged
    serial: Serial
    first_issued_at: ClinicTime  # nothing can have been done at home before
    issued_at: ClinicTime
    last_day: Day
    practice_days: tuple[Day, ...]  # all that the clinic knows of, so that the journey goes on
    confirmed: frozenset[str]  # the receipt of each result that the clinic has
    eye_stays_open: bool
    with_head: bool
    # These three are as the clinic had them. What differs from them has been chosen at home since.
    journey: Journey
    preferences: Preferences
    neutral_avatar: bool


@dataclass(frozen=True)
class Home:
    """Says whose home this computer is, and on what terms. Its times are those of this computer's clock."""

    patient_id: str
    terms: Terms
    opened_at: datetime
    files_sent: int = 0
    sent_at: datetime | None = None  # when the last file for the therapist was written

    def days_left(self, moment: datetime) -> int:
        """Count the programme's days after that of `moment`. On a clock that is behind, it runs from the opening."""
        terms = self.terms
        if moment < terms.issued_at:
            return ((terms.last_day - day_of(terms.issued_at)) - (day_of(moment) - day_of(self.opened_at))).days
        return (terms.last_day - day_of(moment)).days

    def lapsed(self, moment: datetime) -> bool:
        """Say whether the programme's time is over."""
        return self.days_left(moment) < 0

    def refusal(self, moment: datetime) -> str:
        """Tell the patient that their programme has lapsed, or return an empty text if it has not."""
        words = _(
            "This programme has ended. Ask your therapist for a new one. Keep up any eye care that you were given."
        )
        return words if self.lapsed(moment) else ""

    def clock_is_behind(self, moment: datetime) -> bool:
        """Say whether this computer's clock shows a time before the programme was written."""
        return moment < self.terms.issued_at - CLOCK_TOLERANCE


def home_of(records: Records) -> Home | None:
    """Return the home that this computer is, or None if no programme has been opened on it."""
    if records.database.shared:  # no programme is opened there, so the server need not be asked
        return None
    with records.transaction() as database:
        row = database.execute(schema.home_programmes.select()).first()
    if row is None:
        return None
    sent_at = row.sent_at and read_time(row.sent_at)
    return Home(row.patient_id, Terms.model_validate(row.terms), read_time(row.opened_at), row.files_sent, sent_at)


def required_home(records: Records) -> Home:
    """Return the home that this computer is. Raises InputError if no programme has been opened on it."""
    if (home := home_of(records)) is None:
        raise InputError(_("No home programme has been opened on this computer. Open your therapist's file first."))
    return home


def may_become_home(records: Records) -> bool:
    """Say whether a first programme can be opened here, which it can where there is no server and no patient."""
    return not (records.database.shared or records.patients())
