"""`mimique bench` prints the benchmark's figures."""

from collections.abc import Sequence
from pathlib import Path

from assets.text import _
from game.cli.output import TERMINAL, print_json, print_table
from game.research.benchmarks._trials import run_trials


def run_bench(only: Sequence[str], clip: Path | None, peer: Path | None, database: str, as_json: bool) -> None:
    figures = run_trials(only, clip, peer, database, TERMINAL)
    if as_json:
        print_json(figures)
    else:
        print_table((_("Figure"), ""), figures.items())
