"""Real and simulated faces for the tests."""

from functools import cache
from itertools import islice
from pathlib import Path

import av
import numpy as np
import pytest

from assets import third_party
from biomech.face_meter import Reading
from biomech.geometry.closest_points import nearest_on
from biomech.geometry.rigid import Pose
from biomech.geometry.surface import vertex_normals
from biomech.head.simulation import photographed, simulated_shape
from biomech.head.template import template_head
from biomech.measures.movement import Movement
from biomech.measures.synkinesis import SynkinesisMeter
from biomech.sides import Sides
from engine.sources.video_file import VideoFile

CHECKOUT = Path(__file__).resolve().parent.parent


def reference(relative):
    """A file of the reference data beside the checkout."""
    path = CHECKOUT.parent / "shared" / "data" / relative
    if not path.exists():
        pytest.skip(f"needs the reference data: ../shared/data/{relative}")
    return path


def clip(name):
    return reference(f"video/{name}.mp4")


def public(name):
    """A clip or photo that the test set-up fetches."""
    return third_party(f"test_faces/{name}")


@cache
def pictures(path, count=None):
    with VideoFile(path) as video:
        return [picture for _, picture in islice(video, count)]


def write_video(path, frames, fps=30, rotation=0, **options):
    with av.open(str(path), "w", options=options) as container:
        stream = container.add_stream("libx264", rate=fps, options={"crf": "14", "preset": "ultrafast"})
        codec = stream.cctx if hasattr(stream, "cctx") else stream.codec_context  # PyAV 19 renamed it
        codec.height, codec.width = frames[0].shape[:2]
        if rotation:
            stream.set_display_rotation(rotation)
        for frame in frames:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(np.ascontiguousarray(frame), format="rgb24")))
        container.mux(stream.encode())
    return path


def landmarks(movement=None, pose=None, px_per_mm=2.0, centre=(480, 300)):
    return photographed(simulated_shape(movement or Movement()), pose or Pose(), centre, px_per_mm)


def smile(left, right):
    return Movement(outward_mm=Sides(left, right))


def readings(*script, fps=30):
    """Each step of the script is (seconds, movement). A movement of None is a lost face."""
    movements = [movement for seconds, movement in script for _ in range(round(seconds * fps))]
    meter = SynkinesisMeter()
    return [
        Reading(index / fps, each, raw=each, synkinesis=each and meter.read(index / fps, each))
        for index, each in enumerate(movements)
    ]


def depth_under_skin(bone_mm, skin_mm):
    """How far each point lies inside the outer skin of a template-shaped head: by the nearest skin, not along a ray."""
    triangles = template_head().visible_triangles
    distances, pins = nearest_on(skin_mm, triangles, bone_mm)
    outside = (
        np.sum((bone_mm - pins.on(skin_mm)) * pins.on(vertex_normals(skin_mm, triangles)), axis=1) > 0.8 * distances
    )
    on_openings = np.isin(
        pins.corners, template_head().triangles[template_head().hidden[template_head().triangles].any(axis=1)]
    ).any(axis=1)
    in_mouth = (pins.on(template_head().lips[:, None])[:, 0] > 0.1) & (bone_mm[:, 2] < pins.on(skin_mm)[:, 2])
    return np.where(outside & ~on_openings & ~in_mouth & (distances < 6), -distances, distances)
