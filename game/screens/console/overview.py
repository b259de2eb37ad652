"""Show a patient at a glance in the console."""

from collections.abc import Callable, Sequence
from functools import partial

from assets.text import N_, _
from biomech.errors import InputError
from engine.ui.box import Box
from engine.ui.icons import Icon
from game import palette
from game.clinic.assessments import span
from game.clinic.calendar import day_of, now, today, written
from game.clinic.care._concerns import Concern, ConcernKind, acknowledge, by_kind, resting_after_pain
from game.clinic.care.advice import Advice, advice_for
from game.clinic.care.dossier import decide
from game.clinic.care.prescriptions import Prescriptions
from game.clinic.care.programme import next_turn
from game.clinic.care.progress import _days_of_practice
from game.clinic.reports.wording import DASH, _during
from game.screens.console.page import PatientPage
from game.screens.screen import BODY, CHIP, HEADING, SMALL, Style

_WHAT_FOLLOWED = {
    ConcernKind.SORE_EYE: N_("Sore, red or not closing. The patient was told to contact the clinic that day."),
    ConcernKind.PAIN: N_("The round was ended."),
    ConcernKind.OPEN_EYE: N_("Measured, not reported. The patient was told to contact the clinic."),
    ConcernKind.TIREDNESS: N_("The patient was offered a rest or a stop."),
}


class OverviewPage(PatientPage):
    """This page shows how a patient is doing, what is suggested, and what can be done with them now."""

    name = "overview"
    title = N_("Overview")

    def lay_out_content(self, box: Box) -> None:
        desk = self.desk
        patient = self.dossier.patient
        for (title, value), tile in zip(self._figures(), box.row(0, 92).columns(4, 10), strict=True):
            self.canvas.panel(tile, palette.MINT, 16)
            self.canvas.text(tile.inset(16, 8).row(0, 28), title, SMALL - 2, palette.INK)
            self.canvas.text(tile.inset(16, 8).row(28, 46), value, HEADING - 2, palette.INK, bold=True)
        actions: tuple[tuple[str, str, Callable[[], object]], ...] = (
            ("assess", _("Assess"), partial(desk.assess, patient)),
            ("practise", _("Play the programme"), self._practise),
            ("lab", _("Face lab"), partial(desk.open_lab, patient)),
            ("details", _("Edit details"), self._edit),
        )
        for (name, text, action), cell in zip(actions, box.row(102, CHIP).columns(4, 10), strict=True):
            self.act(name, cell, text, action)
        self.caption(box.row(172, 30), _("Suggestions come from unvalidated rules. You decide."))
        waiting = by_kind([concern for concern in self.dossier.concerns if not concern.noted_at])
        entries: list[list[Concern] | Advice] = [*waiting, *advice_for(self.dossier)]
        for entry, row in self.listed(box.row(208, box.height - 208), entries, 84, _("Nothing to suggest today.")):
            if isinstance(entry, Advice):
                self._lay_out_advice(entry, row)
            else:
                self._lay_out_concerns(entry, row)

    def _figures(self) -> list[tuple[str, str]]:
        """Return the title and the value of each of the four tiles at the top."""
        dossier = self.dossier
        days = _days_of_practice(dossier.results, dossier.steps)
        latest = dossier.assessments[-1] if dossier.assessments else None
        prescription = dossier.prescription
        week = sum((today() - day).days < 7 for day in days)
        assessed = day_of(latest.taken_at).isoformat() if latest else DASH
        state = _("confirmed") if latest and latest.settled else _("estimate")
        sunnybrook = span(*latest.sunnybrook) if latest and latest.grades else DASH
        practised = days[-1].isoformat() if days else DASH
        adherence = DASH
        if not prescription.empty:
            adherence = _("{score} of {target}").format(score=week, target=prescription.dose.days_per_week)
        return [
            (_("Last assessed"), assessed),
            (_("Sunnybrook, {state}").format(state=state), sunnybrook),
            (_("Last practised"), practised),
            (_("Last seven days"), adherence),
        ]

    def _lay_out_concerns(self, concerns: Sequence[Concern], row: Box) -> None:
        """Draw the concerns of one kind that nobody has noted yet, with the button that notes them all."""
        latest = concerns[-1]
        pattern = _("{concern}, {count} times, last on {when}") if len(concerns) > 1 else "{concern}, {when}"
        title = pattern.format(concern=latest.kind.label, count=len(concerns), when=written(latest.at))
        held = _("Practice is held back for the day, or until you note this.")
        sentences = (
            latest.during and f"{_during(latest)}.",
            _(_WHAT_FOLLOWED[latest.kind]),
            held if resting_after_pain(concerns, now()) else "",
        )
        self.canvas.panel(row, palette.BUTTER, 16)
        self.canvas.disc(row.left + 32, row.y, 18, palette.RUST)
        Icon.ALERT.draw(self.canvas, row.left + 32, row.y, 11, palette.WHITE)
        words = row.column(62, row.width - 220)
        self.canvas.text(words.row(4, 32), title, BODY - 2, palette.INK, bold=True)
        self.canvas.text(words.row(34, 48), " ".join(filter(None, sentences)), SMALL - 2, palette.INK)
        note = partial(self.change, partial(acknowledge, self.records, self.dossier.patient.id, concerns))
        self.act(f"note {latest.kind}", row.inset(12, 14).column(-132), _("Noted"), note, Style.TAB)

    def _lay_out_advice(self, advice: Advice, row: Box) -> None:
        self.canvas.disc(row.left + 32, row.y, 18, palette.GOLD if advice.warning else palette.MINT)
        icon = Icon.ALERT if advice.warning else Icon.PLUS
        icon.draw(self.canvas, row.left + 32, row.y, 11, palette.INK)
        words = row.column(62, row.width - 350)
        accept, dismiss = row.inset(12, 14).column(-270).columns(2, 6)
        self.canvas.text(words.row(4, 32), advice.title, BODY - 2, palette.INK, bold=True)
        self.canvas.text(words.row(34, 48), advice.reason, SMALL - 2, palette.SLATE)
        self.act(
            f"accept {advice.key}",
            accept,
            _("Noted") if advice.warning else _("Accept"),
            partial(self._decide, advice, True),
        )
        self.act(f"dismiss {advice.key}", dismiss, _("Dismiss"), partial(self._decide, advice, False))

    def _decide(self, advice: Advice, accepted: bool) -> None:
        """Record whether a suggestion was accepted, and change the programme if an accepted one asks for that."""
        dossier = self.dossier
        changes = accepted and not advice.warning

        def work() -> None:
            if changes:
                Prescriptions(self.records).save(dossier.patient.code, advice.applied_to(dossier.prescription))
            decide(self.records, dossier.patient, advice.key, accepted)

        self.change(work, _("The programme has been changed.") if changes else "")

    def _edit(self) -> None:
        self.desk.edit_details(self.dossier.patient)

    def _practise(self) -> None:
        """Give the screen to the patient for their programme, or raise InputError if they may not play now."""
        dossier = self.dossier
        turn = next_turn(dossier.patient, dossier.prescription, dossier.results, now(), dossier.steps, dossier.concerns)
        if refusal := turn.refusal:
            raise InputError(_("The patient would be told: “{words}”").format(words=refusal))
        self.desk.practise(dossier.patient)
