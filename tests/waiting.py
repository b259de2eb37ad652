"""Wait for a state that another thread or process brings about, however busy the machine is."""

import time

GIVE_UP_S = 120  # only so that a failing test ends


def eventually(condition, meanwhile=lambda: None, seen=lambda: "", pause_s=0.005):
    deadline = time.monotonic() + GIVE_UP_S
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"gave up waiting: {seen()}"
        time.sleep(pause_s)
        meanwhile()
    return outcome
