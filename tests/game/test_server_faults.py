"""What a clinic's own PostgreSQL server does to Mimique: odd passwords, encodings, rights, and newer tables."""

import io
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import quote

import pytest
import sqlalchemy as sa
from hypothesis import example, given
from hypothesis import strategies as st

from biomech.errors import InputError
from game.clinic.patients import Patient
from game.clinic.people.cards import Cards
from game.clinic.people.staff import Staff
from game.clinic.storage import background_writer, backup_format, database
from game.clinic.storage._database_url import DatabaseUrl
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.database import Database
from game.clinic.storage.records import Records
from game.play.visit import Visit
from game.screens.navigation.kiosk import Kiosk
from tests.game.clinic import PIN, StandIn, item, prescribe
from tests.game.driver import opened
from tests.game.server import administrator, new_account, new_database
from tests.game.test_kiosk import QUICK, play_one_point, sign_in
from tests.game.test_records import play_once
from tests.waiting import eventually

AWKWARD_PASSWORDS = ["Zq@xw7", "Zq@xw/7@k?j#v", "Zq:xw%40k", "Zq xw  é'\"\\7", "100%"]


@pytest.fixture(autouse=True)
def no_pause(monkeypatch):
    monkeypatch.setattr(database, "AWAY_S", 0)


def typed(url, account, password=None):
    url = sa.make_url(url)
    return f"postgresql://{account}{'' if password is None else ':' + password}@{url.host}:{url.port}/{url.database}"


@given(st.text("@:/?#%&= é\\'4a", min_size=1), st.sampled_from(["", "?sslmode=require", "?sslrootcert=/a@b/c.crt"]))
@example("a@b/c?d=e", "")
def test_any_password_is_told_from_the_rest_of_the_url(password, options):
    for written in (password, quote(password, safe="")):
        url = DatabaseUrl.of(f"postgresql://anne@clinic:{written}@db.example:5433/mimique{options}")
        assert (url.name, url.address.username, url.address.port) == ("db.example/mimique", "anne@clinic", 5433)
        assert password in url.passwords
    prompted = DatabaseUrl.of(url.with_password(password))
    assert (prompted.address, prompted.passwords[0]) == (url.address, password)


@pytest.mark.parametrize(
    "text",
    [
        "postgres://u:p%40w@host/db",
        "postgresql+psycopg://u@[::1]:5/db?sslmode=disable",
        "postgresql:///db?host=/run/postgresql",
        "postgresql://host/db?user=a@b&password=x",
        "postgresql://u:p@host/my%20db?target_session_attrs=any",
    ],
)
def test_a_well_formed_url_means_what_the_standard_says(text):
    ours, standard = DatabaseUrl.of(text), sa.make_url(text)
    assert ours.address.set(password=next(iter(ours.passwords), None))[1:] == standard[1:]


@pytest.mark.parametrize("password", AWKWARD_PASSWORDS)
def test_a_password_works_as_typed_escaped_or_piped_in(mimique, records, tmp_path, monkeypatch, password):
    records.add_patient(Patient("P1"))
    with new_account(password) as account, new_database(f"OWNER {account}") as url:
        assert mimique("server", "move", typed(url, account, password)).code == 0
        assert Records().patients() == [Patient("P1")]
        for name, written in (("escaped", quote(password, safe="")), ("asked", None)):
            monkeypatch.setenv("MIMIQUE_DATA", str(tmp_path / name))
            monkeypatch.setattr(sys, "stdin", io.StringIO(f"{password}\r\n"))
            assert "Patients on the server: 1" in mimique("server", "join", typed(url, account, written)).err
            assert Records().patients() == [Patient("P1")]
            assert "Zq" not in repr(Machine.of(tmp_path / name))


def test_at_a_terminal_the_password_is_asked_for_unseen_and_only_if_it_is_needed(mimique, monkeypatch):
    asked = []
    monkeypatch.setattr(sys, "stdin", type("Terminal", (), {"isatty": lambda _self: True})())
    monkeypatch.setattr("getpass.getpass", lambda prompt, _stream: asked.append(prompt) or "Zq@ xw")
    with new_account("Zq@ xw") as account, new_database(f"OWNER {account}") as url:
        assert mimique("server", "join", *typed(url, account, "Zq@ xw").split()).code == 0
        assert asked == []
        assert mimique("server", "join", typed(url, account)).code == 0
    assert len(asked) == 1


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://u:Zq@xw@127.0.0.1:1/db",
        "postgresql://u:Zq@xw/Zq?xw#Zq@127.0.0.1:1/db",
        "postgresql://u:Zq@127.0.0.1:1/xw@127.0.0.1",
        "postgresql://u:Zq@xw",
        "postgresql://u:Zq --xw -Zq@127.0.0.1:1/db",
        "mysql://u:Zq@xw@127.0.0.1/db",
    ],
)
def test_no_part_of_a_password_is_shown_by_a_command_or_on_the_kiosk(mimique, data_folder, url):
    outcome = mimique("server", "join", *url.split())
    Machine(url).save(data_folder)
    with pytest.raises(InputError) as on_the_kiosk:
        Records()
    shown = outcome.out + outcome.err + str(on_the_kiosk.value) + mimique("patients", "list").err
    assert (outcome.code, "Zq" in shown, "xw" in shown) == (2, False, False)


def test_a_wrong_password_is_refused_and_not_shown(mimique):
    with new_account("right") as account, new_database() as url:
        outcome = mimique("server", "join", typed(url, account, "Zq@xw%41"))
    assert (outcome.code, "authentication failed" in outcome.err, "xw" in outcome.err) == (2, True, False)


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "WIN1252"])
def test_a_database_that_cannot_hold_every_name_is_refused_at_once_and_the_remedy_works(mimique, records, encoding):
    records.add_patient(patient := Patient("P1", "Ayşe"))
    with new_database(f"ENCODING '{encoding}' TEMPLATE template0") as url:
        refusals = [mimique("server", command, url) for command in ("move", "join")]
        with administrator(url) as server:
            assert sa.inspect(server).get_table_names() == []
    assert [(each.code, encoding in each.err) for each in refusals] == [(2, True)] * 2
    assert (Records().patients(), (records.folder / "backups").exists()) == ([patient], False)
    with new_database(refusals[0].err.partition("CREATE DATABASE name")[2]) as url:
        assert (mimique("server", "move", url).code, Records().patients()) == (0, [patient])


def test_records_that_are_already_in_such_a_database_still_open_and_can_be_taken_out(mimique, data_folder, tmp_path):
    with new_database("ENCODING 'WIN1252' TEMPLATE template0") as url:
        with pytest.MonkeyPatch.context() as first_release:
            first_release.setattr(Database, "require_unicode", lambda _database: None)
            Machine(url).save(data_folder)
            Records().add_patient(patient := Patient("P1", "Zoé"))
        assert "ENCODING 'UTF8'" in mimique("patients", "add", "P2", "--name", "Ayşe").err
        assert mimique("backup", tmp_path / "backup.zip").code == 0
    with new_database() as url:
        assert mimique("server", "join", url).code == mimique("restore", tmp_path / "backup.zip").code == 0
        assert Records().patients() == [patient]


def test_an_account_that_does_not_own_the_database_is_given_the_statement_that_mends_it(mimique, records):
    with new_account("secret") as account, new_database() as url:
        refusal = mimique("server", "move", typed(url, account, "secret"))
        assert (refusal.code, "network" in refusal.err) == (2, False)
        with administrator(url) as server:
            server.exec_driver_sql(refusal.err[refusal.err.index("ALTER") : refusal.err.index(";")])
        assert mimique("server", "move", typed(url, account, "secret")).code == 0


def set_version(records, version):
    with records.database._engine.begin() as connection:
        connection.exec_driver_sql(f"UPDATE alembic_version SET version_num = '{version}'")


@pytest.mark.long
def test_an_outdated_kiosk_keeps_its_results_and_says_that_it_needs_updating(any_records, monkeypatch):
    monkeypatch.setattr(background_writer, "RETRY_S", 0)
    records = any_records
    Staff(records).add("T", PIN)
    records.add_patient(Patient("P1"))
    prescribe(records, "P1", item(**QUICK))
    Cards(records).issue("P1", card := Cards(records).unused())
    with opened(Kiosk, records) as kiosk:
        kiosk.wait_for_workers(lambda: kiosk.app.visit.player.source.kind == "camera")
        play_one_point(kiosk, card)
        kiosk.app.visit.flush().result()
        set_version(records, database.SCHEMA_VERSION + 1)
        kiosk.wait_for(lambda: kiosk.screen == "SummaryScreen")
        kiosk.wait_for_workers(lambda: "Your practice has been saved." in kiosk.texts)
        assert "needs updating" in kiosk.app.alerts.text
        kiosk.press("leave")
        sign_in(kiosk, card)
        assert "Update Mimique" in " ".join(kiosk.texts)
    with records.database._engine.begin() as connection:
        assert connection.exec_driver_sql("SELECT score FROM attempts").all() == [(1,)]
    set_version(records, database.SCHEMA_VERSION)  # as the updated Mimique finds it
    assert [(each.status, each.score) for each in Records(records.folder).results("P1")] == [("won", 2)]


def test_a_migration_waits_for_a_write_that_is_under_way_and_turns_later_ones_away(tmp_path):
    with new_database() as url, ThreadPoolExecutor(1) as desk:
        with pytest.MonkeyPatch.context() as older:
            older.setattr(database, "SCHEMA_VERSION", database.SCHEMA_VERSION - 1)
            kiosk = Database(tmp_path / "kiosk", url)
        with kiosk.transaction("a patient"), administrator(url) as server:
            migration = desk.submit(Database, tmp_path / "desk", url)
            waiting = "SELECT 1 FROM pg_locks WHERE NOT granted AND relation = 'alembic_version'::regclass"
            eventually(lambda: server.exec_driver_sql(waiting).first() or migration.done())
            assert not migration.done()
        migration.result()
        with pytest.raises(database.NewerDatabaseError), kiosk.transaction("a patient"):
            pass


def test_no_transaction_idles_on_the_server_during_the_backup_before_a_move_or_a_migration(mimique, tmp_path):
    idle, pack = [], backup_format.pack

    def watched(*arguments):
        with administrator(url) as server:
            query = (
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND state LIKE 'idle in%%'"
            )
            idle.append(server.exec_driver_sql(query).scalar())
        pack(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(backup_format, "pack", watched)
        with new_database() as url:
            assert mimique("server", "move", url).code == 0
        with new_database() as url:
            with pytest.MonkeyPatch.context() as older:
                older.setattr(database, "SCHEMA_VERSION", database.SCHEMA_VERSION - 1)
                Database(tmp_path / "desk", url)
            Database(tmp_path / "desk", url)
    assert idle == [0, 0]


def test_a_fault_in_storing_one_thing_is_shown_and_logged_and_holds_up_no_result(records, caplog):
    records.add_patient(Patient("P1"))
    with closing(Visit(records, "P1")) as visit:
        visit.writer.post_later(lambda: {}["Zoé"])
        played = play_once(visit, StandIn())
        visit.flush().result()
        assert "could not be stored" in str(visit.storage_error)
    assert (records.results("P1"), "KeyError" in caplog.text, "'Zoé'" in caplog.text) == ([played], True, False)
