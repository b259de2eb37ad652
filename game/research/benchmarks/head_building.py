"""Time the building of a head, and its loading at a later visit. The face is the rendered template."""

import time
from contextlib import closing
from statistics import median

from biomech.geometry.rigid import Pose
from biomech.measures.movement import Movement
from biomech.patient_head import PatientHead
from engine.head_building.builder import HeadBuilder
from engine.head_building.views import TURNS, Views
from engine.host import Host
from engine.render.booth import SIZE_PX
from engine.tracking.per_side.anchor import Sighting
from game.play.likeness import Likeness
from game.play.rehearsal import model_player
from game.research.accuracy.tracker.rendered_heads import RENDERED_HEADS, Studio
from game.research.benchmarks.timing import times_ms


def building_figures() -> dict[str, float]:
    """Time the builder's preparation, the slowest of three builds, and the loading of a stored head, in seconds."""
    with closing(Host(offscreen=True, size_px=SIZE_PX)) as host, closing(Studio(host, RENDERED_HEADS[0])) as studio:
        stills = [studio.posing(Movement(), Pose(*turn)) for turn in ((0, 0), *TURNS)]
    started = time.perf_counter()
    builder = HeadBuilder()
    preparing_s = time.perf_counter() - started
    front, *others = (Sighting(still, found) for still in stills if (found := builder.tracker.track(still)) is not None)
    views = Views(front, others)
    built: list[Likeness] = []
    build_ms = times_ms(lambda _run: built.append(Likeness(builder.build(views)).ready()), range(3))
    assert built[0].head is not None
    stored = built[0].head.encoded()
    player = model_player()
    returning_ms = median(times_ms(lambda _run: player.wear(Likeness(PatientHead.decoded(stored)).ready()), range(3)))
    return {
        "head_preparation_s": preparing_s,
        "head_build_s": max(build_ms) / 1000,
        "returning_patient_s": returning_ms / 1000,
    }
