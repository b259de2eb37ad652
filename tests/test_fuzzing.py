import subprocess
import sys

import pytest

from tests.faces import CHECKOUT


@pytest.mark.long
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to a cap on memory")
def test_damaged_files_are_read_or_clearly_refused_under_a_cap_on_memory():
    command = [sys.executable, "-m", "tests.fuzzing", "--seconds", "10", "--cases", "150"]
    done = subprocess.run(command, cwd=CHECKOUT, capture_output=True, encoding="utf-8", errors="replace", check=False)
    assert done.returncode == 0, f"{done.stderr}\nThe last case to begin: {done.stdout.splitlines()[-1:]}"
