from dataclasses import replace

import pytest

from biomech.errors import InputError
from biomech.geometry.rigid import Pose
from biomech.measures.movement import Exercise
from biomech.sides import Side, Sides
from engine.sources.simulated import WEAK_RIGHT_MM, DemoPatient, KeyboardFace
from engine.sources.source import Source
from engine.tracking.face_frame import FaceFrame
from game.clinic.results import Status
from game.levels import LEVELS, level_named
from game.play import headless
from game.play.attempt import Attempt
from game.play.calibration import Calibration
from game.play.guide import Stage
from game.play.player import Player
from game.play.rehearsal import model_player
from tests.faces import landmarks

every_level = pytest.mark.parametrize("kind", LEVELS, ids=lambda kind: kind.name)


class Replay(Source):
    kind = "replay"

    def __init__(self, frames):
        super().__init__()
        self._frames = iter(frames)

    def read(self, wait):
        frame = next(self._frames, None)
        self.ended = frame is None
        return frame


def calibrated(comfortable_mm, exercise):
    player = Player(DemoPatient(comfortable_mm))
    headless.calibrate(player, [exercise])
    return player


def begin(player, kind, **changes):
    return Attempt(kind(kind.configure(changes=changes), player.reach(kind.exercise)), player.source)


def test_calibration_finds_each_sides_range_in_about_twenty_seconds():
    player = Player(DemoPatient())
    headless.calibrate(player, [Exercise.SMILE, Exercise.PUCKER])
    assert 18 < player.frame.time_s < 22
    for exercise, range_mm in player.ranges_mm.items():
        assert range_mm.both == pytest.approx(WEAK_RIGHT_MM[exercise].both, abs=0.25)


def test_calibration_says_what_to_change_and_waits_but_never_traps():
    player = Player(Replay(FaceFrame(n / 30, (960, 720), landmarks(pose=Pose(20))) for n in range(300)))
    calibration = Calibration(player, [Exercise.SMILE])
    for frame, reading in player:
        calibration.feed(frame, reading)
    assert calibration.instruction() == "Turn your head a little to your right."
    assert calibration.step.stage is Stage.SEATING
    calibration.skip_seating()
    assert calibration.step.stage is Stage.REST


def test_an_unattended_calibration_gives_up_on_an_empty_chair():
    with pytest.raises(InputError, match="Sit where the camera can see"):
        headless.calibrate(Player(Replay(FaceFrame(n, (960, 720)) for n in range(100))), [Exercise.SMILE])


def test_a_face_that_does_not_move_gets_no_range_out_of_its_noise():
    player = calibrated({**WEAK_RIGHT_MM, Exercise.SMILE: Sides(0.0, 0.0)}, Exercise.SMILE)
    assert not player.can_play(Exercise.SMILE)


@every_level
def test_a_side_that_moves_little_over_a_millimetre_plays_and_wins(kind):
    player = calibrated({**WEAK_RIGHT_MM, kind.exercise: Sides(8.0, 1.3)}, kind.exercise)
    headless.play(player, attempt := begin(player, kind, target_score=1))
    assert player.reach(kind.exercise).moving == tuple(Side)
    assert attempt.status is Status.WON


@every_level
def test_a_replay_scores_the_same_at_any_frame_rate(kind):
    rules = {
        "target_score": 2,
        "hold_s": 0.6,
        "rest_s": 0,
        **({"mode": "random"} if "mode" in kind.parameter_model.model_fields else {}),
    }
    player, frames = model_player(), []
    headless.play(player, original := begin(player, kind, **rules), until=lambda: frames.append(player.frame))
    frames.append(player.frame)
    assert original.status is Status.WON
    for fps in (15, 30, 144):
        player = model_player()
        player.source = Replay(frames)
        replay = begin(player, kind, **rules)
        while not player.source.ended:
            for _, reading in player.poll(1 / fps):
                replay.feed(reading)
        assert replay.result().repetitions == original.result().repetitions


@pytest.mark.parametrize("name", ["side-bubbles", "balance-lift"])
def test_a_saved_attempt_goes_on_where_it_stopped(records, name):
    kind, player = level_named(name), model_player()
    attempt = begin(player, kind)
    headless.play(player, attempt, until=lambda: attempt.level.lanes[0].score == 2)
    attempt.finish(Status.SAVED)
    records.save(attempt.result())
    (saved,) = records.results(None, Status.SAVED)
    resumed = Attempt.resume(saved, player.reach(kind.exercise), player.source, records.save)
    assert replace(resumed.result(), status=Status.SAVED) == attempt.result()
    assert resumed.level.score == saved.score
    headless.play(player, resumed)
    (finished,) = records.results(None)
    assert finished.status is Status.WON
    assert finished.repetitions[:2] == saved.repetitions[:2]


def test_the_keyboard_smiles_on_one_side():
    player = model_player()
    player.source = KeyboardFace({"a", "5"}.__contains__)
    for _ in range(60):
        player.poll(1 / 30)
    assert player.reading.movement.smile_mm.both == pytest.approx((5, 0), abs=0.4)
