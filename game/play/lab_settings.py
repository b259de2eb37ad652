"""Define the settings for how the clinic likes the face lab to look."""

from enum import StrEnum

from pydantic import BaseModel, ConfigDict, Field


class Backdrop(StrEnum):
    """Says whether the head stands before a light or a dark ground."""

    LIGHT = "light"
    DARK = "dark"


class Colours(StrEnum):
    """Says what the colours of the muscles show."""

    STRAIN = "strain"
    ACTIVATION = "activation"
    FLESH = "flesh"


class LabSettings(BaseModel):
    """Holds the face lab's display settings, which are stored for the whole clinic."""

    model_config = ConfigDict(frozen=True)

    version: int = 1
    backdrop: Backdrop = Backdrop.DARK
    colours: Colours = Colours.STRAIN
    opacity: float = Field(0.3, ge=0, le=1)  # of the see-through skin
    hidden_muscles: frozenset[str] = frozenset()
    signal: str | None = None  # the one that is graphed; by default the muscle of the exercise
