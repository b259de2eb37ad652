"""Files that are too large, or made to do harm."""

import hashlib
import json
import struct
import zipfile
import zlib

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from biomech.errors import InputError
from biomech.formats import versioned_npz
from biomech.formats.bvh import read_bvh
from biomech.formats.marker_files import read_markers
from engine.sources import video_file
from game.clinic.storage import backup_format
from game.clinic.storage.computer_settings import Machine
from tests.faces import public
from tests.game.test_animation_files import BVH, TRC


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("a.jpg", "measure {}"),
        ("a.ply", "skull predict {} --out {}.ply"),
        ("a.csv", "regions {}"),
        ("a.trc", "regions {}"),
        ("a.c3d", "regions {}"),
        ("a.bvh", "exertion {} --out {}.csv"),
        ("a.xlsx", "patients import {}"),
        ("a.mimique", "track {} --out {}.csv"),
    ],
)
def test_a_file_beyond_its_limit_is_refused_unread(mimique, tmp_path, name, command):
    with (path := tmp_path / name).open("wb") as file:
        file.truncate(600_000_000)
    outcome = mimique(*(word.format(path) for word in command.split()))
    assert (outcome.code, "larger than" in outcome.err) == (2, True)


@pytest.mark.parametrize("edge_px", [12_000, 60_000])
def test_a_small_file_that_claims_a_vast_picture_is_not_decoded(mimique, tmp_path, edge_px):
    content = cv2.imencode(".png", np.zeros((1, 1), np.uint8))[1].tobytes()
    header = b"IHDR" + struct.pack(">II", edge_px, edge_px) + content[24:29]
    (tmp_path / "a.png").write_bytes(content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:])
    assert "120 megapixels" in mimique("measure", tmp_path / "a.png").err


@pytest.mark.parametrize("limit", ["MOST_FRAMES", "MOST_PIXELS"])
def test_a_video_beyond_its_limit_is_refused_by_its_header(monkeypatch, limit):
    monkeypatch.setattr(video_file, limit, 10)
    with pytest.raises(InputError, match="beyond the limit"):
        video_file.VideoFile(public("single_face.mp4"))


def test_an_archive_cannot_expand_without_bound(mimique, records, tmp_path, monkeypatch):
    mimique("backup", tmp_path / "backup.zip")
    (tmp_path / "a.mimique").write_bytes(versioned_npz.packed(1, steps=np.zeros(10**5)))
    for module in (versioned_npz, backup_format):
        monkeypatch.setattr(module, "MOST_BYTES", 10**5)
    assert "unpacks to" in mimique("restore", tmp_path / "backup.zip").err
    assert "unpacks to" in mimique("track", tmp_path / "a.mimique", "--out", tmp_path / "a.csv").err


def test_a_backup_writes_nothing_but_its_own_members(mimique, records, tmp_path):
    members = {backup_format.DATABASE: (records.folder / backup_format.DATABASE).read_bytes()}
    members |= dict.fromkeys(["../escaped", str(tmp_path / "escaped"), "settings.toml"], b"x")
    with zipfile.ZipFile(tmp_path / "backup.zip", "w") as packed:
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
        for name, content in {**members, backup_format.MANIFEST: json.dumps({"version": 1, "sha256": hashes})}.items():
            packed.writestr(name, content)
    assert mimique("restore", tmp_path / "backup.zip").code == 0
    assert [*tmp_path.rglob("escaped"), *tmp_path.rglob("settings.toml")] == []


@pytest.mark.parametrize(
    ("name", "good", "read"),
    [
        ("a.bvh", BVH, lambda path: read_bvh(path).places),
        ("a.trc", TRC + "1\t0\t1\t2\t3\t4\t5\t6\n", lambda path: read_markers(path).places),
        ("a.csv", "frame,a_x,a_y,a_z\n0,1,2,3\n1,,,\n2,4,5,6\n", lambda path: read_markers(path).places),
        ("settings.toml", 'version = 1\nquality = "low"\n', lambda path: np.ones(len(Machine.of(path.parent).quality))),
    ],
    ids=["bvh", "trc", "csv", "settings"],
)
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from('\n\t,"{}-e9\0é') | st.text(max_size=4)),
        max_size=4,
    )
)
def test_a_mangled_file_is_read_or_refused_with_its_name(tmp_path, name, good, read, edits):
    for place, removed, added in edits:
        good = good[: int(place * len(good))] + added + good[int(place * len(good)) + removed :]
    (tmp_path / name).write_bytes(good.encode())
    try:
        values, complaint = read(tmp_path / name), ""
    except InputError as error:
        values, complaint = np.empty(0), str(error)
    assert name in complaint or (np.isfinite(values).any() and not np.isinf(values).any())
