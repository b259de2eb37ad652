"""Fill and blend pictures through Laplacian pyramids (Burt and Adelson 1983). Pictures are float32."""

from collections.abc import Sequence

import cv2
import numpy as np

from biomech.arrays import Array

LEVELS = 5


def filled(picture: Array, known: Array) -> Array:
    """Fill the parts of a picture (h, w, 3) that are not `known` (h, w, 1) smoothly from the nearest that are."""

    def pull(weighted: Array, weight: Array) -> Array:
        if min(weight.shape[:2]) < 4:
            mean = weighted.sum(axis=(0, 1)) / (weight.sum() + 1e-9)
            return np.asarray(np.broadcast_to(mean, weighted.shape), np.float32)
        coarse = cv2.pyrUp(pull(cv2.pyrDown(weighted), cv2.pyrDown(weight)[..., None]), dstsize=weight.shape[1::-1])
        sure = np.minimum(3 * weight, 1)
        return np.asarray(weighted * (sure / np.maximum(weight, 1e-6)) + coarse * (1 - sure))

    return pull(picture * known, known)


def blended(pictures: Sequence[Array], weights: Sequence[Array], levels: int = LEVELS) -> Array:
    """Blend pictures by their weights (h, w, 1). Fine detail changes over at a weight's edge, and colour gradually."""
    total = np.sum(weights, axis=0) + 1e-9
    if levels == 0:
        return np.asarray(sum(picture * (weight / total) for picture, weight in zip(pictures, weights, strict=True)))
    size = pictures[0].shape[1::-1]
    smaller = [cv2.pyrDown(picture) for picture in pictures]
    details = [picture - cv2.pyrUp(small, dstsize=size) for picture, small in zip(pictures, smaller, strict=True)]
    coarse = blended(smaller, [cv2.pyrDown(weight / total)[..., None] for weight in weights], levels - 1)
    return np.asarray(cv2.pyrUp(coarse, dstsize=size) + blended(details, weights, 0))
