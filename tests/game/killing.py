"""Kills play, a migration, a backup and a restore at random moments, and prints what was found afterwards.

It runs as a process of its own, so that it can fork a victim which has everything imported already.
"""

import json
import os
import random
import shutil
import signal
import sys
import time
from pathlib import Path

from biomech.measures.movement import Exercise
from biomech.sides import Sides
from game.clinic.exchange import backups
from game.clinic.patients import Patient
from game.clinic.storage import backup_format, database
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.play.likeness import NEUTRAL
from game.play.rehearsal import model_player
from game.play.visit import Visit
from tests.faces import readings, smile
from tests.game.clinic import StandIn, item, result

SMILES = readings(*[(0.1, smile(0, 0)), (0.1, smile(7, 7))] * 12)
REST = model_player().rest
NEUTRAL.as_avatar("").ready()  # or most kills would land while the victim makes its avatar


def play(folder, shown):
    visit = Visit(Records(folder), "P1")
    visit.use(StandIn())
    visit.player.rest_at(REST)
    visit.player.ranges_mm[Exercise.SMILE] = Sides(10.0, 10.0)
    attempt = visit.begin(LEVELS[0], LEVELS[0].configure(changes={"hold_s": 0, "rest_s": 0, "target_score": 99}))
    for reading in SMILES:
        before = attempt.level.score
        attempt.feed(reading)
        os.write(shown, b"+" * (attempt.level.score - before))
        time.sleep(0.0005)
    visit.close()


DEEDS = {
    "play": play,
    "migration": lambda folder, _shown: Records(folder),
    "backup": lambda folder, _shown: backups.back_up(Records(folder), folder / "backup.zip"),
    "restore": lambda folder, _shown: backups.restore(folder, folder / "backup.zip"),
}


def prepared(root):
    """Its backup holds 60 repetitions, and its database 66."""
    records = Records(root / "present")
    records.add_patient(Patient("P1"))
    for _attempt in range(10):
        records.save(result(item(), patient="P1"))
    backups.back_up(records, records.folder / "backup.zip")
    records.save(result(item(), patient="P1"))
    present, database.SCHEMA_VERSION = database.SCHEMA_VERSION, 1
    with records.transaction() as source, Records(root / "old").transaction() as old:
        database.SCHEMA_VERSION = present
        for table in ("patients", "attempts", "repetitions"):
            columns = ", ".join(old.exec_driver_sql(f"SELECT * FROM {table}").keys())
            rows = [tuple(row) for row in source.exec_driver_sql(f"SELECT {columns} FROM {table}")]
            old.exec_driver_sql(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)


def killed(deed, root, after_s):
    shutil.rmtree(folder := root / "victim", ignore_errors=True)
    shutil.copytree(root / ("old" if deed == "migration" else "present"), folder)
    (reading, writing), started = os.pipe(), time.monotonic()
    if not (victim := os.fork()):
        DEEDS[deed](folder, writing)
        os._exit(0)
    os.close(writing)
    if after_s is not None:
        time.sleep(after_s)
        os.kill(victim, signal.SIGKILL)
    code, seconds = os.waitstatus_to_exitcode(os.waitpid(victim, 0)[1]), time.monotonic() - started
    with os.fdopen(reading) as pipe:
        shown = len(pipe.read())
    (records := Records(folder)).database.verify()
    for path in folder.rglob("[!.]*.zip"):
        with backup_format.unpacked(path):
            pass
    stored = sum(each.score for each in records.results("P1"))
    return {"deed": deed, "code": code, "seconds": seconds, "shown": shown, "stored": stored}


if __name__ == "__main__":
    prepared(root := Path(sys.argv[1]))
    chance, found = random.Random(0), []
    for deed in DEEDS:
        whole_s, kills = min(killed(deed, root, None)["seconds"] for _run in range(2)), 0
        while kills < 25:
            found.append(killed(deed, root, chance.uniform(0, whole_s)))
            kills += found[-1]["code"] != 0
    print(json.dumps(found))
