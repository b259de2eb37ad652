"""`mimique levels`."""

from assets.text import _
from game.cli.output import print_json, print_table
from game.levels import LEVELS, level_named
from game.levels.rules.parameters import OFF
from game.presets import Preset


def list_levels(as_json: bool) -> None:
    listed = [{"level": kind.name, "title": _(kind.title), "summary": _(kind.summary)} for kind in LEVELS]
    if as_json:
        print_json(listed)
    else:
        print_table((_("Level"), _("Title"), ""), (list(each.values()) for each in listed))


def describe_level(name: str, as_json: bool) -> None:
    kind = level_named(name)
    presets = {preset.value: kind.configure(preset).model_dump(mode="json") for preset in Preset}
    described = [
        {
            "name": parameter,
            **{preset: values[parameter] for preset, values in presets.items()},
            "unit": _(schema["unit"]) if schema["unit"] else "",
            "allowed": kind.parameter_model.allowed(parameter),
            "explanation": _(schema["description"]),
        }
        for parameter, schema in kind.parameter_model.model_json_schema()["properties"].items()
    ]
    if as_json:
        print_json(described)
        return
    for each in described:
        values = ", ".join(f"{preset} {OFF if each[preset] is None else each[preset]}" for preset in presets)
        unit = f" ({each['unit']})" if each["unit"] else ""
        print(f"{each['name']}{unit}: {values}\n    {each['explanation']} [{each['allowed']}]")
