"""Let the therapist prescribe a programme: the guided steps, the games with their parameters, and the dose."""

from contextlib import suppress
from functools import partial

from assets.text import N_, _
from biomech.errors import InputError
from engine.ui.box import Box
from engine.ui.entry import Entry
from engine.ui.icons import Icon
from game import palette
from game._exercise_names import EXERCISE_NAMES
from game.clinic.care._guided_steps import MOST_MINUTES, GuidedStep, StepKind
from game.clinic.care._walkthrough import Walkthrough
from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import MOST_ITEMS, Item, Prescription, Prescriptions
from game.clinic.reports.wording import _step_summary, dose_summary, item_summary
from game.levels import LEVELS
from game.levels.follow_coach import FollowCoach
from game.levels.rules.level import Level
from game.presets import Preset
from game.screens.console.page import ConsoleDestinations, PatientPage
from game.screens.parts.parameter_panel import PRESET_NAMES, ROW_HEIGHT, Panel, spinner, step_of, written
from game.screens.screen import BODY, CHIP, SMALL, Style

ADAPTING = "adapting"
_STEP_SUMMARIES = {
    StepKind.EYE_CARE: N_(
        "A minute of reminders: drops, helping the lid shut, ointment and tape, and when to get help."
    ),
    StepKind.MASSAGE: N_(
        "Slow circles on the forehead, temple, cheek and jaw. Not over a wound, a rash or new surgery."
    ),
    StepKind.RELAXATION: N_("Slow breathing with a flower, and letting go of each part of the face."),
}


class ProgrammePage(PatientPage):
    """This page lists the prescribed games, with buttons to add, adjust, reorder and remove them."""

    name = "programme"
    title = N_("Programme")

    def lay_out_content(self, box: Box) -> None:
        desk = self.desk
        dossier = self.dossier
        items = self.dossier.prescription.items
        dose = box.row(0, CHIP)
        self.canvas.text(dose.column(0, 370), dose_summary(dossier.prescription.dose), SMALL, palette.INK)
        limits, steps, add = dose.column(-610).columns(3, 8)
        self.act("steps", steps, _("Guided steps"), self._edit_steps)
        self.act("dose", limits, _("Limits and rests"), lambda: desk.show(DosePage(desk, dossier)))
        if len(items) < MOST_ITEMS:
            self.act("add", add, _("Add a game"), lambda: desk.show(LevelsPage(desk, dossier)), Style.MAIN)
        rows = box.row(CHIP + 14, box.height - CHIP - 14)
        if dossier.prescription.steps:
            self._lay_out_steps(rows.row(0, ROW_HEIGHT))
            rows = rows.row(ROW_HEIGHT + 4, rows.height - ROW_HEIGHT - 4)
        empty = _("Nothing is prescribed.") if dossier.prescription.empty else ""
        for index, row in self.listed(rows, range(len(items)), ROW_HEIGHT, empty):
            item = items[index]
            words = row.inset(18, 4).column(0, row.width - 360)
            self.canvas.text(words.row(2, 32), f"{index + 1}. {_(item.kind.title)}", BODY - 2, palette.INK, bold=True)
            self.canvas.text(words.row(34, 32), item_summary(item), SMALL - 2, palette.SLATE)
            buttons = Box.around(row.right - 168, row.y, 316, CHIP)
            self.act(f"edit {index}", buttons.column(0, 130), _("Adjust"), partial(self._edit, item))
            moves = (("up", Icon.UP, -1), ("down", Icon.DOWN, 1), ("remove", Icon.CROSS, 0))
            for place, (name, icon, way) in enumerate(moves):
                if 0 <= index + way < len(items):
                    button = buttons.column(136 + place * (CHIP + 6), CHIP)
                    self.icon_button(f"{name} {index}", button, icon, self.attempting(partial(self._move, index, way)))
        if not (self.message or dossier.patient.may_exercise):
            self.say(_("A flaccid face does only the guided steps. The patient's details can allow the games."), True)

    def _lay_out_steps(self, row: Box) -> None:
        """Draw the row of the guided steps, which come before the games."""
        dossier = self.dossier
        summary = " · ".join(_step_summary(step, dossier.steps) for step in dossier.prescription.steps)
        words = row.inset(18, 4)
        self.canvas.panel(row, palette.MIST, 16)
        self.canvas.text(words.row(2, 32), _("First, the guided steps"), BODY - 2, palette.INK, bold=True)
        self.canvas.text(words.row(34, 32), summary, SMALL - 2, palette.SLATE)

    def _edit_steps(self) -> None:
        self.desk.show(_StepsPage(self.desk, self.dossier))

    def _edit(self, item: Item) -> None:
        self.desk.show(ItemPage(self.desk, self.dossier, item))

    def _move(self, index: int, way: int) -> None:
        """Move a game up (`way` is -1) or down (+1) the programme. With 0, ask whether to remove it."""
        items = list(self.dossier.prescription.items)
        item = items.pop(index)
        if way:
            items.insert(index + way, item)
        store = Prescriptions(self.records)
        prescription = self.dossier.prescription.with_items(*items)
        save = partial(self.change, partial(store.save, self.dossier.patient.code, prescription))
        if way:
            save()
        else:
            self.ask(
                _("Take “{level}” out of the programme? Its results stay.").format(level=_(item.kind.title)),
                _("Remove"),
                save,
            )


class LevelsPage(PatientPage):
    """This page lists the levels, so that one can be added to the programme."""

    name = "programme"
    title = N_("Add a game")

    def leave(self) -> None:
        self.open(ProgrammePage)

    def lay_out_content(self, box: Box) -> None:
        self.caption(self.footer, "" if self.message else _("Choose a game"))
        for kind, row in self.listed(box, LEVELS):
            self.canvas.text(row.column(18, 290), _(kind.title), BODY - 2, palette.INK, bold=True)
            exercise = "" if kind is FollowCoach else _(EXERCISE_NAMES[kind.exercise])
            self.cells(row, ((320, 480), (820, 150)), (_(kind.summary), exercise))
            self.pressable(kind.name, row, partial(self._choose, kind))

    def _choose(self, kind: type[Level]) -> None:
        self.desk.show(ItemPage(self.desk, self.dossier, Item.of(kind, kind.configure())))


class Editor(PatientPage):
    """An editor changes one part of the prescription, and asks before Escape discards what was changed."""

    name = "programme"
    menu = False

    def edited(self) -> Prescription:
        """Return the prescription with this page's changes, or raise InputError if they are not valid."""
        raise NotImplementedError

    def leave(self) -> None:
        cancel = partial(self.open, ProgrammePage)
        try:
            unchanged = self.edited() == self.dossier.prescription
        except InputError:
            unchanged = False
        if unchanged:
            self.attempting(cancel)()
        else:
            self.attempting(partial(self.ask, _("Leave without saving what you changed?"), _("Leave"), cancel))()

    def lay_out_buttons(self) -> None:
        """Draw Save and Cancel in the footer."""
        cancel, save = self.foot(290).columns(2, 10)
        self.act("save", save, _("Save"), self._save, Style.MAIN)
        self.act("cancel", cancel, _("Cancel"), partial(self.open, ProgrammePage))

    def _save(self) -> None:
        work = partial(Prescriptions(self.records).save, self.dossier.patient.code, self.edited())
        self.run(
            work,
            lambda _saved: self.open(
                ProgrammePage, _("Saved. It holds at once, also for a game that is being played.")
            ),
        )


class DosePage(Editor):
    """This page edits the programme's limits and rests."""

    title = N_("Limits and rests")

    def __init__(self, desk: ConsoleDestinations, dossier: Dossier) -> None:
        super().__init__(desk, dossier)
        self._panel = Panel(self, dossier.prescription.dose)

    def heading(self) -> str:
        return _(self.title)

    def edited(self) -> Prescription:
        return self.dossier.prescription.model_copy(update={"dose": self._panel.read()})

    def lay_out_content(self, box: Box) -> None:
        self.lay_out_buttons()
        for name, row in self.listed(box, self._panel.names, ROW_HEIGHT):
            self._panel.lay_out(name, row)


class _StepsPage(Editor):
    """This page chooses the guided steps and their lengths, and previews them."""

    title = N_("Guided steps")

    def __init__(self, desk: ConsoleDestinations, dossier: Dossier) -> None:
        super().__init__(desk, dossier)
        prescribed = {step.kind: step for step in dossier.prescription.steps}
        self._chosen = set(prescribed)
        self._steps = {kind: prescribed.get(kind, GuidedStep(kind=kind)) for kind in StepKind}

    def heading(self) -> str:
        return f"{self.dossier.patient.code} · {_(self.title)}"

    def edited(self) -> Prescription:
        return self.dossier.prescription.with_steps(*(self._steps[kind] for kind in self._chosen))

    def lay_out_content(self, box: Box) -> None:
        self.lay_out_buttons()
        self.caption(box.row(0, 60), _("They open each round, are never scored, and need no facial movement."))
        for kind, row in self.listed(box.row(64, 3 * 124), list(StepKind), 120):
            controls = Box.around(row.x, row.y, row.width - 32, CHIP)
            style = Style.CHOSEN if kind in self._chosen else Style.PLAIN
            self.act(kind, controls.column(0, 230), kind.label, partial(self._toggle, kind), style)
            self.canvas.text(row.inset(0, 6).column(266, 480), _(_STEP_SUMMARIES[kind]), SMALL, palette.SLATE)
            if kind.timed:
                length = _("{minutes} min").format(minutes=self._steps[kind].minutes)
                self.stepper(f"{kind} minutes", controls.column(-410, 240), length, partial(self._lengthen, kind))
            self.act(f"preview {kind}", controls.column(-150), _("Preview"), partial(self._preview, kind), Style.TAB)
        if not self.dossier.patient.affected_side:
            self.caption(box.row(440, 60), _("No affected side is stated in the details, so both sides will be shown."))

    def _toggle(self, kind: StepKind) -> None:
        self._chosen ^= {kind}

    def _lengthen(self, kind: StepKind, way: int) -> None:
        """Make a step a minute longer or shorter. A therapist who sets its length means to prescribe it."""
        minutes = min(max(self._steps[kind].minutes + way, 1), MOST_MINUTES)
        self._steps[kind] = GuidedStep(kind=kind, minutes=minutes)
        self._chosen.add(kind)

    def _preview(self, kind: StepKind) -> None:
        self.desk.preview_step(Walkthrough(self._steps[kind], self.dossier.patient.affected_side))


class ItemPage(Editor):
    """This page edits one game's parameters, and the bounds within which its difficulty adapts."""

    title = N_("Adjust")

    def __init__(self, desk: ConsoleDestinations, dossier: Dossier, item: Item) -> None:
        super().__init__(desk, dossier)
        self._item = item
        self._panel = Panel(self, item.parameters)
        self._bounds = item.bounds and [Entry(written(bound), 12) for bound in item.bounds]
        self._difficulty = item.kind.parameter_model.difficulty.name

    def heading(self) -> str:
        return f"{self.dossier.patient.code} · {_(self._item.kind.title)}"

    def edited(self) -> Prescription:
        bounds = self._bounds and (self._bound(0), self._bound(1))
        return self.dossier.prescription.with_item(self._item.retuned(self._panel.read(), bounds or None))

    def lay_out_content(self, box: Box) -> None:
        kind = self._item.kind
        names = self._panel.names
        *presets, previewing = self.header.columns(4, 8)
        for preset, cell in zip(Preset, presets, strict=True):
            chosen = Panel(self, kind.configure(preset)).texts == self._panel.texts
            self.act(
                preset,
                cell,
                _(PRESET_NAMES[preset]),
                partial(self._panel.show, kind.configure(preset)),
                Style.CHOSEN if chosen else Style.PLAIN,
            )
        self.act("preview", previewing, _("Preview"), self._preview, Style.TAB)
        self.lay_out_buttons()
        names.insert(names.index(self._difficulty) + 1, ADAPTING)
        for name, row in self.listed(box, names, ROW_HEIGHT):
            if name == ADAPTING:
                self._lay_out_adapting(row)
            else:
                self._panel.lay_out(name, row)

    def _lay_out_adapting(self, row: Box) -> None:
        words = row.inset(18, 4).column(0, row.width - 630)
        control = Box.around(row.right - 302, row.y, 584, CHIP)
        title = self._item.kind.parameter_model.title_of(self._difficulty)
        self.canvas.text(
            words.row(2, 32), _("Let “{title}” adapt").format(title=title), BODY - 2, palette.INK, bold=True
        )
        self.canvas.text(
            words.row(34, 32), _("Between these bounds, toward four successes in five tries."), SMALL - 2, palette.SLATE
        )
        for index, entry in enumerate(self._bounds or ()):
            spinner(
                self,
                ("least", "most")[index],
                control.column(254 * index, 232),
                entry,
                partial(self._step_bound, entry, index),
            )
        self.act(
            "adapt", control.column(-92), _("Off"), self._toggle_adapting, Style.PLAIN if self._bounds else Style.CHOSEN
        )

    def _bound(self, index: int) -> float:
        """Return the lower (`index` is 0) or upper (1) bound as typed, or raise InputError if it cannot be played."""
        text = self._bounds[index].text.replace(",", ".") if self._bounds else ""
        parameters = self._item.parameters.parse({**self._panel.texts, self._difficulty: text})
        return float(getattr(parameters, self._difficulty))

    def _step_bound(self, entry: Entry, index: int, way: int) -> None:
        """Move a bound by one step, or raise InputError if the new value cannot be played."""
        value = self._bound(index) + way * step_of(self._item.parameters.schema_of(self._difficulty))
        self._item.parameters.parse({**self._panel.texts, self._difficulty: round(value, 3)})
        entry.set(written(round(value, 3)))

    def _toggle_adapting(self) -> None:
        """Turn the adapting of the difficulty off or on.

        The bounds start with as much room on each side as the other parameters leave, up to two steps.
        """
        if self._bounds:
            self._bounds = None
            return
        value = getattr(self._panel.read(), self._difficulty)
        self._bounds = [Entry(written(value), 12), Entry(written(value), 12)]
        for index, way in 2 * [(0, -1), (1, 1)]:
            with suppress(InputError):
                self._step_bound(self._bounds[index], index, way)

    def _preview(self) -> None:
        show = partial(self.desk.preview, self._item.kind, self._panel.read())
        self.run(partial(self.records.ranges, self.dossier.patient.code), show)
