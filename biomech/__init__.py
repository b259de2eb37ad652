"""This package holds the science, as arrays in and arrays out. It uses no Panda3D, devices or database."""

from assets._old_imports import keep_old_imports_working

keep_old_imports_working()
