"""Light the things that move: with a shader where there is OpenGL, and with plain lights where there is none."""

from enum import Enum
from functools import cache

from panda3d.core import AmbientLight, DirectionalLight, LColor, LVector3, Material, PandaNode, Shader

from assets import FOLDER
from engine._scene_graph import Node
from engine.render.baking import Daylight


class Finish(Enum):
    """Says how a surface reflects light, as the shader's `finish` input.

    The values are the highlight's strength, its tightness, and how far red light creeps into shadow.
    """

    MATTE = (0.0, 1.0, 0.0)
    SKIN = (0.05, 18.0, 1.0)
    SATIN = (0.22, 30.0, 0.0)
    WET = (0.9, 220.0, 0.0)

    def give_to(self, node: "Node[PandaNode]") -> None:
        """Give this finish to a node and everything under it."""
        node.set_shader_input("finish", LVector3(*self.value))


def light(root: "Node[PandaNode]", daylight: Daylight, shaders: bool) -> None:
    """Light everything under `root`, for a camera that looks roughly along +y."""
    x, y, z = LVector3(*daylight.toward_sun).normalized()
    if shaders:
        root.set_shader(shader())
        root.set_shader_input("toward_sun", LVector3(x, z, -y))
        for name in ("sun", "sky", "ground"):
            root.set_shader_input(name, LVector3(*getattr(daylight, name)))
        Finish.MATTE.give_to(root)
        return
    sun, ambient = DirectionalLight("sun"), AmbientLight("sky")
    sun.set_direction(LVector3(-x, -y, -z))
    sun.set_color(LColor(LVector3(*daylight.sun) * 0.6, 1))
    ambient.set_color(LColor(LVector3(*daylight.sky) * 0.92, 1))
    white = Material()  # without one, the software renderer applies a point's colour twice
    white.set_ambient((1, 1, 1, 1))
    white.set_diffuse((1, 1, 1, 1))
    root.set_material(white)
    # A light that hung under `root` would refer back to it, and Panda3D would then never free the scene.
    root.set_light(Node(sun))
    root.set_light(Node(ambient))


def unlit(node: "Node[PandaNode]") -> None:
    """Make a node show its own colours, with no shader or light."""
    node.set_shader_off(1)
    node.set_light_off(1)


@cache
def shader(textured: bool = False) -> Shader:
    """Return the shader that lights moving things, with or without a texture."""
    vertex, fragment = ((FOLDER / "shaders" / f"lit.{kind}").read_text(encoding="utf-8") for kind in ("vert", "frag"))
    if textured:  # a separate shader, since without a GPU a plain white texture would slow everything else down
        vertex, fragment = (text.replace("\n", "\n#define TEXTURED\n", 1) for text in (vertex, fragment))
    return Shader.make(Shader.SL_GLSL, vertex, fragment)
