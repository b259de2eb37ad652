"""Tailor the clothed trunk. It is in millimetres from the neck's pivot, with y up and z to the front."""

from dataclasses import replace

import numpy as np
import numpy.typing as npt
from scipy.interpolate import PchipInterpolator

from biomech.arrays import Array, smoothstep, unit
from engine.render import shapes
from engine.render.mesh import Mesh, joined, mixed
from game.play._avatars.outfit import Cut, Neckline, Outfit
from game.scenery._people.symmetry import paired

# The trunk's cross-sections, from the neck down: the height at the side, the half width, the reach to the front and
# to the back, and how far the front hangs below the side.
SECTIONS_MM = np.array(
    [
        (-22, 55, 52, 54, 20),
        (-36, 82, 64, 68, 23),
        (-56, 128, 78, 82, 24),
        (-76, 168, 92, 92, 24),
        (-112, 184, 108, 100, 18),
        (-180, 176, 126, 106, 8),
        (-260, 165, 134, 108, 0),
        (-370, 160, 130, 104, 0),
        (-470, 174, 138, 110, 0),
        (-545, 190, 146, 120, 0),
        (-596, 184, 140, 116, 0),
    ]
)
HEM = len(SECTIONS_MM) - 1
LEVELS = np.array([0, 0.5, 1, 2, 3, 3.5, 4, 5, 6, 7, 8, 9, 10])
CLOTH_MM = 5.0  # how far an outer garment stands off the one beneath
# How far each garment is open, as the angle in degrees from the front, at each cross-section.
OPENING_DEG = {
    Cut.CARDIGAN: (82, 44, 24, 16, 12, 7.5, 0, 0, 0, 0, 0),
    Cut.JACKET: (78, 41, 22, 15, 12, 9, 5, 0, 0, 0, 0),
    Cut.JUMPER: (76, 40, 22, 12, 0, 0, 0, 0, 0, 0, 0),
}
LAPEL_DEG = (30, 36, 29, 17, 22, 15, 8, 1)

_section = PchipInterpolator(np.arange(len(SECTIONS_MM)), SECTIONS_MM)


def trunk(outfit: Outfit) -> Mesh:
    """Build the trunk in its two garments, with the collar and the buttons."""
    opening_deg = _at(LEVELS, OPENING_DEG[outfit.cut])
    inner = _panel(outfit, LEVELS[:10], -opening_deg[:10] - 4, opening_deg[:10] + 4, 7, 0, outfit.inner)
    inner = inner.painted(inner.colours * (0.95 - 0.1 * smoothstep(-150, -50, inner.points[:, 1:2])))
    outer = _panel(outfit, LEVELS, opening_deg, 360 - opening_deg, 21, CLOTH_MM, outfit.outer)
    outer = _seamless(outer, 21, opening_deg == 0)
    x, y, _z = outer.points.T
    under_arm = smoothstep(105, 175, np.abs(x)) * smoothstep(-130, -220, y)
    outer = outer.painted(outer.colours * (1 - 0.24 * under_arm - 0.12 * smoothstep(-300, -480, y))[:, None])
    return joined([inner, outer, paired(_facing(outfit)), _collar(outfit), *_buttons(outfit)])


def on_trunk(outfit: Outfit, level: npt.ArrayLike, angle_deg: npt.ArrayLike, lift_mm: npt.ArrayLike = 0) -> Array:
    """Return points (..., 3) that lie `lift_mm` off the trunk.

    `level` counts the cross-sections from the neck, and the angle runs from the front toward +x.
    """
    level, angle = np.broadcast_arrays(level, np.radians(angle_deg))
    height, half_width, front, back, droop = np.moveaxis(_section(level), -1, 0)
    half_width = half_width * (1 + (outfit.breadth - 1) * smoothstep(0, 3, level))
    across, forward = np.sin(angle), np.cos(angle)
    squareness = 2 + 0.6 * smoothstep(2, 5, level)
    reach = (np.abs(across) ** squareness + np.abs(forward) ** squareness) ** (-1 / squareness)
    depth = np.where(forward > 0, front, back)
    points = np.stack([half_width * across * reach, height - droop * forward, depth * forward * reach], axis=-1)
    outward = unit(np.stack([across, 1.3 * smoothstep(5, 1, level), forward], axis=-1))
    return np.asarray(points + np.asarray(lift_mm)[..., None] * outward)


def _at(levels: Array, by_section: tuple[float, ...]) -> Array:
    return np.asarray(np.interp(levels, np.arange(len(by_section)), by_section))


def _panel(
    outfit: Outfit,
    levels: Array,
    start_deg: Array,
    end_deg: Array,
    columns: int,
    lift_mm: npt.ArrayLike,
    colour: npt.ArrayLike,
) -> Mesh:
    """Make a piece of cloth on the trunk, which spans its own range of angles at each level."""
    angles_deg = np.linspace(start_deg, end_deg, columns, axis=1)
    return shapes.sheet(on_trunk(outfit, levels[:, None], angles_deg, lift_mm)[::-1], colour)


def _seamless(garment: Mesh, columns: int, closed: Array) -> Mesh:
    """Shade both edges of a garment alike, at the levels where they meet."""
    normals = garment.normals.reshape(-1, columns, 3).copy()
    normals[closed[::-1], :: columns - 1, 0] = 0
    return replace(garment, normals=unit(normals.reshape(-1, 3)))


def _facing(outfit: Outfit) -> Mesh:
    """Make one edge of the outer garment's opening: a lapel, or a knitted band."""
    last = {Cut.CARDIGAN: HEM - 1, Cut.JACKET: len(LAPEL_DEG) - 1, Cut.JUMPER: 4.4}[outfit.cut]
    levels = np.append(LEVELS[last > LEVELS], last)
    edge_deg = _at(levels, OPENING_DEG[outfit.cut])
    if outfit.cut is Cut.JACKET:
        width_deg = _at(levels, LAPEL_DEG)
    else:
        width_deg = _at(levels, (26, 15, 9, 7, 5.5, 5, 4.5) if outfit.cut is Cut.CARDIGAN else (24, 14, 9, 7, 6, -8))
    angles_deg = edge_deg[:, None] + width_deg[:, None] * (0, 0.08, 0.84, 1)
    grid = on_trunk(outfit, levels[:, None], angles_deg, CLOTH_MM + np.array([-5, 5, 5, 1]))
    shades = np.tile([0.8, 1.1, 1.08, 0.66], len(levels))[:, None]
    return shapes.sheet(grid[::-1], np.minimum(shades * outfit.outer, 1))


def _collar(outfit: Outfit) -> Mesh:
    """Make the collar. Its top edge turns in under the skin, so that no gap shows around the neck."""
    if outfit.neckline is Neckline.SCARF:
        return _drape(outfit)
    profile = {  # each ring's distance out from the neckline, its height above it, and its shade
        Neckline.ROUND: [(5, -6, 0.8), (3, -1, 1), (0, 3, 1), (-10, 3, 0.7)],
        Neckline.SHIRT: [(2, -4, 0.7), (1, 2, 0.85), (0, 6, 1), (-10, 6, 0.7)],
        Neckline.ROLL: [(6, -8, 0.6), (12, -3, 0.95), (10, 10, 1), (2, 17, 1), (-12, 16, 0.7)],
    }[outfit.neckline]
    out_mm, up_mm, shades = np.array(profile).T
    around_deg = np.linspace(0, 360, 18, endpoint=False)
    colours = np.repeat(shades, len(around_deg))[:, None] * outfit.inner
    band = shapes.sheet(_round_neck(outfit, around_deg, out_mm[:, None], up_mm[:, None]), colours, closed=True)
    return joined([band, paired(_collar_wing(outfit))]) if outfit.neckline is Neckline.SHIRT else band


def _drape(outfit: Outfit) -> Mesh:
    """Make the end of a headscarf, which rises round the neck and lies in folds on the chest."""
    around_deg = np.linspace(0, 360, 24, endpoint=False)
    hang = np.interp(np.abs((around_deg + 172) % 360 - 180), (0, 20, 45, 90, 180), (5.3, 4.6, 3.2, 2, 3))
    shares, lifts_mm, shades = np.array(
        [
            (1, 3, 0.6),
            (0.99, 15, 1),
            (0.8, 15, 0.8),
            (0.74, 22, 1.06),
            (0.52, 18, 0.78),
            (0.45, 27, 1.06),
            (0.2, 22, 0.8),
        ]
    ).T
    folds = on_trunk(outfit, shares[:, None] * hang, around_deg, lifts_mm[:, None])
    cowl = _round_neck(outfit, around_deg, np.array([[22], [14], [0]]), np.array([[16], [30], [52]]))
    colours = np.repeat([*shades, 1.02, 0.8, 0.7], len(around_deg))[:, None] * outfit.inner
    return shapes.sheet(np.concatenate([folds, cowl]), colours, closed=True)


def _collar_wing(outfit: Outfit) -> Mesh:
    """Make one half of a shirt's turned-down collar, from its point round to the nape."""
    fold_deg = np.array([2, 22, 48, 80, 125, 180])
    edge = on_trunk(outfit, (2.1, 1.25, 0.7, 0.45, 0.4, 0.4), (17, 34, 58, 88, 128, 180), 18)
    under = on_trunk(outfit, (2.75, 1.6, 0.9, 0.55, 0.5, 0.5), (12, 34, 60, 88, 128, 180), 4)
    fold = _round_neck(outfit, fold_deg, np.array(4), np.array([2, 11, 15, 17, 17, 17]))
    inside = _round_neck(outfit, fold_deg, np.array(-6), np.array([0, 8, 12, 14, 14, 14]))
    shades = np.repeat([0.6, 1.03, 1, 0.8], len(fold_deg))[:, None]
    return shapes.sheet(np.array([under, edge, fold, inside]), np.minimum(shades * outfit.inner, 1))


def _round_neck(outfit: Outfit, angles_deg: Array, out_mm: Array, up_mm: Array) -> Array:
    """Return points that lie outside and above the neckline."""
    line = on_trunk(outfit, 0, angles_deg)
    return np.asarray(line + out_mm[..., None] * unit(line * (1, 0, 1)) + up_mm[..., None] * (0, 1, 0))


def _buttons(outfit: Outfit) -> list[Mesh]:
    button = shapes.lathe([(1, 0), (0.8, 0.35), (0, 0.35)], segments=8)
    levels = {Cut.CARDIGAN: (6.1, 6.7, 7.3, 7.9), Cut.JACKET: (7.1, 7.8), Cut.JUMPER: ()}[outfit.cut]
    horn = mixed(outfit.outer, (1, 0.96, 0.86) if outfit.cut is Cut.CARDIGAN else (0, 0, 0), 0.6)
    buttons = [button.painted(horn).scaled(8).at(*on_trunk(outfit, level, 0, CLOTH_MM + 5)) for level in levels]
    if outfit.neckline is Neckline.SHIRT and outfit.cut is not Cut.JUMPER:
        small = button.painted(np.multiply(outfit.inner, 0.72)).scaled(4.5)
        buttons += [small.at(*on_trunk(outfit, level, 0, 2)) for level in (3, 4.6)]
    return buttons
