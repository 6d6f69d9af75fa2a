//! A simplex basis over tuples: as many *basic* tuples as there are *tight* rows, whose sums fix their amounts.
//!
//! Rows that are not tight take no room in the inverse, so a table of capacities that seldom bind costs little. An
//! exchange takes time quadratic in the number of tight rows.

use super::inverse::Inverse;
use crate::base::{Grow, Result, Run, mem};
use crate::simd::lines;

const NONE: u32 = u32::MAX;
/// An inverse with more lines than this outgrows the cache, and each entry is more work.
const CACHED: usize = 700;
/// A rate below this is taken for 0.
pub const LEAST_RATE: f64 = 1e-9;

/// The tuples that the simplex may use.
pub struct Pool {
    rank: usize,
    /// The number of rows that each is in.
    pub height: usize,
    tuples: Vec<u32>,
    rows: Vec<u32>,
    pub costs: Vec<f64>,
}

impl Pool {
    pub fn new(rank: usize, height: usize) -> Self {
        Self { rank, height, tuples: Vec::new(), rows: Vec::new(), costs: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }

    pub fn tuple(&self, column: usize) -> &[u32] {
        &self.tuples[column * self.rank..][..self.rank]
    }

    #[inline]
    pub fn rows(&self, column: usize) -> impl Iterator<Item = usize> {
        self.rows[column * self.height..][..self.height].iter().map(|&row| row as usize)
    }

    /// The sum of some value over a column's rows.
    #[inline]
    pub fn total(&self, column: usize, values: &[f64]) -> f64 {
        self.rows(column).map(|row| values[row]).sum()
    }

    pub fn push(&mut self, tuple: &[u32], rows: impl Iterator<Item = usize>, cost: f64) -> Result<()> {
        self.tuples.try_extend(tuple.iter().copied())?;
        self.rows.try_extend(rows.map(|row| row as u32))?;
        self.costs.try_push(cost)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Variable {
    /// The amount of a tuple: by its column when it enters, and by its place among the basic ones when it leaves.
    Tuple(usize),
    /// The sum of a row.
    Row(usize),
}

pub struct Basis {
    pub pool: Pool,
    /// Columns of the pool.
    pub basic: Vec<usize>,
    pub tight: Vec<usize>,
    /// Each row's place among the tight ones.
    places: Vec<u32>,
    pub inverse: Inverse,
    /// As the entering variable rises: how the basic amounts move, and the sums of the rows in `moved`.
    pub amount_rates: Vec<f64>,
    pub row_rates: Vec<f64>,
    pub moved: Vec<usize>,
    is_moved: Vec<bool>,
    /// How the leaving variable moves with each tight row's sum.
    pub influence: Vec<f64>,
}

impl Basis {
    pub fn new(pool: Pool, rows: usize) -> Result<Self> {
        Ok(Self {
            pool,
            basic: Vec::new(),
            tight: Vec::new(),
            places: mem::filled(NONE, rows)?,
            inverse: Inverse::default(),
            amount_rates: Vec::new(),
            row_rates: mem::filled(0.0, rows)?,
            moved: Vec::new(),
            is_moved: mem::filled(false, rows)?,
            influence: Vec::new(),
        })
    }

    pub fn is_tight(&self, row: usize) -> bool {
        self.places[row] != NONE
    }

    /// Finds the rates for a variable that enters. A tuple gets the last of the amounts' rates.
    pub fn aim(&mut self, run: &Run, entering: Variable) -> Result<()> {
        run.tick(64 + self.basic.len() * (2 + 2 * self.pool.height))?;
        self.moved.drain(..).for_each(|row| (self.row_rates[row], self.is_moved[row]) = (0.0, false));
        self.amount_rates.clear();
        let mut newcomer = None;
        match entering {
            Variable::Row(row) => {
                self.amount_rates.try_extend(self.inverse.line(self.places[row] as usize).iter().copied())?
            }
            Variable::Tuple(column) => {
                self.amount_rates.try_extend(self.basic.iter().map(|_| 0.0))?;
                for place in self.pool.rows(column).map(|row| self.places[row]).filter(|&place| place != NONE) {
                    lines::add_multiple(&mut self.amount_rates, -1.0, self.inverse.line(place as usize));
                }
                self.amount_rates.try_push(1.0)?;
                newcomer = Some(column);
            }
        }
        for (column, &rate) in self.basic.iter().copied().chain(newcomer).zip(&self.amount_rates) {
            for row in self.pool.rows(column).filter(|&row| rate != 0.0 && self.places[row] == NONE) {
                self.row_rates[row] += rate;
                if !std::mem::replace(&mut self.is_moved[row], true) {
                    self.moved.try_push(row)?;
                }
            }
        }
        Ok(())
    }

    /// Finds the `influence` on a variable that leaves, and gives its rate.
    pub fn trace(&mut self, run: &Run, leaving: Variable) -> Result<f64> {
        let (places, rate) = match leaving {
            Variable::Tuple(place) => (mem::collect([place])?, self.amount_rates[place]),
            Variable::Row(row) => {
                let inside = |&place: &usize| self.pool.rows(self.basic[place]).any(|other| other == row);
                (mem::collect((0..self.basic.len()).filter(inside))?, self.row_rates[row])
            }
        };
        run.tick(self.basic.len() * (2 + places.len() + self.pool.height))?;
        let influence = |line: usize| places.iter().map(|&place| self.inverse.line(line)[place]).sum::<f64>();
        self.influence.clear();
        self.influence.try_extend((0..self.tight.len()).map(influence))?;
        Ok(rate)
    }

    /// Makes the exchange that `aim` and `trace` prepared. An entering tuple is appended to `basic`, and then a
    /// leaving one is swapped out. A limit can only stop it before it changes anything.
    pub fn exchange(&mut self, run: &Run, entering: Variable, leaving: Variable, rate: f64) -> Result<()> {
        let counts = |influence: f64| influence.abs() > 1e-15;
        let per_line = 8 + self.basic.len() / 4 + self.basic.len().saturating_sub(CACHED);
        run.tick(per_line * self.influence.iter().filter(|&&influence| counts(influence)).count())?;
        self.inverse.reserve(run)?;
        if let Variable::Tuple(column) = entering {
            self.basic.try_push(column)?;
            self.inverse.push_entry();
        }
        for (line, &influence) in self.influence.iter().enumerate().filter(|(_, influence)| counts(**influence)) {
            self.inverse.add(line, -influence / rate, &self.amount_rates);
        }
        match leaving {
            Variable::Tuple(place) => {
                self.basic.swap_remove(place);
                self.inverse.swap_remove_entry(place);
            }
            Variable::Row(row) => {
                self.inverse.push_line();
                self.inverse.add(self.tight.len(), 1.0 / rate, &self.amount_rates);
                self.places[row] = self.tight.len() as u32;
                self.tight.try_push(row)?;
            }
        }
        if let Variable::Row(row) = entering {
            let place = std::mem::replace(&mut self.places[row], NONE) as usize;
            self.tight.swap_remove(place);
            self.inverse.swap_remove_line(place);
            if let Some(&last) = self.tight.get(place) {
                self.places[last] = place as u32;
            }
        }
        Ok(())
    }

    /// Builds the inverse afresh. Tuples and rows that make it singular leave.
    pub fn refactor(&mut self, run: &Run) -> Result<()> {
        let was_tight = mem::collect(self.places.iter().map(|&place| place != NONE))?;
        self.tight.drain(..).for_each(|row| self.places[row] = NONE);
        self.inverse.clear();
        for entering in std::mem::take(&mut self.basic).into_iter().map(Variable::Tuple) {
            self.aim(run, entering)?;
            let size = |row: usize| self.row_rates[row].abs();
            let rows = self.moved.iter().copied().filter(|&row| was_tight[row] && size(row) > LEAST_RATE);
            if let Some(leaving) = rows.max_by(|&a, &b| size(a).total_cmp(&size(b))).map(Variable::Row) {
                let rate = self.trace(run, leaving)?;
                self.exchange(run, entering, leaving, rate)?;
            }
        }
        Ok(())
    }

    /// Shrinks the pool to the basic columns, which come first, and these others.
    pub fn keep(&mut self, others: impl Iterator<Item = usize>) -> Result<()> {
        let mut pool = Pool::new(self.pool.rank, self.pool.height);
        for column in self.basic.iter().copied().chain(others) {
            pool.push(self.pool.tuple(column), self.pool.rows(column), self.pool.costs[column])?;
        }
        self.basic.iter_mut().zip(0..).for_each(|(column, number)| *column = number);
        self.pool = pool;
        Ok(())
    }
}
