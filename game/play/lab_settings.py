"""How the clinic likes the lab to look."""

from enum import StrEnum

from pydantic import BaseModel, ConfigDict, Field


class Backdrop(StrEnum):
    LIGHT = "light"
    DARK = "dark"


class Colours(StrEnum):
    """Of the muscles."""

    STRAIN = "strain"
    ACTIVATION = "activation"
    FLESH = "flesh"


class LabSettings(BaseModel):
    model_config = ConfigDict(frozen=True)

    version: int = 1
    backdrop: Backdrop = Backdrop.DARK
    colours: Colours = Colours.STRAIN
    opacity: float = Field(0.3, ge=0, le=1)  # of the see-through skin
    hidden_muscles: frozenset[str] = frozenset()
    signal: str | None = None  # the one that is graphed; by default the muscle of the exercise
