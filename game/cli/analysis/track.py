"""`mimique track`."""

import csv
import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from pathlib import Path

import numpy as np

from assets.text import N_, _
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
from game.cli.output import keep_inputs, note, replacing
from game.cli.sources import measure_video

Values = dict[str, float | None]
_COVERED_IN = {
    Side.LEFT: N_("Frames in which the left eye is covered, and not measured: {count}."),
    Side.RIGHT: N_("Frames in which the right eye is covered, and not measured: {count}."),
}


def write_track(
    video: Path, out: Path, rest: range | None, mirrored: bool, cutoff_hz: float, pupil_distance_mm: float | None = None
) -> None:
    keep_inputs(out, video)
    with replacing(out) as file:
        resting, readings = measure_video(video, rest, mirrored, cutoff_hz, pupil_distance_mm)
        still = Reading(
            0,
            Movement(),
            pose=resting.pose,
            points_mm=resting.shape_mm,
            synkinesis=Synkinesis(),
            muscles=template_muscles().rest,
        )
        dynamics = list(_dynamics(readings))
        columns = ["frame", "time_s", "tracked", *_measures(still), *dynamics[0], *_codes(still, resting)]
        table = csv.DictWriter(file, [*columns, "missing_because", "covered"], lineterminator="\n")
        table.writeheader()
        for frame, (reading, unfolding) in enumerate(zip(readings, dynamics, strict=True)):
            values = _measures(reading) | unfolding | _codes(reading, resting)
            covered = reading.movement.covered if reading.movement else Covered()
            if covered.eyes:
                values = {name: value for name, value in values.items() if not is_hidden(name, covered)}
            table.writerow(
                {
                    "frame": frame,
                    "time_s": f"{reading.time_s:.4f}",
                    "tracked": int(reading.movement is not None),
                    "missing_because": reading.trouble.name.lower() if reading.trouble else "",
                    "covered": " ".join([*map("{}_eye".format, covered.eyes), *map("{}_brow".format, covered.brows)]),
                    **{name: f"{value:z.3f}" for name, value in values.items() if _known(value)},
                }
            )
    covered_eyes = [side for each in readings if each.movement for side in each.movement.covered.eyes]
    for side in Side:
        if count := covered_eyes.count(side):
            note(_(_COVERED_IN[side]).format(count=count))
    tracked = sum(reading.movement is not None for reading in readings)
    note(
        _("Measured {tracked} of {frames} frames, into {path}.").format(tracked=tracked, frames=len(readings), path=out)
    )


def _known(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def _sided(name: str, values: Sides[float | None]) -> Values:
    return {name.format(side): values[side] for side in Side}


def _measures(reading: Reading) -> Values:
    values: Values = {}
    if (movement := reading.movement) and reading.synkinesis:
        for exercise in Exercise:
            measure = movement.eye_mm if exercise is Exercise.EYE else movement.excursion_mm(exercise)
            values |= _sided(f"{exercise}_{{}}_mm", measure)
        values["jaw_mm"] = movement.jaw_mm
        values |= _sided("synkinesis_eye_{}_mm", reading.synkinesis.eye_mm)
        values |= _sided("synkinesis_mouth_{}_mm", reading.synkinesis.mouth_mm)
    return values | (vars(reading.pose) if reading.pose else {})


def _codes(reading: Reading, rest: Rest) -> Values:
    if reading.points_mm is None or reading.pose is None or reading.muscles is None:
        return {}
    values: Values = {}
    for name in NAMES:
        values |= _sided(f"strain_{name}_{{}}", reading.muscles.strain(name))
    for name, pair in zip(GROUP_NAMES, reading.muscles.activations.tolist(), strict=True):
        values |= _sided(f"activation_{name}_{{}}", Sides(*pair))
    for name, intensities in action_units(rest.shape_mm, reading.points_mm).items():
        values |= _sided(name + "_{}", intensities)
    return values | faps(
        rest.shape_mm, reading.points_mm, Pose(*np.subtract(astuple(reading.pose), astuple(rest.pose)))
    )


def _dynamics(readings: Sequence[Reading]) -> Iterator[Values]:
    """A movement's onset lag and smoothness stand in each of its frames."""
    traces = [Trace(readings, exercise) for exercise in Exercise]
    episodes = [{frame: each for each in trace.episodes() for frame in each.frames} for trace in traces]
    for frame in range(len(readings)):
        values: Values = {}
        for trace, during in zip(traces, episodes, strict=True):
            name, episode = trace.exercise, during.get(frame)
            values |= _sided(f"{name}_speed_{{}}_mm_s", Sides(*trace.speed_mm_s[frame]))
            values[f"{name}_onset_lag_s"] = episode.onset_lag_s if episode else None
            values |= _sided(f"{name}_smoothness_{{}}", episode.smoothness if episode else Sides(None, None))
        yield values
