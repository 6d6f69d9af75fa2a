//! Certificates for min-cost flow. They share no code with the solver.

use planbound::flow::{self, Network};
use planbound::{Conflict, Error, Options, Outcome};

const INF: f64 = f64::INFINITY;

/// A network that owns its buffers.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub supply_min: Vec<f64>,
    pub supply_max: Vec<f64>,
    pub tail: Vec<u32>,
    pub head: Vec<u32>,
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub maximize: bool,
}

impl Problem {
    pub fn add_arc(&mut self, tail: usize, head: usize, (lower, upper): (f64, f64), cost: f64) {
        self.tail.push(tail as u32);
        self.head.push(head as u32);
        self.lower.push(lower);
        self.upper.push(upper);
        self.cost.push(cost);
    }

    pub fn solve(&self, options: Options) -> Result<Outcome, Error> {
        let network = Network::new(self.supply_min.len(), &self.tail, &self.head, &self.cost);
        let network = network.supply_range(&self.supply_min, &self.supply_max).lower(&self.lower).upper(&self.upper);
        flow::solve(&network, &options.maximize(self.maximize))
    }

    fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// Panics unless the answer proves itself. `slack` is the absolute error allowed in a flow or a price.
    pub fn verify(&self, answer: &Result<Outcome, Error>, slack: f64) {
        match answer {
            Ok(outcome) => {
                self.verify_feasible(outcome, slack);
                self.verify_optimal(outcome, slack);
            }
            Err(Error::Infeasible { conflicts, shortfall, .. }) => self.verify_conflicts(conflicts, *shortfall, slack),
            Err(Error::Unbounded(_)) => {
                assert!(self.has_gainful_cycle(), "not unbounded: {self:?}");
                let free = Self {
                    cost: self.cost.iter().map(|&c| if c.is_finite() { 0.0 } else { c }).collect(),
                    ..self.clone()
                };
                free.verify_feasible(&free.solve(Options::new()).unwrap(), slack);
            }
            Err(error) => panic!("{error}: {self:?}"),
        }
    }

    fn supplies(&self, flow: &[f64]) -> Vec<f64> {
        let mut supplies = vec![0.0; self.supply_min.len()];
        for (arc, amount) in flow.iter().enumerate() {
            supplies[self.tail[arc] as usize] += amount;
            supplies[self.head[arc] as usize] -= amount;
        }
        supplies
    }

    pub fn verify_feasible(&self, outcome: &Outcome, slack: f64) {
        assert_eq!(outcome.values.len(), self.tail.len());
        let (mut total, mut size) = (0.0, 0.0);
        for (arc, &amount) in outcome.values.iter().enumerate() {
            assert!(
                self.lower[arc] - slack <= amount && amount <= self.upper[arc] + slack,
                "arc {arc} carries {amount}"
            );
            if amount != 0.0 {
                assert!(self.cost[arc].is_finite(), "arc {arc} is forbidden");
                (total, size) = (total + amount * self.cost[arc], size + (amount * self.cost[arc]).abs());
            }
        }
        for (node, supply) in self.supplies(&outcome.values).into_iter().enumerate() {
            assert!(self.supply_min[node] - slack <= supply && supply <= self.supply_max[node] + slack, "node {node}");
        }
        assert!((total - outcome.objective).abs() <= 1e-12 * size, "{total} against {}", outcome.objective);
        assert!(self.sign() * outcome.bound <= self.sign() * outcome.objective);
    }

    /// Complementary slackness.
    fn verify_optimal(&self, outcome: &Outcome, slack: f64) {
        // An objective that cancels down to rounding dust has no small relative gap.
        assert!(
            outcome.optimal || (outcome.objective - outcome.bound).abs() < 1e-4 * slack,
            "not proven: {outcome:?} for {self:?}"
        );
        let holds = |reduced: f64, amount: f64, lower: f64, upper: f64| {
            let reduced = self.sign() * reduced;
            (reduced <= slack || amount <= lower + slack) && (reduced >= -slack || amount >= upper - slack)
        };
        let dual = &outcome.duals;
        for arc in (0..self.tail.len()).filter(|&arc| self.cost[arc].is_finite()) {
            let reduced = self.cost[arc] + (dual[self.tail[arc] as usize] - dual[self.head[arc] as usize]);
            assert!(holds(reduced, outcome.values[arc], self.lower[arc], self.upper[arc]), "arc {arc}: {reduced}");
        }
        for (node, supply) in self.supplies(&outcome.values).into_iter().enumerate() {
            assert!(holds(-dual[node], supply, self.supply_min[node], self.supply_max[node]), "node {node}");
        }
    }

    /// The conflicts must be the supplies of a set of nodes and the bounds of all arcs across its border.
    fn verify_conflicts(&self, conflicts: &[Conflict], shortfall: f64, slack: f64) {
        assert!(shortfall > 0.0);
        let nodes: Vec<_> = conflicts.iter().filter(|conflict| conflict.group == 1).collect();
        if nodes.is_empty() {
            let &[Conflict { cell, upper, .. }] = conflicts else { panic!("{conflicts:?}") };
            let forced = if upper { -self.upper[cell as usize] } else { self.lower[cell as usize] };
            return assert!(self.cost[cell as usize].is_infinite() && forced == shortfall);
        }
        let (sends, mut inside) = (!nodes[0].upper, vec![false; self.supply_min.len()]);
        let mut excess = 0.0;
        for node in &nodes {
            assert_eq!(node.upper, !sends);
            inside[node.cell as usize] = true;
            excess += if sends { self.supply_min[node.cell as usize] } else { -self.supply_max[node.cell as usize] };
        }
        let mut expected = Vec::new();
        for arc in (0..self.tail.len()).filter(|&arc| self.cost[arc].is_finite()) {
            let (leaves, enters) = (inside[self.tail[arc] as usize], inside[self.head[arc] as usize]);
            if leaves != enters {
                expected.push((arc as u64, leaves == sends));
                excess += if leaves == sends { -self.upper[arc] } else { self.lower[arc] };
            }
        }
        let given: Vec<_> = conflicts.iter().filter(|c| c.group == 0).map(|c| (c.cell, c.upper)).collect();
        assert_eq!(given, expected);
        assert!((excess - shortfall).abs() <= slack, "{excess} against {shortfall}");
    }

    /// Bellman-Ford over the directions that have no bound.
    fn has_gainful_cycle(&self) -> bool {
        let hub = self.supply_min.len();
        let mut arcs = Vec::new();
        let mut add = |tail: usize, head: usize, lower: f64, upper: f64, cost: f64| {
            arcs.extend((upper == INF).then_some((tail, head, cost)));
            arcs.extend((lower == -INF).then_some((head, tail, -cost)));
        };
        for arc in (0..self.tail.len()).filter(|&arc| self.cost[arc].is_finite()) {
            add(
                self.tail[arc] as usize,
                self.head[arc] as usize,
                self.lower[arc],
                self.upper[arc],
                self.sign() * self.cost[arc],
            );
        }
        (0..hub).for_each(|node| add(hub, node, self.supply_min[node], self.supply_max[node], 0.0));
        let mut distance = vec![0.0; hub + 1];
        (0..hub + 2).all(|_| {
            let mut changed = false;
            for &(tail, head, cost) in &arcs {
                if distance[tail] + cost < distance[head] {
                    (distance[head], changed) = (distance[tail] + cost, true);
                }
            }
            changed
        })
    }
}
