"""Give a checkout its own locked environment and run a command in it.

This runs before anything is installed, and on any Python that a user may have, so it uses the standard library alone.
"""

from __future__ import annotations

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
ENVIRONMENT = CHECKOUT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 14)  # LiteRT and Panda3D have no wheels for a later one
_ASK_IF_SUITABLE = "import sys; from game.bootstrap import _is_suitable; sys.exit(not _is_suitable())"


def run_in_environment(lock: str, arguments: list[str], test_files: bool = False) -> int:
    """Run Python with `arguments` once the versions in `lock` and the third-party files are in place."""
    try:
        if not _has_environment():
            python = _suitable_python()
            if python is None:
                print(_no_python_message(), file=sys.stderr)
                return 2
            _run(*python, "-m", "venv", "--clear", str(ENVIRONMENT))
        _set_up(CHECKOUT / lock, test_files)
    except (OSError, subprocess.CalledProcessError) as error:
        print(
            f"Set-up did not finish: {error}\nThe lines above say why. It needs {CHECKOUT} to be writable, Python's "
            "venv module, and the package index. Then run the same command again.",
            file=sys.stderr,
        )
        return 2
    command = [str(PYTHON), *arguments]
    if os.name != "nt":  # exec on Windows hands the prompt back while the game still runs
        os.execve(PYTHON, command, _with_checkout())
    with subprocess.Popen(command, env=_with_checkout()) as child:
        while True:
            try:
                return child.wait()
            except KeyboardInterrupt:  # the child has had the same Ctrl+C, and is saving its work
                continue


def _has_environment() -> bool:
    """Return whether a set-up has finished in the environment, and the Python that made it is still installed."""
    settings = ENVIRONMENT / "pyvenv.cfg"
    if not (PYTHON.exists() and settings.exists() and any(ENVIRONMENT.glob("*.installed"))):
        return False
    lines = (line.partition("=") for line in settings.read_text(encoding="utf-8", errors="replace").splitlines())
    return all(Path(value.strip()).exists() for name, _equals, value in lines if name.strip() == "home")


def _is_suitable() -> bool:
    """Return whether every dependency has a wheel for this Python."""
    return (
        OLDEST_PYTHON <= tuple(sys.version_info[:2]) <= NEWEST_PYTHON
        and platform.python_implementation() == "CPython"
        and sys.maxsize > 2**32
        and not sysconfig.get_config_var("Py_GIL_DISABLED")
        and sysconfig.get_platform() != "win-arm64"
        and not (sys.platform == "darwin" and platform.machine() != "arm64")
    )


def _suitable_python() -> list[str] | None:
    """Return the command for this Python if it will do, or else for the newest installed one that will, or None."""
    if _is_suitable():
        return [sys.executable]
    versions = [f"3.{minor}" for minor in range(NEWEST_PYTHON[1], OLDEST_PYTHON[1] - 1, -1)]
    commands = [command for version in versions for command in ([f"python{version}"], ["py", f"-{version}"])]
    # The Windows launcher must not download a version that it is merely asked about.
    environment = {**_with_checkout(), "PYTHON_MANAGER_AUTOMATIC_INSTALL": "false"}
    for name, *options in [*commands, ["python3"], ["python"]]:
        program = shutil.which(name)
        if program:
            asking = [program, *options, "-c", _ASK_IF_SUITABLE]
            answer = subprocess.run(asking, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=False)
            if answer.returncode == 0:
                print(f"This Python will not do for Mimique, so it uses {' '.join([name, *options])}.", file=sys.stderr)
                return [program, *options]
    return None


def _no_python_message() -> str:
    oldest, newest = (".".join(map(str, version)) for version in (OLDEST_PYTHON, NEWEST_PYTHON))
    return (
        f"Mimique needs Python {oldest} to {newest}, in its usual 64-bit build: x64 on Windows, Apple silicon on a "
        f"Mac. This is {'.'.join(map(str, sys.version_info[:3]))} for {sysconfig.get_platform()}, and no other that "
        f"would do was found.\nInstall Python {newest} beside it, from python.org. Then run the same command again."
    )


def _set_up(lock: Path, test_files: bool) -> None:
    """Install the locked versions and fetch the third-party files, unless a stamp shows that they are up to date."""
    wanted = lock.read_bytes() + (CHECKOUT / "assets" / "third_party.json").read_bytes()
    stamp = ENVIRONMENT / f"{lock.name}.installed"
    if (CHECKOUT / "assets" / "third_party").is_dir() and stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Setting up Mimique in {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr)
    _run(str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "-r", str(lock))
    _run(str(PYTHON), "-m", "assets.fetch", *(["--tests"] if test_files else []))
    stamp.write_bytes(wanted)


def _with_checkout() -> dict[str, str]:
    """Return the environment variables, with the checkout added to Python's search path."""
    search_path = os.pathsep.join(filter(None, [str(CHECKOUT), os.environ.get("PYTHONPATH")]))
    return {**os.environ, "PYTHONPATH": search_path}


def _run(*command: str) -> None:
    # Standard output is kept for the command's own result, which may be JSON.
    subprocess.run(command, cwd=CHECKOUT, stdout=sys.stderr, check=True)
