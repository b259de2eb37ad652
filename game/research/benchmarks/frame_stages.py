"""Time each stage of a frame by itself, and compare it with one pass of the landmark network."""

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
    """Time the tracker and the biomechanics for a frame, and MediaPipe too if `peer` names its environment."""
    pictures = footage(clip)
    tracker = LandmarkTracker()
    player = Player(DemoPatient())
    frames: list[FaceFrame] = []
    player.rest_at(rested(tracker, pictures))
    processor_s = time.process_time()
    film = [(index / 30, picture) for index, picture in enumerate(pictures)]
    tracker_ms = sum(times_ms(frames.extend, [tracked(tracker, film)])) / len(pictures)
    figures = {"tracker_processor_ms": 1000 * (time.process_time() - processor_s) / len(pictures)}
    landmarks = next(frame.landmarks for frame in frames if frame.landmarks is not None)
    square = Crop.around(landmarks).cut(pictures[0], LANDMARKER_PX)
    network_pass = partial(tracker.network.locate, square)
    figures |= {"network_ms": median(times_ms(lambda _run: network_pass(), range(60))), "tracker_ms": tracker_ms}
    for name, (work, items) in _biomechanics(player, frames).items():
        # A shared machine's speed wanders, so the stage and the network are timed in turns.
        pairs = []
        for start in range(0, len(items), 10):
            stage_ms = fmean(times_ms(work, items[start : start + 10]))
            (pass_ms,) = times_ms(lambda _run: network_pass(), [0])
            pairs.append((stage_ms, pass_ms))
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
    """Time the rules, physics and scene at 60 frames a second, while the demo face plays each level undrawn."""
    figures = {}
    with scratch_records() as records, closing(Visit(records)) as visit, closing(Host(offscreen=True)) as host:
        route = Route(App(host, visit))
        visit.player = model_player()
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
    """Return, for each stage of the biomechanics, the function to time and its argument in each frame."""
    head = HeadModel(Node("bench"))
    readings: list[Reading] = []
    inverse = shipped_inverse()
    forward = shipped_surrogate()

    def everything(frame: FaceFrame) -> object:
        """Do all of one frame's biomechanics: measure it, move the head, and read the strains and activations."""
        reading = player.take(frame)[1]
        readings.append(reading)
        if reading.movement and reading.muscles:
            head.show(reading.movement, reading.pose or Pose(), reading.moves_mm())
            return reading.muscles.strains, reading.muscles.activations
        return None

    for frame in frames:  # fills the caches
        everything(frame)
    moves = [reading.muscles.moves_mm for reading in readings if reading.muscles]
    at_rest = np.zeros(len(template_rig().shapes))
    player.rest_at(player.rest)
    return {
        "biomechanics": (everything, frames),
        "activation": (lambda moves_mm: forward.landmark_moves(inverse.activations(moves_mm)), moves),
        "driving": (lambda moves_mm: beyond_rig(at_rest, moves_mm[driving_landmarks()]), moves),
    }
