"""Read the list of addresses in which a Linux desktop names the files that are dragged (`text/uri-list`)."""

import os
import platform
import re
from pathlib import Path
from urllib.parse import unquote_to_bytes

_FILE = re.compile(rb"file:(?://(?P<host>[^/]*))?(?P<path>/.*)", re.IGNORECASE)


def local_paths(uri_list: bytes) -> list[Path]:
    """Return the paths of this computer that the list names. Comments, links and other computers' are left out."""
    this_computer = (b"", b"localhost", os.fsencode(platform.node()).lower())
    addresses = (_FILE.fullmatch(line) for line in uri_list.rstrip(b"\0").splitlines())
    names = (
        unquote_to_bytes(address["path"])
        for address in addresses
        if address and (address["host"] or b"").lower() in this_computer
    )
    return [Path(os.fsdecode(name)) for name in names if b"\0" not in name]
