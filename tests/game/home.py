"""A clinic and a patient's home, each with a data folder of its own, and the files that pass between them."""

from contextlib import contextmanager
from datetime import datetime
from itertools import count

import pytest

from game.clinic import calendar
from game.clinic.exchange._home.issuing import issue
from game.clinic.exchange._home.opening import open_programme
from game.clinic.exchange._home.receiving import receive
from game.clinic.exchange._home.sending import send
from game.clinic.storage import schema
from game.clinic.storage.records import Records


class Loop:
    """The patient must be in the clinic's records already."""

    def __init__(self, clinic, folder, code="P1"):
        self.clinic = clinic
        self.code = code
        self.home = Records(folder / f"home of {code}")
        self._post = folder / f"post of {code}"
        self._numbers = count(1)

    def issue(self, **options):
        path = self._post / f"{next(self._numbers)}.mimique-programme"
        return issue(self.clinic, self.clinic.patient(self.code), path, **options)

    def take_home(self, **options):
        issued = self.issue(**options)
        return open_programme(self.home, issued.path, issued.passcode)

    def send(self, message=""):
        return send(self.home, self._post / f"{next(self._numbers)}.mimique-results", message).path

    def bring_back(self, message=""):
        return receive(self.clinic, self.send(message))


@contextmanager
def clock_ahead(by):
    """Every date and time that Mimique takes from the calendar is ahead by this `timedelta`."""
    present = calendar.datetime

    class Shifted(datetime):
        @classmethod
        def now(cls, zone=None):
            return present.now(zone) + by

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calendar, "datetime", Shifted)
        yield


def everything_in(records):
    """Every row of every table, but for the numbers that the database draws at random."""
    with records.transaction() as database:
        return {
            name: sorted(repr({**row, "revision": 0}) for row in database.execute(table.select()).mappings())
            for name, table in schema.metadata.tables.items()
        }
