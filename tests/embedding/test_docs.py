"""Builds and runs every C, C++, Python, Rust and CMake sample in README.md and docs/.

Where the words before the next block end in "prints:", that block must be the sample's output.
"""

import os
import re
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest

from conftest import Release
from outside import CXX, LINK, PREFIX, ROOT, C, build, run

BLOCK = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```$", re.DOTALL | re.MULTILINE)
PROSE = ("", "text", "sh", "console", "toml", "mermaid")
RLIB = ROOT / "build" / "library" / "cargo" / "release"


@dataclass(frozen=True)
class Sample:
    page: str
    line: int
    language: str
    code: str
    output: str | None

    def __str__(self) -> str:
        return f"{self.page}:{self.line}:{self.language}"


def samples_in(page: Path) -> list[Sample]:
    text = page.read_text(encoding="utf-8")
    blocks = list(BLOCK.finditer(text))
    found = []
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        output = None
        if following and text[block.end() : following.start()].rstrip().endswith("prints:"):
            output = textwrap.dedent(following[3])
        if block[2] not in PROSE:
            line = text.count("\n", 0, block.start()) + 1
            found.append(Sample(page.name, line, block[2], textwrap.dedent(block[3]), output))
    return found


SAMPLES = [
    sample for page in [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))] for sample in samples_in(page)
]


def run_cmake(sample: Sample, folder: Path, request: pytest.FixtureRequest) -> str:
    """Completes the project if it is only some lines, with the page's nearest program as its source."""
    code, options, settings = sample.code, [f"-DCMAKE_PREFIX_PATH={PREFIX}"], {}
    if "add_executable" not in code:
        code = re.sub(r"target_link_libraries\((\w+)", r"add_executable(\1 main.c)\n\g<0>", code, count=1)
    if "project(" not in code:
        code = "project(sample C CXX)\n" + code
    if "cmake_minimum_required" not in code:
        code = "cmake_minimum_required(VERSION 3.18)\n" + code
    (folder / "CMakeLists.txt").write_text(code)
    ((program, source),) = re.findall(r"add_executable\((\S+) (\S+)\)", code)
    programs = [each for each in SAMPLES if each.language == source.split(".")[-1]]
    nearest = min(programs, key=lambda each: (each.page != sample.page, abs(each.line - sample.line)))
    (folder / source).write_text(nearest.code)

    if "FetchContent" in code or "add_subdirectory" in code:
        # A clone of this tree stands in for wherever the sample gets planbound from.
        clone = request.getfixturevalue("clone")
        settings["CARGO_TARGET_DIR"] = request.getfixturevalue("release").cargo
        options = [f"-DFETCHCONTENT_SOURCE_DIR_PLANBOUND={clone}", "-DFETCHCONTENT_FULLY_DISCONNECTED=ON"]
        for place in re.findall(r"add_subdirectory\(([\w/-]+)", code):
            (folder / place).parent.mkdir(parents=True, exist_ok=True)
            clone.rename(folder / place)
    return run(build(folder, *options, **settings) / program, cwd=folder)


@pytest.mark.parametrize("sample", SAMPLES, ids=str)
def test_sample(sample: Sample, tmp_path: Path, request: pytest.FixtureRequest) -> None:
    rust = ["rustc", "--edition=2024", "-Dwarnings", f"--extern=planbound={RLIB}/libplanbound.rlib", f"-L{RLIB}/deps"]
    compilers = {"c": [*C, "main.c", *LINK], "cpp": [*CXX, "main.cpp", *LINK], "rust": [*rust, "main.rust"]}
    if sample.language == "cmake":
        output = run_cmake(sample, tmp_path, request)
    elif sample.language == "python":
        where = {"PYTHONPATH": ROOT / "python", "PLANBOUND_LIBRARY": PREFIX / "lib"}
        output = run(sys.executable, "-Werror", "-c", sample.code, cwd=tmp_path, **where)
    else:
        assert sample.language in compilers, f"nothing runs {sample.language!r}; blocks that are not code are {PROSE}"
        (tmp_path / f"main.{sample.language}").write_text(sample.code)
        run(*compilers[sample.language], "-o", "main", cwd=tmp_path)
        output = run(tmp_path / "main", cwd=tmp_path)
    if sample.output is not None:
        assert [line.rstrip() for line in output.splitlines()] == sample.output.splitlines()


def test_the_commands_of_the_embedding_page(release: Release, clone: Path, tmp_path: Path) -> None:
    """Its shell blocks, as written and in order, in a clone that holds its main.c, for a user with an empty home."""
    blocks = BLOCK.findall((ROOT / "docs" / "embedding.md").read_text(encoding="utf-8"))
    (clone / "main.c").write_text(next(code for _, language, code in blocks if language == "c"))
    rust = {f"{name.upper()}_HOME": Path.home() / f".{name}" for name in ("cargo", "rustup")}
    settings = {name: os.environ.get(name, usual) for name, usual in rust.items()}
    for _, language, code in blocks:
        if language == "sh":
            run("bash", "-ec", code, cwd=clone, HOME=tmp_path, CARGO_TARGET_DIR=release.cargo, **settings)
    assert run(clone / "a.out") == "cost 5, bound 5\n" and list(clone.glob("build/planbound-*.tar.gz"))


def test_the_commands_that_build_the_readme_s_program(tmp_path: Path) -> None:
    blocks = [(language, code) for _, language, code in BLOCK.findall((ROOT / "README.md").read_text(encoding="utf-8"))]
    last = dict(blocks)
    for folder in ("app", "build"):
        (tmp_path / folder).mkdir()
    (tmp_path / "build" / "prefix").symlink_to(PREFIX)
    (tmp_path / "app" / "main.c").write_text(last["c"])
    (tmp_path / "app" / "CMakeLists.txt").write_text(last["cmake"])
    assert run("bash", "-ec", last["sh"], cwd=tmp_path).endswith(last["text"])


def test_samples_are_found_in_every_language() -> None:
    assert {sample.language for sample in SAMPLES} >= {"c", "cpp", "python", "rust", "cmake"}


def test_links_between_pages_lead_somewhere() -> None:
    for page in [*ROOT.glob("README.md"), *ROOT.glob("docs/**/*.md")]:
        prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
        for target in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
