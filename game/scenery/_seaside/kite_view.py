"""Show the kite over the beach, with the ring that leads it along its path."""

import math

import numpy as np

from engine.easing import approach
from engine.render import shapes
from engine.render.lighting import unlit
from engine.render.mesh import Colour, Mesh, joined, mixed
from engine.render.stage import Stage
from game import palette
from game.levels._kite import Kite
from game.scenery._marks.band import GOLD, RIM, ring
from game.scenery._outdoors.driven_view import BAND_M, SITTER_X, Cord, DrivenView, panel
from game.scenery._seaside.beach import beach
from game.scenery.avatar import Casting

START_X, END_X = 0.02, 0.69
GROUND_Z, M_PER_DEG = -0.31, 0.0134
HIGHEST_Z = 0.3  # higher than this, the kite would be lost behind the prompt
BLOWN_OFF_M = 0.16  # too strong a smile tears the kite out of the ring, even at the top of the path
HAND = (-0.4, -0.05, -0.62)
BEADS = 27
INDIGO: Colour = (0.16, 0.17, 0.55)


class KiteView(DrivenView):
    """Draws the kite at the height that Bullet gives it, and further downwind as the flight goes on."""

    def __init__(self, stage: Stage, level: Kite, casting: Casting) -> None:
        super().__init__(stage, beach(), level, casting, -SITTER_X)
        self._level = level
        unlit(self._beads().node(self.root))
        lowest, highest = level.path_deg(0)
        self._opening = M_PER_DEG * (highest - lowest) / 2 + 0.012
        self._ring = ring(self.root, self._opening, BAND_M)
        self._kite = self._add_driven(_kite(), self.root)
        self._tail = self._add_driven(_tail(), self._kite)
        self._tail.set_z(-0.125)
        unlit(self._kite)
        self._line = Cord(self.root, 0.0016, palette.WHITE)
        self._shown_progress = self._lane.hold.progress

    def _on_path(self, progress: float) -> tuple[float, float]:
        """Return the x and z of the path's middle, at a share of the way along it."""
        return START_X + (END_X - START_X) * progress, GROUND_Z + M_PER_DEG * sum(self._level.path_deg(progress)) / 2

    def _beads(self) -> Mesh:
        """Build the row of gold beads that shows the whole path."""
        path = np.insert([self._on_path(progress) for progress in np.linspace(0, 1, 200)], 1, 0.02, axis=1)
        walked = np.cumsum(np.linalg.norm(np.diff(path, axis=0, prepend=path[:1]), axis=1))
        places = path[np.searchsorted(walked, np.linspace(0, walked[-1], BEADS))]
        disc = [(math.cos(angle), math.sin(angle)) for angle in np.linspace(0, math.tau, 10, endpoint=False)]
        bead = joined([panel(disc, RIM).scaled(0.0145), panel(disc, GOLD).scaled(0.0105).at(0, -0.004, 0)])
        return bead.scattered(places)

    def _move(self, dt: float) -> None:
        progress = self._lane.hold.progress
        # A flight that ends starts again at once, but the kite is wound back gently.
        self._shown_progress = max(progress, approach(self._shown_progress, progress, 0.6, dt))
        x, target_z = self._on_path(self._shown_progress)
        self._ring.node.set_pos(x, 0, target_z if self._lane.hold.armed else self._on_path(0)[1])
        self._ring.show(progress)
        elevation_deg = self._level.kite.elevation_deg
        aloft = min(max(elevation_deg / 6, 0), 1)
        sway_deg = aloft * (14 + 5 * math.sin(1.3 * self.time_s)) + (1 - aloft) * 72
        z = min(GROUND_Z + M_PER_DEG * elevation_deg, HIGHEST_Z - 0.04 * self._strain.amount)
        self._kite.set_pos(x + BLOWN_OFF_M * self._strain.amount, -0.02, z)
        self._kite.set_r(sway_deg + 105 * self._strain.amount + 7 * self._strain.tremble)
        self._tail.set_r(aloft * (9 * math.sin(2.1 * self.time_s) - 38))
        self._line.stretch(HAND, self._kite.get_pos())

    def _reward(self) -> None:
        self._sparkle(self._kite, self._opening + BAND_M)


def _kite() -> Mesh:
    """Build a diamond kite, dark and light by halves so that it is plain against any sky."""
    nose, left, foot, right, cross = (0, 0.1), (-0.085, 0.025), (0, -0.125), (0.085, 0.025), (0, 0.025)
    quarters = ((nose, left, palette.WHITE), (left, foot, INDIGO), (foot, right, INDIGO), (right, nose, palette.WHITE))
    shades = (1, 1.35, 1, 0.9)
    cloth = [
        panel([cross, first, second], colour).painted(np.multiply(colour, shade))
        for (first, second, colour), shade in zip(quarters, shades, strict=True)
    ]
    return joined([*cloth, panel([nose, left, foot, right], INDIGO).scaled(1.1).at(0, 0.004, 0)])


def _tail() -> Mesh:
    """Build a waving ribbon that hangs from the origin."""
    drop = np.linspace(0, 1, 15)[:, None]
    x = 0.022 * np.sin(9 * drop) * drop**0.5 + np.array([-1, 1]) * 0.008 * (1.1 - drop)
    ribbon = shapes.sheet(np.stack([x, 0 * x, -0.2 * drop + 0 * x], axis=-1))
    return ribbon.painted(mixed(INDIGO, palette.WHITE, np.repeat(np.arange(len(drop)) // 2 % 2, 2)))
