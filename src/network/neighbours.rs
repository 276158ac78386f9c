//! Each node's neighbours.

use super::Graph;

/// Adjacency lists, end to end in one array.
pub(crate) struct Neighbours {
    starts: Vec<usize>,
    ends: Vec<u32>,
}

impl Neighbours {
    pub fn of(graph: &Graph) -> Self {
        // Each entry begins at the end of its list, and has moved to the start once the list is filled.
        let mut total = 0;
        let list_end = |degree: u32| {
            total += degree as usize;
            total
        };
        let mut starts: Vec<usize> = graph.degrees().into_iter().chain([0]).map(list_end).collect();
        let mut ends = vec![0; total];
        for [from, to] in graph.pairs().flat_map(|[u, v]| [[u, v], [v, u]]) {
            starts[from] -= 1;
            ends[starts[from]] = to as u32;
        }
        Self { starts, ends }
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn at(&self, node: usize) -> &[u32] {
        &self.ends[self.starts[node]..self.starts[node + 1]]
    }
}
