import gettext
import re
from dataclasses import replace
from functools import cache
from itertools import chain, combinations

import numpy as np
import polib
import pytest
from babel.messages.extract import extract_from_dir

from assets import text
from biomech.sides import Sides
from engine.host import Host
from engine.ui.box import Box
from engine.ui.controls import Control, Controls
from game.clinic.results import Status
from game.levels import LEVELS
from game.play.rehearsal import model_player
from game.screens.navigation.console import Desk
from tests.faces import CHECKOUT
from tests.game.clinic import AWKWARD_NAMES
from tests.game.driver import opened, running
from tests.game.tours import console_tour, kiosk_tour


def every_screen(game):
    """Goes through the game, and stops at each thing that there is to see."""
    game.wait_for(lambda: "No camera" in " ".join(game.texts))
    yield
    game.app.visit.keep_settings(numbers=True)
    game.press("demo")
    game.wait(1)
    yield
    game.wait(7)
    yield
    game.wait_for(lambda: game.app.controls.named("continue"))
    yield
    game.press("continue")
    game.wait(1)
    yield
    game.press("side-bubbles")
    yield
    for name in ("gentle", "start", "graph"):
        game.press(name)
    game.wait(1.5)
    yield
    game.press("muscles")
    game.wait(0.2)
    yield
    game.press("pause")
    yield
    game.press("stop")
    game.wait_for(lambda: game.app.screen._stored.done())
    game.wait(0.1)
    yield
    game.press("levels")
    game.press("assess")
    game.press("right")
    yield
    game.press("start")
    for _movement in range(4):
        game.wait_for(lambda: "Skip this one" in game.texts)
        game.press("skip")
    game.wait_for(lambda: "Round your lips" in " ".join(game.texts))
    yield
    game.press("voluntary_smile=2")
    yield
    game.press("done")
    game.press("lab")
    for name in ("look=asymmetry", "graphs", "learn", "set-up", "record"):
        game.press(name)
        game.wait(0.2)
        yield
    game.press("snapshot")
    game.press("replay=true")
    game.wait_for(lambda: game.app.controls.named("time"))
    yield
    for names in (("bench",), ("design",), ("coach",), ("start",), ("regions",)):
        game.press(*names)
        game.wait(0.2)
        yield
    game.route.capture_head()
    yield


def overlap(a, b):
    return min(a.right, b.right) - max(a.left, b.left) > 1 and min(a.bottom, b.bottom) - max(a.top, b.top) > 1


def luminance(colour):
    colour = np.asarray(colour)
    return np.where(colour <= 0.04045, colour / 12.92, ((colour + 0.055) / 1.055) ** 2.4) @ (0.2126, 0.7152, 0.0722)


def contrast(label, picture, px):
    """Against what is really drawn behind the text."""
    box = Box.around(label.box.x * px, label.box.y * px, label.box.width * px, label.box.height * px)
    behind = np.median(picture[int(box.top) : int(box.bottom), int(box.left) : int(box.right)], axis=(0, 1)) / 255
    dark, light = sorted((luminance(behind), luminance(label.colour)))
    return (light + 0.05) / (dark + 0.05)


def check_layout(game):
    canvas = game.app.canvas
    labels = [label for label in canvas.labels if label.text and not label.node.is_hidden()]
    boxes = [control.box for control in game.app.controls.all]
    assert [label.text for label in labels if not label.fits] == []
    for box in boxes + [label.box for label in labels]:
        assert canvas.box.contains(box.left, box.top)
        assert canvas.box.contains(box.right, box.bottom)
    assert not any(overlap(a, b) for a, b in combinations(boxes, 2))
    assert min(min(box.width, box.height) for box in boxes) * canvas.px >= 44
    return labels


class Marking(gettext.NullTranslations):
    def __init__(self):
        super().__init__()
        self.asked, self.unmarked = set(), set()

    def gettext(self, message):
        self.asked.add(message)
        return f"«{message}»"

    def ngettext(self, singular, plural, count):
        return self.gettext(singular)


def faults_on(game, tour, monkeypatch, marking):
    """What is unreadable or does not fit, in any size or language; and the screens that were seen."""
    faults, seen = [], set()
    for _ in tour:
        seen.add(game.screen)
        labels, picture = check_layout(game), game.picture()
        faults += [label.text for label in labels if contrast(label, picture, game.app.canvas.px) < 4.5]
        with monkeypatch.context() as patch:
            for size_px, language in (((1280, 1024), "fr"), ((5120, 2160), "en")):
                patch.setattr(Host, "size_px", size_px)
                patch.setattr(text, "_catalogue", text.catalogue_of(language))
                game.app.redraw()
                faults += [label.text for label in game.app.canvas.labels if not label.fits]
            patch.setattr(text, "_catalogue", marking)
            game.app.redraw()
            marking.unmarked |= {each for each in game.texts if each != each.upper() and "«" not in each}
        game.app.redraw()
    return faults, seen


@cache
def french():
    return {each.msgid: each for each in polib.pofile(str(CHECKOUT / "assets" / "locale" / "fr.po"))}


def test_the_games_screens_hold_their_layout_and_contrast_in_each_language(records, monkeypatch):
    with running(records, (1024, 600)) as game:
        faults, seen = faults_on(game, every_screen(game), monkeypatch, marking := Marking())
    assert (faults, len(seen), marking.asked - french().keys()) == ([], 11, set())
    assert [each for each in marking.unmarked if "No camera" not in each] == []


@pytest.mark.long
def test_the_consoles_and_the_kiosks_screens_do_too(records, monkeypatch):
    with opened(Desk, records, (1024, 600)) as game:
        faults, seen = faults_on(game, chain(console_tour(game), kiosk_tour(game)), monkeypatch, marking := Marking())
    assert (faults, len(seen), marking.asked - french().keys()) == ([], 46, set())
    assert set(AWKWARD_NAMES[:6]) - {"=1+1", "A##B"} <= marking.unmarked


def test_every_text_has_its_french_with_the_same_fields():
    layers = [CHECKOUT / layer for layer in ("biomech", "engine", "game")]
    # By default Babel passes over folders whose names begin with an underscore.
    extracted = [found[2] for layer in layers for found in extract_from_dir(layer, directory_filter=bool)]
    assert {each if isinstance(each, str) else each[0] for each in extracted} | {"{number:g}"} == french().keys()
    for english, entry in french().items():
        forms = entry.msgstr_plural.values() or [entry.msgstr]
        for form, original in zip(forms, filter(None, (english, entry.msgid_plural)), strict=True):
            assert form
            assert sorted(re.findall("{.*?}", form)) == sorted(re.findall("{.*?}", original))


def test_french_has_decimal_commas():
    text.use_language("fr")
    assert text._("{value:.1f} mm").format(value=2.5) == "2,5 mm"


@pytest.fixture
def game(records):
    with running(records) as game:
        game.app.visit.player = model_player()
        game.route.browse()
        yield game


def start(game, name="smile-bubbles"):
    game.press(name)
    game.press("start")
    game.wait_for(lambda: game.route.attempt and game.route.attempt.level.score > 0)
    return game.route.attempt


def statuses(game, records):
    game.app.visit.flush().result()
    return [result.status for result in records.results(None)]


@pytest.mark.parametrize("kind", LEVELS, ids=lambda kind: kind.name)
def test_every_level_is_explained_played_and_celebrated(game, kind):
    game.press(kind.name)
    check_layout(game)
    game.route.begin(kind, kind.configure(changes={"target_score": 1}))
    game.wait_for(lambda: game.screen == "ResultScreen")
    assert "Beautifully done" in game.texts


def test_pause_stops_the_clock(game):
    attempt = start(game)
    game.key("escape")
    remaining_s = attempt.remaining_s
    game.wait(3)
    assert (attempt.remaining_s, "Paused" in game.texts) == (remaining_s, True)
    game.key("space")
    game.wait(1)
    assert attempt.remaining_s == pytest.approx(remaining_s - 1, abs=0.15)


def test_a_lost_face_pauses_the_clock_and_says_so(game, monkeypatch):
    attempt, source = start(game), game.app.visit.player.source
    with monkeypatch.context() as patch:
        patch.setattr(source, "read", lambda wait, read=source.read: replace(read(wait), landmarks=None))
        game.wait(0.2)
        remaining_s = attempt.remaining_s
        game.wait(3)
        assert attempt.remaining_s == remaining_s
        assert {"The game waits for you.", "Sit where the camera can see your face."} <= set(game.texts)
    game.wait(1)
    assert attempt.remaining_s < remaining_s
    assert "The game waits for you." not in game.texts


def test_restart_keeps_what_was_done_and_begins_afresh(game, records):
    start(game)
    game.press("pause")
    game.press("restart")
    assert (game.route.attempt.level.score, statuses(game, records)) == (0, [Status.STOPPED])


def test_a_game_that_was_left_is_continued_in_a_later_run(records):
    with running(records) as game:
        game.app.visit.player = model_player()
        game.route.browse()
        start(game)
        game.press("pause")
        game.press("exit")
        assert not game.host.running
    with running(records) as game:
        game.app.visit.player = model_player()
        game.route.browse()
        game.press("smile-bubbles")
        game.press("resume")
        assert "1 of 6" in game.texts
        game.wait_for(lambda: game.screen == "ResultScreen")
        assert statuses(game, records) == [Status.WON]


def test_an_assessment_is_guided_reviewed_and_stored(game, records):
    game.press("assess")
    assert not game.app.controls.named("start"), "the affected side is never guessed"
    for name in ("right", "start", "voluntary_smile=2", "confirm", "done"):
        game.press(name)
    game.app.visit.flush().result()
    (stored,) = records.assessments(None)
    ratios = [movement["ratio"] for movement in stored.as_json()["movements"].values()]
    assert ratios == pytest.approx([2.5 / 6, 6 / 9, 0.4, 0.4, 3.5 / 6.5], abs=0.04)
    assert (stored.suggested["voluntary_smile"], stored.confirmed["voluntary_smile"]) == (3, 2)
    assert (stored.sunnybrook, stored.confirmed["house_brackmann"], stored.simulated) == ((56, 56), 3, True)
    assert stored.as_json()["lagophthalmos_right_mm"] == pytest.approx(3, abs=0.2)


def test_an_eye_that_narrows_with_the_smile_brings_a_hint(game, monkeypatch):
    game.press("smile-bubbles")
    game.press("start")
    source = game.app.visit.player.source
    monkeypatch.setattr(source, "_intention", lambda: {"smile": Sides(7.0, 3.0), "eye": Sides(0.0, 4.0)})
    game.wait(2)
    assert "Keep your eyes softly open" in game.texts
    monkeypatch.setattr(source, "_intention", lambda: {"smile": Sides(7.0, 3.0)})
    game.wait(2)
    assert "Keep your eyes softly open" not in game.texts


def test_the_eye_level_can_be_played_by_ear(game, monkeypatch):
    game.press("eye-bubbles")
    game.press("start")
    heard = []
    monkeypatch.setattr(game.app.speaker, "play", heard.append)
    game.wait_for(lambda: heard.count("chime") == 2)
    assert heard[-5:] == ["begin", "first", "second", "third", "chime"]


def test_mute_silences_and_is_remembered(game, records):
    game.key("m")
    game.app.visit.flush().result()
    assert (game.app.speaker.muted, records.setting("muted"), "Sound off" in game.texts) == (True, True, True)


def test_a_tap_a_slip_and_the_arrow_keys(game):
    controls = Controls()
    for name, left in (("a", 0), ("b", 100)):
        controls.add(Control(name, Box(left, 0, 80, 80), print, game.app.canvas.group()))
    controls.press((120, 40))
    assert controls.release(None).name == "b"
    controls.press((120, 40))
    assert controls.release((20, 40)) is None
    controls.key("arrow_left")
    assert controls.key("enter").name == "a"


def test_a_long_windows_path_wraps_at_its_folders_and_keeps_its_file_name(game):
    path = r"C:\Users\helene.dupont\Documents\Reeducation\Paralysie_faciale\Mimique\report_P001_2026-12-20.pdf"
    label = game.app.canvas.text(Box(0, 0, 620, 50), f"Written to {path}", 22, (0, 0, 0))
    assert label.fits
