//! Nested blossoms of a subgraph with given degrees.
//!
//! A *node* is a vertex or a blossom. A blossom is a cycle of nodes, its children, and has a *base* arc that leaves
//! it, or none while it holds the root of a tree. Flipping the base and any other edge that leaves the blossom can be
//! made good inside it, after which that other edge is the base. Of the two cycle edges at a child:
//! - at a vertex, one is chosen and one is not; at a blossom, one is its base;
//! - except at the *base child*, where the base leaves. At a vertex both then differ from the base; a blossom shares
//!   its parent's base.
//!
//! A change of base is carried inside only when the blossom is opened. Each blossom's vertices are consecutive in one
//! linked list, the largest child's first, and its first vertex *leads* it. Opening or closing a blossom touches only the
//! vertices of its other children.

use super::graph::{Graph, NONE};
use crate::base::{Result, mem};

#[derive(Clone, Copy)]
struct Node {
    first: u32,
    last: u32,
    size: u32,
    base: u32,
    /// The base with which the cycle's edges agree.
    settled: u32,
    base_child: u32,
    /// In the parent's cycle: the neighbours, and the arc to the next.
    next: u32,
    previous: u32,
    onward: u32,
}

/// A way round a cycle.
#[derive(Clone, Copy)]
pub enum Turn {
    Forward,
    Backward,
}

pub struct Nest {
    vertices: u32,
    nodes: Vec<Node>,
    unused: Vec<u32>,
    /// By vertex: the leader of its outermost node, the node that it leads, and the next vertex in the list.
    leader: Vec<u32>,
    led: Vec<u32>,
    after: Vec<u32>,
}

impl Nest {
    /// There are at most this many nodes, since a cycle has at least two children.
    pub fn capacity(vertices: usize) -> usize {
        2 * vertices
    }

    pub fn new(vertices: usize) -> Result<Self> {
        let (all, count) = (0..Self::capacity(vertices) as u32, vertices as u32);
        let [base, settled, base_child, next, previous, onward] = [NONE; 6];
        let node = |v| Node { first: v, last: v, size: 1, base, settled, base_child, next, previous, onward };
        Ok(Self {
            vertices: count,
            nodes: mem::collect(all.clone().map(node))?,
            unused: mem::collect((count..all.end).rev())?,
            leader: mem::collect(0..count)?,
            led: mem::collect(0..count)?,
            after: mem::filled(NONE, vertices)?,
        })
    }

    #[inline]
    pub fn is_blossom(&self, node: u32) -> bool {
        node >= self.vertices
    }

    /// The outermost node that holds a vertex.
    #[inline]
    pub fn top(&self, vertex: u32) -> u32 {
        self.led[self.leader(vertex) as usize]
    }

    #[inline]
    pub fn leader(&self, vertex: u32) -> u32 {
        self.leader[vertex as usize]
    }

    #[inline]
    pub fn base(&self, node: u32) -> u32 {
        self.node(node).base
    }

    pub fn base_child(&self, blossom: u32) -> u32 {
        self.node(blossom).base_child
    }

    pub fn size(&self, node: u32) -> u32 {
        self.node(node).size
    }

    pub fn members(&self, node: u32) -> impl Iterator<Item = u32> {
        let list = std::iter::successors(Some(self.node(node).first), |&v| self.after.get(v as usize).copied());
        list.take(self.size(node) as usize)
    }

    /// The child after `child` in its cycle, and the arc to it.
    pub fn step(&self, child: u32, turn: Turn) -> (u32, u32) {
        let node = self.node(child);
        match turn {
            Turn::Forward => (node.next, node.onward),
            Turn::Backward => (node.previous, self.node(node.previous).onward ^ 1),
        }
    }

    /// Makes `next` follow `node` in the cycle that is being formed, by way of `arc`.
    pub fn chain(&mut self, node: u32, arc: u32, next: u32) {
        (self.nodes[node as usize].next, self.nodes[node as usize].onward) = (next, arc);
        self.nodes[next as usize].previous = node;
    }

    /// Makes a blossom of the cycle through `base_child`.
    pub fn close(&mut self, base_child: u32, base: u32) -> u32 {
        let mut largest = base_child;
        let mut child = self.node(base_child).next;
        while child != base_child {
            largest = if self.size(child) > self.size(largest) { child } else { largest };
            child = self.node(child).next;
        }
        let mut whole = Node { base, settled: base, base_child, ..*self.node(largest) };
        child = whole.next;
        while child != largest {
            let part = *self.node(child);
            self.follow(child, whole.first);
            self.after[whole.last as usize] = part.first;
            (whole.last, whole.size, child) = (part.last, whole.size + part.size, part.next);
        }
        let blossom = self.unused.pop().expect("there is room for every blossom");
        self.nodes[blossom as usize] = whole;
        self.led[whole.first as usize] = blossom;
        blossom
    }

    /// Records that a trail which enters and leaves `node` by these arcs, one of them its base, is flipped.
    pub fn pass(&mut self, node: u32, arcs: [u32; 2]) {
        if self.is_blossom(node) {
            let base = &mut self.nodes[node as usize].base;
            *base = if *base == arcs[0] { arcs[1] } else { arcs[0] };
        }
    }

    /// Makes the children of an outermost blossom outermost, with their cycle in agreement with its base, and lists
    /// them in the order of their vertices. The blossom can be read until the next `close`.
    pub fn open(&mut self, graph: &mut Graph, blossom: u32, children: &mut Vec<u32>) {
        let Node { first, base, settled, base_child, .. } = *self.node(blossom);
        let mut child = base_child;
        while self.node(child).first != first {
            child = self.node(child).next;
        }
        children.clear();
        while children.first() != Some(&child) {
            let leader = self.node(child).first;
            if leader != first {
                self.follow(child, leader);
            }
            self.led[leader as usize] = child;
            children.push(child);
            child = self.node(child).next;
        }
        self.unused.push(blossom);
        if base == settled {
            return;
        }
        let entry = self.top(graph.tail(base));
        let (mut child, mut inward) = (entry, base);
        let mut way = self.way_to_base(graph, blossom, entry, !graph.is_chosen(base));
        while let Some(turn) = way {
            let (next, arc) = self.step(child, turn);
            graph.flip(arc);
            self.pass(child, [inward, arc]);
            (child, inward, way) = (next, arc ^ 1, way.filter(|_| next != base_child));
        }
        self.pass(child, [inward, settled]);
        self.nodes[blossom as usize].base_child = entry;
    }

    /// Which way an alternating trail goes to the base child, after entering `child` by an edge that is `chosen` or
    /// not. `None` if it is there. From a base child that is a vertex, it may have to go all the way round.
    pub fn way_to_base(&self, graph: &Graph, blossom: u32, child: u32, chosen: bool) -> Option<Turn> {
        let node = self.node(child);
        let forward =
            if self.is_blossom(child) { node.base == node.onward } else { graph.is_chosen(node.onward) != chosen };
        if forward { Some(Turn::Forward) } else { (child != self.base_child(blossom)).then_some(Turn::Backward) }
    }

    fn follow(&mut self, node: u32, leader: u32) {
        let mut vertex = self.node(node).first;
        for _ in 0..self.size(node) {
            self.leader[vertex as usize] = leader;
            vertex = self.after[vertex as usize];
        }
    }

    #[inline]
    fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }
}
