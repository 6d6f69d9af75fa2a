"""A transport table as the caller writes it: by position, as in C, or by label."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ._arrays import ArrayLike

if TYPE_CHECKING:
    import pandas

Axis: TypeAlias = int | str
Numbers: TypeAlias = ArrayLike | Mapping[Any, float]
"""One number for every cell, an array over the axes, or numbers by label: a dict, a Series or a DataFrame."""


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
        axes: str | Sequence[str] | Mapping[str, str],
        *,
        cost: str | float | None = None,
        lower: str | float | None = None,
        upper: str | float | None = None,
        exactly: str | float | None = None,
        unlisted: Literal["forbidden", "free"] = "forbidden",
        name: str | None = None,
    ) -> "Table":
        """A table from rows such as (plant, depot, cost). Each of the numbers is a column's name, or one for all.

        `axes` are columns or index levels. Where their names differ, map one to the other: `{"plant": "origin"}`.
        """
        import pandas

        def column(title: str) -> Any:
            if title in frame.columns:
                return frame[title].array
            if title in frame.index.names:
                return frame.index.get_level_values(title)
            raise ValueError(f"the frame has no column {title!r}, only {list(frame.columns)}")

        names = [axes] if isinstance(axes, str) else list(axes)
        titles = list(axes.values()) if isinstance(axes, Mapping) else names
        index = pandas.MultiIndex.from_arrays([column(title) for title in titles], names=names)

        def numbers(source: str | float | None) -> Any:
            if source is None:
                return None
            return pandas.Series(column(source) if isinstance(source, str) else source, index)

        # The costs are always given, so that the rows say which cells exist.
        bounds = numbers(lower), numbers(upper)
        return cls(names, numbers(cost or 0), *bounds, exactly=numbers(exactly), unlisted=unlisted, name=name)

    @property
    def axis_list(self) -> tuple[Axis, ...]:
        """The axes, also when there is only one."""
        axes: Any = self.axes
        return tuple(axes) if hasattr(axes, "__iter__") and not isinstance(axes, str) else (axes,)
