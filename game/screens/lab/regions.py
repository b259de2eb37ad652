"""Provide the lab's tab that paints the analysis of a recording on the head."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from assets.text import N_, _
from biomech.animation.synkinesis_map import Coupling, eye_mouth_coupling
from biomech.arrays import Array
from engine.ui.box import Box
from game import palette
from game.clinic.calendar import written
from game.clinic.storage.heads_and_recordings import Take
from game.colour_maps import coupling_colours, region_colours
from game.scenery.face_lab_view import Look
from game.screens.lab._tab import Tab
from game.screens.screen import CHIP, SMALL

REGIONS = 6


@dataclass(frozen=True)
class Study:
    """A study holds what was found in one recording: its regions' colours, and how the eye moves with the mouth."""

    regions: Array
    coupling: Coupling | None


class RegionsTab(Tab):
    """This tab paints the regions of the face that move independently, or where the eye moves with the mouth."""

    name = "regions"
    title = N_("Regions")
    look = Look.PLAIN
    _index = -1
    _synkinesis = True
    _studies: Sequence[tuple[Take, Study]] = ()  # of the chosen recording, and then of the one before it

    @property
    def shows_synkinesis(self) -> bool:
        """Say whether the head is painted with the map of synkinesis now."""
        return self._synkinesis and self.paint is not None

    def enter(self) -> None:
        self._step(0)

    def lay_out(self, box: Box) -> None:
        lab = self.lab
        if not self._studies:
            lab.caption(
                box.row(0, 160), lab.message or _("First make a recording in which the face rests, smiles and kisses.")
            )
            return
        lab.stepper("take", box.row(0, CHIP), written(self._studies[0][0].taken_at), self._step)
        lab.choice(
            "synkinesis",
            box.row(CHIP + 10, CHIP),
            {True: _("Synkinesis"), False: _("Regions")},
            self._synkinesis,
            self._choose,
        )
        if not self._synkinesis:
            lab.caption(
                box.row(140, 150), _("Each colour is a part of the face that moves independently of the others.")
            )
            return
        lab.caption(
            box.row(132, 90),
            _("Colour is where the upper face moves with the mouth. A full smile narrows both eyes a little."),
        )
        for index, (take, study) in enumerate(self._studies):
            card = box.row(232 + 128 * index, 120)
            self.canvas.panel(card, palette.MIST if index else palette.MINT, 16)
            heading = _("Before: {when}").format(when=written(take.taken_at)) if index else _("This recording")
            self.canvas.text(card.inset(14, 6).row(0, 32), heading, SMALL, palette.INK, bold=True)
            words = _("The mouth did not both rest and move.")
            if coupling := study.coupling:
                words = _(
                    "At {mouth:.1f} mm of the mouth, the eye narrows {left:z.1f} mm left and {right:z.1f} mm right."
                )
                words = words.format(mouth=coupling.mouth_mm, **vars(coupling.narrowing_mm))
            self.canvas.text(card.inset(14, 6).row(32, 76), words, SMALL, palette.INK)

    def _step(self, way: int) -> None:
        """Move `way` recordings on, and study that recording and the one before it in the background."""
        if takes := [take for take in self.visit.takes if take.frames > 1]:
            self._index = (self._index + way) % len(takes)
            newest_first = takes[max(self._index - 1, 0) : self._index + 1][::-1]
            self.lab.run(partial(self._study, newest_first), self._show)

    def _study(self, takes: Sequence[Take]) -> list[tuple[Take, Study]]:
        seen = (self.visit.faces.recording(take).seen() for take in takes)
        return [
            (take, Study(region_colours(moves_mm, REGIONS), eye_mouth_coupling(times_s, moves_mm)))
            for take, (times_s, moves_mm) in zip(takes, seen, strict=True)
        ]

    def _show(self, studies: Sequence[tuple[Take, Study]]) -> None:
        self._studies = studies
        self._choose(self._synkinesis)

    def _choose(self, synkinesis: bool) -> None:
        """Paint the head with the map of synkinesis, or else with the regions."""
        study = self._studies[0][1]
        self._synkinesis = synkinesis
        if synkinesis:
            self.paint = coupling_colours(study.coupling) if study.coupling else None
        else:
            self.paint = study.regions
