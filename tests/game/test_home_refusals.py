"""Files that the clinic or a home must refuse, and what a home that holds its own key can and cannot do."""

import hashlib
import io
import json
import os
from dataclasses import replace

import pytest

from biomech.errors import InputError
from game.clinic.care._home.news import Counts
from game.clinic.care._home.terms import home_of
from game.clinic.exchange import _sealing
from game.clinic.exchange._home import results_file
from game.clinic.exchange._home.issuing import issue, revoke
from game.clinic.exchange._home.opening import open_programme
from game.clinic.exchange._home.packing import read_sealed, write_sealed
from game.clinic.exchange._home.programme_file import PasscodeNeededError
from game.clinic.exchange._home.receiving import Received, Refused, receive, receive_all
from game.clinic.exchange._home.sending import send
from game.clinic.exchange._sealing import Kind
from game.clinic.patients import Patient
from game.clinic.people.erasure import erase
from game.clinic.results import Status
from game.clinic.storage.records import Records
from tests.game.clinic import item, prescribe, result
from tests.game.home import Loop, everything_in

GAME = item()
FRAME = 48  # the magic, the length and the plain hash


@pytest.fixture
def loop(records, tmp_path):
    for code in ("P1", "P2"):
        records.add_patient(Patient(code))
    prescribe(records, "P1", GAME)
    loop = Loop(records, tmp_path)
    loop.take_home()
    loop.home.save(result(GAME, patient="P1"))
    return loop


def refusal(records, read, *arguments):
    before = everything_in(records)
    with pytest.raises(InputError) as refused:
        read(records, *arguments)
    assert everything_in(records) == before
    return str(refused.value)


def flipped(content, at):
    return content[:at] + bytes([content[at] ^ 1]) + content[at:][1:]


def with_hash_mended(content):
    return content[:8] + len(content).to_bytes(8) + hashlib.sha256(content[FRAME:]).digest() + content[FRAME:]


def forged(loop, change):
    """The home's next file, with its JSON changed, and sealed again with the home's own key."""
    path = loop.send()
    key = bytes.fromhex(home_of(loop.home).terms.key)
    sealed = _sealing.inspect(path, Kind.RESULTS, 1e6)
    line, _newline, table = read_sealed(sealed, key, 10**6).partition(b"\n")
    change(document := json.loads(line))
    write_sealed(path, json.dumps(document).encode() + b"\n" + table, Kind.RESULTS, sealed.label, key)
    return path


DAMAGES = {
    "has been altered": lambda content: flipped(content, len(content) // 2),
    "altered or damaged": lambda content: content + b"\r\n",
    "is cut short": lambda content: content[:-1],
    "cut short": lambda content: b"",
    "is not a": lambda content: b"PK" + content,
    "newer Mimique": lambda content: with_hash_mended(content[: FRAME + 1] + b"\2" + content[FRAME + 2 :]),
}


def test_a_damaged_file_is_refused_with_its_reason(loop):
    issued = loop.issue()
    readers = ((loop.home, open_programme, issued.path, issued.passcode), (loop.clinic, receive, loop.send()))
    for records, read, path, *passcode in readers:
        whole = path.read_bytes()
        for reason, damage in DAMAGES.items():
            path.write_bytes(damage(whole))
            assert reason in refusal(records, read, path, *passcode)
        os.truncate(path, 21_000_000)
        assert "too large" in refusal(records, read, path, *passcode)
        assert "not found" in refusal(records, read, path.parent, *passcode)


def test_no_byte_can_be_changed_even_by_somebody_who_mends_the_hash(tmp_path):
    key = bytes(range(16))
    sealed = io.BytesIO()
    _sealing.seal(io.BytesIO(b"some results"), sealed, Kind.RESULTS, b"label", key)
    whole = sealed.getvalue()

    def opened(content):
        (tmp_path / "file").write_bytes(content)
        _sealing.inspect(tmp_path / "file", Kind.RESULTS, 1e6).open_into(target := io.BytesIO(), key)
        return target.getvalue()

    assert opened(whole) == b"some results"
    changes = [flipped(whole, at) for at in range(len(whole))]
    changes += [with_hash_mended(content) for content in (*changes[FRAME:], whole[:-1], whole[:-28], whole + b"\0")]
    for content in changes:
        with pytest.raises(InputError):
            opened(content)


def test_a_file_of_the_other_kind_is_named_for_what_it_is(loop):
    assert "the patient opens at home" in refusal(loop.clinic, receive, loop.issue().path)
    assert "receives in the console" in refusal(loop.home, open_programme, loop.send())


def test_a_file_of_the_other_kind_is_never_written_over(loop):
    programme = loop.issue().path
    results = loop.send()
    assert "would be lost" in refusal(loop.home, send, programme)
    assert "would be lost" in refusal(loop.clinic, issue, loop.clinic.patient("P1"), results)
    assert [_sealing.kind_of(path) for path in (programme, results)] == [Kind.PROGRAMME, Kind.RESULTS]


def test_a_name_that_cannot_be_looked_up_holds_up_no_other_file(loop, tmp_path):
    outcomes = receive_all(loop.clinic, [tmp_path / ("x" * 300), loop.send()])
    assert [type(outcome) for outcome in outcomes] == [Refused, Received]


def test_a_file_for_another_clinic_is_refused_though_the_code_is_the_same(loop, tmp_path):
    other = Records(tmp_path / "other clinic")
    other.add_patient(Patient("P1"))
    Loop(other, tmp_path / "elsewhere").issue()
    assert "another clinic" in refusal(other, receive, loop.send())


def test_an_erased_patients_file_is_refused_also_when_their_code_is_used_again(loop):
    issued = loop.issue()
    assert issued.path.resolve() in erase(loop.clinic, issued.patient).exports
    assert everything_in(loop.clinic)["home_links"] == []
    loop.clinic.add_patient(Patient("P1"))
    assert "has been erased" in refusal(loop.clinic, receive, loop.send())


def test_a_revoked_home_is_refused_and_a_new_link_brings_what_it_had_not_delivered(loop):
    revoke(loop.clinic, loop.clinic.patient("P1"))
    assert "no home programme" in refusal(loop.clinic, revoke, loop.clinic.patient("P1"))
    stolen = loop.send()
    issued = loop.issue()
    assert "revoked" in refusal(loop.clinic, receive, stolen)
    with pytest.raises(PasscodeNeededError):
        open_programme(loop.home, issued.path)
    open_programme(loop.home, issued.path, issued.passcode)
    assert loop.bring_back().added == Counts(attempts=1)


@pytest.mark.long
def test_a_home_follows_its_patient_into_merged_records_where_they_have_another_id(
    loop, mimique, tmp_path, monkeypatch
):
    early = loop.send()
    mimique("backup", tmp_path / "first clinic.zip")
    monkeypatch.setenv("MIMIQUE_DATA", str(tmp_path / "second clinic"))
    loop.clinic = Records()
    loop.clinic.add_patient(patient := Patient("P1"))
    assert mimique("merge", tmp_path / "first clinic.zip", "--same", "P1").code == 0
    revoke(loop.clinic, patient)
    assert "of P1 that has been revoked" in refusal(loop.clinic, receive, early)
    assert (loop.take_home().new, loop.bring_back().added) == (True, Counts(attempts=1))
    erase(loop.clinic, patient)
    assert "has been erased" in refusal(loop.clinic, receive, early)


def test_a_home_cannot_pass_for_another(loop, tmp_path):
    other = Loop(loop.clinic, tmp_path, "P2")
    other.take_home()
    path = loop.send()
    theirs = _sealing.inspect(other.send(), Kind.RESULTS, 1e6).label
    content = path.read_bytes()
    path.write_bytes(with_hash_mended(content[: FRAME + 2] + theirs + content[FRAME + 2 + len(theirs) :]))
    assert "altered" in refusal(loop.clinic, receive, path)


@pytest.mark.parametrize("owner", ["P2", None])
def test_a_home_cannot_touch_somebody_elses_result(loop, owner):
    loop.clinic.save(theirs := result(GAME, status=Status.SAVED, played_s=1.0, patient=owner))
    path = forged(loop, lambda document: document["attempts"][0].update(id=theirs.id))
    assert "would never write" in refusal(loop.clinic, receive, path)


def test_a_home_cannot_rewrite_what_the_clinic_measured_nor_what_it_has_finished(loop):
    loop.bring_back()
    loop.clinic.save(result(GAME, score=1, status=Status.SAVED, played_s=1.0, patient="P1"))
    before = loop.clinic.results("P1")
    for stored in before:
        loop.home.save(replace(result(GAME, score=9, played_s=99.0, patient="P1"), id=stored.id))
    assert (loop.bring_back().added, loop.clinic.results("P1")) == (Counts(), before)


def test_a_home_adds_its_results_and_changes_nothing_else(loop):
    loop.home.add_patient(Patient("P2", "Intruder"))
    loop.home.save(result(GAME, patient="P2"))
    prescribe(loop.home, "P1", item("kite"), rounds_per_day=10)
    before = everything_in(loop.clinic)
    loop.bring_back()
    changed = {name for name, rows in everything_in(loop.clinic).items() if rows != before[name]}
    assert (changed, loop.clinic.results("P2")) == ({"attempts", "repetitions", "home_deliveries", "audit"}, [])


@pytest.mark.parametrize("smuggled", [{"patient_id": "x"}, {"source": "demo"}, {"level": "chess"}, {"score": 7}])
def test_a_result_that_mimique_would_not_write_spoils_its_file(loop, smuggled):
    path = forged(loop, lambda document: document["attempts"][0].update(smuggled))
    assert "would never write" in refusal(loop.clinic, receive, path)


def test_a_small_file_that_unpacks_without_end_is_refused(loop, monkeypatch):
    path = forged(loop, lambda document: document.update(padding=" " * 500_000))
    monkeypatch.setattr(results_file, "MOST_UNPACKED_BYTES", 100_000)
    assert "unpacks to more" in refusal(loop.clinic, receive, path)
