"""A kiss shrinks a bubble and sends it to a ring, from where it floats away."""

from assets.text import N_, _
from biomech.measures.movement import Exercise, Movement
from game.levels.rules.bubbles import COMBINE, BubbleLevel, BubbleParameters, Combine, Fate
from game.levels.rules.level import Lane
from game.levels.rules.parameters import parameter

# A dropping jaw draws the corners in by less than it opens. A kiss narrows the mouth by more than it opens.
JAW_SLACK_MM = 2.0


class KissParameters(BubbleParameters):
    """Averages the two sides by default, and adds a limit on how far the jaw may open."""

    # The lips close as one ring, which a healthy side pulls toward itself. The average of both sides cancels that.
    combine: Combine = parameter(Combine.AVERAGE, "", COMBINE)
    jaw_limit_mm: float = parameter(
        10.0, "mm", N_("With the jaw open further than this, it is no kiss."), N_("Jaw limit"), ge=2, le=60
    )


class KissBubbles(BubbleLevel):
    """Asks for a held kiss. Narrowing the mouth by dropping the jaw does not count."""

    name = "kiss-bubbles"
    title = N_("Kiss bubbles")
    summary = N_("Send a bubble through the ring")
    how_to = (
        N_("Round your lips as for a kiss, to send the bubble to the gold ring."),
        N_("Hold the kiss until the bubble floats away."),
        N_("Relax completely. A new bubble will come."),
    )
    invitation = N_("Make a gentle kiss")
    exercise = Exercise.PUCKER
    fate = Fate.FLOATS
    parameter_model = KissParameters
    parameters: KissParameters
    jaw_open = False

    def _simulate(self, movement: Movement, dt: float) -> None:
        narrowing_mm = max(sum(movement.pucker_mm.both), 0.0)
        self.jaw_open = movement.jaw_mm > min(self.parameters.jaw_limit_mm, narrowing_mm + JAW_SLACK_MM)

    def fullness(self, lane: Lane) -> float:
        return 0.0 if self.jaw_open else super().fullness(lane)

    def _invite(self) -> str:
        return _("Let your jaw close softly") if self.jaw_open else super()._invite()
