"""Multi-index transport."""

from collections.abc import Iterable, Sequence
from typing import Unpack

import numpy as np

from ._arrays import ArrayLike, doubles, indices, pointer_to, sizes
from ._call import Options, run, solve
from ._model import Dims, Model
from ._native import ffi
from ._plan import TransportResult
from ._result import Result
from ._table import Table


def _solve(name: str, model: Model, options: Options) -> TransportResult:
    tables = ffi.new("planbound_table[]", len(model.tables))
    held = []  # C holds the buffers by bare pointers.
    for table, layout in zip(tables, model.tables, strict=True):
        axes = np.array([model.axes.index(axis) for axis in layout.axes], np.uint32)
        table.rank = len(axes)
        if layout.cells is not None:
            table.sparse, table.cell_count = 1, len(layout.cells)
        for field, array in {"axes": axes, "cells": layout.cells, **layout.buffers}.items():
            held.append(pointer_to(array))
            setattr(table, field, held[-1])
    dims = [len(labels) for labels in model.labels.values()]
    return TransportResult(run(name, len(dims), dims, len(tables), tables, options=options), model)


def transport_solve(tables: Iterable[Table], dims: Dims | None = None, **options: Unpack[Options]) -> TransportResult:
    """The cheapest plan over any number of indices that meets every table's bounds.

    `dims` gives the size or the labels of axes that the tables do not show, and fixes the order of the axes.
    `indices` holds the plan's nonzero cells, `values` their amounts, and `duals` the shadow prices.
    """
    return _solve("transport_solve", Model(tables, dims), options)


def transport_project(tables: Iterable[Table], dims: Dims | None = None, **options: Unpack[Options]) -> TransportResult:
    """Afraimovich's heuristic: solves for the nearest decomposable costs, and reports the true objective."""
    return _solve("transport_project", Model(tables, dims), options)


def transport_totals(
    dims: Sequence[int], tuples: ArrayLike, amounts: ArrayLike, axes: Sequence[int], **options: Unpack[Options]
) -> Result:
    """Sums a plan over every index not in `axes`. `indices` holds the nonzero cells, and `values` their sums."""
    rows, kept = indices("tuples", tuples, (None, len(dims))), indices("axes", axes, [None])
    plan = len(rows), rows, doubles("amounts", amounts, [len(rows)])
    return solve("transport_totals", len(dims), sizes("dims", dims), *plan, len(kept), kept, options=options)
