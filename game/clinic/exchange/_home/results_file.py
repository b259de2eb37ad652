"""Write and read the file that takes results to the clinic: one line of JSON, and then the table of repetitions.

It is sealed with the link's key. Its label holds the link's id and the patient's mark.
"""

from pathlib import Path

from assets.text import _
from biomech.errors import InputError
from game.clinic.care._home.terms import Terms
from game.clinic.exchange._home.packing import malformed, parsed, read_sealed, write_sealed
from game.clinic.exchange._home.repetition_table import RepetitionTable
from game.clinic.exchange._home.results_format import SentResults
from game.clinic.exchange._sealing import Kind, Sealed

SUFFIX = ".mimique-results"
MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 50_000_000
MOST_JSON_VALUES = 1_200_000


def write_results(path: Path, results: SentResults, table: RepetitionTable, terms: Terms) -> None:
    content = results.model_dump_json().encode() + b"\n" + table.encoded()
    write_sealed(path, content, Kind.RESULTS, bytes.fromhex(terms.link + terms.patient_mark), bytes.fromhex(terms.key))


def addressed_to(sealed: Sealed) -> tuple[str, str]:
    """Return the link's id and the patient's mark that a file bears."""
    return sealed.label[:16].hex(), sealed.label[16:32].hex()


def read_results(sealed: Sealed, key: bytes) -> tuple[SentResults, RepetitionTable]:
    """Open a file of results, and check every value. Raises InputError."""
    line, _newline, cells = read_sealed(sealed, key, MOST_UNPACKED_BYTES).partition(b"\n")
    try:
        results = parsed(SentResults, line, MOST_JSON_VALUES)
        return results, RepetitionTable.decoded(cells, results.repetition_count, results.muscles, results.groups)
    except ValueError:
        message = _("{refusal} If the home has a newer Mimique, update this one.")
        raise InputError(message.format(refusal=malformed(sealed.path))) from None
