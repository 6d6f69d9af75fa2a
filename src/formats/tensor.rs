//! Cost tensors, as the public instances of axial assignment write them.

use std::io::Read;

use super::line::{Line, Place};
use super::text::Text;
use crate::base::{Grow, Result, check, mem};

/// The costs of an axial assignment.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tensor {
    /// The size of each index.
    pub dims: Vec<usize>,
    /// Row-major: the last index runs fastest.
    pub cost: Vec<f64>,
}

/// Parses a header and then costs, last index fastest, with any white space between them.
///
/// The header is the rank, then either one size for each index or, on the rank's line, one size for all. A file with
/// one number on each of its first two lines has no header: it holds n³ costs, one a line. A line that begins with `#`
/// is a comment. Time and memory are linear in the length of the text.
pub fn parse_tensor(source: impl Read) -> Result<Tensor> {
    let mut text = Text::new(source)?;
    let (mut cost, mut header) = (Vec::new(), None::<Header>);
    while let Some(mut line) = text.next_line()? {
        let place = line.place;
        match &header {
            _ if line.rest().starts_with(b"#") => {}
            Some(header) => header.add_costs(line, &mut cost)?,
            None if line.clone().nth(1).is_none() => cost.try_push(line.number("a cost")?)?,
            None if cost.is_empty() => header = Some(Header::parse(line.size("the rank")?, line, true)?),
            None if cost.len() == 1 && cost[0] == line.clone().count() as f64 => {
                header = Some(Header::parse(line.clone().count(), line, false)?);
                cost.clear();
            }
            None => {
                line.number("a cost")?;
                let cause = "several numbers, but no header; that is the rank, then a line with as many sizes";
                return Err(place.invalid(cause));
            }
        }
    }
    let (count, end) = (cost.len(), text.place());
    let dims = match header {
        Some(Header { place, cells, .. }) if count < cells => {
            let cause = format_args!("the file ends after {count} of the {cells} costs that line {} gives", place.0);
            return Err(end.invalid(cause));
        }
        Some(header) => header.dims,
        None if count == 0 => return Err(end.invalid("the file has no numbers")),
        None => match (count as f64).cbrt().round() as usize {
            n if n.pow(3) == count => mem::filled(n, 3)?,
            _ => {
                let cause = format_args!("the file ends after {count} costs; with no header it must have n^3 of them");
                return Err(end.invalid(cause));
            }
        },
    };
    Ok(Tensor { dims, cost })
}

struct Header {
    place: Place,
    dims: Vec<usize>,
    cells: usize,
}

impl Header {
    /// Reads the sizes. One may stand for all if they share the rank's line.
    fn parse(rank: usize, mut line: Line, beside_rank: bool) -> Result<Self> {
        let (place, sizes) = (line.place, line.clone().count());
        let dims = match check::rank(format_args!("line {}: the rank", place.0), rank)? {
            1.. if sizes == 1 && beside_rank => mem::filled(line.size("the size")?, rank)?,
            _ if sizes == rank => mem::try_collect((0..rank).map(|_| line.size("a size")))?,
            _ => return Err(place.invalid(format_args!("the header gives rank {rank}, but {sizes} sizes"))),
        };
        let cells = check::cells("the tensor", &dims).map_err(|error| place.too_large(error))?;
        Ok(Self { place, dims, cells })
    }

    fn add_costs(&self, mut line: Line, cost: &mut Vec<f64>) -> Result<()> {
        while !line.is_empty() {
            let value = line.number("a cost")?;
            if cost.len() == self.cells {
                let cause = format_args!("more costs than the {} that line {} gives", self.cells, self.place.0);
                return Err(line.place.invalid(cause));
            }
            cost.try_push(value)?;
        }
        Ok(())
    }
}
