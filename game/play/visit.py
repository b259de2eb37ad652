"""Manage one player's time at the screen: who they are, what they may play, and the records that are kept of it."""

import random
from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import replace
from datetime import date
from functools import partial

from assets.text import _
from biomech.animation.routines import Routine
from biomech.errors import InputError
from biomech.face_meter import Trouble
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from biomech.measures.movement import Exercise
from biomech.sides import Sides
from engine.sources.recording import Recording
from engine.sources.simulated import DemoPatient
from engine.sources.source import Source
from game.clinic._photos.album import keep_photos
from game.clinic._photos.consent import consent_of
from game.clinic._preferences import Preferences
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import now
from game.clinic.care import _eye_closure, programme
from game.clinic.care._concerns import Concern, concerns_of
from game.clinic.care._guided_steps import GuidedStep, StepResult, step_results
from game.clinic.care._home.terms import Terms, home_of
from game.clinic.care.coach_exercises import new_entry, routine_rows, stored_routines
from game.clinic.care.prescriptions import Item, Prescription, Prescriptions
from game.clinic.care.progress import _days_of_practice
from game.clinic.patients import AffectedSide, Patient
from game.clinic.people import _scale, _settings
from game.clinic.results import Result, Status
from game.clinic.storage import row_batches
from game.clinic.storage._remembered.formats import Excerpt
from game.clinic.storage.background_writer import BackgroundWriter
from game.clinic.storage.failures import StorageError
from game.clinic.storage.heads_and_recordings import Faces, Take, head_rows, recording_rows
from game.clinic.storage.records import Records
from game.levels.rules.level import Level
from game.levels.rules.parameters import Parameters
from game.levels.rules.repertoire import BUILT_IN
from game.play._photographer.photographer import Photographer
from game.play.attempt import Attempt
from game.play.guide import TROUBLE_ADVICE
from game.play.lab_settings import LabSettings
from game.play.likeness import NEUTRAL, Likeness
from game.play.player import Player


class Visit:
    """Joins a player to their records, so that the screens can read and store without waiting for the database."""

    def __init__(
        self,
        records: Records,
        patient: str | None = None,
        cutoff_hz: float = DEFAULT_CUTOFF_HZ,
        scribe: BackgroundWriter | None = None,
        read_from: Records | None = None,
    ) -> None:
        """Read what the visit needs from the records at once. From then on it uses the background writer.

        `scribe` is a background writer to share; without it the visit starts its own. With no `patient` the player is a
        guest. An unknown patient raises InputError. `read_from` stands in for a server that is away, for this reading.
        """
        self.records = records
        self._cutoff_hz = cutoff_hz
        self.faces = Faces(records)
        self._recalled: Excerpt | None = None  # what a kiosk remembers of the patient, if it had no server to ask
        records = read_from or records
        faces = Faces(records)
        self.owner: Patient | None = None if patient is None else records.patient(patient)
        code = self.owner.code if self.owner else None
        self.prescription = Prescriptions(records).current(code) if code else Prescription()
        home = home_of(records) if code else None
        self.home = home if home and self.owner and home.patient_id == self.owner.id else None  # at their own computer
        self._stored_ranges = records.ranges(code) if code else {}
        self._pupil_distance_mm = _scale.pupil_distance_mm(records, self.owner.id) if self.owner else None
        self._likeness = Likeness(faces.head(code)).ready() if code else NEUTRAL
        self._neutral = bool(code and records.neutral_avatar(code))
        self._takes = {owner_code: faces.takes(owner_code) for owner_code in {code, None}}
        results = [*records.results(None, Status.SAVED), *(records.results(code) if code else ())]
        self._results = {result.id: result for result in results if not result.at_home}  # those that can be resumed
        self._history = {result.id: result for result in results if result.patient}
        self.assessments = records.assessments(code) if code else []  # as they were when the visit began
        self._consents_to_photos = bool(self.owner and consent_of(records, self.owner.id))
        self.steps = step_results(records, self.owner.id) if self.owner else []
        self.concerns = concerns_of(records, self.owner.id) if self.owner else []
        self._eye_stayed_open = False  # in a calibration of this visit
        self.settings = _settings.settings_of(records, self.owner.id if self.owner else None)
        self.preferences = Preferences.model_validate(self.settings)
        NEUTRAL.as_avatar(self.preferences.avatar).ready()  # so that the first screen need not wait for its face
        self.lab = LabSettings.model_validate(records.setting("lab") or {})
        self.routines = {**BUILT_IN, **stored_routines(records)}
        self.muted = self._muted_for_all = bool(records.setting("muted"))
        self._shares_screen = False  # this is one patient's turn at a kiosk or a console
        self.writer = scribe or BackgroundWriter(self.records)
        self.unseen: set[Exercise] = set()  # the movements that the calibration could not see today
        self.latest_entry = records.latest_entry()
        self.player = Player(DemoPatient(), cutoff_hz)

    def successor(
        self, patient: str | None, records: Records | None = None, read_from: Records | None = None
    ) -> "Visit":
        """Return the next player's visit at the same screen, which shares the background writer.

        It reads the records, so call it on the background writer's thread.
        """
        return Visit(records or self.records, patient, self._cutoff_hz, self.writer, read_from)

    def hand_over(self, successor: "Visit") -> None:
        """Give the source to the next visit, after making it forget what it has learned of this face."""
        source = self.player.source
        self.player = Player(DemoPatient())
        source.anchor([])
        successor.use(source)
        successor.muted = successor._muted_for_all = self._muted_for_all
        successor._shares_screen = successor.owner is not None and not successor.home

    @property
    def scribe(self) -> BackgroundWriter:
        """Return `writer`, under the name that it was released with."""
        return self.writer

    @property
    def storage_error(self) -> StorageError | None:
        """Return why results cannot be stored, or None if they are stored or wait safely on this computer."""
        return None if self.writer.waiting_for_server or self.writer.waiting_for_update else self.writer.error

    @property
    def patient(self) -> str | None:
        """Return the code of the patient whose results these are, or None for a guest or a simulated face."""
        return self.owner.code if self.owner and not self.player.source.simulated else None

    @property
    def affected_side(self) -> AffectedSide | None:
        """Return the affected side as the patient's record states it, or None if no patient is playing."""
        return self.owner.affected_side if self.owner and self.patient else None

    @property
    def history(self) -> list[Result]:
        """Return the patient's stored attempts and all of this visit's, oldest first."""
        return list(self._history.values())

    def practice_days(self) -> set[date]:
        """Return the days on which the patient has practised, here and in the other place."""
        summary = self._summary
        return {*_days_of_practice(self.history, self.steps), *(summary.practice_days if summary else ())}

    def next_turn(self) -> programme.Turn:
        """Return what the programme asks for next, passing over any game whose movement cannot be seen."""
        if lapsed := self._lapsed():
            return programme.Turn(refusal=lapsed)
        uncovered = tuple(item for item in self.prescription.items if not self.player._covers(item.exercise))
        seen = tuple(item for item in uncovered if item.exercise not in self.unseen)
        playable = self.prescription.model_copy(update={"items": seen})
        turn = programme.next_turn(self.owner or Patient(""), playable, self.history, now(), self.steps, self.concerns)
        if seen or turn.step or not self.prescription.items or self.refusal():
            return turn
        if not uncovered:
            return programme.Turn(refusal=_(TROUBLE_ADVICE[Trouble.EYE_COVERED]))
        return programme.Turn(refusal=_("The camera could not see your movements today. Please tell your therapist."))

    def rest_of_round(self) -> list[GuidedStep | Item]:
        """List, in order, the guided steps and the games that are left of the present round, or those of the next."""
        return programme._rest_of_round(self.owner or Patient(""), self.prescription, self.history, now(), self.steps)

    def refusal(self) -> str:
        """Return why no level may be played now, or an empty string. A video is scored whatever the day's limit."""
        if lapsed := self._lapsed():
            return lapsed
        limits = Prescription() if self.player.source.recorded else self.prescription
        concerns = () if self.player.source.recorded else self.concerns
        return programme.refusal(self.owner, limits, self.history, now(), concerns) if self.owner else ""

    def eye_advice_due(self) -> bool:
        """Return whether an eye was measured not to close, and the patient has not lately been told what to do."""
        stays_open = self._eye_stayed_open or _eye_closure.open_in_assessment(self.assessments, now())
        stays_open |= bool(self._summary and self._summary.eye_stays_open)
        return bool(self.patient) and stays_open and not _eye_closure.told_lately(self.concerns, now())

    def use(self, source: Source) -> None:
        """Close the present source, and start a new player on this one, with the patient's stored ranges and head."""
        self.player.source.close()
        self.player = Player(source, self._cutoff_hz)
        if self.patient:
            self.player.ranges_mm.update(self._stored_ranges)
            self.player.pupil_distance_mm = self._pupil_distance_mm
        if not source.simulated:
            self.player.wear(self._likeness if self._likeness.head else NEUTRAL)

    @property
    def avatar(self) -> Likeness:
        """Return the likeness that the player sees on the stage: their own, or the avatar that they chose."""
        return (NEUTRAL if self._neutral else self.player.likeness).as_avatar(self.preferences.avatar)

    def keep_settings(self, **changes: object) -> None:
        """Change some of the player's `settings`, which include their `preferences`, and store them.

        The values are those of JSON. What a simulated face chooses in a patient's place lasts for this visit only.
        """
        self.preferences = Preferences.model_validate(self.settings | changes)
        self.settings |= changes
        if self.patient or not self.owner:
            self.writer.post(_settings.setting_rows(changes, self._patient_id))

    def choose_neutral_avatar(self, neutral: bool) -> None:
        """Show the neutral avatar or the player's own head, and store a patient's choice."""
        self._neutral = neutral
        if owner := self._patient_id:
            self.writer.post(row_batches._of_details(owner, neutral_avatar=neutral))

    def keep_likeness(self, likeness: Likeness) -> None:
        """Give the player a new likeness, and store it for a patient. A guest's lasts for this visit only."""
        self._likeness = likeness
        self.player.wear(likeness)
        if likeness.head and self.patient:
            self.writer.post_later(partial(head_rows, likeness.head, self._patient_id, self.records.actor))

    @property
    def takes(self) -> list[Take]:
        """Return this player's recordings and snapshots, oldest first."""
        return [take for take in self._takes[self.patient] if take.simulated == self.player.source.simulated]

    def keep_recording(self, recording: Recording) -> None:
        """Add a recording to this player's takes, and store it."""
        take = Take.of(recording)
        self._takes[self.patient].append(take)
        self.writer.post_later(partial(recording_rows, take, recording, self._patient_id))

    def keep_routine(self, title: str, routine: Routine) -> None:
        """Store a new exercise for the whole clinic, which any patient's coach can then show.

        A title that is empty or already in use raises InputError.
        """
        name, entry = new_entry(title, routine, self.routines)
        self.routines[name] = entry
        self.writer.post_later(partial(routine_rows, name, entry))

    def withdraw_routine(self, name: str) -> None:
        """Stop offering one of the coach's exercises. Programmes that already have it keep it."""
        entry = self.routines[name] = replace(self.routines[name], withdrawn=True)
        self.writer.post_later(partial(routine_rows, name, entry))

    def load(self, take: Take) -> Future[Recording]:
        """Read a take's recording in the background."""
        return self.writer.ask(lambda: self.faces.recording(take))

    def set_lab(self, **changes: object) -> None:
        """Change some of the face lab's settings, and store them."""
        self.lab = settings = LabSettings.model_validate({**dict(self.lab), **changes})
        stored = settings.model_dump(mode="json")
        self.writer.write("lab", lambda: self.records.save_setting("lab", stored), dispensable=True)

    def keep_ranges(self, ranges_mm: Mapping[Exercise, Sides[float]]) -> None:
        """Store newly calibrated ranges. A range that cannot be played is left out, so it replaces no good one."""
        playable = {exercise: range_mm for exercise, range_mm in ranges_mm.items() if self.player.can_play(exercise)}
        if Exercise.EYE in playable:
            self._eye_stayed_open = _eye_closure.open_in_calibration(self.player.rest, playable[Exercise.EYE])
        if self.patient and playable:
            self._keep_scale()
            self._stored_ranges.update(playable)
            self.writer.post(row_batches.of_ranges(playable, self._patient_id))

    def keep_assessment(self, assessment: GradedAssessment) -> Future[None]:
        """Store an assessment, and return the future of `flush`."""
        self._keep_scale()
        self.writer.post(row_batches.of_assessment(assessment, self._patient_id, self.records.actor))
        return self.flush()

    def _keep_photos(self, assessment: GradedAssessment, photographer: Photographer) -> None:
        """Store the photos of an assessment that has been kept, unless the patient has withdrawn their consent."""
        if owner := self._patient_id:
            self.writer.write(
                (assessment.id, "photos"),
                lambda: keep_photos(self.records, owner, assessment.id, photographer.photos()),
            )

    def keep_step(self, result: StepResult) -> None:
        """Add the result of a guided step to `steps`, and store it for a patient."""
        self.steps.append(result)
        if owner := self._patient_id:
            self.writer.post(result.rows(owner))

    def keep_concern(self, concern: Concern) -> None:
        """Add a concern to `concerns`, and store it for a patient."""
        self.concerns.append(concern)
        if owner := self._patient_id:
            self.writer.post(concern.rows(owner))

    def set_muted(self, muted: bool) -> None:
        """Store whether the sound is off. At a shared screen it lasts for this visit: the next patient may not read."""
        self.muted = muted
        if not self._shares_screen:
            self._muted_for_all = muted
            self.writer.write("muted", lambda: self.records.save_setting("muted", muted), dispensable=True)

    def begin(self, kind: type[Level], parameters: Parameters, seed: int | None = None) -> Attempt:
        """Start an attempt at a level, which is stored as it goes. It raises InputError if there is a `refusal`.

        Without a seed, a live player gets new random rounds, and a replay always gets the same ones.
        """
        if seed is None:
            seed = random.randrange(2**31) if self.player.source.live else 0
        level = kind(parameters, self.player.reach(kind.exercise_of(parameters)), seed, self.routines)
        return self._limited(Attempt(level, self.player.source, self._keep))

    def saved(self, kind: type[Level]) -> Result | None:
        """Return this player's latest attempt at the level that was saved for later, or None."""
        mine = (Status.SAVED, kind.name, self.patient, self.player.source.kind)
        results = [
            result
            for result in self._results.values()
            if (result.status, result.level, result.patient, result.source) == mine
        ]
        return max(results, key=lambda result: result.started_at, default=None)

    def resume(self, saved: Result, exercise: Exercise) -> Attempt:
        """Go on with a saved attempt. It raises InputError if there is a `refusal`."""
        attempt = Attempt.resume(saved, self.player.reach(exercise), self.player.source, self._keep, self.routines)
        return self._limited(attempt)

    def result(self, attempt: Attempt) -> Result:
        """Return an attempt's result, with this visit's patient filled in."""
        return replace(attempt.result(), patient=self.patient)

    def flush(self) -> Future[None]:
        """Return a future that is done when everything so far is stored, or `storage_error` says why not."""
        return self.writer.flush()

    def close(self) -> None:
        """Close the source, and wait for the background writer to finish."""
        self.player.source.close()
        self.writer.close()

    @property
    def _summary(self) -> Terms | Excerpt | None:
        """Return what sums up the clinic's record where this computer has only a part of it."""
        return self.home.terms if self.home else self._recalled

    def _lapsed(self) -> str:
        """Say that the programme of this home has lapsed, or return an empty text."""
        return self.home.refusal(now()) if self.home else ""

    def _limited(self, attempt: Attempt) -> Attempt:
        """Give an attempt the face's scale and the day's time limit, or raise InputError if play is refused."""
        if refusal := self.refusal():
            raise InputError(refusal)
        self._keep_scale()
        attempt.pupil_distance_mm = self.player.rest.pupil_distance_mm if self.player.meter else None
        if not self.player.source.recorded:
            attempt.limit_s = attempt.result().played_s + programme.seconds_left(self.prescription, self.history, now())
        return attempt

    def _keep_scale(self) -> None:
        """Store the scale of the patient's face, if they have none yet. It then holds for every later visit."""
        owner = self._patient_id
        if owner and self.player.meter and self._pupil_distance_mm is None:
            distance_mm = self.player.rest.pupil_distance_mm
            self._pupil_distance_mm = self.player.pupil_distance_mm = distance_mm
            self.writer.post(row_batches._of_details(owner, first_pupil_distance_mm=distance_mm))

    def _keep(self, result: Result) -> None:
        """Add a result to the history, or update it there, and store it."""
        self._results[result.id] = self._history[result.id] = replace(result, patient=self.patient)
        self.writer.post(row_batches.of_result(result, self._patient_id))  # safe on disk before the point is drawn

    @property
    def _patient_id(self) -> str | None:
        """Return the patient's id, which rows are stored under because a therapist may correct the code meanwhile."""
        return self.owner.id if self.owner and self.patient else None
