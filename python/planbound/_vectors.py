"""The longest sum of n x dim `vectors`. `values` holds the n coefficients."""

from typing import Literal, Unpack

from ._arrays import ArrayLike, doubles, real
from ._call import Options, solve
from ._native import constant
from ._result import Result

Form = Literal["signs", "subset"]
"""Coefficients -1 or 1; or 0 or 1."""


def longest_sum_solve(vectors: ArrayLike, form: Form = "signs", p: float = 2.0, **options: Unpack[Options]) -> Result:
    """The longest sum in the p-norm, for p = 1, 2 or infinity."""
    rows = doubles("vectors", vectors, (None, None))
    return solve("longest_sum_solve", *rows.shape, rows, constant("form", "SUM", form), real("p", p), options=options)


def longest_sum_baburin_pyatkin(vectors: ArrayLike, form: Form = "signs", **options: Unpack[Options]) -> Result:
    """Baburin and Pyatkin's exact enumeration for p = 2. It takes whole-number coordinates only."""
    rows = doubles("vectors", vectors, (None, None))
    return solve("longest_sum_baburin_pyatkin", *rows.shape, rows, constant("form", "SUM", form), options=options)


def longest_sum_polyhedral(
    vectors: ArrayLike, normals: ArrayLike, form: Form = "signs", **options: Unpack[Options]
) -> Result:
    """The longest sum in the norm max(0, normals @ x), where `normals` is facets x dim."""
    rows = doubles("vectors", vectors, (None, None))
    facets = doubles("normals", normals, (None, rows.shape[1]))
    return solve(
        "longest_sum_polyhedral", *rows.shape, rows, constant("form", "SUM", form), len(facets), facets, options=options
    )
