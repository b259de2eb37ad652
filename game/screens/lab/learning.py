"""The lab's help: each muscle and each action lights up, moves, and is explained."""

import math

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
    name, title, look = "learn", N_("Learn"), Look.SEE_THROUGH
    _of_muscles, _index, _time_s = True, NAMES.index("zygomaticus_major"), 0.0

    @property
    def _lesson(self) -> Lesson:
        lessons = MUSCLE_LESSONS if self._of_muscles else ACTIONS
        return lessons[self._index % len(lessons)]

    def update(self, dt: float) -> None:
        self._time_s += dt
        self.lit = self._lesson.muscles

    def shown(self) -> tuple[Reading, Array]:
        movement = self._lesson.movement.scaled((1 - math.cos(2 * math.pi * self._time_s / CYCLE_S)) / 2)
        network, rest = self.visit.player.likeness.muscles, simulated_shape(Movement())
        muscles = network.state(simulated_shape(movement) - rest, jaw_deg := network.jaw_deg(movement))
        return Reading(self._time_s, movement, jaw_deg=jaw_deg, muscles=muscles), rest

    def lay_out(self, box: Box) -> None:
        lesson = self._lesson
        self.lit = lesson.muscles
        self.lab.choice("muscles", box, {True: _("Muscles"), False: _("Actions")}, self._of_muscles, self._choose)
        self.lab.stepper("lesson", box.row(90, CHIP), _(lesson.title), self._step)
        self.canvas.text(box.row(170, 150), _(lesson.words), BODY + 4, palette.INK)
        if self._of_muscles:
            left, right = map(millimetres, self.visit.player.muscles.rest.lengths_mm[NAMES.index(lesson.name)])
            self.lab.caption(
                box.row(340, 90),
                _("At rest it measures about {left} on the left and {right} on the right.").format(
                    left=left, right=right
                ),
            )
        elif lesson.muscles:
            titles = ", ".join(_(muscle.title) for muscle in MUSCLES if muscle.name in lesson.muscles)
            self.lab.caption(box.row(340, 90), _("Lit in yellow: {muscles}.").format(muscles=titles))

    def _choose(self, of_muscles: bool) -> None:
        self._of_muscles, self._index, self._time_s = of_muscles, 0, 0.0

    def _step(self, way: int) -> None:
        self._index, self._time_s = self._index + way, 0.0
