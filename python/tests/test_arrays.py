"""Any dtype and stride gives the same answer, nothing is copied without need, and nothing is misread."""

import gc
import pickle
import tracemalloc
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
import pytest

import planbound

COST = np.array([[6, 2, 9], [3, 1, 8]])
DTYPES = ["i1", "u1", "i2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", ">f8", ">i4", "longdouble", "O"]
UNALIGNED = np.frombuffer(b"." + COST.astype(float).tobytes(), offset=1).reshape(2, 3)
FORMS = [
    *(COST.astype(dtype) for dtype in DTYPES),
    COST.tolist(),
    np.asfortranarray(COST, float),
    COST.astype(float).repeat(2, axis=1)[:, ::2],
    COST[::-1, ::-1].astype(float, order="C")[::-1, ::-1],
    UNALIGNED,
    np.ma.array(COST, mask=False),
    pd.DataFrame(COST),
    pd.DataFrame(COST, dtype="Int64"),
    [[Decimal(6), Fraction(2), 9], [3.0, True, np.float32(8)]],
]


@pytest.mark.parametrize("cost", FORMS)
def test_every_form_gives_the_same_answer(cost: Any) -> None:
    result = planbound.assignment_solve(cost)
    assert (result.objective, result.indices.tolist()) == (5, [[0, 1], [1, 0]])


@pytest.mark.parametrize("dtype", DTYPES)
def test_indices_of_any_dtype(dtype: str) -> None:
    assert planbound.result_new(COST.astype(dtype).T).indices.tolist() == COST.T.tolist()


def test_contiguous_doubles_are_not_copied() -> None:
    def allocated(cost: Any) -> int:
        tracemalloc.start()
        planbound.assignment_solve(cost)
        planbound.transport_solve([planbound.Table((0, 1), cost), planbound.Table(0, exactly=1)])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    cost = np.random.default_rng(0).random((500, 500))
    cost.flags.writeable = False
    assert allocated(cost) < cost.nbytes / 20 and allocated(cost.T) >= cost.nbytes


ODD = 2**53 + 1


@pytest.mark.parametrize(
    "cost",
    [
        [[1, ODD]],
        [[0.5, -ODD]],
        [[0.5, np.int64(ODD)]],
        [[1, 2**64 + 1]],
        [[1, 10**400]],
        [[1, Decimal(ODD)]],
        np.array([[1, 2**63 - 1]]),
        np.array([[1, 2**64 - 1]], np.uint64),
        pd.DataFrame({"a": [0.5], "b": [ODD]}),
    ],
)
def test_whole_numbers_that_a_double_cannot_hold_are_refused(cost: Any) -> None:
    with pytest.raises(ValueError, match=r"cost\[0\]\[1\] is a whole number that a double cannot hold"):
        planbound.assignment_solve(cost)


@pytest.mark.parametrize("large", [2**53, 2**53 + 2, -(2**63), 2**70])
def test_large_whole_numbers_that_a_double_holds_are_taken(large: int) -> None:
    assert planbound.assignment_solve([[large]]).objective == large


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        ([[1, np.nan], [2, 5]], r"cost\[0\]\[1\] is NaN"),
        ([[1, None]], r"cost\[0\]\[1\] is None"),
        ([[1, 2], [3]], "not a rectangular array"),
        ([1, 2], r"shape \(2,\), but must have shape \(any, any\)"),
        ([["1"]], "must hold real numbers"),
        ([[1j]], "must hold real numbers"),
        (np.ma.array([[1, 2]], mask=[[False, True]]), "masked"),
        (None, "cost is None"),
    ],
)
def test_bad_costs(cost: Any, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        planbound.assignment_solve(cost)


@pytest.mark.parametrize("index", [-1, 2**32, 0.5, np.nan, np.inf, 2**70])
def test_bad_indices(index: float) -> None:
    with pytest.raises(ValueError, match=r"head\[1\] is .*not a whole number from 0"):
        planbound.flow_solve([0, 0], [0, 1], [1, index], [1, 1])


def test_shapes_must_fit() -> None:
    with pytest.raises(ValueError, match=r"cost has shape \(2, 3\), but must have shape \(2, 2\)"):
        planbound.tour_solve(COST)
    with pytest.raises(ValueError, match=r"upper has shape \(1,\), but must have shape \(2\)"):
        planbound.flow_solve([0, 0], [0, 1], [1, 0], [1, 1], upper=[1])
    with pytest.raises(ValueError, match=r"cardinality is 'most', not one of .*largest"):
        planbound.matching_solve(np.ones((2, 2)), "most")  # type: ignore[arg-type]


def test_a_view_outlives_its_result_and_cannot_be_written() -> None:
    pairs = planbound.assignment_solve(COST).indices[:, 1]
    gc.collect()
    others = [planbound.result_new([[7, 7], [7, 7]]) for _ in range(100)]
    assert pairs.tolist() == [1, 0] and len(others) == 100
    with pytest.raises(ValueError, match="read-only"):
        pairs[0] = 0


def test_a_result_survives_pickling() -> None:
    copy = pickle.loads(pickle.dumps(planbound.assignment_solve(COST)))
    assert (copy.objective, copy.status, copy.indices.tolist()) == (5, planbound.Status.OK, [[0, 1], [1, 0]])
    assert planbound.assignment_solve(COST, start=copy).objective == 5
