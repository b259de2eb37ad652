"""Define what every tab of the lab can do, and the state that the tabs share."""

from abc import ABC, abstractmethod
from typing import ClassVar

from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.measures.movement import Exercise
from biomech.muscles.network import PRIME_MOVERS
from biomech.sides import Side
from engine.tracking.face_frame import FaceFrame
from engine.ui.box import Box
from game.lab.signals import signal_named
from game.play.lab_settings import Colours
from game.play.likeness import Likeness
from game.scenery.face_lab_view import Look
from game.screens._destinations import GameDestinations
from game.screens.parts.form import Form
from game.screens.parts.graph import Graph


class LabFrame(Form):
    """The lab's tabs share this state. `LabScreen` extends it with the tabs themselves, and draws the head."""

    personal = True
    tab: "Tab"  # the tab that is open
    learning = False  # it offers only the lessons, to a patient

    def __init__(self, route: GameDestinations) -> None:
        super().__init__(route.app)
        self.route = route
        self.visit = route.app.visit
        self.look = Look.SKIN
        self.mirror: Side | None = None  # the side whose movement is shown on both sides, if any
        self.graph = Graph(signal_named(self.visit.lab.signal, PRIME_MOVERS[Exercise.SMILE]))

    @property
    def likeness(self) -> Likeness:
        """Return whose head is shown. A patient who has chosen not to see their own is not shown it in a lesson."""
        return self.visit.avatar if self.learning else self.visit.player.likeness


class Tab(ABC):
    """A tab fills the lab's page with its controls, and decides what the head shows while it is open."""

    name: ClassVar[str]
    title: ClassVar[str]
    graphed: ClassVar[bool] = False  # whether the graph is drawn under the head
    look: Look | None = None  # replaces the look that the user chose
    lit: tuple[str, ...] | None = None  # the names of the muscles to pick out
    colours: Colours | None = None  # replaces the muscle colours that the user chose
    paint: Array | None = None  # colours (n, 3) for the skin

    def __init__(self, lab: LabFrame) -> None:
        self.lab = lab
        self.canvas = lab.canvas
        self.visit = lab.visit

    @abstractmethod
    def lay_out(self, box: Box) -> None:
        """Draw the tab's controls in `box`."""

    def shown(self) -> tuple[Reading, Array]:
        """Return the reading that the head shows while this tab is open, and the resting shape it is measured from."""
        return self.visit.player.reading, self.visit.player.rest.shape_mm

    def enter(self) -> None:  # noqa: B027
        """Prepare the tab when the user opens it."""

    def feed(self, frame: FaceFrame, reading: Reading) -> None:  # noqa: B027
        """Take one frame of the source, whether or not the tab is open."""

    def update(self, dt: float) -> None:  # noqa: B027
        """Advance by `dt` seconds. It is called once a frame, whether or not the tab is open."""

    def close(self) -> None:  # noqa: B027
        """Finish the tab's work when the lab is left, whether or not the tab is open."""
