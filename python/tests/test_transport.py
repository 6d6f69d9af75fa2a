"""One model, written in each of the ways that tables allow, and read back by name."""

import io
import math
import pickle
from typing import Any

import numpy as np
import pandas as pd
import pytest

import planbound
from planbound import Table, transport_solve

NAMES = {"plant": ["Lyon", "Turin"], "customer": ["Bern", "Nice"]}
LANES = pd.read_csv(io.StringIO("customer,plant,cost\nNice,Turin,2\nBern,Lyon,1\nBern,Turin,3\nNice,Lyon,4"))
COSTS = {("Lyon", "Bern"): 1, ("Lyon", "Nice"): 4, ("Turin", "Bern"): 3, ("Turin", "Nice"): 2}
CAPACITY = Table("plant", upper={"Lyon": 5, "Turin": 9})
DEMAND = Table("customer", exactly={"Bern": 6, "Nice": 4}, name="demand")
PLAN = {("Lyon", "Bern"): 5, ("Turin", "Bern"): 1, ("Turin", "Nice"): 4}
BOTH = ("plant", "customer")


def test_axes_by_number_as_in_c() -> None:
    tables = [Table((1, 0), [[1, 3], [4, 2]]), Table(0, upper=[5, 9]), Table(1, lower=[6, 4], upper=[6, 4])]
    plan = transport_solve(tables)
    assert (plan.objective, plan.indices.tolist(), plan.values.tolist()) == (16, [[0, 0], [1, 0], [1, 1]], [5, 1, 4])
    assert plan.duals.tolist() == [-2, 0, 3, 2] and plan.price_array(2).tolist() == [3, 2]
    assert plan.amounts(0) == {0: 5, 1: 5} and planbound.transport_project(tables).objective == 16


@pytest.mark.parametrize(
    ("lanes", "dims"),
    [
        (Table(BOTH, [[1, 4], [3, 2]]), NAMES),
        (Table(BOTH, pd.DataFrame([[1, 4], [3, 2]])), NAMES),
        (Table(BOTH, [2, 1, 4, 3], cells=[[1, 1], [0, 0], [0, 1], [1, 0]]), NAMES),
        (Table(BOTH, COSTS), None),
        (Table(BOTH, COSTS), {"customer": ["Nice", "Bern", "Oslo"]}),
        (Table.from_frame(LANES, BOTH, cost="cost"), None),
        (Table.from_frame(LANES.set_index("plant").convert_dtypes(), BOTH, cost="cost"), None),
        (Table.from_frame(LANES.add_prefix("_"), {"plant": "_plant", "customer": "_customer"}, cost="_cost"), None),
        (Table(BOTH, LANES.set_index(["customer", "plant"])), None),
        (Table.from_frame(LANES[:3], BOTH, cost="cost"), None),
        (Table(BOTH, LANES.set_index(["customer", "plant"])["cost"]), None),
        (Table(BOTH, LANES.pivot(index="customer", columns="plant", values="cost")), None),
        (Table(BOTH, LANES.pivot(index="customer", columns="plant", values="cost").rename_axis(columns=None)), None),
    ],
)
def test_every_way_to_write_the_lanes(lanes: Table, dims: Any) -> None:
    plan = transport_solve([DEMAND, lanes, CAPACITY], dims)
    assert plan.objective == 16 and plan.amounts(*BOTH) == PLAN
    assert plan.prices("plant") == {"Lyon": -2, "Turin": 0}
    assert plan.prices("demand") == {"Bern": 3, "Nice": 2}


def test_a_lane_that_is_not_listed_is_forbidden_unless_free() -> None:
    lanes = Table(BOTH, COSTS)
    limit: Any = {("Lyon", "Bern"): 2}
    assert not transport_solve([lanes, CAPACITY, DEMAND, Table(BOTH, upper=limit)]).ok
    for tables in ([lanes, Table(BOTH, upper=limit, unlisted="free")], [Table(BOTH, COSTS, upper=limit)]):
        plan = transport_solve([*tables, CAPACITY, DEMAND])
        assert plan.objective == 2 * 1 + 4 * 3 + 4 * 2 and plan.prices("plant, customer")["Lyon", "Bern"] == -2


def test_a_table_is_found_by_name_position_or_axes() -> None:
    plan = transport_solve([Table(BOTH, COSTS), CAPACITY, DEMAND])
    assert plan.prices("demand") == plan.prices(2) == plan.prices(-1) == plan.prices(["customer"])
    assert plan.amounts(BOTH) == PLAN
    for absent in ("depot", 3, ("depot",)):
        with pytest.raises(ValueError, match="0 tables match"):
            plan.prices(absent)


@pytest.mark.parametrize("seed", range(20))
def test_rows_in_any_order_give_the_model_of_the_arrays(seed: int) -> None:
    rng = np.random.default_rng(seed)
    axes, shape = ["a", "b", "c"], (3, 4, 2)
    cost, upper = rng.integers(-9, 9, shape).astype(float), rng.integers(1, 4, shape).astype(float)
    cost[rng.random(shape) < seed % 2 / 3], upper[rng.random(shape) < 0.5] = math.inf, math.inf
    cells = rng.permutation(np.argwhere(cost < math.inf))
    rows = pd.DataFrame(cells, columns=axes).assign(cost=cost[tuple(cells.T)]).set_index(axes)
    limits = {cell: upper[cell] for cell in map(tuple, cells[::-1].tolist()) if upper[cell] < math.inf}
    total = Table((), upper={(): 20})
    plan = transport_solve([Table(axes, rows, upper=limits), total])
    assert plan.objective == transport_solve([Table(axes, cost, upper=upper), total]).objective
    assert plan.objective == sum(cost[cell] * amount for cell, amount in plan.amounts().items())
    assert all(amount <= upper[cell] for cell, amount in plan.amounts().items())


def test_cells_stay_apart_when_the_full_array_would_pass_64_bits() -> None:
    """With 2^10 labels on each of 8 axes, the first axis would be shifted out of a cell's number."""
    costs = {(label,) * 8: 1 for label in range(2**10)} | {(1,) + (0,) * 7: -1}
    assert transport_solve([Table(range(8), costs, upper=1)]).amounts() == {(1,) + (0,) * 7: 1}


def test_one_number_and_the_grand_total() -> None:
    plan = transport_solve([Table(BOTH, COSTS), Table("plant", upper=5), Table((), exactly=7, name="all")])
    assert plan.objective == 5 * 1 + 2 * 2 and plan.prices("all") == {(): 2}


def test_frames_come_back() -> None:
    plan = transport_solve([Table.from_frame(LANES, BOTH, cost="cost", upper=8), CAPACITY, DEMAND], NAMES)
    assert plan.to_frame().to_dict("list") == {
        "plant": ["Lyon", "Turin", "Turin"],
        "customer": ["Bern", "Bern", "Nice"],
        "amount": [5, 1, 4],
    }
    assert plan.to_frame("customer").to_dict("list") == {"customer": ["Bern", "Nice"], "amount": [6, 4]}
    assert plan.prices_frame("plant").to_dict("list") == {"plant": ["Lyon", "Turin"], "price": [-2, 0]}
    assert pickle.loads(pickle.dumps(plan)).amounts("plant") == {"Lyon": 5, "Turin": 5}


def test_labels_keep_their_types() -> None:
    weeks = pd.DataFrame(
        {"week": pd.to_datetime(["2025-01-06", "2025-01-13"]), "site": [2**60 + 1, 7], "cost": [2.5, 1]}
    )
    plan = transport_solve([Table.from_frame(weeks, ["week", "site"], cost="cost", exactly=1)])
    assert plan.amounts() == {(pd.Timestamp("2025-01-06"), 2**60 + 1): 1, (pd.Timestamp("2025-01-13"), 7): 1}


def test_conflicts_have_names() -> None:
    plan = transport_solve([Table(BOTH, COSTS), Table("plant", upper={"Lyon": 5, "Turin": 4}), DEMAND])
    assert plan.shortfall == 1 and "tables['demand']" in plan.message and "tables['plant']" in plan.message
    named = {"plant[Lyon] <= 5", "plant[Turin] <= 4", "demand[Bern] >= 6", "demand[Nice] >= 4"}
    assert set(map(str, plan.conflicts)) == named
    frame = plan.conflicts_frame()
    assert list(frame.columns) == ["table", "plant", "customer", "bound", "limit"]
    assert frame[frame["plant"] == "Turin"][["bound", "limit"]].values.tolist() == [["upper", 4]]
    assert plan.amounts() == plan.amounts("plant") == {} and plan.to_frame().empty
    with pytest.raises(ValueError, match="no prices"):
        plan.prices("plant")


def test_a_customer_with_no_lane_is_named() -> None:
    demand = Table("customer", exactly={"Bern": 1, "Nice": 1, "Oslo": 2})
    plan = transport_solve([Table(BOTH, COSTS), CAPACITY, demand])
    assert list(map(str, plan.conflicts)) == ["customer[Oslo] >= 2"]


def test_a_frame_with_no_rows_allows_no_lane() -> None:
    plan = transport_solve([Table.from_frame(LANES[:0], BOTH, cost="cost"), CAPACITY, DEMAND])
    assert plan.status is planbound.Status.INFEASIBLE


def test_a_result_starts_the_next_solve() -> None:
    first = transport_solve([Table(BOTH, COSTS), CAPACITY, DEMAND])
    assert transport_solve([Table(BOTH, COSTS | {("Turin", "Nice"): 1}), CAPACITY, DEMAND], start=first).objective == 12


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ([Table(BOTH, [[1, math.nan], [3, 2]])], r"tables\['plant, customer'\].cost\[0\]\[1\] is NaN"),
        ([Table("plant", {"Lyon": math.nan})], r"cost\['Lyon'\] is NaN"),
        ([Table(BOTH, COSTS | {("Turin", "Bern"): -math.inf})], r"cost\['Turin', 'Bern'\] is -inf"),
        ([Table(BOTH, {("Lyon", "Bern"): 1, ("Turin", "Nice"): -math.inf})], r"cost\['Turin', 'Nice'\] is -inf"),
        ([Table(BOTH, np.ones((2, 2))), Table("plant", upper=[1, 2, 3])], r"upper has shape \(3,\)"),
        ([Table(BOTH, np.ones((2, 2))), CAPACITY], "'Lyon', which is no label of axis 'plant'"),
        ([Table(BOTH, {"Lyon": 1})], "a label for each"),
        ([Table(BOTH, COSTS, upper={("Lyon", "Oslo"): 1})], "which has no cost"),
        ([Table(BOTH, COSTS, upper=np.ones((2, 2)))], "mixes"),
        ([Table.from_frame(LANES, "plant", cost="cost")], r"lists \['Turin'\] twice"),
        ([Table("plant", pd.Series([1, 2], ["Lyon", None]))], "missing label"),
        ([Table("plant", upper=1)], "no table shows the size"),
        ([Table("plant", [1]), Table(0, [1])], "all names or all numbers"),
        ([Table(1, [1])], "no gap"),
        ([Table(0, lower=[1], exactly=[1])], "both"),
        ([Table((0, 0), np.ones((2, 2)))], "axes"),
        ([[1, 2]], "not a Table"),
    ],
)
def test_bad_tables(tables: Any, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        transport_solve(tables)
