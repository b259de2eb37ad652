"""Run the examples of docs/library.md in the working folder. It needs no more than an installed Mimique."""

import re
from pathlib import Path

PAGE = Path(__file__).resolve().parent.parent / "docs" / "library.md"


def run_examples():
    """Run every example in order, and return the names that they leave behind."""
    names = {}
    for example in re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL):
        exec(compile(example, str(PAGE), "exec"), names)
    return names


if __name__ == "__main__":
    assert run_examples()["skin_mm"].shape[1] == 3
