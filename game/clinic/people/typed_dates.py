"""Read past dates as people write them in English and French. A text that could be two dates is never guessed at."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from enum import StrEnum

from assets.text import N_, _
from biomech.errors import InputError
from biomech.formats._excerpts import excerpt
from game.clinic.calendar import today
from game.clinic.patients import folded

MONTHS = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
)
# The system's own names would follow its language, and not the reader's.
_MONTH_NAMES = (
    *(N_("January"), N_("February"), N_("March"), N_("April"), N_("May"), N_("June")),
    *(N_("July"), N_("August"), N_("September"), N_("October"), N_("November"), N_("December")),
)
FILLERS = (
    "st|nd|rd|th|er|of|le|"
    "(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche"
)
TIME = r"[ t,]+\d{1,2}[:h]\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$"
SPREADSHEET_EPOCH = date(1899, 12, 30)
OLDEST_YEARS = 105
_LONGEST = 100  # no date is longer, even in words and with its time


class Order(StrEnum):
    """Says whether a date in figures gives its day or its month first."""

    DMY = "dmy"
    MDY = "mdy"


class OrderError(InputError):
    """The day cannot be told from the month."""


def orders_shown_by(texts: Iterable[str]) -> set[Order]:
    """Return the orders of day and month for which the texts give evidence.

    A date may fit only one order, as 23/04/1960 does, or a heading may state one, as “Born (dd/mm/yyyy)” does.
    """
    shown = set()
    for text in texts:
        orders = {order for order, _day in _readings(text)}
        if len(orders) == 1 and (order := orders.pop()):
            shown.add(order)
        elif stated := re.search(r"\b(?:((?:dd|jj)\W?mm)|mm\W?(?:dd|jj))\W?(?:yy|aa)", text.lower()):
            shown.add(Order.DMY if stated[1] else Order.MDY)
    return shown


def parse_date(text: str, order: Order | None = None) -> date:
    """Return the one date, today or earlier, that the text can mean. Raises InputError if there is not exactly one.

    The error is an OrderError if the possible dates differ in their day and month.
    """
    readings = _readings(text)
    shown = excerpt(text)
    days = sorted({day for needed_order, day in readings if order is None or needed_order in (None, order)})
    past = [day for day in days if day <= today()]
    if len(past) == 1:
        return past[0]
    if past:
        message = _("“{text}” is ambiguous: it could be {one} or {other}. Write it like one of those.")
        only_year_differs = past[0].strftime("%m%d") == past[-1].strftime("%m%d")
        kind = InputError if only_year_differs else OrderError
        raise kind(message.format(text=shown, one=past[0], other=past[-1]))
    if days:
        raise InputError(_("The date {date} lies in the future.").format(date=days[0]))
    if readings:
        raise InputError(
            _("“{text}” has its day and month the other way round. Write it like 1960-04-23.").format(text=shown)
        )
    raise InputError(_("“{text}” is not a whole date. Write it like 1960-04-23.").format(text=shown))


def _reads_both_ways(text: str) -> bool:
    """Say whether the text is one date with the day first, and another with the month first."""
    return len({(day.month, day.day) for order, day in _readings(text) if order}) > 1


def _day_and_month(day: date) -> str:
    """Write a day as people say it, such as “3 March”."""
    pattern = _("1 {month}") if day.day == 1 else _("{day} {month}")  # French has “1er”
    return pattern.format(day=day.day, month=_(_MONTH_NAMES[day.month - 1]))


def _in_words(day: date) -> str:
    """Write a whole date with its month's name."""
    return f"{_day_and_month(day)} {day.year}"


def _readings(text: str) -> list[tuple[Order | None, date]]:
    """List every date that the text could be, each with the order of day and month that it needs, if any."""
    if len(text.strip()) > _LONGEST:
        return []
    plain = re.sub(TIME, "", folded(text).strip())
    if serial := re.fullmatch(r"(\d{5})([.,]\d+)?", plain):
        return [(None, SPREADSHEET_EPOCH + timedelta(int(serial[1])))]
    parts = [part for part in re.findall(r"[0-9]+|[^\W\d]+", plain) if not re.fullmatch(FILLERS, part)]
    splits = [parts]
    if re.fullmatch(r"[0-9]{8}", plain):
        splits = [[plain[:4], plain[4:6], plain[6:]], [plain[:2], plain[2:4], plain[4:]]]
    return [
        (order, found)
        for split in splits
        if len(split) == 3
        for order, year, month, day in _arrangements(*split)
        for found in _dates(year, month, day)
    ]


def _arrangements(first: str, second: str, third: str) -> list[tuple[Order | None, str, str, str]]:
    """List the ways to read a date's three parts, each as (order, year, month, day)."""
    if len(first) == 4 and first.isdecimal():
        return [(None, first, second, third)]
    if not second.isdecimal():
        return [(None, third, second, first)]
    if not first.isdecimal():
        return [(None, third, first, second)]
    return [(Order.DMY, third, second, first), (Order.MDY, third, first, second)]


def _dates(year: str, month: str, day: str) -> list[date]:
    """List the valid dates with these parts. The month may be a name, and a two-digit year may fit two centuries."""
    named = {number for names in MONTHS for number, name in enumerate(names.split(), 1) if name.startswith(month)}
    centuries = {2: ("19", "20"), 4: ("",)}.get(len(year), ())
    found = []
    for century in centuries:
        with suppress(ValueError, OverflowError):
            full_year = int(century + year)
            month_number = next(iter(named)) if len(named) == 1 and len(month) > 2 else int(month)
            candidate = date(full_year, month_number, int(day))
            if 1900 <= full_year < 2100 and (not century or 0 <= today().year - full_year <= OLDEST_YEARS):
                found.append(candidate)
    return found
