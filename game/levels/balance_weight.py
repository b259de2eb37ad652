"""The smile on the ball's side sets the mass of the head, which sits at the board's other end."""

from assets.text import N_
from engine.physics.seesaw import ARM_M, Load
from game.levels.rules.balance import mass_for
from game.levels.rules.rounds import RoundParameters, RoundsLevel


class WeightParameters(RoundParameters):
    """Holds the parameters of a level with rounds in which the effort sets the head's mass."""

    def balancing_kg(self, effort: float) -> float:
        return mass_for(effort)


class BalanceWeight(RoundsLevel):
    """Asks for a smile on the ball's side that makes the head as heavy as the ball."""

    name = "balance-weight"
    title = N_("Match the weight")
    summary = N_("Weigh just as much as the ball")
    how_to = (
        N_("Smile on the side of the ball, and you grow heavier."),
        N_("Match the ball's weight, and hold the board level."),
        N_("Relax completely before the next one."),
    )
    parameter_model = WeightParameters
    smiles_on_ball_side = True

    def _control(self) -> float:
        return self.effort[self.round.smiling_side]

    def _loads(self) -> tuple[Load, Load]:
        seat = self.ball_side.sign * ARM_M
        return Load(mass_for(self._control()), -seat), Load(self.round.ball_kg, seat)
