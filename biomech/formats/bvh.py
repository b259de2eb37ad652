"""Read a BVH clip into the places of its joints."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from assets.text import _
from biomech.arrays import Array
from biomech.formats.number_tables import at_line, number_at, read_text

MOST_JOINTS = 1000
CHANNELS = [f"{axis}{kind}" for kind in ("position", "rotation") for axis in "xyz"]


@dataclass(frozen=True)
class Clip:
    names: tuple[str, ...]  # the end of a chain has none
    parents: Array  # (j,), -1 for the root
    places: Array  # (t, j, 3), in the file's own unit and axes
    rest: Array  # (j, 3)
    frame_s: float


@dataclass
class _Joint:
    name: str
    parent: int
    offset: list[float] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)


class _Words:
    def __init__(self, path: Path, lines: list[str]) -> None:
        self.path, self.line = path, 1
        self._words = self._each(lines)

    def _each(self, lines: list[str]) -> Iterator[str]:
        for self.line, text in enumerate(lines, 1):
            named = re.match(r"\s*(ROOT|JOINT)\s+([^{]*[^{\s])(.*)", text, re.IGNORECASE)
            yield from [named[1], named[2], *named[3].split()] if named else re.findall(r"[{}]|[^\s{}:]+", text)

    def next(self) -> str:
        if (word := next(self._words, None)) is None:
            raise at_line(self.path, self.line, _("The file ends too soon."))
        return word

    def expect(self, *wanted: str) -> str:
        if (word := self.next()).lower() not in map(str.lower, wanted):
            raise at_line(
                self.path, self.line, _("“{text}” is none of: {names}.").format(text=word[:40], names=", ".join(wanted))
            )
        return word.lower()

    def number(self) -> float:
        word = self.next()
        if np.isnan(value := number_at(self.path, self.line, word)):
            raise at_line(self.path, self.line, _("“{text}” is not a number.").format(text=word))
        return value


def read_bvh(path: Path) -> Clip:
    """Raises InputError, with the line and the cause."""
    words = _Words(path, lines := read_text(path).split("\n"))
    joints = _hierarchy(words)
    for word in ("MOTION", "Frames"):
        words.expect(word)
    count, counted_at = words.number(), words.line
    for word in ("Frame", "Time"):
        words.expect(word)
    if not 1e-4 <= (frame_s := words.number()) <= 1:
        raise at_line(path, words.line, _("The frame time must be from 0.0001 to 1 s."))
    width, rows = sum(len(joint.channels) for joint in joints), []
    for number, line in enumerate(lines[words.line :], words.line + 1):
        if cells := line.split():
            rows.append([number_at(path, number, cell) for cell in cells])
            if (known := int(np.isfinite(rows[-1]).sum())) != width or len(cells) != width:
                raise at_line(
                    path,
                    number,
                    _("It has {count} values, and the joints have {wanted} channels.").format(
                        count=known, wanted=width
                    ),
                )
    if len(rows) != count or count < 2:
        raise at_line(
            path,
            counted_at,
            _("It promises {wanted:g} frames, and {count} follow. Two are the least.").format(
                wanted=count, count=len(rows)
            ),
        )
    still = [_Joint(joint.name, joint.parent, joint.offset) for joint in joints]
    names, parents = tuple(joint.name for joint in joints), np.array([joint.parent for joint in joints])
    return Clip(names, parents, _posed(joints, np.array(rows)), _posed(still, np.zeros((1, 0)))[0], frame_s)


def _hierarchy(words: _Words) -> list[_Joint]:
    words.expect("HIERARCHY")
    joints, open_ = list[_Joint](), list[int]()
    while open_ or not joints:
        word = words.expect("JOINT", "End", "}") if joints else words.expect("ROOT")
        if word == "}":
            open_.pop()
            continue
        name = words.next()
        joints.append(joint := _Joint("" if word == "end" else name, open_[-1] if open_ else -1))
        open_.append(len(joints) - 1)
        if len(joints) > MOST_JOINTS:
            raise at_line(words.path, words.line, _("There are more than {most} joints.").format(most=MOST_JOINTS))
        for wanted in ("{", "OFFSET"):
            words.expect(wanted)
        joint.offset = [words.number() for _axis in range(3)]
        if word != "end":
            words.expect("CHANNELS")
            joint.channels = [words.expect(*CHANNELS) for _channel in range(int(words.expect(*"0123456")))]
    return joints


def _posed(joints: list[_Joint], values: Array) -> Array:
    """(t, j, 3). A position channel takes the place of that part of the offset."""
    places, turns, columns = np.zeros((len(values), len(joints), 3)), list[Array](), iter(values.T)
    for index, joint in enumerate(joints):
        offset, turn = np.tile(joint.offset, (len(values), 1)), np.tile(np.eye(3), (len(values), 1, 1))
        for channel in joint.channels:
            if channel.endswith("position"):
                offset[:, "xyz".index(channel[0])] = next(columns)
            else:
                turn = turn @ Rotation.from_euler(channel[0], next(columns)[:, None], degrees=True).as_matrix()
        if joint.parent >= 0:
            offset = places[:, joint.parent] + np.einsum("tij,tj->ti", turns[joint.parent], offset)
            turn = turns[joint.parent] @ turn
        places[:, index] = offset
        turns.append(turn)
    return places
