"""Let the therapist pick a list of patients, see what it would add, and import it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from assets.text import N_, _, ngettext
from engine.ui.box import Box
from engine.ui.canvas import Align
from game import palette
from game.clinic.patients import PHASE_NAMES, SIDE_NAMES
from game.clinic.people._list_preview import FIELD_NAMES, ListPreview, ListRow, Verdict
from game.clinic.people.patient_list import _preview_list
from game.clinic.people.typed_dates import Order, OrderError, _in_words
from game.screens.console._folders import FolderPage
from game.screens.console.page import ConsoleDestinations, Page
from game.screens.screen import CHIP, SMALL, Style

LIST_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
TABS = {
    Verdict.NEW: N_("To add: {count}"),
    Verdict.KNOWN: N_("Already there: {count}"),
    Verdict.WRONG: N_("Wrong: {count}"),
}
PLACE_COLUMNS = ((18, 70), (92, 160))
PATIENT_COLUMNS = (*PLACE_COLUMNS, (258, 290), (554, 200), (760, 100), (866, 190), (1062, 134))
FAULT_COLUMNS = (*PLACE_COLUMNS, (258, 930))
READING_COLUMNS = ((18, 400), (424, 760))


class ImportPage(FolderPage):
    """This page lets the therapist pick a CSV file or a spreadsheet, and leads to its preview."""

    name = "patients"
    title = N_("Import a list")
    suffixes = LIST_SUFFIXES
    nothing_here = N_("This folder holds no CSV or xlsx file.")

    def _lay_out_options(self, box: Box) -> None:
        self.caption(box, _("Choose a CSV or xlsx file. You will see what it holds before anything is stored."))

    def _take_dropped(self, paths: Sequence[Path]) -> None:
        if len(paths) == 1 and paths[0].suffix.lower() in LIST_SUFFIXES:
            self._choose(paths[0])
        else:
            super()._take_dropped(paths)

    def _open_file(self, path: Path) -> None:
        def come_back() -> None:
            self._path.set(str(path.parent))  # a file's path that was typed would lead straight to the preview again
            self.desk.show(self)

        self.run(
            partial(_preview_list, self.records, path),
            lambda preview: self.desk.show(PreviewPage(self.desk, path, preview, come_back)),
        )


class PreviewPage(Page):
    """This page shows what a list would add, how it was understood and what is wrong in it, and then stores it."""

    name = "patients"
    title = N_("Check the list")
    menu = False

    def __init__(self, desk: ConsoleDestinations, path: Path, preview: ListPreview, back: Callable[[], None]) -> None:
        super().__init__(desk)
        self._path = path
        self._back = back
        self._order: Order | None = None
        self._take(preview)

    def leave(self) -> None:
        self._back()

    def lay_out_content(self, box: Box) -> None:
        self.canvas.text(self.header, self._path.name, SMALL, palette.SLATE, Align.RIGHT)
        self._lay_out_tabs(box.row(0, CHIP))  # first, so that they take the focus and a stray Enter stores nothing
        self._lay_out_remarks(box.row(CHIP + 8, CHIP))
        self._lay_out_buttons()
        headings = box.row(2 * CHIP + 14, 30)
        rows = box.row(2 * CHIP + 46, box.height - 2 * CHIP - 46)
        if self._tab is None:
            self._lay_out_columns(headings, rows)
        elif self._tab is Verdict.WRONG:
            self._lay_out_faults(headings, rows)
        else:
            self._lay_out_patients(headings, rows, self._preview.judged(self._tab))

    def _lay_out_buttons(self) -> None:
        preview = self._preview
        if preview.judged(Verdict.WRONG):
            self.act("again", self.foot(230), _("Read it again"), partial(self._read, self._order), Style.MAIN)
        elif count := len(preview.judged(Verdict.NEW)):
            label = ngettext("Import {count} patient", "Import {count} patients", count).format(count=count)
            self.act("import", self.foot(290), label, self._store, Style.MAIN)
        self.act("cancel", self.foot(140), _("Cancel"), self.leave)

    def _lay_out_tabs(self, box: Box) -> None:
        tabs: dict[Verdict | None, str] = {
            verdict: _(label).format(count=len(self._preview.judged(verdict))) for verdict, label in TABS.items()
        }
        tabs[None] = _("Columns")
        for (tab, label), place in zip(tabs.items(), box.columns(len(tabs), 6), strict=True):
            style = Style.TAB if tab is self._tab else Style.PLAIN
            self.chip(f"tab={tab or 'columns'}", place, label, self.redrawing(partial(self._turn_to, tab)), style)

    def _lay_out_remarks(self, box: Box) -> None:
        if self._preview.order_matters:
            orders: dict[Order | None, str] = {Order.DMY: _("Day first"), Order.MDY: _("Month first")}
            self.choice("order", box.column(-400), orders, self._preview.order, self._read)
            box = box.column(0, box.width - 410)
        self.caption(box.inset(18, 0), " ".join(self._preview.remarks()))

    def _lay_out_patients(self, headings: Box, box: Box, rows: list[ListRow]) -> None:
        fields = ("code", "name", "birth_date", None, "onset", "phase")
        titles = (_(FIELD_NAMES[field]) if field else _("Side") for field in fields)
        self.cells(headings, PATIENT_COLUMNS, (_("Row"), *titles), True)
        for row, place in self.listed(box, rows, 44, _("Nobody.")):
            if patient := row.patient:
                texts = (
                    patient.name,
                    patient.birth_date and _in_words(patient.birth_date),
                    patient.affected_side and _(SIDE_NAMES[patient.affected_side]),
                    patient.onset and _in_words(patient.onset),
                    patient.phase and _(PHASE_NAMES[patient.phase]),
                )
                self.cells(place, PATIENT_COLUMNS, (row.number, row.code, *texts))

    def _lay_out_faults(self, headings: Box, box: Box) -> None:
        self.cells(headings, FAULT_COLUMNS, (_("Row"), _("Code"), _("What is wrong")), True)
        for row, place in self.listed(box, self._preview.judged(Verdict.WRONG), 52, _("No row is wrong.")):
            self.cells(place, FAULT_COLUMNS, (row.number, row.code, row.fault))

    def _lay_out_columns(self, headings: Box, box: Box) -> None:
        self.cells(headings, READING_COLUMNS, (_("Column in the file"), _("Read as")), True)
        taken = [(heading, _(FIELD_NAMES[field])) for field, heading in self._preview.headings.items()]
        ignored = [(heading, _("Left out")) for heading in self._preview.ignored]
        for texts, place in self.listed(box, taken + ignored, 44):
            self.cells(place, READING_COLUMNS, texts)

    def _turn_to(self, tab: Verdict | None) -> None:
        """Show the rows that have a verdict, or with None the columns."""
        self._tab = tab
        self.first = 0

    def _take(self, preview: ListPreview) -> None:
        """Show a preview, at whatever needs the therapist first."""
        self._preview = preview
        self._turn_to(next(filter(preview.judged, (Verdict.WRONG, Verdict.NEW, Verdict.KNOWN)), Verdict.NEW))
        if faults := [row.fault for row in preview.judged(Verdict.WRONG)]:
            unsettled = any(isinstance(fault, OrderError) for fault in faults)
            advice = (
                _("Choose whether the day or the month is first.")
                if unsettled
                else _("Correct the file, and read it again.")
            )
            self.say(_("{reason} Nothing was imported.").format(reason=advice), complaining=True)
        elif not preview.judged(Verdict.NEW):
            self.say(_("This list has nobody to add."))

    def _read(self, order: Order | None) -> None:
        self._order = order
        self.run(partial(_preview_list, self.records, self._path, order), self._take)

    def _store(self) -> None:
        preview = self._preview
        self.run(partial(preview.store, self.records), lambda added: self.desk.list_patients(preview.summary(added)))
