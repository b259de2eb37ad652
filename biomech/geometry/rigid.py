"""Fit a rotation, uniform scale and translation between point sets, and describe a rotation as a head's pose."""

import math
from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array, checked


@dataclass(frozen=True)
class Similarity:
    """`Similarity` maps a point p to `scale * rotation @ p + translation`."""

    rotation: Array
    scale: float
    translation: Array

    def apply(self, points: Array) -> Array:
        return np.asarray(self.scale * points @ self.rotation.T + self.translation)

    def undo(self, points: Array) -> Array:
        """Map points back, as the inverse of `apply`."""
        return np.asarray((points - self.translation) @ self.rotation / self.scale)


def fit_similarity(source: Array, target: Array) -> Similarity:
    """Fit the least-squares map of `source` (n, 3) onto `target` (n, 3). It is never a reflection (Umeyama 1991)."""
    source = checked("source", source, None, 3)
    target = checked("target", target, len(source), 3)
    source_centre, target_centre = source.mean(axis=0), target.mean(axis=0)
    centred = source - source_centre
    u, singular, vt = np.linalg.svd((target - target_centre).T @ centred)
    keep_handedness = np.array([1.0, 1.0, np.sign(np.linalg.det(u @ vt))])
    rotation = (u * keep_handedness) @ vt
    scale = float(singular @ keep_handedness / np.sum(centred**2))
    return Similarity(rotation, scale, target_centre - scale * rotation @ source_centre)


@dataclass(frozen=True)
class Pose:
    """`Pose` says where the head points.

    Positive yaw is toward its own left, pitch is up, and roll lifts its left ear.
    """

    yaw_deg: float = 0.0
    pitch_deg: float = 0.0
    roll_deg: float = 0.0

    @classmethod
    def of(cls, rotation: Array) -> "Pose":
        """Read the angles from a rotation (3, 3) that maps the head frame to the camera's."""
        yaw = math.atan2(-rotation[2, 0], math.hypot(rotation[0, 0], rotation[1, 0]))
        pitch = -math.atan2(rotation[2, 1], rotation[2, 2])
        roll = math.atan2(rotation[1, 0], rotation[0, 0])
        return cls(math.degrees(yaw), math.degrees(pitch), math.degrees(roll))

    @property
    def rotation(self) -> Array:
        """Return the rotation (3, 3) from the head frame to the camera's. Roll comes last, as a turn of the picture."""
        angles = np.radians([self.yaw_deg, -self.pitch_deg, self.roll_deg])
        (cy, cx, cz), (sy, sx, sz) = np.cos(angles), np.sin(angles)
        about_x = np.array([[1, 0, 0], [0, cx, -sx], [0, sx, cx]])
        about_y = np.array([[cy, 0, sy], [0, 1, 0], [-sy, 0, cy]])
        about_z = np.array([[cz, -sz, 0], [sz, cz, 0], [0, 0, 1]])
        return np.asarray(about_z @ about_y @ about_x)
