"""Everything that can be graphed."""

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
    LENGTHS = N_("Muscle lengths")
    RINGS = N_("Ring muscles")
    ACTION_UNITS = N_("Action units")
    FAPS = N_("MPEG-4 FAPs")


@dataclass(frozen=True)
class Signal:
    name: str
    group: Group
    title: Callable[[], str]
    unit: str
    least_span: float  # of its graph, so that noise does not fill it
    values: Callable[[Array, Array, MuscleState], tuple[float, ...]]  # from rest and now: left and right, or one

    def of(self, reading: Reading, rest_mm: Array) -> tuple[float, ...] | None:
        if reading.points_mm is None or reading.muscles is None:
            return None
        if reading.movement and hidden_sides(self.name, reading.movement.covered):
            return None
        return self.values(rest_mm, reading.points_mm, reading.muscles)


@cache
def signals() -> tuple[Signal, ...]:
    def length(row: int, _rest: Array, _now: Array, muscles: MuscleState) -> tuple[float, ...]:
        return tuple(muscles.lengths_mm[row])

    def ring(rows: slice, column: int, _rest: Array, _now: Array, muscles: MuscleState) -> tuple[float, ...]:
        return tuple(muscles.ring_sizes[rows, column])

    def unit(name: str, rest: Array, now: Array, _muscles: MuscleState) -> tuple[float, ...]:
        return action_units(rest, now)[name].both

    def fap(names: list[str], rest: Array, now: Array, _muscles: MuscleState) -> tuple[float, ...]:
        return tuple(map(faps(rest, now, Pose()).__getitem__, names))

    def titled(pattern: str, muscle: str = "", **values: object) -> Callable[[], str]:
        return lambda: _(pattern).format(muscle=_(muscle) if muscle else "", **values)

    listed = [
        Signal(line.name, Group.LENGTHS, titled(line.title), "mm", 10, partial(length, row))
        for row, line in enumerate(LINES)
    ]
    for muscle, rows in zip(RINGS, (slice(0, 2), slice(2, 3)), strict=True):
        for column, (pattern, measure) in enumerate(RING_SIZES):
            name, span = muscle.name + ("", "/height", "/area")[column], (10, 10, 400)[column]
            listed.append(
                Signal(name, Group.RINGS, titled(pattern, muscle.title), measure, span, partial(ring, rows, column))
            )
    for action in ACTIONS:
        title = titled(N_("AU {number}: {muscle}"), action.title, number=int(action.name[2:]))
        listed.append(Signal(action.name, Group.ACTION_UNITS, title, "", 3, partial(unit, action.name)))
    pairs: dict[str, list[str]] = {}
    for each in fap_table():
        words = " ".join(
            word for word in each.name.replace("_lm", "_m").replace("_rm", "_m").split("_") if word not in "lr"
        )
        pairs.setdefault(words, []).append(f"fap{each.number:02}_{each.name}")
    for words, names in pairs.items():
        title = titled(N_("FAP {number}: {name}"), number=", ".join(str(int(name[3:5])) for name in names), name=words)
        listed.append(Signal(names[0], Group.FAPS, title, "", 200, partial(fap, names)))
    return tuple(listed)


def signal_named(name: str | None, otherwise: str) -> Signal:
    named = {signal.name: signal for signal in signals()}
    return named.get(name or otherwise) or named[otherwise]
