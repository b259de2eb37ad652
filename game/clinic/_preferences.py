"""Describe how a player likes the game to look and sound."""

from pydantic import BaseModel, ConfigDict


class Preferences(BaseModel):
    """Holds a player's preferences. Each is stored by itself, so that two screens cannot undo each other's changes."""

    model_config = ConfigDict(frozen=True)

    large_text: bool = False
    high_contrast: bool = False
    numbers: bool = False  # millimetres, strains and countdowns. For a patient, only a therapist turns them on.
    voice: bool = True
    tone: bool = True  # the one that follows the effort
    music: bool = True
    avatar: str = ""  # the name of the chosen avatar, or empty for the first
