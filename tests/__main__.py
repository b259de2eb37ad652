"""`python -m tests`: set up the locked environment and run pytest with the given arguments.

The tests that are marked `long` run too with `--all`, and alone with `-m long`.
"""

import os
import sys

from game.bootstrap import run_in_environment

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run side by side already
selection = [] if "--all" in sys.argv else ["-m", "not long"]
given = [argument for argument in sys.argv[1:] if argument != "--all"]
arguments = ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal", *selection, *given]
sys.exit(run_in_environment("requirements-dev.lock", arguments, test_files=True))
