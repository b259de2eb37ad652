"""Read marker files (TRC, C3D, and CSV with NAME_x, NAME_y and NAME_z columns), and write them as CSV."""

import io
import re
import warnings
from array import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats._excerpts import excerpt
from biomech.formats.number_tables import (
    _LONGEST_NAME,
    MOST_BYTES,
    _check_places,
    _filled_lines,
    at_line,
    number_at,
    read_table,
    read_text,
)
from biomech.formats.whole_files import read_bytes, write_whole
from biomech.markers import Markers

MOST_MARKERS = 1000
_LEAP = 3.0  # a zero further from a marker's track than this many of its quick steps is a gap, not a real place
COLUMN = re.compile(r"(.+?)[_. :]([xyz])(?: ?[(\[]\w+[)\]])?", re.IGNORECASE)


def read_markers(path: Path) -> Markers:
    """Read a marker file in the format that its suffix names. Raises InputError with the line and the cause."""
    read = {".c3d": _c3d, ".trc": _trc}.get(path.suffix.lower(), _csv)
    markers = read(path)
    _check_count(path, markers.names)
    markers = _with_zeros_as_gaps(markers)
    if not np.isfinite(markers.places).all(axis=2).any():
        raise InputError(_("No marker was ever seen in {path}. Export it again.").format(path=path))
    return markers


def write_markers(path: Path, markers: Markers) -> None:
    """Write markers as CSV, with empty cells for their gaps."""
    frames = np.arange(len(markers.places)) if markers.frames is None else markers.frames
    leading = {"frame": frames} | ({} if markers.times_s is None else {"time_s": markers.times_s})
    names = (f"{name}_{axis}".replace('"', '""') for name in markers.names for axis in "xyz")
    header = ",".join([*leading, *(f'"{name}"' if re.search('[,"]', name) else name for name in names)])
    rows = np.column_stack([*leading.values(), markers.places.reshape(len(frames), -1)])
    text = io.StringIO()
    np.savetxt(text, rows, "%.8g", ",")
    write_whole(path, f"{header}\n{text.getvalue().replace('nan', '')}".encode())


def _check_count(path: Path, names: Sequence[str]) -> None:
    if len(names) > MOST_MARKERS:
        message = _("{path} has more than {most} markers. Keep those of the face.")
        raise InputError(message.format(path=path, most=MOST_MARKERS))


def _with_zeros_as_gaps(markers: Markers) -> Markers:
    """Turn places of 0, 0, 0 into gaps, since many capture programs write a hidden marker that way.

    A marker that really passes through the origin is kept.
    """
    places = markers.places.copy()
    zeroed = []
    at_origin = (places == 0).all(axis=2)
    seen = np.isfinite(places).all(axis=2) & ~at_origin
    if not (seen.any() and at_origin.any()):
        return markers
    origin_outside_face = bool(np.any((places[seen].min(axis=0) > 0) | (places[seen].max(axis=0) < 0)))
    for marker in np.flatnonzero(at_origin.any(axis=0)):
        zero_rows, seen_rows = np.flatnonzero(at_origin[:, marker]), np.flatnonzero(seen[:, marker])
        track = places[seen_rows, marker]
        if len(track) > 1:
            quick_step = np.percentile(np.linalg.norm(np.diff(track, axis=0), axis=1), 95)
            distances = np.interp(zero_rows, seen_rows, np.linalg.norm(track, axis=1))
            hidden_rows = zero_rows[distances > _LEAP * quick_step]
        else:
            hidden_rows = zero_rows if origin_outside_face else zero_rows[:0]
        if hidden_rows.size:
            places[hidden_rows, marker] = np.nan
            zeroed.append(markers.names[marker])
    return replace(markers, places=places, zeroed=tuple(zeroed))


def _csv(path: Path) -> Markers:
    """Read markers from a table with NAME_x, NAME_y and NAME_z columns."""

    def is_header(cells: Sequence[str]) -> bool:
        return sum(bool(COLUMN.fullmatch(cell)) for cell in cells) >= 2

    table = read_table(path, is_header, _("No header with columns such as NAME_x, NAME_y and NAME_z was found."))
    columns: dict[str, dict[str, int]] = {}
    for index, cell in enumerate(table.header):
        if found := COLUMN.fullmatch(cell):
            axes = columns.setdefault(found[1], {})
            axis = found[2].lower()
            if axis in axes:
                raise at_line(path, table.header_line, _("Two columns are called “{name}”.").format(name=cell))
            axes[axis] = index
    for name, axes in columns.items():
        for axis in sorted(set("xyz") - axes.keys()):
            raise at_line(path, table.header_line, _("The column {name} is missing.").format(name=f"{name}_{axis}"))

    def optional(*names: str) -> Array | None:
        found = [index for index, cell in enumerate(table.header) if cell.lower() in names]
        return table.numbers(found[:1])[:, 0] if found else None

    places = table.numbers([axes[axis] for axes in columns.values() for axis in "xyz"])
    return Markers(
        tuple(columns), places.reshape(len(places), -1, 3), optional("frame", "frame#"), optional("time_s", "time")
    )


def _trc(path: Path) -> Markers:
    """Read markers from a TRC file."""
    text = read_text(path)
    lines = _filled_lines(path, text)
    headers = ((number, line) for number, line in islice(lines, 20) if line.strip().lower().startswith("frame#"))
    header_line, header = next(headers, (4, ""))
    if not header:
        raise at_line(path, header_line, _("The row that starts with Frame# and names the markers is missing."))
    separator = "\t" if "\t" in header else None
    names = tuple(excerpt(cell.strip(), _LONGEST_NAME) for cell in header.split(separator)[2:] if cell.strip())
    _check_count(path, names)
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise at_line(path, header_line, _("Two columns are called “{name}”.").format(name=twice))
    width = 2 + 3 * len(names)
    values = array("d")
    rows = ((number, line) for number, line in lines if number > header_line + 1)  # that line names the axes
    for count, (number, line) in enumerate(rows, 1):
        _check_places(path, number, count * len(names), text)
        cells = line.rstrip().split(separator)
        # Markers that are missing at the end of a row may be left off, but only whole.
        if len(cells) > width or len(cells) % 3 != 2:
            message = _("It has {count} cells, and the header has {wanted}.")
            raise at_line(path, number, message.format(count=len(cells), wanted=width))
        values.extend([number_at(path, number, cell) for cell in cells] + [np.nan] * (width - len(cells)))
    if not (values and names):
        raise at_line(path, header_line, _("No row follows the header."))
    table = np.reshape(values, (-1, width))
    return Markers(names, table[:, 2:].reshape(len(table), -1, 3), table[:, 0], table[:, 1])


def _c3d(path: Path) -> Markers:
    """Read markers from a C3D file."""
    import c3d

    content = read_bytes(path, MOST_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = c3d.Reader(io.BytesIO(content))
            points = np.array([points[:, :4] for _number, points, _analog in reader.read_frames()], float)
            names = [name.strip() for name in reader.point_labels][: points.shape[1]]
            rate = float(reader.point_rate)
            whole = len(points) == reader.frame_count and len(names) == points.shape[1] and rate > 0
    except Exception:  # the parser raises many kinds of error for a damaged file
        whole = False
    if not whole:
        raise InputError(_("{path} is not a whole C3D file. Export it again.").format(path=path))
    places = np.where(points[..., 3:] < 0, np.nan, points[..., :3])  # a negative residual marks a gap
    return Markers(tuple(names), places, None, np.arange(len(points)) / rate)
