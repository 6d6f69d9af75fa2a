"""Lays tables out as the library takes them: every axis gets a number and a size, and every label a position."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Doubles, Indices, count, doubles, indices
from ._table import Axis, Keyed, Table, by_label

Dims: TypeAlias = Sequence[int | Iterable[Hashable]] | Mapping[str, int | Iterable[Hashable]]
"""The size or the labels of each axis, by number or by name."""

_DEFAULTS = {"cost": 0.0, "lower": 0.0, "upper": math.inf}


@dataclass
class Layout:
    """One table, as C sees it. While it is being read, some of its numbers are still by label."""

    name: str
    axes: tuple[Axis, ...]
    buffers: dict[str, Doubles]
    cells: Indices | None
    keyed: dict[str, Keyed]
    free: bool

    def __str__(self) -> str:
        return f"tables[{self.name}]" if self.name.isdigit() else f"tables[{self.name!r}]"


def _read(position: int, table: Table) -> Layout:
    if not isinstance(table, Table):
        raise ValueError(f"tables[{position}] is not a Table")
    axes = table.axis_list
    name = table.name or (", ".join(map(str, axes)) if axes and isinstance(axes[0], str) else str(position))
    layout = Layout(name, axes, {}, None, {}, table.unlisted == "free")
    if table.unlisted not in ("forbidden", "free"):
        raise ValueError(f"{layout}.unlisted is {table.unlisted!r}, not 'forbidden' or 'free'")
    given = {"cost": table.cost, "lower": table.lower, "upper": table.upper}
    if table.exactly is not None:
        if table.lower is not None or table.upper is not None:
            raise ValueError(f"{layout} has both `exactly` and another bound")
        given["lower"] = given["upper"] = table.exactly
    if table.cells is not None:
        cells = indices(f"{layout}.cells", table.cells)
        flat = cells.ndim == 1 and len(axes) == 1
        layout.cells = indices(f"{layout}.cells", cells[:, np.newaxis] if flat else cells, (None, len(axes)))
    for field, numbers in given.items():
        if numbers is None:
            continue
        source: Any = numbers
        keyed = by_label(f"{layout}.{field}", source, axes) if layout.cells is None else None
        if keyed is None:
            layout.buffers[field] = doubles(f"{layout}.{field}", source)
        else:
            layout.keyed[field] = keyed
    if layout.keyed and any(buffer.ndim for buffer in layout.buffers.values()):
        raise ValueError(f"{layout} mixes numbers by label with an array by position")
    return layout


class Model:
    """The tables of one call, and the labels along each axis in the plan's order of axes."""

    def __init__(self, tables: Iterable[Table], dims: Dims | None) -> None:
        self.tables = [_read(position, table) for position, table in enumerate(tables)]
        given: dict[Any, Any] = (
            dict(dims) if isinstance(dims, Mapping) else dict(enumerate(() if dims is None else dims))
        )
        axes = list(dict.fromkeys([*given, *(axis for table in self.tables for axis in table.axes)]))
        if not all(isinstance(axis, str) for axis in axes):
            if any(isinstance(axis, str) for axis in axes):
                raise ValueError("the axes must be all names or all numbers, in dims as in the tables")
            axes = sorted(count("an axis", axis) for axis in axes)
            if axes != list(range(len(axes))):
                raise ValueError(f"the axes are {axes}: number them from 0 with no gap, or give dims")
        self.axes: tuple[Axis, ...] = tuple(axes)
        self.labels: dict[Axis, Sequence[Hashable]] = {axis: self._labels(axis, given.get(axis)) for axis in axes}
        for table in self.tables:
            if table.keyed:
                self._place(table)
            shape = self.shape(table)
            table.buffers = {field: doubles(f"{table}.{field}", each, shape) for field, each in table.buffers.items()}

    def shape(self, table: Layout) -> tuple[int, ...]:
        """Of a table's buffers."""
        return tuple(len(self.labels[axis]) for axis in table.axes) if table.cells is None else (len(table.cells),)

    def _labels(self, axis: Axis, given: Any) -> Sequence[Hashable]:
        """From dims; else positions, if a table goes by position; else the labels in the order first seen."""
        if given is not None:
            if not isinstance(given, Iterable):
                return range(count(f"dims[{axis!r}]", given, 63))
            labels = given.tolist() if hasattr(given, "tolist") else list(given)
            if len(set(labels)) < len(labels):
                raise ValueError(f"dims[{axis!r}] has a label twice")
            return list(labels)
        uses = [(table, table.axes.index(axis)) for table in self.tables if axis in table.axes]
        for table, at in uses:
            for field, buffer in table.buffers.items():
                if table.cells is None and buffer.ndim:
                    return range(doubles(f"{table}.{field}", buffer, [None] * len(table.axes)).shape[at])
        listed = [table.cells[:, at] for table, at in uses if table.cells is not None]
        if listed:
            return range(max(int(column.max()) + 1 if len(column) else 0 for column in listed))
        if not any(table.keyed for table, _ in uses):
            raise ValueError(f"no table shows the size of axis {axis!r}: give it in dims")
        return list(dict.fromkeys(key[at] for table, at in uses for keyed in table.keyed.values() for key in keyed))

    def _place(self, table: Layout) -> None:
        """Turns numbers by label into buffers: dense if every cell may be used, else sparse."""
        keys = dict.fromkeys(key for keyed in table.keyed.values() for key in keyed)
        if "cost" in table.keyed and not table.free and len(keys) > len(table.keyed["cost"]):
            costless = next(key for key in keys if key not in table.keyed["cost"])
            raise ValueError(f"{table} bounds {list(costless)}, which has no cost")
        cells = np.empty((len(keys), len(table.axes)), np.uint32)
        for at, axis in enumerate(table.axes):
            positions = {label: position for position, label in enumerate(self.labels[axis])}
            try:
                cells[:, at] = [positions[key[at]] for key in keys]
            except KeyError as error:
                raise ValueError(
                    f"{table} has {error}, which is no label of axis {axis!r}: list them in dims"
                ) from None

        shape = self.shape(table)
        dense = table.free or len(keys) == math.prod(shape)
        for field, keyed in table.keyed.items():
            listed = doubles(f"{table}.{field}", [keyed.get(key, _DEFAULTS[field]) for key in keys], [len(keys)])
            if np.isnan(listed).any():
                raise ValueError(f"{table}.{field}{list(list(keys)[np.isnan(listed).argmax()])} is NaN")
            table.buffers[field] = np.full(shape, _DEFAULTS[field]) if dense else listed
            if dense:
                table.buffers[field].put(np.ravel_multi_index(tuple(cells.T), shape), listed)
        table.cells, table.keyed = None if dense else cells, {}
