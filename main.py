"""Start Mimique from a checkout. Takes the same arguments as the installed `mimique` command."""

import sys

from game.bootstrap import run_in_environment

if __name__ == "__main__":
    sys.exit(run_in_environment("requirements.lock", ["-P", "-m", "game", *sys.argv[1:]]))
