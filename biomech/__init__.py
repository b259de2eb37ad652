"""The science: arrays in, arrays out. No Panda3D, devices or database."""

from assets._old_imports import keep_old_imports_working

keep_old_imports_working()
