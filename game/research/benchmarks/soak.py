"""Run simulated patients' kiosk visits one after another in accelerated time, and count what each leaves behind."""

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

VISITS = 500
WARM_UP = 50
STEP_S = 0.25
MOST_STEPS = 2000


class Hurried(DemoPatient):
    """This demo face passes for a camera, and gives only its newest frame each time that it is polled."""

    kind = "camera"
    simulated = False

    def poll(self, dt: float) -> list[FaceFrame]:
        return super().poll(dt)[-1:]


def soak_figures() -> dict[str, float]:
    """Return the resources in use after the warm-up and after the last visit, so that a leak shows as growth."""
    with scratch_records() as records:
        after = list(visits(records, VISITS))
    return {f"soak_{name}_after_{count}": after[count - 1][name] for name in after[0] for count in (WARM_UP, VISITS)}


def visits(records: Records, count: int, inspect: Callable[[App], object] | None = None) -> Iterator[dict[str, float]]:
    """Run `count` kiosk visits, and yield the memory, nodes, tasks, threads and open files in use after each.

    Each patient signs in, is calibrated, scores in the next of the levels, and signs out. `inspect` is called with the
    app at every step of a visit.
    """
    Staff(records).add("Bench", "274913")
    with closing(Visit(records)) as guest_visit, closing(Host(offscreen=True, size_px=(640, 360))) as host:
        guest_visit.use(Hurried())
        app = App(host, guest_visit)
        kiosk = Kiosk(app, None)
        kiosk.start()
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
    """Add a simulated patient with a short prescription and a card, and return the card's token."""
    code = f"P{number}"
    records.add_patient(Patient(code, f"Simulated patient {number}"))
    kind = LEVELS[number % len(LEVELS)]
    item = Item.of(kind, kind.configure(changes={"target_score": 1, "hold_s": 0.6}))
    Prescriptions(records).save(code, Prescription(items=(item,)))
    records.save_ranges(code, WEAK_RIGHT_MM)
    card = Cards(records).unused()
    Cards(records).issue(code, card)
    return card.token


def _visit(kiosk: Kiosk, token: str, inspect: Callable[[App], object] | None) -> None:
    """Sign in with a card, and press "start" or "leave" wherever one is offered, until the visit is over."""
    app = kiosk.app
    drawn = None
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
        if app.screen is drawn:
            control = app.controls.named("start") or app.controls.named("leave")
            if control:
                control.action()
    raise RuntimeError(f"the visit is stuck on {type(app.screen).__name__}")
