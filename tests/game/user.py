"""A user before a real window on a virtual screen. The game runs in a process of its own, and a story works it."""

import os
import shutil
import subprocess
import sys
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

import pytest
from direct.showbase.DirectObject import DirectObject

from engine._process import claim_process
from engine.host import Host
from game.app import App
from game.clinic.storage.records import Records
from game.play.visit import Visit
from tests.faces import CHECKOUT
from tests.game.clinic import PIN
from tests.game.hands import Hands
from tests.waiting import eventually


@contextmanager
def virtual_screen():
    if sys.platform == "win32":
        yield os.environ.get("DISPLAY", "")
        return
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"]
    command.append("-r")  # or a key whose release is held up would repeat
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


def printed_by(story, display, *arguments):
    """Runs a story in a new process, whose module passes it on to `play`."""
    game = subprocess.run(
        [sys.executable, "-m", story.__module__, story.__name__, *arguments],
        env={**os.environ, "DISPLAY": display},
        cwd=CHECKOUT,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=1200,
        check=False,
    )
    assert game.returncode == 0, game.stderr
    return game.stdout.split()


def play(stories):
    claim_process()  # as the command does
    with closing(Visit(Records())) as visit, closing(Host(size_px=(1024, 600))) as host:
        stories[sys.argv[1]](User(App(host, visit)), *sys.argv[2:])


class User:
    """The game's time passes only while it is the game that is waited for, so nothing runs out on a busy machine."""

    def __init__(self, app):
        self.app, self.host, self._events = app, app.host, []
        self.hands = Hands(self.host.output.get_window_handle().get_int_handle())
        self.host.base.buttonThrowers[0].node().set_button_up_event("let go")
        self._listener = DirectObject()
        for event in ("let go", "typed"):
            self._listener.accept(event, self._events.append)
        self._listener.accept("dropped", lambda _paths: self._events.append("dropped"))

    def until(self, condition, dt=0.25, watching=False):
        """Software drawing is slow, so a long wait is not watched."""
        self.host.output.set_active(watching)
        eventually(condition, lambda: self._step(dt), lambda: [label.text for label in self.app.canvas.labels])
        self.host.output.set_active(True)

    def do(self, action, last_event):
        """Returns once the window has had all of the action, and the records have answered it."""
        self._events.clear()
        action()
        self.until(lambda: last_event in self._events, dt=0, watching=True)
        self._step(0)

    def click(self, *names):
        for name in names:
            self.until(lambda name=name: self.app.controls.named(name))
            self._step(0)
            print(type(self.app.screen).__name__)
            box, px = self.app.controls.named(name).box, self.app.canvas.px
            self.do(partial(self.hands.click, round(box.x * px), round(box.y * px)), "mouse1")

    def key(self, name):
        self.do(partial(self.hands.key, name), {"Return": "enter", "Tab": "tab", "BackSpace": "backspace"}[name])

    def type(self, text):
        for character in text:
            self.do(partial(self.hands.type, character), character)

    def drop(self, *paths):
        paths = [Path(path).absolute() for path in paths]
        self.do(partial(self.hands.drop, paths, partial(self._step, 0)), "dropped")

    def enter_pin(self):
        self.click(PIN[0])
        self.type(PIN[1:])
        self.key("Return")

    def _step(self, dt):
        self.host.step(dt)
        while getattr(self.app.screen, "busy", False):
            self.app.visit.flush().result()
            self.host.step(0)
