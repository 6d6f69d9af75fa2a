"""Lays tables out as the library takes them: every axis gets a number and a size, and every label a position."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import Doubles, Indices, count, doubles, indices
from ._labels import Keyed, by_label, distinct
from ._table import Axis, Table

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
        columns = (keyed.columns[at] for table, at in uses for keyed in table.keyed.values())
        return list(dict.fromkeys(label for column in columns for label in column.labels))

    def _cells(self, table: Layout, keyed: Keyed) -> NDArray[Any]:
        cells = np.empty((len(keyed.numbers), len(table.axes)), np.uint32)
        for at, (axis, column) in enumerate(zip(table.axes, keyed.columns, strict=True)):
            positions = {label: position for position, label in enumerate(self.labels[axis])}
            try:
                cells[:, at] = np.array([positions[label] for label in column.labels], np.uint32)[column.codes]
            except KeyError as error:
                by_position = isinstance(self.labels[axis], range)
                cause = (
                    "the axis goes by position, as an array or a plain column does" if by_position else "dims lacks it"
                )
                raise ValueError(
                    f"{table} has {error}, which is no label of axis {axis!r}: {cause}. List its labels in dims"
                ) from None
        return cells

    def _place(self, table: Layout) -> None:
        """Turns numbers by label into buffers: dense if every cell may be used, else sparse."""
        cells, slots = distinct(np.concatenate([self._cells(table, keyed) for keyed in table.keyed.values()]))
        shape = self.shape(table)
        dense = table.free or len(cells) == math.prod(shape)
        places = cells @ np.array([math.prod(shape[at + 1 :]) for at in range(len(shape))], np.intp) if dense else None
        # The costs come first, so the cells that have one are the first of all.
        priced = len(table.keyed["cost"].numbers) if "cost" in table.keyed and not table.free else len(cells)
        for field, keyed in table.keyed.items():
            own, slots = np.split(slots, [len(keyed.numbers)])
            repeated = np.bincount(own)[own] > 1
            if repeated.any():
                raise ValueError(f"{table}.{field} lists {keyed.key(repeated.argmax())} twice")
            if (own >= priced).any():
                raise ValueError(f"{table} bounds {keyed.key(own.argmax())}, which has no cost")
            table.buffers[field] = np.full(shape if dense else len(cells), _DEFAULTS[field])
            table.buffers[field].put(own if places is None else places[own], keyed.numbers)
        table.cells, table.keyed = None if dense else cells, {}

    def in_words(self, message: str) -> str:
        """A message of the library's, with names for its tables and labels for their cells."""

        def named(found: re.Match[str]) -> str:
            table = self.tables[int(found[1])]
            position = [int(index) for index in re.findall(r"\d+", found[3] or "")]
            labels = [self.labels[axis] for axis in table.axes]
            if len(position) != len(self.shape(table)) or all(isinstance(each, range) for each in labels):
                return f"{table}{found[2] or ''}{found[3] or ''}"
            cell = position if table.cells is None else table.cells[position[0]]
            return f"{table}{found[2]}{[each[at] for each, at in zip(labels, cell, strict=True)]}"

        return re.sub(r"tables\[(\d+)\](?:(\.(?:cost|lower|upper))((?:\[\d+\])+))?", named, message)
