"""Read a folder of scans into training subjects."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.errors import InputError
from biomech.formats.meshes import MESH_UNITS_MM, VOLUME_SUFFIXES, read_mesh, read_volume
from biomech.skull.rays import bone_rays
from biomech.skull.registration import sample_head
from biomech.skull.regression import Subject
from biomech.skull.solids import MeshSolid, Solid, VoxelSolid

BONE_LABELS = (515, 516)
FAULTY_MM = 15.0  # this far from the literature's depth, a ray has passed through a gap in the segmented bone
LEAST_THICKNESS_MM = 1.0
LEAST_RAYS = 300
_ROLE = re.compile(r"(?i)(?<![a-z])(head|skin|skull|bone)(?![a-z])")


@dataclass(frozen=True)
class Scan:
    """`Scan` names one subject's files: a label volume, or a mesh of the head and one of the skull."""

    name: str
    head: Path
    skull: Path | None = None  # a label volume holds both

    def solids(self, bone_labels: Sequence[int]) -> tuple[Solid, Solid]:
        """Read the head and the skull. In a volume, the voxels with `bone_labels` are the skull."""
        if self.skull:
            return MeshSolid(*read_mesh(self.head)), MeshSolid(*read_mesh(self.skull))
        labels, to_mm = read_volume(self.head)
        if not (bone := np.isin(labels, bone_labels)).any():
            message = _("No voxel has the bone label {labels}. Name the right ones with --bone-label.")
            raise InputError(message.format(labels=", ".join(map(str, bone_labels))))
        return VoxelSolid(labels > 0, to_mm, 3.0), VoxelSolid(bone, to_mm, 1.0)


def find_scans(folder: Path) -> list[Scan]:
    """Find the label volumes and the pairs of meshes under a folder.

    The paths of a pair differ only in `head` (or `skin`) and `skull` (or `bone`).
    """
    if not folder.is_dir():
        raise InputError(_("{path} is not a folder. Name the one that holds the scans.").format(path=folder))
    scans = []
    pairs = dict[str, dict[bool, Path]]()
    for path in sorted(entry for entry in folder.rglob("*") if not entry.name.startswith(".")):
        name = path.relative_to(folder).as_posix()
        if name.lower().endswith(VOLUME_SUFFIXES):
            scans.append(Scan(name, path))
        elif path.suffix.lower() in MESH_UNITS_MM:
            roles = _ROLE.findall(re.sub(r"(?i)(head|skull)s/", r"\1/", name))
            if roles:
                stem = re.sub(r"(?i)(head|skull)s/", "", name).removesuffix(path.suffix)
                subject = _ROLE.sub("", stem).strip("/_-. ")
                is_skull = roles[-1].lower() in ("skull", "bone")
                pairs.setdefault(subject, {})[is_skull] = path
    for subject, paths in pairs.items():
        if len(paths) < 2:
            message = _("{path} has no partner. Each subject needs two meshes, such as 01_head.ply and 01_skull.ply.")
            raise InputError(message.format(path=next(iter(paths.values()))))
        scans.append(Scan(subject, paths[False], paths[True]))
    return scans


def subject_of(name: str, head: Solid, skull: Solid) -> Subject:
    """Measure the soft tissue between a head and its skull along each ray.

    Rays that are cut off or faulty become NaN. Raises InputError if too few are left.
    """
    sampled = sample_head(head)
    rays = bone_rays()
    thickness = sampled.radii_mm - skull.radii(sampled.placement.centre_mm, sampled.placement.directions)
    sound = (
        rays.on_bone
        & sampled.seen
        & (thickness > LEAST_THICKNESS_MM)
        & (np.abs(thickness - rays.thickness_mm) < FAULTY_MM)
    )
    if sound.sum() < LEAST_RAYS:
        raise InputError(_("The skull does not lie inside the head. Give both in the same frame and unit."))
    return Subject(name, sampled, np.where(sound, thickness, np.nan))
