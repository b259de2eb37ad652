"""Provide the lab's tabs for its views, its graphs and its settings."""

import math
from functools import partial

from assets.text import N_, _
from biomech.muscles.anatomy import MUSCLES
from biomech.sides import Side
from engine.ui.box import Box
from game import palette
from game.lab.signals import Group, Signal, signals
from game.play.lab_settings import Backdrop, Colours
from game.scenery.face_lab_view import Look
from game.screens.lab._tab import Tab
from game.screens.parts.graph import Graph
from game.screens.parts.slider import Slider
from game.screens.screen import BODY, CHIP, SMALL, Style

CUTOFFS_HZ = (8.0, 0.4)  # from the least smoothing to the most
GROUP_NOTES = {
    Group.LENGTHS: N_("From the muscle's place on the skull to its place on the skin."),
    Group.RINGS: N_("The rings around the eyes and the mouth, seen from the front."),
    Group.ACTION_UNITS: N_("The strength of each action, from 0 to 5, estimated from how the skin moves."),
    Group.FAPS: N_("Movement in 1024ths of a distance on the resting face, as MPEG-4 counts it."),
}


class ViewTab(Tab):
    """This tab chooses how the head is drawn and which head the games use, and offers to make the player's own."""

    name = "views"
    title = N_("View")

    def lay_out(self, box: Box) -> None:
        lab = self.lab
        visit = self.visit
        self.lab.choice("look", box, {look: _(look.value) for look in Look}, lab.look, partial(setattr, lab, "look"), 2)
        self.lab.caption(box.row(250, 30), _("Show one side on both"))
        sides = {None: _("Off"), Side.LEFT: _("Left"), Side.RIGHT: _("Right")}
        self.lab.choice("mirror", box.row(282, CHIP), sides, lab.mirror, partial(setattr, lab, "mirror"))
        if visit.player.likeness.head:
            self.lab.caption(box.row(346, 30), _("In the games, play as"))
            heads = {False: _("My own head"), True: _("Neutral head")}
            self.lab.choice(
                "neutral", box.row(378, CHIP), heads, visit.avatar.head is None, visit.choose_neutral_avatar
            )
        if visit.player.source.live:
            text = _("Make my head again") if visit.player.likeness.head else _("Make my own head")
            lab.button("capture", box.row(-CHIP, CHIP), text, lab.route.capture_head, Style.MAIN)
        else:
            self.lab.caption(box.row(-80, 80), _("With a camera, you can make a model of your own head here."))


class GraphTab(Tab):
    """This tab chooses the signal that is graphed, in the lab and in the games."""

    name = "graphs"
    title = N_("Graphs")
    graphed = True

    def lay_out(self, box: Box) -> None:
        signal = self.lab.graph.signal
        self.lab.choice("group", box, {group: _(group.value) for group in Group}, signal.group, self._choose_group, 2)
        self.lab.stepper("signal", box.row(150, CHIP), signal.title(), self._step)
        self.canvas.text(box.row(226, 100), _(GROUP_NOTES[signal.group]), BODY, palette.INK)
        self.lab.caption(box.row(340, 60), _("In a game, the Graph button shows this one."))

    def _choose_group(self, group: Group) -> None:
        self._choose(next(signal for signal in signals() if signal.group is group))

    def _step(self, way: int) -> None:
        group = [signal for signal in signals() if signal.group is self.lab.graph.signal.group]
        self._choose(group[(group.index(self.lab.graph.signal) + way) % len(group)])

    def _choose(self, signal: Signal) -> None:
        self.lab.graph = Graph(signal)
        self.visit.set_lab(signal=signal.name)


class SetUpTab(Tab):
    """This tab sets the backdrop, the muscles' colours, the skin's opacity, the smoothing and which muscles show."""

    name = "set-up"
    title = N_("Set-up")
    look = Look.SEE_THROUGH
    _muscle = 0

    def lay_out(self, box: Box) -> None:
        visit = self.visit
        settings = self.visit.lab
        muscle = MUSCLES[self._muscle]
        titles = _("Ground"), _("Muscles"), _("Skin shows"), _("Smoothing")
        rows = [box.row(index * (CHIP + 12), CHIP) for index in range(len(titles))]
        widths = 84, 84, 130, 130
        for title, row, width in zip(titles, rows, widths, strict=True):
            self.canvas.text(row.column(0, width), title, SMALL + 2, palette.INK)
        ground, colours, opacity, smoothing = (row.column(width + 6) for row, width in zip(rows, widths, strict=True))
        grounds = {Backdrop.LIGHT: _("Pale"), Backdrop.DARK: _("Dark")}
        self.lab.choice("backdrop", ground, grounds, settings.backdrop, lambda value: visit.set_lab(backdrop=value))
        tints = {Colours.STRAIN: _("Strain"), Colours.ACTIVATION: _("Effort"), Colours.FLESH: _("Flesh")}
        self.lab.choice("colours", colours, tints, settings.colours, lambda value: visit.set_lab(colours=value))
        Slider(self.lab, "opacity", opacity, settings.opacity, lambda value: visit.set_lab(opacity=value))
        least = CUTOFFS_HZ[0]
        span = CUTOFFS_HZ[1] / CUTOFFS_HZ[0]
        smoothed = math.log(visit.player.cutoff_hz / least, span)
        Slider(self.lab, "smoothing", smoothing, smoothed, lambda value: visit.player.smooth(least * span**value))
        self.lab.caption(box.row(286, 30), _("Which muscles show"))
        self.lab.stepper("muscle", box.row(322, CHIP), _(muscle.title), self._step)
        hidden = settings.hidden_muscles
        row = box.row(392, CHIP)
        shown = {True: _("Shown"), False: _("Hidden")}
        self.lab.choice(
            "shown",
            row.column(0, 290),
            shown,
            muscle.name not in hidden,
            lambda show: visit.set_lab(hidden_muscles=hidden - {muscle.name} if show else hidden | {muscle.name}),
        )
        self.lab.chip(
            "show all", row.column(296), _("Show all"), self.lab.redrawing(lambda: visit.set_lab(hidden_muscles=()))
        )

    def _step(self, way: int) -> None:
        self._muscle = (self._muscle + way) % len(MUSCLES)
