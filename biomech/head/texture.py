"""Make the patient's skin texture: warp each view onto the flattened head, fill its holes, and blend."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep, unit
from biomech.geometry.rigid import fit_similarity
from biomech.geometry.surface import vertex_normals
from biomech.head.atlas import atlas, resting_template
from biomech.head.fitting import FittedHead, eased
from biomech.head.flattening import SIZE_PX, painted
from biomech.head.laplacian_pyramids import blended, filled
from biomech.head.template import template_head
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.static import eye_open
from biomech.sides import Side

CAMERA_MM = 600.0
TEXELS_PER_MM = 1.8  # on the face
WARP_REACH_MM, WARP_SMOOTHING = 9.0, 0.1
ROOM_LEVELS = (22.0, 45.0)  # a pixel of the scalp this near in colour to the room behind is the room
FOREHEAD_ARC = [162, 21, 54, 103, 67, 109, 10, 338, 297, 332, 284, 251, 389]
BRIGHT_ENOUGH, MOST_GAIN = 185.0, 1.45  # a face in a dim room is brightened, up to a point
_UNSEEN_IRIS = (0.3, 0.22, 0.16)  # brown, the commonest colour


@dataclass(frozen=True)
class Photo:
    """`Photo` holds one picture of the patient, and the landmarks that were found in it."""

    picture: Array  # RGB, unmirrored
    landmarks: Array  # (478, 3)


@dataclass(frozen=True)
class Complexion:
    """`Complexion` holds the texture of a patient's skin, and the colours of their eyes."""

    texture: Array  # (height, width, 3) bytes
    iris: Array  # (3,), from 0 to 1
    sclera: Array | None = None  # likewise, or None if the eyes were shut


def complexion(head: FittedHead, front: Photo, sides: Sequence[Photo], covered: Sequence[Side] = ()) -> Complexion:
    """Make the skin's texture and find the eyes' colours, from a frontal photo and any photos of the sides.

    An eye that is `covered`, as by a patch, takes the other's colours.
    """
    normals = vertex_normals(head.posed_mm, template_head().triangles)
    x = resting_template()[:, 0]
    layers, weights, seen = [], [], []
    for photo in (front, *sides):
        pixels, toward_camera, px_per_mm = _projected(head, photo, photo is front)
        clear = _clear(pixels, normals @ toward_camera, photo, px_per_mm)
        # The front gives the middle third, where the features are, and each side its own third.
        if photo is front:
            own = 1 - 0.97 * smoothstep(40, 54, np.abs(x))
        else:
            own = smoothstep(40, 54, np.sign(toward_camera[0]) * x)
        columns, rows, known, weight = np.moveaxis(painted(np.column_stack([pixels, clear, clear * own])), -1, 0)
        picture, shrink = _shrunk(photo.picture, px_per_mm)
        warped = cv2.remap(picture, columns / shrink, rows / shrink, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
        layers.append(filled(warped.astype(np.float32), known[..., None] ** 2))
        weights.append(weight[..., None])
        seen.append(known[..., None] * (photo is front or weight[..., None] > 0))
        if photo is front:
            skin = _sampled(photo.picture, photo.landmarks[_bare_skin(), :2])
            hair = _hair_colour(photo, px_per_mm, skin)
    known = np.max(seen, axis=0)
    total = np.sum(weights, axis=0) + 1e-6
    shares = [weight * known / total for weight in weights]
    texture = _evenly_lit(blended([*layers, _unseen(skin, hair)], [*shares, 1 - known]))
    highlight = np.percentile(texture.max(axis=2)[known[..., 0] > 0.5][::7], 97)
    gain = np.clip(BRIGHT_ENOUGH / highlight, 1, MOST_GAIN)
    coloured = np.clip(gain * texture, 0, 255).astype(np.uint8)
    eyes = [_eye_colours(front, side) for side in Side if eye_open(head.landmarks_mm, side) and side not in covered]
    if not eyes:
        return Complexion(coloured, np.array(_UNSEEN_IRIS))
    return Complexion(coloured, *np.clip(gain * np.mean(eyes, axis=0) / 255, 0, 1))


def _eye_colours(photo: Photo, side: Side) -> Array:
    """Return the colours (2, 3) of an open eye's iris and of its white, where the upper lid does not shade them."""
    centre, *rim = photo.landmarks[lm.IRIS_CENTRE[side] :][:5, :2]
    radius_px = np.linalg.norm(rim - centre, axis=1).mean()
    outline = photo.landmarks[lm.EYE_OUTLINE[side], :2]
    # These lines run from the lower margin to the upper, between landmarks that face each other.
    lower, upper = outline[:8:-1], outline[1:8]
    between = lower + np.linspace(0.2, 0.65, 8)[:, None, None] * (upper - lower)
    pixels = np.linspace(between[:, :-1], between[:, 1:], 6).reshape(-1, 2)
    radii = np.linalg.norm(pixels - centre, axis=1) / radius_px
    colours = _colours(photo.picture, pixels)
    iris = colours[np.argsort(np.abs(radii - 0.62))[: len(pixels) // 6]]
    beside = colours[np.argsort(radii)[-len(pixels) // 3 :]]
    brighter = beside[np.argsort(beside.sum(axis=1))[-len(beside) // 3 :]]
    return np.array([np.median(iris, axis=0), np.median(brighter, axis=0)])


def _projected(head: FittedHead, photo: Photo, frontal: bool) -> tuple[Array, Array, float]:
    """Project the head into a photo.

    Returns each point's pixel (n, 2), the direction to the camera (3,), and the scale in pixels per millimetre.
    """
    view = fit_similarity(head.landmarks_mm, photo.landmarks * lm.FLIP_TO_CAMERA)
    turned = head.posed_mm @ view.rotation.T
    pixels = (view.scale * turned[:, :2] / (1 - turned[:, 2:] / CAMERA_MM) + view.translation[:2]) * (1, -1)
    pins = atlas().pins
    toward_camera = view.rotation[2]
    # On the far side of a turned face, the outline's landmarks slide over the skin.
    near = np.flatnonzero(frontal | (np.sign(toward_camera[0]) * pins.on(head.posed_mm)[:, 0] > -12))
    gaps = photo.landmarks[near, :2] - pins[near].on(pixels)
    shift = np.median(gaps, axis=0)
    return pixels + shift + eased(pins[near], gaps - shift, WARP_REACH_MM, WARP_SMOOTHING), toward_camera, view.scale


def _clear(pixels: Array, facing: Array, photo: Photo, px_per_mm: float) -> Array:
    """Rate from 0 to 1 how surely each point's pixel (n,) shows that point, and not the room behind."""
    points = resting_template()
    size_px = np.array(photo.picture.shape[1::-1])
    outline = cv2.convexHull(photo.landmarks[:, :2].astype(np.float32))[:, 0]
    edges = np.roll(outline, -1, axis=0) - outline
    inward = edges[:, ::-1] * (-1, 1) / np.linalg.norm(edges, axis=1, keepdims=True)
    inside_mm = np.min(pixels @ inward.T - np.sum(outline * inward, axis=1), axis=1) / px_per_mm
    middle = (
        smoothstep(48, 36, np.abs(points[:, 0])) * (points[:, 2] > -12) * (points[:, 1] > -92) * (points[:, 1] < 30)
    )
    face = smoothstep(1, 7, inside_mm) * np.maximum(smoothstep(0.12, 0.4, facing), middle) * (points[:, 2] > -62)
    face *= (points[:, 1] > -75) | (points[:, 2] > -40)  # the neck lies behind the chin
    scalp = (
        smoothstep(15, 30, points[:, 1]) * smoothstep(0.42, 0.68, facing) * _unlike_the_room(photo, pixels, px_per_mm)
    )
    in_picture = smoothstep(0, 6 * px_per_mm, np.minimum(pixels, size_px - pixels).min(axis=1))
    return np.asarray(np.maximum(face, scalp) * in_picture * (1 - template_head().ears))


def _shrunk(picture: Array, px_per_mm: float) -> tuple[Array, int]:
    """Halve a picture until it has at most twice the texture's detail. Return it, and the factor that it shrank by."""
    shrink = 1
    while px_per_mm / shrink > 2 * TEXELS_PER_MM:
        picture, shrink = cv2.pyrDown(picture), 2 * shrink
    return picture, shrink


def _colours(picture: Array, pixels: Array) -> Array:
    """Return the picture's colours at these pixels, each clipped to lie within the picture."""
    columns, rows = np.clip(pixels.round().astype(int), 0, np.array(picture.shape[1::-1]) - 1).T
    return np.asarray(picture[rows, columns], float)


def _sampled(picture: Array, pixels: Array) -> Array:
    """Return the median colour at these pixels."""
    return np.asarray(np.median(_colours(picture, pixels), axis=0))


def _bare_skin() -> Array:
    """Return the indices of the cheeks' landmarks, from the nose out to the ears."""
    x, y, _z = canonical_face().points_mm.T
    return np.flatnonzero((np.abs(x) > 24) & (y < -15) & (y > -62))


def _from_the_room(photo: Photo, pixels: Array, px_per_mm: float) -> Array:
    """Measure how far each pixel's colour is from those of the room around the head."""
    angles = np.linspace(0, np.pi, 24)
    eyes = photo.landmarks[list(lm.IRIS_CENTRE.both), :2].mean(axis=0)
    around = eyes + px_per_mm * np.column_stack([160 * np.cos(angles), -190 * np.sin(angles)])
    apart = np.linalg.norm(_colours(photo.picture, pixels)[:, None] - _colours(photo.picture, around), axis=2)
    return np.asarray(np.sort(apart, axis=1)[:, 3])


def _unlike_the_room(photo: Photo, pixels: Array, px_per_mm: float) -> Array:
    """Rate from 0 to 1 how much each point's colour (n,) differs from the room's.

    The head's outline under the hair is unknown, so only colour can tell where it ends.
    """
    unlike = smoothstep(*ROOM_LEVELS, _from_the_room(photo, pixels, px_per_mm))
    triangles = template_head().triangles
    np.minimum.at(unlike, triangles, unlike[triangles].min(axis=1, keepdims=True))  # the edge lies somewhere between
    return unlike


def _hair_colour(front: Photo, px_per_mm: float, skin: Array) -> Array:
    """Find the hair's colour in a band around the forehead, leaving out the room and the skin.

    For a bald head, this gives the scalp's colour.
    """
    arc = front.landmarks[FOREHEAD_ARC, :2]
    eyes = front.landmarks[list(lm.IRIS_CENTRE.both), :2].mean(axis=0)
    band = (arc + px_per_mm * np.arange(4, 34, 2)[:, None, None] * unit(arc - eyes)).reshape(-1, 2)
    colours = _colours(front.picture, band)
    on_head = _from_the_room(front, band, px_per_mm) > ROOM_LEVELS[1]
    unlike_skin = np.linalg.norm(colours - skin, axis=1) > 0.4 * np.linalg.norm(skin)
    # Hair as pale as the skin, or as dark as the room, is found by a later and looser choice.
    choices = (on_head & unlike_skin, on_head, np.ones(len(band), bool))
    chosen = next(choice for choice in choices if choice.mean() > 0.15)
    return np.asarray(np.median(colours[chosen], axis=0))


def _unseen(skin: Array, hair: Array) -> Array:
    """Paint a texture of plain skin and short hair, for the parts that no view shows."""
    scalp, shade = _scalp_and_shade()
    grain = 1 + (_grain() - 1) * min(np.abs(skin - hair).mean() / 25, 1)
    return np.asarray((skin * shade * (1 - scalp) + hair * grain * scalp).astype(np.float32))


@cache
def _scalp_and_shade() -> tuple[Array, Array]:
    """Return two textures: where hair grows, and a shade that darkens the neck."""
    head = template_head()
    _x, y, z = head.points_mm.T
    shade = 0.93 - 0.12 * smoothstep(-85, -112, y) * smoothstep(0, -45, z)
    scalp, shade = np.moveaxis(painted(np.column_stack([head.scalp, shade])), -1, 0)[..., None]
    return scalp, shade


@cache
def _grain() -> Array:
    """Return a texture of vertical streaks around 1, which makes a flat colour look like hair."""
    noise = np.random.default_rng(0).standard_normal(SIZE_PX[::-1], np.float32)
    return np.asarray(1 + 0.25 * cv2.GaussianBlur(noise, (0, 0), sigmaX=0.7, sigmaY=3)[..., None])


def _evenly_lit(texture: Array) -> Array:
    """Even out the brightness of left and right.

    Light from one side would turn with the head, and look like a stain.
    """
    small = cv2.resize(texture, (64, 32), interpolation=cv2.INTER_AREA).mean(axis=2)
    light = cv2.GaussianBlur(small, (0, 0), 2) + 8
    gain = np.clip((light[:, ::-1] / light) ** 0.42, 0.7, 1.45)
    return np.asarray(texture * cv2.resize(gain, SIZE_PX)[..., None])
