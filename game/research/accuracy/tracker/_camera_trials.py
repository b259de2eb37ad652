"""Test what a live camera changes: how its readings differ from a file's, and how small or turned puckers read."""

from collections.abc import Iterator

import numpy as np

from biomech.face_meter import FaceMeter
from biomech.measures.movement import Exercise
from biomech.measures.rest import Rest
from biomech.sides import Side
from engine.sources.video_file import VideoFile
from engine.tracking.keyframes import tracked
from game.research.accuracy.tracker._disguises import shown_turned, with_beard
from game.research.accuracy.tracker._people import at_webcam_scale
from game.research.accuracy.tracker._playback import through_camera
from game.research.accuracy.tracker.clips import Library, Take
from game.research.accuracy.tracker.readers import Readers, Readings
from game.research.accuracy.tracker.trials import FPS, Figure, _moves

SMALL_PX_PER_MM = 0.7  # a face 100 pixels wide
TURN_DEG = 15.0
LIPS_FORWARD_MM = 7.0  # in a pucker of about 6.5 mm a side; it is assumed, since no clip shows it


def paths(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """Read a whole clip as a file and through the camera's source at its own pace, and yield how the two differ.

    The stock network has only one way to read a clip, so its values are NaN.
    """
    with VideoFile(library._files[take.file]) as video:
        film = list(video)
    tracker = readers.ours
    tracker.reset()
    tracker.anchor([])
    resting = [tracker.frame(*film[index]) for index in take.rest]
    meter = FaceMeter(tracker.rest_on([frame.sighting for frame in resting if frame.sighting]))
    tracker.reset()
    from_file = list(tracked(tracker, film))
    from_camera = through_camera(resting, film)
    readings = Readings(
        [
            [meter.read(0, frame.landmarks, frame.trouble).raw if frame else None for frame in frames]
            for frames in (from_file, from_camera)
        ]
    )
    for exercise in Exercise:
        errors_mm = np.subtract(*readings.mm(exercise))
        rms_mm = np.sqrt(np.nanmean(errors_mm**2, axis=0)).max()
        worst_mm = np.nanmax(np.abs(errors_mm))
        yield Figure(f"paths_{exercise}_rms_mm", take.file, np.array([rms_mm, np.nan]))
        yield Figure(f"paths_{exercise}_worst_mm", take.file, np.array([worst_mm, np.nan]))
    delivered = np.mean([frame is not None for frame in from_camera])
    yield Figure("paths_delivered", take.file, np.array([delivered, np.nan]))


def puckers(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """Check that an even pucker reads as even through the camera.

    It is shown as filmed, small, under a drawn beard, and with the head redrawn as turned.
    """
    resting, moving = library.pictures(take)
    count = len(resting)
    pictures = resting + moving
    landmarks = [readers.portrait(picture).landmarks for picture in pictures]
    filmed_yaw_deg = Rest.of(landmarks[:1]).pose.yaw_deg
    cases = {
        "as filmed": pictures,
        "100 pixels wide": at_webcam_scale(pictures, landmarks[0], SMALL_PX_PER_MM),
        "bearded": list(map(with_beard, pictures, landmarks)),
    }
    for yaw_deg in (TURN_DEG, -TURN_DEG):
        turned = [
            shown_turned(picture, landmarks[index], yaw_deg - filmed_yaw_deg, LIPS_FORWARD_MM * (index >= count))
            for index, picture in enumerate(pictures)
        ]
        cases[f"turned {yaw_deg:g}"] = turned
        cases[f"turned {yaw_deg:g} and small"] = at_webcam_scale(turned, landmarks[0], SMALL_PX_PER_MM)
        cases[f"turned {yaw_deg:g} after the rest"] = resting + turned[count:]
    for case, shown in cases.items():
        readings = readers.read(shown[:count], np.repeat(shown[count:], 2, axis=0), fps=FPS, camera=True)
        mm = np.nanmedian(readings.mm(Exercise.PUCKER), axis=1)
        yield Figure("even_pucker", f"{take.file}, {case}", mm.min(axis=1) / mm.max(axis=1))


def weak_puckers(readers: Readers, library: Library, take: Take) -> Iterator[Figure]:
    """Check that a pucker with one side moving half as far reads as half, from the front and turned.

    This guards against the opposite error to that of `puckers`: reading a weak side as healthy.
    """
    resting, moving = library.pictures(take)
    portrait = readers.portrait(resting[0])
    aligned = [portrait.aligned(picture, readers.portrait(picture).landmarks) for picture in moving[::2]]
    filmed_yaw_deg = Rest.of([portrait.landmarks]).pose.yaw_deg
    for weak, side in enumerate(Side):
        frozen = [portrait.frozen(picture, side) for picture in aligned]
        live_mm = np.nanmean(readers.read([portrait.picture] * 3, frozen).mm(Exercise.PUCKER)[0, :, 1 - weak])
        weakened = [portrait.pulled(picture, _moves(Exercise.PUCKER, side, live_mm / 2)) for picture in frozen]
        for yaw_deg in (0.0, TURN_DEG, -TURN_DEG):
            turn_deg = yaw_deg - filmed_yaw_deg
            shown = [
                shown_turned(picture, readers.portrait(picture).landmarks, turn_deg, 0.75 * LIPS_FORWARD_MM)
                for picture in weakened
            ]
            read = readers.read([shown_turned(portrait.picture, portrait.landmarks, turn_deg)] * 3, shown)
            mm = np.nanmean(read.mm(Exercise.PUCKER), axis=1)
            figure = "half_pucker_turned" if yaw_deg else "half_pucker"
            yield Figure(figure, f"{take.file}, {side} weak, {yaw_deg:g}", mm[:, weak] / mm[:, 1 - weak])
