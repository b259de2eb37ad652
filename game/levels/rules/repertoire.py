"""List the exercises that a coach can show. Each name begins with the main movement, as in "smile/slow"."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from assets.text import N_, _
from biomech.animation.routines import Routine
from biomech.surrogate.model import shipped_surrogate
from biomech.surrogate.muscles import GROUP_NAMES, ungrouped


@dataclass(frozen=True)
class Entry:
    """Describes one exercise that the coach can show."""

    title: str
    routine: Callable[[], Routine]  # made when it is first played
    built_in: bool = False
    withdrawn: bool = False

    @property
    def shown_title(self) -> str:
        """Return the title, translated if the exercise is built in."""
        return _(self.title) if self.built_in else self.title


Routines = Mapping[str, Entry]


def _simulated(group: str, *poses: tuple[float, float]) -> Routine:
    """Simulate a routine that goes through poses, each a left and a right activation of one group of muscles."""
    own = np.equal(GROUP_NAMES, group)[:, None]
    poses_mm = [shipped_surrogate().landmark_moves(ungrouped(own * pose)) for pose in poses]
    return Routine.of_poses(*poses_mm)


BUILT_IN: Routines = {
    name: Entry(title, cache(partial(_simulated, group, *poses)), built_in=True)
    for name, title, group, poses in (
        ("smile/slow", N_("A slow smile"), "zygomaticus", [(0.7, 0.7)]),
        ("smile/steps", N_("A smile in two steps"), "zygomaticus", [(0.3, 0.3), (0.7, 0.7)]),
        ("smile/sides", N_("Left, then right"), "zygomaticus", [(0.7, 0.0), (0.0, 0.0), (0.0, 0.7)]),
        ("pucker/slow", N_("A slow kiss"), "orbicularis_oris", [(0.7, 0.7)]),
        ("brow/slow", N_("Slow eyebrows"), "frontalis", [(0.7, 0.7)]),
    )
}
