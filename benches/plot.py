"""Draws the picture of docs/performance.md from a saved run: python benches/plot.py RUN.json docs/performance.svg"""

import json
import statistics
import sys
from pathlib import Path

import matplotlib.pyplot as plt

FAMILIES = {
    "transport.layered_large": "Layered transport\nagainst LEMON",
    "transport.layered_small": "Small layered transport\nagainst LEMON",
    "transport.transport_two_index": "Two-index transport\nagainst LEMON and POT",
    "flow.flow_sparse": "Sparse flow\nagainst LEMON",
    "assignment.assignment": "Assignment\nagainst SciPy and lap",
    "matching.matching": "Matching\nagainst LEMON",
    "axial.axial": "Axial assignment\nagainst HiGHS",
}


def main(run: Path, picture: Path) -> None:
    saved = json.loads(run.read_text())["families"]
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "planbound", "font.size": 10})
    figure, axes = plt.subplots(figsize=(8, 4.6), layout="constrained")
    for line, key in enumerate(FAMILIES):
        ratios = [row["ratio"] for row in saved[key]["rows"] if "ratio" in row]
        mean = statistics.geometric_mean(ratios)
        axes.plot(ratios, [line] * len(ratios), "o", color="#1c7ed6", alpha=0.55, markeredgewidth=0)
        axes.plot(mean, line, "|", color="#d9480f", markersize=18, markeredgewidth=2.5)
        label = f"{float(f'{mean:.2g}'):,g}×"
        axes.annotate(label, (mean, line), (0, 12), textcoords="offset points", ha="center", color="#d9480f")
    axes.axvline(1, color="#495057", linewidth=1)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:,.0f}×")
    axes.set_xlabel("The faster peer's time over planbound's: instances, and their geometric mean")
    axes.set_yticks(range(len(FAMILIES)), list(FAMILIES.values()))
    axes.set_ylim(len(FAMILIES) - 0.5, -0.7)
    axes.grid(axis="x", color="#dee2e6")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(picture, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
