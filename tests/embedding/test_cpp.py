"""Runs tests/cpp against the installed headers, under the sanitizers, with exceptions on and off."""

import re
from pathlib import Path

import pytest

from outside import CXX, LINK, ROOT, exports, run

SOURCE = ROOT / "tests" / "cpp" / "wrapper.cpp"


@pytest.mark.parametrize("exceptions", ["-fexceptions", "-fno-exceptions"])
def test_the_wrapper(exceptions: str, tmp_path: Path) -> None:
    checks = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    run(*CXX, exceptions, *checks, SOURCE, *LINK, "-o", tmp_path / "wrapper")
    assert run(tmp_path / "wrapper", cwd=tmp_path).endswith(" passed, 0 failed\n")


def test_every_function_is_wrapped_and_tested() -> None:
    wanted = {name.removeprefix("planbound_") for name in exports() if not name.endswith(("_free", "_init"))}
    assert wanted - set(re.findall(r"\bpb::(\w+)\(", SOURCE.read_text())) == set()
