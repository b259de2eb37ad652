"""Everything that is needed to draw one head, as arrays. It is slow to make, and may be made on any thread."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.spatial import cKDTree

from biomech.arrays import Array, smoothstep
from biomech.geometry.surface import vertex_normals
from biomech.head.atlas import atlas, resting_template
from biomech.head.expression import BLINK_UNIT, SIDE_UNITS, template_rig
from biomech.head.fitting import around_eye, eyeball_centres
from biomech.head.flattening import flattening
from biomech.head.template import face_unit, template_head
from biomech.measures import landmarks as lm
from biomech.patient_head import PatientHead
from biomech.sides import Side
from engine.render import features
from engine.render.mesh import Colour, Mesh, joined, mixed

CLAY: Colour = (0.87, 0.81, 0.75)
TEETH_BACK_MM = 2.0  # a fitted lip may be thinner than the template's
LID_MM = 0.9  # the least that lies between an eyeball and the skin around it
EYE_WHITE, TOOTH_WHITE = 0.76, (0.93, 0.9, 0.86)  # the template's whites would glare in a photographed face


@dataclass(frozen=True, eq=False)
class HeadAppearance:
    skin: Mesh
    rest: Array  # (2, n, 3): the skin's points and normals
    moves: Array  # (k, 2, n, 3): what each shape of the rig adds to them
    eyes: Mesh
    upper_teeth: Mesh
    lower_teeth: Mesh
    follows: Array  # (n,): the template's point that each of the skin's moves with
    cranium: tuple[float, float, float] = (1.0, 1.0, 1.0)  # its size beside the template's, for what is worn on it
    texture: Array | None = None
    places: Array | None = None  # (n, 2) in the texture, from its top left


@cache
def neutral_appearance() -> HeadAppearance:
    """The template, which is nobody."""
    brows, brow_moves = features.brows()
    skin = joined([Mesh.of(resting_template(), template_head().triangles, features.complexion()), brows])
    eyes = joined(features.eye().at(*centre) for centre in template_head().eyes_mm.both)
    return _animated(skin, np.concatenate([template_rig().shapes, brow_moves], axis=1), eyes, resting_template())


def plain_appearance(points_mm: Array) -> HeadAppearance:
    """Any shape (n, 3) of the template, in clay."""
    head = template_head()
    skin = Mesh.of(points_mm, head.triangles, mixed(CLAY, features.MOUTH, head.inside_mouth))
    looks = _animated(skin, _own_shapes(points_mm), _eyes(points_mm, np.multiply(CLAY, 0.5)), points_mm)
    scalp = head.scalp > 0.9
    return replace(
        looks, cranium=tuple(np.abs(points_mm[scalp]).max(axis=0) / np.abs(head.points_mm[scalp]).max(axis=0))
    )


def own_appearance(head: PatientHead, plain: HeadAppearance | None = None) -> HeadAppearance:
    plain, flat, template = plain or plain_appearance(head.points_mm), flattening(), template_head()
    colours = mixed((1, 1, 1), (0.5, 0.22, 0.22), np.maximum(template.inside_mouth, template.hidden))[flat.index]
    rest, moves = plain.rest[:, flat.index], np.ascontiguousarray(plain.moves[:, :, flat.index])
    eyes = _eyes(head.points_mm, head.iris / EYE_WHITE)
    eyes = eyes.painted(EYE_WHITE * eyes.colours)
    upper, lower = (each.painted(each.colours * TOOTH_WHITE) for each in (plain.upper_teeth, plain.lower_teeth))
    return HeadAppearance(
        Mesh(rest[0], rest[1], colours, flat.triangles),
        rest,
        moves,
        eyes,
        upper,
        lower,
        flat.index,
        plain.cranium,
        head.texture,
        flat.places,
    )


@cache
def jaw_move_mm() -> Array:
    """Of the lower teeth, when the rig's jaw is fully open."""
    return np.asarray(face_unit("jawOpen", index=template_head().lower_teeth_index).mean(axis=0) * (1, 1.6, 1))


def _animated(skin: Mesh, shapes: Array, eyes: Mesh, points_mm: Array) -> HeadAppearance:
    normals = vertex_normals(skin.points, skin.triangles)
    turns = np.array([vertex_normals(skin.points + shape, skin.triangles) - normals for shape in shapes])
    lips = [lm.UPPER_LIP_INNER, lm.LOWER_LIP_INNER]
    moved = atlas().pins[lips].on(points_mm - resting_template()).mean(axis=0)
    moved[2] = (
        np.percentile((points_mm - resting_template())[template_head().lips > 0.5, 2], 10) - TEETH_BACK_MM * moved.any()
    )
    bite = (template_head().points_mm[template_head().mouth_corner(Side.LEFT)] + moved) * (0, 1, 1)
    teeth = features.teeth(bite + (0, -0.5, 7), 1), features.teeth(bite + (0, 0, 3.5), -1)
    follows = np.concatenate([np.arange(len(points_mm)), cKDTree(points_mm).query(skin.points[len(points_mm) :])[1]])
    rest, moves = np.array([skin.points, normals], np.float32), np.stack([shapes, turns], 1, dtype=np.float32)
    return HeadAppearance(skin, rest, moves, eyes, *teeth, follows)


def _own_shapes(points_mm: Array) -> Array:
    """The rig's shapes, with each blink as long as this eye is wide open."""
    shapes = template_rig().shapes.copy()
    for index, side in enumerate(Side):
        lids = atlas().pins[[lm.UPPER_LID[side], lm.LOWER_LID[side]]]
        own, usual = (np.ptp(lids.on(each)[:, 1]) for each in (points_mm, resting_template()))
        shapes[index * SIDE_UNITS + BLINK_UNIT] *= own / usual
    return shapes


def _eyes(points_mm: Array, iris: Array) -> Mesh:
    """As large as the template's, and just behind the lids."""
    eyes = []
    for side, centre in zip(Side, eyeball_centres(points_mm), strict=True):
        lids, usual = (
            points_mm[around_eye(side)] - centre,
            resting_template()[around_eye(side)] - template_head().eyes_mm[side],
        )
        radius = features.EYEBALL_MM * np.clip(np.ptp(lids[:, 0]) / np.ptp(usual[:, 0]), 0.95, 1.15)
        over = (np.linalg.norm(usual, axis=1) > features.EYEBALL_MM + 0.3) * smoothstep(
            radius, 0.8 * radius, np.hypot(*lids[:, :2].T)
        ) > 0.5
        room = lids[over, 2] - np.sqrt(radius**2 - np.sum(lids[over, :2] ** 2, axis=1))
        eyes.append(features.eye(iris, radius).at(*centre + (0, 0, np.percentile(room, 10) - LID_MM)))
    return joined(eyes)
