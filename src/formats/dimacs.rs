//! The min-cost flow format of the first DIMACS challenge.

use std::io::Read;

use super::line::{Line, Place, Quoted};
use super::text::Text;
use crate::base::check::Number;
use crate::base::{Grow, Result, mem};

/// How many more nodes a file may claim than its lines could mention.
const SPARE_NODES: usize = 1 << 16;

/// A min-cost flow network. Nodes are numbered from 0, and arcs are in the file's order.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dimacs {
    /// Outflow minus inflow at each node.
    pub supply: Vec<f64>,
    /// Where each arc begins.
    pub tail: Vec<u32>,
    /// Where each arc ends.
    pub head: Vec<u32>,
    /// The cost of a unit on each arc.
    pub cost: Vec<f64>,
    /// The least flow on each arc.
    pub lower: Vec<f64>,
    /// The most flow on each arc.
    pub upper: Vec<f64>,
}

/// The `p` line.
#[derive(Clone, Copy)]
struct Problem {
    place: Place,
    nodes: usize,
    arcs: usize,
}

/// Parses the lines `c COMMENT`, `p min NODES ARCS`, `n ID SUPPLY` and `a TAIL HEAD LOWER UPPER COST`, with ids from 1.
///
/// Time and memory are linear in the length of the text.
pub fn parse_dimacs(source: impl Read) -> Result<Dimacs> {
    let mut text = Text::new(source)?;
    let (mut network, mut supplies, mut problem) = (Dimacs::default(), Vec::new(), None::<Problem>);
    while let Some(mut line) = text.next_line()? {
        let (place, kind) = (line.place, line.word("its kind")?);
        match (kind, problem) {
            ([b'c' | b'C' | b'#', ..], _) => {}
            (b"p" | b"P", None) => problem = Some(Problem::parse(line)?),
            (b"p" | b"P", Some(first)) => {
                return Err(place.invalid(format_args!("a second \"p\" line; the first is line {}", first.place.0)));
            }
            (b"n" | b"N", Some(problem)) => {
                supplies.try_push((line.node("the node", problem.nodes)?, line.finite("the supply")?, place))?;
                line.end("the supply")?;
            }
            (b"a" | b"A", Some(problem)) => network.add_arc(line, problem)?,
            (b"n" | b"N" | b"a" | b"A", None) => {
                return Err(place.invalid("a node or an arc comes before the line \"p min NODES ARCS\""));
            }
            _ => {
                return Err(place.invalid(format_args!("a DIMACS line begins with c, p, n or a, not {}", Quoted(kind))));
            }
        }
    }
    let problem = problem.ok_or_else(|| text.place().invalid("the file ends with no line \"p min NODES ARCS\""))?;
    let (arcs, header) = (network.tail.len(), problem.place.0);
    if arcs < problem.arcs {
        let cause = format_args!("the file ends after {arcs} of the {} arcs that line {header} gives", problem.arcs);
        return Err(text.place().invalid(cause));
    }
    network.supply = problem.spread(&supplies)?;
    Ok(network)
}

impl Problem {
    fn parse(mut line: Line) -> Result<Self> {
        let (place, kind) = (line.place, line.word("the kind of problem")?);
        if !kind.eq_ignore_ascii_case(b"min") {
            return Err(place.unsupported(format_args!("the problem is {}, and only \"min\" is read", Quoted(kind))));
        }
        let problem = Self { place, nodes: line.size("the number of nodes")?, arcs: line.size("the number of arcs")? };
        line.end("the number of arcs").map(|()| problem)
    }

    /// A supply for every node. This is the one buffer that no data need back, so its size is tied to the file's.
    fn spread(self, supplies: &[(u32, f64, Place)]) -> Result<Vec<f64>> {
        let (nodes, mentioned) = (self.nodes, 2 * self.arcs + supplies.len());
        if nodes > mentioned + SPARE_NODES {
            let cause = format_args!(
                "{nodes} nodes, of which the file mentions at most {mentioned}; the limit is {SPARE_NODES} more"
            );
            return Err(self.place.too_large(cause));
        }
        let mut supply = mem::filled(f64::NAN, nodes)?;
        for &(node, amount, place) in supplies {
            if !std::mem::replace(&mut supply[node as usize], amount).is_nan() {
                return Err(place.invalid(format_args!("node {} has a supply already", node + 1)));
            }
        }
        supply.iter_mut().filter(|amount| amount.is_nan()).for_each(|amount| *amount = 0.0);
        Ok(supply)
    }
}

impl Dimacs {
    fn add_arc(&mut self, mut line: Line, problem: Problem) -> Result<()> {
        if self.tail.len() == problem.arcs {
            let cause = format_args!("more arcs than the {} that line {} gives", problem.arcs, problem.place.0);
            return Err(line.place.invalid(cause));
        }
        self.tail.try_push(line.node("the tail", problem.nodes)?)?;
        self.head.try_push(line.node("the head", problem.nodes)?)?;
        // The upper bound may be rounded, since files write 2^63 - 1 for "no limit".
        let (lower, upper) = (line.finite("the lower bound")?, line.rounded("the upper bound")?);
        self.cost.try_push(line.number("the cost")?)?;
        line.end("the cost")?;
        if lower > upper {
            let (lower, upper) = (Number(lower), Number(upper));
            let cause = format_args!("the upper bound {upper} is below the lower bound {lower}; inf means no limit");
            return Err(line.place.invalid(cause));
        }
        self.lower.try_push(lower)?;
        self.upper.try_push(upper)
    }
}
