"""Runs the benchmark families, prints each figure beside its target, and saves them all as JSON.

    make bench [FAMILY=name] [QUICK=1]

To run one family on a library of your own, use any Python that has cffi, numpy and that family's peers:

    cargo build --release
    python benches/run.py --library target/release NAME [--quick] [--only TEXT] [--no-peers] [--runs 1]

harness.py says how to write a family.
"""

import argparse
import ast
import importlib
import json
import os
import platform
import re
import sys
import time
import traceback
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def families() -> list[tuple[str, str]]:
    """(file, function) for every family. The files are parsed, so that only the peers in use are imported."""
    return [
        (path.stem, node.name)
        for path in sorted((ROOT / "benches" / "families").glob("*.py"))
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.FunctionDef) and "family" in map(ast.unparse, node.decorator_list)
    ]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="families, files of them, or FILE.FAMILY; all by default")
    parser.add_argument("--library", default=ROOT / "target" / "release", help="the built library, or its folder")
    parser.add_argument("--quick", action="store_true", help="small instances, once each: shows only that all works")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the instances whose names contain this")
    parser.add_argument("--no-peers", action="store_true", help="time planbound alone")
    parser.add_argument("--runs", type=int, help="the least number of runs of each solver; 3 by default")
    parser.add_argument("--json", type=Path, help="where to save the figures; a new file in build/bench by default")
    return parser.parse_args()


def prepare(library: str) -> None:
    """Sets the environment, which the numerical libraries read as they load."""
    os.environ["PLANBOUND_LIBRARY"] = str(library)
    sys.path.insert(0, str(ROOT / "python"))
    for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[threads] = "1"
    # These would hold the peers' linear algebra to a slower kernel than the processor's best.
    for setting in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        os.environ.pop(setting, None)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.machine()


def main() -> int:
    given = arguments()
    known = {(file, name): {file, name, f"{file}.{name}"} for file, name in families()}
    wanted = {name.replace("-", "_") for name in given.names}
    for unknown in wanted.difference(*known.values()):
        sys.exit(f"no family is called {unknown}; there are: " + ", ".join(map(".".join, known)))
    prepare(given.library)
    import planbound
    from harness import Bench

    machine = {"processor": processor(), "simd": planbound.simd(), "version": planbound.version()}
    print("planbound {version}, {simd}, on {processor}".format(**machine))
    runs = given.runs or (1 if given.quick else 3)
    saved = given.json or ROOT / "build" / "bench" / time.strftime("%Y%m%d-%H%M%S.json")
    saved.parent.mkdir(parents=True, exist_ok=True)
    done: dict[str, Bench] = {}
    failed = []
    for file, name in known:
        if wanted and not wanted & known[file, name]:
            continue
        print(f"\n== {file}.{name}", flush=True)
        bench = done[f"{file}.{name}"] = Bench(given.quick, runs, given.only, not given.no_peers)
        try:
            getattr(importlib.import_module(f"families.{file}"), name)(bench)
        except Exception:
            traceback.print_exc()
            failed.append(f"{file}.{name}")
        figures = {key: {"rows": each.rows, "figures": each.figures} for key, each in done.items()}
        record = {**machine, "quick": given.quick, "runs": runs, "failed": failed, "families": figures}
        saved.write_text(json.dumps(record, indent=1, default=lambda number: number.item()))

    print("\n== targets")
    for key, bench in done.items():
        for figure in bench.figures:
            if figure["target"]:
                print(f"{key}: {figure['text']}")
    print(f"\nSaved in {saved}" + "".join(f"\nFAILED: {name}" for name in failed))
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
