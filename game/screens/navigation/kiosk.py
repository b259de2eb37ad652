"""Run the kiosk: sign patients in, notice when they have gone, and guard every way out with a PIN."""

from collections.abc import Callable
from functools import partial

from assets.text import _, system_language, use_language
from biomech.arrays import Array
from biomech.errors import InputError
from engine.host import Order
from engine.native import _give_back_memory
from engine.qr_codes import Scanner
from engine.sources._opening import Opening
from engine.sources.source import Source
from game.app import App
from game.clinic._offline.refreshing import Refresher
from game.clinic._offline.stand_in import clinic_setting
from game.clinic.patients import Patient
from game.clinic.people.cards import Cards
from game.clinic.people.staff import Staff, Therapist
from game.clinic.storage.failures import ServerError
from game.play._chosen_camera import open_chosen_camera
from game.play.guide import _PRESENT
from game.play.visit import Visit
from game.screens.kiosk.entrance import AttractScreen, StaffScreen
from game.screens.navigation._admission import admitted
from game.screens.navigation.console import Desk
from game.screens.navigation.practice import Practice
from game.screens.parts.form import Form
from game.screens.patient.play import PlayScreen
from game.screens.staff._camera_setup import CameraScreen
from game.screens.staff.pin import ChoosePinScreen, LockScreen

GONE_S = 20.0  # a patient is signed out after this long with no face and no touch
IDLE_S = 240.0  # or after this long with no play and no touch, because a poster on the wall is a face too
ENTRANCE_IDLE_S = 45.0
CARD_AWAY_S = 3.0  # a card must be out of view for this long before it signs in again
RETRY_S = 5.0


class Kiosk:
    """The kiosk leads from its waiting screen to each patient's practice, and provides the `KioskDestinations`."""

    def __init__(self, app: App, open_source: Callable[[], Source] | None) -> None:
        """Set up the kiosk. `open_source` opens its camera, and is None if the source is running already."""
        self.app = app
        self._open_source = open_source
        self._records = app.visit.records
        self.language: str = clinic_setting(self._records, "language") or system_language()
        self.practice: Practice | None = None
        self.complaint = ""  # says why there is no camera
        self._scanner = Scanner()
        self._card = ""
        self._card_unseen_s = 0.0
        self._retry_s = 0.0
        self._opening: Opening | None = None
        self._unseen_s = self._unplayed_s = 0.0
        self._refresher = Refresher(self._records)
        if self._records.database.shared:  # a task of its own, since an open console takes the place of `_watch`
            app.host.every_frame(Order.SCENE, self._refresher.update)

    def start(self) -> None:
        """Show the waiting screen, after having a PIN chosen if need be: nothing is locked until one can unlock it."""
        use_language(self.language)
        if self._has_pin():
            self.attract()
        else:
            self.app.show(ChoosePinScreen(self.app, lambda _therapist: self.attract(), self.app.host.stop, first=True))

    def attract(self) -> None:
        self.app.host.hold_screen(True)
        self.app.watch = self._watch
        use_language(self.language)
        self.app.show(AttractScreen(self))

    def card_in(self, picture: Array) -> str:
        """Return the text of a QR code that has newly come into view, or an empty text."""
        if not (text := self._scanner.offer(picture)):
            return ""
        fresh = text != self._card or self._card_unseen_s > CARD_AWAY_S
        self._card = text
        self._card_unseen_s = 0.0
        return text if fresh else ""

    def admit(self, form: Form, identify: Callable[[Cards], Patient]) -> None:
        visit = self.app.visit

        def prepare() -> tuple[Visit, Visit, bool]:
            if self._open_source:
                raise InputError(self.complaint or _("Looking for a camera…"))
            return admitted(visit, self._records, identify)

        def sign_in(prepared: tuple[Visit, Visit, bool]) -> None:
            own, nobodys, vouched = prepared
            self.app.receive(own)
            if own.owner and own.owner.language:
                use_language(own.owner.language)
            self.practice = Practice(self.app, partial(self._sign_out, nobodys), self.language)
            self._unseen_s = self._unplayed_s = 0.0
            self.practice.start()
            if own.owner and vouched:
                self._refresher.begin(own.owner.id)

        form.run(prepare, sign_in)

    def ask_for_pin(self) -> None:
        def _show_menu(therapist: Therapist) -> None:
            self.app.show(StaffScreen(self, partial(self._console, therapist)))

        self.app.show(LockScreen(self.app, _show_menu, self.attract, first_use=False))

    def set_up_camera(self) -> None:
        self._stop_looking()
        if self.app.visit.player.source.live:  # that screen may close this camera for one that fails to open
            self._open_source = open_chosen_camera
        self.app.show(CameraScreen(self.app, self.attract))

    def _has_pin(self) -> bool:
        """Say whether a therapist has a PIN. A kiosk that remembers patients has run before, so one has."""
        try:
            return bool(Staff(self._records).everyone())
        except ServerError:
            if self._records._memory.excerpts():
                return True
            raise

    def _console(self, therapist: Therapist) -> None:
        """Open the console for a therapist who has given their PIN."""

        def come_back() -> None:
            self.language = desk.language
            self._open_source = desk.open_source
            self._refresher.begin()
            self.attract()

        self._stop_looking()
        desk = Desk(self.app, self._open_source, come_back, come_back)
        desk.sign_in(therapist)
        desk.list_patients()

    def _sign_out(self, nobodys: Visit) -> None:
        """End the patient's visit, and go back to the waiting screen with the visit that belongs to nobody."""
        self.app.screen.exit()
        self.app.receive(nobodys)
        self.practice = None
        self._card_unseen_s = 0.0
        self._scanner.forget()
        self.attract()
        _give_back_memory()

    def _watch(self, dt: float) -> None:
        """Sign out a patient who has gone. With nobody signed in, look for a camera and leave idle screens."""
        screen = self.app.screen
        app = self.app
        if not self.practice:
            self._card_unseen_s += dt
            if not isinstance(screen, CameraScreen):
                self._find_camera(dt)
            if not isinstance(screen, AttractScreen):
                allowed_s = ENTRANCE_IDLE_S * (4 if isinstance(screen, ChoosePinScreen | CameraScreen) else 1)
                if app.idle_s > allowed_s:
                    self.attract()
            return
        absent = app.visit.player.reading.trouble not in _PRESENT
        self._unseen_s = self._unseen_s + dt if absent else 0.0
        playing = isinstance(screen, PlayScreen) and not (screen.attempt.paused or screen.attempt.trouble)
        self._unplayed_s = 0.0 if playing else self._unplayed_s + dt
        rest_s = app.visit.prescription.dose.rest_between_s
        if min(self._unseen_s, app.idle_s) > GONE_S or min(self._unplayed_s, app.idle_s) > IDLE_S + rest_s:
            self.practice.leave()

    def _find_camera(self, dt: float) -> None:
        """Keep trying to open the camera in the background until it works."""
        self._retry_s -= dt
        if self._open_source and self.app.visit.player.source.live:  # the set-up screen has opened one
            self._open_source = None
            self.complaint = ""
            self.app.redraw()
        elif self._opening and self._opening.done:
            opening = self._opening
            self._opening = None
            self._retry_s = RETRY_S
            try:
                self.app.visit.use(opening.source())
                self._open_source = None
                self.complaint = ""
            except InputError as error:
                self.complaint = str(error)
            self.app.redraw()
        elif self._open_source and not self._opening and self._retry_s <= 0:
            self._opening = Opening(self._open_source)

    def _stop_looking(self) -> None:
        """Abandon the search for a camera, so that another screen may open it."""
        if self._opening:
            self._opening.abandon()
        self._opening = None
