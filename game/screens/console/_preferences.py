"""Let the therapist set how the game looks and sounds for a patient."""

from functools import partial

from assets.text import N_, _
from engine.ui.box import Box
from game import palette
from game.clinic._preferences import Preferences
from game.clinic.people._settings import change_settings
from game.screens.console.page import PatientPage
from game.screens.patient._comfort import PREFERENCE_NAMES
from game.screens.screen import BODY, CHIP, SMALL, Style

EXPLANATIONS = {
    "large_text": N_("Text grows as far as its room allows."),
    "high_contrast": N_("Black on white, before a dimmed scene."),
    "voice": N_("Instructions are said aloud. The captions stay if it is off."),
    "tone": N_("A tone follows the effort in a game."),
    "music": N_("Quiet music plays between the games."),
    "numbers": N_("Millimetres, percentages and countdowns. Only a therapist can turn them on."),
}


class PreferencesPage(PatientPage):
    """This page has a switch for each of the patient's preferences, and stores a change at once."""

    name = "preferences"
    title = N_("Sight and sound")

    def lay_out_content(self, box: Box) -> None:
        preferences = Preferences.model_validate(self.dossier.settings)
        for name, row in self.listed(box, list(EXPLANATIONS), 76):
            words = row.inset(18, 4).column(0, row.width - 310)
            self.canvas.text(words.row(2, 32), _(PREFERENCE_NAMES[name]), BODY - 2, palette.INK, bold=True)
            self.canvas.text(words.row(34, 32), _(EXPLANATIONS[name]), SMALL - 2, palette.SLATE)
            cells = Box.around(row.right - 145, row.y, 270, CHIP).columns(2, 6)
            for (on, label), cell in zip(((True, _("Yes")), (False, _("No"))), cells, strict=True):
                style = Style.CHOSEN if getattr(preferences, name) == on else Style.PLAIN
                self.act(f"{name}={on}".lower(), cell, label, partial(self._switch, name, on), style)

    def _switch(self, name: str, on: bool) -> None:
        store = partial(change_settings, self.records, self.dossier.patient.id, {name: on})
        self.change(store, _("Saved. It holds from the patient's next visit."))
