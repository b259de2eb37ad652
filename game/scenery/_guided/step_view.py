"""Show a guided step on the seated player, as in a mirror."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cache

from panda3d.core import LPoint3, PandaNode

from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from biomech.head.atlas import atlas
from biomech.measures import landmarks as lm
from biomech.measures.movement import Movement
from biomech.sides import Side, each_side
from engine._scene_graph import Node
from engine.easing import approach, ease
from engine.render import shapes
from engine.render.baking import Daylight
from engine.render.lighting import unlit
from engine.render.mesh import Colour, Mesh, joined
from engine.render.stage import Set, Stage
from game import palette
from game.clinic.care._guided_steps import StepKind
from game.clinic.care._walkthrough import Focus, Walkthrough
from game.play.likeness import Likeness
from game.scenery._guided.flower import Flower
from game.scenery._guided.massage_path import FINGERTIP_MM, WAYS, MassagePath, shape_on_stage
from game.scenery._people.sitter import seated
from game.scenery.avatar import Casting
from game.scenery.view import View

DUSK: Colour = (0.07, 0.24, 0.29)
DAYLIGHT = Daylight((-0.35, -0.8, 0.5), sun=(0.46, 0.41, 0.34), sky=(0.76, 0.78, 0.82), ground=(0.66, 0.63, 0.62))
CLOSE_UP = 3.6  # the scale of the player, where the face is what matters
TURNS_DEG = {Focus.FOREHEAD: 10.0, Focus.TEMPLE: 25.0, Focus.CHEEK: 22.0, Focus.JAW: 22.0}  # to show the massaged side
TURN_LAG_S = 0.6
LID_LAG_S = 0.5
BLINK_EVERY_S = 5.0
EYE_RING_MM = 25.0
RIM_MM = 1.3


@cache
def _quiet_room() -> Set:
    return Set((0, -2.5, 0), (0, 0, 0), DAYLIGHT, DUSK)


def step_view(stage: Stage, walkthrough: Walkthrough, likeness: Likeness) -> View:
    """Put the view for this kind of guided step on the stage, and return it."""
    if walkthrough.step.kind is StepKind.EYE_CARE:
        return EyeCareView(stage, walkthrough, likeness)
    if walkthrough.step.kind is StepKind.MASSAGE:
        return MassageView(stage, walkthrough, likeness)
    return RelaxationView(stage, walkthrough, likeness)


class StepView(View):
    """Seats the player in a quiet room, where they act out the step. They do not follow the real face."""

    width = 0.5
    scale = CLOSE_UP

    def __init__(self, stage: Stage, walkthrough: Walkthrough, likeness: Likeness) -> None:
        root = stage.dress(_quiet_room())
        super().__init__(root, seated(root, Casting(likeness), self.scale, chair=False))
        self.avatar.node.set_z(-0.38)
        self._walkthrough = walkthrough
        self._sides = walkthrough.side.sides
        self._shut = 0.0
        self._reading = Reading(0.0, Movement())
        self._furnish(shape_on_stage(likeness))
        self._animate(0.0)

    @abstractmethod
    def _furnish(self, points_mm: Array) -> None:
        """Add what this step shows, given the shape (n, 3) of the player's head."""

    def _ease_lids(self, sides: Sequence[Side], shut: bool, dt: float) -> None:
        """Slowly shut or open the eyes on these sides. The skin is shaped again only while the lids move."""
        if abs(self._shut - shut) > 0.01:
            self._shut = approach(self._shut, shut, LID_LAG_S, dt)
            gap_mm = Movement().rest_eye_mm
            closure_mm = each_side(lambda side: self._shut * gap_mm[side] * (side in sides))
            self._reading = Reading(0.0, Movement(closure_mm=closure_mm))
        self.avatar.follow(self._reading, dt)

    def _marks(self, mark: Mesh, count: int) -> "list[Node[PandaNode]]":
        """Add copies of a flat mark, which is in millimetres. They lie over everything, so no hair hides them."""
        marks: list[Node[PandaNode]] = [mark.scaled(self.scale / 1000).node(self.root) for _number in range(count)]
        for order, node in enumerate(marks):
            unlit(node)
            node.set_two_sided(True)
            node.set_depth_test(False)
            node.set_bin("fixed", order)
        return marks

    def _put(self, mark: "Node[PandaNode]", place_mm: Array) -> None:
        """Show a mark at a place in the head frame."""
        mark.show()
        mark.set_pos(self.root.get_relative_point(self.avatar._head.skull, LPoint3(*place_mm)))


class MassageView(StepView):
    """Moves three gold fingertips over the affected side, which the head turns toward the camera."""

    def _furnish(self, points_mm: Array) -> None:
        self._paths = {area: [MassagePath(points_mm, area, side) for side in self._sides] for area in WAYS}
        fingertip = joined([_ring(0, FINGERTIP_MM, palette.INK), _ring(0, FINGERTIP_MM - RIM_MM, palette.GOLD)])
        self.fingertips = self._marks(fingertip, 3 * len(self._sides))
        self._yaw_deg = 0.0

    def _animate(self, dt: float) -> None:
        focus = self._walkthrough.passage.focus
        toward = sum(-1 if side is Side.LEFT else 1 for side in self._sides)  # with both sides, it faces forward
        self._yaw_deg = approach(self._yaw_deg, toward * TURNS_DEG.get(focus, 0.0), TURN_LAG_S, dt)
        self.avatar.turn_to(Pose(self._yaw_deg, 0, 0), dt)
        for fingertip in self.fingertips:
            fingertip.hide()
        progress = self._walkthrough.passage_progress
        tips_mm = (tip for path in self._paths.get(focus, ()) for tip in path.fingertips_mm(progress, self.time_s))
        for fingertip, tip_mm in zip(self.fingertips, tips_mm, strict=False):
            self._put(fingertip, tip_mm)


class EyeCareView(StepView):
    """Rings the affected eye, and shuts it where the words do. The ring is blue, since gold marks what is massaged."""

    def _furnish(self, points_mm: Array) -> None:
        landmarks_mm = atlas().pins.on(points_mm)
        self._eyes_mm = [landmarks_mm[lm.EYE_OUTLINE[side]].mean(axis=0) for side in self._sides]
        rim = _ring(EYE_RING_MM - 4, EYE_RING_MM, palette.INK)
        ring = joined([rim, _ring(EYE_RING_MM - 3.3, EYE_RING_MM - 0.7, palette.SKY)])
        self._rings = self._marks(ring, len(self._sides))

    def _animate(self, dt: float) -> None:
        focus = self._walkthrough.passage.focus
        blinking = focus is Focus.BLINK and self.time_s % BLINK_EVERY_S < BLINK_EVERY_S / 2
        self._ease_lids(self._sides, blinking or focus is Focus.NIGHT, dt)
        for ring, eye_mm in zip(self._rings, self._eyes_mm, strict=True):
            self._put(ring, eye_mm)


class RelaxationView(StepView):
    """Opens and closes a large flower with the breath, beside the player, who rests."""

    scale = 2.0

    def _furnish(self, points_mm: Array) -> None:
        self.avatar.node.set_pos(-0.3, 0, -0.27)
        self._flower = Flower(self.root)
        self._flower.node.set_pos(0.27, 0.5, 0.25)
        self._flower.node.set_scale(0.48)

    def _animate(self, dt: float) -> None:
        opened = ease(self._walkthrough.passage_progress)
        breath = {Focus.BREATH_IN: opened, Focus.BREATH_OUT: 1 - opened}.get(self._walkthrough.passage.focus)
        self._flower.show(breath or 0.0)
        self._ease_lids(tuple(Side), breath is not None, dt)


def _ring(inner_mm: float, outer_mm: float, colour: Colour) -> Mesh:
    """Build a flat ring that faces the camera."""
    return shapes.lathe([(outer_mm, 0), (inner_mm, 0)], colour, 40).turned(x=90)
