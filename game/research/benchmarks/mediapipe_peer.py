"""Time MediaPipe's FaceLandmarker, to compare with. This file also runs by itself, in MediaPipe's own environment."""

import json
import os
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path
from typing import Any

import numpy as np

VERSION = "0.10.21"  # later releases send usage metrics


def peer_ms(environment: Path, model: Path, pictures: list[Any]) -> list[float]:
    """Return MediaPipe's elapsed time and processor time for one frame, in milliseconds.

    It runs in `environment`, which is made if it does not exist. A failure there raises CalledProcessError.
    """
    python = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(environment, with_pip=True, symlinks=os.name != "nt")
        subprocess.run([python, "-m", "pip", "install", "-q", f"mediapipe=={VERSION}"], stdout=sys.stderr, check=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pictures.npy")
        np.save(path, pictures)
        done = subprocess.run([python, "-I", __file__, model, path], capture_output=True, check=True)
    return list(json.loads(done.stdout))


def _time_it(model: str, path: str) -> None:
    """Run MediaPipe on the pictures saved at `path`, and print the two times of `peer_ms` as JSON."""
    from importlib.metadata import version

    if version("mediapipe") != VERSION:
        sys.exit(f"The environment must hold mediapipe {VERSION}.")
    import mediapipe as mp

    vision = mp.tasks.vision
    pictures = np.load(path)
    options = vision.FaceLandmarkerOptions(mp.tasks.BaseOptions(model), running_mode=vision.RunningMode.VIDEO)
    with vision.FaceLandmarker.create_from_options(options) as landmarker:
        landmarker.detect_for_video(mp.Image(mp.ImageFormat.SRGB, pictures[0]), 0)
        started = np.array([time.perf_counter(), time.process_time()])
        for index, picture in enumerate(pictures, 1):
            landmarker.detect_for_video(mp.Image(mp.ImageFormat.SRGB, picture), 33 * index)
        spent_s = [time.perf_counter(), time.process_time()] - started
        print(json.dumps((1000 * spent_s / len(pictures)).tolist()))


if __name__ == "__main__":
    _time_it(*sys.argv[1:])
