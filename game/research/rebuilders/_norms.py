"""Measure the healthy range and the noise that grades and charts rest on. Nobody who is kept out takes part."""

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

# A smile that its owner made twice in one clip: with both sides, with the left, and with the right.
REPEATS = (
    (Take(clips.ONE_SIDED, range(3), range(87, 96)), range(233, 249), (0, 1)),
    (Take(clips.ONE_SIDED, range(3), range(11, 22)), range(159, 177), (0,)),
    (Take(clips.ONE_SIDED, range(3), range(46, 55)), range(200, 212), (1,)),
)
FILES = {take.file for take in clips.RESTS} | {clips.ONE_SIDED}


def measured_norms(readers: Readers, library: Library, people: Sequence[Person]) -> Norms:
    smiles_mm, retakes_mm, rests = [], [], []
    random = np.random.default_rng(0)
    for person in (each for each in people if not each.kept_out):
        face, smile = face_in(readers, person.picture("rest")), person.picture("smile")
        movement = photographed(readers, face, smile)
        if movement and max(movement.smile_mm.both) > SMILING_MM:
            smiles_mm.append(movement.smile_mm.both)
            webcam = at_webcam_scale([face.sighting.picture, smile], face.sighting.landmarks)
            rest, smile = (disturbed(each, random.uniform(0, 60), random) for each in webcam)
            if retaken := photographed(readers, face_in(readers, rest), smile):
                retakes_mm.append((movement.smile_mm.both, retaken.smile_mm.both))
        if person.has("side_lit.jpg"):  # a second take of the rest, in another light
            rests.append(photographed(readers, face, person.picture("side_lit")))
    weaker_mm, stronger_mm = np.sort(smiles_mm).T
    filmed = [readers.read(*library.pictures(take), disturb=False, fps=FPS, camera=True) for take in clips.RESTS]
    repeats_mm = [_repeated_mm(readers, library, *repeat) for repeat in REPEATS]
    # Two visits differ by what the person does again, and by the camera's distance, light and noise.
    both_sides_mm = np.array([mm for mm in retakes_mm if np.min(mm) > SMILING_MM / 2])
    sizes = _take_to_take(np.hstack(repeats_mm)), _take_to_take(np.hstack(list(both_sides_mm)))
    ratios = _take_to_take(np.divide(*repeats_mm[0].T)), _take_to_take(np.divide(*both_sides_mm.T))
    return Norms(
        people=len(smiles_mm),
        even_ratio=_rounded(np.percentile(weaker_mm / stronger_mm, 15)),
        even_shortfall_mm=_rounded(np.percentile(stronger_mm - weaker_mm, 90)),
        filmed_still_mm={each: _rms(np.vstack([take.mm(each)[0] for take in filmed])) for each in Exercise},
        photographed_still_mm={
            each: _rms(np.array([rest.excursion_mm(each).both for rest in rests if rest])) for each in Exercise
        },
        restless_mm=max(_rms(take.mm(each)[0]) for take in filmed for each in Exercise),
        side_noise=_rounded(np.hypot(*ratios)),
        take_noise=_rounded(np.hypot(*sizes)),
    )


def _repeated_mm(readers: Readers, library: Library, first: Take, second: range, sides: Sequence[int]) -> Array:
    """The size (2, sides) of a smile in each of two takes."""
    takes = (
        readers.read(*library.pictures(take), disturb=False, fps=FPS) for take in (first, replace(first, frames=second))
    )
    return np.array([np.nanmedian(take.mm(Exercise.SMILE)[0], axis=0)[list(sides)] for take in takes])


def _take_to_take(pairs: Array) -> float:
    """The standard deviation of one take, as a part of its value, from pairs (2, n) of takes."""
    return _rms(np.log(pairs[0] / pairs[1]) / np.sqrt(2))


def _rms(values: Array) -> float:
    return _rounded(np.sqrt(np.nanmean(values**2)))


def _rounded(value: float | np.floating) -> float:
    return round(float(value), 2)
