"""Read from a video's container what OpenCV does not pass on: whether the file is whole, and is mirrored."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

# Elements of Matroska, by their names in RFC 9559.
_EBML, _SEGMENT = 0x1A45DFA3, 0x18538067
_TRACKS, _TRACK_ENTRY, _VIDEO, _PROJECTION = 0x1654AE6B, 0xAE, 0xE0, 0x7670
_POSE_YAW = 0x7673
_ASF_HEADER, _ASF_FILE_PROPERTIES = bytes.fromhex("3026b2758e66cf11"), bytes.fromhex("a1dcab8c47a9cf11")
_MPEG_PACK, _MPEG_SYNC = b"\0\0\1\xba", 0x47
MISSING_END_S, MISSING_END_MP4_S = 0.5, 3.0  # by which a whole video may be shorter than its header says

Span = tuple[int, int]  # where a part's content starts and ends in the file


@dataclass(frozen=True)
class Container:
    """Holds what a video file's headers say about it."""

    cut_short: bool = False
    mirrored: bool = False
    # How much less may play than the header promises. None where the header's length is that of the longest stream,
    # which may be the sound, and so promises nothing about the picture.
    missing_end_s: float | None = MISSING_END_S


def container_of(stream: BinaryIO, size: int) -> Container:
    """Read the headers of a file of `size` bytes. A format that is not known here gets the defaults."""
    opening = _read(stream, 0, 4096)
    if opening[4:8] == b"ftyp":
        return _mp4(stream, size)
    if int.from_bytes(opening[:4]) == _EBML:
        return _matroska(stream, size)
    if opening.startswith(_ASF_HEADER) and (properties := opening.find(_ASF_FILE_PROPERTIES)) > 0:
        stated_size = int.from_bytes(opening[properties + 40 : properties + 48], "little")
        return Container(cut_short=stated_size > size, missing_end_s=None)
    # Every packet of a transport stream has a sync byte. Packets are 188 bytes long, or 192 with a 4-byte prefix.
    transport_stream = any(set(opening[start::packet]) == {_MPEG_SYNC} for start, packet in ((0, 188), (4, 192)))
    return Container(missing_end_s=None) if transport_stream or opening.startswith(_MPEG_PACK) else Container()


def _read(stream: BinaryIO, position: int, count: int) -> bytes:
    stream.seek(position)
    return stream.read(count)


def _mp4(stream: BinaryIO, size: int) -> Container:
    def inside(spans: list[Span], wanted: bytes) -> list[Span]:
        return [content for span in spans for kind, content in _boxes(stream, span) if kind == wanted]

    # Some phones append private data that is no box, so only these three kinds have to end within the file.
    ends = {kind: end for kind, (_start, end) in _boxes(stream, (0, size)) if kind in (b"mdat", b"moov", b"moof")}
    if max(ends.values(), default=0) > size:
        return Container(cut_short=True)
    movies = inside([(0, size)], b"moov")
    track_headers = inside(inside(movies, b"trak"), b"tkhd")
    mirrored = any(_reflects(_read(stream, start, 96)) for start, _end in track_headers)
    # A trimmed file keeps frames that it hides, and one in fragments does not count its frames.
    return Container(mirrored=mirrored, missing_end_s=None if b"moof" in ends else MISSING_END_MP4_S)


def _boxes(stream: BinaryIO, span: Span) -> Iterator[tuple[bytes, Span]]:
    """Yield the kind and the content's span of each MP4 box within a span."""
    position, end = span
    while position + 16 <= end and len(header := _read(stream, position, 16)) == 16:
        length, kind, long_length = struct.unpack(">I4sQ", header)
        length, header_length = (long_length, 16) if length == 1 else (length, 8)
        if length < header_length:
            return
        yield kind, (position + header_length, position + length)
        position += length


def _reflects(track_header: bytes) -> bool:
    """Tell whether a track is mirrored, which is when its display matrix has a negative determinant."""
    matrix = track_header[52 if track_header[:1] == b"\1" else 40 :]
    if len(matrix) < 20:
        return False
    a, b, _u, c, d = struct.unpack_from(">5i", matrix)
    return bool(a * d < b * c)


def _matroska(stream: BinaryIO, size: int) -> Container:
    def inside(spans: list[Span], wanted: int) -> list[Span]:
        return [content for span in spans for name, content in _elements(stream, span) if name == wanted]

    segments = inside([(0, size)], _SEGMENT)[:1]
    if not segments:
        return Container()
    start, end = segments[0]
    reached = max((content_end for _name, (_start, content_end) in _elements(stream, (start, end))), default=start)
    yaws = segments
    for name in (_TRACKS, _TRACK_ENTRY, _VIDEO, _PROJECTION, _POSE_YAW):
        yaws = inside(yaws, name)
    angles = [_read(stream, first, min(last - first, 8)) for first, last in yaws]
    half_turns = [struct.pack(kind, degrees) for kind in (">f", ">d") for degrees in (180, -180)]
    mirrored = any(angle in half_turns for angle in angles)
    return Container(cut_short=end > size or reached != end, mirrored=mirrored, missing_end_s=None)


def _elements(stream: BinaryIO, span: Span) -> Iterator[tuple[int, Span]]:
    """Yield the name and the content's span of each Matroska element within a span.

    An element of unknown length, as a browser records it, runs to the end of the span.
    """
    position, end = span
    while position < end and len(header := _read(stream, position, 12)) > 1:
        name_bytes = 9 - header[0].bit_length()
        if name_bytes > 4 or len(header) <= name_bytes or not header[name_bytes]:
            return
        length_bytes = 9 - header[name_bytes].bit_length()
        unknown = (1 << 7 * length_bytes) - 1
        length = int.from_bytes(header[name_bytes : name_bytes + length_bytes]) & unknown
        start = position + name_bytes + length_bytes
        position = end if length == unknown else start + length
        yield int.from_bytes(header[:name_bytes]), (start, position)
