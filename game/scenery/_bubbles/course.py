"""Move one lane's orb along its course: from rest, to the target, and beyond it when the movement is too strong."""

from dataclasses import dataclass

from panda3d.core import PandaNode

from engine._scene_graph import Node
from engine.easing import ease
from game.levels.rules.bubbles import BubbleLevel
from game.levels.rules.level import Lane
from game.scenery._bubbles.orb import Orb, Spot
from game.scenery._marks.band import TargetBand
from game.scenery._marks.strain import Strain
from game.scenery.spa_view import PLAY_Y

NEARLY = 0.85  # just short of the threshold the orb has come this far, so that it looks right only when it counts
ARRIVAL_S = 0.7


@dataclass(frozen=True)
class Course:
    """Holds an orb's three spots. It keeps to `target` through the whole band, from the threshold to the ceiling."""

    rest: Spot
    target: Spot
    beyond: Spot

    def mirrored(self) -> "Course":
        """Return the same course on the other side of the player."""
        return Course(*(spot._replace(x=-spot.x) for spot in (self.rest, self.target, self.beyond)))

    def spot(self, fullness: float, strain: float) -> Spot:
        """Return the spot for a `fullness`, which is 1 at the threshold, and a `strain` from 0 to 1."""
        share = 1.0 if fullness >= 1 else NEARLY * max(fullness, 0.0)
        return self.rest.toward(self.target, share).toward(self.beyond, strain)


class PlayedLane:
    """Draws one lane: an orb that follows the player's effort, and the band that is its target."""

    def __init__(
        self, level: BubbleLevel, lane: Lane, course: Course, sprite: "Node[PandaNode]", band: TargetBand
    ) -> None:
        self.orb = Orb(sprite, course.rest, PLAY_Y)
        self.fullness = 0.0  # as it is shown
        self._level = level
        self._lane = lane
        self._course = course
        self._band = band
        self._strain = Strain(level)
        self._score = lane.score
        self._age_s = 0.0

    def scored(self) -> bool:
        """Return whether the lane has scored since this was last asked."""
        before = self._score
        self._score = self._lane.score
        return self._score != before

    def animate(self, dt: float, lasting: bool = False) -> None:
        """Advance by `dt` seconds. Unless it is `lasting`, the orb is gone between a point and the next try."""
        lane = self._lane
        strain = self._strain
        strain.advance(not lane.done and self._level.too_strong(lane), dt)
        present = lasting or (lane.hold.armed and not lane.done)
        self._age_s = self._age_s + dt if present else 0.0
        self.fullness = self._level.fullness(lane) if present and not strain.stalled else 0.0
        spot = self._course.spot(self.fullness, strain.amount)
        size = max(ease(self._age_s / ARRIVAL_S), strain.amount)
        self.orb.glide(spot._replace(radius=size * spot.radius), strain, dt)
        self._band.show(lane.hold.progress)
