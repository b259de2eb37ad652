"""Choose the skull model that the clinic uses."""

from pathlib import Path

from biomech.skull.regression import SkullModel, load_model, shipped_model
from game.clinic.storage.computer_settings import data_folder


def own_skull_model_path() -> Path:
    """Return where a model that the clinic trained on its own scans is kept, whether or not there is one."""
    return data_folder() / "skull.npz"


def clinic_skull_model() -> SkullModel:
    """Return the model that the clinic trained on its own scans, or else the shipped one."""
    return load_model(own_skull_model_path()) if own_skull_model_path().exists() else shipped_model()
