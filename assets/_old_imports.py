"""Let a program import a released name from the place where it used to be. `_renamed.py` is the table of those places.

Python asks this finder last, and only about modules that it could not find itself. It is imported before a checkout is
set up, so it needs nothing but the standard library.
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

from assets._renamed import RENAMED


def keep_old_imports_working() -> None:
    """Add the finder of renamed modules to Python's own, unless it is there already."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.append(_Finder())


class _Finder:
    """Finds and loads the modules that the table names, and the packages that used to hold them."""

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> ModuleSpec | None:
        was_package = any(old.startswith(f"{name}.") for old in RENAMED)
        if name not in RENAMED and not was_package:
            return None
        return ModuleSpec(name, self, is_package=was_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return _SplitModule(spec.name) if _names_that_left(spec.name) else None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if name in RENAMED and not isinstance(module, _SplitModule):
            sys.modules[name] = import_module(RENAMED[name])  # both names now lead to the very same module


class _SplitModule(ModuleType):
    """Stands for an old module whose contents are now in several, or have other names."""

    def __getattr__(self, name: str) -> object:
        if name == "__all__":
            return [public for public in dir(self) if not public.startswith("_")]
        return getattr(*self._home_of(name))

    def __setattr__(self, name: str, value: object) -> None:
        if name.startswith("__"):  # the import system's own attributes
            super().__setattr__(name, value)
        else:
            setattr(*self._home_of(name), value)

    def __dir__(self) -> list[str]:
        return sorted({*dir(import_module(RENAMED[self.__name__])), *_names_that_left(self.__name__)})

    def _home_of(self, name: str) -> tuple[ModuleType, str]:
        """Return the module that holds one of the old module's names now, and its name there."""
        place = RENAMED.get(f"{self.__name__}:{name}", RENAMED[self.__name__])
        module, _colon, new_name = place.partition(":")
        return import_module(module), new_name or name


def _names_that_left(module: str) -> list[str]:
    return [old.partition(":")[2] for old in RENAMED if old.startswith(f"{module}:")]
