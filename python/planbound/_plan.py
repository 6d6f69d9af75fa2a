"""A transport result, read under the caller's names for axes, cells and tables."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import Doubles, Indices
from ._call import solve
from ._model import Layout, Model
from ._native import text
from ._result import Conflict, Result, raise_for
from ._table import Axis, Table

if TYPE_CHECKING:
    import pandas

Which: TypeAlias = int | str | Sequence[Axis]
"""A table: its position, its name, or its axes."""


@dataclass(frozen=True)
class TableConflict(Conflict):
    """One of a set of bounds that cannot all hold, by name."""

    table: str
    at: dict[Axis, Hashable]
    """The cell's label on each of the table's axes."""
    limit: float

    def __str__(self) -> str:
        cell = ", ".join(map(str, self.at.values()))
        return f"{self.table}[{cell}] {'<=' if self.upper else '>='} {self.limit:.12g}"


class TransportResult(Result):
    """A `Result` whose plan, prices and conflicts can be read by name.

    In the dicts that it gives, a key is a tuple of labels, or the label alone where there is one axis.
    """

    axes: tuple[Axis, ...]
    """The columns of `indices`."""
    labels: dict[Axis, Sequence[Hashable]]
    """What each position along an axis stands for."""
    conflicts: tuple[TableConflict, ...]

    def __init__(self, owner: Any, model: Model) -> None:
        message = model.in_words(text(owner.message))
        raise_for(owner.status, message)
        super().__init__(owner)
        self.message, self.axes, self.labels = message, model.axes, model.labels
        self.conflicts = tuple(self._named(conflict, model) for conflict in self.conflicts)
        # The result keeps what it needs to name the prices, and none of the caller's numbers.
        self._tables = [Layout(each.name, each.axes, {}, each.cells, {}, each.free) for each in model.tables]
        self._bounded = [model.shape(each) if each.buffers.keys() - {"cost"} else None for each in model.tables]

    def _named(self, conflict: Conflict, model: Model) -> TableConflict:
        table, cell = model.tables[conflict.group], conflict.cell
        position = np.unravel_index(cell, model.shape(table)) if table.cells is None else table.cells[cell]
        at = {axis: self.labels[axis][int(index)] for axis, index in zip(table.axes, position, strict=True)}
        bounds, costs = table.buffers.get("upper" if conflict.upper else "lower"), table.buffers.get("cost")
        forbidden = conflict.upper and costs is not None and math.isinf(costs.flat[cell])
        limit = 0.0 if bounds is None or forbidden else float(bounds.flat[cell])
        return TableConflict(conflict.group, conflict.upper, cell, table.name, at, limit)

    def _columns(self, axes: Sequence[Axis], cells: NDArray[Any]) -> dict[Axis, list[Hashable]]:
        return {axis: [self.labels[axis][at] for at in cells[:, column].tolist()] for column, axis in enumerate(axes)}

    def _dict(self, axes: Sequence[Axis], cells: NDArray[Any], numbers: Doubles) -> dict[Any, float]:
        columns = list(self._columns(axes, cells).values())
        keys = columns[0] if len(columns) == 1 else zip(*columns, strict=True) if columns else [()] * len(numbers)
        return dict(zip(keys, numbers.tolist(), strict=True))

    def _frame(self, heading: str, axes: Sequence[Axis], cells: NDArray[Any], numbers: Doubles) -> "pandas.DataFrame":
        import pandas

        frame = pandas.DataFrame(self._columns(axes, cells))
        frame.insert(len(frame.columns), heading, numbers.copy(), allow_duplicates=True)
        return frame

    def _totals(self, given: Sequence[Axis | Sequence[Axis]]) -> tuple[Sequence[Axis], Indices, Doubles]:
        axes = [axis for each in given for axis in Table(each).axis_list]
        if not axes:
            return self.axes, self.indices.reshape(len(self.values), len(self.axes)), self.values
        for axis in axes:
            if axis not in self.axes:
                raise ValueError(f"the plan has no axis {axis!r}, only {self.axes}")
        dims, kept = [len(self.labels[axis]) for axis in self.axes], [self.axes.index(axis) for axis in axes]
        plan = len(self.values), self.indices, self.values
        sums = solve("transport_totals", len(dims), dims, *plan, len(kept), kept, options={})
        return axes, sums.indices.reshape(len(sums.values), len(kept)), sums.values

    def amounts(self, *axes: Axis | Sequence[Axis]) -> dict[Any, float]:
        """The plan's nonzero amounts; given some axes, summed over the others."""
        return self._dict(*self._totals(axes))

    def to_frame(self, *axes: Axis | Sequence[Axis]) -> "pandas.DataFrame":
        """As `amounts`: a column for each axis, and `amount`."""
        return self._frame("amount", *self._totals(axes))

    def _find(self, table: Which) -> int:
        if isinstance(table, int | np.integer):
            named = [at for at in range(len(self._tables)) if table in (at, at - len(self._tables))]
        elif isinstance(table, str):
            named = [at for at, each in enumerate(self._tables) if each.name == table]
        elif not isinstance(table, Sequence):
            raise ValueError(f"name a table by its name, its position or its axes, not by a {type(table).__name__}")
        else:
            named = [at for at, each in enumerate(self._tables) if each.axes == tuple(table)]
        found = [at for at in named if self._bounded[at] is not None] or named
        if len(found) != 1:
            raise ValueError(f"{len(found)} tables match {table!r}, of {[each.name for each in self._tables]}")
        return found[0]

    def price_array(self, table: Which) -> Doubles:
        """A table's shadow prices, as an array: over its axes, or over its cells if it is sparse."""
        at = self._find(table)
        shape = self._bounded[at]
        if shape is None:
            raise ValueError(f"{self._tables[at]} has no bounds, so it has no prices")
        start, size = sum(math.prod(each) for each in self._bounded[:at] if each is not None), math.prod(shape)
        if len(self.duals) < start + size:
            raise ValueError("there are no prices: only a plan that was solved exactly as a flow has them")
        return self.duals[start : start + size].reshape(shape)

    def _prices(self, table: Which) -> tuple[Sequence[Axis], NDArray[Any], Doubles]:
        prices, layout = self.price_array(table), self._tables[self._find(table)]
        every = layout.cells is None
        cells: Any = np.indices(prices.shape).reshape(prices.ndim, prices.size).T if every else layout.cells
        return layout.axes, cells, prices.ravel()

    def prices(self, table: Which) -> dict[Any, float]:
        """A table's shadow prices: how the objective changes for each unit that a cell's binding bound is raised."""
        return self._dict(*self._prices(table))

    def prices_frame(self, table: Which) -> "pandas.DataFrame":
        """As `prices`: a column for each of the table's axes, and `price`."""
        return self._frame("price", *self._prices(table))

    def conflicts_frame(self) -> "pandas.DataFrame":
        """The conflicts: `table`, a column for each axis, `bound` ("lower" or "upper") and `limit`."""
        import pandas

        rows = [
            [each.table, *map(each.at.get, self.axes), "upper" if each.upper else "lower", each.limit]
            for each in self.conflicts
        ]
        return pandas.DataFrame(rows, columns=["table", *self.axes, "bound", "limit"])
