"""Put into words how a patient's home programme stands."""

from dataclasses import dataclass

from assets.text import _
from game.clinic.calendar import day_of, today
from game.clinic.care._caseload.home_programme import HomeProgramme
from game.clinic.care._home.news import HomeNews, Link
from game.clinic.care.dossier import Dossier


@dataclass(frozen=True)
class Standing:
    """Holds a headline, and the sentences under it."""

    headline: str
    sentences: tuple[str, ...]
    valid: bool = False
    needs_issuing: bool = False  # the programme has lapsed, or is no longer what is prescribed


def standing_of(dossier: Dossier) -> Standing:
    link = dossier.home.link
    if link is None:
        words = _("The programme goes home in one sealed file, on a stick or by e-mail. Results come back in another.")
        return Standing(_("No programme has been issued"), (words,))
    if link.revoked:
        words = _("Files from this home are refused until a new programme is opened there, with its new passcode.")
        return Standing(_("Revoked"), (words,))
    issued = _("Issued on {date}.").format(date=day_of(link.issued_at))
    sentences = [f"{issued} {_arrival(dossier.home, link)}"]
    if changed := HomeProgramme.of(dossier).differs(dossier.patient, link):
        sentences.append(_("The prescription has changed since. The change reaches the home only in a new programme."))
    if today() > link.last_day:
        sentences.append(_("The patient cannot practise until they open a new one. Their results are still received."))
        return Standing(_("Lapsed after {date}").format(date=link.last_day), tuple(sentences), needs_issuing=True)
    headline = _("Valid until {date}").format(date=link.last_day)
    return Standing(headline, tuple(sentences), valid=True, needs_issuing=changed)


def _arrival(news: HomeNews, link: Link) -> str:
    """Say whether the home has the latest programme, which only its files of results can tell."""
    if any(delivery.serial >= link.serial for delivery in news.deliveries):
        return _("The home has this programme.")
    if any(delivery.sent_at > link.issued_at for delivery in news.deliveries):
        return _("The home still had an earlier programme when it last sent a file.")
    return _("No file has shown yet that the home has it.")
