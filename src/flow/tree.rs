//! The spanning tree of a network simplex basis, with its flows and potentials.
//!
//! Nodes are threaded in preorder, both ways, and each knows its subtree's size and last node (Barr, Glover and
//! Klingman, 1979). The room on a tree arc is kept at the arc's lower node, so that a walk round a cycle touches one
//! record a step.

use super::array::Array;
use crate::base::int::Int;
use crate::base::{Result, mem};

/// As a link's arc: the artificial one between a node and the root.
pub const ARTIFICIAL: u32 = u32::MAX;

/// A node's tie to its parent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link<T> {
    /// How much more can be sent to the parent, and from it.
    pub up: T,
    pub down: T,
    pub arc: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub parent: u32,
    pub size: u32,
}

pub struct Tree<T> {
    /// The artificial root, which is the last node.
    pub root: u32,
    pub place: Array<Place>,
    pub link: Array<Link<T>>,
    pub potential: Array<T>,
    pub next: Array<u32>,
    pub previous: Array<u32>,
    pub last: Array<u32>,
    /// The paths from two nodes up to, and without, their lowest common ancestor.
    paths: [Array<u32>; 2],
    lengths: [u32; 2],
}

impl<T: Int> Tree<T> {
    /// Room for `nodes` nodes and the root. `thread` makes it a tree.
    pub fn new(nodes: usize) -> Result<Self> {
        let numbers = || mem::filled(0, nodes + 1).map(Array::new);
        Ok(Self {
            root: nodes as u32,
            place: Array::new(mem::filled(Place { parent: nodes as u32, size: 1 }, nodes + 1)?),
            link: Array::new(mem::filled(Link { arc: ARTIFICIAL, ..Link::default() }, nodes + 1)?),
            potential: Array::new(mem::filled(T::ZERO, nodes + 1)?),
            next: numbers()?,
            previous: numbers()?,
            last: numbers()?,
            paths: [numbers()?, numbers()?],
            lengths: [0; 2],
        })
    }

    /// Derives sizes and threads from the parents. `order` has every node but the root, each after its parent.
    pub fn thread(&mut self, order: &[u32]) {
        let root = self.root;
        self.join(root, root);
        for node in 0..=root {
            (self.place[node].size, self.last[node]) = (1, node);
        }
        for &node in order {
            let parent = self.place[node].parent;
            self.join(node, self.next[parent]);
            self.join(parent, node);
        }
        // A parent's earliest child is its last in the thread, and is met last here.
        for &node in order.iter().rev() {
            let Place { parent, size } = self.place[node];
            self.place[parent].size += size;
            self.last[parent] = self.last[node];
        }
    }

    #[inline]
    fn join(&mut self, first: u32, second: u32) {
        (self.next[first], self.previous[second]) = (second, first);
    }

    /// Gives each node the number that `new` has for it, which is its own for the root. On failure nothing changes.
    pub fn renumber(&mut self, new: &[u32]) -> Result<()> {
        fn moved<I: Copy + Default>(items: &Array<I>, new: &[u32], change: impl Fn(I) -> I) -> Result<Array<I>> {
            let mut moved = mem::filled(I::default(), new.len())?;
            items.all().iter().zip(new).for_each(|(&item, &number)| moved[number as usize] = change(item));
            Ok(Array::new(moved))
        }
        let rename = |node: u32| new[node as usize];
        (self.place, self.link, self.potential, self.next, self.previous, self.last) = (
            moved(&self.place, new, |place| Place { parent: rename(place.parent), ..place })?,
            moved(&self.link, new, |link| link)?,
            moved(&self.potential, new, |potential| potential)?,
            moved(&self.next, new, rename)?,
            moved(&self.previous, new, rename)?,
            moved(&self.last, new, rename)?,
        );
        Ok(())
    }

    /// The nodes of a subtree, in preorder.
    pub fn subtree(&self, top: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(top), |&node| Some(self.next[node])).take(self.place[top].size as usize)
    }

    /// Finds the tree's path between two nodes, and gives its length.
    #[inline]
    pub fn trace(&mut self, mut a: u32, mut b: u32) -> usize {
        let (mut i, mut j) = (0, 0);
        let (mut at_a, mut at_b) = (self.place[a], self.place[b]);
        // A node whose subtree is no larger than another's is not its ancestor.
        while a != b {
            if at_a.size < at_b.size {
                self.paths[0][i] = a;
                (i, a) = (i + 1, at_a.parent);
                at_a = self.place[a];
            } else {
                self.paths[1][j] = b;
                (j, b) = (j + 1, at_b.parent);
                at_b = self.place[b];
            }
        }
        self.lengths = [i, j];
        (i + j) as usize
    }

    /// The traced path from its first node (side 0) or its second (side 1), upwards.
    #[inline]
    pub fn path(&self, side: usize) -> &[u32] {
        &self.paths[side].all()[..self.lengths[side] as usize]
    }

    /// Sends `amount` along the traced path, from its second node to its first.
    #[inline]
    pub fn send(&mut self, amount: T) {
        for (side, amount) in [(0, amount), (1, -amount)] {
            for step in 0..self.lengths[side] {
                let link = &mut self.link[self.paths[side][step]];
                link.down -= amount;
                link.up += amount;
            }
        }
    }

    /// Cuts the link of the node at `step` on one side of the traced path, and hangs the loose subtree by that side's
    /// end from `parent`, the path's other end. Gives the subtree's size.
    #[inline]
    pub fn rehang(&mut self, side: usize, step: u32, parent: u32, link: Link<T>) -> u32 {
        let (top, new_top) = (self.paths[side][step], self.paths[side][0]);
        let Place { parent: old_parent, size: moved } = self.place[top];
        for above in step + 1..self.lengths[side] {
            self.place[self.paths[side][above]].size -= moved;
        }
        for above in 0..self.lengths[1 - side] {
            self.place[self.paths[1 - side][above]].size += moved;
        }
        let (before, old_end) = (self.previous[top], self.last[top]);
        let after = self.next[old_end];

        // Turn the stem over. Each stem node brings what stood before its former child's subtree, and what stood after.
        let mut end = self.last[new_top];
        let (mut child_end, mut before_child, mut after_child) = (end, self.previous[new_top], self.next[end]);
        let mut child = new_top;
        let mut child_size = std::mem::replace(&mut self.place[child], Place { parent, size: moved }).size;
        let mut child_link = std::mem::replace(&mut self.link[child], link);
        for up in 1..=step {
            let node = self.paths[side][up];
            let (node_end, before_node) = (self.last[node], self.previous[node]);
            self.join(end, node);
            end = before_child;
            if node_end != child_end {
                let after_node = self.next[node_end];
                self.join(end, after_child);
                (end, child_end, after_child) = (node_end, node_end, after_node);
            }
            let turned = Link { up: child_link.down, down: child_link.up, arc: child_link.arc };
            child_size =
                std::mem::replace(&mut self.place[node], Place { parent: child, size: moved - child_size }).size;
            child_link = std::mem::replace(&mut self.link[node], turned);
            (child, before_child) = (node, before_node);
        }
        for up in 0..=step {
            self.last[self.paths[side][up]] = end;
        }

        self.join(before, after);
        self.replace_last(old_parent, old_end, before);
        self.join(end, self.next[parent]);
        self.join(parent, new_top);
        self.replace_last(parent, parent, end);
        moved
    }

    /// For `node` and its ancestors, as long as their subtrees end at `old`, makes them end at `new`.
    #[inline]
    fn replace_last(&mut self, mut node: u32, old: u32, new: u32) {
        // The root is its own parent, and `new` differs from `old`, so this ends there at the latest.
        while self.last[node] == old {
            self.last[node] = new;
            node = self.place[node].parent;
        }
    }

    /// Raises a subtree's potentials against all the others, by changing whichever are fewer. Gives their number.
    #[inline]
    pub fn shift(&mut self, top: u32, by: T) -> usize {
        let (size, end) = (self.place[top].size, self.last[top]);
        let others = self.root + 1 - size;
        let (mut front, mut back, count, by) =
            if size <= others { (top, end, size, by) } else { (self.next[end], self.previous[top], others, -by) };
        // From both ends at once, since each step waits for the load before it.
        for _ in 0..count / 2 {
            self.potential[front] += by;
            self.potential[back] += by;
            (front, back) = (self.next[front], self.previous[back]);
        }
        if count % 2 == 1 {
            self.potential[front] += by;
        }
        count as usize
    }

    /// Makes the root's potential 0 again.
    pub fn level(&mut self) {
        let offset = self.potential[self.root];
        if offset != T::ZERO {
            self.potential.all_mut().iter_mut().for_each(|potential| *potential -= offset);
        }
    }
}
