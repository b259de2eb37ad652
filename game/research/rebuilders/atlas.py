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

SIZE_PX, DISTANCE_M = (1024, 1024), 0.6


def work_out_atlas() -> Atlas:
    """Photograph the template, track it, and pin each landmark where it was seen."""
    with closing(Host(offscreen=True, size_px=SIZE_PX)) as host, closing(Booth(host, DISTANCE_M)) as booth:
        HeadModel(booth.scene, mirrored=False)
        face = photographed_face(booth.picture(Pose()))
    if face is None:
        raise RuntimeError("the tracker finds no face on the template")
    twins, mirror = canonical_face().twins, np.array([-1, 1, 1])
    seen = (
        (face.pixels(face.shape_mm[:, :2]) - np.subtract(SIZE_PX, 1) / 2) * (1, -1) * 1000 * VIEW_HEIGHT_M / SIZE_PX[1]
    )
    pins = pin_landmarks((seen + seen[twins] * mirror[:2]) / 2, 1000 * DISTANCE_M)
    read = (face.shape_mm + face.shape_mm[twins] * mirror) / 2
    read = fit_similarity(read[: lm.SKIN_COUNT], pins.on(resting_template())).apply(read)
    skull = skull_of_fitted_head(resting_template())
    found = [
        nearest_on(
            skull.points_mm,
            skull.triangles[skull.on_jaw[skull.triangles[:, 0]] == line.on_jaw],
            np.array([np.ones(3), mirror]) * line.origin_mm,
        )[1]
        for line in LINES
    ]
    origins = Pins(np.concatenate([each.corners for each in found]), np.concatenate([each.weights for each in found]))
    return Atlas(
        pins, (read + read[twins] * mirror) / 2, origins, origins.on(skull.points_mm).reshape(-1, 2, 3), skull.hinge_mm
    )
