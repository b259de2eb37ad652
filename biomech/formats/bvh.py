"""Read a BVH clip into the places of its joints."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from assets.text import _
from biomech.arrays import Array
from biomech.formats._excerpts import excerpt
from biomech.formats.number_tables import _LONGEST_NAME, _check_places, _filled_lines, at_line, number_at, read_text

MOST_JOINTS = 1000
CHANNELS = [f"{axis}{kind}" for kind in ("position", "rotation") for axis in "xyz"]
_LEAST_RATE_HZ = 30  # a slower clip is filled in to this rate when it is played, and is counted so


@dataclass(frozen=True)
class Clip:
    """`Clip` holds a skeleton, and the places of its joints in every frame."""

    names: tuple[str, ...]  # the end of a chain has an empty name
    parents: Array  # (j,), -1 for the root
    places: Array  # (t, j, 3), in the file's own unit and axes
    rest: Array  # (j, 3)
    frame_s: float


@dataclass
class _Joint:
    """`_Joint` holds one joint as the file's hierarchy declares it."""

    name: str
    parent: int
    offset: list[float] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)


class _Words:
    """`_Words` reads a BVH file word by word, and keeps the current line's number for messages."""

    def __init__(self, path: Path, lines: Iterator[tuple[int, str]]) -> None:
        self.path = path
        self.line = 1
        self._words = self._each(lines)

    def _each(self, lines: Iterator[tuple[int, str]]) -> Iterator[str]:
        """Yield the words of the lines. A joint's name counts as one word even if it has spaces."""
        for self.line, text in lines:
            named = re.match(r"\s*(ROOT|JOINT)\s++([^{]*[^{\s])(.*)", text, re.IGNORECASE)
            yield from [named[1], named[2], *named[3].split()] if named else re.findall(r"[{}]|[^\s{}:]+", text)

    def next(self) -> str:
        if (word := next(self._words, None)) is None:
            raise at_line(self.path, self.line, _("The file ends too soon."))
        return word

    def expect(self, *wanted: str) -> str:
        """Return the next word in lower case, or raise InputError if it is none of those wanted."""
        if (word := self.next()).lower() not in map(str.lower, wanted):
            message = _("“{text}” is none of: {names}.")
            raise at_line(self.path, self.line, message.format(text=excerpt(word), names=", ".join(wanted)))
        return word.lower()

    def number(self) -> float:
        word = self.next()
        if np.isnan(value := number_at(self.path, self.line, word)):
            raise at_line(self.path, self.line, _("“{text}” is not a number.").format(text=excerpt(word)))
        return value


def read_bvh(path: Path) -> Clip:
    """Read a BVH file. Raises InputError with the line and the cause if it is malformed."""
    text = read_text(path)
    lines = _filled_lines(path, text)
    words = _Words(path, lines)
    joints = _hierarchy(words)
    for word in ("MOTION", "Frames"):
        words.expect(word)
    count = words.number()
    counted_at = words.line
    for word in ("Frame", "Time"):
        words.expect(word)
    if not 1e-4 <= (frame_s := words.number()) <= 1:
        raise at_line(path, words.line, _("The frame time must be from 0.0001 to 1 s."))
    width = sum(len(joint.channels) for joint in joints)
    places_a_frame = len(joints) * max(frame_s * _LEAST_RATE_HZ, 1)
    values = array("d")
    frames = 0
    for frames, (number, line) in enumerate(lines, 1):
        _check_places(path, number, frames * places_a_frame, text)
        row = [number_at(path, number, cell) for cell in line.split()]
        if (known := int(np.isfinite(row).sum())) != width or len(row) != width:
            message = _("It has {count} values, and the joints have {wanted} channels.")
            raise at_line(path, number, message.format(count=known, wanted=width))
        values.extend(row)
    if frames != count or count < 2:
        message = _("It promises {wanted:g} frames, and {count} follow. Two are the least.")
        raise at_line(path, counted_at, message.format(wanted=count, count=frames))
    still = [_Joint(joint.name, joint.parent, joint.offset) for joint in joints]
    names = tuple(joint.name for joint in joints)
    parents = np.array([joint.parent for joint in joints])
    places = _posed(joints, np.reshape(values, (frames, width)))
    rest = _posed(still, np.zeros((1, 0)))[0]
    return Clip(names, parents, places, rest, frame_s)


def _hierarchy(words: _Words) -> list[_Joint]:
    """Parse the HIERARCHY section into joints, each listed after its parent."""
    words.expect("HIERARCHY")
    joints = list[_Joint]()
    open_ = list[int]()
    while open_ or not joints:
        word = words.expect("JOINT", "End", "}") if joints else words.expect("ROOT")
        if word == "}":
            open_.pop()
            continue
        name = excerpt(words.next(), _LONGEST_NAME)
        parent = open_[-1] if open_ else -1
        joint = _Joint("" if word == "end" else name, parent)
        joints.append(joint)
        open_.append(len(joints) - 1)
        if len(joints) > MOST_JOINTS:
            raise at_line(words.path, words.line, _("There are more than {most} joints.").format(most=MOST_JOINTS))
        for wanted in ("{", "OFFSET"):
            words.expect(wanted)
        joint.offset = [words.number() for _axis in range(3)]
        if word != "end":
            words.expect("CHANNELS")
            channel_count = int(words.expect(*"0123456"))
            joint.channels = [words.expect(*CHANNELS) for _channel in range(channel_count)]
    return joints


def _posed(joints: list[_Joint], values: Array) -> Array:
    """Compute the joints' places (t, j, 3) from the channels' values in each frame.

    A position channel replaces that part of the joint's offset.
    """
    places = np.zeros((len(values), len(joints), 3))
    turns = list[Array]()
    columns = iter(values.T)
    for index, joint in enumerate(joints):
        offset = np.tile(joint.offset, (len(values), 1))
        turn = np.tile(np.eye(3), (len(values), 1, 1))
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
