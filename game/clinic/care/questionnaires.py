"""Scores of questionnaires that were answered on paper. Their wording belongs to their authors, and is not here."""

from dataclasses import dataclass
from datetime import date

from assets.text import N_, _
from biomech.errors import InputError
from game.clinic.calendar import today
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records, patient_id


@dataclass(frozen=True)
class Scale:
    title: str
    least: float
    most: float
    higher_is_better: bool = True


SCALES = {
    "face": Scale(N_("FaCE"), 0, 100),
    "fdi_physical": Scale(N_("FDI physical"), -25, 100),
    "fdi_social": Scale(N_("FDI social"), 0, 100),
    "saq": Scale(N_("SAQ"), 20, 100, higher_is_better=False),
}


@dataclass(frozen=True)
class Answer:
    name: str
    day: date
    score: float


class Questionnaires:
    def __init__(self, records: Records) -> None:
        self._records = records

    def answers(self, code: str) -> list[Answer]:
        """Oldest first."""
        with self._records.transaction() as database:
            query = schema.questionnaires.select().filter_by(patient_id=patient_id(database, code))
            return [Answer(row.name, row.day, row.score) for row in database.execute(query.order_by("day", "name"))]

    def enter(self, code: str, answer: Answer) -> None:
        """It takes the place of the same questionnaire's score on the same day."""
        scale = SCALES[answer.name]
        if not scale.least <= answer.score <= scale.most:
            message = _("A score of {title} is a number from {least:g} to {most:g}.")
            raise InputError(message.format(title=_(scale.title), least=scale.least, most=scale.most))
        if answer.day > today():
            raise InputError(_("The date {date} lies in the future.").format(date=answer.day))
        self._replace(code, answer, Action.ADDED)

    def remove(self, code: str, answer: Answer) -> None:
        self._replace(code, answer, Action.ERASED)

    def _replace(self, code: str, answer: Answer, action: Action) -> None:
        with self._records.transaction() as database:
            owner = patient_id(database, code)
            database.execute(
                schema.questionnaires.delete().filter_by(patient_id=owner, name=answer.name, day=answer.day)
            )
            if action is Action.ADDED:
                database.execute(schema.questionnaires.insert().values(patient_id=owner, **vars(answer)))
            self._records.note(database, action, Subject.QUESTIONNAIRE, owner)
