"""Hold the result of an analysis whose command prints JSON."""

import json
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Report(dict[str, Any], Generic[T]):
    """A report is a dictionary with the keys and values that a command prints with `--json`.

    Its attribute `details` holds the object that they were taken from.
    """

    details: T


def report_of(values: Mapping[str, object], details: T) -> Report[T]:
    """Make a report of plain values, so that it equals the command's JSON once that is read back."""
    report: Report[T] = Report(json.loads(json.dumps(values)))
    report.details = details
    return report
