"""Judge what a programme that has gone home needs of the therapist: a message read, news asked for, or a new file."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Self

from assets.text import N_, _, ngettext
from game.clinic.calendar import day_of, written
from game.clinic.care._caseload.course import last_noted
from game.clinic.care._caseload.flags import Alert, Flag
from game.clinic.care._home.news import Contact, HomeNews, Link
from game.clinic.care._home.wording import clock_warning
from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import Prescription
from game.clinic.patients import Patient

SILENT_DAYS = 14  # two weekly files have not come
NOTICE_DAYS = 7  # before a programme ends, so that the next can arrive in time
_QUOTED_LETTERS = 80


class _Matter(StrEnum):
    """Names a warning. Each value begins the key that noting the warning stores."""

    WITHHELD = "home/withheld"
    SIDE = "home/side"
    CHANGED = "home/changed"
    SILENT = "home/silent"
    ENDING = "home/ending"
    ENDED = "home/ended"


_WARNINGS = {
    _Matter.WITHHELD: (
        Flag.HOME_OUTDATED,
        N_("The games are withheld here, but the programme of {issued_on} still offers them. Issue a new one."),
    ),
    _Matter.SIDE: (
        Flag.HOME_OUTDATED,
        N_("The affected side has been changed since the programme went home on {issued_on}. Issue a new one."),
    ),
    _Matter.CHANGED: (
        Flag.HOME_OUTDATED,
        N_("The programme has changed since it went home on {issued_on}. Issue a new one."),
    ),
    _Matter.SILENT: (
        Flag.HOME_NO_NEWS,
        N_("Practice since {heard_on} is not known. Ask for their results."),
    ),
    _Matter.ENDING: (Flag.HOME_LAPSE, N_("Its last day is {last_day}. Issue a new one, or let it end.")),
    _Matter.ENDED: (Flag.HOME_LAPSE, N_("It ended on {last_day}, so nothing can be practised at home.")),
}


@dataclass(frozen=True)
class HomeProgramme:
    """Holds the little of a record that these rules need. The link and its news are given when a day is judged."""

    version: int  # of the prescription
    alike_since: int  # the first of the versions, up to that one, that all ask for the same
    has_games: bool
    silence_noted_on: date | None
    noted: tuple[str, ...]  # the keys of the warnings

    @classmethod
    def of(cls, dossier: Dossier) -> Self:
        present = dossier.prescription
        versions = [Prescription(), *(prescription for _at, prescription in dossier.prescriptions)]
        asked = _asked_by(present)
        last_unlike = next((earlier.version for earlier in reversed(versions) if _asked_by(earlier) != asked), -1)
        noted = tuple(key for key in dossier.decisions if key.startswith(tuple(_Matter)))
        return cls(present.version, last_unlike + 1, bool(present.items), last_noted(dossier, _Matter.SILENT), noted)

    def flags(self, patient: Patient, contact: Contact, today: date) -> set[Flag]:
        """Return the flags of the programme that nobody has noted."""
        return {_WARNINGS[matter][0] for matter in self._waiting(patient, contact, today)}

    def alerts(self, patient: Patient, contact: Contact, today: date) -> Iterator[Alert]:
        """Word the warnings of those flags."""
        if link := contact.link:
            days = {"issued_on": day_of(link.issued_at), "last_day": link.last_day}
            for matter, key in self._waiting(patient, contact, today).items():
                flag, reason = _WARNINGS[matter]
                yield Alert(flag, key, flag.label, _(reason).format(heard_on=contact.known_until(today), **days))

    def differs(self, patient: Patient, link: Link) -> bool:
        """Say whether the home would practise otherwise with a programme issued now."""
        permission_changed = self.has_games and link.may_exercise != patient.may_exercise
        side_changed = link.affected_side != patient.affected_side
        return link.prescription_version < self.alike_since or permission_changed or side_changed

    def _waiting(self, patient: Patient, contact: Contact, today: date) -> dict[_Matter, str]:
        """Return the key of each warning that nobody has noted. An archived patient or a revoked link has none."""
        link = contact.link
        if patient.archived or not link or link.revoked:
            return {}
        keys = {matter: f"{matter}/{link.serial}/{self.version}" for matter in self._outdated(patient, link, today)}
        issued_on = day_of(link.issued_at)
        heard_on = contact.known_until(today)
        if (today - max(heard_on, issued_on, self.silence_noted_on or date.min)).days >= SILENT_DAYS:
            keys[_Matter.SILENT] = f"{_Matter.SILENT}/{today}"
        days_left = (link.last_day - today).days
        if days_left <= min(NOTICE_DAYS, (link.last_day - issued_on).days // 2):
            matter = _Matter.ENDED if days_left < 0 else _Matter.ENDING
            keys[matter] = f"{matter}/{link.serial}"
        return {matter: key for matter, key in keys.items() if key not in self.noted}

    def _outdated(self, patient: Patient, link: Link, today: date) -> Iterator[_Matter]:
        """Yield the graver way, if any, in which a programme that can still be played differs from the record."""
        if today > link.last_day:
            return
        if self.has_games and link.may_exercise and not patient.may_exercise:
            yield _Matter.WITHHELD
        elif link.affected_side != patient.affected_side:
            yield _Matter.SIDE
        elif self.differs(patient, link):
            yield _Matter.CHANGED


def news_flags(contact: Contact) -> list[Flag]:
    """List the flags of what has come from home and waits to be noted. They need no summary of the record."""
    return [flag for flag, due in ((Flag.HOME_MESSAGE, contact.unread), (Flag.HOME_CLOCK, contact.wrong_clock)) if due]


def news_alerts(news: HomeNews) -> Iterator[Alert]:
    """Word the warnings of those flags, which are noted on the patient's page about home."""
    if unread := news.unread:
        latest = unread[-1]
        title = ngettext("A message from home, {when}", "{count} messages from home, the last on {when}", len(unread))
        title = title.format(count=len(unread), when=written(latest.written_at))
        text = latest.text if len(latest.text) <= _QUOTED_LETTERS else f"{latest.text[:_QUOTED_LETTERS].rstrip()}…"
        yield Alert(Flag.HOME_MESSAGE, Flag.HOME_MESSAGE, title, text)
    if errors_s := news.clock_errors_s:
        yield Alert(Flag.HOME_CLOCK, Flag.HOME_CLOCK, Flag.HOME_CLOCK.label, clock_warning(errors_s[-1]))


def _asked_by(prescription: Prescription) -> object:
    """Return what a prescription asks of the patient, without its names and dates."""
    games = [(item.level, item.values, item.bounds) for item in prescription.items]
    return games, prescription.steps, prescription.dose
