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
        old = module.__name__
        if isinstance(module, _SplitModule):
            names = [name for name in vars(import_module(RENAMED[old])) if not name.startswith("__")]
            vars(module).update({name: getattr(*_home_of(old, name)) for name in names + _names_that_left(old)})
        elif old in RENAMED:
            sys.modules[old] = import_module(RENAMED[old])  # both names now lead to the very same module


class _SplitModule(ModuleType):
    """Stands for an old module whose contents are now in several, or have other names."""

    def __setattr__(self, name: str, value: object) -> None:
        """Change a name where it now lives too, so that a program's patches still take effect."""
        super().__setattr__(name, value)
        if not name.startswith("__"):  # those are the import system's own
            setattr(*_home_of(self.__name__, name), value)


def _home_of(old_module: str, name: str) -> tuple[ModuleType, str]:
    """Return the module that now holds one of an old module's names, and its name there."""
    module, _colon, new_name = RENAMED.get(f"{old_module}:{name}", RENAMED[old_module]).partition(":")
    return import_module(module), new_name or name


def _names_that_left(module: str) -> list[str]:
    return [old.partition(":")[2] for old in RENAMED if old.startswith(f"{module}:")]
