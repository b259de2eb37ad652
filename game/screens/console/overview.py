"""Show a patient at a glance in the console."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial

from assets.text import N_, _, ngettext
from biomech.errors import InputError
from engine.render.mesh import Colour
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.clinic.assessments import span
from game.clinic.calendar import now, today, written
from game.clinic.care._caseload.attendance import STALE_DAYS, Attendance
from game.clinic.care._caseload.course import Course, open_eyes
from game.clinic.care._caseload.flags import Alert, Flag
from game.clinic.care._concerns import Concern, ConcernKind, acknowledge, by_kind, resting_after_pain
from game.clinic.care._home.wording import placed
from game.clinic.care.advice import Advice, _accept, advice_for
from game.clinic.care.dossier import Dossier, decide
from game.clinic.care.prescriptions import MOST_ITEMS
from game.clinic.care.programme import next_turn
from game.clinic.people.register import edit_patient
from game.clinic.reports.wording import DASH, _during
from game.screens.console.page import PatientPage
from game.screens.screen import BODY, CHIP, HEADING, SMALL, Style

_WHAT_FOLLOWED = {
    ConcernKind.SORE_EYE: N_("Sore, red or not closing. The patient was told to contact the clinic that day."),
    ConcernKind.PAIN: N_("The round was ended."),
    ConcernKind.OPEN_EYE: N_("Measured, not reported. The patient was told to contact the clinic."),
    ConcernKind.TIREDNESS: N_("The patient was offered a rest or a stop."),
}
_READ_AT_HOME = (Flag.HOME_MESSAGE, Flag.HOME_CLOCK)  # these are noted on the page about home
_MENDED_AT_HOME = (Flag.HOME_OUTDATED, Flag.HOME_NO_NEWS, Flag.HOME_LAPSE)
_ROW_HEIGHT = 77
_BUTTON_WIDTH = 132
_ACTION_WIDTHS = (164, 236, 236, 130, 186)


class OverviewPage(PatientPage):
    """This page shows how a patient is doing, what is suggested, and what can be done with them now."""

    name = "overview"
    title = N_("Overview")

    def lay_out_content(self, box: Box) -> None:
        desk = self.desk
        patient = self.dossier.patient
        attendance = Attendance.of(self.dossier)
        for (title, value), tile in zip(self._figures(attendance), box.row(0, 92).columns(4, 10), strict=True):
            self.canvas.panel(tile, palette.MINT, 16)
            self.canvas.text(tile.inset(16, 8).row(0, 28), title, SMALL - 2, palette.INK)
            self.canvas.text(tile.inset(16, 8).row(28, 46), value, HEADING - 2, palette.INK, bold=True)
        actions: tuple[tuple[str, str, Callable[[], object]], ...] = (
            ("assess", _("Assess"), partial(desk.assess, patient)),
            ("practise", _("Play the programme"), self._practise),
            ("ranges", _("Measure the range"), partial(desk.measure_ranges, self.dossier)),
            ("lab", _("Face lab"), partial(desk.open_lab, patient)),
            ("details", _("Edit details"), self._edit),
        )
        left = 0
        for (name, text, action), width in zip(actions, _ACTION_WIDTHS, strict=True):
            self.act(name, box.row(102, CHIP).column(left, width), text, action)
            left += width + 8
        advice = advice_for(self.dossier)
        self._lay_out_plan(box.row(168, CHIP), attendance, [offered for offered in advice if not offered.warning])
        waiting = by_kind([concern for concern in self.dossier.concerns if not concern.noted_at])
        noted_eyes = [alert for alert in open_eyes(self.dossier) if alert.key in self.dossier.decisions]
        entries: list[list[Concern] | Advice | Alert] = [*waiting, *advice, *noted_eyes]
        rows = self.listed(box.row(232, box.height - 232), entries, _ROW_HEIGHT, _("Nothing to suggest today."))
        for entry, row in rows:
            if isinstance(entry, Advice):
                self._lay_out_advice(entry, row)
            elif isinstance(entry, Alert):
                title = _("{flag}, noted").format(flag=entry.title)
                self._lay_out_entry(row, Icon.EYE, palette.MIST, title, entry.reason, 0)
            else:
                self._lay_out_concerns(entry, row)

    def _figures(self, attendance: Attendance) -> list[tuple[str, str]]:
        """Return the title and the value of each of the four tiles at the top. A self-assessment fills none."""
        latest = next((taken for taken in reversed(self.dossier.assessments) if not taken.at_home), None)
        state = _("confirmed") if latest and latest.settled else _("estimate")
        sunnybrook = span(*latest.sunnybrook) if latest and latest.grades else DASH
        known_until = self.dossier.home.contact.known_until(today())
        days = attendance.adherence(today(), known_until)
        day = attendance.judged_day(today(), known_until)
        week = _("Week to {date}").format(date=day) if days and day != today() else _("Last seven days")
        adherence = _("{score} of {target}").format(score=days[0], target=days[1]) if days else DASH
        practised = _("Last practised, at home") if attendance.last_at_home else _("Last practised")
        return [
            (_("Last assessed"), str(attendance.assessed_on or DASH)),
            (_("Sunnybrook, {state}").format(state=state), sunnybrook),
            (practised, str(attendance.last_practice or DASH)),
            (week, adherence if day else _("No news")),
        ]

    def _lay_out_plan(self, box: Box, attendance: Attendance, suggestions: Sequence[Advice]) -> None:
        """Draw each place's trend, the therapist and the next review, and the button that accepts every suggestion."""
        dossier = self.dossier
        in_clinic, at_home = Course(dossier).trends
        facts = (
            (_("Trend in the clinic") if at_home else _("Trend"), in_clinic.label if in_clinic else DASH),
            (_("Next review"), attendance.next_review(dossier.patient) or DASH),
            (_("Therapist"), dossier.therapist.name if dossier.therapist else DASH),
        )
        line = " · ".join(_("{title}: {text}").format(title=title, text=text) for title, text in facts)
        words = box.column(4, box.width - 200)
        self.canvas.text(words.row(0, 30), line, SMALL, palette.INK, bold=True)
        caveat = _("Suggestions come from unvalidated rules. You decide.")
        below = words.row(30, 26)
        if at_home:
            fact = _("{title}: {text}").format(title=_("At home"), text=at_home.label)
            label = self.canvas.text(below, fact, SMALL - 2, palette.INK, bold=True)
            below = below.column(label.extent[0] + 16)
        self.canvas.text(below, caveat, SMALL - 2, palette.SLATE)
        if suggestions:
            self.act("accept all", box.column(-190), _("Accept all"), partial(self._accept, suggestions), Style.MAIN)

    def _lay_out_entry(self, row: Box, icon: Icon, colour: Colour, title: str, reason: str, buttons: int) -> list[Box]:
        """Draw an entry's icon and words, and return the room for each of its buttons."""
        self.canvas.disc(row.left + 32, row.y, 18, colour)
        icon.draw(self.canvas, row.left + 32, row.y, 11, palette.WHITE if colour == palette.RUST else palette.INK)
        pitch = _BUTTON_WIDTH + 6
        words = row.column(62, row.width - 76 - buttons * pitch)
        self.canvas.text(words.row(4, 30), title, BODY - 2, palette.INK, bold=True)
        self.canvas.text(words.row(31, 45), reason, SMALL - 2, palette.SLATE)
        lefts = (row.right - 4 - place * pitch for place in range(buttons, 0, -1))
        return [Box(left, row.y - CHIP / 2, _BUTTON_WIDTH, CHIP) for left in lefts]

    def _lay_out_concerns(self, concerns: Sequence[Concern], row: Box) -> None:
        """Draw the concerns of one kind that nobody has noted yet, with the button that notes them all."""
        latest = concerns[-1]
        pattern = _("{concern}, {count} times, last on {when}") if len(concerns) > 1 else "{concern}, {when}"
        title = pattern.format(concern=latest.kind.label, count=len(concerns), when=written(latest.at))
        held = _("Practice is held back for the day, or until you note this.")
        at_home = sum(concern.at_home for concern in concerns)
        sentences = (
            _("{count} of them at home.").format(count=at_home) if 0 < at_home < len(concerns) else "",
            latest.during and f"{_during(latest)}.",
            _(_WHAT_FOLLOWED[latest.kind]),
            held if resting_after_pain(concerns, now()) else "",
        )
        title = placed(title, at_home == len(concerns))
        self.canvas.panel(row, palette.BUTTER, 16)
        (button,) = self._lay_out_entry(row, Icon.ALERT, palette.RUST, title, " ".join(filter(None, sentences)), 1)
        note = partial(self.change, partial(acknowledge, self.records, self.dossier.patient.id, concerns))
        self.act(f"note {latest.kind}", button, _("Noted"), note, Style.TAB)

    def _lay_out_advice(self, advice: Advice, row: Box) -> None:
        actions: list[tuple[str, str, Callable[[], object]]]
        if advice.warning:
            actions = [("accept", _("Noted"), partial(self._decide, advice, True))]
            icon = Icon.ALERT if advice.flag else Icon.NEXT
        else:
            actions = [("accept", _("Accept"), partial(self._accept, [advice]))]
            actions.append(("dismiss", _("Dismiss"), partial(self._decide, advice, False)))
            icon = Icon.PLUS
        if advice.flag is Flag.REVIEW_DUE:
            actions.insert(0, ("plan", _("In 6 weeks"), self._plan_review))
        open_home = partial(self.desk.open_home, self.dossier.patient)
        if advice.flag in _READ_AT_HOME:
            actions = [("home", _("Read"), open_home)]
        elif advice.flag in _MENDED_AT_HOME:
            actions.insert(0, ("home", _("Open"), open_home))
        colour = palette.GOLD if advice.flag else palette.MINT
        if advice.flag and advice.flag.urgent:
            self.canvas.panel(row, palette.BUTTER, 16)
            colour = palette.RUST
        buttons = self._lay_out_entry(row, icon, colour, advice.title, advice.reason, len(actions))
        for (verb, text, action), button in zip(actions, buttons, strict=True):
            self.act(f"{verb} {advice.key}", button, text, action, Style.TAB if colour == palette.RUST else Style.PLAIN)

    def _decide(self, advice: Advice, accepted: bool) -> None:
        """Note a warning or dismiss a suggestion, neither of which changes the programme."""
        self.change(partial(decide, self.records, self.dossier.patient, advice.key, accepted))

    def _accept(self, suggestions: Sequence[Advice]) -> None:
        """Put suggestions into the programme, and say which of them had to be left out."""
        dossier = self.dossier
        suggested_before = {advice.key for advice in advice_for(dossier)}

        def work() -> tuple[list[Advice], Dossier]:
            return _accept(self.records, dossier, suggestions), self._read_again()

        def show(done: tuple[list[Advice], Dossier]) -> None:
            taken, self.dossier = done
            suggested_now = {advice.key for advice in advice_for(self.dossier) if not advice.warning}
            left = [advice for advice in suggestions if advice not in taken]
            self.say(_outcome(taken, left, len(suggested_now - suggested_before)), complaining=bool(left))

        self.run(work, show)

    def _plan_review(self) -> None:
        patient = self.dossier.patient
        day = today() + timedelta(STALE_DAYS)
        said = _("The next review is on {date}.").format(date=day)
        self.change(partial(edit_patient, self.records, patient, replace(patient, review_on=day)), said)

    def _edit(self) -> None:
        self.desk.edit_details(self.dossier.patient)

    def _practise(self) -> None:
        """Give the screen to the patient for their programme, or raise InputError if they may not play now."""
        dossier = self.dossier
        turn = next_turn(dossier.patient, dossier.prescription, dossier.results, now(), dossier.steps, dossier.concerns)
        if refusal := turn.refusal:
            raise InputError(_("The patient would be told: “{words}”").format(words=refusal))
        self.desk.practise(dossier.patient)


def _outcome(taken: Sequence[Advice], left: Sequence[Advice], following: int) -> str:
    """Say that the programme has changed, why some suggestions were left out, and how many new ones follow."""
    sentences = [_("The programme has been changed.")] if taken else []
    if games := [_(advice.item.kind.title) for advice in left if advice.item and not advice.changes]:
        no_room = _("It holds at most {most} games, so there was no room for: {games}.")
        sentences.append(no_room.format(most=MOST_ITEMS, games=", ".join(games)))
    if count := len(left) - len(games):
        clash = ngettext(
            "{count} suggestion conflicts with another, and was left out.",
            "{count} suggestions conflict with others, and were left out.",
            count,
        )
        sentences.append(clash.format(count=count))
    if following:
        new = ngettext("{count} new suggestion follows from it.", "{count} new suggestions follow from it.", following)
        sentences.append(new.format(count=following))
    return " ".join(sentences)
