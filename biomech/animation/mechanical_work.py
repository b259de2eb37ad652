"""Compute the mechanical power of a moving body and its loads (Boukhalfi, Desrosiers and Paquette, section 3.2)."""

import re
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.bvh import Clip

GRAVITY = 9.81
RATE_HZ = 30  # every clip is resampled to it, so that its own frame rate does not matter
_LEAST_HEIGHT = 1e-6  # of a skeleton, in whichever unit its file has
SMOOTHING_S = 0.05  # a capture's jitter would count as work
# The usual shares of the body's mass, for both sides together, and the names of the joints that such bones start at.
SEGMENTS = (
    ("hand|wrist|finger|thumb|index|middle|ring|pinky", 0.012),
    ("forearm|elbow|lowerarm|radius", 0.032),
    ("foot|ankle|toe", 0.029),
    ("upleg|upperleg|thigh|femur|(left|right|^[lr]_?)hip$", 0.2),
    ("leg|knee|shin|calf|tibia", 0.093),
    ("arm|humerus|shldr", 0.056),
    ("head|neck|eye|jaw", 0.081),
    ("", 0.497),
)
HAND, ARM, TRUNK = 0, 5, 7
LIMITS = {
    "age": (5, 100),
    "height_m": (0.8, 2.4),
    "weight_kg": (15, 250),
    "training_level": (0, 10),
    "load_kg": (0, 300),
    "back_load_kg": (0, 300),
}


@dataclass(frozen=True)
class Character:
    """`Character` describes a person and the loads that they carry. A value outside LIMITS raises InputError."""

    age: float = 30.0
    height_m: float = 1.75
    weight_kg: float = 70.0
    training_level: float = 3.0  # from 0, none, to 10
    load_kg: float = 0.0  # in both hands together
    back_load_kg: float = 0.0

    def __post_init__(self) -> None:
        for name, (least, most) in LIMITS.items():
            if not least <= getattr(self, name) <= most:
                message = _("{name} cannot be “{value}”. Allowed: {least} to {most}.")
                raise InputError(message.format(name=name, value=getattr(self, name), least=least, most=most))


def mechanical_power(clip: Clip, character: Character) -> Array:
    """Return the power (t,) in watts at RATE_HZ: the summed rates of change of each bone's energy.

    A bone has potential, moving and turning energy. Lowering and braking are work for a muscle too, so a change counts
    whichever way it goes.
    """
    places, up = _in_metres(clip, character)
    bones = np.flatnonzero((clip.parents >= 0) & (np.linalg.norm(places[0] - places[0, clip.parents], axis=1) > 1e-6))
    if not len(bones):
        raise InputError(_("The skeleton has no size. Export the clip again."))
    starts, ends = places[:, clip.parents[bones]], places[:, bones]
    masses = _masses(clip, bones, np.linalg.norm(ends[0] - starts[0], axis=1), character)
    middles, spans = (starts + ends) / 2, ends - starts
    speed, spin = (np.sum(np.gradient(vectors, 1 / RATE_HZ, axis=0) ** 2, axis=2) for vectors in (middles, spans))
    energies = masses * (GRAVITY * middles[..., up] + speed / 2 + spin / 24)  # each bone is a rod
    return np.asarray(np.abs(np.gradient(energies, 1 / RATE_HZ, axis=0)).sum(axis=1))


def _in_metres(clip: Clip, character: Character) -> tuple[Array, int]:
    """Return the joints' smoothed places in metres at RATE_HZ, and the axis that points up.

    That is y, as BVH has it, unless the skeleton stands along z.
    """
    extent = np.ptp(clip.rest, axis=0)
    if extent[1:].max() <= _LEAST_HEIGHT:
        raise InputError(_("The skeleton has no size. Export the clip again."))
    standing = np.median(np.ptp(clip.places, axis=1), axis=0)
    up = 2 if extent[2] > 2 * extent[1] and standing[2] > standing[1] else 1
    times_s = np.arange(len(clip.places)) * clip.frame_s
    finer = 4
    even = np.arange(max(round(times_s[-1] * RATE_HZ * finer), 2 * finer) + 1) / (RATE_HZ * finer)
    places = CubicSpline(times_s, clip.places)(np.minimum(even, times_s[-1]))
    smooth = gaussian_filter1d(places, SMOOTHING_S * RATE_HZ * finer, axis=0, mode="nearest")[::finer]
    return smooth * character.height_m / extent[1:].max(), up


def _masses(clip: Clip, bones: Array, lengths_m: Array, character: Character) -> Array:
    """Return each bone's mass with its load (bones,). A kind of segment's mass is spread over its bones by length."""
    names = [re.sub(r".*:", "", clip.names[parent]).lower() for parent in clip.parents[bones]]
    kinds = np.array(
        [next(index for index, (words, _share) in enumerate(SEGMENTS) if re.search(words, name)) for name in names]
    )
    if ARM not in kinds:  # some skeletons name the upper arm after the shoulder, and others the collar bone
        kinds[["shoulder" in name for name in names]] = ARM
    present = np.unique(kinds)
    shares = np.array([SEGMENTS[kind][1] for kind in present])
    kilograms = dict(zip(present.tolist(), character.weight_kg * shares / shares.sum(), strict=True))
    for kind, load_kg in ((HAND, character.load_kg), (TRUNK, character.back_load_kg)):
        carrier = min(kilograms, key=lambda other: abs(other - kind))  # the nearest kind that the skeleton has
        kilograms[carrier] += load_kg
    return np.array(
        [
            kilograms[kind] * length / lengths_m[kinds == kind].sum()
            for kind, length in zip(kinds, lengths_m, strict=True)
        ]
    )
