"""Let the therapist read an assessment, and confirm or change its grades item by item."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from assets.text import N_, _
from biomech.assessment.findings import STANDARD_MOVEMENTS
from biomech.assessment.grading import ITEMS, NUMERALS, Item, Part
from biomech.measures.movement import Exercise
from biomech.sides import Side
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.icons import Icon
from game import palette
from game._exercise_names import EXERCISE_NAMES
from game.clinic.assessments import ALLOWED, HOUSE_BRACKMANN, GradedAssessment, span
from game.clinic.patients import SIDE_NAMES
from game.clinic.reports.wording import millimetres
from game.screens._destinations import GameDestinations
from game.screens.parts.gauges import side_name
from game.screens.screen import BODY, CHIP, GAP, HEADING, SMALL, Screen, Style

ROW = 60
REGIONS = {"eye": N_("Eye at rest"), "cheek": N_("Cheek fold"), "mouth": N_("Mouth at rest")}


class ReviewScreen(Screen):
    """This screen shows an assessment's measurements beside its grades, and stores each grade that is confirmed."""

    personal = False

    def __init__(
        self,
        route: GameDestinations,
        assessment: GradedAssessment,
        keep: Callable[[GradedAssessment], Future[None]] | None = None,
    ) -> None:
        """Store the assessment with `keep`, now and after each change. By default it is kept for the present player."""
        super().__init__(route.app)
        self._route = route
        self.assessment = assessment
        self._keep = keep or self.app.visit.keep_assessment
        self._stored = self._keep(assessment)
        self._failed = False

    def back(self) -> None:
        self._route.browse()

    def update(self, dt: float) -> None:
        if self._stored.done() and self._failed != bool(self.app.visit.storage_error):
            self._failed = not self._failed
            self.app.redraw()

    def lay_out(self) -> None:
        canvas = self.canvas
        assessment = self.assessment
        canvas.panel(canvas.box.inset(-10), palette.CREAM, 0)
        page = Box.around(canvas.box.x, canvas.box.y, 1216, 696)
        canvas.text(page.row(0, 52).column(0, 230), _("Assessment"), HEADING + 6, palette.INK, bold=True)
        if assessment.affected_side:
            about = _("Affected side: {side}").format(side=_(SIDE_NAMES[assessment.affected_side]))
            canvas.text(page.row(8, 44).column(240, 290), about, BODY, palette.SLATE)
        if assessment.simulated:
            self.source_badge(page.row(2, 48).column(-350))
        self._lay_out_movements(page.row(56, 36 + 5 * ROW))
        for item, box in zip(ITEMS[:3], page.row(404, 92).columns(3, 12), strict=True):
            self._lay_out_rest(item, box)
        self._lay_out_totals(page.row(508, 112))
        bottom = page.row(-62, 60)
        if assessment.remarks and not self._failed:
            canvas.panel(bottom.column(0, 700), palette.BUTTER, 16)
            # Only the two most urgent remarks fit. The table shows what any other remark is about.
            canvas.text(bottom.column(0, 700).inset(14, 2), " ".join(assessment.remarks[:2]), SMALL, palette.INK)
            canvas.text(
                page.row(8, 44).column(540, 320 if assessment.simulated else 676),
                _("Outlined grades are unvalidated estimates. Press to confirm or change."),
                SMALL - 2,
                palette.SLATE,
                Align.RIGHT,
            )
        else:
            canvas.text(bottom.column(0, 700), self._note(), SMALL, palette.INK)
        self.button("done", bottom.column(-200), _("Done"), self.back, Style.MAIN)
        if any(name not in assessment.confirmed for name in assessment.suggested):
            self.button("confirm", bottom.column(-200 - GAP - 280, 280), _("Confirm the rest"), self._confirm_the_rest)

    def _note(self) -> str:
        if self._failed:
            return _("This could not be saved. Check the data folder before you close the game.")
        return _("Outlined grades are unvalidated estimates. Press to confirm or change.")

    def _lay_out_movements(self, box: Box) -> None:
        """Draw the table of the standard movements, each with its measurements and its two grades."""

        def cells(row: Box) -> list[Box]:
            columns = ((16, 180), (200, 110), (316, 110), (432, 190), (646, 300), (976, 240))
            return [row.column(left, width) for left, width in columns]

        headings = (
            "",
            *map(side_name, Side),
            _("Affected / healthy"),
            _("Movement: 1 none, 5 full"),
            _("Synkinesis: 0 none"),
        )
        for heading, cell in zip(headings, cells(box.row(0, 34)), strict=True):
            self.canvas.text(cell, heading, SMALL, palette.SLATE)
        for index, exercise in enumerate(STANDARD_MOVEMENTS):
            row = box.row(36 + index * ROW, ROW)
            if index % 2 == 0:
                self.canvas.panel(row.inset(-4, 0), palette.WHITE, 16)
            name, *figures, voluntary, synkinesis = cells(row)
            if exercise is Exercise.EYE and exercise in self.assessment.measured.findings:
                self._lay_out_gaps(figures[:2])
                figures[:2] = (cell.row(2, 32) for cell in figures[:2])
            self.canvas.text(name, _(EXERCISE_NAMES[exercise]), BODY, palette.INK, bold=True)
            for text, cell in zip(self._figures(exercise), figures, strict=True):
                self.canvas.text(cell, text, SMALL + 2, palette.INK)
            self._chips(f"{Part.VOLUNTARY}_{exercise}", voluntary)
            self._chips(f"{Part.SYNKINESIS}_{exercise}", synkinesis)

    def _lay_out_gaps(self, cells: list[Box]) -> None:
        """Write under each eye's closure how far it stays open."""
        measured = self.assessment.measured
        for side, cell in zip(Side, cells, strict=True):
            if (gap_mm := measured.lagophthalmos_mm[side]) is not None:
                unclosed = side in measured.unclosed_eyes
                words = _("{mm:.1f} open").format(mm=gap_mm)
                self.canvas.text(
                    cell.row(31, 26), words, SMALL - 2, palette.RUST if unclosed else palette.SLATE, bold=unclosed
                )

    def _figures(self, exercise: Exercise) -> tuple[str, str, str]:
        """Return the texts of a movement's left excursion, its right excursion, and affected over healthy."""
        if (finding := self.assessment.measured.findings.get(exercise)) is None:
            return millimetres(None), millimetres(None), _("Skipped")
        ratio = self.assessment.ratio(finding)
        words = _("{ratio:z.0%} ± {noise:.0%}").format(ratio=ratio[0], noise=ratio[1]) if ratio else millimetres(None)
        left, right = (_("covered") if mm is None else millimetres(mm) for mm in finding.excursion_mm.both)
        return left, right, words

    def _lay_out_rest(self, item: Item, box: Box) -> None:
        """Draw one item of the resting face, with the evidence for it and its grades."""
        rest = self.assessment.measured.rest
        left_mm, right_mm = (side.lid_gap_mm for side in rest.sides.both)
        gaps = _("An eye is covered") if None in (left_mm, right_mm) else _("Lids {left:.1f} and {right:.1f} mm apart")
        evidence = {
            "eye": gaps.format(left=left_mm, right=right_mm),
            "cheek": _("Judged by the corner"),
            "mouth": _("Corners differ by {mm:.1f} mm").format(mm=abs(rest.corner_height_left_minus_right_mm)),
        }
        self.canvas.panel(box, palette.WHITE, 16)
        chips = box.inset(10).column(-len(item.grades) * (CHIP + 4))
        words = box.inset(14, 10).column(0, chips.left - box.left - 16)
        self.canvas.text(words.row(0, 38), _(REGIONS[item.subject]), BODY, palette.INK, bold=True)
        self.canvas.text(words.row(38, 32), evidence[item.subject], SMALL - 2, palette.SLATE)
        self._chips(item.name, chips)

    def _lay_out_totals(self, box: Box) -> None:
        """Draw the Sunnybrook score and the House-Brackmann grade."""
        canvas = self.canvas
        assessment = self.assessment
        canvas.panel(box, palette.MINT, 20)
        if assessment.settled:
            state = _("confirmed")
        elif assessment.partial:
            state = _("partial estimate")
        else:
            state = _("estimate")
        inside = box.inset(24, 10)
        canvas.text(inside.row(0, 30).column(0, 380), _("Sunnybrook, {state}").format(state=state), SMALL, palette.INK)
        score = _("{score} of 100").format(score=span(*assessment.sunnybrook))
        canvas.text(inside.row(30, 60).column(0, 380), score, HEADING + 10, palette.INK, bold=True)
        state = _("confirmed") if HOUSE_BRACKMANN in assessment.confirmed else _("estimate")
        canvas.text(
            inside.row(0, 30).column(430, 340), _("House-Brackmann, {state}").format(state=state), SMALL, palette.INK
        )
        numerals = (NUMERALS[limit - 1] for limit in assessment.house_brackmann)
        grade = _("Grade {grade}").format(grade=span(*numerals))
        canvas.text(inside.row(30, 60).column(430, 340), grade, HEADING + 10, palette.INK, bold=True)
        self._chips(HOUSE_BRACKMANN, inside.column(-6 * (CHIP + 4)))

    def _chips(self, name: str, box: Box) -> None:
        """Draw a chip for each grade of an item: filled and ticked if confirmed, and outlined if suggested."""
        canvas = self.canvas
        confirmed = self.assessment.confirmed.get(name)
        for index, grade in enumerate(ALLOWED[name]):
            chip = Box.around(box.left + CHIP / 2 + index * (CHIP + 4), box.y, CHIP, CHIP)
            face = chip.inset(3)
            chosen = grade == confirmed
            canvas.panel(face, palette.TEAL if chosen else palette.MIST, 16)
            if grade == self._suggested(name) and not chosen:
                canvas.stroke(face.inset(1.5).outline(15), 3, palette.TEAL, closed=True)
            if chosen:
                Icon.CHECK.draw(canvas, face.right - 11, face.top + 11, 6, palette.WHITE)
            text = NUMERALS[grade - 1] if name == HOUSE_BRACKMANN else str(grade)
            canvas.text(face, text, BODY, palette.WHITE if chosen else palette.INK, Align.CENTRE, True)
            self.pressable(f"{name}={grade}", chip, partial(self._confirm, {name: grade}))

    def _suggested(self, name: str) -> int | None:
        """Return the suggested grade of an item, or None. House-Brackmann has none while its estimate is a range."""
        best, worst = self.assessment.house_brackmann
        if name == HOUSE_BRACKMANN:
            return best if best == worst else None
        return self.assessment.suggested.get(name)

    def _confirm_the_rest(self) -> None:
        """Confirm the suggested grade of every item that is not confirmed yet."""
        names = (name for name in ALLOWED if name not in self.assessment.confirmed)
        self._confirm({name: grade for name in names if (grade := self._suggested(name)) is not None})

    def _confirm(self, grades: dict[str, int]) -> None:
        self.assessment = self.assessment.confirm(grades)
        self._stored = self._keep(self.assessment)
        self.app.redraw()
