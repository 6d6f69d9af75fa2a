//! Instances of any size for every solver.

use rand::RngExt;

use super::args::{Args, Value};
use super::exports::{Export, Family};
use crate::common::{INF, Rng, rng};

/// The kind of numbers in an instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Whole and positive. The instance is feasible and meets every premise, if its size allows.
    Plain,
    /// The same with fractions.
    Real,
    /// From 0 to 2, so with many ties. From here on the constraints are drawn freely too.
    Tied,
    /// Of both signs, with some choices forbidden.
    Wild,
    /// Huge beside tiny.
    Extreme,
    /// The same with both signs, and in amounts too.
    Cancelling,
    /// Whole and large, so that solutions differ only in their last digits.
    Close,
}

pub const STYLES: [Style; 7] =
    [Style::Plain, Style::Real, Style::Tied, Style::Wild, Style::Extreme, Style::Cancelling, Style::Close];

const EXTREMES: [f64; 13] = [0.0, 1.0, 2.0, 3.0, 7.0, 0.1, 5e-324, 1e-300, 1e-9, 4e15 + 1.0, 1e18, 1e150, 1e290];

/// A source of choices: the bytes given, and then a generator.
pub struct Draw<'a> {
    bytes: std::slice::Iter<'a, u8>,
    rng: Rng,
    style: Style,
    forbidden: f64,
}

impl Export {
    /// A size that takes the paths for large input, and is still quick.
    pub fn large_size(&self) -> usize {
        match self.family {
            Family::Flow => 12_000,
            Family::Cycles | Family::Totals | Family::Combine => 5000,
            Family::Axial | Family::Cyclic => 70,
            Family::Transport | Family::Sparse => 150,
            _ => 500,
        }
    }

    /// An instance with about `size` values to an index.
    pub fn instance(&self, size: usize, style: Style, maximize: bool, seed: u64) -> Args {
        self.instance_from(&[], size, style, maximize, seed)
    }

    /// The same, with its first choices made by `bytes`.
    pub fn instance_from(&self, bytes: &[u8], size: usize, style: Style, maximize: bool, seed: u64) -> Args {
        let forbidden = if self.maximizes(maximize) { -INF } else { INF };
        let mut draw = Draw { bytes: bytes.iter(), rng: rng(seed), style, forbidden };
        let mut args = match self.family {
            Family::Start => draw.start(size),
            Family::Flow => draw.network(size),
            Family::Cycles => draw.circulation(size),
            Family::Transport => draw.tables(size, self.name.ends_with("project") || seed % 3 == 2),
            Family::Totals => draw.plan(size),
            Family::Assignment => {
                let (rows, columns) = (draw.near(size), draw.near(size));
                Args::default().with("rows", rows).with("columns", columns).with("cost", draw.costs(rows * columns))
            }
            Family::Axial | Family::Cyclic => draw.tensor(self, size),
            Family::Sparse => draw.sparse(size),
            Family::Combine => draw.solutions(size),
            Family::Sum => draw.vectors(self, size),
            Family::Estimate => draw.estimate(size),
            _ => draw.graph(self, size),
        };
        args.0.retain(|name, _| self.takes(name) || name.starts_with("tables["));
        args
    }
}

impl Draw<'_> {
    fn below(&mut self, count: usize) -> usize {
        let byte = self.bytes.next().filter(|_| count <= 256).map(|&byte| usize::from(byte));
        byte.unwrap_or_else(|| self.rng.random::<u32>() as usize) % count.max(1)
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn is_free(&self) -> bool {
        !matches!(self.style, Style::Plain | Style::Real)
    }

    /// Sometimes true, where constraints are drawn freely.
    fn freely(&mut self) -> bool {
        self.is_free() && self.below(2) == 1
    }

    fn near(&mut self, size: usize) -> usize {
        size + self.below(3)
    }

    fn number(&mut self) -> f64 {
        match self.style {
            Style::Plain => 1.0 + self.below(200) as f64,
            Style::Real => (1.0 + self.below(200) as f64 + self.rng.random::<f64>()) / 7.0,
            Style::Tied => self.below(3) as f64,
            Style::Wild => self.below(21) as f64 - 8.0,
            Style::Extreme => self.one_of(&EXTREMES),
            Style::Cancelling => self.one_of(&EXTREMES) * self.one_of(&[1.0, -1.0]),
            Style::Close => ((1 + self.below(2)) << 42 | self.below(20)) as f64,
        }
    }

    fn numbers(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.number()).collect()
    }

    fn costs(&mut self, count: usize) -> Vec<f64> {
        (0..count)
            .map(|_| if self.style == Style::Wild && self.below(5) == 4 { self.forbidden } else { self.number() })
            .collect()
    }

    /// From 0 to `most`, in whole numbers or tenths, unless it is an extreme.
    fn amount(&mut self, most: usize) -> f64 {
        let style = self.style;
        match style {
            Style::Real => self.below(10 * most + 1) as f64 / 10.0,
            Style::Cancelling if self.below(8) == 0 => self.one_of(&EXTREMES),
            _ => self.below(most + 1) as f64,
        }
    }

    fn amounts(&mut self, count: usize, least: f64, spread: usize) -> Vec<f64> {
        (0..count).map(|_| least + self.amount(spread)).collect()
    }

    fn permutation(&mut self, n: usize) -> Vec<u32> {
        let mut order: Vec<u32> = (0..n as u32).collect();
        (1..n).for_each(|at| order.swap(at, self.below(at + 1)));
        order
    }

    /// Disjoint tuples, as many as the shortest index has values.
    fn assignment(&mut self, dims: &[usize]) -> Vec<u32> {
        let orders: Vec<_> = dims.iter().map(|&size| self.permutation(size)).collect();
        let rows = dims.iter().copied().min().unwrap_or(0);
        (0..rows).flat_map(|row| orders.iter().map(move |order| order[row])).collect()
    }

    fn tuples(&mut self, count: usize, dims: &[usize]) -> Vec<u32> {
        (0..count * dims.len()).map(|at| self.below(dims[at % dims.len()]) as u32).collect()
    }

    fn start(&mut self, size: usize) -> Args {
        let args = Args::default().with("rows", size).with("width", 2usize).with("indices", self.tuples(size, &[9, 9]));
        args.with("value_count", size).with("values", self.numbers(size))
    }

    /// A ring with room for all the supply, and chords.
    fn network(&mut self, nodes: usize) -> Args {
        let (arcs, ring) = (4 * nodes, if self.freely() { 0 } else { nodes });
        let (mut tail, mut head) = (self.tuples(arcs, &[nodes]), self.tuples(arcs, &[nodes]));
        let lower = self.amounts(arcs, 0.0, 1);
        let mut upper: Vec<f64> = lower.iter().map(|lower| lower.max(1.0 + self.amount(9))).collect();
        for node in 0..ring {
            (tail[node], head[node]) = (node as u32, ((node + 1) % nodes) as u32);
            upper[node] = if self.freely() { INF } else { lower[node] + 30.0 * nodes as f64 };
        }
        let mut supply = vec![0.0; nodes];
        for node in 0..nodes {
            let amount = self.below(9) as f64;
            supply[node] += amount;
            supply[self.below(nodes)] -= amount;
        }
        let supply_max: Vec<f64> = supply.iter().map(|supply| supply + self.amount(1)).collect();
        let args = Args::default().with("nodes", nodes).with("supply_min", supply).with("supply_max", supply_max);
        let args = args.with("arcs", arcs).with("tail", tail).with("head", head).with("cost", self.costs(arcs));
        let args = args.with("lower", lower).with("upper", upper);
        ["lower", "supply_max"]
            .into_iter()
            .fold(args, |args, name| if self.freely() { args.without(name) } else { args })
    }

    fn circulation(&mut self, nodes: usize) -> Args {
        let (mut tail, mut head, mut flow) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..nodes {
            let length = 1 + self.below(nodes.min(20));
            let (walk, amount) = (self.tuples(length, &[nodes]), self.amount(9));
            head.extend(walk[1..].iter().chain(&walk[..1]).copied());
            tail.extend(walk);
            flow.resize(tail.len(), amount);
        }
        Args::default()
            .with("nodes", nodes)
            .with("arcs", flow.len())
            .with("tail", tail)
            .with("head", head)
            .with("flow", flow)
    }

    /// A chain of layers with capacities, lanes and demands. With `off_chain`, also costs on three indices at once.
    fn tables(&mut self, size: usize, off_chain: bool) -> Args {
        let rank = if off_chain { 3 } else { 2 + self.below(3) };
        let dims: Vec<usize> =
            (0..rank).map(|_| self.near(if off_chain { size.min(4 + size / 5) } else { size })).collect();
        let table = |axes: Vec<usize>| {
            let args = Args::default().with("rank", axes.len()).with("sparse", 0).with("cell_count", 0usize);
            args.with("axes", axes.into_iter().map(|axis| axis as u32).collect::<Vec<_>>())
        };
        let (last, mut tables) = (rank - 1, Vec::new());
        for axis in 0..last {
            let least = if self.freely() { 0 } else { (6 * dims[last]).div_ceil(dims[axis].max(1)) };
            tables.push(table(vec![axis]).with("upper", self.amounts(dims[axis], least as f64, 9)));
            let (width, mut lanes) = (dims[axis + 1], table(vec![axis, axis + 1]));
            let mut cells = dims[axis] * width;
            if self.below(3) == 0 {
                let kept: Vec<usize> =
                    (0..cells).filter(|cell| (cell / width + cell % width) % 7 != 3 && !self.freely()).collect();
                let listed: Vec<u32> =
                    kept.iter().flat_map(|cell| [(cell / width) as u32, (cell % width) as u32]).collect();
                cells = kept.len();
                lanes = lanes.with("sparse", 1).with("cell_count", cells).with("cells", listed);
            }
            if self.freely() {
                lanes = lanes.with("upper", self.amounts(cells, 1.0, 4));
            }
            tables.push(lanes.with("cost", self.costs(cells)));
        }
        let demands = self.amounts(dims[last], 1.0, 4);
        tables.push(table(vec![last]).with("lower", demands.clone()).with("upper", demands));
        if off_chain {
            tables.push(table(vec![2, 0, 1]).with("cost", self.costs(dims.iter().product())));
        }
        let args = Args::default().with("rank", rank).with("dims", dims).with("table_count", tables.len());
        let mut args = args.with("tables", Value::Tables(tables.len()));
        for (at, table) in tables.into_iter().enumerate() {
            args.0.extend(table.0.into_iter().map(|(name, value)| (format!("tables[{at}].{name}"), value)));
        }
        args
    }

    fn plan(&mut self, size: usize) -> Args {
        let (dims, rows) = (vec![size, size + 1, size + 2], 3 * size);
        let args = Args::default().with("rows", rows).with("tuples", self.tuples(rows, &dims));
        let args = args.with("amounts", self.amounts(rows, 0.0, 9)).with("rank", 3usize).with("dims", dims);
        args.with("axis_count", 2usize).with("axes", vec![2u32, 0])
    }

    fn shape(&mut self, size: usize) -> Vec<usize> {
        let rank = if size < 5 && self.freely() { self.one_of(&[1, 2, 4]) } else { 3 };
        let uneven = self.below(2);
        (0..rank).map(|_| size + uneven * self.below(2)).collect()
    }

    fn tensor(&mut self, export: &Export, size: usize) -> Args {
        let n = if export.family == Family::Cyclic && !self.is_free() { size | 1 } else { size };
        let dims = if export.takes("dims") { self.shape(n) } else { vec![n; 3] };
        let args = Args::default().with("n", n).with("window", self.below(n + 1)).with("rank", dims.len());
        let args = args.with("tuples", self.assignment(&dims)).with("cost", self.costs(dims.iter().product()));
        if self.freely() { args.without("tuples") } else { args }.with("dims", dims)
    }

    fn sparse(&mut self, size: usize) -> Args {
        let dims = self.shape(size);
        let mut tuples = if self.freely() { Vec::new() } else { self.assignment(&dims) };
        tuples.extend(self.tuples(size * (3 + size / 4), &dims));
        let count = tuples.len() / dims.len();
        let args = Args::default().with("rank", dims.len()).with("dims", dims).with("count", count);
        args.with("tuples", tuples).with("cost", self.costs(count))
    }

    /// Solutions that each differ from the one before in a few exchanges, so that they can be combined.
    fn solutions(&mut self, n: usize) -> Args {
        let (rank, count) = (2 + self.below(3), if self.freely() { self.below(3) } else { 4 });
        let (mut solution, mut tuples) = (self.assignment(&vec![n; rank]), Vec::<u32>::new());
        for _ in 0..count {
            for _ in 0..n.div_ceil(2) {
                let axis = self.below(rank);
                solution.swap(self.below(n) * rank + axis, self.below(n) * rank + axis);
            }
            tuples.extend(&solution);
        }
        let args = Args::default().with("rank", rank).with("n", n).with("count", count).with("tuples", tuples);
        args.with("cost", self.costs(count * n)).with("rounds", 3usize)
    }

    /// Symmetric, and a metric unless the style is free.
    fn matrix(&mut self, n: usize) -> Vec<f64> {
        let (metric, places, mut cost) = (!self.freely(), self.numbers(2 * n), vec![0.0; n * n]);
        for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let apart = |axis: usize| (places[2 * i + axis] - places[2 * j + axis]).abs();
            cost[i * n + j] = if metric { apart(0).max(apart(1)) } else { self.costs(1)[0] };
            cost[j * n + i] = cost[i * n + j];
        }
        cost
    }

    fn graph(&mut self, export: &Export, n: usize) -> Args {
        let mut degrees: Vec<u32> = (0..n).map(|_| 2 + self.below(2) as u32 - u32::from(self.freely())).collect();
        if degrees.iter().sum::<u32>() % 2 == 1 && !self.freely() {
            degrees[0] += 1;
        }
        let dim = if self.freely() { self.below(5) } else { 2 + self.below(2) };
        let mut args = Args::default().with("n", n).with("dim", dim).with("degree", 2 + self.below(2) * (1 - n % 2));
        for name in ["l", "t"] {
            args = args.with(name, if self.freely() { self.below(n) } else { 0 });
        }
        for name in ["cost", "second_cost"].into_iter().filter(|name| export.takes(name)) {
            args = args.with(name, self.matrix(n));
        }
        if export.takes("points") {
            args = args.with("points", self.numbers(n * dim));
        }
        let cardinality = if n.is_multiple_of(2) || self.is_free() { self.below(3) } else { 1 };
        let degree_max: Vec<u32> = degrees.iter().map(|degree| degree + self.below(2) as u32).collect();
        let args = args.with("cardinality", cardinality as i32).with("connected", self.below(2) as i32);
        let args = args.with("degree_min", degrees.clone()).with("degree_max", degree_max).with("degrees", degrees);
        if export.name.ends_with("two_tours_solve") && self.below(2) == 0 { args.without("second_cost") } else { args }
    }

    fn vectors(&mut self, export: &Export, n: usize) -> Args {
        let enumerated = export.name.ends_with("pyatkin");
        let dim = if enumerated {
            2 + self.below(if n < 40 { 3 } else { 2 })
        } else {
            self.one_of(&[1, 2, 3, 3, 5, 9, n + 20])
        };
        let (facets, round) = (self.below(n + 2), |entry: f64| if enumerated { entry.round() } else { entry });
        let mut signed =
            |count| (0..count).map(|_| round(self.number() * self.one_of(&[1.0, -1.0]))).collect::<Vec<f64>>();
        let args = Args::default().with("vectors", signed(n * dim)).with("normals", signed(facets * dim));
        let args = args.with("n", n).with("dim", dim).with("facets", facets).with("form", self.below(2) as i32);
        args.with("p", self.one_of(&[2.0, 2.0, 1.0, INF]))
    }

    fn estimate(&mut self, size: usize) -> Args {
        let (low, n) = (self.number(), if self.is_free() { size } else { size | 1 });
        let args =
            Args::default().with("n", n).with("window", self.below(n + 1)).with("degree", 2usize).with("low", low);
        args.with("high", low + self.number()).with("h", 1.0 + self.number()).with("maximize", self.below(2) as i32)
    }
}
