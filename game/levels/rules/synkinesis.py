"""Watch a level's player for movement that comes along unasked."""

from dataclasses import dataclass

from assets.text import _
from biomech.measures.movement import Exercise
from biomech.measures.synkinesis import Synkinesis
from game.levels.rules.parameters import Parameters, Watched

EASED = 0.75  # the cue stays until the movement falls to this fraction of its threshold, so that it cannot flicker


@dataclass
class SynkinesisWatch:
    """Follows the unasked movement during an exercise, and says when it needs a hint or is over the limit."""

    exercise: Exercise
    parameters: Parameters
    mm: float = 0.0
    cued: bool = False

    @property
    def over_limit(self) -> bool:
        """Return whether there is too much unasked movement for a repetition to count."""
        limit_mm = self.parameters.synkinesis_limit_mm
        return limit_mm is not None and self.mm > limit_mm

    @property
    def advice(self) -> str:
        """Return the hint, which names the part of the face that should stay still."""
        upper_face = self.exercise in (Exercise.EYE, Exercise.BROW)
        return _("Let your mouth stay soft") if upper_face else _("Keep your eyes softly open")

    def see(self, synkinesis: Synkinesis) -> None:
        """Take a new measurement, and update its size `mm` and whether the hint is `cued`."""
        left, right = synkinesis.during(self.exercise).both
        if self.parameters.synkinesis_of is Watched.DIFFERENCE:
            self.mm = abs(left - right) if synkinesis.known_during(self.exercise) else 0.0
        else:
            self.mm = max(left, right)
        cue_mm = self.parameters.synkinesis_cue_mm
        self.cued = self.over_limit or (cue_mm is not None and self.mm > cue_mm * (EASED if self.cued else 1))
