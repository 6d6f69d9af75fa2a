"""Numbers by label, from a dict, a Series or a DataFrame, in one form that is worked on as whole arrays."""

import sys
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Doubles, doubles
from ._table import Axis


@dataclass(frozen=True)
class Column:
    """One axis's label in each row."""

    labels: list[Hashable]
    """Each once, in the order first seen."""
    codes: NDArray[Any]
    """For each row, a position in `labels`."""


@dataclass(frozen=True)
class Keyed:
    """Rows of a label on each of a table's axes, and a number."""

    columns: list[Column]
    numbers: Doubles

    def key(self, row: int | np.integer[Any]) -> list[Hashable]:
        return [column.labels[column.codes[row]] for column in self.columns]


def _from_mapping(name: str, numbers: Mapping[Any, Any], axes: tuple[Axis, ...]) -> Keyed:
    keys = [(key,) for key in numbers] if len(axes) == 1 else list(numbers)
    for key in keys:
        if not isinstance(key, tuple) or len(key) != len(axes):
            raise ValueError(f"{name} has the key {key!r}, but needs a tuple with a label for each of {axes}")
    columns = []
    for at in range(len(axes)):
        seen: dict[Hashable, int] = {}
        codes = np.array([seen.setdefault(key[at], len(seen)) for key in keys], np.intp)
        columns.append(Column(list(seen), codes))
    return Keyed(columns, doubles(name, list(numbers.values()), [len(keys)]))


def _levels(name: str, index: Any) -> list[Column]:
    pandas = sys.modules["pandas"]
    if isinstance(index, pandas.MultiIndex):
        coded = list(zip(index.codes, index.levels, strict=True))
    else:
        coded = [index.factorize()]
    columns = []
    for codes, labels in coded:
        in_order, used = pandas.factorize(codes)
        if (used < 0).any() or labels.take(used).hasnans:
            raise ValueError(f"{name} has a missing label")
        columns.append(Column(labels.take(used).tolist(), in_order))
    return columns


def _from_pandas(name: str, numbers: Any, axes: tuple[Axis, ...]) -> Keyed:
    names = [level for index in numbers.axes for level in index.names]
    if len(names) != len(axes):
        raise ValueError(
            f"{name} is labelled by {names}, but needs a label for each of {axes}: for rows, use Table.from_frame"
        )
    rows = np.indices(numbers.shape).reshape(numbers.ndim, -1)
    columns = [
        Column(level.labels, level.codes[along])
        for index, along in zip(numbers.axes, rows, strict=True)
        for level in _levels(name, index)
    ]
    # A level that is named after an axis goes to that axis, and the others fill the rest in order.
    named = {axis: names.index(axis) for axis in axes if axis in names}
    others = (at for at in range(len(names)) if at not in named.values())
    order = [named[axis] if axis in named else next(others) for axis in axes]
    return Keyed([columns[at] for at in order], doubles(name, numbers).ravel())


def _is_default(index: Any) -> bool:
    pandas = sys.modules["pandas"]
    return index.name is None and isinstance(index, pandas.RangeIndex) and index.equals(pandas.RangeIndex(len(index)))


def by_label(name: str, numbers: Any, axes: tuple[Axis, ...]) -> Keyed | None:
    """The numbers with their labels, or None if they go by position."""
    pandas = sys.modules.get("pandas")
    if isinstance(numbers, Mapping):
        keyed = _from_mapping(name, numbers, axes)
    elif pandas and isinstance(numbers, pandas.Series | pandas.DataFrame) and not all(map(_is_default, numbers.axes)):
        one_column = numbers.shape[1:] == (1,) and numbers.index.nlevels == len(axes)
        keyed = _from_pandas(name, numbers.iloc[:, 0] if one_column else numbers, axes)
    else:
        return None
    missing = np.isnan(keyed.numbers)
    if missing.any():
        raise ValueError(
            f"{name}{keyed.key(missing.argmax())} is NaN: an infinite cost forbids a cell, and an infinite upper "
            "bound is no limit"
        )
    return keyed


def distinct(cells: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The distinct rows in the order first seen, and each row's position among them."""
    ids, span = np.zeros(len(cells), np.int64), 1
    for column in cells.T:
        size = int(column.max(initial=0)) + 1
        if span * size >= 2**63:
            ids, span = np.unique(ids, return_inverse=True)[1], len(cells)
        ids, span = ids * size + column, span * size
    _, first, inverse = np.unique(ids, return_index=True, return_inverse=True)
    is_first = np.zeros(len(cells), bool)
    is_first[first] = True
    return cells[is_first], (np.cumsum(is_first) - 1)[first][inverse]
