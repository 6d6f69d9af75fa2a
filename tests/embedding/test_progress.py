"""The C examples show a progress line on a terminal, erase it, and leave a pipe alone."""

import os
import pty
import re
import subprocess
from pathlib import Path

from outside import LINK, ROOT, C, run

# No solver proves this instance within the limit.
LONG_SOLVE = r"""
#include "example.h"
int main(void) {
    static double cost[60 * 60 * 60];
    const size_t dims[] = {60, 60, 60};
    uint32_t state = 1;
    for (size_t at = 0; at < 60 * 60 * 60; at++) cost[at] = (state = state * 1664525u + 1013904223u) >> 12;
    planbound_options options = example_options();
    options.time_limit = 1.5;
    planbound_result_free(example_check(planbound_axial_solve(3, dims, cost, &options)));
    return 0;
}
"""


def shown_on_a_terminal(program: Path) -> str:
    screen, terminal = pty.openpty()
    shown = b""
    with subprocess.Popen([program], stderr=terminal) as child, open(screen, "rb", buffering=0) as reader:
        os.close(terminal)
        try:
            while chunk := reader.read(4096):
                shown += chunk
        except OSError:
            pass  # Linux's way of saying that the terminal was closed.
    assert child.returncode == 0
    return shown.decode()


def test_the_line(tmp_path: Path) -> None:
    (tmp_path / "main.c").write_text(LONG_SOLVE)
    run(*C, f"-I{ROOT}/c-examples", "main.c", *LINK, "-o", "main", cwd=tmp_path)
    shown = shown_on_a_terminal(tmp_path / "main")
    assert re.search(r"\r +[\d.]+ s  objective \d+  bound \d+  gap [\d.]+%", shown)
    assert "\n" not in shown and shown.endswith("\r\033[K")
    assert subprocess.run([tmp_path / "main"], capture_output=True, check=True).stderr == b""
