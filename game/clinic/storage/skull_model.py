"""Which skull model the clinic uses."""

from pathlib import Path

from biomech.skull.regression import SkullModel, load_model, shipped_model
from game.clinic.storage.computer_settings import data_folder


def own_skull_model_path() -> Path:
    return data_folder() / "skull.npz"


def clinic_skull_model() -> SkullModel:
    """The one that it trained on its own scans, or else the shipped one."""
    return load_model(own_skull_model_path()) if own_skull_model_path().exists() else shipped_model()
