"""Mimique is a guest in a researcher's program. The stories here run in processes of their own."""

import builtins
import os
import pkgutil
import subprocess
import sys
import threading
import warnings
from importlib import import_module
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent


def told(story, *arguments):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("OPENCV", "OPENBLAS"))}
    command = [sys.executable, "-m", __name__, story.__name__, *map(str, arguments)]
    done = subprocess.run(command, cwd=CHECKOUT, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def shared_settings():
    import cv2
    import scipy.linalg  # noqa: F401 - it loads a BLAS of its own
    from PIL import Image
    from threadpoolctl import threadpool_info

    Image.init()
    return {
        "environment": dict(os.environ),
        "builtins": {name for name in vars(builtins) if not name.startswith("__")},
        "threads": (cv2.getNumThreads(), threading.active_count()),
        "blas": {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"},
        "picture formats": set(Image.OPEN),
        "hooks": (sys.excepthook, threading.excepthook, warnings.showwarning, list(sys.path)),
    }


def use_every_part(video, photo):
    import cv2

    before = shared_settings()
    import mimique

    assert mimique.track(video, rest=(0, 2))["tracked"].all()
    mimique.measure(photo)
    assert not {"panda3d", "sqlalchemy", "typer"} & sys.modules.keys()
    for root in ("assets", "biomech", "engine", "game"):
        for module in pkgutil.walk_packages(import_module(root).__path__, f"{root}."):
            if not module.name.endswith(("__main__", "migrations.env", "assets.build")):
                import_module(module.name)
    after = shared_settings()
    print([name for name in before if before[name] != after[name]], cv2.VideoCapture(video).read()[0])


def track_in_folder(folder, name):
    import mimique

    os.chdir(folder)
    try:
        mimique.track(name, rest=(0, 2))
    except mimique.InputError as error:
        print(error)


def threads_of_a_tracker():
    import cv2

    from engine.tracking.tracker import LandmarkTracker

    LandmarkTracker()
    return {"threads": cv2.getNumThreads()}


def test_a_benchmark_trial_runs_on_one_thread_as_the_command_does(mimique, monkeypatch):
    monkeypatch.setattr("game.research.benchmarks._trials.rule_figures", threads_of_a_tracker)
    assert mimique("bench", "--only", "rules", "--json").json == {"threads": 1}


@pytest.mark.parametrize("heic", [False, True], ids=["jpeg", "heic"])
def test_importing_and_tracking_leave_the_process_alone(tmp_path, heic):
    from tests.faces import pictures, public, reference, write_video

    video = write_video(tmp_path / "a.mp4", pictures(public("single_face.mp4"), 4))
    photo = reference("awkward/photo.heic") if heic else public("single_face.jpg")
    assert told(use_every_part, video, photo) == "[] True"


def test_a_playlist_that_poses_as_a_video_opens_nothing_else(tmp_path):
    """The same guard keeps FFmpeg from every address. A file is the one thing that it can be seen to reach for."""
    from tests.faces import pictures, public, write_video

    write_video(tmp_path / "other.mp4", pictures(public("single_face.mp4"), 4))
    (tmp_path / "a.mp4").write_bytes(b"ffconcat version 1.0\nfile other.mp4\n")
    assert "is not a video that can be read" in told(track_in_folder, tmp_path, "a.mp4")


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
