"""Talk a player through a calibration or an assessment, and show each movement before it is asked for."""

from assets.text import N_, _
from biomech.face_meter import Reading
from biomech.measures.movement import Exercise
from engine.tracking.face_frame import FaceFrame
from game._voice import Voice
from game.play.guide import Guide, Stage
from game.screens.parts._guidance.demonstration import DESCRIPTIONS, Demonstration
from game.screens.parts._guidance.narrator import HELP_AFTER_S
from game.screens.parts._guidance.prompter import Prompter

STEADY_S, AGAIN_S = 0.8, 15.0
COMING = {
    Exercise.SMILE: N_("Next comes a smile. Watch first."),
    Exercise.PUCKER: N_("Next comes a kiss. Watch first."),
    Exercise.BROW: N_("Next come the eyebrows. Watch first."),
    Exercise.EYE: N_("Next come the eyes. Watch first."),
    Exercise.SNARL: N_("Next comes the nose. Watch first."),
}


class Usher:
    """Stands between a screen and its guide, and holds the guide back while a movement is shown or explained."""

    def __init__(self, voice: Voice, guide: Guide) -> None:
        self.demonstration: Demonstration | None = None
        self._voice = voice
        self._guide = guide
        self._prompter = Prompter(voice)
        self._try: tuple[int, int] | None = None
        self._announcement = ""
        self._instructed = False
        self._stuck_s = 0.0

    @property
    def words(self) -> str:
        """Return the words to show now."""
        return self._announcement if self.demonstration else self._guide.instruction()

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        """Give a frame to the guide, unless the player is only watching."""
        self._notice_new_try()
        if not self.demonstration:
            self._guide.listening = self._voice.busy or not self._instructed
            self._guide.feed(frame, reading)
            self._notice_new_try()

    def update(self, dt: float) -> None:
        """Say whatever is due."""
        guide = self._guide
        self._notice_new_try()
        if self.demonstration and self.demonstration.shown and not self._voice.busy:
            self.demonstration = None
        if guide.done or self.demonstration:
            return
        held_up = guide.step.stage is Stage.SEATING or guide._trouble is not None
        if held_up:
            if self._prompter.offer(guide.instruction(), STEADY_S, AGAIN_S):
                self._instructed = False
        elif not self._instructed:
            self._voice.say_instead(guide.instruction())
            self._instructed = True
        before_s = self._stuck_s
        self._stuck_s = self._stuck_s + dt if held_up else 0.0
        if before_s < HELP_AFTER_S[0] <= self._stuck_s:
            self._voice.say(_("Sit an arm's length from the screen, and face it, with a light in front of you."))

    def _notice_new_try(self) -> None:
        """Begin to show the movement when a step that asks for one begins, or begins again."""
        guide = self._guide
        if guide.done or self._try == (guide.index, guide._tries):
            return
        self._try = guide.index, guide._tries
        self._instructed = False
        exercise = guide.step.exercise if guide.step.stage is Stage.MOVE else None
        self.demonstration = Demonstration(exercise) if exercise else None
        if exercise and guide._tries:
            self._announcement = _("The camera did not see that. Watch once more.")
            self._voice.say_instead(self._announcement, _(DESCRIPTIONS[exercise]))
        elif exercise:
            self._announcement = _(COMING[exercise])
            self._voice.say_instead(self._announcement)
