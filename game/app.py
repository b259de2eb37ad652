"""Run the game in a window, with its tasks, its input, and the screen that is showing."""

import gc
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from biomech.animation.head import spreading
from biomech.errors import InputError
from biomech.face_meter import Reading
from biomech.surrogate.inverse import shipped_inverse
from engine._workers import in_background
from engine.audio import Speaker
from engine.host import Host, Order
from engine.native import use_one_thread
from engine.render.stage import Stage
from engine.tracking.face_frame import FaceFrame
from engine.ui._editing.characters import cleaned
from engine.ui._editing.clipboard import Clipboard
from engine.ui._editing.keyboard import Keyboard
from engine.ui._editing.shortcuts import SHORTCUTS, Command
from engine.ui.canvas import Canvas
from engine.ui.controls import ARROWS, Control, Controls
from engine.ui.entry import EDITING_KEYS
from game import palette, sounds
from game._captions import Captions
from game._field_menu import FieldMenu
from game._music import Music
from game._screen_hooks import ScreenHooks
from game._voice import Voice
from game.alerts import Alerts
from game.clinic._preferences import Preferences
from game.play.visit import Visit
from game.scenery.gallery import Gallery
from game.sounds import Sound

KEYS = ("tab", "shift-tab", "enter", "space", *ARROWS)
_MENU_KEYS = ("enter", "arrow_up", "arrow_down")  # any other key closes a field's menu, and goes to the field
_LONGEST_LOOSE_PASTE = 120  # with no field in focus a paste is typed out to the screen, a character at a time
_LARGE_TEXT = 1.35
_PLAIN = Preferences()
_ABSENT_S = 300.0  # with no face for this long, the screen may sleep after all


class App:
    """Joins a window to a visit. Each frame it measures the face, and passes the readings to the current screen."""

    def __init__(self, host: Host, visit: Visit) -> None:
        self.host = host
        self.visit = visit
        self.stage = Stage(host)
        self.canvas = Canvas(host)
        self.controls = Controls()
        self._menu = FieldMenu(self.canvas, self.controls)
        self.clipboard = Clipboard(shared=not host.offscreen)
        self.gallery = Gallery(self.stage)
        self.speaker = Speaker(host)
        self.speaker.muted = visit.muted
        sounds.teach(self.speaker)
        self.voice = Voice(self.speaker, in_real_time=not host.offscreen)
        self.captions = Captions(self.canvas)
        self.music = Music(self.speaker)
        self.screen = ScreenHooks()
        self.alerts = Alerts(silent=not (host.offscreen or self.speaker.audible))
        self.failure: InputError | None = None  # what ended the game, for the command line to report
        self.watch: Callable[[float], object] | None = None  # set by the navigation, and called before each frame
        self.idle_s = 0.0  # since the last key, click or drop
        self._absent_s = 0.0
        self._fresh: list[tuple[FaceFrame, Reading]] = []
        host.every_frame(Order.MEASURES, self._measure)
        host.every_frame(Order.HEAD, lambda dt: self.screen.follow_face(dt))
        host.every_frame(Order.SKULL, lambda _dt: self._add(self.visit.player.open_jaw))
        host.every_frame(Order.MUSCLES, lambda _dt: self._add(self.visit.player.flex))
        host.every_frame(Order.RULES, self._apply_rules)
        host.every_frame(Order.SCENE, self._draw)
        self._keyboard = Keyboard(host, "typed")
        self._listen()

    def receive(self, visit: Visit) -> None:
        """Switch to another player's visit, which takes over the source."""
        self.visit.hand_over(visit)
        self.visit = visit
        self.speaker.muted = visit.muted
        self._fresh = []

    def show(self, screen: ScreenHooks) -> None:
        """Leave the current screen, and enter and draw another."""
        self.screen.exit()
        self.screen = screen
        self._menu.close()
        self.controls.clear()
        self.voice.hush()
        self._suit_the_player()
        screen.enter()
        self.redraw()

    def redraw(self, keep_focus: bool = True) -> None:
        """Lay the screen out again. With `keep_focus`, the control of the same name gets the focus back."""
        focused = self.controls.focused
        self.canvas.clear()
        self.controls.clear()
        self._suit_the_player()
        self.screen.lay_out()
        self.captions.lay_out(self.screen.caption_room)
        self.captions.show(self.voice.caption)
        self.alerts.lay_out(self.canvas)
        if focused and keep_focus:
            self.controls.focus(self.controls.named(focused.name))
        self._menu.lay_out()

    def toggle_sound(self) -> None:
        """Mute or unmute the game, and store the choice."""
        self.speaker.muted = not self.speaker.muted
        self.speaker.stop_speaking()
        self.visit.set_muted(self.speaker.muted)
        self.redraw()

    def run(self) -> None:
        """Run until the window stops, and then raise the `failure` that ended the game, if there was one."""
        for prepare in (spreading, shipped_inverse):  # load them now, or the first smile would wait for them
            in_background("preparing", prepare)
        use_one_thread()  # also where another program has started the game, which now has the process to itself
        gc.freeze()  # garbage collection over the libraries' objects would stall a frame by a tenth of a second
        try:
            self.host.run()
        finally:
            self.screen.exit()
            self.visit.player.source.close()
        if self.failure:
            raise self.failure

    @property
    def _topmost(self) -> Controls:
        """Return the controls that the pointer works: a field's menu while it is open, and otherwise the screen's."""
        return self._menu.controls if self._menu.is_open else self.controls

    def _suit_the_player(self) -> None:
        """Set the size of the text, the contrast and the voice as the player prefers them, on a screen of theirs."""
        preferences = self.visit.preferences if self.screen.personal else _PLAIN
        self.canvas.type_scale = _LARGE_TEXT if preferences.large_text else 1.0
        self.canvas.recoloured = palette._HIGH_CONTRAST if preferences.high_contrast else {}
        self.stage.dimmed = preferences.high_contrast
        self.voice.aloud = preferences.voice

    def _listen(self) -> None:
        """Answer the keys, the mouse, and dropped files."""
        for key in (*KEYS, *EDITING_KEYS, *SHORTCUTS):
            self._on(key, partial(self._key, key))
            if key not in ("enter", "space"):  # held down, these would press whichever button comes next
                self._on(f"{key}-repeat", partial(self._key, key))
        self._on("enter-repeat", self._repeat_enter)
        self._on("typed", lambda character: self._edit(character) if self._keyboard.types(character) else None)
        self._on("mouse1", self._press)
        self._on("shift-mouse1", partial(self._press, extending=True))
        self._on("mouse1-up", lambda: self._activate(self._topmost.release(self.canvas.pointer())))
        self._on("mouse3", lambda: self._menu.open(self.canvas.pointer()))
        self._on("wheel_up", partial(self._scroll, 1))
        self._on("wheel_down", partial(self._scroll, -1))
        self._on("escape", lambda: self._menu.close() if self._menu.is_open else self.screen.back())
        self._on("m", self._mute_by_key)
        self._on("f11", lambda: None if self.host.held else self.host.toggle_full_screen())
        self._on("dropped", self._drop)
        self.host.report_drops("dropped")

    def _on(self, event: str, action: Callable[..., object]) -> None:
        """Call `action` on a key or mouse event, and restart the idle time.

        It is called with Shift held too, unless that event has an action of its own.
        """

        def act(*details: object) -> None:
            self.idle_s = 0.0
            action(*details)

        base = self.host.base
        base.accept(event, act)
        # Panda3D renames an event while Shift is held, as it is for every digit on AZERTY.
        if not base.is_accepting(f"shift-{event}"):
            base.accept(f"shift-{event}", act)

    def _press(self, extending: bool = False) -> None:
        """Press what is under the pointer. A press beside a field's menu closes it, and goes on to the screen."""
        pointer = self.canvas.pointer()
        if not self._menu.covers(pointer):
            self._menu.close()
        self._topmost.press(pointer, extending)

    def _key(self, key: str) -> None:
        """Offer a key to a field's menu, to the field in focus, and then to the other controls and the screen."""
        if self._menu.is_open and key in _MENU_KEYS:
            self._activate(self._menu.controls.key(key))
            return
        self._menu.close()
        if self.controls.shortcut(key):
            return
        plain = key if key in KEYS else key.removeprefix("shift-")
        if plain in KEYS:
            self._activate(self.controls.key(plain))
        elif plain in EDITING_KEYS:
            self._edit(plain)
        elif SHORTCUTS[key].command is Command.PASTE:
            for character in cleaned(self.clipboard.paste(), multiline=False)[:_LONGEST_LOOSE_PASTE]:
                self._edit(character)

    def _repeat_enter(self) -> None:
        focused = self.controls.focused
        if focused and focused.editor and focused.editor.multiline:
            self._key("enter")

    def _edit(self, key: str) -> None:
        """Pass a typed key to the text field that has the focus, or else to the screen."""
        self._menu.close()
        if not self.controls.edit(key):
            self.screen.typed(key)

    def _scroll(self, notches: int) -> None:
        self._menu.close()
        if not self.controls.scroll(self.canvas.pointer(), notches):
            self.screen.scroll(notches)

    def _drop(self, paths: Sequence[Path]) -> None:
        self._menu.close()
        self.screen._take_dropped(paths)

    def _mute_by_key(self) -> None:
        """Turn the sound on or off, except on a screen with a text field, where M is more likely meant as a letter."""
        if not any(control.edit for control in self.controls.all):
            self.toggle_sound()

    def _activate(self, control: Control | None) -> None:
        if control:
            self.speaker.play(Sound.TAP)
            control.action()

    def _measure(self, dt: float) -> None:
        """Measure the frames that have fallen due. A video waits unless the screen plays recordings."""
        player = self.visit.player
        try:
            frames = player.source.poll(dt) if self.screen.plays_recording or not player.source.recorded else []
            self._fresh = [(frame, player.measure(frame)) for frame in frames]
        except InputError as error:  # a video that turns out to be damaged
            self._fresh = []
            self.failure = error
            self.host.stop()

    def _add(self, step: Callable[[Reading], Reading]) -> None:
        """Pass each fresh reading through one more step, which adds the jaw or the muscles to it."""
        self._fresh = [(frame, step(reading)) for frame, reading in self._fresh]

    def _apply_rules(self, _dt: float) -> None:
        """Feed the fresh readings to the screen, and tell the source which movement the screen asks for."""
        fresh, self._fresh = self._fresh, []
        for frame, reading in fresh:
            self.screen.feed(frame, reading)
        self.visit.player.source.cue = self.screen.cue()

    def _draw(self, dt: float) -> None:
        """Do each frame's housekeeping (idle time, waiting writes, alerts, resizing), and update the screen."""
        self.idle_s += dt
        if self.watch:
            self.watch(dt)
        self._absent_s = self._absent_s + dt if self.visit.player.reading.trouble else 0.0
        self.host.keep_awake(self.screen.hands_free and min(self._absent_s, self.idle_s) < _ABSENT_S)
        self.visit.writer.retry()
        if self.alerts.changed(self.visit, dt) or self.canvas.size_px != self.host.size_px:
            self.redraw()
        self.controls.update(dt)
        self._topmost.hover(self.canvas.pointer())
        self.voice.update(dt)
        self.screen.update(dt)
        self.captions.show(self.voice.caption)
        self.music.update(self.screen.musical and self.visit.preferences.music, self.voice.busy, dt)
