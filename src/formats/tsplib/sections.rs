//! The data sections of a TSPLIB file. Each grows with the lines that are there, and is arranged only when complete.

use crate::base::check::{self, Number};
use crate::base::{Grow, Result, mem};
use crate::formats::line::{Line, Place};

/// `NODE_COORD_SECTION` or `DISPLAY_DATA_SECTION`: lines of an id and its coordinates, in any order.
#[derive(Default)]
pub struct Points {
    /// The first line's number of coordinates.
    pub dim: usize,
    nodes: Vec<(u32, Place)>,
    coordinates: Vec<f64>,
}

impl Points {
    /// `dim` is the number of coordinates, if the header fixes it.
    pub fn add(&mut self, mut line: Line, n: usize, dim: Option<usize>) -> Result<()> {
        if self.nodes.len() == n {
            return Err(line.place.invalid(format_args!("more nodes than the {n} that DIMENSION gives")));
        }
        self.nodes.try_push((line.node("the node's id", n)?, line.place))?;
        if self.dim == 0 {
            self.dim = dim.unwrap_or_else(|| line.clone().count().clamp(2, 3));
        }
        let names = &["the x coordinate", "the y coordinate", "the z coordinate"][..self.dim];
        for name in names {
            self.coordinates.try_push(line.finite(name)?)?;
        }
        line.end(names[self.dim - 1])
    }

    /// The points in the order of their ids. `end` is where the section ends.
    pub fn arrange(&self, n: usize, end: Place) -> Result<Vec<f64>> {
        if self.nodes.len() < n {
            let cause =
                format_args!("the section ends after {} of the {n} nodes that DIMENSION gives", self.nodes.len());
            return Err(end.invalid(cause));
        }
        let mut points = mem::filled(f64::NAN, self.coordinates.len())?;
        for (at, &(node, place)) in self.nodes.iter().enumerate() {
            let point = &mut points[node as usize * self.dim..][..self.dim];
            if !point[0].is_nan() {
                return Err(place.invalid(format_args!("node {} has coordinates already", node + 1)));
            }
            point.copy_from_slice(&self.coordinates[at * self.dim..][..self.dim]);
        }
        Ok(points)
    }
}

/// An `EDGE_WEIGHT_FORMAT`, as the part of each row that it lists.
#[derive(Clone, Copy)]
pub struct Layout {
    before: bool,
    diagonal: bool,
    after: bool,
}

/// The matrix is symmetric, so one triangle by columns is the other by rows.
pub const LAYOUTS: [(&str, Layout); 9] = [
    ("FULL_MATRIX", Layout { before: true, diagonal: true, after: true }),
    ("UPPER_ROW", Layout { before: false, diagonal: false, after: true }),
    ("LOWER_COL", Layout { before: false, diagonal: false, after: true }),
    ("LOWER_ROW", Layout { before: true, diagonal: false, after: false }),
    ("UPPER_COL", Layout { before: true, diagonal: false, after: false }),
    ("UPPER_DIAG_ROW", Layout { before: false, diagonal: true, after: true }),
    ("LOWER_DIAG_COL", Layout { before: false, diagonal: true, after: true }),
    ("LOWER_DIAG_ROW", Layout { before: true, diagonal: true, after: false }),
    ("UPPER_DIAG_COL", Layout { before: true, diagonal: true, after: false }),
];

/// `EDGE_WEIGHT_SECTION`: numbers with any white space between them.
pub struct Weights {
    n: usize,
    layout: Layout,
    wanted: usize,
    listed: Vec<f64>,
}

impl Weights {
    pub fn new(n: usize, layout: Layout, place: Place) -> Result<Self> {
        let triangle = (check::cells("the matrix", &[n, n]).map_err(|error| place.too_large(error))? - n) / 2;
        let part = |listed: bool, count: usize| if listed { count } else { 0 };
        let wanted = part(layout.before, triangle) + part(layout.diagonal, n) + part(layout.after, triangle);
        Ok(Self { n, layout, wanted, listed: Vec::new() })
    }

    fn is_full(&self) -> bool {
        self.layout.before && self.layout.after
    }

    pub fn add(&mut self, mut line: Line) -> Result<()> {
        while !line.is_empty() {
            let (weight, at) = (line.number("a weight")?, self.listed.len());
            if at == self.wanted {
                let cause = format_args!("more weights than the {at} that DIMENSION and EDGE_WEIGHT_FORMAT give");
                return Err(line.place.invalid(cause));
            }
            let (row, column) = (at / self.n, at % self.n);
            if self.is_full() && column < row && self.listed[column * self.n + row] != weight {
                let (from, to, back) = (row + 1, column + 1, Number(self.listed[column * self.n + row]));
                let cause = format_args!("node {from} to {to} is {}, but {to} to {from} is {back}", Number(weight));
                return Err(line.place.invalid(format_args!("the matrix is not symmetric: {cause}")));
            }
            self.listed.try_push(weight)?;
        }
        Ok(())
    }

    /// The n x n matrix, with a diagonal of 0. `end` is where the section ends.
    pub fn arrange(self, end: Place) -> Result<Vec<f64>> {
        let (n, count, wanted, layout) = (self.n, self.listed.len(), self.wanted, self.layout);
        if count < wanted {
            let cause = format_args!("{count} of the {wanted} weights that DIMENSION and EDGE_WEIGHT_FORMAT give");
            return Err(end.invalid(format_args!("the section ends after {cause}")));
        }
        let mut matrix = self.listed;
        if !(layout.before && layout.after) {
            let listed = std::mem::replace(&mut matrix, mem::filled(0.0, n * n)?);
            let diagonal = usize::from(layout.diagonal);
            let columns = |row: usize| if layout.before { 0..row + diagonal } else { row + 1 - diagonal..n };
            for ((i, j), weight) in (0..n).flat_map(|i| columns(i).map(move |j| (i, j))).zip(listed) {
                (matrix[i * n + j], matrix[j * n + i]) = (weight, weight);
            }
        }
        matrix.iter_mut().step_by(n + 1).for_each(|entry| *entry = 0.0);
        Ok(matrix)
    }
}

/// `FIXED_EDGES_SECTION`: pairs of ids, and then -1.
#[derive(Default)]
pub struct Edges {
    ends: Vec<u32>,
    closed: bool,
}

impl Edges {
    pub fn add(&mut self, mut line: Line, n: usize) -> Result<()> {
        while !line.is_empty() && !self.closed {
            if line.clone().next() == Some(b"-1") {
                self.closed = line.next().is_some();
            } else {
                self.ends.try_extend([line.node("an edge's first end", n)?, line.node("an edge's second end", n)?])?;
            }
        }
        line.end("-1")
    }

    /// The ends of the edges. `end` is where the section ends.
    pub fn arrange(self, end: Place) -> Result<Vec<u32>> {
        if self.closed { Ok(self.ends) } else { Err(end.invalid("FIXED_EDGES_SECTION ends without its -1")) }
    }
}
