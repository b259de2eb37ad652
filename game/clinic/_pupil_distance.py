"""Read and check the pupil distance that a person has measured and typed."""

import unicodedata

from assets.text import _
from biomech.errors import InputError

LEAST_MM, MOST_MM = 35.0, 85.0


def parse_pupil_distance(text: str) -> float | None:
    """Read a typed distance, such as “62,5 mm”. Return None for no text, and raise InputError for a non-number."""
    number = unicodedata.normalize("NFKC", text).lower().strip().removesuffix("mm").strip()
    if not number:
        return None
    try:
        return float(number.replace(",", "."))
    except ValueError:
        raise _refusal(text) from None


def check_pupil_distance(distance_mm: float | None) -> None:
    """Raise InputError for a distance that no face has. An unknown distance is accepted."""
    if distance_mm is not None and not LEAST_MM <= distance_mm <= MOST_MM:
        raise _refusal(f"{distance_mm:g}")


def _refusal(given: str) -> InputError:
    message = _("A pupil distance is from {least:g} to {most:g} mm, such as 63; got “{text}”.")
    return InputError(message.format(least=LEAST_MM, most=MOST_MM, text=given))
