"""Left and right smiles slide the head along the board, until its leverage lifts the ball."""

from assets.text import N_
from engine.physics.seesaw import ARM_M, Load
from game.levels.rules.parameters import parameter
from game.levels.rules.rounds import BALL_KG, RoundParameters, RoundsLevel


class LiftParameters(RoundParameters):
    """Adds the mass of the sliding head to the parameters of a level with rounds."""

    ball_kg: float = parameter(2.2, "kg", BALL_KG, gt=0, le=20)
    head_kg: float = parameter(4.0, "kg", N_("The fixed mass of the sliding head."), N_("Head"), ge=2, le=10)

    def balancing_kg(self, effort: float) -> float:
        return self.head_kg * effort


class BalanceLift(RoundsLevel):
    """Asks for a one-sided smile that slides the head away from the ball until the board is level."""

    name = "balance-lift"
    title = N_("Lift the ball")
    summary = N_("Slide along the board to lift it")
    how_to = (
        N_("Smile on one side to slide that way, away from the ball."),
        N_("Find the place where the board is level, and stay there."),
        N_("Relax completely to slide back."),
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
        slide = min(max(self._control(), -0.55), 1.0)  # toward the ball, the head stops when they touch
        return Load(self.parameters.head_kg, slide * away), Load(self.round.ball_kg, -away)
