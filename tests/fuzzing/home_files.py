"""Damaged programmes and files of results, down to what a home that holds its own key could seal."""

import base64
import hashlib
import io
import json
import lzma
import struct
from contextlib import closing, suppress
from dataclasses import replace
from datetime import timedelta
from functools import cache

import cv2
import numpy as np

from biomech.animation.routines import Routine
from biomech.errors import InputError
from biomech.head.atlas import resting_template
from biomech.head.simulation import simulated_shape
from biomech.measures.movement import Exercise, Movement
from biomech.muscles.network import NAMES
from biomech.patient_head import PatientHead
from biomech.sides import Side, Sides
from biomech.surrogate.muscles import GROUP_NAMES
from game.clinic.care._caseload.cases import Caseload, check
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._guided_steps import EVERY_STEP, Outcome, StepKind, StepResult
from game.clinic.care._journey import Journey
from game.clinic.care.advice import advice_for
from game.clinic.care.coach_exercises import routine_rows
from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import Prescriptions
from game.clinic.care.programme import adapted
from game.clinic.care.progress import Measure, chart_of, latest_activations
from game.clinic.exchange._home import programme_file, results_file
from game.clinic.exchange._home.opening import open_programme
from game.clinic.exchange._home.packing import read_sealed
from game.clinic.exchange._home.passcodes import passcode_key
from game.clinic.exchange._home.receiving import receive
from game.clinic.exchange._home.repetition_table import RepetitionTable
from game.clinic.exchange._home.sending import send
from game.clinic.exchange._sealing import KEY_BYTES, SALT_BYTES, Kind, inspect, kind_of, seal
from game.clinic.patients import AffectedSide, Patient, Phase
from game.clinic.people._settings import setting_rows
from game.clinic.reports.exports import _export_assessments, export
from game.clinic.reports.report import write_report
from game.clinic.results import Change, Repetition, Status
from game.clinic.storage import schema
from game.clinic.storage.records import Records
from game.levels import LEVELS
from game.levels.rules.reach import Reach
from game.levels.rules.repertoire import BUILT_IN, Entry
from game.play.likeness import NEUTRAL, posed
from game.play.visit import Visit
from tests.fuzzing.mutations import (
    FRACTIONS,
    NOT_FINITE,
    damaged_bytes,
    damaged_tree,
    damaged_words,
    json_bytes,
    members_of,
    zipped,
)
from tests.fuzzing.reader import Reader, StoringReader
from tests.game.clinic import assessment, item, prescribe, result
from tests.game.home import Loop, clock_ahead

HASHED_FROM = 48  # the magic, the length and the hash come before
MOST_UNPACKED = 10**8
JSON_WORDS = ("{", "}", "[", "]", ",", ":", '"', "\\", "\n", "null", "NaN", "-", "1e999", '"id": "",', '"version": 2,')
NAMES_IN_USE = (
    *(level.name for level in LEVELS),
    *(*Status, *Exercise, *StepKind, *Outcome, *ConcernKind, *AffectedSide, *Phase, *BUILT_IN, *GROUP_NAMES[:2]),
    *("video", "recording", "kinect", "demo", "fr", "threshold", "mirror", "routine", "eye/own", "first", "lawn"),
)
RESULT_TABLES = {"attempts", "assessments", "guided_steps", "concerns", "home_messages", "home_deliveries", "audit"}


def sealed_bytes(packed, kind, label, key):
    seal(io.BytesIO(packed), target := io.BytesIO(), kind, label, key)
    return target.getvalue()


def with_hash_mended(content):
    rest = content[HASHED_FROM:]
    return content[:8] + struct.pack(">Q", HASHED_FROM + len(rest)) + hashlib.sha256(rest).digest() + rest


@cache
def packed_zeros():
    return lzma.compress(bytes(results_file.MOST_UNPACKED_BYTES + 1), preset=0)


class Frame(Reader):
    content = bytes(range(256)) * 200  # several of the cipher's chunks
    key = bytes(KEY_BYTES)

    def __init__(self, folder, url):
        super().__init__(folder, url)
        self.layers = self.raw_bytes, self.mended_hash, self.mended_hash, self.other_content

    def sound(self):
        self._expected = self.content
        return sealed_bytes(self.content, Kind.BACKUP, b"label", self.key)

    def raw_bytes(self, chance):
        return damaged_bytes(chance, self.sound())

    def mended_hash(self, chance):
        return with_hash_mended(self.raw_bytes(chance))

    def other_content(self, chance):
        self._expected = damaged_bytes(chance, self.content)
        return sealed_bytes(self._expected, chance.choice((Kind.BACKUP, *Kind)), chance.randbytes(40), self.key)

    def read(self):
        assert kind_of(self.path) in (None, *Kind)
        inspect(self.path, Kind.BACKUP, 10**6).open_into(content := io.BytesIO(), self.key)
        return content.getvalue()

    def check_accepted(self, content):
        assert content == self._expected, "An altered file was opened."


class HomeFile(StoringReader):
    """Has the layers that both kinds of file share."""

    def take_apart(self, path, key):
        self._sealed = inspect(path, self.kind, MOST_UNPACKED)
        self._key = key
        self.content = read_sealed(self._sealed, key, MOST_UNPACKED)
        self.remember()

    def sealed(self, content):
        return self._sealed_as_it_is(lzma.compress(content, preset=0))

    def sound(self):
        return self.sealed(self.content)

    def outside(self, chance):
        content = damaged_bytes(chance, self.sound())
        return chance.choice((content, with_hash_mended(content)))

    def stream(self, chance):
        packed = lzma.compress(self.content, preset=0, check=chance.choice((lzma.CHECK_NONE, lzma.CHECK_CRC64)))
        other_format = lzma.compress(self.content, lzma.FORMAT_ALONE, preset=0)
        damaged = [damaged_bytes(chance, packed) for _try in range(5)]
        return self._sealed_as_it_is(chance.choice((*damaged, other_format, packed_zeros())))

    def json_text(self, chance):
        line, newline, rest = self.content.partition(b"\n")
        text = damaged_words(chance, line.decode(), JSON_WORDS, r'"[^"]*":[^,{\[]*,|[\w.-]+|.')
        return self.sealed(text.encode(errors="surrogatepass") + newline + rest)

    def _sealed_as_it_is(self, packed):
        return sealed_bytes(packed, self.kind, self._sealed.label, self._key)


def prescribed(clinic, *items):
    """Adds P1, with every guided step and a first game that adapts."""
    clinic.add_patient(Patient("P1", "Zoé", affected_side=AffectedSide.RIGHT, phase=Phase.RECOVERING))
    saved = prescribe(clinic, "P1", items[0].retuned(items[0].parameters, (0.4, 0.7)), *items[1:], days_ago=30)
    Prescriptions(clinic).save("P1", saved.with_steps(*EVERY_STEP))
    clinic.save_ranges("P1", {Exercise.SMILE: Sides(10.0, 4.0)})
    clinic.save(result(items[0], 9, score=1, patient="P1"))
    clinic.save_assessment(assessment("P1", 0.3, 9))


def practise(records, code, *items):
    """Stores one result of every kind, and returns their ids."""
    owner = records.patient(code).id
    attempts = [result(played, score=2, patient=code) for played in items]
    attempts[0] = replace(attempts[0], status=Status.SAVED, changes=(Change(3.0, "hold_s", 1.0, 1.5),))
    attempts[-1] = replace(attempts[-1], side_scores=Sides(1, 1), pupil_distance_mm=62.0)
    for attempt in attempts:
        records.save(attempt)
    records.save_assessment(graded := assessment(code, 0.5))
    noted = StepResult(StepKind.MASSAGE, Outcome.DONE, 60.0), Concern(next(iter(ConcernKind)), items[0].level)
    for note in noted:
        records.deliver(note.rows(owner))
    journey = Journey(announced=3, chosen={"first": "sundial"}, spots={"first": "gate"})
    records.deliver(setting_rows({"journey": journey.model_dump(mode="json")}, owner))
    return [owner, *(done.id for done in (*attempts, graded, *noted))]


def check_visit(records, code):
    """The patient can sign in, is told what comes next, and can begin each game or is told why not."""
    with closing(Visit(records, code)) as visit:
        visit.next_turn()
        visit.rest_of_round()
        visit.eye_advice_due()
        Journey.stored_in(visit.settings).placed(len(visit.practice_days()))
        for game in visit.prescription.items:
            parameters = adapted(game, visit.history)
            with suppress(InputError):
                game.kind(parameters, Reach(Sides(10.0, 10.0)), 0, visit.routines).targets()
            assert dict(parameters).get("routine", "smile/slow") in visit.routines
        for entry in visit.routines.values():
            assert np.isfinite(entry.routine().moves_mm).all()
        if visit._likeness.head:
            visit._likeness.head.mirrored(Side.LEFT)
            posed(visit._likeness, np.ones((468, 3)))


class Results(HomeFile):
    suffix = results_file.SUFFIX
    kind = Kind.RESULTS

    def __init__(self, folder, url):
        super().__init__(folder, url)
        games = item(), item("follow-coach"), item("side-bubbles")
        prescribed(self.records, *games)
        self.records.add_patient(Patient("P2"))
        own_ids = [done.id for done in (*self.records.results("P1"), *self.records.assessments("P1"))]
        self._words = (*NAMES_IN_USE, *own_ids, *practise(self.records, "P2", item()))
        self._loop = Loop(self.records, folder)
        with clock_ahead(timedelta(-28)):
            key = bytes.fromhex(self._loop.take_home().home.terms.key)
        for days_ago in range(24, 0, -3):  # enough for trends and advice
            self._loop.home.save(result(games[0], days_ago, score=1, patient="P1"))
        self._loop.home.save_assessment(assessment("P1", 0.4, 20))
        practise(self._loop.home, "P1", *games)
        self.take_apart(self._loop.send("My cheek is tired."), key)
        line, _newline, self._table = self.content.partition(b"\n")
        self._tree = json.loads(line)
        self._owner = self.records.patient("P1")
        self._reported = False
        self.layers = self.outside, self.stream, self.json_text, self.table, *[self.values] * 6, *[self.measures] * 2

    def values(self, chance):
        """The table is made to fit, where it can be, so that a changed count or muscle gets further."""
        tree = damaged_tree(chance, self._tree, self._words)
        table = self._table
        with suppress(TypeError, KeyError, ValueError):
            count = min(sum(attempt["score"] for attempt in tree["attempts"]), 6000)
            repetitions = result(item(), score=count).repetitions
            table = RepetitionTable.of(repetitions, tree["muscles"][:99], tree["groups"][:99]).encoded()
        return self.sealed(json_bytes(tree) + b"\n" + table)

    def measures(self, chance):
        """Many numbers are at the edge of what is allowed, all at once."""
        share = chance.choice((0.02, 0.1, 0.5))
        edges = chance.choice(((0.0, 5e-324, 1e-300), (0.0, 0.01), (-999.0, 999.0), (0.01, 999.0), (-9e4, 9e4)))

        def at_edges(value):
            if isinstance(value, dict):
                return {key: part if key == "parameters" else at_edges(part) for key, part in value.items()}
            if isinstance(value, list):
                return [at_edges(part) for part in value]
            return chance.choice(edges) if isinstance(value, float) and chance.random() < share else value

        kind = chance.choice(("attempts", "assessments"))
        return self.sealed(json_bytes(self._tree | {kind: at_edges(self._tree[kind])}) + b"\n" + self._table)

    def table(self, chance):
        def pair():
            return Sides(*chance.choices((0.0, 1.0, -3.27, 3.27, -327.0, 327.0, np.nan), k=2))

        def repetition():
            muscles = ({name: pair() for name in names} for names in (NAMES, GROUP_NAMES))
            return Repetition(chance.choice((None, *Side)), chance.choice((0.0, 9e4)), pair(), pair(), *muscles)

        repetitions = [repetition() for attempt in self._tree["attempts"] for _point in range(attempt["score"])]
        table = RepetitionTable.of(repetitions, NAMES, GROUP_NAMES).encoded()
        return self.sealed(json_bytes(self._tree) + b"\n" + chance.choice((table, damaged_bytes(chance, table))))

    def read(self):
        return receive(self.records, self.path)

    def check_accepted(self, received):
        assert received.patient.id == self._owner.id
        self._check_only_results_were_added()
        records, patient = self.records, self._owner
        dossier = Dossier.of(records, patient)
        for exercise in Exercise:
            latest_activations(dossier, exercise)
            for measure in Measure:
                for line in chart_of(dossier, measure, exercise).lines:
                    assert np.isfinite([point.band for point in line.points]).all()
        advice_for(dossier)
        assert not any(case.unreadable for case in check(records, Caseload.of(records).unchecked))
        everything = (*dossier.results, *dossier.assessments, *dossier.steps, *dossier.concerns)
        json.dumps([done.as_json() for done in everything], allow_nan=False)
        for name in ("export.csv", "export.json"):
            export(records, self.folder / name, patient)
        _export_assessments(records, self.folder / "assessments.csv", patient)
        if not self._reported or self.path.stat().st_size % 5 == 0:  # the report is slow to draw
            write_report(records, patient, self.folder / "report.pdf")
            self._reported = True
        self._loop.issue()
        check_visit(records, patient.code)

    def _check_only_results_were_added(self):
        after = self.rows()
        attempts = {row["id"] for row in after[schema.attempts] if row["at_home"]}
        for table, rows in after.items():
            before = self.before[table]
            for row in [row for row in before if row not in rows] + [row for row in rows if row not in before]:
                if table is schema.patients:
                    assert row | {"revision": 0} in [earlier | {"revision": 0} for earlier in before], row
                    assert row["id"] == self._owner.id, row
                elif table is schema.repetitions:
                    assert row["attempt_id"] in attempts, row
                else:
                    is_journey = table is schema.patient_settings and row["name"] == "journey"
                    assert is_journey or (table.name in RESULT_TABLES and row not in before), row
                    assert row["patient_id"] == self._owner.id, row
                    assert row.get("at_home", True), row


def sample_head():
    texture = np.full((64, 64, 3), 180, np.uint8)
    return PatientHead(resting_template(), simulated_shape(Movement()), texture, np.full(3, 0.3), NEUTRAL.skull)


def damaged_arrays(chance, archive):
    """Changes one array of a NumPy archive: its values, its shape, its type, or the header that states them."""
    members = members_of(archive)
    name = chance.choice(list(members))
    array = np.load(io.BytesIO(members[name]))
    spoilt = array.astype(float)
    spoilt.flat[:: chance.choice((1, 7, array.size))] = chance.choice((*FRACTIONS, *NOT_FINITE))
    vast_picture = cv2.imencode(".jpg", np.zeros((8, 8, 3), np.uint8))[1].tobytes()
    vast_picture = vast_picture.replace(b"\x08\0\x08\0\x08\x03", b"\x08\x7f\0\x7f\0\x03")
    rows = np.atleast_1d(array)
    changed = chance.choice(
        (
            *(spoilt, spoilt, 0 * array, 2 * array, rows[:0], rows[:1], rows[1:], rows[::-1], rows.T, rows[None]),
            *(rows[:9].astype(str), array.astype(complex), array.astype(bool), array.astype(np.int8)),
            np.frombuffer(vast_picture, np.uint8),
        )
    )
    np.save(file := io.BytesIO(), changed)
    claimed = {"descr": "|u1", "fortran_order": False, "shape": (chance.choice((10**8, 10**12)), 1, 1)}
    np.lib.format.write_array_header_1_0(claim := io.BytesIO(), claimed)
    swollen = [claim.getvalue(), *[bytes(10**6)] * 100]
    members[name] = chance.choice((*[file.getvalue()] * 9, damaged_bytes(chance, members[name]), swollen[0], swollen))
    return zipped(members)


class Programme(HomeFile):
    suffix = programme_file.SUFFIX
    kind = Kind.PROGRAMME

    def __init__(self, folder, url):
        super().__init__(folder, "")
        clinic = Records(folder / "clinic")
        routine = Routine(BUILT_IN["smile/slow"].routine().moves_mm[::4])
        clinic.deliver(routine_rows("smile/own", Entry("Own", lambda: routine)))
        prescribed(clinic, item(), item("follow-coach", routine="smile/own", hold_s=0))
        practise(clinic, "P1", item())
        issued = Loop(clinic, folder).issue()
        self._passcode = issued.passcode
        label = inspect(issued.path, self.kind, MOST_UNPACKED).label
        self.take_apart(issued.path, passcode_key(issued.passcode, label[:SALT_BYTES]))
        self._tree = json.loads(self.content)
        self._routine = routine.encoded()
        self._head = sample_head().encoded()
        self.layers = self.outside, self.stream, self.json_text, self.head, self.exercise, *[self.values] * 7

    def sound(self):
        return self.sealed(json_bytes(self._tree | {"head": base64.urlsafe_b64encode(self._head).decode()}))

    def values(self, chance):
        return self.sealed(json_bytes(damaged_tree(chance, self._tree, NAMES_IN_USE)))

    def head(self, chance):
        head = base64.urlsafe_b64encode(damaged_arrays(chance, self._head)).decode()
        return self.sealed(json_bytes(self._tree | {"head": head}))

    def exercise(self, chance):
        content = base64.urlsafe_b64encode(damaged_arrays(chance, self._routine)).decode()
        return self.sealed(json_bytes(self._tree | {"exercises": [self._tree["exercises"][0] | {"content": content}]}))

    def read(self):
        return open_programme(self.records, self.path, self._passcode)

    def check_accepted(self, opened):
        check_visit(self.records, opened.patient.code)
        send(self.records, self.folder / "results", "Hello")
        assert not open_programme(self.records, self.path).new
