"""`mimique accuracy`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError, unknown_name
from biomech.formats.whole_files import write_whole
from biomech.measures.movement import Exercise
from game.cli.output import note, print_json, print_table, with_progress
from game.research.accuracy import _camera_trials, clips, trials
from game.research.accuracy import _people_trials as _unseen
from game.research.accuracy._people import COLLECTIONS, people_in
from game.research.accuracy.clips import Library, Take
from game.research.accuracy.readers import TRACKERS, Readers
from game.research.accuracy.trials import Figure
from game.research.rebuilders import _norms

_PUCKERS = [take for take in clips.MOVEMENTS if take.exercise is Exercise.PUCKER]
ON_CLIPS: dict[str, tuple[Callable[[Readers, Library, Take], Iterator[Figure]], Sequence[Take]]] = {
    "frozen": (trials.frozen, clips.MOVEMENTS),
    "filmed": (partial(trials.frozen, filmed=True), clips.MOVEMENTS),
    "camera": (partial(trials.frozen, filmed=True, camera=True), clips.MOVEMENTS),
    "paths": (_camera_trials.paths, clips._WHOLE),
    "puckers": (_camera_trials.puckers, _PUCKERS),
    "weak-puckers": (_camera_trials.weak_puckers, _PUCKERS),
    "rest": (trials.at_rest, clips.RESTS),
    "retouched": (trials.retouched, clips.FACES),
    "covered": (trials.covered, clips.COVERED + clips.UNCOVERED),
    "drift": (trials.drift, clips.LONG),
}
RENDERED = "rendered"
_ON_PEOPLE = ("smiles", "placed", "known", "covers", "strangers")  # on those who are kept out of tuning
_STRANGERS = 8  # are shown in each person's place


def measure_accuracy(folders: Sequence[Path], only: Sequence[str], as_json: bool) -> None:
    known = [*ON_CLIPS, *_ON_PEOPLE, RENDERED]
    for name in set(only) - set(known):
        raise InputError(unknown_name(_("Unknown trial “{name}”."), name, known))
    runs = _runs(_library(folders), only or known) + _runs_on_people(folders, only or known)
    figures = [figure for run in with_progress(runs, _("Running the bench"), len(runs)) for figure in run()]
    if as_json:
        print_json([{"figure": each.trial, "case": each.case, **_by_tracker(each)} for each in figures])
        return
    values = defaultdict(list)
    for figure in figures:
        values[figure.trial].append(figure.values)
    print_table(
        (_("Figure"), _("Cases"), *TRACKERS),
        ((name, len(rows), *map(_summary, np.transpose(rows))) for name, rows in values.items()),
    )


def _write_norms(folders: Sequence[Path], out: Path) -> None:
    library, people = _library(folders), people_in(folders)
    if not (library._files.keys() >= _norms.FILES and any(person.has("side_lit.jpg") for person in people)):
        raise InputError(_("The norms need the folder of the clips and that of the portraits. Name both."))
    write_whole(out, _norms.measured_norms(Readers(), library, people).encoded())
    note(_("Written to {path}").format(path=out))


def _library(folders: Sequence[Path]) -> Library:
    for folder in folders:
        if not folder.is_dir():
            raise InputError(_("{path} is not a folder. Name the folders that hold the clips.").format(path=folder))
    return Library(folders)


def _summary(values: Array) -> str:
    """The range of a figure's cases, and their mean, which for a yes or no is the share of yes."""
    known = values[np.isfinite(values)]
    return f"{known.min():.3f} to {known.max():.3f}, mean {known.mean():.3f}" if known.size else ""


def _runs_on_people(folders: Sequence[Path], names: Sequence[str]) -> list[Callable[[], Iterator[Figure]]]:
    readers, people = Readers(), [person for person in people_in(folders) if person.kept_out]
    runs: list[Callable[[], Iterator[Figure]]] = []
    for name in (name for name in _ON_PEOPLE if name in names):
        if not people:
            note(_("The trial “{name}” goes without {files}.").format(name=name, files=", ".join(COLLECTIONS)))
        for index, person in enumerate(people):
            others = [(people[index + 1 :] + people[:index])[:_STRANGERS]] if name == "strangers" else []
            runs.append(partial(getattr(_unseen, name), readers, person, *others))
    return runs


def _runs(library: Library, names: Sequence[str]) -> list[Callable[[], Iterator[Figure]]]:
    readers = Readers()
    runs: list[Callable[[], Iterator[Figure]]] = [partial(trials.rendered, readers)] if RENDERED in names else []
    for name, (trial, takes) in ON_CLIPS.items():
        if name in names:
            runs += [partial(trial, readers, library, take) for take in library.present(takes)]
            if lacking := {take.file for take in takes} - {take.file for take in library.present(takes)}:
                note(_("The trial “{name}” goes without {files}.").format(name=name, files=", ".join(sorted(lacking))))
    return runs


def _by_tracker(figure: Figure) -> dict[str, float | None]:
    return {
        name: round(float(value), 4) if np.isfinite(value) else None
        for name, value in zip(TRACKERS, figure.values, strict=True)
    }
