//! The exact solvers, judged by their certificates: duals for an optimum, and conflicts for infeasibility.

#![no_main]
#![allow(dead_code)]

#[path = "../../tests/assignment/check.rs"]
mod assignments;
#[path = "../../tests/flow/check.rs"]
mod flows;
#[path = "../../tests/matching/check.rs"]
mod matchings;
#[path = "../../tests/transport/check.rs"]
mod plans;

use planbound::matching::Cardinality;
use planbound::{Error, Options};

const INF: f64 = f64::INFINITY;

/// The fuzzer's bytes, and then zeros.
struct Bytes<'a> {
    rest: std::slice::Iter<'a, u8>,
    /// 1 when minimising, -1 when maximising.
    sign: f64,
}

impl Bytes<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.rest.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn cost(&mut self) -> f64 {
        match self.below(32) {
            28.. => self.sign * INF,
            27 => 1e12,
            step => step as f64 - 6.0,
        }
    }

    fn range(&mut self) -> (f64, f64) {
        let lower = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 3.0, -2.0][self.below(8)];
        (lower, lower + [4.0, 0.0, 1.0, 2.0, 9.0, INF][self.below(6)])
    }

    fn options(&self) -> Options<'static> {
        Options::new().maximize(self.sign < 0.0)
    }

    fn flow(&mut self) {
        let (nodes, mut problem) =
            (1 + self.below(12), flows::Problem { maximize: self.sign < 0.0, ..Default::default() });
        for _ in 0..nodes {
            let least = self.below(9) as f64 - 4.0;
            problem.supply_min.push(if self.below(8) == 7 { -INF } else { least });
            problem.supply_max.push(least + [0.0, 0.0, 5.0, INF][self.below(4)]);
        }
        while self.rest.len() > 0 {
            problem.add_arc(self.below(nodes), self.below(nodes), self.range(), self.cost());
        }
        problem.verify(&problem.solve(Options::new()), 0.0);
    }

    /// Tables on single indices and on neighbouring pairs, which always form a chain.
    fn transport(&mut self) {
        let dims: Vec<usize> = (0..2 + self.below(3)).map(|_| 1 + self.below(4)).collect();
        let mut tables = Vec::new();
        while self.rest.len() > 0 && tables.len() < 8 {
            let first = self.below(dims.len() - 1) as u32;
            let axes =
                [&[first][..], &[first + 1], &[first, first + 1], &[first + 1, first], &[]][self.below(5)].to_vec();
            let mut cells = plans::all_rows(&axes.iter().map(|&axis| dims[axis as usize]).collect::<Vec<_>>());
            let parts = self.below(16);
            if parts & 8 != 0 {
                cells.retain(|_| self.below(4) != 3);
            }
            let cost = (parts & 1 != 0).then(|| cells.iter().map(|_| self.cost()).collect());
            let (lower, upper): (Vec<f64>, Vec<f64>) =
                cells.iter().map(|_| self.range()).map(|(a, b)| (a, b.max(0.0))).unzip();
            let (lower, upper) = ((parts & 2 != 0).then_some(lower), (parts & 4 != 0).then_some(upper));
            tables.push(plans::Owned { axes, cost, lower, upper, cells: (parts & 8 != 0).then_some(cells) });
        }
        let problem = plans::Problem { dims, tables, maximize: self.sign < 0.0 };
        problem.verify(&problem.solve(Options::new()), 0.0);
    }

    fn assignment(&mut self) {
        let (rows, columns) = (self.below(20), self.below(20));
        let cost: Vec<f64> = (0..rows * columns).map(|_| self.cost()).collect();
        match planbound::assignment::solve(rows, columns, &cost, &self.options()) {
            Ok(best) => {
                assert_eq!(assignments::pairs(rows, columns, &cost, &best.indices).iter().sum::<f64>(), best.objective);
                assignments::duals(rows, columns, &cost, self.sign, &best.duals, best.objective, 0.0);
            }
            Err(Error::Infeasible { conflicts, shortfall, .. }) => {
                let conflicts: Vec<_> = conflicts.iter().map(|c| (c.group, c.cell, c.upper)).collect();
                assignments::conflicts(rows, columns, &cost, &conflicts, shortfall);
            }
            Err(error) => panic!("{error}"),
        }
    }

    fn matching(&mut self) {
        let (n, cardinality) =
            (self.below(24), [Cardinality::Perfect, Cardinality::Largest, Cardinality::Any][self.below(3)]);
        let mut cost = vec![0.0; n * n];
        for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
            cost[i * n + j] = self.cost();
            cost[j * n + i] = cost[i * n + j];
        }
        match planbound::matching::solve(n, &cost, cardinality, &self.options()) {
            Ok(best) => matchings::matching(n, &cost, self.sign, cardinality, &best, 0.0),
            Err(Error::Infeasible { .. }) => {
                let largest = planbound::matching::solve(n, &cost, Cardinality::Largest, &self.options()).unwrap();
                matchings::matching(n, &cost, self.sign, Cardinality::Largest, &largest, 0.0);
                assert!(cardinality == Cardinality::Perfect && largest.indices.len() < n);
            }
            Err(error) => panic!("{error}"),
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&first, rest)) = bytes.split_first() else { return };
    let mut bytes = Bytes { rest: rest.iter(), sign: if first & 4 == 0 { 1.0 } else { -1.0 } };
    [Bytes::flow, Bytes::transport, Bytes::assignment, Bytes::matching][usize::from(first % 4)](&mut bytes);
});
