"""Fit heads to pictures of scanned ones, and measure how near they come."""

from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.geometry.rigid import fit_similarity
from biomech.head.atlas import atlas, resting_template
from biomech.head.fitting import depth_correction
from engine.head_building.builder import HeadBuilder
from engine.head_building.views import Views
from engine.host import Host
from engine.render.booth import VIEW_HEIGHT_M
from engine.tracking.per_side.anchor import Sighting
from game.analysis._listener import Listener
from game.research.accuracy.scanned_heads import WHOLE_FACES, learned_correction, scanned_head

SIZE_PX = 640
LEAST_HEADS = 3


def head_fit_errors(folder: Path, listener: Listener) -> tuple[dict[str, dict[str, float]], Array]:
    """Fit each head with a depth correction that was learned from the others.

    Returns each head's errors in millimetres and their mean, and the depth correction that all the heads teach.
    """
    paths = [folder / name for name in WHOLE_FACES if (folder / name).exists()]
    if len(paths) < LEAST_HEADS:
        raise InputError(_("{path} lacks the label maps, such as {name}.").format(path=folder, name=WHOLE_FACES[0]))
    if not find_spec("skimage"):
        raise InputError(_("This needs the research extra. Run `pip install .[research]`."))
    builder = HeadBuilder()
    heads = []
    fits = []
    sizes = []
    with closing(Host(offscreen=True, size_px=(SIZE_PX, SIZE_PX))) as host:
        for path in listener.progress(paths, _("Fitting the heads"), len(paths)):
            head = scanned_head(path)
            heads.append(head)
            pictures = head.pictures(host)
            front, *others = (
                Sighting(picture, found)
                for picture in pictures
                if (found := builder.tracker.track(picture)) is not None
            )
            views = Views(front, others)
            guessed = builder.read(views)
            # The booth's true scale replaces the one that was guessed from the pictures.
            face = replace(guessed, size=guessed.size * 1000 * VIEW_HEIGHT_M / SIZE_PX / guessed.mm_per_px)
            size = fit_similarity(atlas().read_mm, face.shape_mm).scale
            misjudged = guessed.size / face.size
            sizes.append((size, misjudged))
            # The shipped depth correction is taken out, so that one learned without this head can take its place.
            fits.append(builder.fit(face, views).posed_mm - np.outer(size * depth_correction(), (0, 0, 1)))
    gaps = [head.gaps(fit) for head, fit in zip(heads, fits, strict=True)]
    rows = []
    for index, (head, fit, (size, misjudged)) in enumerate(zip(heads, fits, sizes, strict=True)):
        others_mm = learned_correction([forward for other, (_all, forward) in enumerate(gaps) if other != index])
        corrected = fit + np.outer(size * others_mm, (0, 0, 1))
        rows.append(
            {
                "fitted_mm": head.distance_mm(corrected),
                "without_correction_mm": float(gaps[index][0].mean()),
                "scale_guessed_mm": head.distance_mm(misjudged * corrected),
                "template_scaled_mm": head.distance_mm(size * resting_template()),
                "template_mm": head.distance_mm(resting_template()),
            }
        )
    rows.append({name: float(np.mean([row[name] for row in rows])) for name in rows[0]})
    names = [*(path.name for path in paths), "mean"]
    table = {name: {key: round(value, 2) for key, value in row.items()} for name, row in zip(names, rows, strict=True)}
    return table, learned_correction([forward for _all, forward in gaps])
