"""Provide a player's head as it is seen on the screen, with the skull and muscles beneath."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Self
from weakref import WeakValueDictionary

from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.head.atlas import resting_template
from biomech.head.simulation import simulated_shape
from biomech.measures.movement import Movement, movement_between
from biomech.muscles.network import MuscleNetwork, template_muscles
from biomech.patient_head import PatientHead
from biomech.sides import Side
from biomech.skull.generic import Skull
from biomech.skull.prediction import skull_of_fitted_head
from engine.render.head_appearance import HeadAppearance, neutral_appearance, own_appearance, plain_appearance
from game.play._avatars.appearance import avatar_appearance
from game.play._avatars.catalogue import DEFAULT_LOOK, LOOKS
from game.play._avatars.look import Look


@dataclass(frozen=True, eq=False)
class Likeness:
    """Gives the appearance, skull and muscles of a player's own head, or of the template if they have none.

    What is slow to make is made when it is first asked for.
    """

    head: PatientHead | None = None
    look: Look = field(default=DEFAULT_LOOK, kw_only=True)  # the avatar that they appear as on the stage

    @property
    def points_mm(self) -> Array:
        return self.head.points_mm if self.head else resting_template()

    @cached_property
    def muscles(self) -> MuscleNetwork:
        if head := self.head:
            return MuscleNetwork.of(head.points_mm, head.origins_mm, head.skull.hinge_mm, head.landmarks_mm)
        return template_muscles()

    @cached_property
    def skull(self) -> Skull:
        return self.head.skull if self.head else skull_of_fitted_head(resting_template())

    @cached_property
    def plain(self) -> HeadAppearance:
        """Return the head's shape in a plain appearance, without the player's own texture."""
        return plain_appearance(self.points_mm)

    @cached_property
    def appearance(self) -> HeadAppearance:
        """Return the player's own appearance, or the neutral avatar's if they have no head."""
        return own_appearance(self.head, self.plain) if self.head else neutral_appearance()

    @property
    def looks(self) -> HeadAppearance:
        """Return `appearance`, under the name that it was released with."""
        return self.appearance

    @property
    def on_stage(self) -> HeadAppearance:
        """Return the player's own appearance, or else their avatar's face, which has another shape than the skull."""
        return self.appearance if self.head else avatar_appearance(self.look)

    @cached_property
    def _mirrored(self) -> Mapping[Side, "Likeness"]:
        return {side: Likeness(self.head.mirrored(side), look=self.look) if self.head else self for side in Side}

    @cached_property
    def _avatars(self) -> WeakValueDictionary[str, "Likeness"]:
        """Return the avatars that are in use. Each refers back to this, so holding them would keep a face in memory."""
        return WeakValueDictionary({self.look.name: self})

    def mirrored(self, side: Side | None) -> "Likeness":
        """Return the likeness with one side shown on both, or unchanged if `side` is None."""
        return self._mirrored[side] if side else self

    def as_avatar(self, name: str) -> "Likeness":
        """Return the likeness as the named avatar, or as the default one if the name is unknown."""
        look = LOOKS.get(name, DEFAULT_LOOK)
        return self._avatars.setdefault(look.name, _Restyled(self.head, look=look, original=self))

    def ready(self) -> Self:
        """Make the appearance and the muscles now, on this thread, so that play need not wait. Return self."""
        _made = self.appearance, self.on_stage, self.muscles
        return self


@dataclass(frozen=True, eq=False)
class _Restyled(Likeness):
    """Shows a likeness as another avatar, and shares with it all that is slow to make."""

    original: Likeness = field(kw_only=True)

    @cached_property
    def muscles(self) -> MuscleNetwork:
        return self.original.muscles

    @cached_property
    def skull(self) -> Skull:
        return self.original.skull

    @cached_property
    def plain(self) -> HeadAppearance:
        return self.original.plain

    @cached_property
    def appearance(self) -> HeadAppearance:
        return self.original.appearance

    def mirrored(self, side: Side | None) -> Likeness:
        return self.original.mirrored(side).as_avatar(self.look.name)

    def as_avatar(self, name: str) -> Likeness:
        return self.original.as_avatar(name)


NEUTRAL = Likeness()


def posed(likeness: Likeness, moves_mm: Array) -> Reading:
    """Return the reading that a likeness would give if its landmarks made these moves, (468 or 478, 3)."""
    moved_mm = _resting_mm().copy()
    moved_mm[: len(moves_mm)] += moves_mm
    movement = movement_between(_resting_mm(), moved_mm)
    jaw_deg = likeness.muscles.jaw_deg(movement)
    return Reading(0.0, movement, jaw_deg=jaw_deg, muscles=likeness.muscles.state(moves_mm, jaw_deg))


@cache
def _resting_mm() -> Array:
    return simulated_shape(Movement())
