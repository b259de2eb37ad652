import cv2
import numpy as np
import pytest
from PIL import Image

from biomech.sides import Side
from engine.picture_files import load_picture, save_picture
from game.research.accuracy.tracker.readers import Readers
from tests.faces import clip, pictures, public, write_video

HEIGHT = "corner_height_left_minus_right_mm"


@pytest.fixture(scope="module")
def drooping():
    """A resting face whose right corner has been pulled down by 6 mm."""
    picture = pictures(public("single_face.mp4"))[0]
    return Readers().portrait(picture).pulled(picture, {61: (0, -6), 291: (0, 0)})


def measured(mimique, folder, picture, *options):
    save_picture(picture, folder / "Zoé.png")
    return mimique("measure", folder / "Zoé.png", "--json", *options).json


def test_a_photo_is_measured_alike_when_enlarged_mirrored_or_stored_sideways(mimique, tmp_path, drooping):
    plain = measured(mimique, tmp_path, drooping, "--out", tmp_path / "marked.png")
    assert 4 < plain[HEIGHT] < 8
    assert 55 < plain["pupil_distance_mm"] < 75
    assert load_picture(tmp_path / "marked.png").std() > 20
    large = measured(mimique, tmp_path, cv2.resize(drooping, None, fx=4, fy=4, interpolation=cv2.INTER_CUBIC))
    assert (large["mm_per_px"], large[HEIGHT]) == pytest.approx((plain["mm_per_px"] / 4, plain[HEIGHT]), rel=0.06)
    assert measured(mimique, tmp_path, drooping[:, ::-1])[HEIGHT] == pytest.approx(-plain[HEIGHT], abs=0.4)
    assert measured(mimique, tmp_path, drooping[:, ::-1], "--mirrored")[HEIGHT] == plain[HEIGHT]
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(drooping)).save(tmp_path / "phone.jpg", exif=exif, quality=97)
    phone = mimique("measure", tmp_path / "phone.jpg", "--json").json
    assert (phone[HEIGHT], phone["roll_deg"]) == pytest.approx((plain[HEIGHT], plain["roll_deg"]), abs=0.5)


def test_an_entered_pupil_distance_sets_the_scale(mimique, tmp_path, drooping):
    near, wide = (measured(mimique, tmp_path, drooping, "--pupil-distance-mm", mm) for mm in (50, 75))
    assert (near["pupil_distance_mm"], wide["scale_from"]) == (50, "pupil_distance")
    assert (wide["mm_per_px"], wide[HEIGHT]) == pytest.approx((1.5 * near["mm_per_px"], 1.5 * near[HEIGHT]), rel=0.01)


@pytest.mark.parametrize(("content", "message"), [(b"", "not a whole picture"), (b"text", "not a whole picture")])
def test_a_bad_photo_is_refused(mimique, tmp_path, content, message):
    (tmp_path / "a.jpg").write_bytes(content)
    outcome = mimique("measure", tmp_path / "a.jpg")
    assert (outcome.code, message in outcome.err) == (2, True)


def test_a_frame_without_a_face_is_refused(mimique):
    outcome = mimique("measure", public("face_noface.mov"), "--frame", 100)
    assert (outcome.code, "No face was found" in outcome.err) == (2, True)


def test_a_one_sided_smile_is_assessed_graded_confirmed_and_stored(mimique, tmp_path):
    frames, readers = pictures(public("single_face.mp4")), Readers()
    portrait = readers.portrait(frames[0])
    frames = [portrait.frozen(portrait.aligned(each, readers.landmarks(each)), Side.RIGHT) for each in frames[:60:3]]
    video = write_video(tmp_path / "visit.mp4", frames, fps=10)
    ungraded = mimique("assess", video, "--rest", "0:3", "--json").json
    assert (ungraded["sunnybrook_range"], ungraded["movements"]["smile"]["ratio"]) == (None, None)
    mimique("patients", "add", "P1", "--affected-side", "right")
    graded = mimique(
        "assess", f"smile={video}", "--rest", "0:3", "--patient", "P1", "--confirm", "rest_cheek=2", "--json"
    ).json
    assert abs(graded["movements"]["smile"]["ratio"]) < 0.05
    assert (graded["partial"], graded["sunnybrook"], graded["skipped"]) == (
        True,
        None,
        ["brow", "eye", "snarl", "pucker"],
    )
    assert graded["items"]["voluntary_smile"] == {"suggested": 1, "confirmed": None}
    assert graded["items"]["rest_cheek"] == {"suggested": 0, "confirmed": 2}
    assert mimique("assessments", "P1", "--json").json == [graded]


def test_real_movements_are_recognised_and_a_healthy_face_grades_as_healthy(mimique, tmp_path):
    names = ("brow_raise", "eyes_closed", "pucker")
    videos = [
        write_video(tmp_path / f"{n}.mp4", pictures(clip(f"rehab_{name}"), 66)[::3], 11) for n, name in enumerate(names)
    ]
    outcome = mimique("assess", *videos, "--affected-side", "left", "--rest", "0:2")
    assert "Sunnybrook 62 to 100" in outcome.out
    assert outcome.out.count("skipped") == 2
