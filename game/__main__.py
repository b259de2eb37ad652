"""Run the command line, for `python -m game`."""

from multiprocessing import freeze_support

from game.cli.main import main

freeze_support()  # in the standalone folder, a worker process starts here too
main()
