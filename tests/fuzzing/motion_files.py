"""Damaged BVH clips and TRC marker files, and the commands that use them."""

import io
import json
from contextlib import redirect_stderr, suppress

import numpy as np

import mimique
from biomech.animation.mechanical_work import Character
from biomech.errors import InputError
from biomech.formats.bvh import read_bvh
from biomech.formats.marker_files import read_markers, write_markers
from game.analysis._listener import Listener
from game.cli.analysis.exertion import write_exertion
from tests.fuzzing.mutations import damaged_bytes, damaged_words
from tests.fuzzing.reader import Reader

FIGURES = (
    "0",
    "-0",
    "1",
    "2",
    "6",
    "7",
    "1e12",
    "-1e12",
    "1e-300",
    "5e-324",
    "1,5",
    "1_0",
    "nan",
    "inf",
    "n/a",
    "0.0001",
)
ENCODINGS = ("utf-8", "utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
CLIP = """HIERARCHY
ROOT Hips
{
  OFFSET 0 0 0
  CHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
  JOINT Left Arm
  {
    OFFSET 20 50 0
    CHANNELS 3 Zrotation Xrotation Yrotation
    End Site { OFFSET 30 0 0 }
  }
  JOINT LeftLeg
  {
    OFFSET 0 -50 0
    CHANNELS 1 Xrotation
    End Site { OFFSET 0 -50 0 }
  }
}
MOTION
Frames: 4
Frame Time: 0.1
0 90 0 0 0 0 0 0 0 0
0 80 1 5 0 0 20 0 0 30
0 70 2 9 0 0 40 5 0 60
0 90 0 0 0 0 0 0 0 0
"""


def marker_text():
    places = np.random.default_rng(0).normal(0, 1, (6, 15)) + np.arange(15) ** 2
    rows = ["\t".join(map(str, [frame + 1, frame / 50, *row.round(2)])) for frame, row in enumerate(places)]
    names = "\t\t\t".join(["Brow", "Nose", "Chin", "Left", "Right"])
    return "\n".join(["PathFileType\t4", "DataRate", "50", f"Frame#\tTime\t{names}", "\t\tX1\tY1\tZ1", "", *rows, ""])


class MotionFile(Reader):
    def __init__(self, folder, url):
        super().__init__(folder, url)
        self.layers = self.raw_bytes, self.keywords, self.figures

    def sound(self):
        return self.text.encode()

    def raw_bytes(self, chance):
        return damaged_bytes(chance, self.text.encode(chance.choice(ENCODINGS)))

    def keywords(self, chance):
        return damaged_words(chance, self.text, self.words).encode(chance.choice(ENCODINGS), "replace")

    def figures(self, chance):
        return damaged_words(chance, self.text, FIGURES, r"-?[\d.]+").encode(errors="replace")


class Bvh(MotionFile):
    suffix = ".bvh"
    text = CLIP
    words = (
        *("HIERARCHY", "ROOT", "JOINT", "End", "Site", "{", "}", "OFFSET", "CHANNELS", "Yposition", "MOTION", ":", " "),
        *("JOINT a { OFFSET 0 0 0 CHANNELS 0\n", "End Site { OFFSET 0 0 0 }\n", "\n", "\r"),
    )

    def read(self):
        return read_bvh(self.path)

    def check_accepted(self, clip):
        assert np.isfinite(clip.places).all()
        assert np.isfinite(clip.rest).all()
        with suppress(InputError), redirect_stderr(io.StringIO()):
            assert np.isfinite(list(mimique.exertion(self.path).values())).all()
            if self.path.stat().st_size % 16 == len(CLIP) % 16:  # the chart is slow to draw
                write_exertion(self.path, Character(), "1,1,1,1", 1, 0, None, self.folder / "a", self.folder / "a.png")


class Trc(MotionFile):
    suffix = ".trc"
    text = marker_text()
    words = ("Frame#", "Time", "Nose", "\t", "\t\t\t", "\tA", " ", "\n", "\r", "0\t0\t0", "1\t2\n", '"', ",")

    def read(self):
        return read_markers(self.path)

    def check_accepted(self, markers):
        """A gap is NaN, and nothing is infinite."""
        assert markers.places.shape == (len(markers.frames), len(set(markers.names)), 3)
        assert np.isfinite(markers.places).any()
        assert not np.isinf(markers.places).any()
        with suppress(InputError):
            report = mimique.regions(self.path, 2, listener=Listener())
            json.dumps(dict(report), allow_nan=False)
            write_markers(self.folder / "out.csv", report.details)
        with suppress(InputError):
            target = mimique.retarget(self.path, self.path, listener=Listener())
            assert target.whole.any()
