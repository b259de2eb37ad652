"""Size the window to suit the screen, and switch it to and from full screen."""

import sys

from panda3d.core import GraphicsPipe, GraphicsWindow, WindowProperties

LARGEST_SHARE = 0.85  # of the screen that a magnified window may take; its title bar and the task bar need the rest


def fitted_size(pipe: GraphicsPipe, size_px: tuple[int, int]) -> tuple[int, int]:
    """Magnify a window's size as the desktop magnifies other programs, and keep it within the screen."""
    width, height = size_px
    screen_width, screen_height = pipe.get_display_width(), pipe.get_display_height()
    if not screen_width:
        return size_px
    room = LARGEST_SHARE * min(screen_width / width, screen_height / height)
    zoom = max(min(pipe.get_display_zoom(), room), 1.0)
    return min(round(zoom * width), screen_width), min(round(zoom * height), screen_height)


def fills_screen(window: GraphicsWindow) -> bool:
    """Tell whether the window is full screen, or is the borderless one that stands for that on Windows."""
    return window.is_fullscreen() or window.get_properties().get_undecorated()


def fill_screen(window: GraphicsWindow, on_top: bool) -> None:
    """Make the window fill the screen.

    On Windows, Panda3D minimises a true full-screen window that loses focus, so a borderless one takes its place.
    `on_top` keeps that one above other windows.
    """
    pipe = window.get_pipe()
    properties = WindowProperties(size=(pipe.get_display_width(), pipe.get_display_height()))
    if sys.platform == "win32":
        properties.set_undecorated(True)
        properties.set_origin(0, 0)
        properties.set_z_order(WindowProperties.Z_top if on_top else WindowProperties.Z_normal)
    else:
        properties.set_fullscreen(True)
    window.request_properties(properties)


def restore_window(window: GraphicsWindow, size_px: tuple[int, int]) -> None:
    """Undo `fill_screen`."""
    pipe = window.get_pipe()
    width, height = fitted_size(pipe, size_px)
    properties = WindowProperties(size=(width, height))
    if sys.platform == "win32":
        properties.set_undecorated(False)
        properties.set_origin((pipe.get_display_width() - width) // 2, (pipe.get_display_height() - height) // 2)
        properties.set_z_order(WindowProperties.Z_normal)
    else:
        properties.set_fullscreen(False)
    window.request_properties(properties)
