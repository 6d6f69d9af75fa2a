//! The layered network of a chain: a node for each value of the indices that two neighbouring stages share, and an arc
//! for each cell of a stage. The hub stands before the first stage and after the last.

use super::chain::Stage;
use super::layer::Layer;
use super::model::Model;
use super::numbering::Numbering;
use crate::base::check::{self, Magnitudes};
use crate::base::{Grow, Result, Run, mem};
use crate::flow::circulation::{Amounts, Arc, ArcId, Block, Circulation, HUB};

pub struct Network<'a> {
    pub model: &'a Model<'a>,
    pub layers: &'a [Layer<'a>],
    pub circulation: Circulation<'a>,
    /// The id of each layer's first arc. Its cells follow in order.
    first: Vec<ArcId>,
    /// The layers that have arcs, in rising order of id.
    by_id: Vec<usize>,
}

/// The nodes between two layers.
struct Separator {
    first: u32,
    axes: Vec<u32>,
    /// Between two sparse layers, only the values that occur get a node.
    numbering: Option<Numbering>,
}

/// The axes that the stages on either side of a gap share.
fn shared(stages: &[Stage], gap: usize) -> Result<Vec<u32>> {
    let (Some(left), Some(right)) = (stages.get(gap.wrapping_sub(1)), stages.get(gap)) else { return Ok(Vec::new()) };
    mem::collect(left.set.iter().copied().filter(|axis| right.set.binary_search(axis).is_ok()))
}

pub fn layers<'a>(run: &Run, model: &'a Model, stages: &'a [Stage]) -> Result<Vec<Layer<'a>>> {
    let layer = |(at, stage)| Layer::new(run, model, stage, &shared(stages, at)?, &shared(stages, at + 1)?);
    mem::try_collect(stages.iter().enumerate().map(layer))
}

impl Separator {
    #[inline]
    fn node(&self, model: &Model, tuple: &[u32]) -> u32 {
        let number = match &self.numbering {
            Some(numbering) => numbering.find(self.axes.iter().map(|&axis| tuple[axis as usize])).unwrap_or(0),
            None => self
                .axes
                .iter()
                .fold(0, |number, &axis| number * model.dims[axis as usize] + tuple[axis as usize] as usize),
        };
        self.first + number as u32
    }
}

/// The separators before, between and after the layers, and the number of nodes.
fn separators(
    run: &Run,
    model: &Model,
    stages: &[Stage],
    layers: &[Layer],
    tuple: &mut [u32],
) -> Result<(Vec<Separator>, usize)> {
    let hub = || Separator { first: HUB, axes: Vec::new(), numbering: None };
    let (mut separators, mut nodes) = (mem::collect([hub()])?, 1usize);
    for (before, pair) in layers.windows(2).enumerate() {
        let mut separator = Separator { first: nodes as u32, axes: shared(stages, before + 1)?, numbering: None };
        let (mut count, listed) = (model.cells(&separator.axes), pair[0].count + pair[1].count);
        if pair.iter().all(Layer::is_sparse) && count > listed as u64 {
            let mut numbering = Numbering::new(separator.axes.len(), listed)?;
            for (layer, cell) in pair.iter().flat_map(|layer| (0..layer.count).map(move |cell| (layer, cell))) {
                run.watch(32)?;
                layer.decode(cell, tuple);
                numbering.insert(separator.axes.iter().map(|&axis| tuple[axis as usize]))?;
            }
            (count, separator.numbering) = (numbering.len() as u64, Some(numbering));
        }
        nodes = check::count("the number of nodes in the tables' network", nodes.saturating_add(count as usize))?;
        separators.try_push(separator)?;
    }
    separators.try_push(hub())?;
    Ok((separators, nodes))
}

/// A bound on the sum of a stage's costs.
pub fn magnitudes(model: &Model, stage: &Stage) -> Magnitudes {
    let each = stage.costs.iter().map(|&table| model.tables[table].costs);
    each.reduce(|a, b| Magnitudes { largest: (a.largest + b.largest).next_up(), ..a.merge(b) })
        .unwrap_or(Magnitudes::NONE)
}

impl<'a> Network<'a> {
    pub fn new(run: &Run, model: &'a Model, stages: &[Stage], layers: &'a [Layer]) -> Result<Self> {
        let mut tuple = mem::filled(0, model.dims.len())?;
        let (separators, nodes) = separators(run, model, stages, layers, &mut tuple)?;
        let listed = layers
            .iter()
            .filter(|layer| layer.blocks.is_none())
            .fold(0, |count: usize, layer| count.saturating_add(layer.count));
        let mut arcs = mem::with_capacity(check::count("the number of listed arcs in the tables' network", listed)?)?;
        let (mut blocks, mut first, mut next) = (Vec::new(), mem::with_capacity(layers.len())?, listed as ArcId);
        for (layer, ends) in layers.iter().zip(separators.windows(2)) {
            let Some(dense) = &layer.blocks else {
                first.push(arcs.len() as ArcId);
                for cell in 0..layer.count {
                    run.watch(32)?;
                    layer.decode(cell, &mut tuple);
                    let (cost, lower, upper) = layer.numbers(model, &tuple);
                    arcs.push(Arc {
                        tail: ends[0].node(model, &tuple),
                        head: ends[1].node(model, &tuple),
                        cost,
                        lower,
                        upper,
                    });
                }
                continue;
            };
            first.push(next);
            let rows = model.cells(&layer.axes[dense.rows_from..dense.columns_from]) as usize;
            let columns = model.cells(&layer.axes[dense.columns_from..]) as usize;
            let (row_end, column_end) = if dense.rows_are_tails { (&ends[0], &ends[1]) } else { (&ends[1], &ends[0]) };
            for start in (0..layer.count).step_by(rows * columns) {
                run.watch(16 * (rows + columns))?;
                layer.decode(start, &mut tuple);
                let cells = layer.matrix(model, dense, start, rows * columns, &tuple);
                let mut nodes_along = |end: &Separator, count: usize, stride: usize| {
                    mem::collect((0..count).map(|step| {
                        layer.decode(start + step * stride, &mut tuple);
                        end.node(model, &tuple)
                    }))
                };
                let (rows, columns) = (nodes_along(row_end, rows, columns)?, nodes_along(column_end, columns, 1)?);
                blocks.try_push(Block { first: next, rows, columns, rows_are_tails: dense.rows_are_tails, cells })?;
                next += cells.cost.len() as ArcId;
            }
        }
        let costs = stages.iter().map(|stage| magnitudes(model, stage)).fold(Magnitudes::NONE, Magnitudes::merge);
        let amounts = model.tables.iter().map(|table| table.amounts).fold(Amounts::NONE, Amounts::merge);
        let mut by_id = mem::collect((0..layers.len()).filter(|&layer| layers[layer].count > 0))?;
        by_id.sort_unstable_by_key(|&layer| first[layer]);
        Ok(Self { model, layers, circulation: Circulation { nodes, arcs, blocks, costs, amounts }, first, by_id })
    }

    /// The ids of a layer's arcs.
    pub fn ids(&self, layer: usize) -> std::ops::Range<ArcId> {
        self.first[layer]..self.first[layer] + self.layers[layer].count as ArcId
    }

    /// Writes an arc's indices into a tuple, and gives its stage.
    #[inline]
    pub fn decode(&self, id: ArcId, tuple: &mut [u32]) -> &'a Stage {
        let layer = self.by_id[self.by_id.partition_point(|&layer| self.first[layer] <= id) - 1];
        self.layers[layer].decode((id - self.first[layer]) as usize, tuple);
        self.layers[layer].stage
    }
}
