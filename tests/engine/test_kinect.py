"""The adapter, on a mock sensor with generated frames. Its calls are held against pykinect2's own bindings."""

import ctypes
import sys
import time
import types
from functools import cache

import cv2
import numpy as np
import pytest

from assets import third_party
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import IRIS_MM
from biomech.measures.head_frame import face_shape, locate_head
from biomech.measures.movement import Exercise
from engine.sources import kinect, kinect_sdk
from engine.sources.camera import CameraError
from engine.sources.kinect import COLOUR_PX, Kinect, KinectSource
from engine.sources.kinect_sdk import Sdk, run_bindings
from engine.tracking.tracker import LandmarkTracker
from game.play import guide, headless
from game.play.player import Player
from tests.faces import pictures, public

FOCAL_PX = 1060.0


class PendingError(Exception):
    pass


@cache
def scene():
    """An unmirrored picture with the face to one side, and its landmarks."""
    picture = np.full((*COLOUR_PX[::-1], 3), 120, np.uint8)
    picture[300:660, 900:1540] = pictures(public("single_face.mp4"))[0]
    return picture, LandmarkTracker().track(picture)


class MockSensor:
    """Sees the face on a slope: each row is a quarter of a millimetre further away than the one above."""

    def __init__(self, distance_mm, plugged_in=True):
        self.distance_mm, self.plugged_in, self.is_open = distance_mm, plugged_in, False
        self.CoordinateMapper = self.ColorFrameSource = self.DepthFrameSource = self
        self.sdk = lambda: Sdk(lambda: self, PendingError, ctypes.c_float * 3, 3)
        self.Open, self.Close = (lambda state=state: setattr(self, "is_open", state) for state in (True, False))
        self.OpenReader = lambda: self

    def AcquireLatestFrame(self):  # noqa: N802
        time.sleep(0.01)
        if not (self.plugged_in and self.is_open):
            raise PendingError
        return self

    def CopyConvertedFrameDataToArray(self, capacity, data, layout):  # noqa: N802
        assert (capacity, layout) == (1920 * 1080 * 4, 3)
        np.ctypeslib.as_array(data, (1080, 1920, 4))[:] = cv2.cvtColor(cv2.flip(scene()[0], 1), cv2.COLOR_RGB2BGRA)
        np.ctypeslib.as_array(data, (1080, 1920, 4))[0] = time.monotonic_ns() % 251  # sensor noise

    def CopyFrameDataToArray(self, capacity, data):  # noqa: N802
        np.ctypeslib.as_array(data, (capacity,))[:] = self.distance_mm

    def MapColorFrameToCameraSpace(self, depths, depth, count, points):  # noqa: N802
        assert (depths, count) == (512 * 424, 1920 * 1080)
        space = np.ctypeslib.as_array(points, (count,)).reshape(1080, 1920, 3)
        columns, rows = np.arange(1920)[None], np.arange(1080)[:, None]
        z = (depth[0] + 0.25 * (rows - scene()[1][lm.INNER_CANTHUS.left, 1])) / 1000
        space[..., 0], space[..., 1], space[..., 2] = (
            z * (columns - 960) / FOCAL_PX + 0.052,
            z * (540 - rows) / FOCAL_PX,
            z,
        )
        space[::7] = -np.inf


def test_colour_arrives_unmirrored_in_rgb():
    sensor = MockSensor(800)
    device = Kinect(sensor.sdk)
    assert np.array_equal(device.shot().picture[1:], scene()[0][1:])
    device.release()
    assert not sensor.is_open


def test_depth_gives_the_true_scale_and_surface(monkeypatch):
    for name in ("SEATED_S", "SETTLE_S", "ANCHOR_S", "REST_S", "PATIENCE_S"):
        monkeypatch.setattr(guide, name, 0.1)
    landmarks = scene()[1]
    by_iris_mm = FOCAL_PX / locate_head(landmarks, face_shape([landmarks])).scale
    with KinectSource(sdk=MockSensor(round(1.15 * by_iris_mm)).sdk) as source:
        headless.calibrate(player := Player(source), [])
    assert player.frame.iris_mm == pytest.approx(1.15 * IRIS_MM, rel=0.04)
    middle = np.abs(player.rest.shape_mm[:, 0]) < 35
    flatness = [
        np.linalg.svd(np.cov(shape[middle].T))[1][2] for shape in (player.rest.shape_mm, face_shape([landmarks]))
    ]
    assert flatness[0] < 0.3 * flatness[1], "the mock's face is a plane"
    assert max(player.noise_mm(Exercise.SMILE).both) < 0.2


def test_a_kinect_that_never_answers_is_reported_and_closed(monkeypatch):
    monkeypatch.setattr(kinect, "WAKE_S", 0.05)
    sensor = MockSensor(800, plugged_in=False)
    with pytest.raises(CameraError, match="USB 3"):
        Kinect(sensor.sdk)
    assert not sensor.is_open


@pytest.fixture
def windows(monkeypatch):
    """As much of Windows and comtypes as the bindings need to load."""

    class Guid(ctypes.Structure):
        _fields_ = (("parts", ctypes.c_uint32 * 4),)

        def __init__(self, text):
            pass

    class Library:
        def __init__(self, name):
            pass

        def __getattr__(self, name):
            return types.SimpleNamespace()

    def check_version(version):
        raise ImportError("Wrong version")

    comtypes = types.ModuleType("comtypes")
    comtypes.GUID, comtypes.IUnknown = Guid, type("IUnknown", (ctypes.c_void_p,), {})
    comtypes.COMMETHOD = lambda flags, result, name, *arguments: (name, [each[2] for each in arguments])
    comtypes.helpstring = comtypes.dispid = str
    comtypes._check_version, comtypes.hresult = check_version, types.ModuleType("hresult")
    monkeypatch.setitem(sys.modules, "comtypes", comtypes)
    monkeypatch.setitem(sys.modules, "comtypes.hresult", comtypes.hresult)
    for name, value in (
        ("ctypes.HRESULT", ctypes.c_long),
        ("ctypes.WinDLL", Library),
        ("_ctypes.COMError", PendingError),
    ):
        monkeypatch.setattr(name, value, raising=False)


def test_the_bindings_load_unedited_and_offer_what_the_adapter_calls(windows, monkeypatch):
    path = third_party("test_kinect/PyKinectV2.py")
    names = run_bindings(path)

    def methods(interface):
        return dict(names[interface]._methods_)

    assert {"Open", "Close", "CoordinateMapper", "ColorFrameSource", "DepthFrameSource"} <= set(
        methods("IKinectSensor")
    )
    for kind in ("Color", "Depth"):
        assert "OpenReader" in methods(f"I{kind}FrameSource")
        assert "AcquireLatestFrame" in methods(f"I{kind}FrameReader")
    assert methods("IColorFrame")["CopyConvertedFrameDataToArray"] == ["capacity", "frameData", "colorFormat"]
    assert methods("IDepthFrame")["CopyFrameDataToArray"] == ["capacity", "frameData"]
    assert len(methods("ICoordinateMapper")["MapColorFrameToCameraSpace"]) == 4
    assert (names["ColorImageFormat_Bgra"], ctypes.sizeof(names["_CameraSpacePoint"])) == (3, 12)
    monkeypatch.setattr(kinect_sdk, "OUTDATED", ())
    with pytest.raises(AssertionError):
        run_bindings(path)
