"""The people on the stage: their faces, what they wear, and the screen that chooses among them."""

import gc
import weakref
from contextlib import closing
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from panda3d.core import GeomVertexReader, NodePath

from biomech.geometry.rigid import Pose
from biomech.geometry.surface import frontmost
from biomech.head.atlas import resting_template
from biomech.head.expression import template_rig
from biomech.head.flattening import flattening
from biomech.head.simulation import simulated_shape
from biomech.head.template import NECK_PLANE, template_head
from biomech.measures.movement import Movement
from biomech.patient_head import PatientHead
from biomech.sides import Side, Sides
from engine.render.mesh import joined
from game.clinic.patients import Patient
from game.play._avatars.catalogue import DEFAULT_LOOK, LOOKS
from game.play._avatars.colouring import own_hair, own_skin
from game.play._avatars.look import Headdress
from game.play.likeness import NEUTRAL, Likeness
from game.play.visit import Visit
from game.scenery._people.clothes import on_trunk
from game.scenery._people.headdress import headdress
from game.scenery._people.sitter import seated
from game.scenery._people.unseen import without_sockets
from game.scenery.avatar import POSE_LIMIT_DEG, Casting
from game.screens.patient._comfort import ComfortScreen
from tests.game.clinic import StandIn
from tests.game.driver import running

SKIN, HAIR = (150, 100, 80), (40, 30, 20)
ONE_OF_EACH_HEADDRESS = {look.headdress: look for look in LOOKS.values() if look.headdress is not Headdress.BALD}


@cache
def own(size=1.0):
    """The template at another size, with plain skin and dark hair."""
    texture = np.full((64, 64, 3), SKIN, np.uint8)
    flat = flattening()
    columns, rows = (63 * flat.places[template_head().scalp[flat.index] > 0.5]).astype(int).T
    texture[rows, columns] = HAIR
    points = size * resting_template()
    return Likeness(PatientHead(points, size * simulated_shape(Movement()), texture, np.full(3, 0.3), NEUTRAL.skull))


def shaped(appearance, movement):
    return appearance.rest[0] + np.tensordot(template_rig().weights(movement), appearance.moves[:, 0], 1)


def hidden(spots, points, triangles):
    """Whether a mesh lies in front of each spot."""
    corners = points[triangles, :2]
    nearby = (
        (corners.max(axis=1) >= spots[:, :2].min(axis=0)) & (corners.min(axis=1) <= spots[:, :2].max(axis=0))
    ).all(1)
    wall = np.array([(-999, -999, -999), (999, -999, -999), (0, 999, -999)])
    points = np.concatenate([wall, points])
    met, weights = frontmost(points, np.concatenate([[(0, 1, 2)], triangles[nearby] + 3]), spots[:, :2])
    return (weights * points[met, 2]).sum(axis=1) > spots[:, 2]


def test_an_unknown_avatar_is_the_default_and_asking_again_makes_nothing_new():
    assert NEUTRAL.as_avatar("") is NEUTRAL.as_avatar("from a later version") is NEUTRAL
    chosen = NEUTRAL.as_avatar("turban")
    assert chosen is NEUTRAL.as_avatar("turban") is chosen.mirrored(Side.LEFT)
    assert chosen.head is None
    assert chosen.as_avatar("").look is DEFAULT_LOOK


def test_an_own_head_keeps_its_face_in_any_avatar_and_its_avatar_in_the_mirror():
    chosen = own().as_avatar("headscarf")
    assert chosen.on_stage is own().appearance
    mirrored = chosen.mirrored(Side.RIGHT)
    assert mirrored.look.name == "headscarf"
    assert mirrored.head is own().mirrored(Side.RIGHT).head


def test_an_own_head_leaves_memory_with_its_likeness_and_waits_for_no_garbage_collection():
    likeness = Likeness(replace(own().head))
    heads = [weakref.ref(likeness.as_avatar("turban").mirrored(side).head) for side in (None, *Side)]
    gc.disable()
    try:
        del likeness
        assert [head() for head in heads] == [None] * 3
    finally:
        gc.enable()


def test_an_own_head_gives_its_colours_to_the_hands_and_the_hair():
    assert np.multiply(255, own_skin(own().head)) == pytest.approx(SKIN)
    assert np.multiply(255, own_hair(own().head)) == pytest.approx(HAIR)


@pytest.mark.long
@pytest.mark.parametrize("name", LOOKS)
def test_one_eye_shuts_over_its_eyeball_while_the_other_shows_its_pupil(name):
    appearance = NEUTRAL.as_avatar(name).on_stage
    skin = shaped(appearance, Movement(closure_mm=Sides(9.0, 0.0)))
    left, right = np.split(appearance.eyes.points, 2)
    assert hidden(left, skin, appearance.skin.triangles).all()
    pupil = right[np.linalg.norm(right[:, :2] - right[:, :2].mean(axis=0), axis=1) < 1]
    assert not hidden(pupil, skin, appearance.skin.triangles).any()


@pytest.mark.parametrize("hatted", [False, True])
@pytest.mark.parametrize("size", [0.88, 1.12])
def test_what_is_worn_covers_the_crown_and_leaves_raised_brows_and_a_wide_smile_in_view(size, hatted):
    moved = Movement(outward_mm=Sides(9.0, 9.0), upward_mm=Sides(8.0, 8.0), brow_mm=Sides(8.0, 8.0))
    skin = shaped(own(size).plain, moved)
    x, y, z = template_head().points_mm.T
    face = skin[(np.abs(x) < 50) & (y > -85) & (y < 22) & (z > 0) & ~template_head().hidden][::5]
    for look in ONE_OF_EACH_HEADDRESS.values():
        worn = joined(headdress(look, own(size).points_mm, look.hair, hatted))
        assert not hidden(face, worn.points, worn.triangles).any(), look.name
        assert hidden(skin[y > 80], worn.points, worn.triangles).all(), look.name


@pytest.mark.parametrize("size", [0.88, 1.12])
def test_the_neck_ends_inside_the_collar_in_every_pose(size):
    likeness = own(size)
    avatar = seated(NodePath("stage"), Casting(likeness), 1)
    on_edge = np.abs(template_head().points_mm @ NECK_PLANE[0] - NECK_PLANE[1]) < 0.01
    edge = np.flatnonzero(on_edge[without_sockets(likeness.on_stage).follows])
    neckline = on_trunk(likeness.look.outfit, 0, np.arange(0, 360, 5)) @ [(1, 0, 0), (0, 0, 1), (0, -1, 0)]
    for angles in product((-POSE_LIMIT_DEG, POSE_LIMIT_DEG), repeat=3):
        avatar.turn_to(Pose(*angles), 10)
        skin = avatar.node.find("**/flesh").get_child(0)
        reader = GeomVertexReader(skin.node().get_geom(0).get_vertex_data(), "vertex")
        for row in edge:
            reader.set_row(int(row))
            point = 1000 * np.array(avatar.node.get_relative_point(skin, reader.get_data3()))
            nearest = neckline[np.linalg.norm(neckline[:, :2] - point[:2], axis=1).argmin()]
            assert point[2] < nearest[2]
            assert np.hypot(*point[:2]) < np.hypot(*nearest[:2])


@pytest.mark.long
def test_a_chosen_avatar_is_described_and_is_there_at_the_next_visit(records):
    records.add_patient(Patient("P1"))
    with running(records, patient="P1") as game:
        visit = game.app.visit
        visit.use(StandIn())
        game.app.show(ComfortScreen(game.app, game.route.welcome))
        game.press("avatar", "avatar=white-bob")
        assert not game.app.controls.named("own_face")
        game.wait_for(lambda: any("white bob" in str(line) for line in game.app.voice.said))
        visit.keep_likeness(own())
        game.app.redraw()
        assert visit.avatar.head is own().head
        game.press("own_face")
        assert visit.avatar is NEUTRAL.as_avatar("white-bob")
        game.press("back")
        assert game.screen == "ComfortScreen"
    with closing(Visit(records, "P1")) as later:
        assert later.avatar.look.name == "white-bob"
        assert records.neutral_avatar("P1")
