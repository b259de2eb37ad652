"""List everything that the face lab can graph."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cache, partial

from assets.text import N_, _
from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from biomech.measures._hidden import hidden_sides
from biomech.measures.action_units import action_units
from biomech.measures.facial_animation_parameters import fap_table, faps
from biomech.muscles.anatomy import LINES, RINGS
from biomech.muscles.network import MuscleState
from game.lab.lessons import ACTIONS

RING_SIZES = ((N_("{muscle}: width"), "mm"), (N_("{muscle}: height"), "mm"), (N_("{muscle}: area"), "mm²"))


class Group(Enum):
    """Sorts the signals by kind. Each value is the group's heading."""

    LENGTHS = N_("Muscle lengths")
    RINGS = N_("Ring muscles")
    ACTION_UNITS = N_("Action units")
    FAPS = N_("MPEG-4 FAPs")


@dataclass(frozen=True)
class Signal:
    """Describes one quantity that can be graphed, and how to compute it from a reading."""

    name: str
    group: Group
    title: Callable[[], str]
    unit: str
    least_span: float  # the smallest range that its graph shows, so that noise does not fill it
    # It takes the points at rest, the points now and the muscles. It returns left and right, or a single value.
    values: Callable[[Array, Array, MuscleState], tuple[float, ...]]

    def of(self, reading: Reading, rest_mm: Array) -> tuple[float, ...] | None:
        """Return the signal's values in a reading, or None if the face was not measured or a cover hides them."""
        if reading.points_mm is None or reading.muscles is None:
            return None
        if reading.movement and hidden_sides(self.name, reading.movement.covered):
            return None
        return self.values(rest_mm, reading.points_mm, reading.muscles)


@cache
def signals() -> tuple[Signal, ...]:
    """Return every signal: muscle lengths, ring muscles' sizes, action units and MPEG-4 animation parameters."""

    def length(row: int, _rest: Array, _now: Array, muscles: MuscleState) -> tuple[float, ...]:
        return tuple(muscles.lengths_mm[row])

    def ring(rows: slice, column: int, _rest: Array, _now: Array, muscles: MuscleState) -> tuple[float, ...]:
        return tuple(muscles.ring_sizes[rows, column])

    def unit(name: str, rest: Array, now: Array, _muscles: MuscleState) -> tuple[float, ...]:
        return action_units(rest, now)[name].both

    def fap(names: list[str], rest: Array, now: Array, _muscles: MuscleState) -> tuple[float, ...]:
        return tuple(map(faps(rest, now, Pose()).__getitem__, names))

    def titled(pattern: str, muscle: str = "", **values: object) -> Callable[[], str]:
        """Return a function that makes a title in whichever language is in use when it is called."""
        return lambda: _(pattern).format(muscle=_(muscle) if muscle else "", **values)

    listed = [
        Signal(line.name, Group.LENGTHS, titled(line.title), "mm", 10, partial(length, row))
        for row, line in enumerate(LINES)
    ]
    for muscle, rows in zip(RINGS, (slice(0, 2), slice(2, 3)), strict=True):
        for column, (pattern, measure) in enumerate(RING_SIZES):
            name = muscle.name + ("", "/height", "/area")[column]
            span = (10, 10, 400)[column]
            listed.append(
                Signal(name, Group.RINGS, titled(pattern, muscle.title), measure, span, partial(ring, rows, column))
            )
    for action in ACTIONS:
        title = titled(N_("AU {number}: {muscle}"), action.title, number=int(action.name[2:]))
        listed.append(Signal(action.name, Group.ACTION_UNITS, title, "", 3, partial(unit, action.name)))
    pairs: dict[str, list[str]] = {}
    for parameter in fap_table():
        # A left and a right parameter share a graph: without the letters for the side, their names are the same.
        parts = parameter.name.replace("_lm", "_m").replace("_rm", "_m").split("_")
        words = " ".join(word for word in parts if word not in "lr")
        pairs.setdefault(words, []).append(f"fap{parameter.number:02}_{parameter.name}")
    for words, names in pairs.items():
        numbers = ", ".join(str(int(name[3:5])) for name in names)
        title = titled(N_("FAP {number}: {name}"), number=numbers, name=words)
        listed.append(Signal(names[0], Group.FAPS, title, "", 200, partial(fap, names)))
    return tuple(listed)


def signal_named(name: str | None, otherwise: str) -> Signal:
    """Return the signal called `name`, or the one called `otherwise` if there is no such signal."""
    named = {signal.name: signal for signal in signals()}
    return named.get(name or otherwise) or named[otherwise]
