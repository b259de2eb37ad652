"""Plan what each day of practice brings to a patient's garden, and keep what they have chosen and been told.

Only the number of days counts: never the score, the force, the rounds, or how the days follow one another.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from assets.text import N_

CHAPTERS = {  # by the day on which each begins
    0: N_("First flowers"),
    15: N_("The long border"),
    30: N_("The rose gate"),
    45: N_("By the water"),
    60: N_("High summer"),
    75: N_("Golden light"),
    90: N_("A garden of your own"),
}


@dataclass(frozen=True)
class Arrival:
    """Describes a plant, a feature or a visitor that comes by itself, and stays."""

    day: int
    name: str
    title: str
    visitor: bool = False


@dataclass(frozen=True)
class Gift:
    """Describes something that the patient chooses. Until they do, it is the first of its options."""

    day: int
    name: str
    options: Mapping[str, str]  # each one's title, by its name
    movable: bool = True  # a tree and an arch have places of their own


ARRIVALS = (
    Arrival(1, "lavender", N_("lavender by the path")),
    Arrival(3, "brimstone", N_("a yellow butterfly"), visitor=True),
    Arrival(5, "hydrangea", N_("a blue hydrangea")),
    Arrival(7, "robin", N_("a robin on the wall"), visitor=True),
    Arrival(10, "foxgloves", N_("tall foxgloves")),
    Arrival(12, "rabbit", N_("a wild rabbit"), visitor=True),
    Arrival(15, "delphiniums", N_("blue delphiniums")),
    Arrival(18, "blue-butterfly", N_("a blue butterfly"), visitor=True),
    Arrival(22, "peonies", N_("pink peonies")),
    Arrival(25, "blackbird", N_("a blackbird on the lawn"), visitor=True),
    Arrival(27, "lilac", N_("a lilac bush")),
    Arrival(32, "roses", N_("red roses")),
    Arrival(35, "blue-tit", N_("a blue tit on the wall"), visitor=True),
    Arrival(37, "clematis", N_("clematis along the wall")),
    Arrival(40, "birch", N_("a silver birch")),
    Arrival(42, "hedgehog", N_("a hedgehog"), visitor=True),
    Arrival(45, "pond", N_("a pond")),
    Arrival(47, "irises", N_("irises by the pond")),
    Arrival(53, "water-lilies", N_("water lilies")),
    Arrival(56, "duck", N_("a wild duck"), visitor=True),
    Arrival(58, "lupins", N_("lupins")),
    Arrival(60, "sunflowers", N_("sunflowers")),
    Arrival(63, "swallows", N_("swallows overhead"), visitor=True),
    Arrival(66, "poppies", N_("a field of poppies")),
    Arrival(72, "hollyhocks", N_("hollyhocks")),
    Arrival(75, "wisteria", N_("wisteria along the wall")),
    Arrival(78, "cat", N_("a cat in the sun"), visitor=True),
    Arrival(81, "lavender-field", N_("a field of lavender")),
    Arrival(84, "daisies", N_("daisies in the lawn")),
    Arrival(87, "heron", N_("a grey heron"), visitor=True),
    Arrival(90, "lights", N_("a string of lights")),
    Arrival(100, "doves", N_("a pair of doves"), visitor=True),
    Arrival(120, "orchard", N_("an orchard on the hill")),
    Arrival(150, "goldfinch", N_("a goldfinch on the wall"), visitor=True),
    Arrival(180, "rainbow", N_("a rainbow")),
)
GIFTS = (
    Gift(2, "first", {"bird-bath": N_("Bird bath"), "sundial": N_("Sundial"), "lantern": N_("Lantern")}),
    Gift(8, "tree", {"cherry": N_("Cherry tree"), "maple": N_("Red maple"), "apple": N_("Apple tree")}, movable=False),
    Gift(20, "second", {"urn": N_("Urn of flowers"), "beehive": N_("Beehive"), "bird-table": N_("Bird table")}),
    Gift(30, "arch", {"rose-arch": N_("Rose arch"), "jasmine-arch": N_("Jasmine arch")}, movable=False),
    Gift(50, "third", {"fountain": N_("Fountain"), "sweet-peas": N_("Sweet peas")}),
    Gift(69, "fourth", {"lemon-tree": N_("Lemon tree"), "dovecote": N_("Dovecote")}),
)
SPOTS = {  # there is one more than there are gifts to move, so that there is always a choice
    "lawn": N_("On the lawn"),
    "chair": N_("Near your chair"),
    "gate": N_("By the gate"),
    "corner": N_("In the sunny corner"),
    "tree": N_("Under the tree"),
}


def chapter_of(days: int) -> str:
    """Return the untranslated title of the chapter that so many days of practice have reached."""
    return CHAPTERS[max(start for start in CHAPTERS if start <= days)]


def coming_after(days: int) -> Arrival | Gift | None:
    """Return the next thing that practice will bring, or None if everything has come."""
    coming: list[Arrival | Gift] = [*ARRIVALS, *GIFTS]
    return min((thing for thing in coming if thing.day > days), key=lambda thing: thing.day, default=None)


@dataclass(frozen=True)
class Placed:
    """Says what was chosen for a gift, and where it stands."""

    gift: str
    option: str
    spot: str | None  # None for a gift that has a place of its own


class Journey(BaseModel):
    """Holds what is stored of a patient's journey. Names that only a later version knows are kept, and not used."""

    model_config = ConfigDict(frozen=True, extra="allow")

    version: int = 1
    announced: int = 0  # the days of practice up to which arrivals have been announced
    chosen: dict[str, str] = {}  # by gift
    spots: dict[str, str] = {}  # by gift
    celebrated: date | None = None  # the Monday of the last week whose goal was celebrated
    told: dict[str, date] = {}  # by movement and side, the day of the last assessment whose growth was told

    @classmethod
    def stored_in(cls, settings: Mapping[str, Any]) -> Self:
        """Read the journey from a patient's settings. A damaged part is left out, and the rest is kept."""
        stored = settings.get("journey")
        stored = stored if isinstance(stored, dict) else {}
        try:
            return cls.model_validate(stored)
        except ValidationError as error:
            damaged = {fault["loc"][0] for fault in error.errors()}
            return cls.model_validate({name: value for name, value in stored.items() if name not in damaged})

    def news(self, days: int) -> Arrival | None:
        """Return the newest arrival that has not been announced."""
        return next((arrival for arrival in reversed(ARRIVALS) if self.announced < arrival.day <= days), None)

    def on_offer(self, days: int) -> Gift | None:
        """Return the newest gift if it is still to be chosen. Older ones stand in the garden without asking."""
        earned = [gift for gift in GIFTS if gift.day <= days]
        return earned[-1] if earned and earned[-1].name not in self.chosen else None

    def placed(self, days: int) -> tuple[Placed, ...]:
        """List the gifts that stand in the garden. No two share a spot."""
        gifts = [gift for gift in GIFTS if gift.day <= days and gift is not self.on_offer(days)]
        movable = [gift.name for gift in gifts if gift.movable]
        spots: dict[str, str] = {}
        for name in movable:
            if (spot := self.spots.get(name, "")) in SPOTS and spot not in spots.values():
                spots[name] = spot
        for name in movable:
            spots.setdefault(name, next(spot for spot in SPOTS if spot not in spots.values()))
        return tuple(Placed(gift.name, self.option_of(gift), spots.get(gift.name)) for gift in gifts)

    def option_of(self, gift: Gift) -> str:
        """Return what was chosen for a gift, or else its first option."""
        option = self.chosen.get(gift.name, "")
        return option if option in gift.options else next(iter(gift.options))

    def spots_for(self, gift: Gift, days: int) -> list[str]:
        """List the spots that a gift may take: its present one first, and then those that are free."""
        taken = {placed.spot: placed.gift for placed in self.placed(days)}
        return sorted(
            (spot for spot in SPOTS if taken.get(spot, gift.name) == gift.name), key=lambda spot: spot not in taken
        )

    def continued(self, before: "Journey", after: "Journey") -> Self:
        """Return this journey with what has happened in another place, where it went from `before` to `after`."""

        def changed(earlier: dict[str, str], later: dict[str, str]) -> dict[str, str]:
            return {gift: value for gift, value in later.items() if earlier.get(gift) != value}

        update = {
            "announced": max(self.announced, after.announced),
            "chosen": self.chosen | changed(before.chosen, after.chosen),
            "spots": self.spots | changed(before.spots, after.spots),
            "celebrated": max(filter(None, (self.celebrated, after.celebrated)), default=None),
        }
        return self.model_copy(update=update)

    def choosing(self, gift: Gift, option: str) -> Self:
        return self.model_copy(update={"chosen": self.chosen | {gift.name: option}})

    def placing(self, gift: Gift, spot: str, days: int) -> Self:
        """Return the journey with a gift at a free spot, and every other gift held where it stands."""
        standing = {placed.gift: placed.spot for placed in self.placed(days) if placed.spot}
        return self.model_copy(update={"spots": self.spots | standing | {gift.name: spot}})
