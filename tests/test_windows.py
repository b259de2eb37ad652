"""What only the Windows build of Python can show. Other systems do not collect it; `.ci/windows` runs it under Wine."""

import ctypes
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from assets import text
from engine.host import Host
from engine.sources.camera import CameraError
from engine.sources.kinect import Kinect
from game.clinic.patients import Patient
from game.clinic.storage.computer_settings import data_folder
from game.clinic.storage.records import Records
from tests.faces import CHECKOUT
from tests.waiting import eventually

TRACK = "from engine.capture.tracker import LandmarkTracker; LandmarkTracker()"
IN_A_WORKER = (
    "import concurrent.futures as pools; "
    f"pools.ProcessPoolExecutor(1).submit(exec, 'import engine.host; {TRACK}').result()"
)
WM_ACTIVATE, EXTENDED_STYLE, TOPMOST = 0x6, -20, 0x8


def python(script):
    """It gets no standard input, because that of a test's worker may be a handle that has been closed."""
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=CHECKOUT, stdin=subprocess.DEVNULL, capture_output=True, check=False)


@pytest.mark.parametrize(
    "first", ["import engine.host", "import game.scenery.plants", "import panda3d.core", "import sklearn", IN_A_WORKER]
)
def test_the_tracker_loads_whatever_a_program_imports_first(first):
    done = python(f"{first}; {TRACK}")
    assert done.returncode == 0, done.stderr


def test_without_the_present_runtime_there_is_a_message_and_no_crash():
    script = f"import panda3d.core, engine._visual_cpp as cpp; cpp.runtime_folder = lambda: None; {TRACK}"
    done = python(script)
    assert (done.returncode, b"pip install msvc-runtime" in done.stderr) == (1, True)


def test_the_kinects_bindings_are_installed_and_only_its_driver_is_missing():
    with pytest.raises(CameraError, match=r"Kinect for Windows Runtime|No Kinect answered"):
        Kinect()


def test_the_records_are_kept_in_the_profile_and_those_of_the_first_release_follow(tmp_path, monkeypatch):
    monkeypatch.delenv("MIMIQUE_DATA")
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    monkeypatch.setattr("platformdirs.user_data_path", lambda name, appauthor: tmp_path / "AppData" / "Local" / name)
    Records(tmp_path / "AppData" / "Local" / "mimique").add_patient(Patient("P1"))
    assert (data_folder(), Records().patients()) == (Path(tmp_path, ".mimique"), [Patient("P1")])


@pytest.mark.parametrize(("language_id", "language"), [(0x040C, "fr"), (0x0C0C, "fr"), (0x3C0C, "fr"), (0x0407, "en")])
def test_the_display_language_of_windows_is_followed(monkeypatch, language_id, language):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    assert text.system_language() in text.LANGUAGES
    monkeypatch.setattr(ctypes.windll.kernel32, "GetUserDefaultUILanguage", lambda: language_id)
    assert text.system_language() == language


def test_a_kiosk_that_loses_the_focus_still_fills_the_screen():
    user = ctypes.windll.user32
    with closing(Host(size_px=(640, 360))) as host:
        window, pipe = ctypes.c_void_p(host.output.get_window_handle().get_int_handle()), host.output.get_pipe()
        screen_px = pipe.get_display_width(), pipe.get_display_height()
        host.hold_screen(True)
        eventually(lambda: host.size_px == screen_px, host.step)
        user.SendMessageW(window, WM_ACTIVATE, 0, 0)
        host.step()
        assert (user.IsIconic(window), host.output.get_properties().get_minimized()) == (0, False)
        assert (host.size_px, user.GetWindowLongW(window, EXTENDED_STYLE) & TOPMOST) == (screen_px, TOPMOST)
        host.hold_screen(False)
        eventually(lambda: not user.GetWindowLongW(window, EXTENDED_STYLE) & TOPMOST, host.step)


def test_windows_is_asked_to_keep_the_display_on_and_then_let_go(monkeypatch):
    from wakepy.methods import windows

    asked, ask = [], windows._call_set_thread_execution_state
    monkeypatch.setattr(windows, "_call_set_thread_execution_state", lambda flags: asked.append(flags) or ask(flags))
    with closing(Host(size_px=(640, 360))) as host:
        host.keep_awake(True)
        eventually(lambda: asked)
    eventually(lambda: len(asked) == 2)
    assert [bool(flags & windows.ES_DISPLAY_REQUIRED) for flags in asked] == [True, False]
