import csv
import io
from functools import cache

import cv2
import numpy as np
import pytest
import trimesh

from biomech.geometry.rigid import Pose
from biomech.head.atlas import atlas
from biomech.measures.movement import Movement
from biomech.sides import Side
from engine.head_building.builder import HeadBuilder
from engine.head_building.views import TURNS, Views, views_among
from engine.host import Host
from engine.picture_files import save_picture
from engine.render.booth import SIZE_PX
from engine.sources.source import Source
from engine.tracking.face_frame import FaceFrame
from engine.tracking.per_side.anchor import Sighting
from game.clinic.patients import Patient
from game.clinic.storage.heads_and_recordings import Faces
from game.play.likeness import Likeness
from game.play.rehearsal import model_player
from game.research.accuracy.tracker.rendered_heads import RENDERED_HEADS, Studio
from game.research.rebuilders.atlas import work_out_atlas
from tests.faces import depth_under_skin, pictures, public, reference, write_video
from tests.game.driver import running

# The least and the most of table 5 of the thesis, over five people and both sides.
TABLE_5_MM = {
    "frontalis_inner": (28.5, 43.6),
    "frontalis_major": (28.2, 41.6),
    "frontalis_outer": (25.1, 41.1),
    "corrugator_supercilii": (24.5, 30.4),
    "nasalis": (23.2, 34.9),
    "upper_lip": (21.5, 26.5),
    "zygomaticus_minor": (46.2, 54.7),
    "zygomaticus_major": (53.3, 63.3),
    "risorius": (29.9, 41.9),
    "depressor_anguli_oris": (25.6, 41.1),
    "mentalis": (23.9, 36.9),
    "levator_labii_superioris": (41.3, 50.7),
    "levator_labii_superioris_alaeque_nasi": (51.8, 62.5),
    "levator_anguli_oris": (31.1, 38.7),
    "depressor_labii_inferioris": (30.6, 41.3),
    "buccinator": (49.8, 59.1),
    "masseter": (41.1, 46.3),
    "orbicularis_oculi": (49.6, 60.4),
    "orbicularis_oris": (48.4, 59.2),
}
PEOPLE = (
    *("one_sided_smiles_glasses.mp4", "pucker_smile_head_moving_glasses.mp4", "talk_fast_head_turns_glasses.mp4"),
    *("rehab_neutral.mp4", "neutral_beard_1080p.mp4", "grimace_dark_skin_goatee.mp4"),
    *("talk_dark_skin_moustache.mpg", "talk_older_woman.mp4"),
)


@cache
def builder():
    return HeadBuilder()


@cache
def turning():
    """The rendered template from the front, the left, the right and below."""
    host = Host(offscreen=True, size_px=SIZE_PX)
    studio = Studio(host, RENDERED_HEADS[0])
    shots = [studio.posing(Movement(), Pose(*turn)) for turn in ((0, 0), *TURNS)]
    host.close()
    builder().tracker.reset()
    return [Sighting(each, builder().tracker.track(each)) for each in shots]


class RenderedHead(Source):
    """A camera whose player turns as the capture asks, or walks away."""

    kind, live = "camera", True

    def __init__(self, app, stays):
        super().__init__()
        self._app, self._stays, self._time_s = app, stays, 0.0

    def read(self, wait):
        self._time_s += 0.2
        step = getattr(getattr(self._app.screen, "_capture", None), "index", 0) % 4
        if step and not self._stays:
            return FaceFrame(self._time_s, SIZE_PX)
        return FaceFrame(self._time_s, SIZE_PX, turning()[step].landmarks, sighting=turning()[step])


@pytest.mark.long
def test_the_atlas_is_what_its_command_works_out():
    fresh = work_out_atlas()
    assert np.abs(fresh.read_mm - atlas().read_mm).max() < 1, "run `mimique atlas`"
    assert np.abs(fresh.origins_mm - atlas().origins_mm).max() < 1, "run `mimique atlas`"


@pytest.mark.parametrize("name", PEOPLE)
def test_no_bone_pokes_through_and_the_muscles_are_of_human_length(name):
    picture = pictures(reference(f"video/{name}"), 1)[0]
    builder().tracker.reset()
    head = builder().build(Views(Sighting(picture, builder().tracker.track(picture))))
    assert depth_under_skin(head.skull.points_mm, head.points_mm).min() > 0
    rest = Likeness(head).muscles.rest
    lengths = [
        *rest.lengths_mm[:-2],
        rest.ring_sizes[:2, 0],
        rest.ring_sizes[2:, 0],
        rest.ring_sizes[:2, 1],
        rest.ring_sizes[2:, 1],
    ]
    for (muscle, (least, most)), each in zip(
        [*TABLE_5_MM.items(), ("eye", (36, 43.2)), ("mouth", (30.8, 38.1))], lengths, strict=True
    ):
        assert least - 8 < each.min() <= each.max() < most + 8, muscle


def test_a_mark_on_one_cheek_stays_on_that_cheek_until_it_is_mirrored():
    front = turning()[0]
    marked = cv2.circle(front.picture.copy(), front.landmarks[280, :2].astype(int), 10, (0, 200, 0), -1)
    head = builder().build(Views(Sighting(marked, front.landmarks)))

    def green_sides(each):
        looks = Likeness(each).appearance
        columns, rows = (looks.places * (1023, 511)).astype(int).T
        red, green, _blue = looks.texture[rows, columns].T.astype(int)
        return set(np.sign(looks.skin.points[green > red + 40, 0]))

    assert [green_sides(each) for each in (head, head.mirrored(Side.LEFT), head.mirrored(Side.RIGHT))] == [
        {1},
        {1, -1},
        set(),
    ]


def test_the_views_are_picked_out_of_a_video():
    views = views_among(turning()[::-1])
    assert [id(each) for each in (views.front, *views.others)] == list(map(id, turning()))


def test_head_exports_files_that_open_and_a_bad_photo_keeps_the_stored_head(mimique, records, tmp_path):
    records.add_patient(Patient("P1"))
    video = write_video(tmp_path / "visite é.mp4", pictures(public("single_face.mp4"))[::12])
    assert mimique("head", video, "--out", tmp_path, "--patient", "P1").code == 0
    head, skull = (trimesh.load(tmp_path / name) for name in ("head.glb", "skull.glb"))
    assert (set(head.geometry), set(skull.geometry)) == ({"skin", "eyes", "teeth"}, {"cranium", "jaw"})
    assert 0.14 < head.extents[0] < 0.2
    assert (head.bounds[0] < skull.bounds[0]).all()
    assert np.asarray(head.geometry["skin"].visual.material.baseColorTexture).std() > 20
    rows = list(csv.DictReader(io.StringIO((tmp_path / "muscles.csv").read_text())))
    assert {row["muscle"] for row in rows} == set(TABLE_5_MM)
    assert [row["side"] for row in rows if row["muscle"] == "zygomaticus_major"] == ["left", "right"]
    stored = Faces(records).head("P1").points_mm
    save_picture(np.full((300, 300, 3), 90, np.uint8), tmp_path / "wall.png")
    outcome = mimique("head", tmp_path / "wall.png", "--patient", "P1")
    assert (outcome.code, "No face was found" in outcome.err) == (2, True)
    assert np.array_equal(Faces(records).head("P1").points_mm, stored)


def test_a_patient_makes_a_head_returns_to_it_and_a_lost_capture_keeps_it(records):
    turning()
    records.add_patient(Patient("P1"))

    def capture(game, stays):
        game.app.visit.use(RenderedHead(game.app, stays))
        game.app.visit.player.rest_at(model_player().rest)
        game.route.open_lab()
        game.press("capture")

    with running(records, patient="P1") as game:
        capture(game, stays=True)
        game.wait_for(lambda: game.app.screen._building)
        assert len(game.app.screen._capture.views().others) == 3
        game.app.screen._building.result()
        game.wait_for(lambda: game.screen == "LabScreen")
        made = game.app.visit.avatar.head.points_mm
        game.press("neutral=true")
        assert game.app.visit.avatar.head is None
    with running(records, patient="P1") as game:
        capture(game, stays=False)
        game.wait_for(lambda: "The face was lost" in " ".join(game.texts))
        assert np.array_equal(game.app.visit.player.likeness.head.points_mm, made)
        assert game.app.visit.avatar.head is None
