"""Lay readings out as the columns of `mimique track`. docs/measures.md says what each column means."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple

import numpy as np

from biomech.arrays import Array
from biomech.assessment.dynamics import Trace
from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from biomech.measures._hidden import is_hidden
from biomech.measures.action_units import action_units
from biomech.measures.facial_animation_parameters import faps
from biomech.measures.movement import Covered, Exercise, Movement
from biomech.measures.rest import Rest
from biomech.measures.synkinesis import Synkinesis
from biomech.muscles.network import NAMES, template_muscles
from biomech.sides import Side, Sides
from biomech.surrogate.muscles import GROUP_NAMES

Values = dict[str, float | None]
Row = dict[str, float | bool | str]


def track_columns(rest: Rest, readings: Sequence[Reading]) -> dict[str, Array]:
    """Return one array for each column, with one entry for each reading. What is unknown is NaN."""
    dynamics = list(_dynamics(readings))
    names = measured_names(rest, list(dynamics[0]))
    numbers = np.empty((len(names), len(readings)))
    for frame, (reading, frame_dynamics) in enumerate(zip(readings, dynamics, strict=True)):
        numbers[:, frame] = _numbers(names, reading, rest, frame_dynamics)
    return {
        "frame": np.arange(len(readings)),
        "time_s": np.array([reading.time_s for reading in readings]),
        "tracked": np.array([reading.movement is not None for reading in readings]),
        **dict(zip(names, numbers, strict=True)),
        "missing_because": np.array([_why_missing(reading) for reading in readings]),
        "covered": np.array([_covered_parts(reading) for reading in readings]),
    }


def track_row(names: Sequence[str], rest: Rest, reading: Reading) -> Row:
    """Return the columns that one frame can fill by itself, without the frames around it."""
    return {
        "time_s": reading.time_s,
        "tracked": reading.movement is not None,
        **dict(zip(names, _numbers(names, reading, rest, {}), strict=True)),
        "missing_because": _why_missing(reading),
        "covered": _covered_parts(reading),
    }


def measured_names(rest: Rest, dynamics: Sequence[str] = ()) -> list[str]:
    """List the columns of numbers in their order. They are taken from a still face, which fills every one."""
    still = Reading(
        0, Movement(), pose=rest.pose, points_mm=rest.shape_mm, synkinesis=Synkinesis(), muscles=template_muscles().rest
    )
    return [*_movements(still), *dynamics, *_muscles_and_codes(still, rest)]


def activation_values(activations: Array) -> Values:
    """Name the activations (groups, 2) of one frame as their columns do."""
    values: Values = {}
    for group, pair in zip(GROUP_NAMES, activations.tolist(), strict=True):
        values |= _sided(f"activation_{group}_{{}}", Sides(*pair))
    return values


def _numbers(names: Sequence[str], reading: Reading, rest: Rest, dynamics: Values) -> list[float]:
    """Return one frame's value for each of `names`. A value that is unknown, or that a cover hides, is NaN."""
    values = _movements(reading) | dynamics | _muscles_and_codes(reading, rest)
    if (covered := _covered(reading)).eyes:
        values = {name: value for name, value in values.items() if not is_hidden(name, covered)}
    known = {name: float(value) for name, value in values.items() if value is not None and math.isfinite(value)}
    return [known.get(name, math.nan) for name in names]


def _covered(reading: Reading) -> Covered:
    return reading.movement.covered if reading.movement else Covered()


def _covered_parts(reading: Reading) -> str:
    """Return the text of the `covered` column, such as "left_eye left_brow"."""
    covered = _covered(reading)
    return " ".join([*(f"{side}_eye" for side in covered.eyes), *(f"{side}_brow" for side in covered.brows)])


def _why_missing(reading: Reading) -> str:
    """Return the text of the `missing_because` column, which is empty if the frame had no trouble."""
    return reading.trouble.name.lower() if reading.trouble else ""


def _sided(name: str, values: Sides[float | None]) -> Values:
    """Name a left and a right value by putting each side into the `{}` of `name`."""
    return {name.format(side): values[side] for side in Side}


def _movements(reading: Reading) -> Values:
    """Return the columns of the movements, the synkinesis and the head's pose, as far as they are known."""
    values: Values = {}
    if (movement := reading.movement) and reading.synkinesis:
        for exercise in Exercise:
            measure = movement.eye_mm if exercise is Exercise.EYE else movement.excursion_mm(exercise)
            values |= _sided(f"{exercise}_{{}}_mm", measure)
        values["jaw_mm"] = movement.jaw_mm
        values |= _sided("synkinesis_eye_{}_mm", reading.synkinesis.eye_mm)
        values |= _sided("synkinesis_mouth_{}_mm", reading.synkinesis.mouth_mm)
    return values | (vars(reading.pose) if reading.pose else {})


def _muscles_and_codes(reading: Reading, rest: Rest) -> Values:
    """Return the columns of the strains, activations, action units and facial animation parameters."""
    if reading.points_mm is None or reading.pose is None or reading.muscles is None:
        return {}
    values: Values = {}
    for muscle in NAMES:
        values |= _sided(f"strain_{muscle}_{{}}", reading.muscles.strain(muscle))
    values |= activation_values(reading.muscles.activations)
    for action_unit, intensities in action_units(rest.shape_mm, reading.points_mm).items():
        values |= _sided(action_unit + "_{}", intensities)
    turn = Pose(*np.subtract(astuple(reading.pose), astuple(rest.pose)))
    return values | faps(rest.shape_mm, reading.points_mm, turn)


def _dynamics(readings: Sequence[Reading]) -> Iterator[Values]:
    """Yield each frame's speeds, with the onset lag and the smoothness of the movement that it is part of."""
    traces = [Trace(readings, exercise) for exercise in Exercise]
    episodes = [{frame: episode for episode in trace.episodes() for frame in episode.frames} for trace in traces]
    for frame in range(len(readings)):
        values: Values = {}
        for trace, episode_of in zip(traces, episodes, strict=True):
            exercise = trace.exercise
            episode = episode_of.get(frame)
            values |= _sided(f"{exercise}_speed_{{}}_mm_s", Sides(*trace.speed_mm_s[frame]))
            values[f"{exercise}_onset_lag_s"] = episode.onset_lag_s if episode else None
            values |= _sided(f"{exercise}_smoothness_{{}}", episode.smoothness if episode else Sides(None, None))
        yield values
