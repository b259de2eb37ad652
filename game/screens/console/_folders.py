"""Browse the computer's folders, on a page of the console or on any other screen."""

import stat
from abc import ABC, abstractmethod
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import ClassVar

from assets.text import _
from biomech.errors import InputError
from engine.ui.box import Box
from engine.ui.entry import Entry
from game import palette
from game.app import App
from game.screens.console.page import Page
from game.screens.parts.listing import Listing
from game.screens.screen import CHIP, SMALL


class FolderBrowser(Listing, ABC):
    """This form lists a folder's subfolders and its files of certain kinds. A subclass says what a file is for."""

    suffixes: ClassVar[Collection[str]]  # only files with these suffixes are listed
    nothing_here: ClassVar[str]

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._path = Entry(longest=1000)
        self._found = list[tuple[Path, bool]]()

    @abstractmethod
    def _lay_out_options(self, box: Box) -> None:
        """Fill the row between the path and the list."""

    @abstractmethod
    def _open_file(self, path: Path) -> None:
        """Do the form's work with a file that was pressed or typed."""

    def enter(self) -> None:
        self._choose(Path(self._path.text or Path.home()))

    def _lay_out_folder(self, box: Box) -> None:
        """Draw the path, the options and the list. The footer must have been set."""
        top = box.row(0, CHIP)
        self.field("path", top.column(0, box.width - 320), self._path, submit=self._open_typed)
        self.act("go", top.column(-310, 150), _("Open"), self._open_typed)
        self.act("up", top.column(-150), _("Folder above"), lambda: self._choose(self._typed_path().parent))
        self._lay_out_options(box.row(CHIP + 8, CHIP))
        rows = box.row(2 * CHIP + 20, box.height - 2 * CHIP - 20)
        if self.complaining:  # an error that names a file's row and the cause needs more room than the footer has
            rows = rows.row(0, rows.height - CHIP - 4)
        for (path, folder), row in self.listed(rows, self._found, empty=_(self.nothing_here)):
            label = f"{path.name}/" if folder else path.name
            self.canvas.text(row.inset(18, 0), label, SMALL + 2, palette.INK, bold=not folder)
            self.pressable(f"file {path.name}", row, partial(self._choose, path))
        if self.complaining:
            self.footer = Box(box.left, rows.bottom + 4, self.footer.width, self.footer.bottom - rows.bottom - 4)

    def _typed_path(self) -> Path:
        """Return the path in the field, without the quotes that “Copy as path” puts around it."""
        path = Path(self._path.text.strip('" ') or "~")
        try:
            return path.expanduser()
        except RuntimeError:  # what follows the tilde is not a user's name
            return path

    def _open_typed(self) -> None:
        self._choose(self._typed_path())

    def _choose(self, path: Path) -> None:
        """List `path` if it is a folder, and otherwise open it as a file."""

        def show(found: list[tuple[Path, bool]] | None) -> None:
            if found is None:
                self._open_file(path)
            else:
                self._found = found
                self.first = 0
                self._path.set(str(path))

        def look() -> list[tuple[Path, bool]] | None:
            with self.blaming("path"):
                return self._listing(path) if _is_folder(path) else None

        self.run(look, show)

    def _listing(self, folder: Path) -> list[tuple[Path, bool]]:
        """List a folder's files of the right kind, and then its folders, each with whether it is a folder."""
        try:
            found = [(path, path.is_dir()) for path in folder.iterdir() if not path.name.startswith((".", "~$"))]
        except OSError:
            return []
        found = [(path, is_folder) for path, is_folder in found if is_folder or path.suffix.lower() in self.suffixes]
        return sorted(found, key=lambda listed: (listed[1], listed[0].name.casefold()))


class FolderPage(Page, FolderBrowser):
    """This page of the console is filled by a folder's list."""

    def lay_out_content(self, box: Box) -> None:
        self._lay_out_folder(box)


def _is_folder(path: Path) -> bool:
    """Tell a folder from a file. Raises InputError if there is neither."""
    try:
        return stat.S_ISDIR(path.stat().st_mode)
    except OSError:
        raise InputError(_("No file or folder can be opened at {path}.").format(path=path)) from None
