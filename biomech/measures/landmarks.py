"""Give anatomical names to the numbers of the 478 landmarks.

Landmarks are (478, 3) arrays in pixels of an unmirrored picture: x to the right, y down, z away from the camera.
"""

import numpy as np

from biomech.sides import Sides

COUNT = 478
SKIN_COUNT = 468  # the rest are the irises

MOUTH_CORNER = Sides(left=291, right=61)
UPPER_LIP_INNER, LOWER_LIP_INNER = 13, 14
UPPER_LIP = [61, 185, 40, 39, 37, 0, 267, 269, 270, 409, 291]
LOWER_LIP = [61, 146, 91, 181, 84, 17, 314, 405, 321, 375, 291]
UPPER_LIP_INSIDE = [78, 191, 80, 81, 82, 13, 312, 311, 310, 415, 308]
LOWER_LIP_INSIDE = [78, 95, 88, 178, 87, 14, 317, 402, 318, 324, 308]
BESIDE_NOSE = Sides(left=[269, 391], right=[39, 165])  # the part of the upper lip that a snarl lifts
_PARTING = Sides(left=(310, 318), right=(80, 88))  # inside the upper lip and the lower, half way to the corner
SUBNASALE = 2
CHIN = [152, 175, 199]

MID_BROW = Sides(left=[334, 296, 282, 295], right=[105, 66, 52, 65])
BROW_TOP = Sides(left=[336, 296, 334, 293, 300], right=[107, 66, 105, 63, 70])
UPPER_LID = Sides(left=386, right=159)
LOWER_LID = Sides(left=374, right=145)
INNER_CANTHUS = Sides(left=362, right=133)
OUTER_CANTHUS = Sides(left=263, right=33)
EYE_OUTLINE = Sides(
    left=[263, 466, 388, 387, 386, 385, 384, 398, 362, 382, 381, 380, 374, 373, 390, 249],
    right=[33, 246, 161, 160, 159, 158, 157, 173, 133, 155, 154, 153, 145, 144, 163, 7],
)
IRIS_CENTRE = Sides(left=473, right=468)
IRIS_ACROSS = Sides(left=(474, 476), right=(469, 471))

# Skin that lies on bone and that no expression moves much: nose bridge, eye corners, temples, hairline.
STABLE = [
    *(168, 6, 197, 195, 5, 122, 351, 196, 419, 188, 412),
    *(33, 133, 263, 362, 243, 463, 244, 464),
    *(127, 356, 162, 389, 21, 251, 234, 454, 54, 284, 10, 109, 338),
]

# Multiplies landmarks into camera axes (x right, y up, z toward the camera), and back.
FLIP_TO_CAMERA = np.array([1.0, -1.0, -1.0])
