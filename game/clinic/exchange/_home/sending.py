"""At home, write the file for the therapist. It holds every result that the clinic has not yet confirmed."""

import uuid
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from biomech.muscles.network import NAMES
from biomech.surrogate.muscles import GROUP_NAMES
from game.clinic.calendar import now, stored_time
from game.clinic.care._home.news import Counts, Message
from game.clinic.care._home.terms import Home, required_home
from game.clinic.care._journey import Journey
from game.clinic.care.dossier import Dossier
from game.clinic.exchange._home import results_format as sent
from game.clinic.exchange._home.messages import plain_message
from game.clinic.exchange._home.receipts import receipt
from game.clinic.exchange._home.repetition_table import RepetitionTable
from game.clinic.exchange._home.results_file import write_results
from game.clinic.results import Result
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records

_Part = TypeVar("_Part", bound=BaseModel)


@dataclass(frozen=True)
class Sent:
    """Describes a file that has been written for the therapist."""

    path: Path
    counts: Counts
    left_over: int  # results that stay here: more than a file takes, or such as the clinic would refuse


def send(records: Records, path: Path, message: str = "") -> Sent:
    """Write the results that the clinic has not confirmed to `path`, with any new message. Raises InputError."""
    text = plain_message(message)
    records.deliver_waiting()
    home = required_home(records)
    dossier = Dossier.of(records, records.patient_with_id(home.patient_id))
    written = [Message(uuid.uuid4().hex, now(), text)] if text else []
    confirmed = home.terms.confirmed
    attempts = [done for done in dossier.results if receipt(done.id, done.status, done.played_s) not in confirmed]
    assessments, steps, concerns, messages = (
        [result for result in results if receipt(result.id) not in confirmed]
        for results in _other_results(dossier, written)
    )
    results = sent.SentResults(
        serial=home.terms.serial,
        number=home.files_sent + 1,
        first_issued_at=home.terms.first_issued_at,
        issued_at=home.terms.issued_at,
        opened_at=home.opened_at,
        sent_at=now(),
        muscles=tuple(NAMES),
        groups=GROUP_NAMES,
        attempts=_attempts(attempts),
        assessments=_parts(sent.SentAssessment, assessments, sent.MOST_ASSESSMENTS),
        steps=_parts(sent.SentStep, steps, sent.MOST_OF_A_KIND),
        concerns=_parts(sent.SentConcern, concerns, sent.MOST_OF_A_KIND),
        messages=_parts(sent.SentMessage, messages, sent.MOST_MESSAGES),
        journey=_journey(home, dossier),
    )
    by_id = {attempt.id: attempt for attempt in attempts}
    repetitions = [repetition for attempt in results.attempts for repetition in by_id[attempt.id].repetitions]
    write_results(path, results, RepetitionTable.of(repetitions, results.muscles, results.groups), home.terms)
    _keep_sending(records, home, results, written)
    counts = Counts(**{kind: len(getattr(results, kind)) for kind in vars(Counts())})
    due = sum(map(len, (attempts, assessments, steps, concerns, messages)))
    return Sent(path, counts, due - sum(vars(counts).values()))


def _other_results(dossier: Dossier, written: Sequence[Message]) -> tuple[Sequence[Any], ...]:
    return dossier.assessments, dossier.steps, dossier.concerns, [*dossier.home.messages, *written]


def _parts(
    model: type[_Part], results: Iterable[Any], most: int, fields: Callable[[Any], dict[str, Any]] = vars
) -> tuple[_Part, ...]:
    """Put the oldest `most` results into the file's form.

    One that the clinic would refuse is left out, or it would spoil every file from now on.
    """
    parts = []
    for result in results:
        values = fields(result)
        with suppress(ValueError):
            parts.append(model(**{name: values[name] for name in model.model_fields}))
    return tuple(parts[:most])


def _attempts(results: Sequence[Result]) -> tuple[sent.SentAttempt, ...]:
    """Return the oldest attempts that fit in a file. They are sorted by level, since like rows compress better."""
    attempts = _parts(sent.SentAttempt, results, sent.MOST_OF_A_KIND, _attempt_fields)
    totals = accumulate(attempt.score for attempt in attempts)
    fitting = [attempt for attempt, total in zip(attempts, totals, strict=True) if total <= sent.MOST_REPETITIONS]
    return tuple(sorted(fitting, key=lambda attempt: attempt.level))


def _attempt_fields(result: Result) -> dict[str, Any]:
    return {
        **vars(result),
        "score": result.score,
        "side_scores": result.side_scores and result.side_scores.both,
        "range_mm": result.reach.range_mm.both,
        "noise_mm": result.reach.noise_mm.both,
        "peak_mm": result.peak_mm and result.peak_mm.both,
        "changes": [vars(change) for change in result.changes],
    }


def _journey(home: Home, dossier: Dossier) -> sent.SentJourney | None:
    since_programme = Journey().continued(home.terms.journey, Journey.stored_in(dossier.settings))
    return next(iter(_parts(sent.SentJourney, [since_programme], 1)), None)


def _keep_sending(records: Records, home: Home, results: sent.SentResults, written: Sequence[Message]) -> None:
    """Store that a file was written. A new message is stored only now, so that a second try does not double it."""
    with records.transaction() as database:
        for message in written:
            row = {"id": message.id, "written_at": stored_time(message.written_at), "text": message.text}
            database.execute(schema.home_messages.insert().values(patient_id=home.patient_id, **row))
        sending = {"files_sent": results.number, "sent_at": stored_time(results.sent_at)}
        database.execute(schema.home_programmes.update().values(sending))
        records.note(database, Action.EXPORTED, Subject.HOME_RESULTS, home.patient_id)
