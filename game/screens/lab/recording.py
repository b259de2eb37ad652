"""Provide the lab's tab for taking snapshots and recordings, and for replaying them."""

from concurrent.futures import Future
from functools import partial

from assets.text import N_, _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.face_meter import Reading
from engine.sources.recording import LONGEST_S, Recorder, Recording
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game.lab.replay import Replay
from game.screens.lab._tab import Tab
from game.screens.parts.graph import Graph
from game.screens.parts.slider import Slider
from game.screens.screen import CHIP, SMALL, Style


class RecordTab(Tab):
    """This tab keeps snapshots and recordings of the face's points, and replays them on the head."""

    name = "record"
    title = N_("Record")
    graphed = True
    replay: Replay | None = None
    _recorder: Recorder | None = None
    _loading: Future[Recording] | None = None
    _index = -1
    _note = ""
    _was_playing = False

    def shown(self) -> tuple[Reading, Array]:
        return (self.replay.reading, self.replay.recording.rest.shape_mm) if self.replay else super().shown()

    def feed(self, frame: FaceFrame, reading: Reading) -> None:
        if self._recorder:
            self._recorder.add(frame, reading.trouble)
            if self._recorder.duration_s >= LONGEST_S:
                self.lab.redrawing(self.close)()

    def close(self) -> None:
        """Stop a recording that is still running, and keep it."""
        if recorder := self._recorder:
            self._recorder = None
            self._keep(recorder)

    def update(self, dt: float) -> None:
        if self._loading and self._loading.done():
            self.lab.redrawing(partial(self._open, self._loading))()
        if self.lab.tab is not self:
            return
        if self._recorder:
            self._clock.show(_("Recording: {seconds:.0f} s").format(seconds=self._recorder.duration_s))
        if replay := self.replay:
            replay.advance(dt)
            if replay.playing != self._was_playing:
                self.lab.app.redraw()
            self._slider.show(replay.index / max(len(replay.recording) - 1, 1))
            self._position.show(
                _("Frame {frame}, at {seconds:.2f} s").format(frame=replay.index, seconds=replay.reading.time_s)
            )

    def lay_out(self, box: Box) -> None:
        lab = self.lab
        takes = self.visit.takes
        left, right = box.row(0, CHIP).columns(2, 6)
        lab.chip("snapshot", left, _("Snapshot"), self.lab.redrawing(self._snapshot))
        if self._recorder:
            lab.chip("stop", right, _("Stop"), self.lab.redrawing(self.close), Style.MAIN)
        else:
            lab.chip("start", right, _("Record"), self.lab.redrawing(self._start))
        failure = _("This could not be saved. Check the data folder.") if self.visit.storage_error else ""
        note = failure or self._note or _("Only the face's points are kept, and no video.")
        self._clock = self.canvas.text(box.row(62, 60), note, SMALL, palette.SLATE)
        if not takes:
            return
        self._index %= len(takes)
        take = takes[self._index]
        kind = _("{when}, snapshot") if take.frames == 1 else _("{when}, {seconds:.0f} s")
        self.lab.caption(
            box.row(130, 30), _("Saved: {number} of {count}").format(number=self._index + 1, count=len(takes))
        )
        when = f"{take.taken_at.astimezone():%Y-%m-%d %H:%M}"
        self.lab.stepper("take", box.row(164, CHIP), kind.format(when=when, seconds=take.duration_s), self._step)
        self.lab.choice(
            "replay",
            box.row(232, CHIP),
            {False: _("Live"), True: _("Replay")},
            bool(self.replay or self._loading),
            self._choose,
        )
        if self.replay:
            self._lay_out_transport(box.row(304, 180), self.replay)

    def _lay_out_transport(self, box: Box, replay: Replay) -> None:
        """Draw the replay's slider, and the buttons that play it or step through its frames."""
        last = max(len(replay.recording) - 1, 1)
        self._was_playing = replay.playing
        self._slider = Slider(
            self.lab,
            "time",
            box.row(0, CHIP),
            replay.index / last,
            lambda value: replay.seek(round(value * last)),
            1 / last,
        )
        self._position = self.canvas.text(box.row(CHIP, 34), "", SMALL, palette.INK, Align.CENTRE)
        back, play, on = box.row(CHIP + 44, CHIP).inset(70, 0).columns(3, 10)
        self.lab.icon_button("frame-1", back, Icon.BACK, partial(replay.step, -1))
        self.lab.icon_button("play", play, Icon.PAUSE if replay.playing else Icon.PLAY, replay.toggle)
        self.lab.icon_button("frame+1", on, Icon.NEXT, partial(replay.step, 1))

    def _start(self) -> None:
        self._choose(False)
        self._recorder = Recorder(self.visit.player.rest, self.visit.player.source.simulated)

    def _snapshot(self) -> None:
        player = self.visit.player
        recorder = Recorder(player.rest, player.source.simulated)
        if player.frame:
            recorder.add(player.frame, player.reading.trouble)
        self._keep(recorder)

    def _keep(self, recorder: Recorder) -> None:
        if recording := recorder.finish():
            self.visit.keep_recording(recording)
            self._index = -1
            self._choose(False)
        self._note = "" if recording else _("No face was in view, so nothing was kept.")

    def _step(self, way: int) -> None:
        self._index += way
        self._choose(self.replay is not None)

    def _choose(self, replay: bool) -> None:
        """Start loading the chosen recording if `replay` is true, or else go back to the live face."""
        takes = self.visit.takes
        self._loading = self.visit.load(takes[self._index % len(takes)]) if replay else None
        self.replay = None
        self.lab.graph = Graph(self.lab.graph.signal)

    def _open(self, loaded: Future[Recording]) -> None:
        """Replay a recording that has finished loading, or say why it could not be read."""
        self._loading = None
        self.lab.graph = Graph(self.lab.graph.signal)
        try:
            self.replay = Replay(loaded.result(), self.visit.player.likeness, self.visit.player.cutoff_hz)
        except InputError as error:
            self._note = str(error)
