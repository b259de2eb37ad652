"""Provide the pictures that the benchmark tracks: a clip's, or those of a rendered face that smiles and turns."""

import math
from contextlib import closing
from itertools import islice
from pathlib import Path

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.geometry.rigid import Pose
from biomech.measures.movement import Movement
from biomech.measures.rest import Rest
from biomech.sides import Sides
from engine.host import Host
from engine.render.booth import SIZE_PX
from engine.sources.video_file import VideoFile
from engine.tracking.tracker import LandmarkTracker
from game.research.accuracy.tracker.rendered_heads import RENDERED_HEADS, Studio

MOST_FRAMES = 300
RENDERED_FRAMES = 120
REST_FRAMES = 3
SMILE = Movement(Sides(7.0, 3.0), Sides(7.0, 3.0), closure_mm=Sides(1.5, 0.5), lips_mm=4, chin_mm=2)


def footage(clip: Path | None) -> list[Array]:
    """Return the opening pictures of the clip or, if there is no clip, pictures of a rendered face."""
    if clip:
        with VideoFile(clip) as video:
            return [picture for _time_s, picture in islice(video, MOST_FRAMES)]
    with closing(Host(offscreen=True, size_px=SIZE_PX)) as host, closing(Studio(host, RENDERED_HEADS[0])) as studio:
        pictures = []
        for frame in range(RENDERED_FRAMES):
            wave = -1.4 * math.cos(2 * math.pi * frame / RENDERED_FRAMES)
            strength = min(max(wave, 0), 1)
            pictures.append(studio.posing(SMILE.scaled(strength), Pose(frame / 30)))
        return pictures


def rested(tracker: LandmarkTracker, pictures: list[Array]) -> Rest:
    """Anchor the tracker on the first few pictures and return their rest. Raise InputError if they show no face."""
    sightings = [seen for picture in pictures[:REST_FRAMES] if (seen := tracker.frame(0, picture).sighting)]
    if not sightings:
        raise InputError(_("The clip must open on a resting face."))
    return tracker.rest_on(sightings)
