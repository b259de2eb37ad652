"""Kiosk visits, one after another in accelerated time, and what each leaves behind. The patients are simulated."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import closing

import psutil

from engine.host import Host
from engine.sources.simulated import WEAK_RIGHT_MM, DemoPatient
from engine.tracking.face_frame import FaceFrame
from game.app import App
from game.clinic.care.prescriptions import Item, Prescription, Prescriptions
from game.clinic.patients import Patient
from game.clinic.people.cards import Cards
from game.clinic.people.staff import Staff
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.play.visit import Visit
from game.research.benchmarks.large_clinic import scratch_records
from game.screens.navigation.kiosk import Kiosk
from game.screens.parts.form import Form

VISITS, WARM_UP = 500, 50
STEP_S, MOST_STEPS = 0.25, 2000


class Hurried(DemoPatient):
    """Passes for a camera, and skips to the next frame that is asked for."""

    kind, simulated = "camera", False

    def poll(self, dt: float) -> list[FaceFrame]:
        return super().poll(dt)[-1:]


def soak_figures() -> dict[str, float]:
    with scratch_records() as records:
        after = list(visits(records, VISITS))
    return {f"soak_{name}_after_{count}": after[count - 1][name] for name in after[0] for count in (WARM_UP, VISITS)}


def visits(records: Records, count: int, inspect: Callable[[App], object] | None = None) -> Iterator[dict[str, float]]:
    """Each patient signs in, is calibrated, scores in the next of the levels, and signs out."""
    Staff(records).add("Bench", "274913")
    with closing(Visit(records)) as nobodys, closing(Host(offscreen=True, size_px=(640, 360))) as host:
        nobodys.use(Hurried())
        (kiosk := Kiosk(app := App(host, nobodys), None)).start()
        gc.freeze()
        for number in range(count):
            _visit(kiosk, _enrolled(records, number), inspect)
            gc.collect()
            process = psutil.Process()
            yield {
                "memory_mb": process.memory_info().rss / 1e6,
                "nodes": app.stage.count_nodes() + host.base.render2d.count_num_descendants(),
                "tasks": len(host.base.task_mgr.getAllTasks()),
                "threads": threading.active_count(),
                "open_files": process.num_fds() if hasattr(process, "num_fds") else len(process.open_files()),
            }
        gc.unfreeze()


def _enrolled(records: Records, number: int) -> str:
    """Returns the token of their card."""
    records.add_patient(Patient(code := f"P{number}", f"Simulated patient {number}"))
    kind = LEVELS[number % len(LEVELS)]
    item = Item.of(kind, kind.configure(changes={"target_score": 1, "hold_s": 0.6}))
    Prescriptions(records).save(code, Prescription(items=(item,)))
    records.save_ranges(code, WEAK_RIGHT_MM)
    Cards(records).issue(code, card := Cards(records).unused())
    return card.token


def _visit(kiosk: Kiosk, token: str, inspect: Callable[[App], object] | None) -> None:
    app, drawn = kiosk.app, None
    assert isinstance(app.screen, Form), "the kiosk is waiting for a card"
    kiosk.admit(app.screen, lambda cards: cards.by_token(token))
    for _step in range(MOST_STEPS):
        app.visit.flush().result()
        app.host.output.set_active(drawn is not app.screen)  # each screen is drawn once
        drawn = app.screen
        app.host.step(STEP_S)
        if not kiosk.practice:
            return
        if inspect:
            inspect(app)
        if app.screen is drawn and (control := next(filter(None, map(app.controls.named, ("start", "leave"))), None)):
            control.action()
    raise RuntimeError(f"the visit is stuck on {type(app.screen).__name__}")
