"""Make rows of controls from a parameter model, one row for each parameter."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Generic, TypeVar

from assets.text import N_, _, number
from engine.ui.box import Box
from engine.ui.canvas import Align
from engine.ui.entry import Entry
from engine.ui.icons import Icon
from game import palette
from game.levels.rules.parameters import OF_RANGE, OFF, CanBeOff, Settings
from game.presets import Preset
from game.screens.parts.form import Form
from game.screens.screen import BODY, CHIP, SMALL, Style

S = TypeVar("S", bound=Settings)
ROW_HEIGHT = 75
STEPS = {OF_RANGE: 0.05, "s": 0.5, "mm": 0.5, "°": 0.5}
CHOICE_NAMES = {
    "off": N_("Off"),
    "left": N_("Left"),
    "right": N_("Right"),
    "weaker": N_("Weaker"),
    "average": N_("Average"),
    "difference": N_("Difference"),
    "either": N_("Either side"),
    "skin": N_("Skin"),
    "muscle": N_("Muscle"),
    "preset": N_("Fixed"),
    "linear": N_("Growing"),
    "random": N_("Random"),
    "smile": N_("Smile"),
    "kiss": N_("Kiss"),
    "avatar": N_("Avatar"),
    "camera": N_("Camera"),
}
# After each of these choices, the parameters that it leaves with no meaning go back to their defaults.
_RESETS = {("mirror", OFF): ("mirror_shows", "mirror_blend"), ("mirror_shows", "avatar"): ("mirror_blend",)}


class Panel(Generic[S]):
    """A panel edits a model's parameters, and holds their values as they are typed, whether valid or not."""

    def __init__(self, form: Form, settings: S) -> None:
        self._form = form
        self._model = type(settings)
        self.show(settings)

    def show(self, settings: Settings) -> None:
        """Replace whatever was typed with the values of `settings`."""
        self._entries = {name: Entry(written(value), 12) for name, value in settings.model_dump(mode="json").items()}

    @property
    def names(self) -> list[str]:
        """List the parameters in the order of their rows.

        The routine comes first, and a parameter for one side follows the shared parameter that it stands in for.
        """
        names = list(self._entries)
        order = {name: next(other for other in names if other.split("_")[0] == name.split("_")[0]) for name in names}
        return sorted(names, key=lambda name: (name != "routine", names.index(order[name])))

    @property
    def texts(self) -> dict[str, str]:
        """Return what is typed for each parameter, with decimal commas as points and an empty field as `OFF`."""
        return {name: entry.text.strip().replace(",", ".") or OFF for name, entry in self._entries.items()}

    def read(self) -> S:
        """Return the settings that the typed values make, or raise InputError if they are not valid."""
        return self._model.parse(self.texts)

    def lay_out(self, name: str, row: Box) -> None:
        """Draw one parameter's row: its title, its description and the control that suits its type."""
        form = self._form
        schema = self._model.schema_of(name)
        entry = self._entries[name]
        words = row.inset(18, 4).column(0, row.width - 500)
        control = Box.around(row.right - 235, row.y, 450, CHIP)
        title = self._model.title_of(name)
        unit = _(OF_RANGE) if schema["unit"] == OF_RANGE else schema["unit"]
        heading = f"{title} ({unit})" if unit else title
        form.canvas.text(words.row(2, 32), heading, BODY - 2, palette.INK, bold=True)
        form.canvas.text(words.row(34, 32), _(schema["description"]), SMALL - 2, palette.SLATE)
        if name == "routine":
            routines = {
                key: routine
                for key, routine in form.app.visit.routines.items()
                if key == entry.text or not routine.withdrawn
            }
            keys = list(routines)
            title = routines[entry.text].shown_title if entry.text in routines else entry.text

            def _step_routine(way: int) -> None:
                index = (keys.index(entry.text) + way) % len(keys) if entry.text in keys else 0
                entry.set(keys[index])

            form.stepper(name, control, title, _step_routine)
            return
        if choices := schema.get("enum") or ("const" in schema and [schema["const"]]):
            options = {choice: _(CHOICE_NAMES.get(choice, choice)) for choice in choices}
            form.choice(name, control, options, entry.text, partial(self._choose, name))
            return
        form.canvas.text(control.column(0, 110), _limits(schema), SMALL - 2, palette.SLATE, Align.RIGHT)
        number_box = control.column(120, 232)
        spinner(form, name, number_box, entry, partial(self._step, name))
        if CanBeOff in self._model.model_fields[name].metadata:
            off = self.texts[name] == OFF
            action = partial(self._step, name, 0) if off else partial(entry.set, "")
            form.chip(
                f"{name} off",
                control.column(-92),
                _("Off"),
                form.attempting(action),
                Style.CHOSEN if off else Style.PLAIN,
            )

    def _choose(self, name: str, choice: str) -> None:
        self._entries[name].set(choice)
        for idle in _RESETS.get((name, choice), ()):
            self._entries[idle].set(written(self._model.schema_of(idle)["default"]))

    def _step(self, name: str, way: int) -> None:
        """Move a number by `way` steps within its limits, and raise InputError if the settings are then not valid."""
        schema = self._model.schema_of(name)
        step = step_of(schema)
        least = schema.get("minimum", schema.get("exclusiveMinimum", 0) + step)
        most = schema.get("maximum", schema.get("exclusiveMaximum", 0) - step)
        try:
            value = float(self.texts[name]) + way * step
        except ValueError:  # the field holds no number, as when the parameter is off
            shared = next(other for other in self.names if other.split("_")[0] == name.split("_")[0])
            value = schema["default"] or self._model.schema_of(shared)["default"] or 1.0
        self._entries[name].set(written(round(min(max(value, least), most), 3)))
        self.read()


def step_of(schema: Mapping[str, Any]) -> float:
    """Return how much one press of plus or minus changes the parameter with this schema."""
    if schema["unit"] in ("s", "min") and schema.get("maximum", 0) > 100:
        return 10
    return 1 if schema["type"] == "integer" else STEPS.get(schema["unit"], 0.1)


def written(value: object) -> str:
    """Return a value as the text of a field. None becomes an empty text."""
    if value is None:
        return ""
    return number(float(value)) if isinstance(value, int | float) else str(value)


def spinner(form: Form, name: str, box: Box, entry: Entry, step: Callable[[int], object]) -> None:
    """Draw a field between a minus and a plus button, which call `step` with -1 or +1."""
    form.icon_button(f"{name}-1", box.column(0, CHIP), Icon.MINUS, form.attempting(partial(step, -1)))
    form.field(name, box.inset(CHIP + 6, 0), entry, align=Align.CENTRE)
    form.icon_button(f"{name}+1", box.column(-CHIP), Icon.PLUS, form.attempting(partial(step, 1)))


def _limits(schema: Mapping[str, Any]) -> str:
    """Return the words that give a parameter's lowest and highest value."""
    least, most = (schema.get(name, schema.get(f"exclusive{name.title()}")) for name in ("minimum", "maximum"))
    return _("{low} to {high}").format(low=number(float(least)), high=number(float(most)))


PRESET_NAMES = {Preset.GENTLE: N_("Gentle"), Preset.NORMAL: N_("Normal"), Preset.HARD: N_("Hard")}
