"""Give the second player of a game for two something to hold down, and say who is playing their end."""

from typing import Self

from assets.text import _
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.levels._carry_together import CarryTogether
from game.levels.rules._partner import Partner
from game.levels.rules.level import Level
from game.screens.screen import BODY, GAP, ROUNDING, SMALL, Screen

NAME = "partner"
KEYS = "pl"  # they lie far from the keyboard face's keys, and in the same place on QWERTY and AZERTY
WIDTH, HEIGHT = 280, 132


class PartnerControl:
    """This large button lifts the partner's end for as long as it, or one of its keys, is held."""

    def __init__(self, screen: Screen, partner: Partner) -> None:
        self._screen = screen
        self._partner = partner
        self._announced = ""

    @classmethod
    def of(cls, screen: Screen, level: Level) -> Self | None:
        """Return the control for a level's partner, or None if the level is played alone."""
        return cls(screen, level.partner) if isinstance(level, CarryTogether) else None

    def lay_out(self, stage: Box) -> None:
        """Draw the button in front of the partner, who sits on the right of the stage, and above the captions."""
        box = Box(stage.right + GAP / 2 - WIDTH, stage.y + 24, WIDTH, HEIGHT)
        canvas = self._screen.canvas
        self._screen.card(box)
        self._held = canvas.panel(box, palette.MINT, ROUNDING)
        inside = box.inset(12, 8)
        canvas.text(inside.row(0, 46), _("Partner: hold here"), BODY + 2, palette.INK, Align.CENTRE, True)
        canvas.text(inside.row(44, 32), _("or hold the P or L key"), SMALL, palette.INK, Align.CENTRE)
        self._who = canvas.text(inside.row(-38, 38), "", SMALL, palette.TEAL, Align.CENTRE, True)
        self._screen.pressable(NAME, box, lambda: None)
        self._show()

    def update(self, dt: float) -> None:
        """Pass the touch or the keys on to the level, and say who the partner is, at first and at each change."""
        app = self._screen.app
        self._partner.pressing = app.controls._pressed == NAME or any(map(app.host.is_down, KEYS))
        if self._announced != self._who_plays():
            self._announced = self._who_plays()
            app.voice.say(self._announced)
        self._show()

    def _who_plays(self) -> str:
        return _("The computer plays for now") if self._partner.simulated else _("Your partner is playing")

    def _show(self) -> None:
        self._who.show(self._who_plays())
        if self._partner.pressing:
            self._held.show()
        else:
            self._held.hide()
