"""Transport on the chain, beside LEMON's network simplex and POT."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

import numpy as np

import planbound
from harness import Bench, family, peak_memory

from ._layers import Array, Layers, layered, two_index

KINDS = ["uniform", "distance"]
LARGE: list[Sequence[int]] = [(1000, 1000, 1000), (300, 1000, 5000), (500,) * 5]
SMALL: list[Sequence[int]] = [(20, 30, 40), (50, 50, 200), (100, 200, 2000)]


def label(sizes: Sequence[int], kind: str, capped: bool = False) -> str:
    return f"{'x'.join(map(str, sizes))} {kind}{', capped' if capped else ''}"


def against_lemon(bench: Bench, shapes: list[Sequence[int]]) -> None:
    for sizes, kind, capped in product(shapes, KINDS, [False, True]):
        if bench.wants(name := label(sizes, kind, capped)):
            model = layered(sizes, kind, capped)
            bench.compare(name, model.ours(), {"LEMON": model.lemon()}, own_clock=True)


@family
def layered_large(bench: Bench) -> None:
    against_lemon(bench, bench.pick(full=LARGE, quick=SMALL[1:2]))
    bench.mean(at_least=10, each_at_least=5)
    for capped in [False, True]:
        model = layered(bench.pick(full=LARGE[1], quick=SMALL[2]), "distance", capped)
        _, extra = peak_memory(model.ours())
        name = f"extra memory over the buffers' size{', capped' if capped else ''}"
        bench.figure(name, extra / model.buffer_bytes(), at_most=1)


@family
def layered_small(bench: Bench) -> None:
    against_lemon(bench, bench.pick(full=SMALL, quick=SMALL[:1]))
    bench.mean(at_least=2, each_at_least=1)


@family
def transport_two_index(bench: Bench) -> None:
    import ot

    def pot(model: Layers) -> float:
        return float(ot.emd(*model.sites, model.costs[0], numItermax=10**9, log=True)[1]["cost"])

    for n, kind in product(bench.pick(full=[1000, 4000], quick=[100]), KINDS):
        if bench.wants(name := label([n, n], kind)):
            model = two_index(n, kind)
            bench.compare(name, model.ours(), {"LEMON": model.lemon(), "POT": partial(pot, model)}, own_clock=True)
    bench.mean(at_least=5, each_at_least=2)


def own_time(bench: Bench, solve: Callable[[], planbound.Result]) -> float:
    timed = bench.time(solve)
    if not timed.answer.optimal:
        raise AssertionError(f"not proven optimal: {timed.answer}")
    return timed.seconds


@family
def transport_data(bench: Bench) -> None:
    """What planners' data is like, each beside the plain instance of its size."""
    rng = np.random.default_rng(1)
    sizes = bench.pick(full=LARGE[0], quick=SMALL[1])
    changes: dict[str, Callable[[Array], Array]] = {
        "real costs": lambda cost: (cost + rng.random(cost.shape)) / 1e4,
        "ten distinct costs": lambda cost: np.ceil(cost / 1000),
        "a tenth of the costs 1e9": lambda cost: np.where(rng.random(cost.shape) < 0.1, 1e9, cost),
        "real costs and 1e9": lambda cost: np.where(rng.random(cost.shape) < 0.1, 1e9, cost / 9999),
        "half the lanes forbidden": lambda cost: np.where(rng.random(cost.shape) < 0.5, np.inf, cost),
    }
    worst = 0.0
    for kind in KINDS:
        plain = layered(sizes, kind)
        base = own_time(bench, plain.ours())
        variants = {
            name: Layers(plain.sites, list(map(change, plain.costs)), plain.limits) for name, change in changes.items()
        }
        variants["real amounts"] = Layers([sites / 7 for sites in plain.sites], plain.costs, plain.limits)
        for name, model in variants.items():
            seconds = own_time(bench, model.ours())
            worst = max(worst, seconds / base)
            bench.row(f"{kind}, {name}", **{"planbound s": seconds, "over plain": seconds / base})
    bench.figure("worst slowdown", worst, "x")
    for kind in KINDS:
        model = layered([bench.pick(full=100, quick=20)] * bench.pick(full=201, quick=11), kind)
        peers = {"LEMON": model.lemon()}
        bench.compare(f"{len(model.costs)} periods, {kind}", model.ours(), peers, own_clock=True)
    bench.mean("periods")


def with_products(models: list[Layers]) -> list[planbound.Table]:
    """One model with a product index, in which every product has its own bounds and the freight of the first."""
    sites = [np.stack([model.sites[at] for model in models], axis=1) for at in range(3)]
    freight = [planbound.Table((at, at + 1), cost=models[0].costs[at]) for at in range(2)]
    return [
        *(planbound.Table((at, 3), upper=sites[at]) for at in range(2)),
        planbound.Table((2, 3), exactly=sites[2]),
        *freight,
    ]


@family
def transport_growth(bench: Bench) -> None:
    """Many products, a second thread, and ten times the lanes."""
    models = [layered(bench.pick(full=SMALL[2], quick=SMALL[0]), "distance", seed=seed) for seed in range(50)]
    together = with_products(models)
    apart = sum(own_time(bench, Layers(model.sites, models[0].costs, model.limits).ours()) for model in models)
    solve_all = partial(planbound.transport_solve, together)
    bench.figure("50 products over one", 50 * own_time(bench, solve_all) / apart, "x")
    for sizes in bench.pick(full=[*SMALL, *LARGE[:2], (1000, 3000, 16000)], quick=SMALL[:1]):
        for kind in KINDS:
            model = layered(sizes, kind)
            _, extra = peak_memory(model.ours())
            one, two = (run.seconds for run in bench.time_each(model.ours(), model.ours(threads=2)))
            lanes = sum(cost.size for cost in model.costs)
            columns = {"lanes": lanes, "planbound s": one, "extra MB": extra / 1e6, "two threads gain": one / two}
            bench.row(label(sizes, kind), **columns)
    one, two = (run.seconds for run in bench.time_each(solve_all, partial(solve_all, threads=2)))
    bench.figure("gain of two threads on 50 products", one / two, "x")


@family
def transport_replan(bench: Bench) -> None:
    """A re-solve after 1% of the costs, or of the demands, change by up to 10%."""
    rng = np.random.default_rng(2)

    def drifted(values: Array) -> Array:
        return np.where(rng.random(values.shape) < 0.01, np.round(values * rng.uniform(0.9, 1.1, values.shape)), values)

    gains = []
    for sizes, kind, capped in product(bench.pick(full=LARGE, quick=SMALL[2:]), KINDS, [False, True]):
        if not bench.wants(name := label(sizes, kind, capped)):
            continue
        model = layered(sizes, kind, capped)
        start = model.ours()()
        columns: dict[str, float] = {}
        for what, changed in [
            ("costs", Layers(model.sites, list(map(drifted, model.costs)), model.limits)),
            ("demands", Layers([*model.sites[:-1], drifted(model.sites[-1])], model.costs, model.limits)),
        ]:
            cold, warm = bench.time_each(changed.ours(), changed.ours(start=start))
            if not warm.answer.optimal or warm.answer.objective != cold.answer.objective:
                raise AssertionError(f"{name}: warm {warm.answer}, cold {cold.answer}")
            gains.append(cold.seconds / warm.seconds)
            columns |= {f"{what}: warm s": warm.seconds, f"{what}: gain": gains[-1]}
        bench.row(name, **columns)
    bench.figure("geometric mean gain", float(np.exp(np.mean(np.log(gains)))), "x", at_least=3)
    bench.figure("least gain", min(gains), "x", at_least=3)
