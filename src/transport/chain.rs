//! Puts the tables in a chain of stages, in which the stages that use an index stand together.
//!
//! Tables with bounds fix the chain, and those with the same axes share a stage. A table with no bounds is folded into
//! a stage that has all its axes, or else stands in a gap between two stages with bounds, widened by the indices that
//! run across it. An index that no table with bounds uses is *free*: the tables that use one must share a gap.

use super::consecutive::{self, common};
use super::model::Model;
use crate::base::check::listed_up_to;
use crate::base::sets::DisjointSets;
use crate::base::{Error, Grow, Result, Run, mem};

/// With this many stages with bounds or fewer, every order of them is tried before a cost table is left out.
const EXHAUSTIVE: usize = 6;
/// No table is widened to more cells than this.
const WIDEST: u64 = 1 << 33;

/// One layer of the network: an arc for each cell over `set`.
#[derive(Debug)]
pub struct Stage {
    /// Its axes, in rising order.
    pub set: Vec<u32>,
    /// The tables whose bounds it takes, which have these same axes; whose costs it adds; and whose lists limit it.
    pub bounds: Vec<usize>,
    pub costs: Vec<usize>,
    pub lists: Vec<usize>,
}

pub struct Chain {
    pub stages: Vec<Stage>,
    /// The tables with no bounds that found no place.
    pub left_out: Vec<usize>,
}

/// Tables that will share a stage.
pub struct Group {
    pub set: Vec<u32>,
    pub tables: Vec<usize>,
}

/// The tables, merged and folded.
pub struct Groups {
    pub bounded: Vec<Group>,
    /// Groups with no bounds, bundled where free indices tie them together.
    bundles: Vec<Bundle>,
}

struct Bundle {
    groups: Vec<Group>,
    /// Their axes that are not free.
    anchors: Vec<u32>,
}

/// The chain that leaves out the fewest cost tables among the orders tried, which are all of them for a few tables.
pub fn find(run: &Run, model: &Model) -> Result<Chain> {
    let groups = Groups::new(run, model)?;
    let mut best = groups.arrange(run, model, &groups.order(run)?)?;
    if !best.left_out.is_empty() {
        for order in groups.all_orders(run)? {
            let chain = groups.arrange(run, model, &order)?;
            if chain.left_out.len() < best.left_out.len() {
                best = chain;
            }
        }
    }
    Ok(best)
}

/// The members of some sets, sorted.
pub fn union<'a>(sets: impl IntoIterator<Item = &'a [u32]>) -> Result<Vec<u32>> {
    let mut all = mem::collect(sets.into_iter().flatten().copied())?;
    all.sort_unstable();
    all.dedup();
    Ok(all)
}

fn covered(axes: &[u32], a: &[u32], b: &[u32]) -> bool {
    axes.iter().all(|axis| a.binary_search(axis).is_ok() || b.binary_search(axis).is_ok())
}

impl Groups {
    pub fn new(run: &Run, model: &Model) -> Result<Self> {
        let (mut bounded, mut loose) = (Vec::<Group>::new(), Vec::<Group>::new());
        let tables = || model.tables.iter().enumerate();
        for (index, table) in tables().filter(|(_, table)| table.is_bounded()) {
            run.watch(bounded.len() * (1 + table.set.len()))?;
            match bounded.iter_mut().find(|group| group.set == table.set) {
                Some(group) => group.tables.try_push(index)?,
                None => bounded.try_push(Group { set: mem::copied(&table.set)?, tables: mem::collect([index])? })?,
            }
        }
        // The widest first, so that each table meets every one that it could fold into. The smallest host is taken.
        let mut others = mem::collect(
            tables().filter(|(_, table)| !table.is_bounded() && (table.is_costly() || table.is_sparse())),
        )?;
        others.sort_unstable_by_key(|(index, table)| (std::cmp::Reverse(table.set.len()), *index));
        for (index, table) in others {
            run.watch((bounded.len() + loose.len()) * (4 + 4 * table.set.len()))?;
            let hosts = bounded.iter_mut().chain(&mut loose).filter(|group| covered(&table.set, &group.set, &[]));
            match hosts.min_by_key(|group| model.cells(&group.set)) {
                Some(group) => group.tables.try_push(index)?,
                None => loose.try_push(Group { set: mem::copied(&table.set)?, tables: mem::collect([index])? })?,
            }
        }
        let anchored = union(bounded.iter().map(|group| &group.set[..]))?;
        let is_free = |axis: &u32| anchored.binary_search(axis).is_err();
        let (mut tied, mut user) = (DisjointSets::new(loose.len())?, mem::filled(None, model.dims.len())?);
        for (index, group) in loose.iter().enumerate() {
            for &axis in group.set.iter().filter(|axis| is_free(axis)) {
                tied.join(index, *user[axis as usize].get_or_insert(index));
            }
        }
        let mut bundles = mem::collect(loose.iter().map(|_| Bundle { groups: Vec::new(), anchors: Vec::new() }))?;
        for (index, group) in loose.into_iter().enumerate() {
            bundles[tied.find(index)].groups.try_push(group)?;
        }
        bundles.retain(|bundle| !bundle.groups.is_empty());
        for bundle in &mut bundles {
            bundle.anchors = union(bundle.groups.iter().map(|group| &group.set[..]))?;
            bundle.anchors.retain(|axis| !is_free(axis));
        }
        Ok(Self { bounded, bundles })
    }

    /// An order of the groups with bounds that has a place for each of the `extra` sets. It is the caller's order if
    /// that is valid and there are none.
    pub fn order_with(&self, run: &Run, extra: &[Vec<u32>]) -> Result<Option<Vec<usize>>> {
        let sets = self.bounded.iter().map(|group| &group.set[..]);
        let mut order = consecutive::order(run, &mem::collect(sets.chain(extra.iter().map(Vec::as_slice)))?)?;
        order.iter_mut().for_each(|order| order.retain(|&group| group < self.bounded.len()));
        Ok(order)
    }

    /// An order of the groups with bounds, which leaves gaps for as many bundles as a greedy search finds room for.
    pub fn order(&self, run: &Run) -> Result<Vec<usize>> {
        let sets = mem::collect(self.bounded.iter().map(|group| &group.set[..]))?;
        let with = |extra: &[Vec<u32>]| self.order_with(run, extra);
        if let Some(order) = with(&mem::try_collect(self.bundles.iter().map(|bundle| mem::copied(&bundle.anchors)))?)? {
            return Ok(order);
        }
        let Some(mut order) = with(&[])? else {
            let culprits = consecutive::culprits(run, &sets)?;
            let name = |&group: &usize| format!("tables[{}]", self.bounded[group].tables[0]);
            let names = listed_up_to(64, culprits.iter().map(name));
            let reason = "have no order in which the tables of each index stand together";
            return Err(Error::Unsupported(format!("the bounds of {names} {reason}")));
        };
        let choices = mem::try_collect(self.bundles.iter().map(|bundle| widenings(run, &sets, &bundle.anchors)))?;
        if let Some(order) =
            with(&mem::try_collect(choices.iter().filter_map(|ways| ways.first()).map(|way| mem::copied(way)))?)?
        {
            return Ok(order);
        }
        let mut taken = Vec::new();
        for ways in choices {
            for way in ways {
                taken.try_push(way)?;
                if let Some(better) = with(&taken)? {
                    order = better;
                    break;
                }
                taken.pop();
            }
        }
        Ok(order)
    }

    /// Every valid order of the groups with bounds, up to reversal, if they are few. Otherwise none.
    pub fn all_orders(&self, run: &Run) -> Result<Vec<Vec<usize>>> {
        let count = self.bounded.len();
        let mut orders = mem::collect((count <= EXHAUSTIVE).then(Vec::<usize>::new))?;
        for _ in 0..count {
            let mut longer = Vec::new();
            for (order, next) in orders.iter().flat_map(|order| (0..count).map(move |next| (order, next))) {
                let set = |group: usize| &self.bounded[group].set[..];
                run.watch(64 * set(next).len())?;
                // An index that was used and dropped may not come back.
                let returns = |axis: &u32| {
                    let uses = |&group: &usize| set(group).binary_search(axis).is_ok();
                    order.iter().any(uses) && !order.last().is_some_and(uses)
                };
                if !order.contains(&next) && !set(next).iter().any(returns) {
                    longer.try_push(mem::collect(order.iter().copied().chain([next]))?)?;
                }
            }
            orders = longer;
        }
        orders.retain(|order| order.first() <= order.last());
        Ok(orders)
    }

    /// The chain for a valid order of the groups with bounds.
    pub fn arrange(&self, run: &Run, model: &Model, order: &[usize]) -> Result<Chain> {
        // Gap `g` lies before the `g`th group of the order.
        let set_at = |at: usize| order.get(at).map_or(&[][..], |&group| &self.bounded[group].set);
        let sides = |gap: usize| (set_at(gap.wrapping_sub(1)), set_at(gap));
        let mut gaps = mem::collect((0..=order.len()).map(|_| Vec::<&Group>::new()))?;
        let mut chain = Chain { stages: Vec::new(), left_out: Vec::new() };
        for bundle in &self.bundles {
            run.watch(gaps.len() * (4 + 8 * bundle.anchors.len()))?;
            let fitting = (0..gaps.len()).filter(|&gap| covered(&bundle.anchors, sides(gap).0, sides(gap).1));
            match fitting.min_by_key(|&gap| common(sides(gap).0, sides(gap).1)) {
                Some(gap) => gaps[gap].try_extend(&bundle.groups)?,
                None => {
                    chain.left_out.try_extend(bundle.groups.iter().flat_map(|group| group.tables.iter().copied()))?
                }
            }
        }
        for (gap, groups) in gaps.into_iter().enumerate() {
            fill_gap(run, model, sides(gap), groups, &mut chain)?;
            if let Some(&group) = order.get(gap) {
                chain.stages.try_push(Stage::new(model, mem::copied(set_at(gap))?, &self.bounded[group].tables)?)?;
            }
        }
        chain.left_out.sort_unstable();
        Ok(chain)
    }
}

/// The sets that `anchors` would be widened to between each two of `sets` that cover it.
fn widenings(run: &Run, sets: &[&[u32]], anchors: &[u32]) -> Result<Vec<Vec<u32>>> {
    let near = mem::collect(sets.iter().filter(|set| common(set, anchors) > 0))?;
    let mut ways = Vec::new();
    for (a, b) in near.iter().enumerate().flat_map(|(at, a)| near[at..].iter().map(move |b| (a, b))) {
        run.watch(16 * (anchors.len() + a.len()))?;
        if covered(anchors, a, b) {
            ways.try_push(union([
                anchors,
                &mem::collect(a.iter().copied().filter(|axis| b.binary_search(axis).is_ok()))?,
            ])?)?;
        }
    }
    ways.sort_unstable_by(|a, b| a.len().cmp(&b.len()).then(a.cmp(b)));
    ways.dedup();
    Ok(ways)
}

/// Adds the stages of one gap, each time taking the group that needs the least widening.
fn fill_gap(
    run: &Run,
    model: &Model,
    (left, right): (&[u32], &[u32]),
    mut groups: Vec<&Group>,
    chain: &mut Chain,
) -> Result<()> {
    let mut behind = mem::copied(left)?;
    while !groups.is_empty() {
        let ahead = union(groups.iter().map(|group| &group.set[..]).chain([right]))?;
        behind.retain(|axis| ahead.binary_search(axis).is_ok());
        run.watch(groups.len() * 64 * (1 + behind.len()))?;
        let widened = mem::try_collect(groups.iter().map(|group| union([&behind[..], &group.set])))?;
        let growth = |at: usize| model.cells(&widened[at]) / model.cells(&groups[at].set).max(1);
        let Some(at) = (0..groups.len()).min_by_key(|&at| (growth(at), model.cells(&widened[at]))) else { break };
        let too_wide = growth(at) > 1 && model.cells(&widened[at]) > WIDEST;
        let group = groups.remove(at);
        if too_wide {
            chain.left_out.try_extend(group.tables.iter().copied())?;
        } else {
            behind = mem::copied(&widened[at])?;
            chain.stages.try_push(Stage::new(model, mem::copied(&behind)?, &group.tables)?)?;
        }
    }
    Ok(())
}

impl Stage {
    fn new(model: &Model, set: Vec<u32>, tables: &[usize]) -> Result<Self> {
        let those = |keep: fn(&super::model::Checked) -> bool| {
            mem::collect(tables.iter().copied().filter(|&table| keep(&model.tables[table])))
        };
        let (bounds, costs) = (those(|table| table.is_bounded())?, those(|table| table.is_costly())?);
        Ok(Self { set, bounds, costs, lists: those(|table| table.is_sparse())? })
    }

    /// Stages in series that do the same without adding costs together, which can round.
    pub fn unfolded(mut self) -> Result<Vec<Self>> {
        let mut stages = Vec::new();
        for table in self.costs.drain(1.min(self.costs.len())..) {
            let (set, lists) = (mem::copied(&self.set)?, mem::copied(&self.lists)?);
            stages.try_push(Self { set, bounds: Vec::new(), costs: mem::collect([table])?, lists })?;
        }
        stages.try_push(self)?;
        Ok(stages)
    }
}
