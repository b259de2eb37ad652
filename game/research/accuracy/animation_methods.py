"""Repeat the papers' experiments: driving and retargeting beside their baselines, and two ways to select markers."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from assets import third_party
from biomech.animation.head import beyond_rig, driving_landmarks, template_driver
from biomech.animation.local_tangents import Method
from biomech.animation.regions import Selection, find_regions
from biomech.animation.retargeting import evenly_spread, retarget
from biomech.arrays import Array, smoothstep
from biomech.head.atlas import atlas, resting_template
from biomech.head.expression import template_rig
from biomech.head.template import face_unit, template_head
from biomech.measures.movement import movement_between
from biomech.surrogate.design import validation_runs
from biomech.surrogate.model import shipped_surrogate
from biomech.surrogate.tissue import template_tissue

EXPRESSIONS = 50
FRAMES = 100  # in one performance
LABELS = (6, 10, 20)  # how many frames of the target the retargeting is given
CHOSEN = 10  # how many markers a selection keeps
LIVE = "rig_and_tangent_without_depth"
Row = dict[str, float]


def template_expressions() -> Array:
    """Make expressions that each mix three of the template's face units at random strengths.

    They are moves (50, n, 3) of the template's points.
    """
    names = sorted(
        path.stem
        for path in third_party("makehuman").glob("*.target")
        if not path.stem.startswith(("eyeLook", "tongue"))
    )
    units = np.array([face_unit(name) for name in names])
    random = np.random.default_rng(0)
    return np.array(
        [
            np.tensordot(random.uniform(0.4, 1, 3), random.choice(units, 3, replace=False), 1)
            for _expression in range(EXPRESSIONS)
        ]
    )


def simulated_expressions() -> Array:
    """Make expressions with the surrogate, which owes nothing to the face units that the rig is made of.

    They are moves (50, n, 3) of the template's points.
    """
    surrogate = shipped_surrogate()
    carried = template_tissue(surrogate.coarseness).carrying_template()
    runs = validation_runs(2 * EXPRESSIONS)[1::2]
    return np.array([carried.on(moves) for moves in np.tensordot(surrogate.amounts(runs), surrogate.shapes, 1)])


def driving_errors(expressions: Array) -> Row:
    """Return each driving method's error: the root mean square distance in mm over the skin of the face."""
    pins = atlas().pins
    rest = atlas().read_mm
    rig = template_rig()
    face = ~template_head().hidden & (resting_template()[:, 2] > -40) & (resting_template()[:, 1] > -120)

    def live(moves: Array) -> Array:
        """Move the template as the game does: by the rig, plus the part of the moves that the rig cannot make."""
        weights = rig.weights(movement_between(rest, rest + np.pad(moves, ((0, 10), (0, 0)))))
        return np.asarray(np.tensordot(weights, rig.shapes, 1) + beyond_rig(weights, moves[driving_landmarks()]))

    def driven(moves_of: Callable[[Array], Array], moves: Array) -> Array:
        return moves_of(moves[driving_landmarks()])

    methods: dict[str, Callable[[Array], Array]] = {
        method: partial(driven, template_driver(method).moves) for method in Method
    }
    methods["tangent_without_depth"] = lambda moves: methods[Method.TANGENT](moves * (1, 1, 0))
    return {
        name: float(np.mean([_rms((method(pins.on(true)) - true)[face]) for true in expressions]))
        for name, method in (methods | {LIVE: live}).items()
    }


def template_performances(expressions: Array, count: int) -> Iterator[tuple[Array, Array]]:
    """Yield `count` pairs of a source performance and its true target, each (100, 80, 3).

    In a performance, two expressions come and go. The target's face has other proportions than the source's.
    """
    pins = atlas().pins[driving_landmarks()]
    random = np.random.default_rng(0)
    time = np.linspace(0, 1, FRAMES)[:, None]
    rest = pins.on(resting_template())
    for first in range(count):
        shapes = np.array([pins.on(expressions[(first + offset) % len(expressions)]) for offset in range(2)])
        starts = random.uniform(0, 0.4, 2)
        lengths = random.uniform(0.15, 0.3, 2)
        strengths = smoothstep(0, 1, (time - starts) / lengths) * smoothstep(0, 1, (starts + 0.6 - time) / lengths)
        stretch = random.uniform(0.85, 1.15, 3)
        gains = random.uniform(0.5, 1.4, (2, 1, 1))
        source = rest + np.tensordot(strengths, shapes, 1)
        target = stretch * (rest + np.tensordot(strengths, gains * shapes, 1))
        yield source, target


def captured_performances(steady: Array, names: Sequence[str]) -> Iterator[tuple[Array, Array]]:
    """Cut a real capture (frames, markers, 3) into pieces, and yield each as a source and its true target.

    The markers on the left are the source, and their twins on the right are the target.
    """
    twins = [name.replace("_L", "_R") if "_L" in name else f"R{name[1:]}" for name in names]
    pairs = [(left, names.index(twin)) for left, twin in enumerate(twins) if twin in names and twin != names[left]]
    if not pairs:
        return
    for start in range(0, len(steady) - 2 * FRAMES + 1, 2 * FRAMES):
        source, target = (steady[start : start + 2 * FRAMES : 2, list(side)] for side in zip(*pairs, strict=True))
        yield source, target


def retargeting_errors(performances: Sequence[tuple[Array, Array]], labels: int) -> Row:
    """Return each retargeting method's mean error, when it is given `labels` evenly spread frames of the target."""
    frames = evenly_spread(FRAMES, labels)
    row: Row = {}
    for method in Method:
        errors = [_rms(retarget(source, frames, target[frames], method) - target) for source, target in performances]
        row[method] = float(np.mean(errors))
    return row


def selection_figures(moves: Array, selection: Selection) -> Row:
    """Choose markers on each half of the moves (frames, markers, 3), and measure how they predict the other half."""
    halves = np.array_split(moves, 2)
    regions = [find_regions(half, min(CHOSEN, moves.shape[1] - 1), selection) for half in halves]
    missed = total = 0.0
    for chosen, unseen in zip(regions, halves[::-1], strict=True):
        others = np.delete(np.arange(moves.shape[1]), chosen.markers)
        missed += np.sum((chosen.animated(unseen[:, chosen.markers]) - unseen)[:, others] ** 2)
        total += np.sum(unseen[:, others] ** 2)
    return {
        "smallest_singular_value": float(np.mean([chosen.smallest_singular_value for chosen in regions])),
        "residual": float(np.mean([chosen.residual for chosen in regions])),
        "common_markers": len(np.intersect1d(regions[0].markers, regions[1].markers)),
        "unseen_explained": 1 - missed / total,
    }


def _rms(errors: Array) -> float:
    """Return the root mean square length of error vectors (..., 3)."""
    return float(np.sqrt(3 * np.mean(errors**2)))
