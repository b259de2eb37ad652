"""The build step that packs the third-party files, so that an installed Mimique works offline."""

import runpy
import shutil
from pathlib import Path

from setuptools.command.build_py import build_py

HERE = Path(__file__).resolve().parent


class BuildWithThirdPartyFiles(build_py):
    def run(self) -> None:
        super().run()
        fetcher = runpy.run_path(str(HERE / "fetch.py"))  # the project is not importable while it is built
        fetcher["fetch"](HERE / "third_party")
        if not self.editable_mode:
            self._offer_types()
            for carrier in fetcher["carriers"]():
                packed = Path(self.build_lib, "assets", "third_party", carrier.folder)
                shutil.copytree(HERE / "third_party" / carrier.folder, packed, dirs_exist_ok=True)

    def _offer_types(self) -> None:
        """Let type checkers read `mimique.py`. PEP 561 lets only a package say that it is typed, and not a module."""
        stubs = Path(self.build_lib, "mimique-stubs")
        stubs.mkdir(exist_ok=True)
        shutil.copyfile(HERE.parent / "mimique.py", stubs / "__init__.pyi")
        for package in ("assets", "biomech", "engine", "game"):
            Path(self.build_lib, package, "py.typed").touch()
