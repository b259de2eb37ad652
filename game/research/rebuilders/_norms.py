"""Measure the healthy range and the noise that grades and charts rest on.

The people who are kept out of tuning are not used.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from biomech.arrays import Array
from biomech.assessment._norms import Norms
from biomech.measures.movement import Exercise
from game.research.accuracy.tracker import clips
from game.research.accuracy.tracker._people import Person, at_webcam_scale
from game.research.accuracy.tracker._people_trials import SMILING_MM, face_in, photographed
from game.research.accuracy.tracker.clips import Library, Take
from game.research.accuracy.tracker.readers import Readers
from game.research.accuracy.tracker.retouching import disturbed
from game.research.accuracy.tracker.trials import FPS

# These smiles were each made twice in one clip: with both sides, with the left, and with the right.
# An entry holds the first take, the frames of the second, and the indices of the sides that move.
REPEATS = (
    (Take(clips.ONE_SIDED, range(3), range(87, 96)), range(233, 249), (0, 1)),
    (Take(clips.ONE_SIDED, range(3), range(11, 22)), range(159, 177), (0,)),
    (Take(clips.ONE_SIDED, range(3), range(46, 55)), range(200, 212), (1,)),
)
FILES = {take.file for take in clips.RESTS} | {clips.ONE_SIDED}


def measured_norms(readers: Readers, library: Library, people: Sequence[Person]) -> Norms:
    """Measure how even healthy smiles are, what a resting face reads, and how much two takes of a smile differ."""
    smiles_mm = []
    retakes_mm = []
    rests = []
    random = np.random.default_rng(0)
    for person in people:
        if person.kept_out:
            continue
        face = face_in(readers, person.picture("rest"))
        smile = person.picture("smile")
        movement = photographed(readers, face, smile)
        if movement and max(movement.smile_mm.both) > SMILING_MM:
            smiles_mm.append(movement.smile_mm.both)
            webcam = at_webcam_scale([face.sighting.picture, smile], face.sighting.landmarks)
            rest, smile = (disturbed(picture, random.uniform(0, 60), random) for picture in webcam)
            if retaken := photographed(readers, face_in(readers, rest), smile):
                retakes_mm.append((movement.smile_mm.both, retaken.smile_mm.both))
        if person.has("side_lit.jpg"):  # a second take of the rest, in another light
            rests.append(photographed(readers, face, person.picture("side_lit")))
    weaker_mm, stronger_mm = np.sort(smiles_mm).T
    filmed = [readers.read(*library.pictures(take), disturb=False, fps=FPS, camera=True) for take in clips.RESTS]
    repeats_mm = [_repeated_mm(readers, library, *repeat) for repeat in REPEATS]
    # Two visits differ in how the person repeats the movement, and in the camera's distance, light and noise.
    both_sides_mm = np.array([mm for mm in retakes_mm if np.min(mm) > SMILING_MM / 2])
    sizes = _take_to_take(np.hstack(repeats_mm)), _take_to_take(np.hstack(list(both_sides_mm)))
    ratios = _take_to_take(np.divide(*repeats_mm[0].T)), _take_to_take(np.divide(*both_sides_mm.T))
    return Norms(
        people=len(smiles_mm),
        even_ratio=_rounded(np.percentile(weaker_mm / stronger_mm, 15)),
        even_shortfall_mm=_rounded(np.percentile(stronger_mm - weaker_mm, 90)),
        filmed_still_mm={exercise: _rms(np.vstack([take.mm(exercise)[0] for take in filmed])) for exercise in Exercise},
        photographed_still_mm={
            exercise: _rms(np.array([rest.excursion_mm(exercise).both for rest in rests if rest]))
            for exercise in Exercise
        },
        restless_mm=max(_rms(take.mm(exercise)[0]) for take in filmed for exercise in Exercise),
        side_noise=_rounded(np.hypot(*ratios)),
        take_noise=_rounded(np.hypot(*sizes)),
    )


def _repeated_mm(readers: Readers, library: Library, first: Take, second: range, sides: Sequence[int]) -> Array:
    """Return the size of a smile in each of two takes from one clip, in millimetres, as an array (2, sides)."""
    takes = (
        readers.read(*library.pictures(take), disturb=False, fps=FPS) for take in (first, replace(first, frames=second))
    )
    return np.array([np.nanmedian(take.mm(Exercise.SMILE)[0], axis=0)[list(sides)] for take in takes])


def _take_to_take(pairs: Array) -> float:
    """Estimate the standard deviation of one take, as a fraction of its value, from pairs (2, n) of takes."""
    return _rms(np.log(pairs[0] / pairs[1]) / np.sqrt(2))


def _rms(values: Array) -> float:
    """Return the root mean square of the values that are not NaN, to two decimals."""
    return _rounded(np.sqrt(np.nanmean(values**2)))


def _rounded(value: float | np.floating) -> float:
    return round(float(value), 2)
