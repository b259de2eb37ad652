import time

import cv2
import pytest

from engine._workers import in_background
from engine.sources import camera
from engine.sources.camera import CameraError, CameraSource, Shot, Webcam
from game.cli.playing._fault_log import worker_faults_logged
from tests.faces import pictures, public
from tests.waiting import eventually


class MockCamera:
    fault = None

    def open(self):
        if self.fault == "unplugged":
            raise CameraError("unplugged")
        self.released = False
        return self

    def shot(self):
        time.sleep(0.02)
        while self.fault == "hung":
            time.sleep(0.02)
        if self.fault == "raising":
            raise cv2.error("the driver has failed")
        picture = pictures(public("single_face.mp4"), 1)[0] // (40 if self.fault == "dark" else 1)
        picture[0, 0] = 0 if self.fault == "frozen" else time.monotonic_ns() % 251  # sensor noise
        return None if self.fault == "unplugged" else Shot(picture)

    def release(self):
        self.released = True
        if self.fault == "raising":
            raise OSError("and it cannot be let go")


def test_a_camera_gives_faces_and_is_let_go():
    with CameraSource((device := MockCamera()).open) as source:
        assert any(frame.landmarks is not None for frame, _ in zip(source, range(50), strict=False))
    assert eventually(lambda: device.released)


def test_a_driver_that_raises_is_logged_once_and_the_camera_comes_back(monkeypatch, caplog):
    monkeypatch.setattr(camera, "RECONNECT_S", 0)
    device, openings = MockCamera(), []
    with CameraSource(lambda: openings.append(1) or device.open()) as source:
        device.fault = "raising"
        eventually(lambda: len(openings) > 5)
        device.fault, mended_s = None, source.now_s()
        eventually(lambda: (frame := source.read(wait=True)).time_s > mended_s and frame.landmarks is not None)
    assert caplog.text.count("The camera worker met a fault") == 1


def test_a_fault_in_work_that_nobody_waits_for_reaches_the_log_without_its_words(data_folder):
    data_folder.mkdir()
    name, log = "Zoé", data_folder / "kiosk.log"
    with worker_faults_logged():
        in_background("skull", lambda: {}[name])
        written = eventually(lambda: log.exists() and log.read_text(encoding="utf-8"))
    assert ("skull worker met a fault: KeyError" in written, name in written) == (True, False)


def test_the_newest_frame_wins():
    mailbox = camera._Newest()
    mailbox.put("old")
    mailbox.put("new")
    assert (mailbox.take(0), mailbox.take(0)) == ("new", None)


@pytest.mark.parametrize(("opens", "message"), [(True, "Camera 93 is busy"), (False, "No camera was found")])
def test_a_busy_camera_is_told_from_a_missing_one(monkeypatch, mimique, opens, message):
    class Silent:
        def __init__(self, index):
            self.isOpened, self.read = lambda: opens, lambda: (False, None)
            self.set = self.release = lambda *values: None

    monkeypatch.setattr(cv2, "VideoCapture", Silent)
    with pytest.raises(CameraError, match=message):
        Webcam(93)
    outcome = mimique("play", "smile-bubbles", "--source", "camera:93", "--headless")
    assert outcome.code == 2
    assert message in outcome.err
