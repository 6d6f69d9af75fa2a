"""What the tests from outside the checkout share: a user's commands, and a supply chain with a known optimum."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PREFIX = ROOT / "build" / "prefix"
"""Where `make library` installs."""

C = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"]
CXX = ["c++", "-std=c++17", "-Wall", "-Wextra", "-Werror", "-pedantic"]
LINK = [f"-I{PREFIX}/include", f"-L{PREFIX}/lib", f"-Wl,-rpath,{PREFIX}/lib", "-lplanbound", "-lm", "-pthread"]

# Two plants, two depots and three customers. From the first plant alone, the customers' units cost 5, 11 and 9,
# which makes 740, and each of the second plant's 40 units saves 4.
SUPPLY_CHAIN = "2 2 3\n30\n25\n35\n70 0\n40 0\n4 6\n7 2\n60 0\n60 0\n1 7 6\n4 5 3\n"
OPTIMUM = 580


def run(*command: str | Path, cwd: Path | None = None, **settings: Any) -> str:
    """Runs a command that must succeed, with nothing in its environment that points to the checkout."""
    ours = ("PLANBOUND_LIBRARY", "PYTHONPATH", "LD_LIBRARY_PATH", "CARGO_TARGET_DIR", "MAKEFLAGS", "MAKELEVEL")
    env = {name: value for name, value in os.environ.items() if name not in ours}
    env |= {name: str(value) for name, value in settings.items()}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=1800, check=False)
    assert done.returncode == 0, f"{' '.join(map(str, command))}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def path_without(*tools: str) -> str:
    """The PATH of a machine that lacks these tools, unless they are beside the C compiler."""
    folders = os.environ["PATH"].split(os.pathsep)
    has = [{tool for tool in (*tools, "cc") if shutil.which(tool, path=folder)} for folder in folders]
    return os.pathsep.join(folder for folder, found in zip(folders, has, strict=True) if not found or "cc" in found)


def build(project: Path, *options: str, **settings: Any) -> Path:
    """Configures and builds a CMake project, and gives its build folder."""
    run("cmake", "-S", project, "-B", project / "build", *options, **settings)
    run("cmake", "--build", project / "build", **settings)
    return project / "build"


def exports() -> set[str]:
    """The functions that the header declares."""
    code = re.sub(r"/\*.*?\*/", "", (ROOT / "include" / "planbound.h").read_text(), flags=re.DOTALL)
    return set(re.findall(r"\b(planbound_\w+)\(", code))
