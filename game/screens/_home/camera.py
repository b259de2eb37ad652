"""Open the camera at home in the background, and tell the patient kindly if there is none."""

from collections.abc import Callable

from assets.text import _
from biomech.errors import InputError
from engine.sources._opening import Opening
from engine.sources.source import Source
from engine.tracking.face_frame import FaceFrame
from engine.ui.icons import Icon
from game import palette
from game.app import App
from game.scenery.avatar import Casting
from game.scenery.spa_view import SpaView
from game.screens._destinations import HomeDestinations
from game.screens.screen import BODY, BUTTON_HEIGHT, GAP, HEADING, Screen, Style


class _NoCamera(Source):
    """Stands in until the camera runs. It is no simulated face, so what the patient chooses meanwhile is theirs."""

    kind = "camera"

    def read(self, wait: bool) -> FaceFrame | None:
        return None


class HomeCamera:
    """Gives the visit its camera as soon as that has opened. With no `open_camera`, the visit's source is kept."""

    def __init__(self, app: App, open_camera: Callable[[], Source] | None) -> None:
        self._app = app
        self._open_camera = open_camera
        self._opening: Opening | None = None
        self.complaint = ""  # says why there is no camera

    @property
    def ready(self) -> bool:
        return not isinstance(self._app.visit.player.source, _NoCamera)

    def look(self) -> None:
        """Begin to open the camera, unless it runs or is being opened."""
        visit = self._app.visit
        if self._open_camera and visit.player.source.simulated:
            visit.use(_NoCamera())
        if self._open_camera and not (self.ready or self._opening):
            self._opening = Opening(self._open_camera)
            self.complaint = ""

    def update(self) -> None:
        """Collect a camera that has opened, or the reason why it has not."""
        if self._opening and self._opening.done:
            opening = self._opening
            self._opening = None
            try:
                self._app.visit.use(opening.source())
            except InputError as error:
                self.complaint = str(error)

    def stop_looking(self) -> None:
        """Abandon a camera that is still opening, so that another screen may open it."""
        if self._opening:
            self._opening.abandon()
        self._opening = None


class NoCameraScreen(Screen):
    """This screen holds a round back until there is a camera, and then begins it."""

    def __init__(self, practice: HomeDestinations, camera: HomeCamera) -> None:
        super().__init__(practice.app)
        self._practice = practice
        self._camera = camera
        self._complaint = ""

    def enter(self) -> None:
        self.view = SpaView(self.app.stage, Casting(self.app.visit.avatar))
        self._camera.look()

    def back(self) -> None:
        self._practice.browse()

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._camera.ready:
            self._practice.set_up()
        elif self._complaint != self._camera.complaint:
            self._complaint = self._camera.complaint
            self.app.redraw(keep_focus=False)
            self.app.voice.say_instead(*self._words())

    def lay_out(self) -> None:
        page = self.page()
        heading, *sentences = self._words()
        self.canvas.text(page.row(0, 110), heading, HEADING + 4, palette.INK, bold=True)
        self.canvas.text(page.row(120, 270), "\n".join(sentences), BODY, palette.INK)
        look, set_up, back = page.row(-3 * BUTTON_HEIGHT - 2 * GAP, 3 * BUTTON_HEIGHT + 2 * GAP).rows(3, GAP)
        if self._complaint:
            self.button("look", look, _("Look again"), self._camera.look, Style.MAIN)
        self.button("set up", set_up, _("Camera and sound"), self._practice.set_up_camera)
        self.button("back", back, _("Back"), self.back, icon=Icon.BACK)

    def _words(self) -> list[str]:
        if not self._complaint:
            return [_("Looking for a camera…")]
        return [_("Mimique cannot see you yet"), self._complaint, _("Nothing is lost, and you can still send a file.")]
