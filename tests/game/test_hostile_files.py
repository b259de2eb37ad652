"""Small files that would take vast memory or time, or leave something behind that fails later."""

import io
import json
import lzma
import struct
import tracemalloc
import zipfile
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pydantic import ValidationError

from biomech.animation.routines import Routine
from biomech.errors import InputError
from biomech.formats import versioned_npz
from biomech.formats.bvh import read_bvh
from biomech.formats.marker_files import read_markers
from biomech.formats.text_encodings import decoded
from biomech.formats.whole_files import read_bytes
from biomech.patient_head import PatientHead
from biomech.sides import Sides
from game.clinic.exchange._home.packing import parsed, read_sealed
from game.clinic.exchange._home.results_format import SentJourney, SentResults
from game.clinic.exchange._sealing import KEY_BYTES, Kind, inspect
from game.clinic.patients import Patient
from game.clinic.people import _workbooks, spreadsheets
from game.clinic.people.patient_list import import_list
from game.levels import LEVELS
from game.levels.rules.reach import Reach
from game.levels.rules.repertoire import BUILT_IN
from game.play.attempt import Attempt
from game.presets import Preset
from tests.faces import readings, smile
from tests.fuzzing.home_files import sample_head, sealed_bytes
from tests.fuzzing.motion_files import CLIP, marker_text
from tests.fuzzing.mutations import members_of, zipped
from tests.fuzzing.patient_lists import SHEET, workbook_members
from tests.game.clinic import StandIn, item, prescribe
from tests.game.home import Loop
from tests.game.test_animation_files import BVH

MANY_MARKERS = "Frame#\tTime\t" + "\t".join(f"m{number}" for number in range(1000)) + "\n\n"
MANY_JOINTS = BVH.replace("End Site { OFFSET 0 170 0 }", "End Site { OFFSET 0 170 0 }\n" * 999)
EMPTY_JOURNEY = '{"announced": 0, "celebrated": null, "chosen": {}, "spots": {}'


def with_arrays(archive, **arrays):
    with np.load(io.BytesIO(archive)) as file:
        return versioned_npz.packed(**dict(file) | arrays)


def understated(archive):
    """Its last member claims to unpack to 100 bytes."""
    size_at = archive.rindex(b"PK\x01\x02") + 24
    return archive[:size_at] + struct.pack("<I", 100) + archive[size_at + 4 :]


@pytest.fixture
def peak_bytes():
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("a.trc", MANY_MARKERS + "1\t0\n" * 1100, "too many frames"),
        ("a.trc", marker_text().replace("Nose", "Chin"), "line 4: Two columns are called “Chin”"),
        ("a.trc", marker_text() + "7\t\x1b[2J", r"line 13: “\?\[2J” is not a number"),
        ("a.bvh", MANY_JOINTS + "0 0\n" * 100, "too many frames"),
        ("a.bvh", BVH + "0 " * 600_000, "line 14: The line is far too long"),
        ("a.bvh", "HIERARCHY\nROOT" + " " * 900_000, "ends too soon"),
    ],
    ids=["left-off markers", "twins", "escape", "joints that take no room", "endless line", "spaces"],
)
def test_a_motion_file_is_refused_with_its_line(tmp_path, name, text, complaint):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=complaint):
        (read_bvh if name == "a.bvh" else read_markers)(tmp_path / name)


def test_a_joint_has_a_name_that_can_be_shown(tmp_path):
    (tmp_path / "a.bvh").write_text(CLIP.replace("Hips", "\x1b" + "a" * 900_000))
    assert read_bvh(tmp_path / "a.bvh").names[0] == "?" + "a" * 199 + "…"


@pytest.mark.parametrize("offset", ["170 0 0", "0 5e-324 0"])
def test_a_skeleton_with_no_height_is_refused(mimique, tmp_path, offset):
    (tmp_path / "a.bvh").write_text(BVH.replace("0 170 0", offset))
    assert "has no size" in mimique("exertion", tmp_path / "a.bvh", "--out", tmp_path / "a.csv").err


def test_every_kind_of_line_end_is_made_plain_however_many_there_are():
    assert decoded(b"a\r\r\nb\r\nc" + b"\r" * 10**6)[0] == "a\nb\nc" + "\n" * 10**6


def test_a_small_file_takes_little_memory_whatever_its_limit(tmp_path, peak_bytes):
    (tmp_path / "a").write_bytes(b"small")
    assert read_bytes(tmp_path / "a", 300e6) == b"small"
    assert peak_bytes() < 10**7


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Code;Side\nP1;\x1b[2J" + "x" * 3000, r"Row 2: “\?\[2Jx{36}…” is none of"),
        ("Code;Born\nP1;1" + " " * 3000 + "x", "… ?” is not a whole date"),
        ("Code;Name\nP1;a" + "\u0301\u0316" * 60_000, "Row 2: .* is too long"),
        ("Code;Name\n" + "ab;" * 3_000_000, "far more than a list"),
        ("(" * 130_000, "No header row"),
    ],
    ids=["escape", "spaces", "accents", "cells", "brackets"],
)
def test_a_list_is_refused_in_a_few_plain_words(records, tmp_path, text, complaint):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=complaint):
        import_list(records, tmp_path / "a.csv")


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(_workbooks, "MOST_HELD", 1000)
    monkeypatch.setattr(_workbooks, "MOST_ELEMENTS", 5000)
    monkeypatch.setattr(spreadsheets, "_MOST_READ", 10**5)


@pytest.mark.parametrize(
    ("name", "before", "added"),
    [
        (SHEET, b"</row>", b"<c/>" * 2000),
        (SHEET, b"</sheetData>", (b"<row>" + b"<c/>" * 100 + b"</row>") * 100),
        (SHEET, b"</sheetData>", b'<row r="4000000000"/>'),
        (SHEET, b"</sheetData>", b"<!--" + b" " * 500_000 + b"-->"),
        ("xl/styles.xml", b"</cellXfs>", b"<xf/>" * 2000),
        ("xl/workbook.xml", b"</sheets>", b'<sheet name="a" sheetId="1" r:id="rId1"/>' * 200),
    ],
    ids=["long row", "many cells", "far row", "comment", "styles", "one sheet many times"],
)
@pytest.mark.usefixtures("small_limits")
def test_a_workbook_that_swells_is_refused(tmp_path, name, before, added):
    members = workbook_members()
    members[name] = members[name].replace(before, added + before, 1)
    (tmp_path / "a.xlsx").write_bytes(zipped(members))
    with pytest.raises(InputError, match="far more than a list"):
        spreadsheets.tables_in(tmp_path / "a.xlsx")


@pytest.mark.usefixtures("small_limits")
def test_cells_that_have_been_read_and_parts_that_never_are_do_not_fill_a_workbook(tmp_path):
    members = workbook_members() | {"xl/calcChain.xml": b"<calcChain>" + b"<c/>" * 10_000 + b"</calcChain>"}
    rows = (b"<row>" + b"<c><v>1</v></c>" * 10 + b"</row>") * 200
    members[SHEET] = members[SHEET].replace(b"</sheetData>", rows + b"</sheetData>")
    (tmp_path / "a.xlsx").write_bytes(zipped(members))
    assert len(spreadsheets.tables_in(tmp_path / "a.xlsx")[0].rows) == 204


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_an_archive_that_understates_its_size_is_not_unpacked(tmp_path, method, request):
    spaces = [b" " * 10**6] * 10
    (tmp_path / "a.xlsx").write_bytes(understated(zipped({"[Content_Types].xml": spaces}, method)))
    arrays = understated(zipped({"version.npy": [b"\x93NUMPY\2\0\xff\xff\xff\x0f", *spaces]}, method))
    peak_bytes = request.getfixturevalue("peak_bytes")
    with pytest.raises(InputError, match="not a whole xlsx"):
        spreadsheets.tables_in(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="damaged"):
        Routine.decoded(arrays)
    assert peak_bytes() < 5e6


def test_an_array_that_overstates_its_size_is_given_no_memory(peak_bytes):
    claim = {"descr": "|u1", "fortran_order": False, "shape": (10**9,)}
    np.lib.format.write_array_header_1_0(header := io.BytesIO(), claim)
    with pytest.raises(InputError, match="damaged"):
        Routine.decoded(zipped({"version.npy": header.getvalue()}))
    assert peak_bytes() < 10**7


@pytest.mark.parametrize("moves_mm", [np.zeros((1, 1, 3)), np.zeros((9000, 1, 3)), np.full((30, 1, 3), np.nan)])
def test_an_exercise_that_no_coach_could_show_is_damaged(moves_mm):
    with pytest.raises(InputError, match="damaged"):
        Routine.decoded(versioned_npz.packed(1, landmarks=[0], moves_mm=moves_mm))


def test_the_longest_exercise_with_the_longest_hold_is_whole():
    longest = Routine(np.resize(moves_mm := BUILT_IN["smile/slow"].routine().moves_mm, (300, *moves_mm.shape[1:])))
    assert len(Routine.decoded(longest.held(60).encoded()).moves_mm) == 1200


@pytest.mark.long
def test_a_head_that_could_not_be_drawn_is_damaged():
    head = sample_head()
    content = head.encoded()
    assert PatientHead.decoded(content).points_mm == pytest.approx(head.points_mm)
    jpeg = np.load(io.BytesIO(members_of(content)["texture.npy"])).tobytes()
    damages = {
        "points_mm": 0 * head.points_mm,
        "landmarks_mm": head.landmarks_mm[1:],
        "iris": np.full(3, np.nan),
        "sclera": np.array(["a", "b", "c"]),
        "skull_triangles": head.skull.triangles + 1,
        "skull_on_jaw": head.skull.on_jaw[1:],
        "texture": np.frombuffer(jpeg.replace(b"\x08\0\x40\0\x40\x03", b"\x08\x20\0\x20\0\x03"), np.uint8),
    }
    for name, array in damages.items():
        with pytest.raises(InputError, match="damaged"):
            PatientHead.decoded(with_arrays(content, **{name: array}))


@pytest.mark.parametrize(
    ("added", "complaint"),
    [
        (', "announced": 1', "one twice"),
        ("".join(f', "{number}": 0' for number in range(200)), "too many keys"),
        (f', "{"a" * 300}": 0', "too long"),
        (f', "a": "{"a" * 2000}"', "too long"),
        (f', "a": {[0] * 20_000}', "too many values"),
        (f', "a": {"[" * 9000}', "nested too deeply|Expecting value"),
    ],
    ids=["twice", "wide", "long key", "long text", "many", "deep"],
)
def test_json_of_a_shape_that_mimique_never_writes_is_not_validated(added, complaint):
    assert parsed(SentJourney, f"{EMPTY_JOURNEY}}}".encode(), 10_000).announced == 0
    with pytest.raises(ValueError, match=complaint):
        parsed(SentJourney, f"{EMPTY_JOURNEY}{added}}}".encode(), 10_000)


def test_only_the_first_fault_of_each_list_of_results_is_worked_out():
    lists = ("muscles", "groups", "attempts", "assessments", "steps", "concerns", "messages")
    with pytest.raises(ValidationError) as refusal:
        SentResults.model_validate_json(json.dumps({name: [{"changes": [{}] * 100}] * 100 for name in lists}))
    assert refusal.value.error_count() < 100


def test_nothing_may_follow_the_compressed_content(tmp_path):
    key = bytes(KEY_BYTES)
    (tmp_path / "a").write_bytes(sealed_bytes(lzma.compress(b"{}", preset=0) + b"more", Kind.RESULTS, b"", key))
    with pytest.raises(InputError, match="would never write"):
        read_sealed(inspect(tmp_path / "a", Kind.RESULTS, 1000), key, 1000)


@pytest.mark.long
def test_the_limits_leave_out_no_game_that_a_home_can_play(records, tmp_path):
    records.add_patient(Patient("P1"))
    loop = Loop(records, tmp_path)
    loop.take_home()
    for kind, preset in product(LEVELS, Preset):
        attempt = Attempt(kind(kind.configure(preset), Reach(Sides(10.0, 4.0))), StandIn())
        for reading in readings((0.1, smile(0, 0)), (0.1, smile(7, 3))):
            attempt.feed(reading)
        if preset is Preset.GENTLE:
            attempt.change(kind.configure(Preset.HARD, {"ceiling": "off", "mirror": "left"}))
        loop.home.save(replace(attempt.result(), patient="P1"))
    assert loop.bring_back().added.attempts == len(LEVELS) * len(Preset)


def test_a_programme_whose_exercise_is_missing_does_not_leave_the_clinic(records, tmp_path):
    records.add_patient(Patient("P1"))
    prescribe(records, "P1", item("follow-coach", routine="smile/lost"))
    with pytest.raises(InputError, match="Unknown exercise “smile/lost”"):
        Loop(records, tmp_path).issue()
    assert not list(tmp_path.rglob("*.mimique"))
