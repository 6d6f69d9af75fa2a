//! Symmetric travelling salesman instances in the TSPLIB format (Reinelt, 1991): keywords, then sections of data.

mod metric;
mod sections;

use std::io::Read;

use self::metric::{METRICS, Metric};
use self::sections::{Edges, LAYOUTS, Layout, Points, Weights};
use super::line::{Line, Place, Quoted};
use super::text::Text;
use crate::base::Result;

/// A symmetric travelling salesman instance. Nodes are numbered from 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tsplib {
    /// The file's `NAME`.
    pub name: String,
    /// The file's `EDGE_WEIGHT_TYPE`, in capitals: `EUC_2D`, `GEO`, `EXPLICIT` and so on.
    pub weight_type: &'static str,
    /// The number of nodes.
    pub n: usize,
    /// The number of coordinates of a point: 2, 3, or 0 if the file has none.
    pub dim: usize,
    /// `n × dim` coordinates, as the file has them.
    pub points: Vec<f64>,
    /// The `n × n` distances, rounded as the format says. Empty unless the file lists them or they were asked for.
    pub cost: Vec<f64>,
    /// `n × 2` positions for drawing, or empty. They play no part in distances.
    pub display: Vec<f64>,
    /// The ends of the edges that the file wants in every tour, in pairs. The solvers do not take them.
    pub fixed_edges: Vec<u32>,
}

/// Parses a file of `TYPE: TSP`. With `matrix`, distances are computed from the points, in O(n²) time and memory.
/// Otherwise time and memory are linear in the length of the text.
pub fn parse_tsplib(source: impl Read, matrix: bool) -> Result<Tsplib> {
    let (mut text, mut parser) = (Text::new(source)?, Parser::default());
    while let Some(line) = text.next_line()? {
        if !parser.take(line)? {
            break;
        }
    }
    parser.finish(text.place(), matrix)
}

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Name,
    Ignored,
    Type,
    Dimension,
    WeightType,
    WeightFormat,
    Points,
    Display,
    Weights,
    Edges,
    End,
}

const KEYS: [(&str, Key); 15] = [
    ("NAME", Key::Name),
    ("COMMENT", Key::Ignored),
    ("CAPACITY", Key::Ignored),
    ("NODE_COORD_TYPE", Key::Ignored),
    ("DISPLAY_DATA_TYPE", Key::Ignored),
    ("TYPE", Key::Type),
    ("DIMENSION", Key::Dimension),
    ("EDGE_WEIGHT_TYPE", Key::WeightType),
    ("EDGE_WEIGHT_FORMAT", Key::WeightFormat),
    ("NODE_COORD_SECTION", Key::Points),
    ("DISPLAY_DATA_SECTION", Key::Display),
    ("EDGE_WEIGHT_SECTION", Key::Weights),
    ("FIXED_EDGES_SECTION", Key::Edges),
    ("FIXED_EDGES", Key::Edges),
    ("EOF", Key::End),
];

fn is(word: &[u8], name: &str) -> bool {
    word.eq_ignore_ascii_case(name.as_bytes())
}

/// The section that lines of numbers go to.
enum Section {
    Points(Points),
    Display(Points),
    Weights(Weights),
    Edges(Edges),
}

#[derive(Default)]
struct Parser {
    file: Tsplib,
    /// The line of each `Key` seen so far.
    seen: [Option<Place>; Key::End as usize + 1],
    metric: Option<&'static Metric>,
    layout: Option<Layout>,
    section: Option<Section>,
}

impl Parser {
    fn has(&self, key: Key) -> bool {
        self.seen[key as usize].is_some()
    }

    /// Takes one line, and tells whether to go on.
    fn take(&mut self, mut line: Line) -> Result<bool> {
        let (place, whole) = (line.place, line.clone());
        let word = line.key();
        if word.starts_with(b"#") {
            return Ok(true);
        } else if !word.first().is_some_and(u8::is_ascii_alphabetic) || is(word, "inf") || is(word, "nan") {
            return self.data(whole).map(|()| true);
        }
        let Some(&(name, key)) = KEYS.iter().find(|(name, _)| is(word, name)) else {
            return Err(place.invalid(format_args!("{} is not a keyword of a symmetric TSPLIB file", Quoted(word))));
        };
        self.close(place)?;
        if let Some(first) = self.seen[key as usize].replace(place).filter(|_| key != Key::Ignored) {
            return Err(place.invalid(format_args!("a second {name}; the first is on line {}", first.0)));
        }
        match key {
            Key::Ignored | Key::End => {}
            Key::Name => self.file.name = name_from(line.rest()),
            Key::Type | Key::WeightType | Key::WeightFormat => self.choose(key, name, line)?,
            Key::Dimension => {
                self.file.n = line.size(name)?;
                line.end(name)?;
            }
            Key::Points | Key::Display | Key::Weights | Key::Edges => self.open(key, name, line)?,
        }
        Ok(key != Key::End)
    }

    /// Takes a keyword whose value is one of a list. Text may follow the value.
    fn choose(&mut self, key: Key, name: &str, mut line: Line) -> Result<()> {
        let value = line.word(&format!("the value of {name}"))?;
        let unsupported = |known| line.place.unsupported(format_args!("{name} is {}; {known}", Quoted(value)));
        match key {
            Key::WeightType if is(value, "EXPLICIT") => self.file.weight_type = "EXPLICIT",
            Key::WeightType => {
                let metric = METRICS.iter().find(|metric| is(value, metric.name));
                let metric = metric.ok_or_else(|| unsupported("no such distance is known"))?;
                (self.metric, self.file.weight_type) = (Some(metric), metric.name);
            }
            Key::WeightFormat if !is(value, "FUNCTION") => {
                let layout = LAYOUTS.iter().find(|(name, _)| is(value, name));
                self.layout = Some(layout.ok_or_else(|| unsupported("no such layout is known"))?.1);
            }
            Key::Type if !is(value, "TSP") && !is(value, "STSP") => return Err(unsupported("only TSP is read")),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, key: Key, name: &str, line: Line) -> Result<()> {
        let needs = |what| line.place.invalid(format_args!("{name} needs {what} before it"));
        self.section = Some(match key {
            _ if !self.has(Key::Dimension) => return Err(needs("DIMENSION")),
            Key::Points => Section::Points(Points::default()),
            Key::Display => Section::Display(Points::default()),
            Key::Weights => {
                let layout = self.layout.ok_or_else(|| needs("the matrix's EDGE_WEIGHT_FORMAT"))?;
                Section::Weights(Weights::new(self.file.n, layout, line.place)?)
            }
            _ => Section::Edges(Edges::default()),
        });
        if line.is_empty() { Ok(()) } else { self.data(line) }
    }

    fn data(&mut self, line: Line) -> Result<()> {
        match &mut self.section {
            Some(Section::Points(points)) => points.add(line, self.file.n, self.metric.map(|metric| metric.dim)),
            Some(Section::Display(points)) => points.add(line, self.file.n, Some(2)),
            Some(Section::Weights(weights)) => weights.add(line),
            Some(Section::Edges(edges)) => edges.add(line, self.file.n),
            None => Err(line.place.invalid(format_args!("{} is outside any section", Quoted(line.rest())))),
        }
    }

    fn close(&mut self, end: Place) -> Result<()> {
        let file = &mut self.file;
        match self.section.take() {
            Some(Section::Points(points)) => (file.dim, file.points) = (points.dim, points.arrange(file.n, end)?),
            Some(Section::Display(points)) => file.display = points.arrange(file.n, end)?,
            Some(Section::Weights(weights)) => file.cost = weights.arrange(end)?,
            Some(Section::Edges(edges)) => file.fixed_edges = edges.arrange(end)?,
            None => {}
        }
        Ok(())
    }

    fn finish(mut self, end: Place, matrix: bool) -> Result<Tsplib> {
        self.close(end)?;
        let data = if self.metric.is_some() { Key::Points } else { Key::Weights };
        for wanted in [Key::Dimension, Key::WeightType, data] {
            if let Some((name, _)) = KEYS.iter().find(|&&(_, key)| key == wanted && !self.has(key)) {
                return Err(end.invalid(format_args!("the file ends with no {name}")));
            }
        }
        let Some(Metric { name, dim, .. }) = self.metric else { return Ok(self.file) };
        if let Some(place) = self.seen[Key::Weights as usize] {
            return Err(place.invalid(format_args!("weights are listed, but EDGE_WEIGHT_TYPE is {name}, not EXPLICIT")));
        } else if self.file.points.len() != self.file.n * dim {
            let place = self.seen[Key::WeightType as usize].unwrap_or(end);
            return Err(
                place.invalid(format_args!("{name} takes {dim} coordinates, but the nodes have {}", self.file.dim))
            );
        }
        self.file.dim = *dim;
        if let Some(metric) = self.metric.filter(|_| matrix) {
            self.file.cost = metric.matrix(&self.file.points)?;
        }
        Ok(self.file)
    }
}

/// The first 255 characters of a name. One that is not UTF-8 is taken for Latin-1.
fn name_from(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.chars().take(255).collect(),
        Err(_) => bytes.iter().take(255).map(|&byte| char::from(byte)).collect(),
    }
}
