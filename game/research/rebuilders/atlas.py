"""Pin the tracker's landmarks and the muscles to the template head."""

from contextlib import closing

import numpy as np

from biomech.geometry.closest_points import nearest_on
from biomech.geometry.rigid import Pose, fit_similarity
from biomech.geometry.surface import Pins
from biomech.head.atlas import Atlas, pin_landmarks, resting_template
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.muscles.anatomy import LINES
from biomech.skull.prediction import skull_of_fitted_head
from engine.host import Host
from engine.render.booth import VIEW_HEIGHT_M, Booth
from engine.render.head import HeadModel
from engine.tracking.photo import photographed_face

SIZE_PX = (1024, 1024)
DISTANCE_M = 0.6


def work_out_atlas() -> Atlas:
    """Photograph the template, track it, and pin each landmark where it was seen."""
    with closing(Host(offscreen=True, size_px=SIZE_PX)) as host, closing(Booth(host, DISTANCE_M)) as booth:
        HeadModel(booth.scene, mirrored=False)
        face = photographed_face(booth.picture(Pose()))
    if face is None:
        raise RuntimeError("the tracker finds no face on the template")
    # Each landmark is averaged with the mirror image of its twin, so that the atlas is symmetric.
    twins = canonical_face().twins
    mirror = np.array([-1, 1, 1])
    from_centre_px = face.pixels(face.shape_mm[:, :2]) - np.subtract(SIZE_PX, 1) / 2
    seen = from_centre_px * (1, -1) * 1000 * VIEW_HEIGHT_M / SIZE_PX[1]
    pins = pin_landmarks((seen + seen[twins] * mirror[:2]) / 2, 1000 * DISTANCE_M)
    read = (face.shape_mm + face.shape_mm[twins] * mirror) / 2
    read = fit_similarity(read[: lm.SKIN_COUNT], pins.on(resting_template())).apply(read)
    skull = skull_of_fitted_head(resting_template())
    found = []
    for line in LINES:
        bone_triangles = skull.triangles[skull.on_jaw[skull.triangles[:, 0]] == line.on_jaw]
        both_origins_mm = np.array([np.ones(3), mirror]) * line.origin_mm
        found.append(nearest_on(skull.points_mm, bone_triangles, both_origins_mm)[1])
    origins = Pins(np.concatenate([pair.corners for pair in found]), np.concatenate([pair.weights for pair in found]))
    symmetric_read = (read + read[twins] * mirror) / 2
    origins_mm = origins.on(skull.points_mm).reshape(-1, 2, 3)
    return Atlas(pins, symmetric_read, origins, origins_mm, skull.hinge_mm)
