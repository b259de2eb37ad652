"""Apply the animation methods to a user's markers: independent regions, retargeting, and driving a mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import overload

import numpy as np

from assets.text import _
from biomech.animation.driving import Driver
from biomech.animation.local_tangents import Method
from biomech.animation.regions import Selection, find_regions
from biomech.animation.retargeting import retarget
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.marker_files import MOST_MARKERS, read_markers
from biomech.geometry.closest_points import nearest_on
from biomech.markers import Markers
from biomech.measures import landmarks as lm
from engine.sources.recording import SUFFIX, RecordingSource
from game.analysis._arguments import as_array, as_path, as_whole_number, is_path
from game.analysis._listener import Listener
from game.analysis._report import Report, report_of

OFF_THE_MESH = 0.06  # of the mesh's size; markers that lie further off are in another frame or unit


@dataclass(frozen=True)
class Capture:
    """A capture holds markers, and the name that messages use for them: their file's, or their argument's."""

    name: str
    markers: Markers


class DrivenMesh(Sequence[Array]):
    """A driven mesh moves with its markers. `driven[frame]` is its points (n, 3), or NaN if the frame lacks a marker.

    A frame is worked out when it is asked for, so a long capture takes no more memory than a short one.
    """

    def __init__(self, points: Array, triangles: Array, capture: Capture, rest: range | None, method: Method) -> None:
        self.triangles = triangles
        self.whole_frames: list[int] = np.flatnonzero(capture.markers.whole).tolist()  # those with every marker
        self._points = points
        # Points that coincide are merged, since the triangles of an STL file share none.
        merged, self._merged_index = np.unique(points.round(5), axis=0, return_inverse=True)
        resting = capture.markers.rest(rest)
        distances, pins = nearest_on(merged, self._merged_index[triangles], resting)
        far_off = np.median(distances) > OFF_THE_MESH * np.ptp(points, axis=0).max()
        too_large = np.ptp(resting, axis=0).max() > 2 * np.ptp(points)
        if far_off or too_large:
            message = _("At rest the markers lie {distance:.3g} from the mesh. Give both in the same frame and unit.")
            raise InputError(message.format(distance=np.median(distances)))
        self._driver = Driver(merged, self._merged_index[triangles], pins, method)
        self._moves = capture.markers.places - resting

    @property
    def peak_frame(self) -> int:
        """Return the frame in which the markers have moved most, among those that have every marker."""
        return max(self.whole_frames, key=lambda frame: np.sum(self._moves[frame] ** 2))

    def __len__(self) -> int:
        return len(self._moves)

    @overload
    def __getitem__(self, frame: int) -> Array: ...
    @overload
    def __getitem__(self, frame: slice) -> list[Array]: ...
    def __getitem__(self, frame: int | slice) -> Array | list[Array]:
        if isinstance(frame, slice):
            return [self[index] for index in range(len(self))[frame]]
        if np.isnan(self._moves[frame]).any():
            return np.full_like(self._points, np.nan)
        return np.asarray(self._points + self._driver.moves(self._moves[frame])[self._merged_index])


def as_capture(name: str, value: object, listener: Listener) -> Capture:
    """Read a marker file, a recording, an array (frames, markers, 3) with NaN for gaps, or `Markers`."""
    if isinstance(value, Markers):
        return Capture(name, value)
    if not is_path(value):
        places = as_array(name, value, None, None, 3, gaps=True)
        as_whole_number(f"{name}.shape[1]", places.shape[1], 1, MOST_MARKERS)
        return Capture(name, Markers(tuple(f"marker{index}" for index in range(places.shape[1])), places))
    path = as_path(name, value)
    if path.suffix.lower() == SUFFIX:
        recording = RecordingSource.of_file(path).recording
        times_s, moves_mm = recording.seen()
        names = tuple(f"landmark{index}" for index in range(lm.SKIN_COUNT))
        return Capture(str(path), Markers(names, recording.rest.shape_mm[: lm.SKIN_COUNT] + moves_mm, None, times_s))
    markers = read_markers(path)
    if markers.zeroed:
        message = _("In {path}, 0, 0, 0 is taken as a gap in these markers: {names}.")
        listener.warn(message.format(path=path, names=", ".join(markers.zeroed)))
    return Capture(str(path), markers)


def as_usable_capture(name: str, value: object, listener: Listener) -> Capture:
    """Read markers as `as_capture` does, bridge their short gaps, and leave out those that are mostly missing."""
    capture = as_capture(name, value, listener)
    usable = capture.markers.usable()
    if left_out := [marker for marker in capture.markers.names if marker not in usable.names]:
        message = _("These markers are mostly missing, and are left out: {names}.")
        listener.warn(message.format(names=", ".join(left_out)))
    if not usable.whole.any():
        raise InputError(_("No frame of {path} has all the markers.").format(path=capture.name))
    return Capture(capture.name, usable)


def regions_report(
    capture: Capture, count: int, selection: Selection, rest: range | None, steady: bool
) -> Report[Markers]:
    """Choose the `count` most independent markers, after removing the head's motion if `steady`.

    The report's details are all the markers, as the chosen ones alone move them.
    """
    markers, head_moved = capture.markers.steadied(rest) if steady else (capture.markers, False)
    if count > len(markers.names):
        message = _("--count is {count}, and {path} has {most} usable markers.")
        raise InputError(message.format(count=count, path=capture.name, most=len(markers.names)))
    resting = markers.rest(rest)
    moves = markers.places - resting
    if not np.nanmax(np.abs(moves)):
        raise InputError(_("Nothing moves in {path}.").format(path=capture.name))
    regions = find_regions(moves[markers.whole], count, selection)
    chosen = [markers.names[index] for index in regions.markers]
    values = {
        "markers": chosen,
        "smallest_singular_value": regions.smallest_singular_value,
        "residual": regions.residual,
        "frames": int(markers.whole.sum()),
        "head_motion_removed": head_moved,
        "weights": {
            name: dict(zip(markers.names, weights.round(4).tolist(), strict=True))
            for name, weights in zip(chosen, regions.weights, strict=True)
        },
    }
    return report_of(values, replace(markers, places=resting + regions.animated(moves[:, regions.markers])))


def numbered(labels: Capture, frames: object) -> Capture:
    """Return the labels with `frames`, which says for each of their rows which frame of the source it belongs to."""
    return Capture(labels.name, replace(labels.markers, frames=as_array("frames", frames, len(labels.markers.places))))


def retargeted(source: Capture, labels: Capture, method: Method) -> Markers:
    """Carry the source's performance over to the face of the labels, for the markers that both have."""
    names = [name for name in source.markers.names if name in labels.markers.names]
    if not names:
        raise InputError(_("The two files have no marker's name in common."))
    places = _places_of(source.markers, names)
    known = _places_of(labels.markers, names)
    given = np.asarray(np.isfinite(known).all(axis=(1, 2)))
    whole = source.markers.whole
    target = np.full_like(places, np.nan)
    target[whole] = retarget(places[whole], _labelled_rows(source, labels, given), known[given], method)
    return replace(source.markers, names=tuple(names), places=target)


def _places_of(markers: Markers, names: Sequence[str]) -> Array:
    """Return the places (frames, names, 3) of the named markers, in the order of `names`."""
    return markers.places[:, [markers.names.index(name) for name in names]]


def _labelled_rows(source: Capture, labels: Capture, given: Array) -> Array:
    """Return the index of each given label among the source's frames that have every marker.

    `given` is True for each row of the labels that is complete.
    """
    row_count = len(source.markers.places)
    if labels.markers.frames is None and len(given) != row_count:
        raise InputError(_("{path} needs a frame column, or as many rows as the source.").format(path=labels.name))
    numbers = np.arange(row_count) if source.markers.frames is None else source.markers.frames
    row_of = {frame: row for row, frame in enumerate(numbers[source.markers.whole].tolist())}
    label_numbers = numbers if labels.markers.frames is None else labels.markers.frames
    wanted = label_numbers[given].tolist()
    if lacking := set(wanted) - row_of.keys():
        message = _("{path} has no frame {frame} with all its markers.")
        raise InputError(message.format(path=source.name, frame=f"{min(lacking):g}"))
    if len(set(wanted)) < 2:
        raise InputError(_("{path} needs at least two frames with all their markers.").format(path=labels.name))
    return np.array([row_of[frame] for frame in wanted])
