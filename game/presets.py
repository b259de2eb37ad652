"""Name the difficulties that every level offers, so that the command line can list them without loading a level."""

from enum import StrEnum


class Preset(StrEnum):
    """Names a ready-made difficulty. Each level gives it parameter values of its own."""

    GENTLE = "gentle"
    NORMAL = "normal"
    HARD = "hard"
