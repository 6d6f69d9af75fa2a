"""The readers. Their arrays are read-only views, ready for the solvers."""

import os
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Doubles, Indices, view
from ._native import ffi, lib, text
from ._result import raise_for

FilePath: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Dimacs:
    """A min-cost flow network, with nodes numbered from 0."""

    supply: Doubles
    tail: Indices
    head: Indices
    cost: Doubles
    lower: Doubles
    upper: Doubles


@dataclass(frozen=True, eq=False)
class Tsplib:
    """A symmetric travelling salesman instance."""

    name: str
    weight_type: str
    n: int
    points: Doubles | None
    """n x dim, as the file has them."""
    cost: Doubles | None
    """n x n, rounded as the format says."""
    display: Doubles | None
    """n x 2 positions for drawing. They play no part in distances."""
    fixed_edges: Indices
    """Edges that the file wants in every tour. The solvers do not take them."""


def _read(kind: str, path: FilePath, flags: int = 0) -> Any:
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError("the path holds a null character")
    file = ffi.gc(getattr(lib, f"planbound_{kind}_read")(name, flags), getattr(lib, f"planbound_{kind}_free"))
    raise_for(file.status, text(file.message))
    return file


def dimacs_read(path: FilePath) -> Dimacs:
    """Reads a DIMACS min-cost flow file, for `flow_solve`."""
    file = _read("dimacs", path)
    ends = (view(file, each, (file.arcs,), np.uint32) for each in (file.tail, file.head))
    numbers = (view(file, each, (file.arcs,), np.float64) for each in (file.cost, file.lower, file.upper))
    return Dimacs(view(file, file.supply, (file.nodes,), np.float64), *ends, *numbers)


def tensor_read(path: FilePath) -> Doubles:
    """Reads a cost tensor, for `axial_solve`."""
    file = _read("tensor", path)
    return view(file, file.cost, tuple(file.dims[at] for at in range(file.rank)), np.float64)


def tsplib_read(path: FilePath, matrix: bool = True) -> Tsplib:
    """Reads a TSPLIB file. Without `matrix`, a file of points gets no n x n `cost`, and memory stays linear."""
    file = _read("tsplib", path, lib.PLANBOUND_TSPLIB_MATRIX if matrix else 0)

    def rows(pointer: Any, width: int) -> Doubles | None:
        return view(file, pointer, (file.n, width), np.float64) if pointer else None

    arrays = rows(file.points, file.dim), rows(file.cost, file.n), rows(file.display, 2)
    fixed = view(file, file.fixed_edges, (file.fixed_edge_count, 2), np.uint32)
    return Tsplib(text(file.name), text(file.weight_type), file.n, *arrays, fixed)
