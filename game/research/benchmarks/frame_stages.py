"""Each stage of a frame by itself, and beside one pass of the landmark network."""

import subprocess
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np

from assets import third_party
from assets.text import _
from biomech.animation.head import beyond_rig, driving_landmarks
from biomech.errors import InputError
from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from biomech.head.expression import template_rig
from biomech.surrogate.inverse import shipped_inverse
from biomech.surrogate.model import shipped_surrogate
from engine._scene_graph import Node
from engine.host import Host, Order
from engine.render.head import HeadModel
from engine.sources.simulated import DemoPatient
from engine.tracking.face_frame import FaceFrame
from engine.tracking.keyframes import tracked
from engine.tracking.networks import LANDMARKER_PX, Crop
from engine.tracking.tracker import LandmarkTracker
from game.app import App
from game.levels import LEVELS
from game.play.player import Player
from game.play.rehearsal import ENDLESS, model_player
from game.play.visit import Visit
from game.research.benchmarks.footage import footage, rested
from game.research.benchmarks.large_clinic import scratch_records
from game.research.benchmarks.mediapipe_peer import VERSION, peer_ms
from game.research.benchmarks.timing import times_ms
from game.screens.navigation.free_play import Route

PLAYED_FRAMES = 600


def stage_figures(clip: Path | None, peer: Path | None) -> dict[str, float]:
    pictures, tracker, player, frames = footage(clip), LandmarkTracker(), Player(DemoPatient()), list[FaceFrame]()
    player.rest_at(rested(tracker, pictures))
    processor_s, film = time.process_time(), [(index / 30, each) for index, each in enumerate(pictures)]
    tracker_ms = sum(times_ms(frames.extend, [tracked(tracker, film)])) / len(pictures)
    figures = {"tracker_processor_ms": 1000 * (time.process_time() - processor_s) / len(pictures)}
    square = next(
        Crop.around(each.landmarks).cut(pictures[0], LANDMARKER_PX) for each in frames if each.landmarks is not None
    )
    passed = partial(tracker.network.locate, square)
    figures |= {"network_ms": median(times_ms(lambda _run: passed(), range(60))), "tracker_ms": tracker_ms}
    for name, (work, items) in _biomechanics(player, frames).items():
        # A shared machine's speed wanders, so the two take turns.
        pairs = [
            (fmean(times_ms(work, items[at : at + 10])), *times_ms(lambda _run: passed(), [0]))
            for at in range(0, len(items), 10)
        ]
        ms, network_ms = np.mean(pairs, axis=0).tolist()
        figures |= {f"{name}_ms": ms, f"{name}_passes": ms / network_ms}
    if peer:
        try:
            passed_ms, processor_ms = peer_ms(peer, third_party("landmarker/face_landmarker_v2.task"), pictures)
        except (OSError, subprocess.CalledProcessError):
            message = _(
                "MediaPipe {version} does not run in {path}. Give --peer a new folder, with Python 3.11 or 3.12."
            )
            raise InputError(message.format(version=VERSION, path=peer)) from None
        figures |= {
            "peer_ms": passed_ms,
            "peer_processor_ms": processor_ms,
            "tracker_over_peer": tracker_ms / passed_ms,
        }
    return figures


def rule_figures() -> dict[str, float]:
    """Rules, physics and scene at 60 frames a second, while the demo face plays each level. Nothing is drawn."""
    figures = {}
    with scratch_records() as records, closing(Visit(records)) as visit, closing(Host(offscreen=True)) as host:
        route, visit.player = Route(App(host, visit)), model_player()
        host.output.set_active(False)
        tasks = [host.base.task_mgr.getTasksNamed(order.name.lower())[0] for order in (Order.RULES, Order.SCENE)]
        for kind in LEVELS:
            route.begin(kind, kind.configure(changes=ENDLESS))
            spent_s = 0.0
            for _frame in range(PLAYED_FRAMES):
                host.step(1 / 60)
                spent_s += sum(task.dt for task in tasks)
            figures[f"rules_physics_scene_{kind.name.replace('-', '_')}_ms"] = 1000 * spent_s / PLAYED_FRAMES
    return figures


def _biomechanics(player: Player, frames: list[FaceFrame]) -> dict[str, tuple[Callable[[Any], object], list[Any]]]:
    """Each stage's work, and what it is given in each frame."""
    head, readings, inverse, forward = HeadModel(Node("bench")), list[Reading](), shipped_inverse(), shipped_surrogate()

    def everything(frame: FaceFrame) -> object:
        readings.append(reading := player.take(frame)[1])
        if reading.movement and reading.muscles:
            head.show(reading.movement, reading.pose or Pose(), reading.moves_mm())
            return reading.muscles.strains, reading.muscles.activations
        return None

    for frame in frames:  # fills the caches
        everything(frame)
    moves, at_rest = [each.muscles.moves_mm for each in readings if each.muscles], np.zeros(len(template_rig().shapes))
    player.rest_at(player.rest)
    return {
        "biomechanics": (everything, frames),
        "activation": (lambda each: forward.landmark_moves(inverse.activations(each)), moves),
        "driving": (lambda each: beyond_rig(at_rest, each[driving_landmarks()]), moves),
    }
