"""Fit the whole template to a face: an affine map, then its shape targets, then a smooth residual."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.spatial.distance import cdist

from assets import FOLDER
from biomech.arrays import Array, checked, smoothstep
from biomech.geometry.coherent_point_drift import affine_drift
from biomech.geometry.rigid import fit_similarity
from biomech.geometry.surface import Pins
from biomech.head.atlas import atlas, resting_template
from biomech.head.shapes import shape_targets
from biomech.head.template import face_unit, template_head
from biomech.measures import landmarks as lm
from biomech.measures.static import eye_open
from biomech.sides import Side, each_side

DEPTH_CORRECTION = FOLDER / "fitted" / "face_depth.npz"
ACROSS_SD_MM, DEPTH_SD_MM = 2.0, 3.0  # of a landmark; the network sees where it is, and mostly guesses how deep
DRIFT_STIFFNESS = np.array([300.0, 300.0, 3000.0])
# Hair hides the cranium, so it is held near the usual one: this much wider, higher and longer than the template's.
USUAL_CRANIUM, CRANIUM_SD_MM = np.array([1.08, 1.02, 1.03]), 3.0
CRANIUM_CONSTANCY = 0.6  # it varies less than the face does
RESIDUAL = ((22.0, 0.6), (5.0, 0.15))  # the reach in mm and the smoothing of each pass
RESIDUAL_DEPTH = 0.3  # the share of the remaining depth error that is believed
PARTED_MM = 2.5  # lips further apart than this are making an expression


@dataclass(frozen=True)
class FittedHead:
    """`FittedHead` holds the template in a patient's shape.

    It is in the head frame, with its origin between the eyeballs.
    """

    points_mm: Array  # (n, 3), the template's, at rest
    posed_mm: Array  # (n, 3), with the closed eyes or open mouth of the pictures
    landmarks_mm: Array  # (478, 3), the face that it was fitted to, in the same frame


def eyeball_centres(points_mm: Array) -> Array:
    """Return the left and right eyeball's centre (2, 3), given the template's points (n, 3) in any shape."""
    moved = points_mm - resting_template()
    return np.array([template_head().eyes_mm[side] + moved[around_eye(side)].mean(axis=0) for side in Side])


@cache
def around_eye(side: Side) -> Array:
    """Return the indices of the template's visible points around one eye."""
    head = template_head()
    return np.flatnonzero((np.linalg.norm(head.points_mm - head.eyes_mm[side], axis=1) < 17) & ~head.hidden)


def fit_head(face_mm: Array, pupil_distance_mm: float | None = None, measured_depth: bool = False) -> FittedHead:
    """Fit the template to the tracker's reading (478, 3) of a face at rest.

    The reading's own scale holds unless a pupil distance is given. With `measured_depth`, its depths are trusted in
    full.
    """
    face_mm = checked("face_mm", face_mm, lm.COUNT, 3)
    known = atlas()
    # Fit at the template's size, and to differences from its own reading, so that the network's biases cancel.
    to_face = fit_similarity(known.read_mm, face_mm)
    read = to_face.undo(face_mm)
    wanted = known.pins.on(resting_template()) + (read - known.read_mm)[: lm.SKIN_COUNT]
    if measured_depth:
        wanted = read[: lm.SKIN_COUNT]
    matrix, shift = affine_drift(known.read_mm, read, 3.0, DRIFT_STIFFNESS)
    points = resting_template() @ ((matrix + matrix.T) / 2) + shift
    expressions = _expressions(face_mm)
    basis = np.concatenate([shape_targets(), expressions])
    sd = np.array([ACROSS_SD_MM, ACROSS_SD_MM, DEPTH_SD_MM])
    on_pins = np.einsum("kc,skcd->skd", known.pins.weights, basis[:, known.pins.corners])
    scalp = _scalp()
    usual = resting_template()[scalp] * USUAL_CRANIUM * to_face.scale**-CRANIUM_CONSTANCY
    design = np.concatenate([on_pins / sd, basis[:, scalp] / CRANIUM_SD_MM], axis=1).reshape(len(basis), -1)
    gaps = np.concatenate([(wanted - known.pins.on(points)) / sd, (usual - points[scalp]) / CRANIUM_SD_MM])
    amounts = np.linalg.solve(design @ design.T + np.eye(len(basis)), design @ gaps.ravel())
    points = points + np.tensordot(amounts, basis, 1)
    for reach_mm, smoothing in RESIDUAL:
        believed = 1.0 if measured_depth else RESIDUAL_DEPTH * smoothstep(8, 20, reach_mm)
        points += eased(known.pins, (wanted - known.pins.on(points)) * (1, 1, believed), reach_mm, smoothing)
    if not measured_depth:
        points[:, 2] += depth_correction()
    at_rest = points - np.tensordot(amounts[len(shape_targets()) :], expressions, 1)
    left, right = eyeball_centres(at_rest)
    scale = pupil_distance_mm / np.linalg.norm(left - right) if pupil_distance_mm else to_face.scale
    return FittedHead(*(scale * (shape - (left + right) / 2) for shape in (at_rest, points, read)))


def _expressions(face_mm: Array) -> Array:
    """Return the face units (k, n, 3) of what the face is doing: closing both eyes, or parting the lips.

    They are fitted with the shape and then taken out of the resting head. They are doubled, since each may be strong.
    """
    closed = each_side(lambda side: not eye_open(face_mm, side))
    units = [face_unit("eyeBlink", side) for side in Side if all(closed.both)]
    if face_mm[lm.UPPER_LIP_INNER, 1] - face_mm[lm.LOWER_LIP_INNER, 1] > PARTED_MM:
        paired = ("mouthSmile", "mouthUpperUp", "mouthLowerDown", "mouthStretch")
        units += [face_unit("jawOpen"), *(face_unit(name, Side.LEFT) + face_unit(name, Side.RIGHT) for name in paired)]
    return np.asarray(2 * np.reshape(units, (-1, *resting_template().shape)))


def eased(pins: Pins, wanted: Array, reach_mm: float, smoothing: float) -> Array:
    """Spread values `wanted` (k, d) at the pins into a field (n, d) over the template that fades with no seam.

    Distances are taken on a face whose mouth is open, so that one lip does not drag the other.
    """
    spaced = _opened()
    squares = cdist(spaced, pins.on(spaced), "sqeuclidean").astype(np.float32)
    kernel = np.exp(-np.minimum(squares / (2 * reach_mm**2), 30))
    amounts = np.linalg.solve(pins.on(kernel) + smoothing * np.eye(len(wanted)), wanted)
    return np.asarray(kernel @ amounts.astype(np.float32))


@cache
def depth_correction() -> Array:
    """Load how much further forward (n,) real faces lie than a fit from pictures. `mimique head-accuracy` learns it."""
    with np.load(DEPTH_CORRECTION) as file:
        return np.asarray(file["depth_mm"], float)


@cache
def _scalp() -> Array:
    """Return the indices of every second point on the top and the back of the template's head."""
    _x, y, z = resting_template().T
    return np.flatnonzero((y > 70) | ((y > 10) & (z < -70)))[::2]


@cache
def _opened() -> Array:
    """Return the resting template with its jaw half open."""
    return np.asarray(resting_template() + 0.5 * face_unit("jawOpen"))
