import ast
import configparser
import re
import subprocess
import sys
from collections import Counter

from tests.faces import CHECKOUT

LAYERS = ["assets", "biomech", "engine", "game"]
SOURCES = [path for layer in LAYERS for path in (CHECKOUT / layer).rglob("*.py") if "third_party" not in path.parts]
SOURCES.append(CHECKOUT / "mimique.py")


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_keep_to_the_layers_and_form_no_circle():
    """The contracts are in pyproject.toml."""
    command = [sys.executable, "-X", "utf8", "-c", "from importlinter.cli import lint_imports_command as c; c()"]
    done = subprocess.run([*command, "--no-cache"], cwd=CHECKOUT, capture_output=True, encoding="utf-8", check=False)
    assert (done.returncode, " 0 broken" in done.stdout) == (0, True), done.stdout + done.stderr


def test_the_library_does_not_lean_on_the_commands():
    assert not [name for name in imports(CHECKOUT / "mimique.py") if f"{name}.".startswith("game.cli.")]


def test_no_folder_is_a_heap():
    sizes = Counter(path.parent for path in SOURCES if path.name != "__init__.py")
    assert {folder: size for folder, size in sizes.items() if size > 15} == {}


def test_every_module_is_reachable_from_the_command_line():
    modules = {
        ".".join(path.relative_to(CHECKOUT).with_suffix("").parts).removesuffix(".__init__"): path for path in SOURCES
    }
    reached, queue = set(), ["game.__main__", "game.bootstrap", "assets.build", "assets.fetch"]
    while queue:
        if (name := queue.pop()) in modules and name not in reached:
            reached.add(name)
            queue += [*imports(modules[name]), name.rpartition(".")[0]]
    assert {name for name in set(modules) - reached if ".migrations" not in name} == set()


def test_every_dependency_is_locked_and_the_two_locks_agree():
    metadata = configparser.ConfigParser()
    metadata.read(CHECKOUT / "setup.cfg")
    lock, dev_lock = (
        (CHECKOUT / name).read_text().splitlines() for name in ("requirements.lock", "requirements-dev.lock")
    )
    needed = {re.match(r"[\w-]+", line)[0] for line in metadata["options"]["install_requires"].strip().splitlines()}
    assert needed <= {line.split("==")[0] for line in lock}
    assert {line.split(" ;")[0] for line in lock} <= {line.split(" ;")[0] for line in dev_lock}


def test_each_hazard_is_held_by_tests_that_exist():
    named = re.findall(r"`(test_\w+)`", (CHECKOUT / "docs" / "hazards.md").read_text(encoding="utf-8"))
    tests = "".join(path.read_text(encoding="utf-8") for path in (CHECKOUT / "tests").rglob("test_*.py"))
    assert named
    assert [name for name in named if f"def {name}(" not in tests] == []
