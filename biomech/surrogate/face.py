"""Assemble the simulated face: tissue, muscles on each side, the bone that holds it, and lips and lids that touch."""

from functools import cache
from itertools import pairwise

import numpy as np

from biomech.arrays import Array, checked, smoothstep
from biomech.geometry.closest_points import nearest_on
from biomech.head.template import template_head
from biomech.surrogate.links import Contact, Fibres, Sliding, Tethers
from biomech.surrogate.material import Wedges
from biomech.surrogate.muscles import MUSCLES
from biomech.surrogate.solver import Solver, Term
from biomech.surrogate.tissue import BONE, MIDDLE, SKIN, Tissue, over_eye, over_teeth, template_tissue

LOAD_STEPS = 4
# Stiffness relative to the skin and its fat. The deep layer is loose tissue that lets the skin glide over the bone.
DEEP, LIDS, LIPS, NOSE = 0.03, 0.03, 1.0, 3.0
TARSUS_MN_PER_MM = np.array([20.0, 2.5, 0.0])  # the tendons and the levator, which hold the edges of the lids
ARCH_MM, ARCH_METRIC = np.array([0.0, 0.0, -35.0]), np.array([1.3, 0.0, 1.0])  # the teeth, as an elliptic cylinder


class Face:
    """`Face` simulates by finite elements how the face's tissue moves when its muscles pull."""

    def __init__(self, tissue: Tissue) -> None:
        self.tissue = tissue
        self.rest_mm = tissue.points_mm.reshape(-1, 3)
        skin = tissue.points_mm[SKIN]
        count = len(tissue.rim)
        on_teeth = over_teeth(skin) > 0.5
        on_eye = (over_eye(skin) > 0.5) & (np.abs(np.abs(skin[:, 0]) - 28.5) < 12)
        fixed = np.array([tissue.rim, tissue.rim, tissue.rim | ~(on_teeth | on_eye)])
        eyes = np.where(skin[on_eye, :1] > 0, *template_head().eyes_mm.both)
        nodes, weights, self._muscle_of, self._strengths_mn = _fibres(tissue, fixed[BONE])
        self.wedges = Wedges(self.rest_mm, tissue.wedges, _stiffness(tissue))
        self._fibres = Fibres(self.rest_mm, nodes, weights)
        self.terms: list[Term] = [
            self.wedges,
            self._fibres,
            Sliding(self.rest_mm, BONE * count + np.flatnonzero(on_teeth), ARCH_MM, ARCH_METRIC, may_lift=True),
            # The lips' skin slides on the teeth too, or the edge of a lip would roll in through them.
            Sliding(self.rest_mm, SKIN * count + np.unique(tissue.lips), ARCH_MM, ARCH_METRIC, may_lift=True),
            *(
                Sliding(self.rest_mm, layer * count + np.flatnonzero(on_eye), eyes, np.ones(3), may_lift=False)
                for layer in (SKIN, MIDDLE, BONE)
            ),
            Tethers(self.rest_mm, (tissue.lids.reshape(-1, 1) + count * np.arange(3)).ravel(), TARSUS_MN_PER_MM),
            Contact(np.vstack([np.vstack([tissue.lips, tissue.lids]) + layer * count for layer in range(3)])),
        ]
        self.solver = Solver(self.terms, np.repeat(~fixed.reshape(-1, 1), 3, axis=1))
        self.activations = np.zeros((len(MUSCLES), 2))

    def activate(self, activations: Array) -> None:
        """Set the activations (muscles, 2), and apply their full force."""
        self.activations = checked("activations", activations, len(MUSCLES), 2)
        self.load(1.0)

    def load(self, share: float) -> None:
        """Set the fibres' forces to this share of what the activations ask for."""
        self._fibres.forces_mn = share * self.activations.ravel()[self._muscle_of] * self._strengths_mn

    def simulate(self, activations: Array, steps: int = LOAD_STEPS) -> Array:
        """Raise the muscles to `activations` (muscles, 2) in steps, and return each layer's moves (steps, 3, n, 3).

        Raises NotConvergedError if no equilibrium is found.
        """
        self.activate(activations)
        moves = [places - self.rest_mm for _share, places in self.solver.load_steps(self.rest_mm, self, steps)]
        return np.reshape(moves, (steps, *self.tissue.points_mm.shape))


@cache
def template_face(coarseness: float = 1.0) -> Face:
    """Return the simulated face of the template. `coarseness` scales the size of the elements."""
    return Face(template_tissue(coarseness))


def _stiffness(tissue: Tissue) -> Array:
    """Return each wedge's relative stiffness, in the order of `Tissue.wedges`."""
    middles = tissue.points_mm[SKIN][tissue.triangles].mean(axis=1)
    x, y = np.abs(middles[:, 0]), middles[:, 1]
    nose = smoothstep(15, 9, x) * smoothstep(-48, -43, y) * smoothstep(0, -10, y)
    lips = smoothstep(1.3, 0.9, np.hypot(x / 28, (y + 66) / 12))
    lids = LIDS ** over_eye(middles)
    under_skin = lids * NOSE**nose * LIPS**lips
    on_bone = lids * DEEP * (NOSE / DEEP) ** nose * (LIPS / DEEP) ** lips
    return np.concatenate([under_skin, on_bone])


def _fibres(tissue: Tissue, on_bone: Array) -> tuple[Array, Array, Array, Array]:
    """Lay the muscles' fibres into the tissue, as s short segments.

    Returns each segment's nodes and weights (s, 6), its index among the flattened activations, and its strength.
    """
    skin = tissue.points_mm[SKIN]
    count = len(tissue.rim)
    front = tissue.triangles[
        (skin[tissue.triangles, 0] >= 0).all(axis=1) & (skin[tissue.triangles, 2] > -58).all(axis=1)
    ]
    rows = []
    for index, muscle in enumerate(MUSCLES):
        for course in muscle.fibres:
            pins = nearest_on(skin * (1, 1, 0), front, np.pad(np.array(course, float), ((0, 0), (0, 1))))[1]
            corners = pins.corners
            layers = np.full(len(course), MIDDLE)
            for end in muscle.on_bone.value:  # attach this end at the nearest place where bone holds the tissue
                held = np.flatnonzero(on_bone & (skin[:, 0] >= 0) & (skin[:, 2] > -40))
                layers[end] = BONE
                corners[end] = held[np.linalg.norm(skin[held, :2] - course[end], axis=1).argmin()]
            for side, own in enumerate((corners, tissue.twins[corners])):
                for start, end in pairwise(range(len(course))):
                    nodes = (own + count * layers[:, None])[[start, end]].ravel()
                    weights = np.concatenate([-pins.weights[start], pins.weights[end]])
                    rows.append((nodes, weights, 2 * index + side, muscle.force_mn / len(muscle.fibres)))
    nodes, weights, places, strengths = map(np.array, zip(*rows, strict=True))
    return nodes, weights, places, strengths
