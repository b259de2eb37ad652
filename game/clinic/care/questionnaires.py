"""Store the scores of questionnaires that were answered on paper.

The questions belong to their authors, and are not reproduced here.
"""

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
    """Gives a questionnaire's title and the range of its score."""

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
    """Holds a patient's score on one questionnaire on one day. `name` is a key of `SCALES`."""

    name: str
    day: date
    score: float


class Questionnaires:
    """Reads and writes the patients' questionnaire scores."""

    def __init__(self, records: Records) -> None:
        self._records = records

    def answers(self, code: str) -> list[Answer]:
        """List the patient's scores, oldest first."""
        with self._records.transaction() as database:
            query = schema.questionnaires.select().filter_by(patient_id=patient_id(database, code))
            return [Answer(row.name, row.day, row.score) for row in database.execute(query.order_by("day", "name"))]

    def enter(self, code: str, answer: Answer) -> None:
        """Store a score, replacing any for the same questionnaire and day.

        Raises InputError if the score is out of range or the day lies in the future.
        """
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
        """Delete the score for the answer's questionnaire and day. If the action is to add, store the new one."""
        with self._records.transaction() as database:
            owner = patient_id(database, code)
            database.execute(
                schema.questionnaires.delete().filter_by(patient_id=owner, name=answer.name, day=answer.day)
            )
            if action is Action.ADDED:
                database.execute(schema.questionnaires.insert().values(patient_id=owner, **vars(answer)))
            self._records.note(database, action, Subject.QUESTIONNAIRE, owner)
