"""Seat the player on the stage, as a whole person in their clothes."""

import math
from dataclasses import replace
from functools import cache, lru_cache

from panda3d.core import PandaNode

from biomech.geometry.rigid import Pose
from engine._scene_graph import Node
from engine.render.mesh import Colour, Mesh, joined
from game import palette
from game.play._avatars.appearance import avatar_appearance
from game.play._avatars.catalogue import DEFAULT_LOOK
from game.play._avatars.colouring import own_hair, own_skin
from game.play._avatars.look import Look
from game.play._avatars.outfit import Cut, Neckline, Outfit
from game.play.likeness import Likeness
from game.scenery._people.chair import garden_chair
from game.scenery._people.clothes import trunk
from game.scenery._people.headdress import ears_tucked, headdress
from game.scenery._people.limbs import limbs
from game.scenery._people.neck import HeadOnBody
from game.scenery._people.unseen import cut_below, without_sockets
from game.scenery.avatar import Avatar, Casting

COACH_OUTFIT = Outfit(Cut.JUMPER, palette.CORAL, Neckline.SHIRT, palette.WHITE, (0.74, 0.68, 0.56), 0.96)
BREATH_S = 5.0
BREATH = 0.006  # the share by which the chest widens
UNDER_TABLE_M = -0.255  # from the neck's pivot; a table hides all that lies lower


class Sitter(Avatar):
    """Draws an avatar with a body, which stays still and breathes while the head turns."""

    def __init__(
        self, parent: "Node[PandaNode]", casting: Casting, scale: float, chair: bool, coach: bool, at_table: bool
    ) -> None:
        likeness = casting.likeness.mirrored(casting.mirror)
        look = likeness.look
        appearance = without_sockets(likeness.on_stage)
        self._take_head(HeadOnBody(parent, ears_tucked(appearance, look, coach)), scale, casting)
        for worn in _headdress(likeness, coach):
            self._wear(worn)
        skin = own_skin(likeness.head) if likeness.head else look.face.skin
        body = _body(_coach_outfit(look.outfit) if coach else look.outfit, skin)
        self._body = (cut_below(body, UNDER_TABLE_M) if at_table else body).node(self.node)
        if chair:
            _on_stage(garden_chair()).node(self.node)
        self._time_s = 0.0

    def turn_to(self, pose: Pose, dt: float) -> None:
        """Ease the head toward a pose, and go on breathing."""
        super().turn_to(pose, dt)
        self._time_s += dt
        swell = 1 + BREATH * math.sin(math.tau * self._time_s / BREATH_S)
        self._body.set_scale(swell, swell, 1)


def seated(
    parent: "Node[PandaNode]",
    casting: Casting,
    scale: float,
    chair: bool = True,
    coach: bool = False,
    at_table: bool = False,
) -> Avatar:
    """Draw the player sitting and facing the camera, and return the avatar, whose origin is the pivot of the neck.

    At a scale of 1 it is life size, in metres. The `coach` has the player's face, other clothes and a straw hat.
    Somebody who sits `at_table` is drawn only down to the chest.
    """
    return Sitter(parent, casting, scale, chair, coach, at_table)


def turn_to_camera(person: Avatar, camera_at: tuple[float, float, float]) -> None:
    """Turn somebody who sits off to one side, so that both sides of their face are seen alike."""
    person.node.set_h(-math.degrees(math.atan2(person.node.get_x() - camera_at[0], person.node.get_y() - camera_at[1])))


def _coach_outfit(usual: Outfit) -> Outfit:
    """Return the coach's clothes in a player's size. A headscarf is kept."""
    outfit = replace(COACH_OUTFIT, breadth=usual.breadth)
    return replace(outfit, neckline=usual.neckline, inner=usual.inner) if usual.neckline is Neckline.SCARF else outfit


def _headdress(likeness: Likeness, hatted: bool) -> list[Mesh]:
    look = likeness.look
    if likeness.head is None:
        return _avatar_headdress(look, hatted)
    colour = own_hair(likeness.head) if look is DEFAULT_LOOK else look.hair
    return headdress(look, likeness.points_mm, colour, hatted)


@cache
def _avatar_headdress(look: Look, hatted: bool) -> list[Mesh]:
    return headdress(look, avatar_appearance(look).rest[0], look.hair, hatted)


@lru_cache(maxsize=16)
def _body(outfit: Outfit, skin: Colour) -> Mesh:
    return _on_stage(joined([trunk(outfit), limbs(outfit, skin)]))


def _on_stage(mesh: Mesh) -> Mesh:
    """Turn a mesh from the trunk's frame into the stage's, which is in metres with z up."""
    return mesh.turned(x=90).scaled(0.001)
