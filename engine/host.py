"""Open the window, or an offscreen picture in its place, and run the tasks that make a frame."""

import os
import sys
from collections.abc import Callable
from enum import IntEnum
from typing import TYPE_CHECKING, cast

from panda3d.core import (
    ButtonThrower,
    Camera,
    ClockObject,
    FrameBufferProperties,
    GraphicsOutput,
    GraphicsPipeSelection,
    GraphicsWindow,
    KeyboardButton,
    Texture,
    WindowProperties,
    load_prc_file_data,
)

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from engine import _display
from engine._awake import KeepAwake
from engine._digit_keys import DigitKeys
from engine._drops.target import DropTarget, drop_target
from engine._scene_graph import Node, picture_of
from engine.native import native_messages_hidden
from engine.quality import Quality, is_software, suited_to

if TYPE_CHECKING:
    from direct.task.Task import Task

DEFAULT_SIZE_PX = (1280, 720)
LONGEST_FRAME_S = 0.25  # after a hitch, animations go on from where they were
MAX_FPS = 60  # so that the tracker gets its share of the processor, even where drawing does not wait for the screen
WINDOW_DRIVERS = ("pandagl", "p3tinydisplay")  # the last needs no OpenGL, and has no shaders
OFFSCREEN_DRIVERS = ("p3headlessgl" if sys.platform.startswith("linux") else "pandagl", "p3tinydisplay")
CONFIGURATION = """
notify-level error
notify-level-audio fatal
notify-level-device fatal
notify-level-display fatal
default-directnotify-level error
print-pipe-types false
model-cache-dir
textures-power-2 none
text-kerning true
framebuffer-multisample true
multisamples 4
"""
# Nothing reads the picture's alpha, and under Wine an offscreen picture that has one ends the process as it closes.
# A text field pastes for itself, so Panda3D must not also type the clipboard out.
_WINDOWS_CONFIGURATION = """
dpi-window-resize true
framebuffer-alpha false
alpha-bits 0
color-bits 8 8 8
paste-emit-keystrokes false
"""


class Order(IntEnum):
    """Sets the order of a frame's tasks. Panda3D reads the input before them, and draws at 50."""

    MEASURES = 10
    HEAD = 15
    SKULL = 20
    MUSCLES = 25
    RULES = 30  # with Bullet, on the same fixed step
    SCENE = 40


class NoDisplayError(InputError):
    """No window can be opened."""


class Host:
    """Owns Panda3D: the window or offscreen picture, the input, and the loop of frames."""

    def __init__(
        self, offscreen: bool = False, size_px: tuple[int, int] = DEFAULT_SIZE_PX, quality: Quality = Quality.AUTO
    ) -> None:
        """Open the window or the offscreen picture. Raises NoDisplayError if it cannot be opened.

        `MIMIQUE_GRAPHICS=basic` forces the low quality, for a machine whose OpenGL driver is broken.
        """
        from direct.showbase.ShowBase import ShowBase  # importing it adds dozens of names to Python's builtins

        configure(offscreen)
        self.quality = Quality.LOW if os.environ.get("MIMIQUE_GRAPHICS") == "basic" else quality
        self.offscreen = offscreen
        self.running = True
        self.held = False
        self._dt = 0.0
        self._awake = KeepAwake()
        self._drops: DropTarget | None = None
        self._drop_event = ""
        with native_messages_hidden():
            self.base = ShowBase(windowType="none")
            opened = self._open_any(OFFSCREEN_DRIVERS if offscreen else WINDOW_DRIVERS, size_px)
        if not opened:
            self.base.destroy()
            raise NoDisplayError(_("No window can be opened, because there is no display. Add --headless."))
        self.output: GraphicsOutput = self.base.win
        self.shaders = self.output.get_gsg().get_supports_glsl()
        self._digit_keys = [DigitKeys(thrower) for thrower in self._throwers()]
        self.base.disable_mouse()
        self.base.exitFunc = self.stop
        self.base.finalizeExit = lambda: None  # type: ignore[method-assign]
        clock = ClockObject.get_global_clock()
        clock.set_mode(ClockObject.M_normal if offscreen else ClockObject.M_limited)
        clock.set_frame_rate(MAX_FPS)

    @property
    def size_px(self) -> tuple[int, int]:
        return max(self.output.get_x_size(), 1), max(self.output.get_y_size(), 1)

    @property
    def renderer(self) -> str:
        """Return the name of the OpenGL renderer, or "Panda3D" if the driver gives none."""
        return str(self.base.win.get_gsg().get_driver_renderer()) or "Panda3D"

    @property
    def software(self) -> bool:
        """Tell whether OpenGL is drawn by the processor, with no graphics card."""
        return is_software(self.renderer)

    def every_frame(self, order: Order, step: Callable[[float], object]) -> None:
        """Call `step` in every frame, at its place in the order, with the seconds since the last frame."""

        def run(task: "Task") -> int:
            step(self._dt)
            return task.cont

        self.base.task_mgr.add(run, order.name.lower(), sort=int(order))

    def step(self, dt: float | None = None) -> float:
        """Make one frame, `dt` seconds after the last or else by the clock. Returns those seconds."""
        self._dt = min(ClockObject.get_global_clock().get_dt(), LONGEST_FRAME_S) if dt is None else dt
        if self._drops and (paths := self._drops.poll()):
            self.base.messenger.send(self._drop_event, [paths])
        self.base.task_mgr.step()
        return self._dt

    def run(self) -> None:
        """Make frames until `stop` is called."""
        while self.running:
            self.step()

    def stop(self) -> None:
        self.running = False

    def close(self) -> None:
        self._awake.set(False)
        if self._drops:
            self._drops.close()
            self._drops = None
        for keys in self._digit_keys:
            keys.close()
        for order in Order:
            self.base.task_mgr.remove(order.name.lower())
        self.base.destroy()

    def pointer(self) -> tuple[float, float] | None:
        """Return where the mouse or finger is, from -1 to 1 across and up the window, or None if it is not in it."""
        watcher = self.base.mouseWatcherNode
        return (watcher.get_mouse_x(), watcher.get_mouse_y()) if watcher and watcher.has_mouse() else None

    def is_down(self, key: str) -> bool:
        """Tell whether the key of a character is held. A digit also counts for a moment after it is typed."""
        watcher = self.base.mouseWatcherNode
        held = bool(watcher and watcher.is_button_down(KeyboardButton.ascii_key(key)))
        return held or any(keys.is_down(key) for keys in self._digit_keys)

    def keep_awake(self, wanted: bool) -> None:
        """Stop the screen from sleeping, or let it sleep again. Under `hold_screen` it never sleeps."""
        self._awake.set((wanted or self.held) and not self.offscreen)

    def toggle_full_screen(self) -> None:
        if isinstance(self.output, GraphicsWindow):
            if _display.fills_screen(self.output):
                _display.restore_window(self.output, DEFAULT_SIZE_PX)
            else:
                _display.fill_screen(self.output, on_top=False)

    def report_typing(self, event: str) -> None:
        """Send an event with each character, as the keyboard's layout composes it."""
        for thrower in self._throwers():
            thrower.set_keystroke_event(event)
        for keys in self._digit_keys:
            keys.listen(event)

    def report_drops(self, event: str) -> None:
        """Send an event with the paths of the files and folders that are dropped on the window, where they can be."""
        self._drop_event = event
        if isinstance(self.output, GraphicsWindow) and not self._drops:
            self._drops = drop_target(self.output)

    def hold_screen(self, held: bool) -> None:
        """Fill the screen and ignore requests to close the window, or undo both if `held` is false."""
        if isinstance(self.output, GraphicsWindow):
            self.output.set_close_request_event("close refused" if held else "")
            if held and not (self.held and _display.fills_screen(self.output)):
                _display.fill_screen(self.output, on_top=True)
            elif not held and _display.fills_screen(self.output):
                _display.restore_window(self.output, DEFAULT_SIZE_PX)
        self.held = held

    def screenshot(self) -> Array:
        """Draw a frame, and return it as an RGB picture."""
        self.base.graphics_engine.render_frame()
        return picture_of(self.output.get_screenshot())

    def photograph(self, camera: "Node[Camera]", size_px: tuple[int, int]) -> Array:
        """Return an RGB picture of what a camera sees, at any size, without touching the window."""
        texture = Texture("photograph")
        wanted = FrameBufferProperties()
        wanted.set_rgba_bits(8, 8, 8, 0)
        wanted.set_depth_bits(24)
        wanted.set_multisamples(4)
        buffer = self.output.make_texture_buffer("photograph", *size_px, texture, True, wanted)
        buffer.set_clear_color((1, 1, 1, 1))
        buffer.make_display_region().set_camera(camera)
        was_active = self.output.is_active()
        self.output.set_active(False)
        self.base.graphics_engine.render_frame()
        self.output.set_active(was_active)
        self.base.graphics_engine.remove_window(buffer)
        return picture_of(texture)

    def _throwers(self) -> list[ButtonThrower]:
        return [thrower.node() for thrower in cast("list[Node[ButtonThrower]]", self.base.buttonThrowers or [])]

    def _open_any(self, drivers: tuple[str, str], size_px: tuple[int, int]) -> bool:
        """Open the output with OpenGL, or else with the software renderer. Returns whether either worked."""
        opengl, software = drivers
        if self._open(opengl, size_px) or self._open(software, size_px):
            return True
        self.quality = Quality.MEDIUM  # Panda3D has no software window on macOS, so plain OpenGL is the lowest there
        return self._open(opengl, size_px)

    def _open(self, driver: str, size_px: tuple[int, int]) -> bool:
        """Try to open the output with one driver, and settle the quality. Returns whether it is open."""
        if sys.platform.startswith("linux") and not (self.offscreen or os.environ.get("DISPLAY")):
            return False  # Panda3D would try display 0, which is somebody else's screen
        basic = driver == "p3tinydisplay"
        if basic:
            self.quality = Quality.LOW
        elif self.quality is Quality.LOW:
            return False
        selection = GraphicsPipeSelection.get_global_ptr()
        pipe = selection.make_module_pipe(driver)
        if self.offscreen and basic:
            pipe = selection.make_pipe("TinyOffscreenGraphicsPipe", driver)
        if pipe is None or not pipe.is_valid():
            return False
        if not self.offscreen:
            pipe.ref()  # never freed: as Python ends, a window that outlives its connection to X would crash it
        self.base.pipe = pipe
        self.base.windowType = "offscreen" if self.offscreen else "onscreen"
        properties = WindowProperties(
            title="Mimique", size=size_px if self.offscreen else _display.fitted_size(pipe, size_px)
        )
        if not self.base.open_default_window(props=properties, pipe=pipe, requireWindow=False):
            return False
        if self.quality is Quality.AUTO:
            self.quality = Quality.HIGH if self.offscreen else suited_to(self.renderer)
        if self.quality is Quality.LOW and not basic:
            self.base.close_window(self.base.win)
            return False
        if self.quality is not Quality.MEDIUM:
            return True
        plain = FrameBufferProperties(FrameBufferProperties.get_default())
        plain.set_multisamples(0)
        return self.base.open_main_window(props=properties, fbprops=plain, pipe=pipe, requireWindow=False)


def configure(offscreen: bool) -> None:
    """Load Panda3D's settings. Offscreen, sound is turned off."""
    load_prc_file_data("mimique", CONFIGURATION + f"audio-library-name {'null' if offscreen else 'p3openal_audio'}")
    if sys.platform == "win32":
        load_prc_file_data("mimique on Windows", _WINDOWS_CONFIGURATION)
