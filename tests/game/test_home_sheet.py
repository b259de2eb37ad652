"""The sheet that goes home with a passcode is one whole page, and its failure never hides the passcode."""

from dataclasses import replace
from datetime import date

import pytest

from biomech.errors import InputError
from game.clinic.exchange._home.opening import open_programme
from game.clinic.patients import Patient
from game.clinic.people.erasure import erase
from game.clinic.reports._home_sheet import writing
from game.clinic.reports._home_sheet.keeping import sheet_path
from game.clinic.reports._home_sheet.writing import write_home_sheet
from game.clinic.storage.records import Records
from tests.game.clinic import pdf_text
from tests.game.home import Loop

ENGLISH = ("30 September 2027", "Open my therapist's file", "sudden new weakness", "not for emergencies")
FRENCH = ("30 septembre 2027", "Votre code secret", "faiblesse soudaine", "pas aux urgences")


@pytest.mark.parametrize(("own", "clinics", "phrases"), [("en", "fr", ENGLISH), (None, "fr", FRENCH)])
def test_the_sheet_is_one_page_in_the_patients_language_or_else_the_clinics(records, tmp_path, own, clinics, phrases):
    records.save_setting("language", clinics)
    records.add_patient(Patient("P1", "Marguerite " * 10 + "Dupont", language=own))
    issued = replace(Loop(records, tmp_path).issue(), passcode="WWWW-MMMM-BCDF-GHJK-LNPQ", last_day=date(2027, 9, 30))
    write_home_sheet(records, issued, tmp_path / "sheet.pdf")
    (page,) = pdf_text(tmp_path / "sheet.pdf")
    text = " ".join(page.split())
    assert [words for words in (*phrases, *issued.passcode.split("-"), issued.path.name) if words not in text] == []


def test_erasing_a_patient_deletes_a_sheet_that_was_left_in_the_data_folder(records, tmp_path):
    records.add_patient(patient := Patient("P1"))
    write_home_sheet(records, Loop(records, tmp_path).issue(), path := sheet_path(records, patient))
    assert path.exists()
    erase(records, patient)
    assert not path.exists()


def test_the_command_writes_a_sheet_whose_passcode_opens_the_file(records, mimique, tmp_path):
    records.add_patient(Patient("P1"))
    out = tmp_path / "stick" / "a.mimique-programme"
    passcode = mimique("home", "issue", "P1", "--out", out, "--sheet", tmp_path / "a.pdf", "--json").json["passcode"]
    (page,) = pdf_text(tmp_path / "a.pdf")
    assert passcode.replace("-", "") in "".join(page.split())
    assert open_programme(Records(tmp_path / "home"), out, passcode).new


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [("a.mimique-programme", "would replace"), ("data", "is a folder"), ("plain/a.pdf", "cannot be written")],
)
def test_no_programme_is_issued_if_its_sheet_has_no_place(records, mimique, tmp_path, sheet, cause):
    records.add_patient(Patient("P1"))
    (tmp_path / "plain").touch()
    done = mimique("home", "issue", "P1", "--out", tmp_path / "a.mimique-programme", "--sheet", tmp_path / sheet)
    assert (done.code, cause in " ".join(done.err.split()), (tmp_path / "a.mimique-programme").exists()) == (
        2,
        True,
        False,
    )


def test_a_sheet_that_fails_at_the_last_does_not_hide_the_passcode(records, mimique, tmp_path, monkeypatch):
    def fill_the_disk(*_arguments, **_options):
        raise InputError("The disk is full.")

    records.add_patient(Patient("P1"))
    monkeypatch.setattr(writing, "write_whole", fill_the_disk)
    done = mimique("home", "issue", "P1", "--out", tmp_path / "a.mimique-programme", "--sheet", tmp_path / "a.pdf")
    assert (done.code, "disk is full" in done.err) == (2, True)
    assert open_programme(Records(tmp_path / "home"), tmp_path / "a.mimique-programme", done.out.strip()).new
