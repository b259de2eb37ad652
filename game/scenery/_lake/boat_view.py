"""Show the lantern boat on the lake at dusk, with the moon gate that it sails into."""

import math

import numpy as np
from panda3d.core import LColor, PandaNode

from engine._scene_graph import Node
from engine.easing import approach
from engine.physics._boat import CROSSING_M
from engine.render import shapes, sprites
from engine.render.lighting import unlit
from engine.render.mesh import Mesh, joined, mixed
from engine.render.stage import Stage
from engine.render.textures import card
from game import palette
from game.levels._lantern_boat import LanternBoat
from game.scenery._lake.lake import DUSK, LAMPLIGHT, WATER_Z, dusk
from game.scenery._marks.band import STEPS, TargetBand
from game.scenery._outdoors.driven_view import BAND_M, SITTER_X, DrivenView
from game.scenery.avatar import Casting

BANK_X = 0.06
GATE_RADIUS, GATE_RISE = 0.27, 0.17  # of the band's middle line, and of its centre above the water
BOOM_Z, MAST_Z = 0.07, 0.37
LANTERN_AT = (-0.15, -0.02, 0.135)
AFLOAT = ((0.1, 1.9), (1.75, 2.6), (-0.25, 2.9), (0.55, 3.8), (-0.05, 1.1), (2.6, 4.4), (-0.5, 4.6), (0.35, 2.5))


class BoatView(DrivenView):
    """Draws the boat where Bullet has it. A narrowing eye lowers the sail and dims the lantern."""

    def __init__(self, stage: Stage, level: LanternBoat, casting: Casting) -> None:
        super().__init__(stage, dusk(), level, casting, -SITTER_X)
        self._level = level
        self._gate = _gate(self.root)
        self._boat = self._add_driven(_hull(), self.root)
        self._sails = self._add_driven(_sails(), self._boat)
        self._sails.set_z(BOOM_Z)
        self._lantern = _lantern().at(*LANTERN_AT).node(self._boat)
        for lit_from_within in (self._sails, self._lantern):
            unlit(lit_from_within)
        self._halo = _glow(self._boat, 0.085, 0.085)
        self._halo.set_pos(*LANTERN_AT)
        self._sheen = _glow(self.root, 0.17, 0.03)
        self._sheen.set_depth_test(False)
        self._hoisted = level.sail
        self._released: list[tuple[Node[PandaNode], tuple[float, float]]] = []
        for index in range(min(level.score, len(AFLOAT))):
            self._release(AFLOAT[index])

    def _move(self, dt: float) -> None:
        boat = self._level.boat
        x = BANK_X + boat.sailed_m
        self._boat.set_pos(x, 0, WATER_Z + 0.003 * math.sin(1.6 * self.time_s))
        self._boat.set_r(boat.heel_deg + 1.2 * math.sin(1.1 * self.time_s) + 2 * self._strain.tremble)
        self._hoisted = approach(self._hoisted, self._level.sail, 0.15, dt)
        self._sails.set_sz(0.08 + 0.92 * self._hoisted)
        flame = 0.3 + 0.7 * self._hoisted
        self._lantern.set_color_scale(flame, flame, flame, 1)
        self._halo.set_alpha_scale(self._hoisted)
        self._sheen.set_alpha_scale(0.6 * self._hoisted)
        self._sheen.set_pos(x, 0, WATER_Z - 0.035)
        self._gate.show(self._lane.hold.progress)
        for lantern, (berth_x, berth_y) in self._released:
            lantern.set_x(approach(lantern.get_x(), berth_x, 3.0, dt))
            lantern.set_y(approach(lantern.get_y(), berth_y, 3.0, dt))

    def _reward(self) -> None:
        self._sparkle(self._gate.node, GATE_RADIUS)
        if len(self._released) < len(AFLOAT):
            self._release((BANK_X + CROSSING_M, 0.25))

    def _release(self, start: tuple[float, float]) -> None:
        """Set a lantern afloat, to drift out to its own place on the lake."""
        paper = _lantern().at(0, 0, 0.038)
        reflection = paper.scaled((0.9, 1, -1.2))
        depth = -reflection.points[:, 2] / 0.09
        node = joined([paper, reflection.painted(mixed(LAMPLIGHT, DUSK.depths, 0.45 + 0.4 * depth))]).node(self.root)
        node.set_two_sided(True)
        node.set_pos(*start, WATER_Z)
        unlit(node)
        self._released.append((node, AFLOAT[len(self._released)]))


def _gate(parent: "Node[PandaNode]") -> TargetBand:
    """Stand a round gate in the water at the mooring. It fills from its left foot to its right."""
    foot = math.pi / 2 + math.asin(GATE_RISE / GATE_RADIUS) + 0.08
    angles = np.linspace(-foot, foot, STEPS + 1)
    outward = np.column_stack([np.sin(angles), np.cos(angles)])
    gate = TargetBand(parent, GATE_RADIUS * outward, outward, BAND_M)
    gate.node.set_pos(BANK_X + CROSSING_M, 0.08, WATER_Z + GATE_RISE)
    return gate


def _glow(parent: "Node[PandaNode]", half_width: float, half_height: float) -> "Node[PandaNode]":
    glow = card(parent, sprites.spot(1.0))
    glow.set_scale(half_width, 1, half_height)
    glow.set_color(LColor(*LAMPLIGHT, 0.7))
    return glow


def _hull() -> Mesh:
    """Build a wooden hull whose bow points to the right, with its mast and the crook that the lantern hangs from."""
    along, around = np.meshgrid(np.linspace(-1, 1, 13), np.array([0, 0.3, 0.34, 0.9, 1.57, 2.4, np.pi]))
    beam = np.sqrt(1.001 - along**2)
    sheer = 0.045 + 0.03 * along**2
    grid = np.stack([0.18 * along, -0.05 * beam * np.cos(around), sheer - 0.085 * beam**0.7 * np.sin(around)], axis=-1)
    hull = shapes.sheet(grid[::-1])
    hull = hull.painted(mixed(palette.OAK, palette.CREAM, around[::-1].ravel() < 0.32))
    mast = shapes.tube([(0.025, 0, 0), (0.025, 0, MAST_Z + 0.015)], 0.004, palette.OAK, 5)
    x, y, z = LANTERN_AT
    crook = shapes.curve([(x - 0.02, 0, 0.06), (x - 0.045, 0, z + 0.06), (x, y, z + 0.075), (x, y, z + 0.03)], 1)
    return joined([hull, mast, shapes.tube(crook, 0.003, palette.OAK, 4)])


def _sails() -> Mesh:
    """Build a mainsail and a jib that rise from height 0, glowing where the lantern is near."""
    up, out = np.meshgrid(np.linspace(0, 1, 6), np.linspace(0, 1, 3), indexing="ij")
    sails = []
    for reach, height in ((-0.135, MAST_Z - BOOM_Z), (0.14, 0.82 * (MAST_Z - BOOM_Z))):
        x = 0.025 + 0.007 * np.sign(reach) + reach * out * (1.001 - up**1.5)
        sail = shapes.sheet(np.stack([x, 0 * x, height * up], axis=-1))
        sails.append(sail.painted(mixed(palette.BUTTER, (0.94, 0.92, 1.0), np.clip(3 * x + up + 0.2, 0, 1).ravel())))
    return joined(sails)


def _lantern() -> Mesh:
    """Build a paper lantern that is lit from within."""
    paper = shapes.lathe([(0.016, -0.038), (0.031, -0.022), (0.035, 0), (0.031, 0.022), (0.016, 0.038)], segments=8)
    from_flame = np.hypot(paper.points[:, 0], paper.points[:, 2]) / 0.04
    return paper.painted(mixed((1.0, 1.0, 0.88), (1.0, 0.72, 0.38), from_flame**2))
