"""Walks through the console and the kiosk, stopping at each thing that there is to see."""

from datetime import timedelta

from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.exchange._home.opening import open_programme
from game.clinic.patients import Patient
from game.clinic.people.cards import Cards
from game.clinic.reports.exports import exports_folder
from tests.game.clinic import AWKWARD_NAMES, PIN, recovering
from tests.game.home import Loop, clock_ahead
from tests.game.photographs import photographed


def console_tour(game):
    records = game.app.visit.records
    recovering(records)
    photographed(records, "P2")
    for index, name in enumerate(AWKWARD_NAMES):
        records.add_patient(Patient(f"Q{index}", name))
    exports_folder().mkdir(exist_ok=True)
    (exports_folder() / "list.csv").write_text("code,born\nA,03/04/1960")
    yield "choose pin"
    game.fill("name", "Therapist")
    game.enter_digits(PIN)
    game.enter_digits(PIN)
    yield "recovery"
    steps = {
        "patients": ["noted"],
        "filter": ["by flag"],
        "new": ["flag=all", "add", "phase=flaccid", "save"],
        "overview": ["cancel", "patient P1"],
        "care": ["care"],
        "preferences": ["preferences", "numbers=false"],
        "steps": ["programme", "steps", "massage"],
        "step": ["preview massage"],
        "programme": ["stop", "save"],
        "item": ["edit 0"],
        "item 2": ["more", "adapt"],
        "item 3": ["page+1"],
        "dose": ["save", "dose"],
        "templates": ["cancel", "templates"],
        "template's name": ["new"],
        "levels": ["cancel", "cancel", "add"],
        "balance": ["balance-lift"],
        "balance 2": ["more", "page-1"],
        "progress": ["cancel", "progress"],
        "assessed": ["measure=assessed"],
        "synkinesis": ["measure=synkinesis"],
        "adherence": ["measure=adherence"],
        "attempts": ["attempts"],
        "assessments": ["assessments"],
        "consent": ["compare"],
        "photos": ["consent", "assessments", "photos"],
        "questionnaires": ["back", "questionnaires", "enter"],
        "files": ["files", "card"],
        "columns": ["assessments csv", "columns"],
        "question": ["done", "erase"],
        "side by side": ["no", "patients", "patient P2", "assessments", "compare", "pose=smile"],
        "consented": ["consent"],
        "withdrawn": ["withdraw", "yes"],
        "clinic": ["done", "patients", "clinic", "backup"],
        "staff": ["staff"],
        "rename": ["rename Therapist"],
        "audit": ["cancel", "audit"],
        "erased": ["patients", "patient Q0", "files", "erase", "yes"],
    }
    for name, presses in steps.items():
        game.press(*presses)
        yield name
    game.press("done", "import", "path")
    game.app.screen._path.set(str(exports_folder()))
    game.press("go")
    yield "import"
    game.press("file list.csv")
    yield "preview"
    game.press("cancel")
    yield from home_tour(game, "P2")
    game.press("patients", "lock")
    yield "lock"


def home_tour(game, code):
    """From a page that has the clinic's menu, for a patient with nothing prescribed."""
    game.press("patients", f"patient {code}", "home", "issue")
    yield "empty programme"
    game.press("yes")
    game.app.screen._path.set(str(exports_folder()))
    yield "issue"
    game.press("write")
    yield "passcode"
    loop = Loop(game.app.visit.records, exports_folder(), code)
    patient = open_programme(loop.home, game.app.screen.issued.path, game.app.screen.issued.passcode).patient
    loop.home.deliver(Concern(ConcernKind.SORE_EYE).rows(patient.id))
    with clock_ahead(timedelta(3)):
        sent = loop.send("My cheek pulls a little in the evening. " * 12)
    sent.with_stem("cut short").write_bytes(sent.read_bytes()[:-9])
    game.press("done", "yes", "receive")
    game.app.screen._path.set(str(sent.parent))
    game.press("go")
    yield "receive"
    game.press("all")
    yield "received"
    game.press("done")
    yield "home"


def kiosk_tour(game):
    """After the console's."""
    cards = Cards(game.app.visit.records)
    cards.issue("P1", card := cards.unused())
    game.enter_digits(PIN)
    game.press("clinic", "kiosk")
    game.wait(3)
    yield "attract"
    game.press("number")
    game.enter_digits("123")
    game.type(card.number)
    yield "number"
    game.key("enter")
    game.wait(2)
    yield "greeting"
    game.press("learn")
    yield "learn"
    game.press("back", "start")
    yield "check-in"
    game.press("sore-eye")
    yield "advice"
    game.press("continue")
    yield "massage"
    game.press("skip")
    game.wait_for(lambda: game.screen == "NextScreen")
    game.wait(2)
    yield "next"
    game.press("start")
    game.wait_for(lambda: game.app.screen.attempt.level.score)
    game.press("pause")
    yield "pause"
    game.press("adjust")
    game.enter_digits(PIN)
    yield "adjust"
    game.press("hold_s+1", "once", "finish")
    game.wait(2)
    yield "summary"
    game.press("leave", "staff")
    game.enter_digits(PIN)
    yield "staff menu"
