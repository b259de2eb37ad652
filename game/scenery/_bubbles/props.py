"""Build what stands on the spa's table in the bubble levels. Each is in metres, and stands on the origin."""

from functools import cache

import cv2
import numpy as np
from panda3d.core import Texture

from biomech.arrays import smoothstep
from engine.render import shapes
from engine.render.mesh import Mesh, joined, mixed
from engine.render.textures import texture_of
from game import palette

WATER = (0.05, 0.25, 0.45)
_SUDS = (226, 236, 247)


def stand(height: float) -> Mesh:
    """Build the slim stand that carries a ring."""
    profile = [(0.075, 0), (0.072, 0.012), (0.02, 0.028), (0.009, 0.06), (0.008, height)]
    return shapes.lathe(profile, palette.SLATE, 12)


def basin() -> Mesh:
    """Build a low stoneware basin."""
    glaze = mixed(palette.SLATE, palette.SKY, 0.3)
    return shapes.lathe([(0.1, 0), (0.17, 0.025), (0.215, 0.065), (0.228, 0.095), (0.215, 0.095), (0, 0.08)], glaze, 22)


@cache
def foam() -> Texture:
    """Paint a heap of foam that fits the basin, from the back to the front."""
    random = np.random.default_rng(2)
    picture = np.full((128, 512, 4), (*_SUDS, 0), np.uint8)
    cv2.ellipse(picture, (256, 70), (240, 46), 0, 0, 360, (*_SUDS, 255), -1, cv2.LINE_AA)
    x = random.uniform(-1, 1, 900)
    y = np.sqrt(1 - x**2) * random.uniform(-1, 1, len(x))
    for index in np.argsort(y):
        centre = round(256 + 236 * x[index]), round(68 + 44 * y[index])
        radius = round(3 + 15 * random.random() ** 5)
        cv2.circle(picture, centre, radius, (*_SUDS, 255), -1, cv2.LINE_AA)
        cv2.circle(picture, (centre[0] - 1, centre[1] - 1), radius - 2, (255, 255, 255, 255), -1, cv2.LINE_AA)
    return texture_of(cv2.GaussianBlur(picture, (0, 0), 1))


def water_column(radius: float, height: float) -> Mesh:
    """Build a tall glass of deep blue water on a foot. Its light is painted on, so it is to be drawn unlit."""
    water = shapes.lathe([(radius, 0.04), (radius, height - 0.035)], WATER, 24)
    across = water.points[:, 0] / radius
    depths = mixed(np.multiply(WATER, 0.6), WATER, smoothstep(0, height, water.points[:, 2]))
    glints = 0.5 * np.exp(-(((across + 0.72) / 0.12) ** 2)) + 0.3 * np.abs(across) ** 12
    lip = shapes.lathe(
        [(radius, height - 0.035), (radius, height), (0, height)], mixed(palette.SKY, palette.WHITE, 0.45), 24
    )
    foot = shapes.lathe([(radius + 0.02, 0), (radius + 0.02, 0.035), (radius, 0.042)], palette.SLATE, 24)
    return joined([water.painted(mixed(depths, palette.SKY, glints)), lip, foot])


def tulips() -> Mesh:
    """Build a small vase of white and lilac tulips."""
    vase = shapes.lathe([(0.035, 0), (0.058, 0.04), (0.052, 0.09), (0.025, 0.135), (0.032, 0.155)], palette.WHITE, 12)
    parts = [vase]
    for index, (x, z) in enumerate(((-0.075, 0.22), (0.0, 0.255), (0.07, 0.21))):
        stem = shapes.tube([(0, 0, 0.13), (0.35 * x, 0, 0.19), (x, 0, z)], 0.004, palette.FERN, 4)
        cup = [(0, 0), (0.02, 0.01), (0.023, 0.032), (0.013, 0.058)]
        bloom = shapes.lathe(cup, palette.WHITE if index == 1 else palette.LAVENDER, 7).turned(y=300 * x)
        parts += [stem, bloom.at(x, 0, z)]
    leaf = shapes.leaf(0.13, 0.04, palette.FERN, detail=3).turned(x=55)
    return joined([*parts, *(leaf.turned(z=turn).at(0, 0, 0.14) for turn in (55, -55))])
