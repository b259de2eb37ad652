"""Name the reasons for which a patient needs attention."""

from dataclasses import dataclass
from enum import StrEnum

from assets.text import N_, _
from game.clinic.care._concerns import ConcernKind


class Flag(StrEnum):
    """Names why a patient needs attention, the gravest first. Scripts read the values, so they never change."""

    SORE_EYE = "sore_eye"
    PAIN = "pain"
    EYE_NOT_CLOSING = "eye_not_closing"
    DECLINE = "decline"
    SYNKINESIS = "synkinesis"
    HOME_MESSAGE = "home_message"
    HOME_OUTDATED = "home_outdated"
    MISSED_PRACTICE = "missed_practice"
    HOME_NO_NEWS = "home_no_news"
    REVIEW_DUE = "review_due"
    HOME_LAPSE = "home_lapse"
    HOME_CLOCK = "home_clock"
    TIREDNESS = "tiredness"

    @property
    def label(self) -> str:
        """Return the flag's translated name."""
        return _(_NAMES[self])

    @property
    def urgent(self) -> bool:
        """Say whether the patient may come to harm if this waits."""
        return self in (Flag.SORE_EYE, Flag.PAIN, Flag.EYE_NOT_CLOSING)


_NAMES = {
    Flag.SORE_EYE: N_("Sore eye"),
    Flag.PAIN: N_("Pain"),
    Flag.EYE_NOT_CLOSING: N_("Eye not closing"),
    Flag.DECLINE: N_("Decline"),
    Flag.SYNKINESIS: N_("Synkinesis"),
    Flag.HOME_MESSAGE: N_("Unread message"),
    Flag.HOME_OUTDATED: N_("Home programme outdated"),
    Flag.MISSED_PRACTICE: N_("Missed practice"),
    Flag.HOME_NO_NEWS: N_("No news from home"),
    Flag.REVIEW_DUE: N_("Review due"),
    Flag.HOME_LAPSE: N_("Home programme to renew"),
    Flag.HOME_CLOCK: N_("Wrong clock at home"),
    Flag.TIREDNESS: N_("Tiredness"),
}
GRAVITY = {flag: rank for rank, flag in enumerate(Flag)}  # the gravest has the lowest number
FLAG_OF_CONCERN = {
    ConcernKind.SORE_EYE: Flag.SORE_EYE,
    ConcernKind.PAIN: Flag.PAIN,
    ConcernKind.OPEN_EYE: Flag.EYE_NOT_CLOSING,
    ConcernKind.TIREDNESS: Flag.TIREDNESS,
}


@dataclass(frozen=True)
class Alert:
    """Holds what a rule has found: a flag for the list, and the words of its warning for the record."""

    flag: Flag
    key: str  # noting the warning stores this
    title: str
    reason: str
    at_home: bool = False  # it rests on what was measured at home
