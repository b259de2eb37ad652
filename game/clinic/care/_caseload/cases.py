"""Read the caseload: every patient, with their practice, their trend and their flags as they are today."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self

from biomech.errors import InputError
from engine._workers import report
from game.clinic.calendar import today
from game.clinic.care._caseload.course import Trend
from game.clinic.care._caseload.flags import FLAG_OF_CONCERN, GRAVITY, Flag
from game.clinic.care._caseload.home_programme import news_flags
from game.clinic.care._caseload.summaries import Summary, store_summaries, stored_summaries
from game.clinic.care._concerns import flagged_only_at_home, flagged_patients
from game.clinic.care._home.news import Contact, contacts
from game.clinic.care._home.wording import placed
from game.clinic.care.dossier import Dossier
from game.clinic.patients import Patient
from game.clinic.people.staff import Staff, Therapist
from game.clinic.storage.failures import StorageError
from game.clinic.storage.records import Records


@dataclass(frozen=True)
class Case:
    """Holds one line of the caseload. Until the record has been checked, only concerns and news are known."""

    patient: Patient
    therapist: Therapist | None  # None also if the patient's therapist has left
    concerns: tuple[Flag, ...]
    day: date  # the day that is judged
    summary: Summary | None
    unreadable: bool = False  # the record could not be checked
    contact: Contact | None = None  # None if the patient has never had a home programme
    concerns_at_home: tuple[Flag, ...] = ()  # those of `concerns` that arose only at home
    known_until: date = field(init=False)  # the day of the last news from home if more is awaited, or else `day`
    flags: list[Flag] = field(init=False)  # the gravest first

    def __post_init__(self) -> None:
        """Work out the flags at once, on the thread that reads the records and not on the one that draws them."""
        object.__setattr__(self, "known_until", self.contact.known_until(self.day) if self.contact else self.day)
        flags = set(self.concerns)
        if self.summary:
            flags |= self.summary.flags
            flags.update(self.summary.attendance.flags(self.patient, self.day, self.known_until))
        if self.contact:
            flags.update(news_flags(self.contact))
            if self.summary:
                flags |= self.summary.home_programme.flags(self.patient, self.contact, self.day)
        object.__setattr__(self, "flags", sorted(flags, key=GRAVITY.__getitem__))

    @property
    def flags_at_home(self) -> list[Flag]:
        """List the flags that rest only on what was measured or reported at home."""
        at_home = set(self.concerns_at_home)
        in_clinic = set(self.concerns) - at_home
        if self.summary:
            at_home |= self.summary.flags_at_home
            in_clinic |= self.summary.flags - self.summary.flags_at_home
        return [flag for flag in self.flags if flag in at_home - in_clinic]

    @property
    def flag_names(self) -> list[str]:
        """Name the flags, and say which of them were found at home."""
        at_home = self.flags_at_home
        return [placed(flag.label, flag in at_home) for flag in self.flags]

    @property
    def unchecked(self) -> bool:
        """Say whether the record is still to be checked."""
        return not (self.summary or self.unreadable)

    @property
    def eye_noted(self) -> bool:
        """Say whether an eye still does not close, although its flag has been cleared."""
        return bool(self.summary and self.summary.eye_open) and Flag.EYE_NOT_CLOSING not in self.flags

    @property
    def last_practice(self) -> date | None:
        return self.summary.attendance.last_practice if self.summary else None

    @property
    def last_practice_at_home(self) -> bool:
        return bool(self.summary and self.summary.attendance.last_at_home)

    @property
    def judged_day(self) -> date | None:
        """Return the last day of the week that `adherence` is of, or None if no recent week is known."""
        return self.summary.attendance.judged_day(self.day, self.known_until) if self.summary else None

    @property
    def adherence(self) -> tuple[int, int] | None:
        return self.summary.attendance.adherence(self.day, self.known_until) if self.summary else None

    @property
    def trend(self) -> Trend | None:
        return self.summary.trend if self.summary else None

    @property
    def trend_at_home(self) -> bool:
        return bool(self.summary and self.summary.trend_at_home)


@dataclass(frozen=True)
class Caseload:
    """Holds every patient's case, by the patient's id and in order of code, and the clinic's therapists."""

    cases: dict[str, Case] = field(default_factory=dict)
    therapists: Sequence[Therapist] = ()

    @classmethod
    def of(cls, records: Records) -> Self:
        """Read the caseload from the stored summaries. A case whose summary is out of date is left unchecked."""
        with records._as_one() as records:
            patients = records.patients()
            therapists = Staff(records).everyone()
            concerns = flagged_patients(records)
            only_at_home = flagged_only_at_home(records)
            homes = contacts(records)
            summaries = stored_summaries(records)
        by_id: dict[str | None, Therapist] = {therapist.id: therapist for therapist in therapists}
        day = today()
        cases = {}
        for patient in patients:
            kinds = concerns.get(patient.id, ())
            cases[patient.id] = Case(
                patient,
                by_id.get(patient.therapist_id),
                tuple(map(FLAG_OF_CONCERN.__getitem__, kinds)),
                day,
                summaries.get(patient.id),
                contact=homes.get(patient.id),
                concerns_at_home=tuple(FLAG_OF_CONCERN[kind] for kind in kinds if (patient.id, kind) in only_at_home),
            )
        return cls(cases, therapists)

    @property
    def unchecked(self) -> list[Case]:
        """List the cases that are still to be checked, the archived ones last."""
        return sorted((case for case in self.cases.values() if case.unchecked), key=lambda case: case.patient.archived)

    def with_cases(self, cases: Iterable[Case]) -> Self:
        """Return a copy in which these cases replace those of the same patients."""
        return replace(self, cases=self.cases | {case.patient.id: case for case in cases})


def check(records: Records, cases: Iterable[Case]) -> list[Case]:
    """Read and sum up the cases' records in turn, store the summaries, and return the cases with them."""
    checked = []
    made = []
    for case in cases:
        try:
            dossier = Dossier.of(records, case.patient)
            summary = Summary.of(dossier)
        except StorageError:
            raise
        except (InputError, LookupError, ValueError) as error:  # one bad record must not hide all the others
            report("caseload", error)
            checked.append(replace(case, unreadable=True))
        else:
            checked.append(replace(case, summary=summary))
            made.append((case.patient.id, dossier._revision, summary))
    if made:
        store_summaries(records, made)
    return checked
