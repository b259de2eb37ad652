"""Show the lab: its tabs down the left, and beside them the head with its legend and graph."""

from concurrent.futures import Future
from functools import partial
from typing import cast

import numpy as np

from assets.text import _
from biomech.face_meter import Reading
from biomech.measures.movement import Exercise
from engine._workers import in_background
from engine.sources.source import Cue
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.clinic._remarks import covered_eye_remark
from game.clinic.reports.wording import millimetres
from game.colour_maps import ACTIVATION_SCALE, ASYMMETRY_SCALE, STRAIN_SCALE, SYNKINESIS_SCALE, Scale, coloured
from game.play.guide import TROUBLE_ADVICE
from game.play.lab_settings import Backdrop, Colours, LabSettings
from game.scenery._people.close_up import CloseUp
from game.scenery.face_lab_view import LabView, Look, Orbit
from game.screens._destinations import GameDestinations
from game.screens.lab._tab import LabFrame, Tab
from game.screens.lab.coaching import CoachTab
from game.screens.lab.learning import LearnTab
from game.screens.lab.muscles import DesignTab, EffortTab
from game.screens.lab.recording import RecordTab
from game.screens.lab.regions import RegionsTab
from game.screens.lab.tabs import GraphTab, SetUpTab, ViewTab
from game.screens.parts.graph import Graph
from game.screens.screen import CHIP, GAP, HEADING, MARGIN, SMALL, Style

BENCHES: tuple[tuple[type[Tab], ...], ...] = (
    (ViewTab, GraphTab, LearnTab, RecordTab, SetUpTab),
    (EffortTab, DesignTab, CoachTab, RegionsTab),
)
GRAPH_HEIGHT = 170
DEGREES_PER_UNIT = 0.4
SHOWN_OFF = (Exercise.SMILE, Exercise.PUCKER, Exercise.BROW)  # the demo face makes these movements in turn
EACH_S = 5.0  # the length of each movement's turn
GENTLE = LabSettings(backdrop=Backdrop.LIGHT, opacity=0.5)  # a patient's lessons do not follow the clinic's settings


class LabScreen(LabFrame):
    """This screen shows a head that the user can turn and zoom, beside tabs that come in groups called benches."""

    hands_free = True

    def __init__(self, route: GameDestinations, learning: bool = False) -> None:
        """Set up the lab. With `learning`, it offers only its lessons."""
        super().__init__(route)
        self.learning = learning
        self.orbit = Orbit()
        self._head: LabView | None = None  # None while the view is a close-up of a whole person
        benches = ((LearnTab,),) if learning else BENCHES
        self._benches = [[kind(self) for kind in bench] for bench in benches]
        self.tabs = [tab for bench in self._benches for tab in bench]
        self.tab = self.tabs[0]
        self._staged: object = None
        self._time_s = 0.0
        likeness = self.likeness
        self._skull: Future[object] = in_background("skull", lambda: likeness.skull)

    def enter(self) -> None:
        self.tab.enter()

    def exit(self) -> None:
        for tab in self.tabs:
            tab.close()

    def back(self) -> None:
        self.route.browse()

    def scroll(self, notches: int) -> None:
        self.orbit.magnify(notches)

    def cue(self) -> Cue | None:
        turn, into_s = divmod(self._time_s, EACH_S)
        return Cue(SHOWN_OFF[int(turn) % len(SHOWN_OFF)]) if into_s < 0.6 * EACH_S else None

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        for tab in self.tabs:
            tab.feed(frame, reading)

    def follow_face(self, dt: float) -> None:
        """Leave the head to `update`, which shows the open tab's reading and not always the player's."""

    def update(self, dt: float) -> None:
        super().update(dt)
        self._time_s += dt
        for tab in self.tabs:
            tab.update(dt)
        if self._staged != self._wanted():
            self.app.redraw()
        reading, rest_mm = self.tab.shown()
        if self.view:
            self.view.avatar.follow(reading, dt)
        elif self._head:
            self._head.paint = self.tab.paint
            self._head.show(reading, self.orbit, self._settings(), self.tab.lit, dt, self._graph_share)
        if self.tab.graphed:
            self.graph.add(reading, rest_mm)
            self.graph.update(dt)
        self._status.show(self._state(reading))

    def lay_out(self) -> None:
        if self._staged != self._wanted():
            self._staged = self._wanted()
            self._dress_stage()
        page = self.page()
        window = self.canvas.box
        bench, *others = sorted(self._benches, key=lambda tabs: self.tab not in tabs)
        for other in others:
            text = _("Views and recordings") if other is self._benches[0] else _("Muscles and coach")
            self.button("bench", page.row(-CHIP, CHIP).column(160), text, partial(self._open, other[0]), icon=Icon.NEXT)
        if self.learning:
            self.canvas.text(page.row(0, CHIP), _("About the face"), HEADING, palette.INK, bold=True)
        else:
            for tab, box in zip(bench, page.row(0, CHIP).inset(-22, 0).columns(len(bench), 4), strict=True):
                style = Style.TAB if tab is self.tab else Style.PLAIN
                self.chip(tab.name, box, _(tab.title), partial(self._open, tab), style)
        self.tab.lay_out(page.row(CHIP + 20, page.height - 2 * CHIP - 36))
        self.button("back", page.row(-CHIP, CHIP).column(0, 150), _("Back"), self.back, icon=Icon.BACK)
        self._lay_out_stage(window.inset(MARGIN).column(2 * page.x))

    def _dress_stage(self) -> None:
        """Put the head on the stage. A patient's lesson shows it on a clothed body, until they look under the skin."""
        if self.learning and not self._look().inside:
            self._head = None
            self.view = close_up = CloseUp(self.app.stage, self.likeness)
            close_up.orbit = self.orbit
        else:
            self._head = LabView(self.app.stage, self.likeness, self._look(), self.mirror, self._settings().backdrop)
            self.view = None

    @property
    def _graph_share(self) -> float:
        """Return the share of the window's height that the graph takes, which is 0 for a tab without one."""
        return self.tab.graphed * (GRAPH_HEIGHT + MARGIN) / self.canvas.box.height

    def _settings(self) -> LabSettings:
        """Return the lab's settings, with the open tab's own muscle colours if it has any."""
        if self.learning:
            return GENTLE
        return self.visit.lab.model_copy(update={"colours": self.tab.colours}) if self.tab.colours else self.visit.lab

    def _look(self) -> Look:
        """Return the look to draw. One that shows the inside is replaced by the plain head until the skull is ready."""
        look = self.tab.look or self.look
        return Look.PLAIN if look.inside and not self._skull.done() else look

    def _wanted(self) -> object:
        """Return the choices that the head's view depends on. It is built again when they change."""
        return self._look(), self.mirror, self.visit.lab.backdrop, self.tab.paint is None

    def _open(self, tab: Tab) -> None:
        self.tab = tab
        self.graph = Graph(self.graph.signal)
        self.say("")
        self.app.voice.hush()
        tab.enter()
        self.app.redraw()

    def _state(self, reading: Reading) -> str:
        """Return the line of status that stands above the head."""
        if reading.trouble:
            return _(TROUBLE_ADVICE[reading.trouble])
        if reading.movement and (covered := reading.movement.covered.eyes):
            return covered_eye_remark(covered[0])
        if self._head and self._head.look is Look.ASYMMETRY:
            rounded_mm = round(2 * self._head.largest_asymmetry_mm) / 2
            return _("Up to {distance} from the mirrored face").format(distance=millimetres(rounded_mm))
        if (self.tab.look or self.look).inside:
            return _("The skull and muscles are estimates") if self._skull.done() else _("Preparing the skull…")
        return _("As in a mirror: your left is on the left")

    def _lay_out_stage(self, box: Box) -> None:
        """Draw what surrounds the head: the status, the buttons that turn and zoom it, the graph and the legend."""
        status = self.card(box.row(0, 44).column(0, 440)).inset(14, 2)
        self._status = self.canvas.text(status, self._state(self.tab.shown()[0]), SMALL, palette.INK, Align.CENTRE)
        buttons = (
            ("nearer", Icon.PLUS, partial(self.orbit.magnify, 1)),
            ("further", Icon.MINUS, partial(self.orbit.magnify, -1)),
            ("turn left", Icon.BACK, partial(self.orbit.turn, -30)),
            ("turn right", Icon.NEXT, partial(self.orbit.turn, 30)),
        )
        for index, (name, icon, action) in enumerate(buttons):
            self.icon_button(name, box.row(index * (CHIP + 8), CHIP).column(-CHIP), icon, action, Style.FLOATING)
        if self.tab.graphed:
            self.graph.lay_out(self.canvas, self.card(box.row(-GRAPH_HEIGHT, GRAPH_HEIGHT)))
            box = box.row(0, box.height - GRAPH_HEIGHT - GAP)
        self.source_badge(box.row(-48, 48).column(-350))
        self._lay_out_legend(box.row(-78, 78).column(0, 270))
        drag_area = Box(box.left, box.top + 60, box.width - CHIP - GAP, box.height - 150)
        control = self.pressable("orbit", drag_area, lambda: None, marked=False)
        control.drag = lambda _x, _y, moved: self.orbit.turn(*DEGREES_PER_UNIT * np.array(moved))
        control.nudge = lambda way: self.orbit.turn(15 * way)

    def _lay_out_legend(self, box: Box) -> None:
        """Draw the scale of the head's colours, if they stand for a quantity."""
        look = self._look()
        scale = cast("Scale", ASYMMETRY_SCALE)
        if look is Look.ASYMMETRY:
            ends = millimetres(0), millimetres(scale[0][-1])
        elif look.inside and self.tab.lit is None and self._settings().colours is Colours.STRAIN:
            scale = STRAIN_SCALE
            ends = (_("20% shorter"), _("20% longer"))
        elif look.inside and self.tab.lit is None and self._settings().colours is Colours.ACTIVATION:
            scale = ACTIVATION_SCALE
            ends = (_("At rest"), _("{share:.0%}").format(share=ACTIVATION_SCALE[0][-1]))
        elif isinstance(self.tab, RegionsTab) and self.tab.shows_synkinesis:
            scale = SYNKINESIS_SCALE
            ends = (millimetres(0), millimetres(SYNKINESIS_SCALE[0][-1]))
        else:
            return
        inside = self.card(box).inset(16, 10)
        cells = inside.row(4, 18).columns(12, 2)
        values = np.linspace(scale[0][0], scale[0][-1], len(cells))
        for cell, colour in zip(cells, coloured(values, scale), strict=True):
            self.canvas.panel(cell, tuple(colour), 4)
        for text, half, align in zip(ends, inside.row(28, 30).columns(2, 0), (Align.LEFT, Align.RIGHT), strict=True):
            self.canvas.text(half, text, SMALL - 2, palette.INK, align)
