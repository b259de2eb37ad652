"""Show a level while it is played, and its pause menu."""

import math
from collections.abc import Callable
from functools import partial

from assets.text import N_, _
from biomech.face_meter import Reading
from biomech.muscles.network import PRIME_MOVERS
from biomech.sides import Side
from engine.sources.source import Cue
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.clinic.results import Status
from game.lab.signals import signal_named
from game.levels.rules.level import Lane
from game.play.attempt import Attempt
from game.play.guide import TROUBLE_ADVICE
from game.scenery.staging import view_of
from game.screens._destinations import GameDestinations
from game.screens.parts._guidance.demonstration import Demonstration
from game.screens.parts._guidance.narrator import Narrator, repetitions, verdict
from game.screens.parts._guidance.nearness import Nearness, nearness_in
from game.screens.parts._guidance.tone import EffortTone
from game.screens.parts._partner import PartnerControl
from game.screens.parts._play_cards import draw_medal, draw_pause_menu, hint_card, notice_card
from game.screens.parts._real_mirror import METER_HEIGHT, METER_WIDTH, RealMirror, announcement, stage_beside
from game.screens.parts.attempt_sounds import Accompanist
from game.screens.parts.gauges import BandMeter, ProgressBar, side_name
from game.screens.parts.graph import Graph
from game.screens.parts.muscle_bars import LiveBars
from game.screens.patient._home_wording import as_said_here
from game.screens.screen import GAP, HEADING, MARGIN, SMALL, Screen, Style
from game.sounds import Sound

PROMPT_STEADY_S = 0.35  # a prompt stays at least this long, so that it cannot flicker
TROUBLE_AFTER_S = 0.3  # the clock stops at once; the notice waits, in case it was a single frame
AFTERGLOW_S = 1.4  # the last bubble is seen to pop before the result comes
_CELEBRATION_S = 4.0
_BURST_EVERY_S = 0.9
STAGE_SHARE = 0.8  # the share of the window's width that lies between the meters
_SHARE_BESIDE_MIRROR = 0.92  # of the stage there, so that no target touches the wall


class PlayScreen(Screen):
    """This screen feeds the player's face to an attempt, and shows and says what to do and how it goes."""

    hands_free = True

    def __init__(self, route: GameDestinations, attempt: Attempt) -> None:
        super().__init__(route.app)
        self._route = route
        self.attempt = attempt
        self._level = attempt.level
        self._accompanist = Accompanist(self.app.speaker, attempt)
        self._narrator = Narrator(self.app.voice, attempt)
        self._tone = EffortTone(self.app.speaker)
        self._demonstration: Demonstration | None = None
        self._mirror = RealMirror.prescribed(self.app, self._level.parameters)
        self._partner = PartnerControl.of(self, self._level)
        self._unsaid = announcement(self._level.parameters, self.app.visit.player.source)
        self._numbers = self.app.visit.preferences.numbers
        self._prompt_age_s = self._trouble_s = self._over_s = 0.0
        self.plays_recording = not attempt.paused
        self.suspended = False  # true if the screen is left only for a moment, so its attempt must not end
        self._graph: Graph | LiveBars | None = None

    def enter(self) -> None:
        self.view = view_of(self.app.stage, self._level, self.app.visit.avatar)

    def exit(self) -> None:
        self._tone.stop()
        if self._mirror:
            self._mirror.close()
        if not self.suspended:
            self.attempt.finish(Status.SAVED)  # so that closing the window loses nothing

    def back(self) -> None:
        if not self.attempt.over:
            self.attempt.paused = not self.attempt.paused
            self.plays_recording = not self.attempt.paused
            self._tone.stop()
            if self._mirror:
                self._mirror.close()
            self.app.voice.hush()
            self._narrator = Narrator(self.app.voice, self.attempt)
            if self.attempt.paused:
                self.app.voice.say(_("Paused"), as_said_here(self.app.visit, N_("Touch Continue when you are ready.")))
            self.app.redraw(keep_focus=False)

    def follow_face(self, dt: float) -> None:
        """Let the avatar follow the player, or show the movement while the narrator helps."""
        if self._narrator.helping and self.view:
            self._demonstration = self._demonstration or Demonstration(self._level.exercise)
            self.view.avatar.follow(self._demonstration.advance(dt), dt)
        else:
            self._demonstration = None
            super().follow_face(dt)

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        self.attempt.feed(reading)
        if self._mirror:
            self._mirror.feed(frame, reading)

    def cue(self) -> Cue | None:
        return self.attempt.cue()

    def lay_out(self) -> None:
        stage = self._frame_stage()
        if self.attempt.paused:
            self.caption_room = None  # it would hide an entry of the menu
            choices = self._route.pause_choices(self.attempt)
            draw_pause_menu(self, [(name, text, self._ending(status, then)) for name, text, status, then in choices])
            self.source_badge()
            return
        canvas = self.canvas
        window = self.canvas.box.inset(MARGIN)
        middle = Box.around(window.x, window.y + 12, window.width, METER_HEIGHT)
        at_edges = {Side.LEFT: middle.column(0, METER_WIDTH), Side.RIGHT: middle.column(-METER_WIDTH)}
        self._meters = {
            side: BandMeter(canvas, self.card(box), self._level, side, self._numbers)
            for side, box in (self._mirror.lay_out() if self._mirror else at_edges).items()
        }
        top = window.row(0, 100)
        scores = self.card(top.column(0, 270)).inset(18, 10).columns(len(self._level.lanes), 8)
        self._scores = []
        for lane, box in zip(self._level.lanes, scores, strict=True):
            title = side_name(lane.side) if lane.side else _(self._level.title)
            canvas.text(box.row(-box.height - 2, 32), title, SMALL, palette.SLATE)
            self._scores.append(canvas.text(box.row(28, 56), "", HEADING + 4, palette.INK, bold=True))
        prompt = self.card(Box.around(top.x, top.y, 660, top.height)).inset(20, 6)
        self._prompt = canvas.text(prompt.row(0, 70), self._level.prompt(), 44, palette.INK, Align.CENTRE, True)
        self._hold = ProgressBar(canvas, prompt.row(-18, 14))
        bottom = window.row(-60, 60)
        self.button("pause", bottom.column(-160), _("Pause"), self.back, Style.FLOATING, Icon.PAUSE)
        self.sound_button(bottom.column(-160 - GAP - 190, 190), Style.FLOATING)
        badge = bottom.row(12, 48).column(0, 350)
        if self._numbers:
            self._lay_out_numbers(window, stage)
            if self._offer_check_in(bottom.column(0, 350)):  # the clock has its usual place
                badge = window.row(-112, 48).column(0, 350)
        else:
            self._offer_check_in(top.column(-270))
        self.source_badge(badge)
        above_buttons = window.bottom - (266 if self._graph else 120)
        self.caption_room = Box.around(stage.x, above_buttons, stage.width, 104)
        self._hint = hint_card(self, Box.around(stage.x, above_buttons, 560, 72))
        self._notice = notice_card(self, Box.around(stage.x, window.bottom - 160, min(stage.width, 760), 170))
        if self._celebrating:
            count = repetitions(self._level._repetitions_done)
            draw_medal(self, Box.around(stage.x, window.bottom - 136, 600, 124), count)
            self.caption_room = Box(stage.left, window.bottom - 66, bottom.right - 380 - stage.left, 76)
        elif self._partner:
            self._partner.lay_out(stage)
        self._show_state(0.0)

    def _frame_stage(self) -> Box:
        """Fit the stage between the meters, or beside the mirror, and return the room for messages in front of it."""
        window = self.canvas.box
        width = self.view.width if self.view else 0
        if self._mirror and not self.attempt.paused:
            stage = stage_beside(window)
            self.app.stage.frame(stage.left / window.width, width / _SHARE_BESIDE_MIRROR, stage.top / window.height)
            return stage.inset(GAP)
        self.app.stage.frame(0, width / STAGE_SHARE)
        return window.inset(MARGIN + METER_WIDTH + MARGIN)

    def _offer_check_in(self, box: Box) -> bool:
        """Put the pause menu's entry for pain one tap away, and return whether the route has one."""
        for name, text, _status, then in self._route.pause_choices(self.attempt):
            if name == "check-in" and not self.attempt.over:
                self.button(name, box, text, then, Style.FLOATING, Icon.ALERT)
                return True
        return False

    def _lay_out_numbers(self, window: Box, stage: Box) -> None:
        """Draw the clock, and the buttons for the graph and the muscles, with whichever of them is showing."""
        canvas = self.canvas
        clock = self.card(window.row(0, 100).column(-170)).inset(18, 10)
        canvas.text(clock.row(0, 30), _("Time left"), SMALL, palette.SLATE, Align.RIGHT)
        self._clock = canvas.text(clock.row(28, 56), "", HEADING + 4, palette.INK, Align.RIGHT, True)
        if self._celebrating:  # the medal and its caption need the room
            self._graph = None
            return
        bottom = window.row(-60, 60)
        for index, (name, text, kind) in enumerate((("graph", _("Graph"), Graph), ("muscles", _("Muscles"), LiveBars))):
            box = bottom.column(-350 - GAP - (index + 1) * (150 + GAP), 150)
            shown = isinstance(self._graph, kind)
            style, icon = (Style.CHOSEN, Icon.CHECK) if shown else (Style.FLOATING, None)
            self.button(name, box, text, partial(self._toggle, kind), style, icon)
        if self._graph:
            self._graph.lay_out(canvas, self.card(Box.around(stage.x, window.bottom - 146, 720, 148)))

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.attempt.paused:
            return
        if self.app.visit.player.source.ended:
            self.attempt.finish(Status.SOURCE_ENDED)
        if self._mirror:
            self._mirror.update(dt)
        if self._partner and not self.attempt.over:
            self._partner.update(dt)
        if self._unsaid:
            self.app.voice.say(self._unsaid)
            self._unsaid = ""
        self._accompanist.update(dt)
        self._narrator.update(dt)
        heard = self.app.visit.preferences.tone and not (self.attempt.over or self.attempt.trouble)
        self._tone.update(nearness_in(self._level) if heard else Nearness(), dt)
        self._show_state(dt)
        if self.attempt.over:
            self._wind_down(dt)

    @property
    def _celebrating(self) -> bool:
        """Return whether a game is being celebrated here, because its route has no screen for the result."""
        return self._route.unattended and self._over_s > 0 and bool(self._level.score)

    def _wind_down(self, dt: float) -> None:
        """Let the last point be seen and heard, celebrate where no result will follow, and then go on."""
        before_s = self._over_s
        self._over_s += dt
        if before_s == 0 and dt and self._route.unattended:
            self.app.voice.say(verdict(self.attempt), _("Now let your face rest."))
            self.app.redraw()
            if self._celebrating:
                self.app.speaker.play(Sound.FINISH)
        bursting = self._over_s < _CELEBRATION_S and self._over_s // _BURST_EVERY_S > before_s // _BURST_EVERY_S
        if self._celebrating and bursting and self.view:
            self.view.celebrate()
        if self._over_s > (_CELEBRATION_S if self._celebrating else AFTERGLOW_S) and not self.app.voice.busy:
            self._route.conclude(self.attempt)

    def settle(self) -> None:
        """Bring everything to where it is heading, for a still picture. That may be stored, so it has no mirror."""
        if self._mirror:
            self._mirror.close()
            self._mirror = None
            self.app.redraw()
        if self.view:
            self.view.settle(self.app.visit.player.reading)
        self._narrator.prompt = self._level.prompt()
        self._show_state(1.0)

    def _show_state(self, dt: float) -> None:
        """Bring the scores, the clock, the meters, the graph and the messages up to date with the attempt."""
        attempt = self.attempt
        level = self._level
        for lane, label in zip(level.lanes, self._scores, strict=True):
            label.show(_score(lane))
        if self._numbers:
            self._clock.show("{}:{:02}".format(*divmod(math.ceil(attempt.remaining_s), 60)))
        self._hold.show(max(lane.hold.progress for lane in level.lanes))
        player = self.app.visit.player
        movement = player.reading.movement
        muscles = player.reading.muscles
        for side, meter in self._meters.items():
            strain = muscles.strain(PRIME_MOVERS[level.exercise])[side] if muscles else None
            excursion_mm = movement.excursion_mm(level.exercise)[side] if movement else None
            meter.update(excursion_mm, strain, dt)
        if self._graph:
            self._graph.add(player.reading, player.rest.shape_mm)
            self._graph.update(dt)
        self._show_messages(dt)

    def _show_messages(self, dt: float) -> None:
        """Show the prompt, and a notice or a hint if one is due."""
        attempt = self.attempt
        level = self._level
        trouble = None if attempt.over else attempt.trouble
        self._trouble_s = self._trouble_s + dt if trouble else 0.0
        waiting = self._trouble_s > TROUBLE_AFTER_S
        self._notice.show(_(TROUBLE_ADVICE[trouble]) if trouble and waiting else "")
        if waiting or attempt.over:
            self._hint.show("")
        elif level.synkinesis.cued:
            self._hint.show(level.synkinesis.advice)
        else:
            self._hint.show(
                _("This game needs the sound on") if level.guided_by_sound and self.app.speaker.muted else ""
            )
        self._prompt_age_s += dt
        if attempt.over:
            prompt = verdict(attempt)
        elif waiting:
            prompt = _("Waiting for you")
        elif self._narrator.helping:
            prompt = _("Watch the face")
        else:
            prompt = self._narrator.prompt
        if prompt != self._prompt.text and self._prompt_age_s > PROMPT_STEADY_S:
            self._prompt.show(prompt)
            self._prompt_age_s = 0.0

    def _toggle(self, kind: type) -> None:
        """Show the graph or the muscle bars, whichever `kind` names, or hide it if it is showing already."""
        exercise = self._level.exercise
        signal = signal_named(self.app.visit.lab.signal, PRIME_MOVERS[exercise])
        if isinstance(self._graph, kind):
            self._graph = None
        elif kind is Graph:
            self._graph = Graph(signal)
        else:
            self._graph = LiveBars.around(exercise)
        self.app.redraw()

    def _ending(self, status: Status | None, then: Callable[[], None]) -> Callable[[], None]:
        """Return the action of a pause menu's entry: it ends the attempt if there is a `status`, and calls `then`."""

        def end() -> None:
            if status:
                self.attempt.finish(status)
            then()

        return end


def _score(lane: Lane) -> str:
    return _("{score} of {target}").format(score=lane.score, target=lane.target) if lane.target else _("Resting")
