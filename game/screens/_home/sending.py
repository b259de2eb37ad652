"""Let the patient write the file for their therapist, with a short message if they wish."""

from collections.abc import Callable

from assets.text import _, ngettext
from engine.ui.entry import Entry
from game.app import App
from game.clinic.calendar import today
from game.clinic.care._home.terms import Home, home_of
from game.clinic.care._home.wording import counted
from game.clinic.exchange._home.messages import LONGEST_MESSAGE
from game.clinic.exchange._home.results_file import SUFFIX
from game.clinic.exchange._home.sending import Sent, send
from game.screens._home.writing import PlacingPage, WrittenScreen
from game.screens.console._exchange.places import Place


class SendScreen(PlacingPage):
    """This page takes the message and the place, and writes the file."""

    def __init__(self, app: App, leave: Callable[[], None], home: Home) -> None:
        super().__init__(app, leave)
        self._home = home
        self._text = Entry(longest=LONGEST_MESSAGE)

    def enter(self) -> None:
        self._explain(*self._guidance())

    def lay_out(self) -> None:
        room = self._frame(_("Send to my therapist"), "\n".join(self._guidance()))
        self.caption(room.row(0, 28), _("A short message, if you wish"))
        self.field("message", room.row(34, 160), self._text, multiline=True)
        self._lay_out_places(room.row(210, 90))
        self._lay_out_message(room)
        if self._place:
            self._onward("write", _("Write the file"), self._write)
        self.app.controls.focus(self.app.controls.named("message"))

    def _guidance(self) -> list[str]:
        return [
            _("Mimique writes one file with your practice, which you then send."),
            _("It is not read at once, and it is not for emergencies: if you need help, telephone."),
        ]

    def _write(self) -> None:
        if (place := self._place) is None:
            return
        visit = self.app.visit
        path = place.folder / _file_name(self._home)
        message = self._text.text

        def work() -> tuple[Sent, Home | None]:
            if error := visit.storage_error:  # the file would lack what could not be stored
                raise error
            return send(visit.records, path, message), home_of(visit.records)

        def written(outcome: tuple[Sent, Home | None]) -> None:
            sent, visit.home = outcome
            title = _("Your file is ready to send")
            self.app.show(WrittenScreen(self.app, self._leave, path, title, _steps(place), _contents(sent)))

        visit.flush()  # the writer keeps its order, so this is over before the work begins
        self.run(work, written)


def _file_name(home: Home) -> str:
    """Name the next file. The start of the link's id tells it from other patients' files, and names nobody."""
    return f"Mimique-{today()}-{home.terms.link[:6]}-{home.files_sent + 1}{SUFFIX}"


def _steps(place: Place) -> list[str]:
    if place.stick:
        return [_("Eject the stick, and unplug it."), _("Bring it to your therapist. Mimique sends nothing by itself.")]
    return [
        _("Start an e-mail to your therapist. Mimique sends nothing by itself."),
        _("Attach this file: click “Show its folder”, and drag the file into the e-mail."),
        _("Send the e-mail. Only your clinic can read the file."),
    ]


def _contents(sent: Sent) -> str:
    words = _("It holds: {contents}. If it goes astray, the next file makes up for it.")
    left_over = ngettext(
        "{count} result did not go in, and stays here. Please tell your therapist.",
        "{count} results did not go in, and stay here. Please tell your therapist.",
        sent.left_over,
    )
    contents = words.format(contents=counted(sent.counts))
    return f"{contents} {left_over.format(count=sent.left_over)}" if sent.left_over else contents
