"""Ask for a therapist's PIN, let them choose one, and help them to recover from a forgotten one."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from assets.text import _
from biomech.errors import InputError
from engine.ui.canvas import Align
from engine.ui.entry import Entry
from game import palette
from game.app import App
from game.clinic.people.staff import LONGEST_NAME, PIN_DIGITS, Staff, Therapist, check_pin, in_groups
from game.clinic.storage.failures import ServerError
from game.screens.parts.form import KeypadForm
from game.screens.screen import BODY, BUTTON_HEIGHT, CHIP, GAP, HEADING, TITLE

Unlocked = Callable[[Therapist], object]
_T = TypeVar("_T")
_SUSPECT_DIGITS = 3  # so many in a name are more likely the start of a PIN


class PinForm(KeypadForm):
    """This keypad calls `then` with the therapist who gets through, or `back` if the user gives up."""

    def __init__(self, app: App, then: Unlocked, back: Callable[[], None]) -> None:
        super().__init__(app)
        self.then = then
        self.leave = back
        self.staff = Staff(app.visit.records)

    def back(self) -> None:
        self.leave()


class LockScreen(PinForm):
    """This screen asks for a therapist's PIN, or for their recovery code if they have forgotten the PIN."""

    def __init__(self, app: App, then: Unlocked, back: Callable[[], None], first_use: bool = True) -> None:
        """Set up the lock. With `first_use`, the user is asked to choose a PIN if nobody has one yet."""
        super().__init__(app, then, back)
        self._everyone: list[Therapist] = []
        self._index = 0
        self._recovering = False
        self._first_use = first_use
        self._confirmed_early = ""  # the digits that were confirmed while there was no list of therapists

    def enter(self) -> None:
        self.run(self.staff.everyone, self._listed)

    def run(self, work: Callable[[], _T], then: Callable[[_T], object]) -> None:
        """Do `work` as any form does. At a kiosk, which goes on without its server, say that a PIN does not."""

        def explained() -> _T:
            try:
                return work()
            except ServerError as error:
                message = _("The server does not answer, and a PIN cannot be checked without it. Check the network.")
                raise InputError(message) from error

        super().run(explained if self.app.host.held else work, then)

    def lay_out(self) -> None:
        if self._recovering:
            words = _("Type the code that was shown when you chose your PIN.")
            box = self.frame(_("Recovery code"), words, partial(in_groups, size=4))
        else:
            box = self.frame(_("For therapists"), _("Type your PIN."))
            self.button(
                "forgotten",
                box.row(-BUTTON_HEIGHT, BUTTON_HEIGHT).column(166),
                _("Forgotten it?"),
                self.attempting(self._recover),
            )
        if len(self._everyone) > 1:
            self.stepper("therapist", box.row(0, CHIP), self._everyone[self._index].name, self._step)

    def submit(self, digits: str) -> None:
        if not self._everyone:
            raise InputError(_("That is not the PIN."))
        therapist = self._everyone[self._index]
        if self._recovering:
            choose = ChoosePinScreen(self.app, self.then, self.leave, therapist)
            self.run(partial(self.staff.recover, therapist, digits), lambda _done: self.app.show(choose))
        else:
            self.run(partial(self.staff.sign_in, therapist, digits), lambda _done: self.then(therapist))

    def _confirm(self) -> None:
        """Try the digits. If the list of therapists has not come, or could not be read, they wait for it."""
        if self._everyone:
            super()._confirm()
        else:
            self._confirmed_early = self.digits
            self.run(self.staff.everyone, self._listed)

    def _listed(self, everyone: list[Therapist]) -> None:
        """Take the list of therapists, and try the digits that wait for it.

        If the list is empty, go on to choosing the first PIN, where that is allowed.
        """
        self._everyone = everyone
        if not everyone and self._first_use:
            self.app.show(ChoosePinScreen(self.app, self.then, self.leave, first=True))
        elif self.digits and self.digits == self._confirmed_early:
            if len(everyone) > 1:  # a try against the first name would count as a colleague's wrong one
                self.say(_("Choose your name, then press OK."), complaining=True)
            else:
                super()._confirm()

    def _step(self, way: int) -> None:
        self._index = (self._index + way) % len(self._everyone)

    def _recover(self) -> None:
        """Ask for the recovery code in place of the PIN."""
        self._recovering = True
        self.digits = ""


class ChoosePinScreen(PinForm):
    """This screen asks for a new PIN twice, and then shows the recovery code that goes with it."""

    longest = PIN_DIGITS[-1]

    def __init__(
        self,
        app: App,
        then: Unlocked,
        back: Callable[[], None],
        therapist: Therapist | None = None,
        first: bool = False,
    ) -> None:
        """Set up the choice of a PIN for `therapist`, or for a new therapist if none is given.

        With `first`, the new therapist is added only if there is no other yet.
        """
        super().__init__(app, then, back)
        self._therapist = therapist
        self._first = first
        self._name = Entry(longest=LONGEST_NAME)
        self._pin = self._recovery = ""

    def back(self) -> None:
        if not self._recovery:  # the recovery code is shown only once, so a slip of a finger must not dismiss it
            self.leave()

    def typed(self, key: str) -> None:
        if not self._recovery:
            super().typed(key)

    def lay_out(self) -> None:
        if self._recovery and self._therapist:
            self._lay_out_recovery(self._therapist)
            return
        words = _("It guards the patients' records. Choose {least} to {most} digits.").format(
            least=PIN_DIGITS[0], most=PIN_DIGITS[-1]
        )
        if self._pin:
            box = self.frame(_("Choose a PIN"), _("Type it once more."), hint=_("The same PIN again"))
        else:
            box = self.frame(_("Choose a PIN"), words, hint=_("Your new PIN"))
        if not self._therapist:
            name = self.labelled(box, _("Your name or initials, for the audit trail"))
            self.field("name", name, self._name, changed=self._warn_of_digits, submit=self._go_to_pin)
            if not self._name.text:
                self.app.controls.focus(self.app.controls.named("name"))

    def submit(self, digits: str) -> None:
        first_entry = self._pin
        self._pin = ""
        if not self._therapist:
            with self.blaming("name"):
                _check_name(self._name.text, digits)
        if not first_entry:
            check_pin(digits)
            self._pin = digits
        elif digits != first_entry:
            raise InputError(_("The two were not the same. Please start again."))
        elif therapist := self._therapist:
            self.run(lambda: (therapist, self.staff.set_pin(therapist, digits)), self._chosen)
        else:
            self.run(partial(self._add_therapist, self._name.text, digits), self._chosen)

    def _add_therapist(self, name: str, pin: str) -> tuple[Therapist, str]:
        with self.blaming("name"):
            return self.staff.add(name, pin, self._first)

    def _go_to_pin(self) -> None:
        self._warn_of_digits()
        self.app.controls.go_to(self.app.controls.named("digits"))

    def _warn_of_digits(self) -> None:
        if len(_digits_in(self._name.text)) >= _SUSPECT_DIGITS:
            self.say(_("Everyone sees this name. Type the PIN in the box above the keypad."), complaining=True)

    def _chosen(self, outcome: tuple[Therapist, str]) -> None:
        self._therapist, self._recovery = outcome

    def _lay_out_recovery(self, therapist: Therapist) -> None:
        page = self.sheet().inset(220, 70)
        self.canvas.text(page.row(0, 70), _("Recovery code"), TITLE, palette.INK, Align.CENTRE, True)
        words = _(
            "Write it down, and keep it away from this computer. "
            "It sets a new PIN if you forget yours, and it is not shown again."
        )
        self.canvas.text(page.row(80, 110), words, BODY, palette.INK, Align.CENTRE)
        card = self.card(page.row(220, 140), palette.WHITE)
        self.canvas.text(card, self._recovery, HEADING + 30, palette.INK, Align.CENTRE, True)
        # The code has the focus, so Enter and Space press nothing, however often they come.
        code = self.pressable("code", card, lambda: None)
        code.edit = lambda _key: None
        way_on = _("To go on, press “I have written it down”. Tab reaches it.")
        code.submit = self.attempting(partial(self.say, way_on, complaining=True))
        code.copy = self.attempting(self._copy)
        copy, noted = page.row(390, BUTTON_HEIGHT).columns(2, GAP)
        self.button("copy", copy, _("Copy the code"), code.copy)
        self.button("noted", noted, _("I have written it down"), partial(self.then, therapist))
        self.app.controls.all[-1].grave = True
        self.show_message(page.row(-CHIP, CHIP))

    def _copy(self) -> None:
        self.app.clipboard.copy(self._recovery)
        self.say(_("Copied. Paste it somewhere safe, such as a password manager."))


def _digits_in(text: str) -> str:
    return "".join(filter(str.isdecimal, text))


def _check_name(name: str, pin: str) -> None:
    """Raise InputError if a new therapist's name is missing, or would show their PIN to everyone."""
    if not name.strip():
        raise InputError(_("Give your name or initials, in at most {most} characters.").format(most=LONGEST_NAME))
    if len(pin) in PIN_DIGITS and pin in _digits_in(name):
        raise InputError(_("The name holds the PIN, and everyone sees the name. Take the digits out of it."))
