"""Gather everything that is needed to draw one head, as arrays. This is slow, and may be done on any thread."""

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
    """Holds the meshes of one head, and how its skin moves with each shape of the rig."""

    skin: Mesh
    rest: Array  # (2, n, 3): the skin's points and normals
    moves: Array  # (k, 2, n, 3): what each shape of the rig adds to them
    eyes: Mesh
    upper_teeth: Mesh
    lower_teeth: Mesh
    follows: Array  # (n,): for each point of the skin, the index of the template's point that it moves with
    cranium: tuple[float, float, float] = (1.0, 1.0, 1.0)  # its size relative to the template's, for what is worn on it
    texture: Array | None = None
    places: Array | None = None  # (n, 2): where each point lies in the texture, from its top left


@cache
def neutral_appearance() -> HeadAppearance:
    """Return the appearance of the template head, which is no real person's."""
    brows, brow_moves = features.brows()
    skin = joined([Mesh.of(resting_template(), template_head().triangles, features.complexion()), brows])
    eyes = joined(features.eye().at(*centre) for centre in template_head().eyes_mm.both)
    return _animated(skin, np.concatenate([template_rig().shapes, brow_moves], axis=1), eyes, resting_template())


def plain_appearance(points_mm: Array) -> HeadAppearance:
    """Return a clay-coloured appearance for any shape (n, 3) of the template."""
    head = template_head()
    skin = Mesh.of(points_mm, head.triangles, mixed(CLAY, features.MOUTH, head.inside_mouth))
    appearance = _animated(skin, _own_shapes(points_mm), _eyes(points_mm, np.multiply(CLAY, 0.5)), points_mm)
    scalp = head.scalp > 0.9
    cranium = np.abs(points_mm[scalp]).max(axis=0) / np.abs(head.points_mm[scalp]).max(axis=0)
    return replace(appearance, cranium=tuple(cranium))


def own_appearance(head: PatientHead, plain: HeadAppearance | None = None) -> HeadAppearance:
    """Return a patient's head with their own skin and iris colour. Pass its `plain` appearance if that is at hand."""
    plain = plain or plain_appearance(head.points_mm)
    flat = flattening()
    template = template_head()
    colours = mixed((1, 1, 1), (0.5, 0.22, 0.22), np.maximum(template.inside_mouth, template.hidden))[flat.index]
    rest = plain.rest[:, flat.index]
    moves = np.ascontiguousarray(plain.moves[:, :, flat.index])
    eyes = _eyes(head.points_mm, head.iris / EYE_WHITE)
    eyes = eyes.painted(EYE_WHITE * eyes.colours)
    upper, lower = (row.painted(row.colours * TOOTH_WHITE) for row in (plain.upper_teeth, plain.lower_teeth))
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
    """Return how far the lower teeth move (3,) when the rig's jaw is fully open."""
    return np.asarray(face_unit("jawOpen", index=template_head().lower_teeth_index).mean(axis=0) * (1, 1.6, 1))


def _animated(skin: Mesh, shapes: Array, eyes: Mesh, points_mm: Array) -> HeadAppearance:
    """Assemble an appearance: work out how each shape turns the skin's normals, and set teeth behind the lips."""
    normals = vertex_normals(skin.points, skin.triangles)
    turns = np.array([vertex_normals(skin.points + shape, skin.triangles) - normals for shape in shapes])
    lips = [lm.UPPER_LIP_INNER, lm.LOWER_LIP_INNER]
    moved = atlas().pins[lips].on(points_mm - resting_template()).mean(axis=0)
    lips_forward_mm = (points_mm - resting_template())[template_head().lips > 0.5, 2]
    moved[2] = np.percentile(lips_forward_mm, 10) - TEETH_BACK_MM * moved.any()
    bite = (template_head().points_mm[template_head().mouth_corner(Side.LEFT)] + moved) * (0, 1, 1)
    teeth = features.teeth(bite + (0, -0.5, 7), 1), features.teeth(bite + (0, 0, 3.5), -1)
    nearest = cKDTree(points_mm).query(skin.points[len(points_mm) :])[1]  # for added points, such as the brows
    follows = np.concatenate([np.arange(len(points_mm)), nearest])
    rest = np.array([skin.points, normals], np.float32)
    moves = np.stack([shapes, turns], 1, dtype=np.float32)
    return HeadAppearance(skin, rest, moves, eyes, *teeth, follows)


def _own_shapes(points_mm: Array) -> Array:
    """Return the rig's shapes, with each blink scaled to how wide this head's eye is open."""
    shapes = template_rig().shapes.copy()
    for index, side in enumerate(Side):
        lids = atlas().pins[[lm.UPPER_LID[side], lm.LOWER_LID[side]]]
        own, usual = (np.ptp(lids.on(points)[:, 1]) for points in (points_mm, resting_template()))
        shapes[index * SIDE_UNITS + BLINK_UNIT] *= own / usual
    return shapes


def _eyes(points_mm: Array, iris: Array) -> Mesh:
    """Make both eyeballs, about as large as the template's, and place them just behind the lids."""
    eyes = []
    for side, centre in zip(Side, eyeball_centres(points_mm), strict=True):
        lids = points_mm[around_eye(side)] - centre
        usual = resting_template()[around_eye(side)] - template_head().eyes_mm[side]
        radius = features.EYEBALL_MM * np.clip(np.ptp(lids[:, 0]) / np.ptp(usual[:, 0]), 0.95, 1.15)
        outside_eyeball = np.linalg.norm(usual, axis=1) > features.EYEBALL_MM + 0.3
        near_axis = smoothstep(radius, 0.8 * radius, np.hypot(*lids[:, :2].T))
        over = outside_eyeball * near_axis > 0.5
        room = lids[over, 2] - np.sqrt(radius**2 - np.sum(lids[over, :2] ** 2, axis=1))
        eyes.append(features.eye(iris, radius).at(*centre + (0, 0, np.percentile(room, 10) - LID_MM)))
    return joined(eyes)
