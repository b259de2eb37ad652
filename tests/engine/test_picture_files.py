"""Videos and photos are read as a player shows them."""

from fractions import Fraction

import av
import numpy as np
import pytest

from biomech.errors import InputError
from engine.picture_files import load_picture
from tests.faces import pictures, reference

CORNERS = np.zeros((48, 64, 3), np.uint8)
CORNERS[:24, :32], CORNERS[:24, 32:] = 250, 120


def written(path, aspect=1, sound_s=0, options=None, **display):
    video_codec, sound_codec = {".mpg": ("mpeg2video", "mp2"), ".wmv": ("wmv2", "wmav2")}.get(
        path.suffix, ("libx264", "aac")
    )
    with av.open(str(path), "w", options=options or {}) as container:
        video = container.add_stream(video_codec, rate=25, width=64, height=48)
        (video.cctx if hasattr(video, "cctx") else video.codec_context).sample_aspect_ratio = Fraction(aspect)
        if display:
            video.set_display_rotation(**display)
        sound = container.add_stream(sound_codec, rate=32000, layout="mono", bit_rate=64000) if sound_s else None
        for _ in range(10):
            container.mux(video.encode(av.VideoFrame.from_ndarray(CORNERS, format="rgb24")))
        container.mux(video.encode())
        if sound:
            silence = av.AudioFrame.from_ndarray(np.zeros((1, 32000 * sound_s), np.int16), layout="mono")
            silence.rate, silence.pts = 32000, 0
            container.mux([*sound.encode(silence), *sound.encode()])
    return path


@pytest.mark.parametrize("suffix", [".mp4", ".mov", ".mkv"])
@pytest.mark.parametrize("flips", [(False, False), (True, False), (False, True)])
@pytest.mark.parametrize("degrees", [0, 90, 180, -90])
def test_every_turn_and_mirror_of_the_display_matrix_is_followed(tmp_path, suffix, degrees, flips):
    path = written(tmp_path / f"a{suffix}", degrees=degrees, hflip=flips[0], vflip=flips[1])
    shown = np.rot90(CORNERS, degrees // 90)[:: -1 if flips[1] else 1, :: -1 if flips[0] else 1]
    assert np.abs(pictures(path)[0] - shown.astype(float)).mean() < 5


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".avi", ".ts"])
def test_pixels_are_made_square(tmp_path, suffix):
    assert pictures(written(tmp_path / f"a{suffix}", Fraction(3, 2)))[0].shape == (48, 96, 3)


def test_pixels_are_made_square_before_the_picture_is_turned(tmp_path):
    assert pictures(written(tmp_path / "a.mp4", Fraction(3, 2), degrees=90))[0].shape == (96, 48, 3)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((f"a.{suffix}", {}) for suffix in ("mkv", "mp4", "avi", "ts", "mpg", "wmv")),
        ("fragments.mp4", {"movflags": "frag_keyframe+empty_moov"}),
        ("streamed.mkv", {"live": "1"}),
    ],
)
def test_sound_that_is_longer_than_the_picture_is_no_damage(tmp_path, name, options):
    assert len(pictures(written(tmp_path / name, sound_s=6, options=options))) == 10


@pytest.mark.parametrize(("name", "filling"), [("a.mkv", b""), ("b.mkv", b"\0"), ("a.wmv", b"")])
def test_a_file_whose_end_is_lost_is_still_refused(tmp_path, name, filling):
    whole = (path := written(tmp_path / name, sound_s=6)).read_bytes()
    kept = 2 * len(whole) // 3
    path.write_bytes(whole[:kept] + filling * (len(whole) - kept))
    with pytest.raises(InputError, match="truncated"):
        pictures(path)


def test_an_iphone_photo_is_read_and_half_of_one_is_refused(tmp_path):
    heic, jpeg = (reference(f"awkward/{name}") for name in ("photo.heic", "photo_rest.jpg"))
    assert np.abs(load_picture(heic) - load_picture(jpeg).astype(float)).mean() < 5  # both are lossy
    (half := tmp_path / "half.heic").write_bytes(heic.read_bytes()[:90000])
    with pytest.raises(InputError, match="not a whole picture"):
        load_picture(half)
