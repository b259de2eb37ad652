"""Each side's smile sets one weight's size and mass. An even smile holds the beam level."""

from assets.text import N_, _
from biomech.sides import Side
from engine.physics.seesaw import ARM_M, Load
from game.levels.rules.balance import BalanceLevel, Rider, mass_for
from game.levels.rules.reach import Band


class BalanceBalls(BalanceLevel):
    """Asks for an even smile, which makes the weights at the two ends of the beam equally heavy."""

    name = "balance-balls"
    title = N_("Even smile")
    summary = N_("Keep two weights in balance")
    how_to = (
        N_("Each side of your smile makes its own weight heavier."),
        N_("Smile evenly, and hold the beam level."),
        N_("Relax completely before the next one."),
    )
    invitation = N_("Smile gently and evenly")
    riders = (Rider.BALL, Rider.BALL)

    def _band(self, side: Side) -> Band:
        """Give both sides the band of the noisier one, because only equal efforts balance."""
        own, other = super()._band(side), super()._band(side.other)
        return Band(max(own.low, other.low), max(own.high, other.high), own.release)

    def _smiling(self) -> bool:
        return all(self.effort[side] >= self.bands[side].low for side in self.reach.moving)

    def _loads(self) -> tuple[Load, Load]:
        def weight(side: Side) -> Load:
            # A side that cannot move keeps a middling weight, for the other side to match.
            effort = self.effort[side] if side in self.reach.moving else self.bands[side].aim
            return Load(mass_for(effort), side.sign * ARM_M)

        return weight(Side.LEFT), weight(Side.RIGHT)

    def _invite(self) -> str:
        if not self._smiling():
            return super()._invite()
        return _("A little softer on your left") if self.board.tilt_deg > 0 else _("A little softer on your right")
