"""Show a balance level in the garden. The player sees a mirror, so positions to their left are drawn on the left."""

import math

import numpy as np
from panda3d.core import LColor, PandaNode

from engine._scene_graph import Node
from engine.easing import approach
from engine.physics.seesaw import HALF_LENGTH_M, HALF_THICKNESS_M, HALF_WIDTH_M, HINGE_HEIGHT_M
from engine.render import shapes, sprites
from engine.render.lighting import Finish
from engine.render.mesh import Colour, Mesh, joined, mixed
from engine.render.stage import Stage
from engine.render.textures import card
from game import palette
from game.levels.rules.balance import BalanceLevel, Rider
from game.scenery import animals
from game.scenery.avatar import Avatar, Casting, sun_hat
from game.scenery.companion import Companion
from game.scenery.garden import garden
from game.scenery.view import View

BALL_RADIUS_M = 0.062  # at one kilogram; its outline grows in step with its mass
POINTER_M = HALF_LENGTH_M + 0.035
NECK_M = 0.056  # from the underside of the scarf to the head's pivot, at life size
HOP_S = 0.9
HOST_SCALE = 1.85  # the head's scale when it is no load, and only sits in the middle of the board


class BalanceView(View):
    """Draws the board and its two loads as the level moves them, with animals that cheer each point."""

    width = 0.7

    def __init__(self, stage: Stage, level: BalanceLevel, casting: Casting) -> None:
        root = stage.dress(garden())
        super().__init__(root, Avatar(root, sun_hat(), palette.LAGOON, HOST_SCALE, casting))
        self._level = level
        self._score = level.score
        self._cheered_s = -HOP_S
        _frame(level.parameters.balance_range_deg).node(root)
        _shadow(root, (0.03, 0.04, 0.001), (0.8, 0.24), 0.3)
        self._board = root.attach_new_node("board")
        self._board.set_z(HINGE_HEIGHT_M)
        Finish.SATIN.give_to(_plank().node(self._board))
        self._riders = [
            self._rider(rider, colour)
            for rider, colour in zip(level.riders, (palette.CORAL, palette.LAVENDER), strict=True)
        ]
        if Rider.HEAD not in level.riders:
            self.avatar.node.set_pos(0, 0.0, HINGE_HEIGHT_M + HALF_THICKNESS_M + HOST_SCALE * NECK_M)
        self._shadows = [_shadow(self._board, (0, 0, HALF_THICKNESS_M + 0.001), (0.12, 0.1), 0.4) for _ in level.riders]
        self._shown = [[load.mass_kg, load.position_m] for load in level.board.loads]
        self._cheerers = [
            self._cheerer(animals.rabbit(palette.CREAM).scaled(0.5), -0.3, 30),
            self._cheerer(animals.bird(palette.SKY, palette.BUTTER).scaled(1.1), 0.32, -35),
        ]
        self._companion = Companion(root)
        self._butterflies = [animals.wings(colour).scaled(1.25).node(root) for colour in (palette.GOLD, palette.SKY)]

    def _rider(self, rider: Rider, colour: Colour) -> "Node[PandaNode]":
        """Put the avatar or a new striped ball on the board, and return its node."""
        if rider is Rider.HEAD:
            self.avatar.node.reparent_to(self._board)
            return self.avatar.node
        sphere = shapes.ball(1, colour, 24)
        striped = sphere.painted(mixed(colour, palette.CREAM, np.abs(sphere.points[:, 2]) < 0.2))
        node = striped.turned(x=20, y=25).node(self._board)
        Finish.SATIN.give_to(node)
        return node

    def _cheerer(self, animal: Mesh, x: float, heading: float) -> "Node[PandaNode]":
        """Stand an animal and its shadow in front of the board, and return the animal's node."""
        _shadow(self.root, (x + 0.01, -0.23, 0.001), (0.085, 0.07), 0.45)
        node = animal.node(self.root)
        node.set_pos_hpr(x, -0.24, 0, heading, 0, 0)
        return node

    def _animate(self, dt: float) -> None:
        self._board.set_r(-self._level.board.tilt_deg)
        for index, load in enumerate(self._level.board.loads):
            # The rules move a new ball at once; the picture lets it glide.
            mass_kg, position_m = self._shown[index] = [
                approach(shown, true, 0.07, dt)
                for shown, true in zip(self._shown[index], (load.mass_kg, load.position_m), strict=True)
            ]
            if self._level.riders[index] is Rider.HEAD:
                size = 1.38 + 0.07 * mass_kg
                height = size * NECK_M
            else:
                size = height = BALL_RADIUS_M * math.sqrt(mass_kg)
            self._riders[index].set_pos(-position_m, 0, HALF_THICKNESS_M + height)
            self._riders[index].set_scale(size)
            self._shadows[index].set_x(-position_m)
        if self._level.score != self._score:
            self._score = self._level.score
            self._cheered_s = self.time_s
            self.celebrate()
        self._animate_animals()
        carried_kg = sum(
            load.mass_kg
            for load, rider in zip(self._level.board.loads, self._level.riders, strict=True)
            if rider is Rider.BALL
        )
        self._companion.advance(carried_kg, self._level.lanes[0].hold.armed and not self._level.won, dt)

    def _animate_animals(self) -> None:
        """Make the animals hop after a point, and the butterflies flutter."""
        cheering = min((self.time_s - self._cheered_s) / HOP_S, 1.0)
        for index, animal in enumerate(self._cheerers):
            animal.set_z(0.045 * abs(math.sin(2 * math.pi * cheering)))
            animal.set_sz(1 + 0.02 * math.sin(2 * self.time_s + index))
        for sign, butterfly in zip((1, -1), self._butterflies, strict=True):
            t = self.time_s + 3 * sign
            butterfly.set_pos(sign * (0.62 + 0.2 * math.sin(0.31 * t)), 0.6, 0.58 + 0.07 * math.sin(0.73 * t))
            butterfly.set_r(20 * math.sin(0.5 * t))
            butterfly.set_sx(0.7 + 0.3 * math.sin(7 * t))


def _plank() -> Mesh:
    """Build the board, with a pointer at each end."""
    plank = shapes.box((2 * HALF_LENGTH_M, 2 * HALF_WIDTH_M, 2 * HALF_THICKNESS_M), palette.OAK, cell=1)
    pointer = shapes.lathe([(0.011, 0), (0.011, 0.02), (0, 0.05)], palette.INK, 10)
    pointers = [pointer.turned(y=90 * sign).at(sign * (HALF_LENGTH_M - 0.005), -0.09, 0) for sign in (1, -1)]
    hub = shapes.ball((0.024, 0.012, 0.024), palette.GOLD, 6).at(0, -HALF_WIDTH_M - 0.012, 0)
    return joined([plank, *pointers, hub])


def _frame(balance_range_deg: float) -> Mesh:
    """Build the stand, and a post at each end whose collar marks what counts as level."""
    stand = shapes.box((0.2, 0.2, HINGE_HEIGHT_M - HALF_THICKNESS_M), palette.TEAL, cell=1).at(0, 0, 0.068)
    taper = 1 - 0.84 * stand.points[:, 2:] / HINGE_HEIGHT_M
    stand = Mesh(stand.points * (taper * (1, 0, 0) + (0, 1, 1)), stand.normals, stand.colours, stand.triangles)
    slack = POINTER_M * math.sin(math.radians(balance_range_deg))
    profile = shapes.curve([(0.04, 0), (0.04, 0.014), (0.009, 0.02), (0.009, 0.05), (0.009, 0.29), (0, 0.29)], 1)
    post = shapes.lathe(profile, palette.CREAM, 14)
    collar = shapes.box((0.04, 0.04, 2 * slack), palette.TEAL, rounding=0.006, cell=1).at(0, 0, HINGE_HEIGHT_M)
    gauge = joined([post, collar, shapes.ball(0.016, palette.GOLD, 6).at(0, 0, 0.295)])
    return joined([stand, *(gauge.at(sign * (POINTER_M + 0.032), -0.09, 0) for sign in (1, -1))])


def _shadow(
    parent: "Node[PandaNode]", centre: tuple[float, float, float], radii: tuple[float, float], depth: float
) -> "Node[PandaNode]":
    """Lay a soft, flat shadow whose opacity is `depth`, and return its node."""
    shadow = card(parent, sprites.spot(1.0))
    shadow.set_pos_hpr_scale(*centre, 0, -90, 0, radii[0], 1, radii[1])
    shadow.set_color(LColor(*palette.INK, depth))
    return shadow
