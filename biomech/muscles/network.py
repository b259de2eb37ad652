"""Compute the lengths of one head's muscles, at rest and as the face moves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Self

import cv2
import numpy as np

from biomech.arrays import Array, unit
from biomech.geometry.rigid import fit_similarity
from biomech.head.atlas import atlas, resting_template
from biomech.head.simulation import jaw_field, simulated_shape
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.movement import Exercise, Movement
from biomech.muscles.anatomy import LINES, MUSCLES, RINGS
from biomech.sides import Sides
from biomech.surrogate.inverse import shipped_inverse
from biomech.surrogate.muscles import grouped

NAMES = tuple(muscle.name for muscle in MUSCLES)
PRIME_MOVERS = {
    Exercise.SMILE: "zygomaticus_major",
    Exercise.PUCKER: "orbicularis_oris",
    Exercise.BROW: "frontalis_major",
    Exercise.EYE: "orbicularis_oculi",
    Exercise.SNARL: "levator_labii_superioris",
}
USUAL_MM = 5.0  # of each of the movements below
USUAL_MOVEMENTS = {
    Exercise.SMILE: Movement(Sides(3.7, 3.7), Sides(3.35, 3.35)),
    Exercise.PUCKER: Movement(Sides(-USUAL_MM, -USUAL_MM)),
    Exercise.BROW: Movement(brow_mm=Sides(USUAL_MM, USUAL_MM)),
    Exercise.SNARL: Movement(snarl_mm=Sides(USUAL_MM, USUAL_MM)),
}
WIDEST_JAW_DEG = 28.0
CHIN_NOISE_MM = 1.5  # a bare chin is tracked less surely than the lips
_ON_JAW = np.array([line.on_jaw for line in LINES])


@dataclass(frozen=True)
class MuscleState:
    """`MuscleState` holds the muscles in one frame.

    In its tables, rows follow NAMES, and columns are left and right.
    """

    network: "MuscleNetwork"
    skin_mm: Array  # (468, 3)
    origins_mm: Array  # (lines, 2, 3)
    insertions_mm: Array
    rings_mm: tuple[Array, Array, Array]  # the outlines (k, 3) around the left eye, the right eye and the mouth
    jaw_deg: float = 0.0

    @cached_property
    def lengths_mm(self) -> Array:
        """Return each muscle's length (muscles, 2).

        For a ring it is the span that the ring shortens: an eye's height, or each half of the mouth's width.
        """
        left, right, mouth = self.rings_mm
        rings = [(np.ptp(left[:, 1]), np.ptp(right[:, 1])), (mouth[:, 0].max(), -mouth[:, 0].min())]
        return np.concatenate([np.linalg.norm(self.insertions_mm - self.origins_mm, axis=2), rings])

    @property
    def strains(self) -> Array:
        """Return each muscle's change of length over its length at rest (muscles, 2). Negative is shorter."""
        return np.asarray(self.lengths_mm / self.network.rest.lengths_mm - 1)

    @property
    def ring_sizes(self) -> Array:
        """Return the width, the height and the area in the frontal plane of each of `rings_mm` (3, 3)."""
        return np.array(
            [(*np.ptp(ring[:, :2], axis=0), cv2.contourArea(ring[:, :2].astype(np.float32))) for ring in self.rings_mm]
        )

    @property
    def moves_mm(self) -> Array:
        """Return how far the skin's landmarks (468, 3) have moved since rest."""
        return np.asarray(self.skin_mm - self.network.skin_mm)

    @cached_property
    def activations(self) -> Array:
        """Estimate each muscle group's activation (groups, 2) with the simulated face.

        That face has no jaw, and none of its muscles lowers the chin. So the jaw's turn is taken out first, even where
        the lips stay closed, as in a kiss.
        """
        network = self.network
        chin_drop_mm = -float(self.moves_mm[lm.CHIN, 1].mean()) - CHIN_NOISE_MM
        turn_deg = max(self.jaw_deg, network.turn_deg(chin_drop_mm))
        turned = opened(network.skin_mm, network.hinge_mm, turn_deg) - network.skin_mm
        moves_mm = self.moves_mm - jaw_field()[: lm.SKIN_COUNT, None] * turned
        return grouped(shipped_inverse().activations(moves_mm / network.size))

    def strain(self, name: str) -> Sides[float]:
        return Sides(*self.strains[NAMES.index(name)].tolist())

    def drive_mm(self, exercise: Exercise) -> Sides[float]:
        """Express the main muscle's strain as the size of the usual movement that strains it as much."""
        strains = self.strains[NAMES.index(PRIME_MOVERS[exercise])]
        return Sides(*(USUAL_MM * strains / self.network.usual_strains[exercise]).tolist())


@dataclass(frozen=True, eq=False)
class MuscleNetwork:
    """`MuscleNetwork` holds where the muscles attach on one head, and gives their state for any move of its skin."""

    skin_mm: Array  # (468, 3): where the landmarks are on this head
    origins_mm: Array  # (lines, 2, 3)
    hinge_mm: Array  # (2, 3)
    landmarks_mm: Array  # (478, 3): the tracker's reading of this head
    alignment: Array  # (3, 3): from a move in today's head frame to one on this head

    @classmethod
    def of(cls, points_mm: Array, origins_mm: Array, hinge_mm: Array, landmarks_mm: Array) -> Self:
        """Build the network of a head, given the template's points (n, 3) in that head's shape."""
        return cls(atlas().pins.on(points_mm), origins_mm, hinge_mm, landmarks_mm, np.eye(3))

    def aligned_to(self, rest_mm: Array) -> Self:
        """Return a copy that takes moves in the frame of a resting face (478, 3) that was read today."""
        fit = fit_similarity(rest_mm[lm.STABLE], self.landmarks_mm[lm.STABLE])
        return replace(self, alignment=fit.rotation)

    @cached_property
    def size(self) -> Array:
        """Return this face's size along each axis (3,), relative to the template's."""
        return np.asarray(self.landmarks_mm.std(axis=0) / atlas().read_mm.std(axis=0))

    @cached_property
    def rest(self) -> MuscleState:
        return self.state(np.zeros((lm.COUNT, 3)), 0.0)

    @cached_property
    def usual_strains(self) -> Mapping[Exercise, Array]:
        """Return the main muscle's strain, left and right, in each of USUAL_MOVEMENTS."""
        rest = simulated_shape(Movement())
        return {
            exercise: self.state(simulated_shape(movement) - rest, 0.0).strains[NAMES.index(PRIME_MOVERS[exercise])]
            for exercise, movement in USUAL_MOVEMENTS.items()
        }

    def jaw_deg(self, movement: Movement) -> float:
        """Return how far the jaw has turned about its hinge in this movement."""
        return self.turn_deg(movement.jaw_mm)

    def turn_deg(self, drop_mm: float) -> float:
        """Return the turn of the jaw that drops the chin this far, up to WIDEST_JAW_DEG."""
        reach_mm = self.skin_mm[lm.CHIN[0], 2] - self.hinge_mm[:, 2].mean()
        return min(math.degrees(max(drop_mm, 0.0) / reach_mm), WIDEST_JAW_DEG)

    def state(self, moves_mm: Array, jaw_deg: float) -> MuscleState:
        """Return the muscles' state, given the landmarks' moves (478, 3) since rest and the jaw's turn."""
        skin = self.skin_mm + moves_mm[: lm.SKIN_COUNT] @ self.alignment.T
        origins = self.origins_mm
        if jaw_deg:
            origins = np.where(_ON_JAW[:, None, None], opened(origins, self.hinge_mm, jaw_deg), origins)
        insertions, (left, right, mouth) = _landmarks()
        return MuscleState(self, skin, origins, skin[insertions], (skin[left], skin[right], skin[mouth]), jaw_deg)

    def perturbed_mm(self, radius_mm: float = 6.0, count: int = 10, seed: int = 0) -> Array:
        """Return rest lengths (count, lines, 2) with both ends of each line put at random on spheres around them."""
        rest = self.rest
        shifts = radius_mm * unit(np.random.default_rng(seed).normal(size=(2, count, *rest.origins_mm.shape)))
        return np.asarray(np.linalg.norm(rest.insertions_mm + shifts[0] - rest.origins_mm - shifts[1], axis=3))


def opened(points_mm: Array, hinge_mm: Array, jaw_deg: float) -> Array:
    """Turn points (..., 3) of the jaw down about the hinge (2, 3)."""
    turn = cv2.Rodrigues(math.radians(jaw_deg) * unit(hinge_mm[0] - hinge_mm[1]))[0]
    return np.asarray((points_mm - hinge_mm[0]) @ turn.T + hinge_mm[0])


@cache
def template_muscles() -> MuscleNetwork:
    """Return the muscle network of the resting template."""
    known = atlas()
    return MuscleNetwork.of(resting_template(), known.origins_mm, known.hinge_mm, known.read_mm)


@cache
def _landmarks() -> tuple[Array, tuple[Array, Array, Array]]:
    """Return the landmarks of the lines' insertions (lines, 2), and of the rings around both eyes and the mouth."""
    twins = canonical_face().twins
    insertions = np.array([line.insertion for line in LINES])
    eye, mouth = (np.array(ring.outline) for ring in RINGS)
    return np.column_stack([insertions, twins[insertions]]), (eye, twins[eye], mouth)
