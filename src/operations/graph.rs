//! A graph from a caller's own edges.

use crate::files::Loaded;
use crate::network::Graph;
use crate::support::budget::{Budget, OverBudget};

/// Why edges make no [`Graph`].
///
/// ```
/// use mfng::{Budget, Graph, GraphError};
///
/// let error = Graph::from_edges(3, [(0, 3)], Budget::default()).unwrap_err();
/// assert_eq!(error, GraphError::NoSuchNode(3));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// An edge ends at this node, whose number is not below the number of nodes.
    #[error("an edge ends at node {0}, but nodes are numbered from 0 to one less than their count")]
    NoSuchNode(u64),
    /// It does not fit in memory.
    #[error(transparent)]
    OverBudget(#[from] OverBudget),
}

impl Graph {
    /// A graph on the nodes `0..nodes`. As in a network file, directions are ignored, loops dropped and repeats
    /// merged. The notices count the loops and repeats.
    ///
    /// ```
    /// use mfng::{Budget, Graph, Statistics};
    ///
    /// let built = Graph::from_edges(4, [(0, 1), (1, 2), (2, 0), (3, 3)], Budget::default())?;
    /// assert_eq!(built.notices, ["Dropped 1 loop."]);
    /// assert_eq!((built.value.nodes(), built.value.edges().len()), (4, 3));
    /// assert_eq!(Statistics::of(&built.value).triangles(), 1);
    /// # Ok::<(), mfng::GraphError>(())
    /// ```
    ///
    /// # Errors
    /// If an edge ends at `nodes` or above, or the graph would not fit the budget.
    pub fn from_edges(
        nodes: u64,
        edges: impl IntoIterator<Item = (u64, u64)>,
        budget: Budget,
    ) -> Result<Loaded<Self>, GraphError> {
        const EDGES_PER_SIZE_CHECK: usize = 1 << 16;
        let check_size = |edges: usize| Self::check_size(nodes as f64, edges as f64, 0.0, budget);
        let mut pairs = Vec::new();
        for (u, v) in edges {
            if pairs.len().is_multiple_of(EDGES_PER_SIZE_CHECK) {
                check_size(pairs.len())?;
            }
            if u.max(v) >= nodes {
                return Err(GraphError::NoSuchNode(u.max(v)));
            }
            // The size check has kept `nodes` within 32 bits.
            pairs.push([u as u32, v as u32]);
        }
        check_size(pairs.len())?;
        let (graph, dropped) = Self::from_pairs(nodes as u32, pairs);
        Ok(Loaded { value: graph, notices: dropped.notices().collect() })
    }
}
