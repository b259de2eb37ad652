"""Provide the lab's lessons, in which each muscle and each action lights up, moves and is explained."""

import math
from functools import partial

from assets.text import N_, _
from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.head.simulation import simulated_shape
from biomech.measures.movement import Movement
from biomech.muscles.anatomy import MUSCLES
from biomech.muscles.network import NAMES
from engine.ui.box import Box
from game import palette
from game.clinic.reports.wording import millimetres
from game.lab.lessons import ACTIONS, MUSCLE_LESSONS, Lesson
from game.scenery.face_lab_view import Look
from game.screens.lab._tab import Tab
from game.screens.screen import BODY, CHIP

CYCLE_S = 4.0


class LearnTab(Tab):
    """This tab reads out one lesson at a time, and repeats its movement. Muscle and bone show only if asked for."""

    name = "learn"
    title = N_("Learn")
    look: Look = Look.SKIN
    _of_muscles = True
    _index = NAMES.index("zygomaticus_major")
    _time_s = 0.0

    @property
    def _lesson(self) -> Lesson:
        lessons = MUSCLE_LESSONS if self._of_muscles else ACTIONS
        return lessons[self._index % len(lessons)]

    def enter(self) -> None:
        self.look = Look.SKIN
        self._begin()

    def update(self, dt: float) -> None:
        self._time_s += dt
        self.lit = self._lesson.muscles

    def shown(self) -> tuple[Reading, Array]:
        strength = (1 - math.cos(2 * math.pi * self._time_s / CYCLE_S)) / 2
        movement = self._lesson.movement.scaled(strength)
        network = self.lab.likeness.muscles
        rest = simulated_shape(Movement())
        moves_mm = simulated_shape(movement) - rest
        jaw_deg = network.jaw_deg(movement)
        muscles = network.state(moves_mm, jaw_deg)
        return Reading(self._time_s, movement, jaw_deg=jaw_deg, muscles=muscles), rest

    def lay_out(self, box: Box) -> None:
        lesson = self._lesson
        self.lit = lesson.muscles
        self.lab.choice("muscles", box, {True: _("Muscles"), False: _("Actions")}, self._of_muscles, self._choose)
        self.lab.stepper("lesson", box.row(90, CHIP), _(lesson.title), self._step)
        self.canvas.text(box.row(170, 150), _(lesson.words), BODY + 4, palette.INK)
        looks = {Look.SKIN: _("The face"), Look.SEE_THROUGH: _("Under the skin")}
        self.lab.choice("depth", box.row(-CHIP, CHIP), looks, self.look, partial(setattr, self, "look"))
        if self._of_muscles and self._shows_numbers:
            left, right = map(millimetres, self.visit.player.muscles.rest.lengths_mm[NAMES.index(lesson.name)])
            words = _("At rest it measures about {left} on the left and {right} on the right.")
            self.lab.caption(box.row(340, 90), words.format(left=left, right=right))
        elif lesson.muscles and self.look.inside:
            titles = ", ".join(_(muscle.title) for muscle in MUSCLES if muscle.name in lesson.muscles)
            self.lab.caption(box.row(340, 90), _("Lit in yellow: {muscles}.").format(muscles=titles))

    @property
    def _shows_numbers(self) -> bool:
        """Return whether lengths are shown: always to staff in the lab, and to a patient only if they are turned on."""
        return self.visit.preferences.numbers or not (self.lab.learning or self.visit.owner)

    def _choose(self, of_muscles: bool) -> None:
        self._of_muscles = of_muscles
        self._index = 0
        self._begin()

    def _step(self, way: int) -> None:
        self._index += way
        self._begin()

    def _begin(self) -> None:
        """Start the lesson's movement from rest, and read the lesson aloud."""
        self._time_s = 0.0
        self.lab.app.voice.hush()
        self.lab.app.voice.say(_(self._lesson.title), _(self._lesson.words))
