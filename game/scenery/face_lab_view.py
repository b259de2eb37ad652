"""Show the head on a plain ground, where it can be turned, looked into and measured."""

from dataclasses import astuple
from enum import Enum

import numpy as np
from panda3d.core import CullFaceAttrib, TransparencyAttrib

from assets.text import N_
from biomech.arrays import Array
from biomech.face_meter import Reading
from biomech.geometry.rigid import Pose
from biomech.head.template import template_head
from biomech.measures import landmarks as lm
from biomech.measures.facial_animation_parameters import fap_table
from biomech.measures.movement import Movement
from biomech.muscles.network import NAMES
from biomech.patient_head import asymmetry_mm
from biomech.sides import Side
from biomech.surrogate.muscles import GROUPS
from engine.easing import approach
from engine.render.baking import Daylight
from engine.render.head import NECK_PIVOT_MM, HeadModel
from engine.render.head_appearance import CLAY
from engine.render.mesh import Colour, Mesh, opaque, rewrite
from engine.render.skull_and_muscles import Dots, DrawnSkull, MuscleModel
from engine.render.stage import Set, Stage
from game import palette
from game.colour_maps import ACTIVATION_SCALE, ASYMMETRY_SCALE, STRAIN_SCALE, coloured
from game.play.lab_settings import Backdrop, Colours, LabSettings
from game.play.likeness import Likeness

LIGHT = Daylight((-0.45, -1.0, 0.7), (0.55, 0.53, 0.5), (0.66, 0.68, 0.7), (0.4, 0.38, 0.36))
BACKDROPS = {Backdrop.LIGHT: palette.MINT, Backdrop.DARK: palette.INK}
MUSCLE: Colour = (0.78, 0.47, 0.45)
ZOOMS = (0.7, 2.6)
MOST_PITCH_DEG = 60.0


class Look(Enum):
    """Names a way to draw the head in the face lab. Each value is its label."""

    SKIN = N_("Skin")
    PLAIN = N_("Plain")
    SEE_THROUGH = N_("See-through")
    SKULL = N_("Skull, muscles")
    LANDMARKS = N_("Landmarks")
    MPEG_4 = N_("MPEG-4 points")
    ASYMMETRY = N_("Asymmetry")

    @property
    def inside(self) -> bool:
        """Return whether the skull and the muscles are drawn."""
        return self in (Look.SEE_THROUGH, Look.SKULL)


class Orbit:
    """Holds the direction and the zoom from which the head is seen. It outlasts a change of view."""

    def __init__(self) -> None:
        self.yaw_deg = 0.0
        self.pitch_deg = 0.0
        self.zoom = 1.0

    def turn(self, yaw_deg: float, pitch_deg: float = 0.0) -> None:
        """Turn by these angles, within the limit of the pitch."""
        self.yaw_deg += yaw_deg
        self.pitch_deg = min(max(self.pitch_deg + pitch_deg, -MOST_PITCH_DEG), MOST_PITCH_DEG)

    def magnify(self, notches: int) -> None:
        """Zoom by notches of the mouse wheel, within the limits of the zoom."""
        self.zoom = min(max(self.zoom * 1.2**notches, ZOOMS[0]), ZOOMS[1])


class LabView:
    """Draws a likeness in one of the face lab's ways, and moves it with each reading."""

    def __init__(self, stage: Stage, likeness: Likeness, look: Look, mirror: Side | None, backdrop: Backdrop) -> None:
        """Put the head on the stage.

        A mirror changes the skin alone: bones, muscles and points stay as they were measured.
        """
        self.look = look
        self._side = mirror
        self._network = likeness.muscles
        self._mirror = None if look is Look.ASYMMETRY else mirror
        root = stage.dress(Set((0.0, -1.0, 0.0), (0.0, 0.0, 0.0), LIGHT, BACKDROPS[backdrop]))
        shown = likeness.mirrored(self._mirror)
        self._turntable = root.attach_new_node("turntable")
        self._head = HeadModel(self._turntable, looks=shown.appearance if look is Look.SKIN else shown.plain)
        self._head.node.set_pos(0, -(NECK_PIVOT_MM[2] + 55) / 1000, (NECK_PIVOT_MM[1] + 18) / 1000)
        frame = self._head.skull
        template = template_head()
        self._movement = Movement()
        # The orbit's yaw, pitch and zoom, the lift, and the three angles of the head's pose, as they are drawn now.
        self._shown = np.array([0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0])
        self._skull = DrawnSkull(frame, likeness.skull) if look.inside else None
        self._muscles = MuscleModel(frame, self._network.rest) if look.inside else None
        if look is Look.MPEG_4:
            self._dotted = list({fap.landmark for fap in fap_table()})
        else:
            self._dotted = list(range(lm.SKIN_COUNT))
        self._dots = None
        if look in (Look.LANDMARKS, Look.MPEG_4):
            dot_size = 1.7 if look is Look.MPEG_4 else 0.8
            self._dots = Dots(frame, self._network.skin_mm[self._dotted], dot_size, palette.TEAL)
            self._dots.node.set_bin("fixed", 0)
            self._dots.node.set_depth_test(False)
        self._veil = None
        if look.inside:
            self._head.flesh.hide()
        if look is Look.SEE_THROUGH:
            self._veil = Mesh.of(shown.points_mm, template.visible_triangles, CLAY).node(frame)
            # The head is drawn as a mirror image, which reverses the winding of its triangles.
            self._veil.set_attrib(CullFaceAttrib.make(CullFaceAttrib.M_cull_counter_clockwise))
            self._veil.set_transparency(TransparencyAttrib.M_alpha)
        self.largest_asymmetry_mm = 0.0
        self._moves_mm: Array | None = None
        self.paint: Array | None = None  # colours (n, 3) for the skin

    def show(
        self,
        reading: Reading,
        orbit: Orbit,
        settings: LabSettings,
        lit: tuple[str, ...] | None,
        dt: float,
        lift: float = 0.0,
    ) -> None:
        """Draw a reading, and ease the head toward the orbit and the reading's pose.

        `lit` names the muscles to pick out. `lift` is the share of the stage's height that a graph takes.
        """
        if reading.movement:
            self._movement = reading.movement.mirrored(self._mirror) if self._mirror else reading.movement
            self._moves_mm = reading.moves_mm(self._mirror)
        wanted = (orbit.yaw_deg, orbit.pitch_deg, orbit.zoom, lift, *astuple(reading.pose or Pose()))
        self._shown += (wanted - self._shown) * approach(0, 1, 0.08, dt)
        yaw, pitch, zoom, lift, *pose = self._shown
        self._turntable.set_hpr(0, pitch, 0)
        self._turntable.set_h(self._turntable, yaw)
        self._turntable.set_scale(1.45 * zoom * (1 - 0.8 * lift))
        self._turntable.set_z(0.25 * lift)
        self._head.show(self._movement, Pose(*pose), self._moves_mm)
        if self._veil:
            rewrite(self._veil, self._head.points_mm, self._head.normals)
            self._veil.set_alpha_scale(settings.opacity)
        if self._skull and self._muscles:
            self._skull.show(reading.jaw_deg)
            self._show_muscles(self._muscles, reading, settings, lit)
        if self._dots and reading.muscles:
            self._dots.show(reading.muscles.skin_mm[self._dotted])
        if self.look is Look.ASYMMETRY:
            self._show_asymmetry()
        elif self.paint is not None:
            rewrite(self._head.skin, self._head.points_mm, self._head.normals, opaque(self.paint))

    def _show_muscles(
        self, model: MuscleModel, reading: Reading, settings: LabSettings, lit: tuple[str, ...] | None
    ) -> None:
        """Colour and size the muscles as the settings say, or pick out those that are `lit`."""
        state = reading.muscles or self._network.rest
        colours = coloured(state.strains, STRAIN_SCALE)
        sizes = np.array([float(name not in settings.hidden_muscles) for name in NAMES])
        if settings.colours is Colours.ACTIVATION:
            drawn = np.array([[name in group.drawn for group in GROUPS] for name in NAMES])
            colours = coloured((drawn[..., None] * state.activations).max(axis=1), ACTIVATION_SCALE)
        if settings.colours is Colours.FLESH or lit is not None:
            colours[:] = MUSCLE
        if lit is not None:
            chosen = np.isin(NAMES, lit)
            colours[chosen] = (1.0, 0.72, 0.1)
            sizes = np.where(chosen, 1.35, 0.45 * sizes)
        model.show(state, colours, sizes)

    def _show_asymmetry(self) -> None:
        """Colour the skin by its asymmetry, and note the largest that is visible."""
        points = self._head.points_mm
        distances = asymmetry_mm(points.astype(float))
        if self._side:  # the side that is mirrored is the reference, so only the other side is coloured
            distances *= self._side.sign * points[:, 0] < 0
        self.largest_asymmetry_mm = float(distances[~template_head().hidden].max())
        colours = coloured(distances, ASYMMETRY_SCALE) * (1 - 0.7 * template_head().inside_mouth[:, None])
        rewrite(self._head.skin, points, self._head.normals, opaque(colours))
