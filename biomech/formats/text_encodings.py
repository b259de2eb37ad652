"""Decode a text in whichever encoding its maker chose."""

import codecs
import re
import unicodedata
from itertools import islice

from assets.text import _
from biomech.errors import InputError

MARKS = {  # byte order marks, the longest first, since one begins like another
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = ("cp1252", "mac_roman", "cp850")  # what Excel writes in Western Europe, on Windows, on a Mac and for DOS
USUAL_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøœùúûüß"
USUAL_SIGNS = "°«»€£©§²³µ±·\N{NO-BREAK SPACE}\N{EN DASH}\N{EM DASH}“”…"
APOSTROPHE = "\N{RIGHT SINGLE QUOTATION MARK}"
_SAMPLED = 10_000  # so many accents and signs are enough to tell a code page by


def decoded(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Decode a text and make its line ends plain. Return it, and the code page if one had to be assumed.

    A byte order mark overrides `encoding`. Raises InputError if the encoding is unknown or does not fit.
    """
    encoding = next((name for mark, name in MARKS.items() if content.startswith(mark)), encoding) or _wide(content)
    assumed = None
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(_("The encoding “{name}” is not known. Try cp1252 or utf-8.").format(name=encoding)) from None
    except UnicodeDecodeError as error:
        # Valid UTF-8 accents beside a stray byte mean that encodings were mixed, and no code page can read that.
        if encoding or re.search("[À-ÿ]", content.decode("utf-8", "ignore")):
            message = _("Line {line} is not in the encoding of the rest, {name}. Save the file again as UTF-8.")
            raise InputError(
                message.format(line=content[: error.start].count(b"\n") + 1, name=error.encoding)
            ) from None
        assumed = min(CODE_PAGES, key=lambda name: _oddity(content.decode(name, "replace")))
        text = content.decode(assumed, "replace")
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return text.replace("\N{ZERO WIDTH NO-BREAK SPACE}", "").rstrip("\x1a\0"), assumed


def looks_western(text: str) -> bool:
    """Return whether a text that was read in an assumed code page is plausible Western European writing."""
    return _oddity(text) <= len(_beyond_ascii(text)) // 10 and not re.search(r"[^\x00-\x7f\s]{4}", text)


def _wide(content: bytes) -> str | None:
    """Recognise UTF-16 that has no byte order mark by the zero bytes beside its plain letters, and name it."""
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) <= len(content[:400]) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _oddity(text: str) -> int:
    """Count the characters that would be out of place in Western European writing."""

    def odd(before: str, letter: str, after: str) -> bool:
        if letter.lower() in USUAL_LETTERS:
            if letter.isupper():
                return before.islower()
            return letter != "ß" and before.isupper() and after.isupper()
        if letter == APOSTROPHE:
            return not before.isalpha()
        inside = before.isalpha() and after.isalpha() and unicodedata.category(letter) != "Zs"
        return letter not in USUAL_SIGNS or inside or (before.isalpha() and letter in "…µ£§©")

    padded = f" {text} "
    return sum(odd(*padded[place - 1 : place + 2]) for place in _beyond_ascii(padded))


def _beyond_ascii(text: str) -> list[int]:
    """List the places of a text's first characters that are not ASCII."""
    return [found.start() for found in islice(re.finditer(r"[^\x00-\x7f]", text), _SAMPLED)]
