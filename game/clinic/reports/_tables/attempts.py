"""Lay out the table of attempts, which has one row for each game that was begun."""

import json
from statistics import fmean

from assets.text import N_
from biomech.sides import Side
from game.clinic.patients import Patient
from game.clinic.reports._tables.columns import AT_HOME, MEASURE_VERSION, SIMULATED, WHOSE, Columns
from game.clinic.results import Result

_NO_SYNKINESIS = N_("Empty if that side did no repetition in which it was measured, as with a covered eye.")

# Clinics' scripts may count the columns, so a new one goes at the end.
ATTEMPT_COLUMNS = (
    Columns("id", N_("A random name for the attempt, the same in every export.")),
    WHOSE,
    Columns("started_at", N_("When the game began, as a date and time in UTC.")),
    Columns("level", N_("The game, such as smile-bubbles. It decides which movement the millimetres are of.")),
    Columns("source", N_("Where the face came from: camera, kinect, video, recording, demo or keyboard.")),
    SIMULATED,
    Columns(
        "status",
        N_("How it ended: won, timed_out, stopped, source_ended, saved for later, or playing (still, or cut short)."),
    ),
    Columns("won", N_("True if the status is won.")),
    Columns("score", N_("The points. Where each side scores for itself, 6 repetitions on both sides give 12.")),
    Columns(
        "misses",
        N_("How many movements were begun and let go without scoring."),
        N_("Empty if they were not counted."),
    ),
    Columns("played_s", N_("The seconds of play, without pauses.")),
    Columns(
        "tracked_fraction",
        N_("The share of the pictures in which the face was measured, from 0 to 1."),
        N_("Empty if there was no picture."),
    ),
    Columns("score_SIDE", N_("That side's points."), N_("Empty in a game where the face scores as a whole.")),
    Columns(
        "mean_SIDE_mm",
        N_("How far that side moved in a repetition that scored, on average, in mm."),
        N_("Empty if that side did none."),
    ),
    Columns(
        "peak_SIDE_mm",
        N_("The furthest that side moved in the whole game, in mm."),
        N_("Empty if the face was never measured."),
    ),
    Columns("range_SIDE_mm", N_("That side's comfortable range, in mm. The game's targets are parts of it.")),
    Columns("noise_SIDE_mm", N_("How much that side's reading wavers at rest: a standard deviation, in mm.")),
    Columns("parameters", N_("The game's settings when it ended, as JSON.")),
    Columns("changes", N_("The settings that were changed during play, as JSON: when, which, before and after.")),
    MEASURE_VERSION,
    Columns(
        "pupil_distance_mm",
        N_("The distance between the pupils, in mm, which set the scale of the other millimetres."),
        N_("Empty if it was not stored."),
    ),
    Columns(
        "synkinesis_SIDE_mm",
        N_(
            "The largest unwanted movement of a repetition, on average, in mm. It is the mouth corner's travel in a "
            "brow or eye game, and the eye's narrowing in any other."
        ),
        _NO_SYNKINESIS,
    ),
    Columns("peak_synkinesis_SIDE_mm", N_("The largest unwanted movement of any repetition, in mm."), _NO_SYNKINESIS),
    AT_HOME,
)


def attempt_cells(patient: Patient | None, result: Result) -> dict[str, object]:
    """Return an attempt's cells, by the names of their columns."""
    cells = result.as_json() | {"code": patient and patient.code, "name": patient and patient.name}
    del cells["repetitions"]  # they have no column, and a large clinic's would fill the memory
    for side in Side:
        mean_mm = result.typical_mm(side)
        unwanted_mm = [
            repetition.synkinesis_mm[side]
            for repetition in result.repetitions
            if repetition.synkinesis_mm and repetition.side in (side, None)
        ]
        cells[f"mean_{side}_mm"] = mean_mm and round(mean_mm, 2)
        if unwanted_mm:
            cells[f"synkinesis_{side}_mm"] = round(fmean(unwanted_mm), 2)
            cells[f"peak_synkinesis_{side}_mm"] = round(max(unwanted_mm), 2)
    return cells | {name: json.dumps(cells[name]) for name in ("parameters", "changes")}
