"""Draw the report's maps of asymmetry and synkinesis on a face."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from assets.text import _
from biomech.animation.synkinesis_map import eye_mouth_coupling
from biomech.arrays import Array, smoothstep
from biomech.head.atlas import resting_template
from biomech.head.expression import template_rig
from biomech.measures.movement import Exercise, Movement
from biomech.patient_head import PatientHead, asymmetry_mm
from biomech.sides import Side, Sides, each_side
from engine.render.portrait import portrait
from engine.sources.simulated import SMILE_ANGLE
from game.clinic.calendar import day_of
from game.clinic.care.dossier import Dossier
from game.clinic.care.progress import assessed_mm, played_mm
from game.clinic.storage.heads_and_recordings import Faces, Take
from game.colour_maps import ASYMMETRY_SCALE, coloured, coupling_colours

MOST_TRIED = 5  # how many of the first, and of the last, recordings are tried for a synkinesis map


@dataclass(frozen=True)
class FaceMap:
    """Holds a picture of a face that is coloured by a measure, and its caption."""

    caption: str
    picture: Array


def asymmetry_maps(dossier: Dossier, head: PatientHead | None) -> list[FaceMap]:
    """Map the asymmetry of the movements as the clinic last measured them, and of the patient's head at rest.

    The movements are played on the patient's head, or else on the template. No map shows the patient's skin.
    """
    rest_mm = head.points_mm if head else resting_template()
    maps = [_map(_("At rest"), rest_mm, asymmetry_mm(rest_mm))] if head else []
    for exercise, caption in (
        (Exercise.SMILE, _("Smile, {date}")),
        (Exercise.PUCKER, _("Kiss, {date}")),
        (Exercise.BROW, _("Eyebrows, {date}")),
    ):
        for source in (assessed_mm, played_mm):
            points = each_side(partial(source, dossier, exercise))
            if all(points.both):
                latest_mm = Sides(points.left[-1].value, points.right[-1].value)
                weights = template_rig().weights(_movement(exercise, latest_mm))
                move_mm = np.tensordot(weights, template_rig().shapes, 1)
                weaker = Side.LEFT if latest_mm.left < latest_mm.right else Side.RIGHT
                on_weaker_side = smoothstep(-8, 8, weaker.sign * resting_template()[:, 0])
                shortfall_mm = on_weaker_side * asymmetry_mm(resting_template() + move_mm)
                maps.append(_map(caption.format(date=points.left[-1].day), rest_mm + move_mm, shortfall_mm))
                break
    return maps


def synkinesis_maps(faces: Faces, code: str, head: PatientHead | None) -> list[FaceMap]:
    """Map the synkinesis of the first and the last recording in which the mouth worked and both eyes were seen."""

    def first_map(takes: Sequence[Take]) -> Iterator[tuple[str, FaceMap]]:
        for take in takes[:MOST_TRIED]:
            recording = faces.recording(take)
            if recording.covered is None and (coupling := eye_mouth_coupling(*recording.seen())):
                # The right comes first, so that each figure stands under its own eye.
                figures = _("R {right:z.1f} mm · L {left:z.1f} mm").format(**vars(coupling.narrowing_mm))
                caption = f"{figures}\n{day_of(take.taken_at)}"
                points_mm = head.points_mm if head else resting_template()
                yield take.id, FaceMap(caption, portrait(points_mm, coupling_colours(coupling)))
                return

    takes = [take for take in faces.takes(code) if take.frames > 1]
    by_take = dict([*first_map(takes), *first_map(takes[::-1])])  # the first may also be the last
    return list(by_take.values())


def _movement(exercise: Exercise, mm: Sides[float]) -> Movement:
    """Return the movement of a smile, a kiss or raised eyebrows in which each side goes as far as `mm` says."""

    def part(share: float) -> Sides[float]:
        return each_side(lambda side: share * mm[side])

    if exercise is Exercise.SMILE:
        return Movement(part(math.cos(SMILE_ANGLE)), part(math.sin(SMILE_ANGLE)))
    return Movement(part(-1)) if exercise is Exercise.PUCKER else Movement(brow_mm=mm)


def _map(caption: str, points_mm: Array, distances_mm: Array) -> FaceMap:
    return FaceMap(caption, portrait(points_mm, coloured(distances_mm, ASYMMETRY_SCALE)))
