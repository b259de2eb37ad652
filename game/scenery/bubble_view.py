"""Show a bubble level in the spa."""

import math

import numpy as np

from engine.easing import approach, ease
from engine.render import shapes, sprites
from engine.render.lighting import Finish
from engine.render.mesh import Colour, joined
from engine.render.stage import Stage
from game import palette
from game.levels.rules.bubbles import BubbleLevel, Fate
from game.levels.rules.level import Lane
from game.scenery.avatar import Casting
from game.scenery.spa_view import PLAY_Y, SpaView

# Radii in metres, at rest and at the threshold. The second is also that of the outline or of the ring's opening.
RADII = {Fate.POPS: (0.05, 0.175), Fate.RISES: (0.085, 0.115), Fate.FLOATS: (0.17, 0.092)}
UTMOST_FULLNESS = 1.08
RING_Z = 0.6
# Heights in metres, at rest and at the threshold.
HEIGHTS = {Fate.POPS: (0.38, 0.38), Fate.RISES: (0.16, 0.52), Fate.FLOATS: (0.28, 0.28)}
ARRIVAL_S = 0.7
DOTS = 36


class BubbleView(SpaView):
    """Draws the player in the bath, with a bubble for each lane that has points to score."""

    width = 0.6

    def __init__(self, stage: Stage, level: BubbleLevel, casting: Casting) -> None:
        super().__init__(stage, casting, head_x=-0.26 if len(level.lanes) == 1 else 0.0)
        # The player sees a mirror, so their left is on the left.
        self._bubbles = [
            _PlayedBubble(self, level, lane, 0.3 if lane.side is None else -0.44 * lane.side.sign, 3 * index)
            for index, lane in enumerate(level.lanes)
            if lane.target
        ]

    def _animate(self, dt: float) -> None:
        for bubble in self._bubbles:
            bubble.animate(dt)
        super()._animate(dt)


class _PlayedBubble:
    """Draws one lane's bubble, which follows the player's effort, and the dotted outline that is its target."""

    def __init__(self, view: SpaView, level: BubbleLevel, lane: Lane, x: float, first_colour: int) -> None:
        self._view = view
        self._level = level
        self._lane = lane
        self._first_colour = first_colour
        self._score = lane.score
        self._home = np.array([x, PLAY_Y, HEIGHTS[level.fate][1]])
        self._place = self._home
        self._radius, target = RADII[level.fate]
        self._sprite = sprites.bubble(view.root, self._tint)
        self._age_s = 0.0
        if level.fate is Fate.FLOATS:
            _ring(view, x, target)
        angles = np.linspace(0, 2 * math.pi, DOTS, endpoint=False)
        around = np.column_stack([np.sin(angles), np.full(DOTS, -0.1), np.cos(angles)])
        self._dots = sprites.Dots(view.root, DOTS)
        self._dot_places = self._home + (target + 0.018) * around
        self._lit = -1

    @property
    def _tint(self) -> Colour:
        return palette.BUBBLES[(self._first_colour + self._score) % len(palette.BUBBLES)]

    def animate(self, dt: float) -> None:
        if self._lane.score != self._score:
            self._let_go()
        present = self._lane.hold.armed and not self._lane.done
        self._age_s = self._age_s + dt if present else 0.0
        arrived = ease(self._age_s / ARRIVAL_S)
        at_rest, at_threshold = RADII[self._level.fate]
        fullness = min(max(self._level.fullness(self._lane), 0.0), UTMOST_FULLNESS) if present else 0.0
        self._radius = approach(self._radius, at_rest + fullness * (at_threshold - at_rest), 0.06, dt)
        wobble = 1 + 0.018 * math.sin(2.6 * self._view.time_s + self._first_colour)
        size = max(self._radius * arrived, 1e-4)
        lowest, highest = HEIGHTS[self._level.fate]
        sunk = (highest - lowest) * (at_threshold - self._radius) / (at_threshold - at_rest)
        self._place = self._view.mouth + (self._home - (0, 0, sunk) - self._view.mouth) * arrived
        self._sprite.set_pos(*self._place)
        self._sprite.set_scale(size * wobble, 1, size / wobble)
        self._sprite.get_child(0).set_r(14 * self._view.time_s)
        self._light_dots(round(DOTS * self._lane.hold.progress))

    def _light_dots(self, count: int) -> None:
        """Swell the first `count` dots of the outline.

        The outline shows the size to reach, and its dots swell one by one through the hold.
        """
        if count != self._lit:
            self._lit = count
            lit = np.arange(DOTS) < count
            self._dots.show(self._dot_places, np.where(lit, 0.0105, 0.0045), palette.TEAL, np.where(lit, 1, 0.75))

    def _let_go(self) -> None:
        """Pop the bubble that has scored or set it adrift, and make the next one."""
        view = self._view
        if self._level.fate is not Fate.FLOATS:
            view.bursts.append(sprites.Burst(view.root, self._place, self._radius, [self._tint, palette.WHITE]))
        else:
            view.set_adrift(self._home, min(self._radius, RADII[Fate.FLOATS][1]), self._tint, rising=0.42)
        self._score = self._lane.score
        self._sprite.remove_node()
        self._sprite = sprites.bubble(view.root, self._tint)


def _ring(view: SpaView, x: float, opening: float) -> None:
    """Stand a bubble wand in the foam, with a ring whose opening has this radius."""
    ring = shapes.torus(opening + 0.014, 0.012, palette.GOLD).turned(x=24)
    stem = shapes.curve([(opening + 0.02, 0, 0), (0.25, 0, 0), (0.25, 0, -0.2), (0.25, 0, 0.02 - RING_Z)], 3)
    foot = shapes.ball((0.04, 0.04, 0.025), palette.GOLD, 6).at(*stem[-1])
    wand = joined([ring, shapes.tube(stem, 0.008, palette.GOLD), foot]).at(x, PLAY_Y, RING_Z)
    Finish.SATIN.give_to(wand.node(view.root))
