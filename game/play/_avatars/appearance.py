"""Assemble an avatar's face for drawing. This is slow, and may be done on any thread."""

from dataclasses import replace
from functools import cache

import numpy as np

from biomech.arrays import Array
from biomech.geometry.surface import Pins, vertex_normals
from biomech.head.atlas import resting_template
from biomech.head.expression import BLINK_UNIT, SIDE_UNITS, template_rig
from biomech.head.template import template_head
from biomech.sides import Side
from engine.render import features
from engine.render.head_appearance import HeadAppearance, plain_appearance
from engine.render.mesh import Mesh, joined
from game.play._avatars.colouring import beard, complexion
from game.play._avatars.look import Look
from game.play._avatars.shape import near_eye, shaped
from game.play._avatars.strokes import Stroke, strokes

BEARD_MM = 3.5
IRIS_SCALE = 1.1  # with less white showing, the eyes do not stare


@cache
def avatar_appearance(look: Look) -> HeadAppearance:
    """Return the appearance of an avatar's own face, without its hair."""
    triangles = template_head().triangles
    points, eye_centres = shaped(look.face)
    points += look.face.beard * BEARD_MM * beard()[:, None] * vertex_normals(points, triangles)
    plain = plain_appearance(points)
    eye = features.eye(look.face.iris, features.EYEBALL_MM / IRIS_SCALE).scaled(IRIS_SCALE)
    bare = replace(
        plain,
        skin=plain.skin.painted(complexion(look)),
        moves=_with_blinks(plain, eye_centres),
        eyes=joined(eye.at(*centre) for centre in eye_centres),
    )
    return _with_strokes(bare, strokes(look.face, bare.skin.colours))


def _with_blinks(plain: HeadAppearance, eye_centres: Array) -> Array:
    """Return the moves with blinks that end in the template's closed lids, which meet and cover the eyeball."""
    moves = plain.moves.copy()
    points, normals = plain.rest
    for index, side in enumerate(Side):
        blink = index * SIDE_UNITS + BLINK_UNIT
        usual = resting_template() - template_head().eyes_mm[side] + eye_centres[index]
        move = template_rig().shapes[blink] + near_eye(side)[:, None] * (usual - points)
        moves[blink] = move, vertex_normals(points + move, plain.skin.triangles) - normals
    return moves


def _with_strokes(bare: HeadAppearance, drawn: list[Stroke]) -> HeadAppearance:
    """Add strokes to the skin, which move with it and take its shading."""
    points, normals = bare.rest
    strips = [
        Mesh(
            stroke.pins.on(points + stroke.lift_mm * normals), stroke.pins.on(normals), stroke.colours, stroke.triangles
        )
        for stroke in drawn
    ]
    skin = joined([bare.skin, *strips])
    pins = Pins(
        np.concatenate([stroke.pins.corners for stroke in drawn]),
        np.concatenate([stroke.pins.weights for stroke in drawn]),
    )
    moves = np.einsum("kc,smkcd->smkd", pins.weights, bare.moves[:, :, pins.corners])
    nearest = pins.corners[np.arange(len(pins.corners)), pins.weights.argmax(axis=1)]
    return replace(
        bare,
        skin=skin,
        rest=np.array([skin.points, skin.normals], np.float32),
        moves=np.ascontiguousarray(np.concatenate([bare.moves, moves], axis=2), np.float32),
        follows=np.concatenate([bare.follows, nearest]),
    )
