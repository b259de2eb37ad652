"""Colour the head by a recording's independent regions or its synkinesis, and hold the colour scales."""

import numpy as np

from biomech.animation.head import driving_landmarks, spreading
from biomech.animation.regions import find_regions
from biomech.animation.synkinesis_map import Coupling
from biomech.arrays import Array, smoothstep
from engine.render.head_appearance import CLAY
from engine.render.mesh import Colour, mixed
from game import palette

TINTS = np.array(
    [
        palette.CORAL,
        palette.LAGOON,
        palette.GOLD,
        palette.LAVENDER,
        palette.LIME,
        palette.SKY,
        palette.BLOSSOM,
        palette.BARK,
    ]
)
STILL_MM = (0.3, 1.0)  # skin that moves less belongs to no region


def coupling_colours(coupling: Coupling) -> Array:
    """Return a colour for each point of the head, (n, 3), that shows how far it moves along with the mouth."""
    return coloured(spreading() @ coupling.moves_mm, SYNKINESIS_SCALE)


def region_colours(moves_mm: Array, count: int) -> Array:
    """Split the face into `count` regions that move independently, and return the head's colours, (n, 3).

    `moves_mm` are a recording's moves, (t, 468, 3). Each point takes the colour of the marker that moves it most.
    """
    seen = moves_mm[:, driving_landmarks()] * (1, 1, 0)
    regions = find_regions(seen, count)
    influence = np.abs(spreading() @ regions.weights.T)
    marker_travel_mm = np.quantile(np.linalg.norm(seen[:, regions.markers], axis=2), 0.95, axis=0)
    shares_mm = influence * marker_travel_mm
    leading = (shares_mm / (shares_mm.max(axis=1, keepdims=True) + 1e-9)) ** 6 + 1e-9
    tints = leading @ TINTS[:count] / leading.sum(axis=1, keepdims=True)
    return mixed(CLAY, tints, smoothstep(*STILL_MM, shares_mm.max(axis=1)))


STRAIN_SCALE = (-0.2, 0.0, 0.2), ((0.95, 0.25, 0.1), (0.8, 0.66, 0.66), (0.15, 0.45, 0.9))
ASYMMETRY_SCALE = (0.0, 1.5, 4.0, 8.0), (CLAY, CLAY, palette.SKY, (0.3, 0.3, 0.7))
ACTIVATION_SCALE = (0.0, 0.35, 0.8), ((0.8, 0.72, 0.7), (1.0, 0.72, 0.1), (0.9, 0.15, 0.08))
SYNKINESIS_SCALE = (0.0, 0.4, 1.5, 4.0), (CLAY, CLAY, palette.GOLD, palette.RUST)
Scale = tuple[tuple[float, ...], tuple[Colour, ...]]


def coloured(values: Array, scale: Scale) -> Array:
    """Return the colour of each value, (..., 3), interpolated on a scale of rising values and their colours."""
    return np.stack([np.interp(values, scale[0], channel) for channel in np.transpose(scale[1])], axis=-1)
