"""Make the template head do what was measured: its mouth corners and brows move by the same millimetres."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.geometry.surface import frontmost
from biomech.head.template import face_unit, template_head
from biomech.measures.movement import Movement
from biomech.sides import Side, Sides, each_side

MID_BROW_MM = (34.0, 19.0)  # x and y on the template
LIP_PARTING_MM = 9.0  # what the lip units open at full strength
JAW_OPENING_MM = 34.0
SNARL_MM = 5.5  # how far the snarl units lift the lip
SMILE_LIFT = 0.75  # a smile lifts the lip by this share of its corner's rise
BLINK = 0.8  # the strength of the blink unit that shuts the lids
AWAKE = 0.13  # the strength of the blink unit that is taken away at rest, to open them
STRONGEST = 1.6  # face units fold the mesh beyond this
CORNER_UNITS = 5  # a side's first shapes, which move its mouth corner
BLINK_UNIT = 7  # the index of the blink among a side's shapes
SIDE_UNITS = 9  # the number of shapes for each side
_NEIGHBOURS = np.array([(unit, (unit + 1) % CORNER_UNITS) for unit in range(CORNER_UNITS)])


@dataclass(frozen=True)
class Rig:
    """`Rig` holds shapes (k, n, 3) that add to the template's points: nine for each side, the lips, and the jaw."""

    rest: Array  # (n, 3): turns the template's blank stare into a relaxed face
    shapes: Array
    corner_moves: Sides[Array]  # (5, 2): outward and up, anticlockwise, for the first five shapes of a side
    brow_moves: tuple[float, float]  # up and down

    def weights(self, movement: Movement) -> Array:
        """Return the weight of each shape (k,) that makes the template do this movement."""
        weights: list[float] = []
        for side in Side:
            brow_mm = movement.brow_mm[side]
            up_mm, down_mm = self.brow_moves
            closed = movement.closure_mm[side] / max(movement.rest_eye_mm[side], 1.0)
            weights += self._corner(side, np.array([movement.outward_mm[side], movement.upward_mm[side]])).tolist()
            weights += [max(brow_mm / up_mm, 0), max(brow_mm / down_mm, 0), min(max(closed, -0.2), 1)]
            weights.append(max(movement.snarl_mm[side] - SMILE_LIFT * max(movement.upward_mm[side], 0), 0) / SNARL_MM)
        jaw_mm = max(movement.jaw_mm, 0)
        weights += [min(max(movement.lips_mm - jaw_mm, 0) / LIP_PARTING_MM, 1), min(jaw_mm / JAW_OPENING_MM, 1)]
        return np.minimum(weights, STRONGEST)

    def _corner(self, side: Side, move: Array) -> Array:
        """Return the weights of the corner's shapes that make this move, using the two whose directions flank it."""
        weights = np.zeros(CORNER_UNITS)
        for pair, amounts in zip(_NEIGHBOURS, (self._corner_inverses[side] @ move).tolist(), strict=True):
            if min(amounts) >= 0:
                weights[pair] = amounts
                break
        return weights

    @cached_property
    def _corner_inverses(self) -> Sides[Array]:
        """Return the matrices (5, 2, 2) that turn a corner's move into the weights of two neighbouring shapes."""
        return each_side(lambda side: np.linalg.inv(self.corner_moves[side][_NEIGHBOURS].transpose(0, 2, 1)))


@cache
def template_rig() -> Rig:
    """Build the rig from the template's face units."""
    head = template_head()
    x = np.abs(head.points_mm[:, :1])
    # The smile unit lifts the whole mouth. A smile is read from its curve, so the middle is held back.
    curved = 1 - 0.65 * smoothstep(22, 3, x) * (0, 1, 0)
    shapes = []
    for side in Side:
        own_half = smoothstep(-14, 14, side.sign * head.points_mm[:, :1])
        shapes += [
            face_unit("mouthStretch", side),
            face_unit("mouthDimple", side),
            curved * face_unit("mouthSmile", side) + 0.3 * face_unit("cheekSquint", side),
            own_half * face_unit("mouthPucker"),
            face_unit("mouthFrown", side),
            0.8 * face_unit("browOuterUp", side) + own_half * face_unit("browInnerUp"),
            face_unit("browDown", side),
            face_unit("eyeBlink", side) * (BLINK + AWAKE),
            face_unit("mouthUpperUp", side) + 0.6 * face_unit("noseSneer", side),
        ]
    shapes.append(sum(0.8 * face_unit(name, side) for name in ("mouthUpperUp", "mouthLowerDown") for side in Side))
    shapes.append(face_unit("jawOpen"))
    stack = np.array(shapes)
    corners, weights = frontmost(head.points_mm, head.triangles, np.array([MID_BROW_MM]))
    up_mm, down_mm = stack[CORNER_UNITS : CORNER_UNITS + 2, corners[0], 1] @ weights[0]
    rest = (
        sum(0.2 * curved * face_unit("mouthSmile", side) - AWAKE * face_unit("eyeBlink", side) for side in Side)
        - 0.1 * shapes[-2]
    )
    left, right = stack[:CORNER_UNITS], stack[SIDE_UNITS : SIDE_UNITS + CORNER_UNITS] * (-1, 1, 1)
    moves = Sides(left[:, head.mouth_corner(Side.LEFT), :2], right[:, head.mouth_corner(Side.RIGHT), :2])
    return Rig(rest, stack, moves, (up_mm, down_mm))
