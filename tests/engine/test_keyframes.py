"""Between full readings, flow carries the landmarks."""

import threading
from contextlib import closing
from functools import cache

import numpy as np
import pytest

from biomech.face_meter import FaceMeter
from biomech.measures import landmarks as lm
from engine.tracking.keyframes import KeyframeTracker, tracked
from engine.tracking.tracker import LandmarkTracker
from game.research.accuracy.tracker.retouching import Portrait, disturbed
from tests.faces import pictures, public

OUTWARD_MM = np.concatenate([np.zeros(3), np.linspace(0, 4, 9), np.full(12, 4.0)])


@cache
def film():
    """The left corner moves outward, in a swaying, noisy picture."""
    picture, random = pictures(public("single_face.mp4"), 1)[0], np.random.default_rng(0)
    portrait = Portrait.of(picture, LandmarkTracker().track(picture))
    moves = [{lm.MOUTH_CORNER.left: (mm, 0), lm.MOUTH_CORNER.right: (0, 0)} for mm in OUTWARD_MM]
    return [(at / 30, disturbed(portrait.pulled(picture, each), at / 30, random)) for at, each in enumerate(moves)]


@pytest.fixture
def anchored():
    tracker = LandmarkTracker()
    return tracker, FaceMeter(tracker.rest_on([tracker.frame(0, each).sighting for _time_s, each in film()[:2]]))


def outward_mm(meter, frames):
    return np.array([meter.read(each.time_s, each.landmarks).raw.outward_mm.both for each in frames])


def test_a_recording_is_followed_in_every_frame_from_a_few_full_readings(anchored):
    (tracker, meter), read = anchored, []
    in_full = tracker.frame
    tracker.frame = lambda *arguments: read.append(arguments[0]) or in_full(*arguments)
    blank = (1.0, np.full_like(film()[0][1], 128))
    *frames, lost = tracked(tracker, [*film(), blank])
    (left, right), readings = outward_mm(meter, frames).T, len(read) - 1
    assert left[1::4] == pytest.approx(outward_mm(meter, [in_full(*each) for each in film()[1::4]])[:, 0], abs=0.5)
    assert left[-1] > 3
    assert np.abs(right).max() < 0.4
    assert (lost.landmarks, readings < len(frames) / 2) == (None, True)


def test_a_camera_is_followed_while_a_full_reading_is_under_way(anchored):
    (tracker, meter), finished = anchored, threading.Event()
    with closing(KeyframeTracker(tracker)) as live:
        frames, in_full = [live.frame(*film()[0])], tracker.frame
        tracker.frame = lambda *arguments: finished.wait(20) and in_full(*arguments)
        frames += [live.frame(*each) for each in film()[1:14]]
        finished.set()
    left, right = outward_mm(meter, frames).T
    assert [each.time_s for each in frames] == [time_s for time_s, _picture in film()[:14]]
    assert left == pytest.approx(OUTWARD_MM[:14], abs=1)
    assert np.abs(right).max() < 0.5
