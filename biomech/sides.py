"""Name the two sides of a face. Left and right are always the patient's own."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, TypeVar

T = TypeVar("T", covariant=True)
U = TypeVar("U")


class Side(StrEnum):
    """`Side` names the patient's own left or right."""

    LEFT = "left"
    RIGHT = "right"

    @property
    def sign(self) -> int:
        """Return the sign of x on this side of the head frame."""
        return 1 if self is Side.LEFT else -1

    @property
    def other(self) -> "Side":
        return Side.RIGHT if self is Side.LEFT else Side.LEFT


@dataclass(frozen=True)
class Sides(Generic[T]):
    """`Sides` holds one value for each side."""

    left: T
    right: T

    def __getitem__(self, side: Side) -> T:
        return self.left if side is Side.LEFT else self.right

    @property
    def both(self) -> tuple[T, T]:
        """Return the left value and then the right."""
        return self.left, self.right


def each_side(value_of: Callable[[Side], U]) -> Sides[U]:
    """Call `value_of` for the left side and then the right, and return both results."""
    return Sides(value_of(Side.LEFT), value_of(Side.RIGHT))
