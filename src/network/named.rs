//! A user's network, whose nodes have names.

use super::Graph;

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Network {
    /// As the file is called.
    pub name: String,
    pub graph: Graph,
    /// One for each node.
    pub names: Vec<String>,
}

impl Network {
    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.graph.pairs().filter(move |pair| pair.contains(&node)).map(move |[u, v]| u + v - node)
    }

    /// For CSV. The quotes keep a name such as `007` or `NA` text.
    pub fn quoted_name(&self, node: usize) -> String {
        format!("\"{}\"", self.names[node].replace('"', "\"\""))
    }

    /// The node of this name, or else the best-linked one whose name holds `text`, in either case.
    pub fn find(&self, text: &str) -> Option<usize> {
        self.names.iter().position(|name| name == text).or_else(|| {
            let (part, degrees) = (text.to_lowercase(), self.graph.degrees());
            let names = self.names.iter().map(|name| name.to_lowercase()).enumerate();
            let found = names.filter(|(_, name)| name.contains(&part));
            found.max_by_key(|(node, name)| (*name == part, degrees[*node])).map(|(node, _)| node)
        })
    }
}
