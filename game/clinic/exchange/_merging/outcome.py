"""Describe what a merge does, or would do."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Remark:
    """Says how one disagreement is settled, or what is left out."""

    patient: str | None  # the code, or None for what concerns the whole clinic
    text: str


@dataclass
class Outcome:
    """Lists patients by their codes, and counts rows by the name of their table."""

    new: list[str] = field(default_factory=list)
    joined: list[str] = field(default_factory=list)  # each was entered on both computers, and is now one record
    known: list[str] = field(default_factory=list)  # the two computers had one record of them already
    erased_here: list[str] = field(default_factory=list)
    erased_there: list[str] = field(default_factory=list)
    added: Counter[str] = field(default_factory=Counter)
    updated: Counter[str] = field(default_factory=Counter)
    remarks: list[Remark] = field(default_factory=list)
    earlier: Path | None = None  # the automatic backup. A preview has none, and nor has a merge with nothing to do.

    @property
    def changes(self) -> bool:
        """Say whether the records are any different afterwards."""
        return bool(self.joined or self.added.total() or self.updated.total())
