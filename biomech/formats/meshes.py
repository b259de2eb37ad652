"""Read meshes and label volumes into the head frame's axes and millimetres, and write meshes."""

import zlib
from pathlib import Path

import numpy as np
import trimesh

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.whole_files import write_whole

MESH_UNITS_MM = {".ply": 1.0, ".stl": 1.0, ".obj": 1.0, ".off": 1.0, ".glb": 1000.0, ".gltf": 1000.0}
VOLUME_SUFFIXES = (".nii", ".nii.gz", ".mgz")
MOST_MESH_BYTES = 500e6
MOST_VOXELS = 1e9
FROM_RAS = np.array([[-1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])  # right, anterior, superior


def read_mesh(path: Path) -> tuple[Array, Array]:
    """Read a mesh's points (n, 3) in mm and its triangles (m, 3). Points that no triangle uses are dropped."""
    unit_mm = mesh_unit_mm(path)
    _check_size(path, MOST_MESH_BYTES)
    try:
        mesh = trimesh.load_mesh(path, process=False, skip_materials=True)
        points = unit_mm * np.asarray(mesh.vertices, float)
        triangles = np.asarray(mesh.faces)
        whole = len(triangles) > 0 and bool(np.isfinite(points[triangles]).all())
    except Exception:  # trimesh's parsers raise many kinds of error for a damaged file
        whole = False
    if not whole:
        raise InputError(_("{path} holds no triangles, or is damaged. Export the surface again.").format(path=path))
    used, triangles = np.unique(triangles, return_inverse=True)
    return points[used], triangles.reshape(-1, 3)


def write_mesh(path: Path, parts: dict[str, trimesh.Trimesh]) -> None:
    """Write parts given in mm to one file, in that format's unit. A glTF file keeps them apart, by name."""
    scene = trimesh.Scene({name: part.copy().apply_scale(1 / mesh_unit_mm(path)) for name, part in parts.items()})
    kind = path.suffix.lower()[1:]
    if kind == "gltf":
        encoded = scene.export(file_type=kind, embed_buffers=True)["model.gltf"]
    elif kind == "glb":
        encoded = scene.export(file_type=kind, include_normals=True)
    else:
        encoded = scene.to_mesh().export(file_type=kind)
    write_whole(path, encoded.encode() if isinstance(encoded, str) else encoded)


def mesh_unit_mm(path: Path) -> float:
    """Return the millimetres in one unit of the file's format. Raises InputError for an unknown format."""
    if path.suffix.lower() not in MESH_UNITS_MM:
        message = _("{path} is no mesh format that is known. Use one of: {formats}.")
        raise InputError(message.format(path=path, formats=", ".join(MESH_UNITS_MM)))
    return MESH_UNITS_MM[path.suffix.lower()]


def read_volume(path: Path) -> tuple[Array, Array]:
    """Read a volume's labels (i, j, k), and the map (4, 4) from their indices to millimetres."""
    import nibabel  # slow to import, and only training needs it

    _check_size(path, 4 * MOST_VOXELS)
    try:
        image = nibabel.squeeze_image(nibabel.load(path))
        if len(image.shape) == 3 and np.prod(image.shape, dtype=float) <= MOST_VOXELS:
            return np.asarray(image.dataobj), FROM_RAS @ image.affine
    except (OSError, EOFError, ValueError, zlib.error, nibabel.filebasedimages.ImageFileError):
        pass
    raise InputError(_("{path} is not a whole three-dimensional label volume. Export it again.").format(path=path))


def _check_size(path: Path, most_bytes: float) -> None:
    """Raise InputError if the file is missing or too large."""
    if not path.is_file():
        raise InputError(_("The file {path} was not found. Check its name.").format(path=path))
    if path.stat().st_size > most_bytes:
        raise InputError(
            _("{path} is larger than {most:.0f} MB. Simplify it.").format(path=path, most=most_bytes / 1e6)
        )
