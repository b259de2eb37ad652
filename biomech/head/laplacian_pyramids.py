"""Fill and blend pictures through Laplacian pyramids (Burt and Adelson 1983). Pictures are float32."""

from collections.abc import Sequence

import cv2
import numpy as np

from biomech.arrays import Array

LEVELS = 5


def filled(picture: Array, known: Array) -> Array:
    """The picture (h, w, 3), with what is not `known` (h, w, 1) eased in from the nearest that is."""

    def pull(weighted: Array, weight: Array) -> Array:
        if min(weight.shape[:2]) < 4:
            return np.asarray(
                np.broadcast_to(weighted.sum(axis=(0, 1)) / (weight.sum() + 1e-9), weighted.shape), np.float32
            )
        coarse = cv2.pyrUp(pull(cv2.pyrDown(weighted), cv2.pyrDown(weight)[..., None]), dstsize=weight.shape[1::-1])
        sure = np.minimum(3 * weight, 1)
        return np.asarray(weighted * (sure / np.maximum(weight, 1e-6)) + coarse * (1 - sure))

    return pull(picture * known, known)


def blended(pictures: Sequence[Array], weights: Sequence[Array], levels: int = LEVELS) -> Array:
    """Fine detail changes over at the edge of each weight (h, w, 1), and broad colour far more gently."""
    total = np.sum(weights, axis=0) + 1e-9
    if levels == 0:
        return np.asarray(sum(each * (weight / total) for each, weight in zip(pictures, weights, strict=True)))
    size, smaller = pictures[0].shape[1::-1], [cv2.pyrDown(each) for each in pictures]
    details = [each - cv2.pyrUp(small, dstsize=size) for each, small in zip(pictures, smaller, strict=True)]
    coarse = blended(smaller, [cv2.pyrDown(weight / total)[..., None] for weight in weights], levels - 1)
    return np.asarray(cv2.pyrUp(coarse, dstsize=size) + blended(details, weights, 0))
