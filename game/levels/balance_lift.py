"""Left and right smiles slide a weight along the beam, until its leverage lifts the stone."""

from assets.text import N_
from engine.physics.seesaw import ARM_M, Load
from game.levels.rules.parameters import parameter
from game.levels.rules.rounds import BALL_KG, RoundParameters, RoundsLevel


class LiftParameters(RoundParameters):
    """Adds the mass of the sliding weight to the parameters of a level with rounds."""

    ball_kg: float = parameter(2.2, "kg", BALL_KG, gt=0, le=20)
    head_kg: float = parameter(
        4.0, "kg", N_("The fixed mass of the sliding weight."), N_("Sliding weight"), ge=2, le=10
    )

    def balancing_kg(self, effort: float) -> float:
        return self.head_kg * effort


class BalanceLift(RoundsLevel):
    """Asks for a one-sided smile that slides the weight away from the stone until the beam is level."""

    name = "balance-lift"
    title = N_("Lift the stone")
    summary = N_("Slide a weight to lift it")
    how_to = (
        N_("Smile on one side to slide the blue weight away from the stone."),
        N_("When the beam is level, hold still."),
        N_("Relax completely, and the weight slides back."),
    )
    parameter_model = LiftParameters
    parameters: LiftParameters
    smiles_on_ball_side = False

    def _control(self) -> float:
        # A mouth corner that the other side drags along reads negative. That work is already counted, so clip at 0.
        side = self.round.smiling_side
        return max(self.effort[side], 0.0) - max(self.effort[side.other], 0.0)

    def _loads(self) -> tuple[Load, Load]:
        away = self.round.smiling_side.sign * ARM_M
        slide = min(max(self._control(), -0.55), 1.0)  # toward the stone, the weight stops when they touch
        return Load(self.parameters.head_kg, slide * away), Load(self.round.ball_kg, -away)
