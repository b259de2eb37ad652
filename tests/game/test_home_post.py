"""Files between a home and its clinic are lost, repeated and reordered, and the receiver is killed part way."""

import multiprocessing
import os
import signal
import sys
import uuid
from contextlib import suppress
from dataclasses import replace
from itertools import count

import pytest
import sqlalchemy as sa
from hypothesis import example, given, settings
from hypothesis import strategies as st

from biomech.errors import InputError
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._guided_steps import Outcome, StepKind, StepResult
from game.clinic.care._home.terms import home_of
from game.clinic.care.dossier import Dossier
from game.clinic.exchange._home.opening import open_programme
from game.clinic.exchange._home.receiving import receive
from game.clinic.patients import Patient
from game.clinic.results import Status
from game.clinic.storage.records import Records
from tests.game.clinic import assessment, item, result
from tests.game.home import Loop

GAME = item()
DEEDS = ("practise", "play_on", "send", "send", "lose", "deliver", "deliver", "kill", "kill", "issue", "open")
# A receiver is killed at every one of its steps in turn, with a file that adds each kind and replaces an attempt.
EVERY_STEP = [(deed, 0) for deed in ("practise", "send", "deliver", "lose", "play_on", "practise", "send")]
EVERY_STEP += [("kill", step) for step in range(70)]


def receive_until_killed(folder, path, steps):
    """Die, with no chance to tidy up, at the given step: before a statement or a commit, or just after a commit."""
    records = Records(folder)
    left = count(steps, -1)

    def step(*_event):
        if not next(left):
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    sa.event.listen(sa.Engine, "before_cursor_execute", step)
    sa.event.listen(sa.Engine, "commit", step)
    sa.event.listen(sa.Pool, "checkin", step)
    receive(records, path)


class Post:
    """Plays out a story, and knows at each moment what the clinic must have."""

    def __init__(self, clinic, folder, processes):
        clinic.add_patient(patient := Patient(uuid.uuid4().hex))
        self.patient = patient
        self.loop = Loop(clinic, folder, patient.code)
        self.loop.take_home()
        self.processes = processes
        self.results = []  # each file on its way, with all that the home had when it was written
        self.programmes = []
        self.expected = {}
        self.kills = []  # whether each left the file's results stored

    def held(self, records):
        """The repetitions of each attempt, and 0 for any other result, by id."""
        dossier = Dossier.of(records, self.patient)
        others = [*dossier.assessments, *dossier.steps, *dossier.concerns, *dossier.home.messages]
        held = {done.id: done.score for done in dossier.results} | {other.id: 0 for other in others}
        assert len(held) == len(dossier.results) + len(others)
        return held

    def with_file(self, contents):
        return self.expected | {name: max(score, self.expected.get(name, 0)) for name, score in contents.items()}

    def practise(self, number):
        home = self.loop.home
        home.save(result(GAME, score=1 + number % 3, status=Status.SAVED, patient=self.patient.code))
        home.save_assessment(assessment(self.patient.code, 0.5))
        home.deliver(StepResult(StepKind.MASSAGE, Outcome.DONE, 60.0).rows(self.patient.id))
        home.deliver(Concern(ConcernKind.TIREDNESS).rows(self.patient.id))

    def play_on(self, number):
        for saved in self.loop.home.results(self.patient.code, Status.SAVED)[:1]:
            further = {"played_s": saved.played_s + 5, "repetitions": (*saved.repetitions, saved.repetitions[0])}
            self.loop.home.save(replace(saved, status=(Status.WON, Status.SAVED)[number % 2], **further))

    def send(self, number):
        self.results.append((self.loop.send("" if number % 2 else "Hello"), self.held(self.loop.home)))

    def lose(self, number):
        if self.results:
            self.results.pop(number % len(self.results))

    def deliver(self, number):
        if self.results:
            path, contents = self.results[number % len(self.results)]
            receive(self.loop.clinic, path)
            self.expected = self.with_file(contents)

    def kill(self, number):
        if not self.results:
            return
        path, contents = self.results[number % len(self.results)]
        receiver = self.processes.Process(target=receive_until_killed, args=(self.loop.clinic.folder, path, number))
        receiver.start()
        receiver.join()
        assert receiver.exitcode != 1  # as it would be after an exception
        with self.loop.clinic.transaction(self.patient.id):  # a server has now finished with the dead receiver
            pass
        stored = self.held(self.loop.clinic) != self.expected
        if stored or receiver.exitcode == 0:
            self.expected = self.with_file(contents)
        if receiver.exitcode:
            self.kills.append(stored)

    def issue(self, _number):
        self.programmes.append(self.loop.issue().path)

    def open(self, number):
        before = home_of(self.loop.home).terms.serial
        if self.programmes:
            with suppress(InputError):  # it is older than the one at home
                open_programme(self.loop.home, self.programmes[number % len(self.programmes)])
        assert home_of(self.loop.home).terms.serial >= before


@pytest.mark.long
def test_no_result_is_lost_or_doubled_whatever_the_post_and_the_receiver_do(any_records, tmp_path):
    processes = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    processes.set_forkserver_preload([__name__, "psycopg", "sqlalchemy.dialects.postgresql"])
    kills = []

    @settings(max_examples=8)
    @given(st.lists(st.tuples(st.sampled_from(DEEDS), st.integers(0, 60)), min_size=15, max_size=25))
    @example(EVERY_STEP)
    def holds(story):
        post = Post(any_records, tmp_path, processes)
        for deed, number in [("practise", 0), *story]:
            getattr(post, deed)(number)
            assert post.held(any_records) == post.expected
        post.loop.bring_back()
        assert post.held(any_records) == post.held(post.loop.home)
        kills.extend(post.kills)

    holds()
    assert (kills.count(False) > 20, True in kills) == (True, True)
