"""Use a Kinect v2 as a camera with depth. This has run on generated frames only, never on the hardware."""

import ctypes
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import cv2
import numpy as np

from assets.text import _
from biomech.arrays import Array
from engine.sources.camera import CameraError, CameraSource, Shot
from engine.sources.kinect_sdk import Sdk, load_sdk

COLOUR_PX, DEPTH_PX = (1920, 1080), (512, 424)
WAKE_S, SILENT_S, POLL_S = 6.0, 1.0, 0.004  # the sensor takes a few seconds to become available
# Camera space is in metres, with x to the sensor's left and z away from it.
TO_CAMERA_AXES_MM = np.array([-1000.0, 1000.0, -1000.0])


class Kinect:
    """Reads a Kinect's colour and depth. Creating one opens the sensor, or raises CameraError."""

    def __init__(self, sdk: Callable[[], Sdk] = load_sdk) -> None:
        self._sdk = sdk()
        self._depth: Array | None = None
        try:
            self._sensor = self._sdk.default_sensor()
            self._sensor.Open()
            self._mapper = self._sensor.CoordinateMapper
            self._colours = self._sensor.ColorFrameSource.OpenReader()
            self._depths = self._sensor.DepthFrameSource.OpenReader()
        except (OSError, self._sdk.error) as error:
            raise CameraError(_("The Kinect cannot be opened: {reason}. Reconnect it.").format(reason=error)) from None
        if self.shot(WAKE_S) is None:
            self.release()
            raise CameraError(_("No Kinect answered. Check its power supply, and plug it into a USB 3 port."))

    def shot(self, patience_s: float = SILENT_S) -> Shot | None:
        """Wait for the next picture and return it with the latest depths, or None after `patience_s`."""
        deadline = time.monotonic() + patience_s
        while time.monotonic() < deadline:
            self._read_depth()
            if (picture := self._read_colour()) is not None:
                return Shot(picture, None if self._depth is None else partial(self._survey, self._depth))
            time.sleep(POLL_S)
        return None

    def release(self) -> None:
        self._colours = self._depths = None
        self._sensor.Close()

    def _read_colour(self) -> Array | None:
        """Return a copy of the newest colour frame, unmirrored, or None if there is no new one.

        A reader has no new frame until the last one is released, so the frame itself is not kept.
        """
        try:
            frame = self._colours.AcquireLatestFrame()
            bgra = np.empty((*COLOUR_PX[::-1], 4), np.uint8)
            frame.CopyConvertedFrameDataToArray(bgra.size, _pointer(bgra, ctypes.c_ubyte), self._sdk.bgra)
        except self._sdk.error:  # E_PENDING, until the next frame
            return None
        return cv2.flip(cv2.cvtColor(bgra, cv2.COLOR_BGRA2RGB), 1)  # the sensor delivers a mirror image

    def _read_depth(self) -> None:
        try:
            frame = self._depths.AcquireLatestFrame()
            depth = np.empty(DEPTH_PX[::-1], np.uint16)
            frame.CopyFrameDataToArray(depth.size, _pointer(depth, ctypes.c_ushort))
        except self._sdk.error:
            return
        self._depth = depth

    def _survey(self, depth: Array, pixels: Array) -> Array:
        """Return the points (n, 3), in mm, that pixels (n, 2) of the colour picture show. NaN is unknown.

        Mapping a whole frame is slow, so it waits until a frame is chosen as the resting face.
        """
        points = np.empty((*COLOUR_PX[::-1], 3), np.float32)
        try:
            self._mapper.MapColorFrameToCameraSpace(
                depth.size, _pointer(depth, ctypes.c_ushort), points.size // 3, _pointer(points, self._sdk.point)
            )
        except self._sdk.error:
            return np.full((len(pixels), 3), np.nan)
        columns, rows = np.clip(pixels.round().astype(int), 0, np.subtract(COLOUR_PX, 1)).T
        found = points[:, ::-1][rows, columns] * TO_CAMERA_AXES_MM
        return np.where(np.isfinite(found), found, np.nan)  # the SDK gives minus infinity where it has no depth


class KinectSource(CameraSource):
    """Tracks the face in a Kinect's pictures."""

    kind = "kinect"

    def __init__(self, mirrored: bool = False, sdk: Callable[[], Sdk] = load_sdk) -> None:
        super().__init__(partial(Kinect, sdk), mirrored)


def _pointer(array: Array, element: Any) -> Any:
    return array.ctypes.data_as(ctypes.POINTER(element))
