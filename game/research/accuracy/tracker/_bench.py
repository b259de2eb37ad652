"""List the trials of the tracker's test bench, and run those whose clips and portraits are at hand."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from assets.text import _
from biomech.errors import InputError, unknown_name
from biomech.measures.movement import Exercise
from game.analysis._listener import Listener
from game.research.accuracy.tracker import _camera_trials, _people_trials, clips, trials
from game.research.accuracy.tracker._people import COLLECTIONS, people_in
from game.research.accuracy.tracker.clips import Library, Take
from game.research.accuracy.tracker.readers import Readers
from game.research.accuracy.tracker.trials import Figure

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
_ON_PEOPLE = ("smiles", "placed", "known", "covers", "strangers")  # these run on the people kept out of tuning
_STRANGERS = 8  # how many other people are shown in each person's place


def run_trials(folders: Sequence[Path], only: Sequence[str], listener: Listener) -> list[Figure]:
    """Run the named trials, or all of them, on what the folders hold."""
    known = [*ON_CLIPS, *_ON_PEOPLE, RENDERED]
    for name in set(only) - set(known):
        raise InputError(unknown_name(_("Unknown trial “{name}”."), name, known))
    runs = _runs(library_in(folders), only or known, listener) + _runs_on_people(folders, only or known, listener)
    return [figure for run in listener.progress(runs, _("Running the bench"), len(runs)) for figure in run()]


def library_in(folders: Sequence[Path]) -> Library:
    """Return the library of the clips in these folders. A path that is not a folder raises InputError."""
    for folder in folders:
        if not folder.is_dir():
            raise InputError(_("{path} is not a folder. Name the folders that hold the clips.").format(path=folder))
    return Library(folders)


def _runs_on_people(
    folders: Sequence[Path], names: Sequence[str], listener: Listener
) -> list[Callable[[], Iterator[Figure]]]:
    """Prepare a run of each named trial on each person who is kept out of tuning, and warn if there is nobody."""
    readers = Readers()
    people = [person for person in people_in(folders) if person.kept_out]
    runs: list[Callable[[], Iterator[Figure]]] = []
    for name in (name for name in _ON_PEOPLE if name in names):
        if not people:
            listener.warn(_("The trial “{name}” goes without {files}.").format(name=name, files=", ".join(COLLECTIONS)))
        for index, person in enumerate(people):
            trial = getattr(_people_trials, name)
            if name == "strangers":
                others = people[index + 1 :] + people[:index]
                runs.append(partial(trial, readers, person, others[:_STRANGERS]))
            else:
                runs.append(partial(trial, readers, person))
    return runs


def _runs(library: Library, names: Sequence[str], listener: Listener) -> list[Callable[[], Iterator[Figure]]]:
    """Prepare a run of each named trial on each of its takes or on the rendered heads, and warn of missing clips."""
    readers = Readers()
    runs: list[Callable[[], Iterator[Figure]]] = [partial(trials.rendered, readers)] if RENDERED in names else []
    for name, (trial, takes) in ON_CLIPS.items():
        if name in names:
            runs += [partial(trial, readers, library, take) for take in library.present(takes)]
            if lacking := {take.file for take in takes} - {take.file for take in library.present(takes)}:
                listener.warn(
                    _("The trial “{name}” goes without {files}.").format(name=name, files=", ".join(sorted(lacking)))
                )
    return runs
