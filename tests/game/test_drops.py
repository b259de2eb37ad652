"""Files that are dropped on a real window reach the screen that is showing."""

import os
import platform
import sys
from contextlib import closing
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import pytest

from engine import quality
from engine._drops.target import drop_target
from engine._drops.uri_list import local_paths
from game._screen_hooks import ScreenHooks
from tests.game.dragging import Drag
from tests.game.user import play, printed_by, virtual_screen

ONE_FILE = b"file:///tmp/a.mimique\r\n"
on_x11 = pytest.mark.skipif(sys.platform == "win32", reason="needs X11")


class Catcher(ScreenHooks):
    def __init__(self, app):
        self.drops = []
        app.show(self)

    def _take_dropped(self, paths):
        self.drops.append(list(paths))


def told(story):
    with virtual_screen() as display:
        return printed_by(story, display)


@pytest.mark.parametrize(
    ("uri_list", "paths"),
    [
        (b"file:///a/Zo%C3%A9%20%231%25.mimique\r\nfile:///b\r\n", ["/a/Zoé #1%.mimique", "/b"]),
        (b"file://localhost/a\nFILE://LocalHost/b\nfile:/c\0", ["/a", "/b", "/c"]),
        (f"file://{platform.node()}/a".encode(), ["/a"]),
        ("file:///Zoé #1?.mimique".encode(), ["/Zoé #1?.mimique"]),
        (b"# file:///a\r\nhttps://example.org/a\r\nfile://another.example/a\r\nfile:///a%00b\r\nfile:\r\n\xff", []),
    ],
)
def test_a_list_of_addresses_gives_the_paths_on_this_computer(uri_list, paths):
    assert local_paths(uri_list) == [Path(path) for path in paths]


@pytest.mark.long
def test_dropped_files_reach_the_screen_and_count_as_activity():
    assert told(drop_files) == ["done"]


@on_x11
@pytest.mark.long
def test_a_drag_that_goes_wrong_drops_nothing_and_the_next_one_works(monkeypatch):
    monkeypatch.setenv("MIMIQUE_GRAPHICS", "basic")
    assert told(drag_awkwardly) == ["done"]


@on_x11
@pytest.mark.long
def test_with_opengl_a_drag_that_passes_the_proxy_by_is_heard():
    assert told(drag_past_the_proxy) == ["done"]


def test_where_the_system_refuses_there_are_no_drops_and_no_crash(monkeypatch, caplog):
    monkeypatch.delenv("DISPLAY", raising=False)
    no_window = Mock(**{"get_window_handle.return_value.get_int_handle.return_value": 0})
    assert drop_target(no_window) is None
    assert "OSError" in caplog.text or sys.platform == "darwin"


def drop_files(user):
    screen = Catcher(user.app)
    paths = [Path("Zoé 笑顔 🙂 #1 100%.mimique").absolute(), Path(*["a long name"] * 40).absolute()]
    user.app.idle_s = 100.0
    user.drop(*paths)
    assert (screen.drops, user.app.idle_s) == ([paths], 0)
    user.host.hold_screen(True)
    user.host.step(0)
    user.drop(paths[0])
    assert screen.drops == [paths, paths[:1]]
    print("done")


def drag_awkwardly(user):
    screen = Catcher(user.app)
    new_drag = partial(Drag, user.hands.window, partial(user.host.step, 0))
    with closing(new_drag()) as drag:
        assert (drag.enter(["text/plain"]), drag.let_go(ONE_FILE)) == (0, False)
        for handed_over in (None, b"", b"https://example.org/\r\n"):
            assert (bool(drag.enter()), drag.let_go(handed_over)) == (True, False)
    with closing(new_drag()) as vanishing:
        assert vanishing.enter()
        vanishing.say("XdndPosition", 0, 0, 0, 0)
        vanishing.say("XdndDrop", 0, 0, 0, 0)
        surviving = new_drag()  # made now, so that the server cannot give it the other's window number
    with closing(surviving) as drag:
        assert drag.enter(["a", "b", "c", "text/uri-list"]) == drag.atom("XdndActionCopy")
        assert drag.let_go(b"file:///tmp/caf%E9\r\n")
    assert screen.drops == [[Path(os.fsdecode(b"/tmp/caf\xe9"))]]
    print("done")


def drag_past_the_proxy(user):
    screen = Catcher(user.app)
    with closing(Drag(user.hands.window, partial(user.host.step, 0), by_proxy=False)) as drag:
        assert drag.enter()
        assert drag.let_go(ONE_FILE)
    assert screen.drops == [[Path("/tmp/a.mimique")]]
    print("done")


if __name__ == "__main__":
    quality.CORES_FOR_SOFTWARE_GL = 0  # so that it draws with OpenGL, however small the machine
    play(globals())
