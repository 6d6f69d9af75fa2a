//! Certificates for transport, which go through every tuple. They share no code with the solver.

use std::collections::HashMap;

use planbound::transport::{self, Table};
use planbound::{Conflict, Error, Options, Outcome};

const INF: f64 = f64::INFINITY;

/// A table that owns its buffers.
#[derive(Clone, Debug, Default)]
pub struct Owned {
    pub axes: Vec<u32>,
    pub cost: Option<Vec<f64>>,
    pub lower: Option<Vec<f64>>,
    pub upper: Option<Vec<f64>>,
    pub cells: Option<Vec<Vec<u32>>>,
}

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub dims: Vec<usize>,
    pub tables: Vec<Owned>,
    pub maximize: bool,
}

/// An allowed tuple: its cost and its cell in each table.
pub struct Tuple {
    pub cost: f64,
    pub cells: Vec<usize>,
}

/// Every row of indices below `sizes`, in row-major order.
pub fn all_rows(sizes: &[usize]) -> Vec<Vec<u32>> {
    sizes.iter().fold(vec![vec![]], |rows, &size| {
        rows.iter().flat_map(|row| (0..size as u32).map(move |index| [&row[..], &[index]].concat())).collect()
    })
}

impl Owned {
    fn lower_at(&self, cell: usize) -> f64 {
        self.lower.as_ref().map_or(0.0, |lower| lower[cell].max(0.0))
    }

    fn upper_at(&self, cell: usize) -> f64 {
        self.upper.as_ref().map_or(INF, |upper| upper[cell])
    }

    /// The number of its bounds and prices.
    fn bounded_cells(&self) -> usize {
        self.lower.as_ref().or(self.upper.as_ref()).map_or(0, Vec::len)
    }
}

impl Problem {
    /// Calls a solver on these tables.
    pub fn with_tables<T>(&self, solver: impl FnOnce(&[Table]) -> T) -> T {
        let lists: Vec<_> =
            self.tables.iter().map(|table| table.cells.as_ref().map(|cells| (cells.len(), cells.concat()))).collect();
        let tables = self.tables.iter().zip(&lists).map(|(owned, list)| {
            let mut table = list
                .as_ref()
                .map_or(Table::dense(&owned.axes), |(count, cells)| Table::sparse(&owned.axes, *count, cells));
            table = owned.cost.as_ref().map_or(table, |cost| table.cost(cost));
            table = owned.lower.as_ref().map_or(table, |lower| table.lower(lower));
            owned.upper.as_ref().map_or(table, |upper| table.upper(upper))
        });
        solver(&tables.collect::<Vec<_>>())
    }

    pub fn solve(&self, options: Options) -> Result<Outcome, Error> {
        self.with_tables(|tables| transport::solve(&self.dims, tables, &options.maximize(self.maximize)))
    }

    pub fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// Prices a row of indices, unless it is forbidden.
    pub fn pricer(&self) -> impl Fn(&[u32]) -> Option<Tuple> {
        let number = |cells: &Vec<Vec<u32>>| cells.iter().cloned().zip(0..).collect::<HashMap<Vec<u32>, usize>>();
        let lists: Vec<_> = self.tables.iter().map(|table| table.cells.as_ref().map(number)).collect();
        move |row| {
            let mut tuple = Tuple { cost: 0.0, cells: Vec::with_capacity(lists.len()) };
            for (table, list) in self.tables.iter().zip(&lists) {
                let cell = match list {
                    Some(list) => *list.get(&table.axes.iter().map(|&axis| row[axis as usize]).collect::<Vec<_>>())?,
                    None => table
                        .axes
                        .iter()
                        .fold(0, |cell, &axis| cell * self.dims[axis as usize] + row[axis as usize] as usize),
                };
                tuple.cost += table.cost.as_ref().map_or(0.0, |cost| cost[cell]);
                tuple.cells.push(cell);
            }
            tuple.cost.is_finite().then_some(tuple)
        }
    }

    pub fn allowed_tuples(&self) -> Vec<Tuple> {
        let price = self.pricer();
        all_rows(&self.dims).iter().filter_map(|row| price(row)).collect()
    }

    /// Panics unless the answer proves itself. `slack` is the absolute error allowed in a sum or a price.
    pub fn verify(&self, answer: &Result<Outcome, Error>, slack: f64) {
        match answer {
            Ok(outcome) => self.verify_prices(outcome, &self.verify_feasible(outcome, slack), slack),
            Err(Error::Infeasible { conflicts, shortfall, .. }) => self.verify_conflicts(conflicts, *shortfall, slack),
            Err(Error::Unbounded(_)) => {
                let endless = |tuple: &Tuple| {
                    self.tables.iter().zip(&tuple.cells).all(|(table, &cell)| table.upper_at(cell) == INF)
                };
                assert!(
                    self.allowed_tuples().iter().any(|tuple| self.sign() * tuple.cost < 0.0 && endless(tuple)),
                    "{self:?}"
                );
                let mut free = self.clone();
                free.tables
                    .iter_mut()
                    .flat_map(|table| table.cost.iter_mut().flatten())
                    .filter(|cost| cost.is_finite())
                    .for_each(|cost| *cost = 0.0);
                free.verify_feasible(&free.solve(Options::new()).unwrap(), slack);
            }
            Err(error) => panic!("{error}: {self:?}"),
        }
    }

    /// Checks the plan and its objective, and gives the sums in each table's bounded cells.
    pub fn verify_feasible(&self, outcome: &Outcome, slack: f64) -> Vec<Vec<f64>> {
        let rows: Vec<_> = outcome.tuples().collect();
        assert!(
            outcome.width == self.dims.len() && rows.len() == outcome.values.len() && rows.is_sorted_by(|a, b| a < b)
        );
        let mut sums: Vec<_> = self.tables.iter().map(|table| vec![0.0; table.bounded_cells()]).collect();
        let bounds = self.tables.iter().flat_map(|table| table.lower.iter().chain(&table.upper).flatten());
        let whole = bounds.into_iter().all(|&bound| bound <= 0.0 || bound == bound.floor());
        let (price, mut total, mut size) = (self.pricer(), 0.0, 0.0);
        for (row, &amount) in rows.into_iter().zip(&outcome.values) {
            assert!(amount > 0.0 && (!whole || amount == amount.floor()));
            assert!(row.iter().zip(&self.dims).all(|(&index, &size)| (index as usize) < size));
            let tuple = price(row).expect("the plan uses a forbidden tuple");
            sums.iter_mut()
                .zip(&tuple.cells)
                .filter_map(|(sums, &cell)| sums.get_mut(cell))
                .for_each(|sum| *sum += amount);
            (total, size) = (total + amount * tuple.cost, size + (amount * tuple.cost).abs());
        }
        for (table, sums) in self.tables.iter().zip(&sums) {
            for (cell, &sum) in sums.iter().enumerate() {
                assert!(
                    table.lower_at(cell) - slack <= sum && sum <= table.upper_at(cell) + slack,
                    "{sum} in cell {cell} of {table:?}"
                );
            }
        }
        assert!((total - outcome.objective).abs() <= 1e-12 * size + slack, "{total} against {}", outcome.objective);
        assert!(self.sign() * outcome.bound <= self.sign() * outcome.objective);
        sums
    }

    /// Each table's prices, which must be complementary to the plan and add up to its objective.
    pub fn verify_slackness<'a>(&self, outcome: &'a Outcome, sums: &[Vec<f64>], slack: f64) -> Vec<&'a [f64]> {
        // An objective that cancels down to rounding dust has no small relative gap.
        assert!(outcome.optimal || (outcome.objective - outcome.bound).abs() < 1e-4 * slack, "not proven: {outcome:?}");
        let (mut rest, mut total, mut size) = (&outcome.duals[..], 0.0, 1.0);
        let prices: Vec<_> = sums.iter().map(|sums| rest.split_off(..sums.len()).unwrap()).collect();
        assert!(rest.is_empty());
        for ((table, sums), prices) in self.tables.iter().zip(sums).zip(&prices) {
            for (cell, &price) in prices.iter().enumerate().filter(|&(_, &price)| price != 0.0) {
                let bound = if self.sign() * price > 0.0 { table.lower_at(cell) } else { table.upper_at(cell) };
                assert!((sums[cell] - bound).abs() <= slack, "price {price} on a slack bound");
                (total, size) = (total + price * bound, size + (price * bound).abs());
            }
        }
        assert!(
            (total - outcome.objective).abs() <= (slack + 1e-13) * size,
            "prices add up to {total}, not {}",
            outcome.objective
        );
        prices
    }

    fn verify_prices(&self, outcome: &Outcome, sums: &[Vec<f64>], slack: f64) {
        let prices = self.verify_slackness(outcome, sums, slack);
        for tuple in self.allowed_tuples() {
            let charged: f64 = prices.iter().zip(&tuple.cells).filter_map(|(prices, &cell)| prices.get(cell)).sum();
            assert!(
                self.sign() * (tuple.cost - charged) >= -slack,
                "a tuple costs {} but is priced {charged}",
                tuple.cost
            );
        }
    }

    /// Every allowed tuple must meet the upper bounds at least as often as the lower ones, which exceed them.
    fn verify_conflicts(&self, conflicts: &[Conflict], shortfall: f64, slack: f64) {
        let (mut excess, mut weights) = (0.0, HashMap::new());
        for &Conflict { group, cell, upper, .. } in conflicts {
            let table = &self.tables[group as usize];
            excess += if upper { -table.upper_at(cell as usize) } else { table.lower_at(cell as usize) };
            *weights.entry((group as usize, cell as usize)).or_insert(0) += if upper { 1 } else { -1 };
        }
        assert!(shortfall > 0.0 && (excess - shortfall).abs() <= slack, "{excess} against {shortfall}");
        for tuple in self.allowed_tuples() {
            assert!(
                tuple.cells.into_iter().enumerate().filter_map(|cell| weights.get(&cell)).sum::<i32>() >= 0,
                "{conflicts:?}: {self:?}"
            );
        }
    }
}
