"""Draw the passcode of a programme's file, and read it back as a patient types it."""

import secrets
import unicodedata

from assets.text import _
from biomech.errors import InputError
from game.clinic.exchange._sealing import key_from

# With no digits, no keyboard needs Shift and nothing looks like something else. With no vowels, no word is spelt.
LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
GROUPS = 5
GROUP_LETTERS = 4  # twenty letters of twenty make 86 bits
_COST = 2**14  # the passcode's length is what stops guessing, so an old laptop need not be kept waiting


def new_passcode() -> str:
    return "-".join("".join(secrets.choice(LETTERS) for _letter in range(GROUP_LETTERS)) for _group in range(GROUPS))


def passcode_key(typed: str, salt: bytes) -> bytes:
    """Derive a file's key from its passcode, whatever the case and the spacing. Raises InputError for a slip."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", typed).upper()))
    if stray := next((letter for letter in letters if letter not in LETTERS), None):
        raise InputError(_("A passcode never has “{letter}” in it. Check it against your sheet.").format(letter=stray))
    if len(letters) != GROUPS * GROUP_LETTERS:
        message = _("A passcode has {needed} letters, and this has {count}. Check it against your sheet.")
        raise InputError(message.format(needed=GROUPS * GROUP_LETTERS, count=len(letters)))
    return key_from(letters, salt, _COST)
