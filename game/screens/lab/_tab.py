"""What every tab of the lab can do, and the state that they share."""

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
from game.scenery.face_lab_view import Look
from game.screens._destinations import GameDestinations
from game.screens.parts.form import Form
from game.screens.parts.graph import Graph


class LabFrame(Form):
    """The lab's tabs share this state. `LabScreen` extends it with the tabs themselves, and draws the head."""

    tab: "Tab"  # the one that is open

    def __init__(self, route: GameDestinations) -> None:
        super().__init__(route.app)
        self.route = route
        self.visit = route.app.visit
        self.look = Look.SKIN
        self.mirror: Side | None = None  # a side that is shown on both
        self.graph = Graph(signal_named(self.visit.lab.signal, PRIME_MOVERS[Exercise.SMILE]))


class Tab(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    graphed: ClassVar[bool] = False
    look: Look | None = None  # in place of the chosen one
    lit: tuple[str, ...] | None = None
    colours: Colours | None = None  # likewise
    paint: Array | None = None  # colours (n, 3) for the skin

    def __init__(self, lab: LabFrame) -> None:
        self.lab, self.canvas, self.visit = lab, lab.canvas, lab.visit

    @abstractmethod
    def lay_out(self, box: Box) -> None: ...

    def shown(self) -> tuple[Reading, Array]:
        """What the head does while this tab is open, and the rest that it is measured from."""
        return self.visit.player.reading, self.visit.player.rest.shape_mm

    def enter(self) -> None:  # noqa: B027
        """The tab has been opened."""

    def feed(self, frame: FaceFrame, reading: Reading) -> None:  # noqa: B027
        """Called whether the tab is open or not, as are the next two."""

    def update(self, dt: float) -> None:  # noqa: B027
        """Once a frame."""

    def close(self) -> None:  # noqa: B027
        """The lab is being left."""
