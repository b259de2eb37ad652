"""A rebuilder never overwrites an installed file unless it is told to."""

from types import SimpleNamespace

import numpy as np
import pytest

from assets import FOLDER
from biomech.head.atlas import atlas


@pytest.mark.parametrize(
    ("command", "work", "result", "file"),
    [
        (["atlas"], "atlas.work_out_atlas", atlas, "fitted/atlas.npz"),
        (
            ["backdrops"],
            "backdrops.painted_backdrops",
            lambda _listener: [(FOLDER / "backdrops" / "spa.jpg", np.zeros((8, 8, 3), np.uint8))],
            "backdrops/spa.jpg",
        ),
        (
            ["surrogate", "train"],
            "surrogate.trained_surrogate",
            lambda *_options: (SimpleNamespace(encoded=lambda: b"new", explained={}), 1, 0),
            "fitted/surrogate.npz",
        ),
    ],
    ids=["atlas", "backdrops", "surrogate"],
)
def test_it_writes_into_the_working_folder_by_default(mimique, monkeypatch, tmp_path, command, work, result, file):
    monkeypatch.setattr(f"game.cli.research.{work}", result)  # the slow work itself has tests of its own
    monkeypatch.chdir(tmp_path)
    written_ns = (FOLDER / file).stat().st_mtime_ns
    outcome = mimique(*command)
    assert (outcome.code, (FOLDER / file).stat().st_mtime_ns) == (0, written_ns)
    assert (tmp_path / "rebuilt" / file).exists()
    assert f"copy it over {FOLDER / file}" in outcome.err


def test_the_research_commands_are_one_group_of_the_help(mimique):
    group = mimique("--help").out.partition("Research:")[2]
    for command in ("bench", "accuracy", "head-accuracy", "animation-accuracy", "atlas", "backdrops", "surrogate"):
        assert f" {command} " in group
    assert " track " not in group
