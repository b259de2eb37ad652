"""Load the ways in which the template's shape can differ from person to person."""

from functools import cache

import numpy as np

from assets import third_party
from biomech.arrays import Array
from biomech.head.template import PEOPLES, SEXES, target, template_head

PARTS = ("head", "forehead", "chin", "nose", "mouth", "l-cheek", "l-eye")
LOCAL_SD, WHOLE_SD = 0.3, 0.35  # of a target's full strength, among adults


@cache
def shape_targets() -> Array:
    """Return the template's changes of shape (k, n, 3) in mm, each one standard deviation in size.

    All are symmetric. Asymmetry is left to the residual of the fit.
    """
    head = template_head()
    eyes = np.linalg.norm(np.abs(head.points_mm) - head.eyes_mm.left, axis=1) < 18
    whole = np.array(
        [
            target(f"{people}-{sex}-{age}.target.gz", head.body_index)
            for people in PEOPLES
            for sex in SEXES
            for age in ("young", "old")
        ]
    )
    whole -= whole[:, eyes].mean(axis=1, keepdims=True)  # taller people have their heads higher up
    local = []
    for path in sorted(third_party("makehuman").glob("*.target.gz")):
        if path.name.startswith(PARTS) and not path.name.startswith("head-trans") and "-angle-" not in path.name[:11]:
            moves = target(path.name, head.body_index)
            mirrored = moves[head.twins] * (-1, 1, 1)
            local.append(moves + mirrored if path.name.startswith("l-") else (moves + mirrored) / 2)
    return np.concatenate([WHOLE_SD * (whole - whole.mean(axis=0)), LOCAL_SD * np.array(local)])
