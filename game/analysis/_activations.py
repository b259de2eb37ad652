"""Estimate the muscles' activations from moves of the landmarks that a program already has."""

import numpy as np

from biomech.arrays import Array
from biomech.head.simulation import simulated_shape
from biomech.measures import landmarks as lm
from biomech.measures.movement import Movement, movement_between
from biomech.muscles.network import template_muscles
from biomech.surrogate.muscles import GROUP_NAMES
from game.analysis._arguments import as_array
from game.analysis._track_columns import activation_values


def are_moves(value: object) -> bool:
    """Return True if the value holds the landmarks' moves, which are floats, and not pictures, which are bytes."""
    first = value[0] if isinstance(value, list | tuple) and value else value
    return isinstance(first, np.ndarray) and first.dtype.kind == "f"


def activations_of_moves(value: object) -> dict[str, Array]:
    """Estimate the muscles' activations from the landmarks' moves, and return one column for each activation.

    The moves are in millimetres, (468, 3) for one frame or (frames, 468, 3). A frame with a gap gives NaN.
    """
    one_frame = isinstance(value, np.ndarray) and value.ndim == 2
    frames_mm = as_array("moves", [value] if one_frame else value, None, lm.SKIN_COUNT, 3, gaps=True)
    rows = [activation_values(_activations(moves_mm)) for moves_mm in frames_mm]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _activations(moves_mm: Array) -> Array:
    """Estimate the activations (groups, 2) of one frame on the template head. They are NaN if any move is."""
    if np.isnan(moves_mm).any():
        return np.full((len(GROUP_NAMES), 2), np.nan)
    muscles = template_muscles()
    rest_mm = simulated_shape(Movement())
    with_irises = np.pad(moves_mm, ((0, lm.COUNT - lm.SKIN_COUNT), (0, 0)))
    jaw_deg = muscles.jaw_deg(movement_between(rest_mm, rest_mm + with_irises))
    return muscles.state(moves_mm, jaw_deg).activations
