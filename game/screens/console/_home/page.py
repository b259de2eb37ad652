"""Show the therapist how a patient's practice at home stands."""

from assets.text import N_
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.screens.console._home.standing import standing_of
from game.screens.console.page import PatientPage
from game.screens.screen import BODY, SMALL


class HomePage(PatientPage):
    """This page shows the state of a patient's home programme."""

    name = "home"
    title = N_("Practise at home")

    def lay_out_content(self, box: Box) -> None:
        self._lay_out_standing(box.row(0, 128))

    def _lay_out_standing(self, box: Box) -> None:
        standing = standing_of(self.dossier)
        if standing.needs_issuing:
            colour, icon = palette.BUTTER, Icon.ALERT
        else:
            colour, icon = (palette.MINT, Icon.CHECK) if standing.valid else (palette.MIST, Icon.MINUS)
        self.canvas.panel(box, colour, 16)
        self.canvas.disc(box.left + 44, box.y, 24, palette.WHITE)
        icon.draw(self.canvas, box.left + 44, box.y, 14, palette.INK)
        words = box.inset(16, 8).column(70)
        self.canvas.text(words.row(0, 38), standing.headline, BODY + 2, palette.INK, bold=True)
        self.canvas.text(words.row(38, words.height - 38), "\n".join(standing.sentences), SMALL - 2, palette.INK)
