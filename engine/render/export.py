"""Turn heads and skulls into meshes that other programs can open."""

import numpy as np
import trimesh
from PIL import Image
from trimesh.visual.material import PBRMaterial

from biomech.skull.generic import Skull
from engine.render.head_appearance import HeadAppearance
from engine.render.mesh import joined, opaque

BONE = (232, 222, 200, 255)


def skull_parts(skull: Skull) -> dict[str, trimesh.Trimesh]:
    """Return the cranium and the jaw as separate meshes, by name."""
    parts = {}
    for name, chosen in (("cranium", ~skull.on_jaw), ("jaw", skull.on_jaw)):
        used, triangles = np.unique(skull.triangles[chosen[skull.triangles[:, 0]]], return_inverse=True)
        parts[name] = trimesh.Trimesh(skull.points_mm[used], triangles.reshape(-1, 3), process=False)
        material = PBRMaterial(name, baseColorFactor=BONE, metallicFactor=0.0, roughnessFactor=0.8, doubleSided=True)
        parts[name].visual = trimesh.visual.TextureVisuals(material=material)
    return parts


def head_parts(looks: HeadAppearance) -> dict[str, trimesh.Trimesh]:
    """Return the skin, the eyes and the teeth as meshes, by name. The head appearance must have a texture."""
    if looks.texture is None or looks.places is None:
        raise ValueError("looks must have a texture, and these have none")
    material = PBRMaterial(
        "skin", baseColorTexture=Image.fromarray(looks.texture), metallicFactor=0.0, roughnessFactor=0.75
    )
    visual = trimesh.visual.TextureVisuals(uv=looks.places * (1, -1) + (0, 1), material=material)
    skin = looks.skin
    parts = {
        "skin": trimesh.Trimesh(skin.points, skin.triangles, vertex_normals=skin.normals, visual=visual, process=False)
    }
    for name, mesh in (("eyes", looks.eyes), ("teeth", joined([looks.upper_teeth, looks.lower_teeth]))):
        linear = (255 * opaque(np.clip(mesh.colours, 0, 1) ** 2.2)).astype(np.uint8)  # as glTF has its vertex colours
        visual = trimesh.visual.TextureVisuals(
            material=PBRMaterial(name, metallicFactor=0.0, roughnessFactor=0.3, doubleSided=True)
        )
        visual.vertex_attributes["color"] = linear
        parts[name] = trimesh.Trimesh(
            mesh.points, mesh.triangles, vertex_normals=mesh.normals, visual=visual, process=False
        )
    return parts
