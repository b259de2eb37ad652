"""The smile on the stone's side sets the mass of the weight at the beam's other end."""

from assets.text import N_
from engine.physics.seesaw import ARM_M, Load
from game.levels.rules.balance import mass_for
from game.levels.rules.rounds import RoundParameters, RoundsLevel


class WeightParameters(RoundParameters):
    """Holds the parameters of a level with rounds in which the effort sets the weight's mass."""

    def balancing_kg(self, effort: float) -> float:
        return mass_for(effort)


class BalanceWeight(RoundsLevel):
    """Asks for a smile on the stone's side that makes the weight as heavy as the stone."""

    name = "balance-weight"
    title = N_("Match the weight")
    summary = N_("Make a weight as heavy as the stone")
    how_to = (
        N_("Smile on the side of the stone, and the blue weight grows."),
        N_("When the beam is level, hold still."),
        N_("Relax completely before the next one."),
    )
    parameter_model = WeightParameters
    smiles_on_ball_side = True

    def _control(self) -> float:
        return self.effort[self.round.smiling_side]

    def _loads(self) -> tuple[Load, Load]:
        seat = self.ball_side.sign * ARM_M
        return Load(mass_for(self._control()), -seat), Load(self.round.ball_kg, seat)
