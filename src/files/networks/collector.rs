//! Gathers the nodes and edges that any reader finds, within the budget.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::files::error::quoted;
use crate::files::{Fault, Loaded, Reading};
use crate::network::Graph;
use crate::support::numbers::counted;

/// The budget and the wish to cancel are checked after this many nodes or edges.
const CHECK_EVERY: usize = 1 << 12;
/// What the tables take for one name, beside its letters.
const BYTES_PER_NAME: usize = 48;

pub(super) struct Collector<'a> {
    reading: Reading<'a>,
    /// Of the text and the names, which stay in memory beside the graph.
    other_bytes: usize,
    nodes: u32,
    /// Names that are plain numbers, which is most, are kept without their text. Each with its side.
    numbered: HashMap<(u64, bool), u32>,
    /// The same for small numbers on the first side, as one more than the node. It is far quicker to read.
    listed_by_number: Vec<u32>,
    /// What counts as small, so that the list is never larger than the text.
    least_hashed: u64,
    named: [HashMap<Box<str>, u32>; 2],
    /// For formats that list their nodes: where each was first used, until it is listed.
    unlisted: HashMap<u32, (usize, String)>,
    pairs: Vec<[u32; 2]>,
    notices: Vec<String>,
    /// Set by formats that give each edge from both ends, where that is no repeat.
    pub lists_edges_twice: bool,
}

impl<'a> Collector<'a> {
    pub fn new(reading: Reading<'a>, text_bytes: usize) -> Self {
        Self {
            reading,
            other_bytes: text_bytes,
            nodes: 0,
            numbered: HashMap::default(),
            listed_by_number: Vec::new(),
            least_hashed: (text_bytes / size_of::<u32>() / 2) as u64,
            named: Default::default(),
            unlisted: HashMap::default(),
            pairs: Vec::new(),
            notices: Vec::new(),
            lists_edges_twice: false,
        }
    }

    /// Adds a notice, once.
    pub fn notice(&mut self, notice: &str) {
        if !self.notices.iter().any(|known| known == notice) {
            self.notices.push(notice.to_owned());
        }
    }

    pub fn ignore_weights(&mut self) {
        self.notice("Weights and other values were ignored.");
    }

    pub fn ignore_directions(&mut self) {
        self.notice("Directions were ignored.");
    }

    pub fn report(&self, fraction_read: f64) {
        self.reading.progress.set_fraction(fraction_read);
    }

    /// Refuses a graph of this size, before anything is allocated for it.
    pub fn check_size(&self, nodes: u64, edges: u64) -> Result<(), Fault> {
        self.reading.progress.check()?;
        Ok(Graph::check_size(nodes as f64, edges as f64, self.other_bytes as f64, self.reading.budget)?)
    }

    pub fn nodes(&self) -> u64 {
        self.nodes.into()
    }

    /// Says that there are at least so many nodes.
    pub fn expect_nodes(&mut self, nodes: u64) -> Result<(), Fault> {
        self.check_size(nodes, self.pairs.len() as u64)?;
        self.nodes = self.nodes.max(nodes as u32);
        Ok(())
    }

    /// The node of this name, which is added if it is new. The two sides of a bipartite file may reuse names.
    pub fn node(&mut self, name: &str, is_second_side: bool) -> Result<u32, Fault> {
        let is_plain = name.starts_with(|first: char| matches!(first, '1'..='9')) || name == "0";
        let fresh = self.nodes;
        let node = match name.parse().ok().filter(|_| is_plain) {
            Some(number) if number < self.least_hashed && !is_second_side => {
                if number as usize >= self.listed_by_number.len() {
                    self.listed_by_number.resize(number as usize + 1, 0);
                }
                let entry = &mut self.listed_by_number[number as usize];
                *entry = if *entry == 0 { fresh + 1 } else { *entry };
                *entry - 1
            }
            Some(number) => *self.numbered.entry((number, is_second_side)).or_insert(fresh),
            None => {
                let named = &mut self.named[usize::from(is_second_side)];
                named.get(name).copied().unwrap_or_else(|| *named.entry(name.into()).or_insert(fresh))
            }
        };
        if node == fresh {
            self.nodes += 1;
            self.other_bytes += BYTES_PER_NAME + name.len();
            if (self.nodes as usize).is_multiple_of(CHECK_EVERY) {
                self.expect_nodes(self.nodes())?;
            }
        }
        Ok(node)
    }

    /// Lists a node, in a format where edges may only join listed nodes.
    pub fn list_node(&mut self, name: &str) -> Result<(), Fault> {
        let known = self.nodes;
        let node = self.node(name, false)?;
        if node < known && self.unlisted.remove(&node).is_none() {
            return Err(Fault::new(format!("the node {} is listed twice", quoted(name))));
        }
        Ok(())
    }

    /// Joins two nodes that must be listed, now or later. `place` says where the edge stands.
    pub fn join_listed(&mut self, names: [&str; 2], place: usize) -> Result<(), Fault> {
        let mut ends = [0; 2];
        for (end, name) in ends.iter_mut().zip(names) {
            let known = self.nodes;
            *end = self.node(name, false)?;
            if let (true, Entry::Vacant(entry)) = (*end == known, self.unlisted.entry(*end)) {
                entry.insert((place, quoted(name)));
            }
        }
        self.join(ends)
    }

    /// The place and the fault of the first edge to a node that was never listed.
    pub fn first_unlisted(&self) -> Option<(usize, Fault)> {
        let (place, name) = self.unlisted.values().min()?;
        Some((*place, Fault::new(format!("an edge goes to the node {name}, which is not listed"))))
    }

    /// The node with this number, counted from 1, in a format that says how many there are.
    pub fn counted_node(number: u64, nodes: u64) -> Result<u32, Fault> {
        if !(1..=nodes).contains(&number) {
            return Err(Fault::new(format!("there is no node {number}: nodes are numbered from 1 to {nodes}")));
        }
        Ok((number - 1) as u32)
    }

    pub fn join(&mut self, pair: [u32; 2]) -> Result<(), Fault> {
        self.pairs.push(pair);
        if self.pairs.len().is_multiple_of(CHECK_EVERY) {
            self.check_size(self.nodes(), self.pairs.len() as u64)?;
        }
        Ok(())
    }

    pub fn finish(mut self, format: &str) -> Result<Loaded<Graph>, Fault> {
        if self.nodes == 0 {
            return Err(Fault::new("there is no network in it: no nodes and no edges were found"));
        }
        self.check_size(self.nodes(), self.pairs.len() as u64)?;
        let (graph, mut dropped) = Graph::from_pairs(self.nodes, self.pairs);
        let edges = graph.edges().len() as u64;
        if self.lists_edges_twice {
            dropped.repeats = dropped.repeats.saturating_sub(edges);
        }
        let mut notices =
            vec![format!("Read as {format}: {} and {}.", counted(graph.nodes(), "node"), counted(edges, "edge"))];
        notices.extend(
            (dropped.repeats > 0)
                .then(|| format!("Merged {}, in either direction.", counted(dropped.repeats, "repeated edge"))),
        );
        notices.extend((dropped.loops > 0).then(|| format!("Dropped {}.", counted(dropped.loops, "loop"))));
        notices.append(&mut self.notices);
        Ok(Loaded { value: graph, notices })
    }
}
