"""A round belongs to the day on which it began."""

from dataclasses import replace
from datetime import timedelta

import pytest

from game.clinic.calendar import start_of_today
from game.clinic.care.programme import next_turn
from game.clinic.patients import Patient
from tests.game.clinic import result
from tests.game.test_prescribing import KISS, PROGRAMME, SMILE

MIDNIGHT = start_of_today()


def ended(of, minute):
    return replace(result(of), ended_at=MIDNIGHT + timedelta(minutes=minute))


@pytest.mark.parametrize(
    ("history", "minute", "wanted", "rest_s"),
    [
        ([ended(SMILE, -0.25)], 0, KISS, 15),
        ([ended(SMILE, -1), ended(KISS, 2)], 3, None, 0),
        ([ended(SMILE, -1), ended(KISS, 2)], 600, SMILE, 0),
        ([ended(SMILE, -1), ended(KISS, 2), ended(SMILE, 599)], 600, KISS, 0),
        ([ended(SMILE, -1)], 600, SMILE, 0),
    ],
)
def test_a_round_goes_on_across_midnight_and_takes_nothing_from_the_next_day(history, minute, wanted, rest_s):
    turn = next_turn(Patient("P1"), PROGRAMME, history, MIDNIGHT + timedelta(minutes=minute))
    assert (turn.item, turn.rest_s) == (wanted, rest_s)
