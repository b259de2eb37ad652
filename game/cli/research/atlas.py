"""`mimique atlas` writes a new atlas."""

from dataclasses import replace
from pathlib import Path

from biomech.formats.whole_files import write_whole
from biomech.head.atlas import PATH, atlas
from game.cli.research._rebuilt import default_output, say_how_to_install
from game.research.rebuilders.atlas import work_out_atlas


def write_atlas(out: Path | None, keep_pins: bool = False) -> None:
    """Work out the atlas again and write it. With `keep_pins`, the landmarks stay pinned where they are now."""
    fresh = work_out_atlas()
    if keep_pins:
        fresh = replace(fresh, pins=atlas().pins)
    out = out or default_output(PATH)
    write_whole(out, fresh.encoded())
    say_how_to_install(out, PATH)
