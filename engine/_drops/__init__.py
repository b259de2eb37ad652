"""Hear of files that are dropped on the window, for which Panda3D has no event."""
