"""A transport table as the caller writes it: by position, as in C, or by label."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ._arrays import ArrayLike

if TYPE_CHECKING:
    import pandas

Axis: TypeAlias = int | str
Numbers: TypeAlias = ArrayLike | Mapping[Any, float]
"""One number for every cell, an array over the axes, or numbers by label: a dict, a Series or a DataFrame."""

Keyed: TypeAlias = dict[tuple[Hashable, ...], Any]


@dataclass(frozen=True, eq=False)
class Table:
    """Costs and bounds on the plan summed over every index that is not in `axes`.

    `Table("plant", upper=[5, 9])` limits what each plant ships, and `Table(("plant", "depot"), cost=matrix)` prices
    the lanes between them. No axes stand for the grand total.
    """

    axes: Axis | Sequence[Axis]
    """Names, or numbers from 0."""
    cost: Numbers | None = None
    lower: Numbers | None = None
    upper: Numbers | None = None
    _: KW_ONLY
    exactly: Numbers | None = None
    """Both bounds at once."""
    cells: ArrayLike | None = None
    """For a sparse table by position: the only cells allowed, count x rank. The numbers then go by this list."""
    unlisted: Literal["forbidden", "free"] = "forbidden"
    """For numbers by label: whether a cell that they omit may not be used, or has no cost and no bounds."""
    name: str | None = None
    """What results and messages call it. The default is its axes' names."""

    @classmethod
    def from_frame(
        cls,
        frame: "pandas.DataFrame",
        axes: str | Sequence[str],
        *,
        cost: str | float | None = None,
        lower: str | float | None = None,
        upper: str | float | None = None,
        exactly: str | float | None = None,
        unlisted: Literal["forbidden", "free"] = "forbidden",
        name: str | None = None,
    ) -> "Table":
        """A table from rows such as (plant, depot, cost). Each of the numbers is a column's name, or one for all."""
        import pandas

        columns = [axes] if isinstance(axes, str) else list(axes)
        for column in [*columns, cost, lower, upper, exactly]:
            if isinstance(column, str) and column not in frame.columns:
                raise ValueError(f"the frame has no column {column!r}, only {list(frame.columns)}")
        rows = frame.set_index(columns, drop=False)

        def numbers(source: str | float | None) -> Any:
            if isinstance(source, str):
                return rows[source]
            return None if source is None else pandas.Series(source, rows.index)

        # The costs are always given, so that the rows say which cells exist.
        bounds = numbers(lower), numbers(upper)
        return cls(columns, numbers(cost or 0), *bounds, exactly=numbers(exactly), unlisted=unlisted, name=name)

    @property
    def axis_list(self) -> tuple[Axis, ...]:
        """The axes, also when there is only one."""
        axes: Any = self.axes
        return tuple(axes) if hasattr(axes, "__iter__") and not isinstance(axes, str) else (axes,)


def _is_default(index: "pandas.Index") -> bool:
    pandas = sys.modules["pandas"]
    return index.name is None and isinstance(index, pandas.RangeIndex) and index.equals(pandas.RangeIndex(len(index)))


def by_label(name: str, numbers: Any, axes: tuple[Axis, ...]) -> Keyed | None:
    """The numbers under a tuple of labels each, or None if they go by position."""
    pandas = sys.modules.get("pandas")
    if isinstance(numbers, Mapping):
        keys = [(key,) for key in numbers] if len(axes) == 1 else list(numbers)
        values, levels = list(numbers.values()), []
    elif pandas and isinstance(numbers, pandas.Series | pandas.DataFrame):
        if all(map(_is_default, numbers.axes)):
            return None
        levels = [level for index in numbers.axes for level in index.names]
        keys = [()]
        for index in numbers.axes:
            columns = [index.get_level_values(level) for level in range(index.nlevels)]
            if any(column.hasnans for column in columns):
                raise ValueError(f"{name} has a missing label")
            rows = list(zip(*(column.tolist() for column in columns), strict=True))
            keys = [key + row for key in keys for row in rows]
        values = numbers.astype(object).to_numpy().ravel().tolist()
    else:
        return None

    for key in keys:
        if not isinstance(key, tuple) or len(key) != len(axes):
            raise ValueError(f"{name} has the key {key!r}, but needs a label for each of {axes}")
    if len(levels) == len(axes) == len(set(axes)) and levels != list(axes):
        # A level that is named after an axis goes to that axis, and the others fill the rest in order.
        named = {axis: levels.index(axis) for axis in axes if axis in levels}
        others = (at for at in range(len(levels)) if at not in named.values())
        order = [named[axis] if axis in named else next(others) for axis in axes]
        keys = [tuple(key[at] for at in order) for key in keys]
    keyed: Keyed = {}
    for key, value in zip(keys, values, strict=True):
        if key in keyed:
            raise ValueError(f"{name} lists {list(key)} twice")
        keyed[key] = value
    return keyed
