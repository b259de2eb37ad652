"""Read the URL of the clinic's server as people type it, with any character in its password."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import quote, unquote

import sqlalchemy as sa

from assets.text import _
from biomech.errors import InputError

SCHEME = re.compile(r"postgres(ql)?(\+\w+)?://", re.IGNORECASE)
HOST = r"(\[[0-9A-Fa-f:.%\w]+\]|[\w.,%-]*)(:\d*)?"
# These match what follows the account. An option's value may hold an @ too, so options are known by libpq's names.
OPTION = r"(ssl\w+|user|password|passfile|host\w*|port|options|service|\w*application_name|connect_timeout|gss\w+)"
WITH_OPTIONS = re.compile(rf"{HOST}/[^/?@]+\?{OPTION}=.*", re.DOTALL)
WITH_DATABASE = re.compile(rf"{HOST}/[^?]+(\?.*)?", re.DOTALL)


@dataclass(frozen=True)
class DatabaseUrl:
    """Holds the address of a PostgreSQL database, apart from the passwords to try for it."""

    address: sa.URL = field(repr=False)  # without the account's password
    # A URL writes @ as %40, so a typed "%40" may mean either. Both are tried on the server, the decoded one first.
    passwords: tuple[str, ...] = field(repr=False)

    @classmethod
    def of(cls, text: str) -> Self:
        """Parse a typed URL. Raises InputError, whose message repeats nothing of the text."""
        text = text.strip()
        if (scheme := SCHEME.match(text)) and (parts := _split(text[scheme.end() :])):
            account, place = parts
            user, _colon, password = account.partition(":")
            with suppress(sa.exc.ArgumentError, ValueError):
                # The empty account keeps SQLAlchemy from taking a later @ for the end of an account.
                address = sa.make_url(f"postgresql+psycopg://:@{place}")
                address = sa.URL.create(
                    address.drivername, unquote(user) or None, None, *address[3:5], address.database, address.query
                )
                passwords = tuple(dict.fromkeys((unquote(password), password))) if password else ()
                return cls(address, passwords)
        raise InputError(_("A database URL has the form postgresql://USER:PASSWORD@HOST/DATABASE."))

    @property
    def doubtful(self) -> bool:
        """Say whether the database's name has an @ in it.

        If so, the name was probably left out, and a password has taken its place.
        """
        return "@" in (self.address.database or "")

    @property
    def name(self) -> str:
        """Name the server and its database, in a form that is safe to show."""
        return "PostgreSQL" if self.doubtful else f"{self.address.host or 'localhost'}/{self.address.database}"

    def with_password(self, password: str) -> str:
        """Return the whole URL as text, with this password escaped in it."""
        address = self.address.set(drivername="postgresql", username="").render_as_string(hide_password=False)
        account = f"{quote(self.address.username or '', safe='')}:{quote(password, safe='')}"
        return f"postgresql://{account}{address.removeprefix('postgresql://')}"


def _split(text: str) -> tuple[str, str] | None:
    """Split a URL, without its scheme, into the account and what follows its @. Return None if nothing fits.

    A password may hold any number of @, so the last that fits is taken. In a URL with known options the first is
    taken instead, since an option's value may hold an @ too.
    """
    starts = [0, *(found.end() for found in re.finditer("@", text))]
    for pattern, candidates in ((WITH_OPTIONS, starts), (WITH_DATABASE, reversed(starts))):
        for start in candidates:
            if pattern.fullmatch(text, start):
                return text[: max(start - 1, 0)], text[start:]
    return None
