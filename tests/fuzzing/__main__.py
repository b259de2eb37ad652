"""Feeds damaged files to the readers, under a cap on memory. It needs Linux.

    python -m tests.fuzzing --seed 7 --seconds 600      a longer run, on other cases
    python -m tests.fuzzing results --seed 7 --case 41  one case again, whose file is kept

Each case is named on standard output as it begins, so the last line names one that hangs or kills the process.
"""

import argparse
import faulthandler
import os
import resource
import secrets
import signal
import sys
import tempfile
import time
import traceback
import uuid
import warnings
from collections import Counter
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from pathlib import Path
from random import Random

import psutil
from threadpoolctl import threadpool_limits

from assets.text import use_language
from biomech.errors import InputError
from game.clinic import calendar
from tests.fuzzing.home_files import Frame, Programme, Results
from tests.fuzzing.motion_files import Bvh, Trc
from tests.fuzzing.patient_lists import Csv, Xlsx
from tests.fuzzing.reader import is_plain
from tests.game.server import new_database

READERS = {reader.__name__.lower(): reader for reader in (Frame, Programme, Results, Bvh, Trc, Csv, Xlsx)}
MARGIN_BYTES = 500_000_000  # above what the imports and the sound samples take
LEAST_CASES = 30  # of each reader, however slow the machine is
LONGEST_CASE_S = 60  # of the processor's time, which other work on the machine does not use up
LONGEST_WAIT_S = 600  # for a case that hangs without using the processor
LONGEST_MESSAGE = 1500


class StoppedClock(datetime):
    @classmethod
    def now(cls, zone=None):
        return datetime(2026, 3, 11, 12, tzinfo=UTC).astimezone(zone)


def make_repeatable(name):
    """The samples then hold the same ids, keys and times in every run."""
    chance = Random(name)
    calendar.datetime = StoppedClock
    uuid.uuid4 = lambda: uuid.UUID(int=chance.getrandbits(128))
    secrets.token_hex = lambda length: chance.randbytes(length).hex()


def cap_memory():
    most = psutil.Process().memory_info().vms + MARGIN_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (most, most))


@contextmanager
def watched():
    """Ends the process, with a traceback, if the block hangs. It works inside a library's own loops too."""
    faulthandler.register(signal.SIGPROF, chain=True)
    signal.setitimer(signal.ITIMER_PROF, LONGEST_CASE_S)
    faulthandler.dump_traceback_later(LONGEST_WAIT_S, exit=True)
    with warnings.catch_warnings(record=True, action="always") as warned:
        yield
    assert not warned, [str(warning) for warning in warned]


def outcome_of(reader, content):
    """Returns "accepted" or "refused". Anything that it raises is a fault."""
    reader.path.write_bytes(content)
    with watched():
        try:
            read = reader.read()
        except InputError as refusal:
            check_refusal(refusal)
            reader.check_refused()
            return "refused"
        reader.check_accepted(read)
        return "accepted"


def check_refusal(refusal):
    message = str(refusal)
    assert len(message.split()) >= 4, message
    assert len(message) <= LONGEST_MESSAGE, message[:LONGEST_MESSAGE]
    assert is_plain(message), ascii(message)
    cause = refusal
    while cause := cause.__context__:
        assert not isinstance(cause, MemoryError), "The refusal hides a want of memory."


def run_case(name, reader, seed, number):
    layer = reader.layers[number % len(reader.layers)]
    case = f"{name} --seed {seed} --case {number}"
    print(f"{case} ({layer.__name__})", flush=True)
    try:
        return outcome_of(reader, layer(Random(case)))
    except Exception:
        print(f"FAULT in {case} ({layer.__name__})\n{traceback.format_exc()[-3000:]}", file=sys.stderr, flush=True)
        return "faulty"
    finally:
        reader.reset()


def prepared(name, folder, url):
    """Returns a reader that has accepted its sound sample, and so has loaded whatever it needs."""
    make_repeatable(name)
    reader = READERS[name](folder / name, url)
    assert outcome_of(reader, reader.sound()) == "accepted", name
    reader.reset()
    return reader


def fuzz(readers, seed, seconds, most_cases):
    """Gives each reader an equal share of the time, and returns whether each accepted, refused and never failed."""
    well = True
    for name, reader in readers.items():
        outcomes = Counter()
        deadline = time.monotonic() + seconds / len(readers)
        for number in range(most_cases):
            if number >= LEAST_CASES and time.monotonic() > deadline:
                break
            outcomes[run_case(name, reader, seed, number)] += 1
        print(f"{name}: {dict(outcomes)}", file=sys.stderr, flush=True)
        well &= outcomes.keys() == {"accepted", "refused"}
    return well


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("readers", nargs="*", default=list(READERS), help=", ".join(READERS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--cases", type=int, default=sys.maxsize, help="the most of each reader")
    parser.add_argument("--case", type=int)
    parser.add_argument("--server", action="store_true", help="keep one reader's records on MIMIQUE_TEST_SERVER")
    options = parser.parse_args()
    faulthandler.enable()
    use_language("en")
    threadpool_limits(1)
    with tempfile.TemporaryDirectory() as scratch, new_database() if options.server else nullcontext("") as url:
        os.environ["MIMIQUE_DATA"] = scratch
        readers = {name: prepared(name, Path(scratch), url) for name in options.readers}
        cap_memory()
        if options.case is None:
            return fuzz(readers, options.seed, options.seconds, options.cases)
        ((name, reader),) = readers.items()
        outcome = run_case(name, reader, options.seed, options.case)
        print(outcome, reader.path.rename(Path(tempfile.mkdtemp()) / reader.path.name))
        return outcome != "faulty"


if __name__ == "__main__":
    sys.exit(not main())
