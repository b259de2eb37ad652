"""Tell the face that rested from any other, by the patches that the tracker holds anyway. Nothing is stored."""

import math

from biomech.arrays import Array
from biomech.geometry.rigid import Similarity
from engine.tracking.patches import Matches, Patches

ABOVE_MM = -45.0  # the patches below the nose change too much with expression
# The mean likeness of the patches. Two photos of one person, smiling or in another light, reach 0.67 or more, and two
# people stay under 0.66. A grimace or a quick turn falls as low as 0.47.
SAME, SAME_IN_PLACE, POSSIBLE = 0.67, 0.6, 0.42
IN_PLACE_MM, IN_PLACE_GROWTH = 40.0, 0.12  # from one picture to the next


class Identity:
    """Decides whether the face in each picture is the one that rested."""

    def __init__(self, places_mm: Array, centres_px: Array) -> None:
        """Note where the patches are (n, 2): in the frontal plane, and in the pictures that `detail` makes."""
        self._upper = places_mm[:, 1] > ABOVE_MM
        self._centres_px = centres_px
        self._last_seen: Array | None = None
        self._last_head: Similarity | None = None  # None once the face has been lost

    def lose(self) -> None:
        """Take note of a picture in which the face was not found."""
        self._last_head = None

    def likeness(self, matches: Matches) -> float:
        """Return the mean likeness of the patches on the upper face."""
        return float(matches.likeness[self._upper].mean())

    def admits(self, matches: Matches, seen: Array, head: Similarity) -> bool:
        """Tell whether a face is like the resting one, or else like the last that was admitted.

        `seen` is the `detail` of its picture. Less is asked of a face that is where the last one was a moment ago,
        since nobody changes seats so quickly.
        """
        likeness = self.likeness(matches)
        admitted = likeness >= (SAME_IN_PLACE if self._in_place(head) else SAME)
        admitted = admitted or (likeness >= POSSIBLE and self._follows_on(seen))
        if admitted:
            self._last_seen = seen
            self._last_head = head
        return admitted

    def _in_place(self, head: Similarity) -> bool:
        if (last := self._last_head) is None:
            return False
        moved_mm = math.dist(head.translation[:2], last.translation[:2]) / last.scale
        return moved_mm < IN_PLACE_MM and abs(head.scale / last.scale - 1) < IN_PLACE_GROWTH

    def _follows_on(self, seen: Array) -> bool:
        if self._last_seen is None:
            return False
        return self.likeness(Patches(self._centres_px, self._last_seen).find(seen)) >= SAME
