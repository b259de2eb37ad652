"""Declare the options that several commands share, and parse and check their values."""

import math
from typing import Annotated

import typer

from assets.text import _
from biomech.errors import InputError
from biomech.measures.filtering import _CUTOFF_LIMITS_HZ
from biomech.sides import Sides
from game.clinic import _pupil_distance

LIVE_SOURCES = ["camera", "kinect", "demo", "keyboard"]
LAST_CAMERA = 99  # OpenCV reads the hundreds as the choice of a driver
LARGEST_RANGE_MM = 40.0
PUPIL_DISTANCE_MM = _pupil_distance.LEAST_MM, _pupil_distance.MOST_MM

# The groups of commands in `mimique --help`.
PLAYING_PANEL = _("Playing")
ANALYSIS_PANEL = _("Analysing files")
ADMINISTRATION_PANEL = _("Records and installation")
RESEARCH_PANEL = _("Research: benchmarks, accuracy trials and rebuilders")

Json = Annotated[bool, typer.Option("--json", help=_("Print one JSON value and nothing else."))]
LiveSource = Annotated[str, typer.Option("--source", help=_("camera[:N], kinect, demo or keyboard."))]
Mirrored = Annotated[bool, typer.Option("--mirrored", help=_("The source shows a mirror image, as selfie videos may."))]
RestFrames = Annotated[
    str | None, typer.Option("--rest", metavar="A:B", help=_("Frames A to B-1 of the video show the resting face."))
]
PatientCode = Annotated[str | None, typer.Option("--patient", metavar="CODE", help=_("Whose results these are."))]
PupilDistance = Annotated[float | None, typer.Option(help=_("Sets the scale, in place of the iris."))]
Cutoff = Annotated[
    float, typer.Option("--cutoff-hz", help=_("The filter's cut-off at rest. Lower is steadier, higher is quicker."))
]


def parse_rest(text: str | None) -> range | None:
    """Parse `--rest A:B` into the frames from A to B-1. Bad text raises InputError."""
    if text is None:
        return None
    first, _colon, stop = (part.strip() for part in text.partition(":"))
    if not (first.isdecimal() and stop.isdecimal() and int(first) < int(stop) < 2**31):
        raise InputError(
            _("--rest must be two frame numbers A:B with A below B, such as 0:15; got “{text}”.").format(text=text)
        )
    return range(int(first), int(stop))


def parse_range(text: str | None) -> Sides[float] | None:
    """Parse `--range-mm LEFT,RIGHT` into each side's range in millimetres. Bad text raises InputError."""
    if text is None:
        return None
    try:
        left, right = map(float, text.split(","))
    except ValueError:
        left = right = math.nan
    if not (0 <= left <= LARGEST_RANGE_MM and 0 <= right <= LARGEST_RANGE_MM):
        message = _("--range-mm must be LEFT,RIGHT in millimetres from 0 to {most:g}, such as 10,3.5; got “{text}”.")
        raise InputError(message.format(most=LARGEST_RANGE_MM, text=text))
    return Sides(left, right)


def parse_changes(assignments: list[str] | None, option: str = "--set", example: str = "hold_s=2") -> dict[str, str]:
    """Parse NAME=VALUE assignments into a dictionary, with the values in lower case.

    `option` and `example` appear in the InputError for an assignment that has no equals sign.
    """
    changes = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            message = _("{option} needs NAME=VALUE, such as {example}; got “{text}”.")
            raise InputError(message.format(option=option, example=example, text=assignment))
        changes[name.strip()] = value.strip().lower()
    return changes


def checked_pupil_distance(distance_mm: float | None) -> float | None:
    """Return the value of `--pupil-distance-mm`, or raise InputError if it is out of range."""
    least, most = PUPIL_DISTANCE_MM
    if distance_mm is not None and not least <= distance_mm <= most:
        message = _("--pupil-distance-mm must be from {least:g} to {most:g}; got {value:g}.")
        raise InputError(message.format(least=least, most=most, value=distance_mm))
    return distance_mm


def checked_cutoff(cutoff_hz: float) -> float:
    """Return the value of `--cutoff-hz`, or raise InputError if it is out of range."""
    least, most = _CUTOFF_LIMITS_HZ
    if not least <= cutoff_hz <= most:
        raise InputError(_("--cutoff-hz must be from 0.05 to 1000; got {value:g}.").format(value=cutoff_hz))
    return cutoff_hz


def camera_number(source: str) -> int | None:
    """Return the N of `camera:N`, 0 for a plain `camera`, or None if the source is not a webcam."""
    kind, colon, number = source.partition(":")
    if kind != "camera":
        return None
    if colon and not (number.isdecimal() and int(number) <= LAST_CAMERA):
        raise InputError(_("A camera is chosen by its number, such as camera:1; got “{name}”.").format(name=source))
    return int(number or 0)


def checked_live(source: str) -> str:
    """Return the name of a live source, or raise InputError if it names anything else, such as a video."""
    if camera_number(source) is None and source not in LIVE_SOURCES:
        message = _("The game takes {names} as its source; got “{name}”. For a video, use `mimique play`.")
        raise InputError(message.format(names=", ".join(LIVE_SOURCES), name=source))
    return source
