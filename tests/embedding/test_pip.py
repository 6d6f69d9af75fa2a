"""The wheel and pip from a git URL, each into a new environment, run the supply chain with no checkout left."""

import shutil
import sys
import zipfile
from pathlib import Path
from typing import Any

from conftest import Release
from outside import OPTIMUM, path_without, run

PIP = [sys.executable, "-m", "pip"]

PROGRAM = """
import importlib.metadata, importlib.util, sys
import planbound
from planbound import Table

assert planbound.__file__.startswith(sys.prefix) and importlib.util.find_spec("pandas") is None
assert planbound.__version__ == importlib.metadata.version("planbound")
plan = planbound.transport_solve([
    Table(("plant", "depot"), cost=[[4, 6], [7, 2]]),
    Table(("depot", "customer"), cost=[[1, 7, 6], [4, 5, 3]]),
    Table("plant", upper=[70, 40]),
    Table("depot", upper=60),
    Table("customer", exactly={"Bern": 30, "Graz": 25, "Nice": 35}),
], dims={"customer": ["Bern", "Graz", "Nice"]})
print(plan.objective, plan.amounts("customer")["Graz"])
"""


def install(what: str | Path, folder: Path, **settings: Any) -> Path:
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv" / "bin" / "python"
    run(*PIP, "--python", python, "install", "--no-compile", what, **settings)
    return python


def test_the_wheel(release: Release, clone: Path, tmp_path: Path) -> None:
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, clone, CARGO_TARGET_DIR=release.cargo)
    shutil.rmtree(clone)
    (wheel,) = tmp_path.glob("planbound-*-py3-none-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        carried = {name for name in archive.namelist() if not name.endswith((".py", "/")) and "dist-info" not in name}
    assert carried == {"planbound/libplanbound.so", "planbound/planbound.h", "planbound/py.typed"}
    python = install(wheel, tmp_path, PATH=path_without("cargo", "rustc", "cmake"))
    assert run(python, "-c", PROGRAM, cwd=tmp_path) == f"{OPTIMUM}.0 25.0\n"


def test_a_git_url(release: Release, url: str, tmp_path: Path) -> None:
    python = install(f"git+{url}", tmp_path, CARGO_TARGET_DIR=release.cargo, PATH=path_without("cmake"))
    assert run(python, "-c", PROGRAM, cwd=tmp_path) == f"{OPTIMUM}.0 25.0\n"
