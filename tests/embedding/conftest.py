"""Fresh clones of the working tree, and one build of the library from such a clone."""

import os
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

from outside import ROOT, run


@pytest.fixture(scope="session")
def url(tmp_path_factory: pytest.TempPathFactory) -> str:
    """A git repository that holds the working tree as it is now, less what git ignores."""
    repository = tmp_path_factory.mktemp("origin") / "planbound.git"
    run("git", "init", "--bare", "--initial-branch=main", repository)
    git = ["git", f"--git-dir={repository}", f"--work-tree={ROOT}", "-c", "user.name=test", "-c", "user.email="]
    run(*git, "add", "--all", cwd=ROOT)
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message=The working tree", cwd=ROOT)
    return repository.as_uri()


@pytest.fixture
def clone(url: str, tmp_path: Path) -> Path:
    run("git", "clone", url, tmp_path / "clone")
    return tmp_path / "clone"


@dataclass(frozen=True)
class Release:
    """What is left of a build once its clone and its build folder are gone."""

    prefix: Path
    """Installed elsewhere, then moved here."""
    packages: Path
    cargo: Path
    """Cargo's folder, for the other ways of building to share."""
    changes: str
    """What the build wrote into the source tree."""


@pytest.fixture(scope="session")
def release(url: str, tmp_path_factory: pytest.TempPathFactory) -> Release:
    top = tmp_path_factory.mktemp("release")
    source, build = top / "clone", top / "build"
    run("git", "clone", url, source)
    run("cmake", "-S", source, "-B", build, "-Werror=dev", f"-DCMAKE_INSTALL_PREFIX={top / 'first'}")
    run("cmake", "--build", build)
    run("cmake", "--install", build)
    run("cpack", "-B", top / "packages", cwd=build)
    changes = run("git", "status", "--porcelain", "--ignored", cwd=source)
    made = Release(
        (top / "first").rename(top / "moved"), top / "packages", (build / "cargo").rename(top / "cargo"), changes
    )
    shutil.rmtree(source)
    shutil.rmtree(build)
    # Every later clone is of the same commit, but Cargo judges by dates and would compile each again. With its folder
    # dated tomorrow it still checks the flags and that every source file is there.
    tomorrow = time.time() + 86400
    for file in made.cargo.rglob("*"):
        os.utime(file, (tomorrow, tomorrow))
    return made
