"""Let the therapist add a patient, or edit their details."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from assets.text import LANGUAGES, N_, _, number
from engine.ui.box import Box
from engine.ui.entry import Entry
from game.clinic._pupil_distance import parse_pupil_distance
from game.clinic.patients import (
    LONGEST_CODE,
    LONGEST_NAME,
    LONGEST_NOTES,
    PHASE_NAMES,
    SIDE_NAMES,
    Patient,
    Phase,
)
from game.clinic.people.register import edit_patient
from game.clinic.people.typed_dates import parse_date
from game.screens.console.page import ConsoleDestinations, Page
from game.screens.screen import Style

LONGEST = {"code": LONGEST_CODE, "name": LONGEST_NAME, "birth_date": 30, "onset": 30, "notes": LONGEST_NOTES}


class DetailsPage(Page):
    """This page edits a patient's details. Given no patient, it adds a new one."""

    name = "details"
    title = N_("Details")
    menu = False

    def __init__(self, desk: ConsoleDestinations, patient: Patient | None = None) -> None:
        super().__init__(desk)
        self._stored = patient
        self._draft = patient or Patient("", language=desk.language)
        self._entries = {name: Entry(getattr(self._draft, name), longest) for name, longest in LONGEST.items()}
        known_mm = self._draft.pupil_distance_mm
        self._entries["pupil_distance_mm"] = Entry(number(known_mm) if known_mm else "", 10)
        self._opened = self._state()

    def heading(self) -> str:
        return _(self.title) if self._stored else _("Add a patient")

    def leave(self) -> None:
        if self._state() == self._opened:
            self._cancel()
        else:
            self.attempting(partial(self.ask, _("Leave without saving what you changed?"), _("Leave"), self._cancel))()

    def lay_out_content(self, box: Box) -> None:
        draft = self._draft
        rows = [box.row(index * 104, 90) for index in range(4)]
        self._field("code", rows[0].column(0, 280), _("Code"))
        self._field("name", rows[0].column(304, 584), _("Name"))
        self._field("pupil_distance_mm", rows[0].column(912), _("Pupil distance (mm)"), _("If measured"))
        born, onset = rows[1].column(0, 584).columns(2, 24)
        self._field("birth_date", born, _("Birth date"), _("YYYY-MM-DD"))
        self._field("onset", onset, _("Onset of the palsy"), _("YYYY-MM-DD"))
        self._choice("language", rows[1].column(608), _("Language"), dict(LANGUAGES))
        sides = {side: _(name) for side, name in SIDE_NAMES.items()}
        self._choice(
            "affected_side", rows[2].column(0, 584), _("Affected side: the patient's own left and right"), sides
        )
        self._choice("phase", rows[2].column(608), _("Phase"), {phase: _(name) for phase, name in PHASE_NAMES.items()})
        notes = box.row(312, box.height - 312)
        if draft.phase is Phase.FLACCID:
            options = {False: _("No exercise"), True: _("Exercise anyway")}
            self._choice(
                "exercises_while_flaccid", notes.column(608), _("A flaccid face is assessed, and left to rest"), options
            )
            notes = notes.column(0, 584)
        self.caption(notes.row(0, 28), _("Notes"))
        self.field("notes", notes.row(34, notes.height - 44), self._entries["notes"])
        cancel, save = self.foot(370).columns(2, 10)
        self.act("save", save, _("Save"), self._save, Style.MAIN)
        self.act("cancel", cancel, _("Cancel"), self._cancel)

    def _field(self, name: str, box: Box, label: str, hint: str = "") -> None:
        self.field(name, self.labelled(box, label), self._entries[name], hint)

    def _choice(self, name: str, box: Box, label: str, options: dict[Any, str]) -> None:
        def choose(option: Any) -> None:
            self._draft = replace(self._draft, **{name: option})

        self.choice(name, self.labelled(box, label), options, getattr(self._draft, name), choose)

    def _state(self) -> object:
        """Return everything that can be edited, so that unsaved changes can be noticed."""
        return self._draft, [entry.text for entry in self._entries.values()]

    def _date(self, name: str) -> date | None:
        return parse_date(text) if (text := self._entries[name].text.strip()) else None

    def _save(self) -> None:
        code, name, notes = (self._entries[field].text for field in ("code", "name", "notes"))
        patient = replace(
            self._draft,
            code=code,
            name=name,
            notes=notes,
            birth_date=self._date("birth_date"),
            onset=self._date("onset"),
            pupil_distance_mm=parse_pupil_distance(self._entries["pupil_distance_mm"].text),
        )
        work = (
            partial(edit_patient, self.records, self._stored, patient)
            if self._stored
            else partial(self.records.add_patient, patient)
        )
        self.run(work, lambda _done: self.desk.open(patient))

    def _cancel(self) -> None:
        if self._stored:
            self.desk.open(self._stored)
        else:
            self.desk.list_patients()
