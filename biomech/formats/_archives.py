"""Make sure that a member of a zip archive is no larger than the archive says."""

import copy
import zipfile
from collections.abc import Iterator

_CHUNK_BYTES = 2**16


def honest_chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Yield a member's content, a little at a time. Raises BadZipFile if there is more than its stated size.

    Read in one go, a member that understates its size is unpacked whole before it is cut. With any method but deflate,
    that happens however it is read.
    """
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("The method of compression is not a usual one.")
    one_byte_longer = copy.copy(member)
    one_byte_longer.file_size += 1
    left = member.file_size
    with zipfile.ZipFile.open(archive, one_byte_longer) as file:
        while chunk := file.read(_CHUNK_BYTES):
            if (left := left - len(chunk)) < 0:
                raise zipfile.BadZipFile("A member is larger than it says.")
            yield chunk
