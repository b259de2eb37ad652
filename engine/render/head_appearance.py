"""Gather everything that is needed to draw one head, as arrays. This is slow, and may be done on any thread."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.spatial import cKDTree

from biomech.arrays import Array
from biomech.geometry.surface import vertex_normals
from biomech.head._lids import shutting, with_thin_rims
from biomech.head._neck_edge import edge_of_neck, with_clean_neck
from biomech.head.atlas import atlas, resting_template
from biomech.head.expression import BLINK_UNIT, SIDE_UNITS, template_rig
from biomech.head.flattening import flattening
from biomech.head.template import face_unit, template_head
from biomech.measures import landmarks as lm
from biomech.patient_head import PatientHead
from biomech.sides import Side
from engine.render import features
from engine.render._own_head.eyes import eyeballs
from engine.render._own_head.skin import lash_shade, likely_white, mended
from engine.render.lighting import Finish
from engine.render.mesh import Colour, Mesh, joined, mixed

CLAY: Colour = (0.87, 0.81, 0.75)
TEETH_BACK_MM = 2.0  # a fitted lip may be thinner than the template's
TOOTH_WHITE = (0.93, 0.9, 0.86)  # the template's white would glare in a photographed face
_EYE_LIGHT = 1.08  # the scene shades an eyeball more than it does a photographed skin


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
    eye_finish: Finish = Finish.WET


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
    finished_mm = with_clean_neck(with_thin_rims(points_mm))
    skin = Mesh.of(finished_mm, head.triangles, mixed(CLAY, features.MOUTH, head.inside_mouth))
    eyes = eyeballs(points_mm, np.multiply(CLAY, 0.55), np.array(CLAY) / max(CLAY) * 0.92)
    appearance = _animated(skin, _own_shapes(points_mm), eyes, points_mm)
    scalp = head.scalp > 0.9
    cranium = np.abs(points_mm[scalp]).max(axis=0) / np.abs(head.points_mm[scalp]).max(axis=0)
    return replace(appearance, cranium=tuple(cranium))


def own_appearance(head: PatientHead, plain: HeadAppearance | None = None) -> HeadAppearance:
    """Return a patient's head with their own skin and eyes. Pass its `plain` appearance if that is at hand."""
    plain = plain or plain_appearance(head.points_mm)
    flat = flattening()
    template = template_head()
    colours = mixed((1, 1, 1), (0.5, 0.22, 0.22), np.maximum(template.inside_mouth, template.hidden))
    colours = (colours * lash_shade()[:, None])[flat.index]
    rest = plain.rest[:, flat.index]
    moves = np.ascontiguousarray(plain.moves[:, :, flat.index])
    white = likely_white(head.texture) if head.sclera is None else head.sclera
    eyes = eyeballs(head.points_mm, _EYE_LIGHT * head.iris, _EYE_LIGHT * white, head.landmarks_mm)
    upper, lower = (row.painted(row.colours * TOOTH_WHITE) for row in (plain.upper_teeth, plain.lower_teeth))
    return HeadAppearance(
        Mesh(rest[0], rest[1], colours, np.concatenate([flat.triangles, _foot_of_neck()])),
        rest,
        moves,
        eyes,
        upper,
        lower,
        flat.index,
        plain.cranium,
        mended(head.texture),
        flat.places,
        Finish.MATTE,  # these eyes carry their own gleam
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
        blink = index * SIDE_UNITS + BLINK_UNIT
        shapes[blink] = shutting(points_mm, shapes[blink], side)
    return shapes


def _foot_of_neck() -> Array:
    """Return the triangles (m, 3) that close the neck from below, among the points of the flattened skin."""
    edge = np.searchsorted(flattening().index, edge_of_neck())
    return np.column_stack([np.full(len(edge) - 2, edge[0]), edge[1:-1], edge[2:]])
