"""Say how the player's effort stands to a level's target, for the voice and the tone."""

from dataclasses import dataclass

from biomech.sides import Side
from game.levels.rules.bubbles import BubbleLevel
from game.levels.rules.level import Level

MOVING = 0.3  # of the way to the threshold; a face that has come less far has not begun


@dataclass(frozen=True)
class Nearness:
    """Holds how far the side that is furthest behind has come, from 0 at rest to 1 in its band."""

    share: float = 0.0
    begun: bool = False
    too_strong: bool = False
    beyond: bool = False  # above a band that moves, though not above the ceiling
    lagging: Side | None = None  # the side that is short of its band, while the other is in its own

    @property
    def reached(self) -> bool:
        return self.share >= 1 and not (self.too_strong or self.beyond)


def nearness_in(level: Level) -> Nearness:
    """Compare each side that the level asks to move with its band. A level that asks for rest gives a share of 0."""
    targets = level.targets()
    bands = {side: band for side in Side if (band := targets[side])}
    if not bands:
        return Nearness()
    lanes = [lane for lane in level.lanes if lane.hold.armed and not lane.done]
    begins_at = {side: MOVING * level.bands[side].low for side in bands}  # a moving band can reach down to rest
    shares = {side: level.effort[side] / max(band.low, begins_at[side]) for side, band in bands.items()}
    share = min(shares.values())
    if isinstance(level, BubbleLevel):  # it may average the sides, or refuse an open jaw
        share = min((level.fullness(lane) for lane in lanes), default=share)
    short = [side for side in shares if shares[side] < 1]
    return Nearness(
        min(max(share, 0.0), 1.0),
        any(level.effort[side] > begins_at[side] for side in bands),
        any(map(level.too_strong, lanes)) or any(level.effort[side] > level.bands[side].high for side in bands),
        any(level.effort[side] > band.high for side, band in bands.items()),
        short[0] if len(short) == 1 and len(shares) == 2 else None,
    )
