"""Every function of the header is offered, and passes each argument to the C parameter of the same name."""

import inspect
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import planbound
from planbound._native import ffi, lib

HEADER = re.sub(r"/\*.*?\*/", "", (Path(__file__).parents[2] / "include" / "planbound.h").read_text(), flags=re.DOTALL)
PARAMETERS = {
    name: re.findall(r"(\w+)(?:,|$)", inside)
    for name, inside in re.findall(r"planbound_(\w+)\((.*?)\)", HEADER, re.DOTALL)
}

rng = np.random.default_rng(1)
POINTS = rng.integers(0, 100, (2, 16, 2)).astype(float)
FIRST, SECOND = np.abs(POINTS[:, :, None] - POINTS[:, None]).sum(axis=3)
TUPLES = np.array([np.transpose([rng.permutation(5) for _ in range(3)]) for _ in range(4)], np.uint32)
BOX = rng.integers(0, 100, (5, 6, 7)).astype(float)


def u32(values: Any) -> Any:
    return np.array(values, np.uint32)


# Arguments under their C names, by the pattern of the functions that take them. No two sizes are equal.
ARGUMENTS: dict[str, dict[str, Any]] = {
    "estimate": dict(n=101, window=7, degree=4, low=1.0, high=5.0, h=2.0, maximize=True),
    "^flow": dict(
        nodes=3,
        arcs=4,
        supply_min=np.array([0.0, 0, -4]),
        supply_max=np.array([9.0, 0, -4]),
        tail=u32([0, 1, 0, 2]),
        head=u32([1, 2, 2, 0]),
        cost=np.array([1.0, 2, 7, 1]),
        lower=np.array([0.0, 0, 3, 0]),
        upper=np.array([3.0, 5, 5, 1]),
        flow=np.array([2.0, 2, 1, 3]),
    ),
    "totals": dict(
        rank=3, dims=[5, 6, 7], rows=5, tuples=TUPLES[0], amounts=BOX[0, 0, :5], axis_count=2, axes=u32([2, 0])
    ),
    "^assignment": dict(rows=6, columns=7, cost=BOX[0]),
    "sparse": dict(rank=3, dims=[5, 6, 7], count=20, tuples=TUPLES.reshape(20, 3), cost=BOX.ravel()[:20]),
    "axial_greedy|cyclic": dict(n=9, cost=rng.random((9, 9, 9)), window=2),
    "^axial": dict(rank=3, dims=[5, 6, 7], cost=BOX, tuples=TUPLES[0]),
    "^combine": dict(rank=3, n=5, count=4, tuples=TUPLES, cost=rng.random((4, 5)), rounds=6),
    "^longest": dict(n=16, dim=2, vectors=POINTS[0] - 50, form="subset", p=1.0, facets=3, normals=POINTS[1, :3] - 50),
    "result_new": dict(rows=5, width=3, indices=TUPLES[0], value_count=7, values=BOX[0, 0]),
    "": dict(
        n=16,
        dim=2,
        cost=FIRST,
        second_cost=SECOND,
        points=POINTS[0],
        cardinality="any",
        degree=3,
        degrees=u32([3] * 16),
        degree_min=u32([1] * 16),
        degree_max=u32([2] * 16),
        connected=True,
        l=3,
        t=2,
    ),
}
CONSTANTS = {"subset": 1, "any": 2}
# The tables and the readers have tests of their own.
ELSEWHERE = "_read|_free|_init|version|simd|transport_solve|transport_project"


def test_every_function_is_offered() -> None:
    wanted = {name for name in PARAMETERS if not name.endswith(("_free", "_init"))}
    assert wanted == {name for name in planbound.__all__ if inspect.isfunction(getattr(planbound, name))}


@pytest.mark.parametrize("name", [name for name in PARAMETERS if not re.search(ELSEWHERE, name)])
def test_python_gives_what_c_gives(name: str) -> None:
    arguments = next(each for pattern, each in ARGUMENTS.items() if re.search(pattern, name))
    function = getattr(planbound, name)
    ours = function(**{key: arguments[key] for key in inspect.signature(function).parameters if key != "options"})

    def in_c(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return ffi.cast("void *", value.ctypes.data)
        return CONSTANTS[value] if isinstance(value, str) else value

    given = [ffi.NULL if key == "options" else in_c(arguments[key]) for key in PARAMETERS[name]]
    c = ffi.gc(getattr(lib, f"planbound_{name}")(*given), lib.planbound_result_free)
    assert ours.ok
    for field in ("objective", "bound", "gap", "guarantee", "optimal", "work", "stop"):
        np.testing.assert_equal(getattr(ours, field), getattr(c, field))
    assert ours.indices.shape == (c.rows, c.width)
    assert ours.indices.ravel().tolist() == [c.indices[at] for at in range(c.rows * c.width)]
    np.testing.assert_equal(ours.values.tolist(), [c.values[at] for at in range(c.value_count)])
    assert ours.duals.tolist() == [c.duals[at] for at in range(c.dual_count)]


def test_defaults_of_a_flow() -> None:
    assert planbound.flow_solve([4, 0, -4], [0, 1, 0], [1, 2, 2], [1, 2, 7], upper=[3, 5, 5]).objective == 16
    assert planbound.flow_solve(None, [0, 1], [1, 0], [1, -3], upper=2).objective == -4
    assert planbound.flow_solve(None, [0, 1], [1, 0], [1, -3]).status is planbound.Status.UNBOUNDED
    assert planbound.flow_solve([], [], [], []).objective == 0


def test_readers(tmp_path: Path) -> None:
    file = tmp_path / "café.txt"
    file.write_text("p min 2 1\nn 1 4\nn 2 -4\na 1 2 1 9 3\n")
    net = planbound.dimacs_read(file)
    assert np.concatenate(list(vars(net).values())).tolist() == [4, -4, 0, 1, 3, 1, 9]
    file.write_text("3\n1 2 3\n1\n2\n3\n4\n5\n6\n")
    assert planbound.tensor_read(str(file)).tolist() == [[[1, 2, 3], [4, 5, 6]]]
    file.write_text(
        "NAME: x\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 0\n"
    )
    cities, bare = planbound.tsplib_read(file), planbound.tsplib_read(file, matrix=False)
    np.testing.assert_equal(cities.cost, [[0, 5, 3], [5, 0, 4], [3, 4, 0]])
    np.testing.assert_equal(bare.points, [[0, 0], [3, 4], [3, 0]])
    assert (bare.name, bare.weight_type, bare.n, bare.cost, bare.display) == ("x", "EUC_2D", 3, None, None)
    with pytest.raises(ValueError, match="line 1"):
        planbound.dimacs_read(file)
    with pytest.raises(FileNotFoundError, match="absent"):
        planbound.tensor_read(tmp_path / "absent")
