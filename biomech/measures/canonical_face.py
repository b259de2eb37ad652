"""Load the average face that the landmark network's points are defined on."""

import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from assets import third_party
from biomech.arrays import Array
from biomech.measures import landmarks as lm
from biomech.sides import Side

IRIS_MM = 11.7  # the same within 0.5 mm in nearly all adults


@dataclass(frozen=True)
class CanonicalFace:
    """`CanonicalFace` holds the average face's landmarks, its triangles, and which landmarks mirror each other."""

    points_mm: Array  # (478, 3), head frame, origin between the eye corners
    triangles: Array  # (898, 3), over the first 468 points
    twins: Array  # (478,), each point's counterpart on the other side, or itself on the midline


def landmarker_file(name: str) -> bytes:
    """Read one file from the Face Landmarker bundle."""
    with zipfile.ZipFile(third_party("landmarker/face_landmarker_v2.task")) as bundle:
        return bundle.read(name)


@cache
def canonical_face() -> CanonicalFace:
    """Read the average face from the Face Landmarker bundle, and add the irises that it lacks."""
    # GeometryPipelineMetadata.canonical_mesh is field 1; in it, field 3 is x, y, z (cm), u, v and 4 the indices.
    metadata = landmarker_file("geometry_pipeline_metadata_landmarks.binarypb")
    mesh = next(value for number, value in _fields(metadata) if number == 1)
    assert isinstance(mesh, bytes)
    fields = list(_fields(mesh))
    points = np.zeros((lm.COUNT, 3))
    points[:468] = 10 * np.reshape([value for number, value in fields if number == 3], (468, 5))[:, :3]
    points -= points[[*lm.INNER_CANTHUS.both, *lm.OUTER_CANTHUS.both]].mean(axis=0)
    rim = IRIS_MM / 2 * np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]])
    for side in Side:
        centre = lm.IRIS_CENTRE[side]
        points[centre : centre + 5] = points[[lm.UPPER_LID[side], lm.LOWER_LID[side]]].mean(axis=0) + rim
    points.flags.writeable = False
    twins = np.linalg.norm(points[:, None] * (-1, 1, 1) - points, axis=2).argmin(axis=1)
    return CanonicalFace(points, np.reshape([value for number, value in fields if number == 4], (-1, 3)), twins)


def _fields(message: bytes) -> Iterator[tuple[int, float | bytes]]:
    """Yield the (number, value) pairs of a protocol buffer. It is parsed by hand: only MediaPipe has its schema."""
    position = 0

    def varint() -> int:
        nonlocal position
        value = shift = 0
        while True:
            byte = message[position]
            position += 1
            value |= (byte & 0x7F) << shift
            shift += 7
            if byte < 0x80:
                return value

    while position < len(message):
        number, wire_type = divmod(varint(), 8)
        if wire_type == 0:
            yield number, varint()
            continue
        length = varint() if wire_type == 2 else 4
        payload = message[position : position + length]
        position += length
        yield number, payload if wire_type == 2 else struct.unpack("<f", payload)[0]
