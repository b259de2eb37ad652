"""Build a person's head, with its texture and skull, from pictures of their face."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from assets.text import N_, _
from biomech.errors import InputError
from biomech.geometry.rigid import Pose, fit_similarity
from biomech.head.atlas import atlas
from biomech.head.fitting import FittedHead, fit_head
from biomech.head.flattening import painted
from biomech.head.shapes import shape_targets
from biomech.head.template import template_head
from biomech.head.texture import Photo, complexion
from biomech.measures.head_frame import locate_head, to_head_frame
from biomech.measures.static import eye_open
from biomech.patient_head import PatientHead
from biomech.sides import Side
from biomech.skull.prediction import skull_of_fitted_head
from biomech.skull.rays import bone_rays
from biomech.skull.regression import SkullModel
from engine.head_building.views import Views
from engine.tracking.per_side.anchor import Sighting
from engine.tracking.photo import PhotographedFace, photographed_face
from engine.tracking.tracker import LandmarkTracker

STAGES = (N_("Shaping the head"), N_("Painting the skin"), N_("Estimating the skull"))
USUAL_SIZE = 1.06  # of an adult's face, relative to the template's
PLAUSIBLE_SIZES = (0.8, 1.28)
TOO_TURNED_DEG, SIDE_VIEW_DEG = 28.0, 9.0


class HeadBuilder:
    """Builds a patient's head from views of their face.

    Creating a builder does all the work that needs no patient, so it can be done while they are photographed.
    """

    def __init__(self, skull_model: SkullModel | None = None) -> None:
        self._skull_model = skull_model
        self.tracker = LandmarkTracker()
        # These results are cached, so asking for them now spares `build` the wait.
        shape_targets()
        bone_rays()
        painted(template_head().points_mm)

    def build(
        self, views: Views, pupil_distance_mm: float | None = None, begun: Callable[[int], object] = int
    ) -> PatientHead:
        """Fit the head, paint its skin and estimate its skull.

        `begun` is called with the index of each of the STAGES as it starts. Raises InputError if the front view will
        not do.
        """
        begun(0)
        face = self.read(views)
        head = self.fit(face, views, pupil_distance_mm)
        begun(1)
        front_landmarks = np.column_stack([face.pixels(face.shape_mm[:, :2]), face.sighting.landmarks[:, 2]])
        front = Photo(views.front.picture, front_landmarks)
        turned = [view for view in views.others if abs(_yaw_deg(view) - face.pose.yaw_deg) > SIDE_VIEW_DEG]
        sides = [Photo(view.picture, view.landmarks) for view in turned]
        colouring = complexion(head, front, sides, face.anchor.covered.eyes)
        begun(2)
        skull = skull_of_fitted_head(head.points_mm, self._skull_model)
        return PatientHead(
            head.points_mm, head.landmarks_mm, colouring.texture, colouring.iris, skull, colouring.sclera
        )

    def read(self, views: Views) -> PhotographedFace:
        """Find the face in the front view, and give it its true size.

        The size comes from a depth camera, or else from the irises, or if the eyes are shut it is the usual one. Raises
        InputError if there is no face, or if it is turned too far.
        """
        face = photographed_face(views.front.picture, tracker=self.tracker, survey=views.front.survey)
        if face is None:
            raise InputError(_("No face was found. Use a well-lit face, seen from the front."))
        if max(abs(face.pose.yaw_deg), abs(face.pose.pitch_deg)) > TOO_TURNED_DEG:
            raise InputError(_("The head is turned too far. Use a face seen from the front."))
        size = fit_similarity(atlas().read_mm, face.shape_mm).scale
        known = face.anchor.surveyed or any(eye_open(face.shape_mm, side) for side in Side)
        true_size = np.clip(size, *PLAUSIBLE_SIZES) if known else USUAL_SIZE
        return replace(face, size=face.size * true_size / size)

    def fit(self, face: PhotographedFace, views: Views, pupil_distance_mm: float | None = None) -> FittedHead:
        """Fit the template head to a face.

        The front view places the features. Their depth is a depth camera's, or else the mean of all views.
        """
        shape = face.shape_mm.copy()
        if not face.anchor.surveyed:
            others = (to_head_frame(view.landmarks, locate_head(view.landmarks, shape)) for view in views.others)
            shape[:, 2] = np.mean([points[:, 2] for points in (shape, *others)], axis=0)
        return fit_head(shape, pupil_distance_mm, measured_depth=face.anchor.surveyed)


def _yaw_deg(sighting: Sighting) -> float:
    return Pose.of(locate_head(sighting.landmarks).rotation).yaw_deg
