"""`mimique doctor` checks what a clinic's day depends on, and says how to mend it."""

import shutil
import time
from collections.abc import Callable
from contextlib import closing
from datetime import timedelta
from enum import StrEnum
from itertools import takewhile
from pathlib import Path

from PIL import ImageFont

from assets import MissingAssetError
from assets.text import LANGUAGES, N_, _, ngettext
from biomech.animation.exertion import shipped_model
from biomech.errors import InputError
from biomech.skull.generic import generic_skull
from biomech.surrogate.model import shipped_surrogate
from engine._speech import speech_of
from engine.audio import loudspeaker_found
from engine.host import Host, NoDisplayError
from engine.picture_files import load_picture
from engine.quality import Quality
from engine.tracking.tracker import LandmarkTracker
from engine.ui._type.lacking import SCRIPTS, fonts_to_install
from engine.ui._type.own_font import own_font_file
from game.alerts import JUMP
from game.cli.output import print_json, print_table
from game.cli.source_option import open_source
from game.clinic.calendar import now, written
from game.clinic.storage._windows_folder import kept_aside_notice, sets_kept_aside
from game.clinic.storage.failures import ServerError
from game.clinic.storage.records import Records
from game.clinic.storage.skull_model import clinic_skull_model
from game.play.guide import TROUBLE_ADVICE
from game.play.likeness import NEUTRAL
from game.research.rebuilders.backdrops import SETS

WATCH_S = 3.0
LEAST_FPS = 10
LEAST_FREE_BYTES = 1e9


class Verdict(StrEnum):
    """A verdict says how one check turned out."""

    OK = N_("ok")
    WARNING = N_("warning")  # something is missing, and the rest works without it
    FAULT = N_("fault")


Finding = tuple[Verdict, str]


def run_doctor(source: str, as_json: bool) -> bool:
    """Run every check and print the findings. Return True if none is a fault; warnings are allowed."""
    checks: dict[str, Callable[[], Finding]] = {
        N_("camera"): lambda: _camera(source),
        N_("graphics"): _graphics,
        N_("sound"): _sound,
        N_("voice"): _voice,
        N_("fonts"): _fonts,
        N_("data_files"): _data_files,
        N_("database"): _database,
    }
    findings = {}
    for name, check in checks.items():
        try:
            findings[name] = check()
        except (InputError, MissingAssetError) as error:
            severity = Verdict.WARNING if name == "camera" else Verdict.FAULT
            findings[name] = severity, str(error)
    if as_json:
        print_json({name: {"verdict": verdict, "message": words} for name, (verdict, words) in findings.items()})
    else:
        rows = ((_(name).replace("_", " "), _(verdict), words) for name, (verdict, words) in findings.items())
        print_table(("", "", ""), rows)
    return all(verdict is not Verdict.FAULT for verdict, _words in findings.values())


def _camera(name: str) -> Finding:
    """Watch the source for a few seconds, and check that it shows a face and is fast enough."""
    with open_source(name, False, None) as source:
        frames = iter(source)
        first = next(frames)
        started = time.monotonic()
        watched = takewhile(lambda _frame: time.monotonic() - started < WATCH_S, frames)
        troubles = [frame.trouble for frame in watched]
    if trouble := (troubles or [first.trouble])[-1]:
        return Verdict.WARNING, _(TROUBLE_ADVICE[trouble])
    words = _("{width} by {height} pixels, {count:.0f} frames a second.")
    words = words.format(width=first.size_px[0], height=first.size_px[1], count=len(troubles) / WATCH_S)
    if len(troubles) / WATCH_S < LEAST_FPS:
        return Verdict.WARNING, " ".join([words, _("Add light, and close other programs.")])
    return Verdict.OK, words


def _graphics() -> Finding:
    """Open a window, and check that a graphics card with shaders draws it."""
    try:
        with closing(Host(quality=Quality.MEDIUM)) as host:
            renderer = host.renderer
            software = host.software
            shaders = host.shaders
    except NoDisplayError:
        return Verdict.WARNING, _("This needs a display, and there is none. Start it on the desktop.")
    if software or not shaders:
        return Verdict.WARNING, _("{name} draws without a graphics card. Install the card's driver.").format(
            name=renderer
        )
    return Verdict.OK, renderer


def _sound() -> Finding:
    if loudspeaker_found():
        return Verdict.OK, _("A loudspeaker was found.")
    return Verdict.WARNING, _("No loudspeaker was found. Plug one in, and choose it in the system's sound settings.")


def _voice() -> Finding:
    if all(speech_of("Mimique", language) is not None for language in LANGUAGES):
        return Verdict.OK, _("It speaks every language.")
    return Verdict.WARNING, _(
        "There is no voice, only captions. Reinstall Mimique, unless this is a Mac, which has none."
    )


def _fonts() -> Finding:
    """Say in which scripts names can be written. Many clinics need only one, so a missing one is no fault."""
    from engine.ui._type.shaping import shaped  # every command loads this module, and few need HarfBuzz

    scripts = list(dict.fromkeys(SCRIPTS.values()))
    missing = [script for script in scripts if shaped(script.sample, False).lacking]
    covered = ", ".join(_(script.name) for script in scripts if script not in missing)
    words = _("Names can be written in: {scripts}.").format(scripts=covered)
    if not missing:
        return Verdict.OK, words
    remedy = _("No font was found for: {scripts}. If you need them, install {fonts}.").format(
        scripts=", ".join(_(script.name) for script in missing), fonts=fonts_to_install(missing)
    )
    return Verdict.WARNING, f"{words} {remedy}"


def _data_files() -> Finding:
    """Load the networks, models, backdrops and fonts, to check that none is missing or damaged."""
    try:
        LandmarkTracker()
        NEUTRAL.ready()
        for load in (shipped_surrogate, shipped_model, generic_skull, clinic_skull_model):
            load()
        for place, _scenery in SETS:
            load_picture(Path(str(place().backdrop)))
        for bold in (False, True):
            ImageFont.truetype(own_font_file(bold))
    except (InputError, MissingAssetError):
        raise
    except Exception as error:  # a damaged file can raise any kind of error
        return Verdict.FAULT, _("A data file is damaged: {reason}. Reinstall Mimique.").format(reason=error)
    return Verdict.OK, _("All of them load.")


def _database() -> Finding:
    """Verify the database and deliver the results that wait for it, then check the folder, disk and clock."""
    records = Records(server_may_be_away=True)
    try:
        records.database.verify()
    except ServerError as error:
        return Verdict.FAULT, f"{error} {_meanwhile(records)}".strip()
    records.database.require_unicode()
    records.deliver_waiting()
    if others := sets_kept_aside(records.folder):
        return Verdict.WARNING, kept_aside_notice(others[0])
    if (free := shutil.disk_usage(records.folder).free) < LEAST_FREE_BYTES:
        return Verdict.WARNING, _("Only {free:.0f} MB of the disk are free. Free some space on it.").format(
            free=free / 1e6
        )
    if (records.latest_entry() or now()) - now() > JUMP:
        return Verdict.WARNING, _("The computer's clock is behind the records. If it is wrong, set it.")
    return Verdict.OK, _("Patients in {path}: {count}.").format(
        path=records.database.name, count=len(records.patients())
    )


def _meanwhile(records: Records) -> str:
    """Say whom the kiosk signs in without its server, and until when. If it is nobody, return an empty text."""
    memory = records._memory
    count = len(memory.excerpts())
    if not (count and (standing := memory.standing())):
        return ""
    words = ngettext(
        "Until {time}, the kiosk still signs in the {count} patient whom it remembers.",
        "Until {time}, the kiosk still signs in the {count} patients whom it remembers.",
        count,
    )
    return words.format(count=count, time=written(now() + memory.span - timedelta(seconds=standing.unvouched_s)))
