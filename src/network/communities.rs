//! The modularity of a graph's communities, by the Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre, 2008).

use super::Graph;
use crate::support::progress::{Cancelled, Progress};

/// Passes over the nodes end once they gain less modularity than this.
const LEAST_GAIN: f64 = 1e-3;

/// Each node's neighbours, with the number of links to each. A node is its own neighbour twice for each link inside it.
type Weighted = Vec<Vec<(u32, u32)>>;

/// Moves nodes to the community of a neighbour while that helps, merges each community into one node, and repeats.
pub(super) fn modularity(graph: &Graph, progress: &Progress) -> Result<f64, Cancelled> {
    let ends = (2 * graph.edges().len()).max(1) as f64;
    let mut links: Weighted = graph.degrees().into_iter().map(|degree| Vec::with_capacity(degree as usize)).collect();
    graph.pairs().flat_map(|[u, v]| [[u, v], [v, u]]).for_each(|[u, v]| links[u].push((v as u32, 1)));
    loop {
        let before = links.len();
        links = merged(&links, &communities(&links, ends, progress)?);
        if links.len() == before {
            let inside = |node: usize| links[node].iter().filter(move |link| link.0 as usize == node);
            let part = |node: usize| weight(inside(node)) / ends - (weight(&links[node]) / ends).powi(2);
            return Ok((0..before).map(part).fold(0.0, |sum, part| sum + part));
        }
    }
}

fn weight<'a>(links: impl IntoIterator<Item = &'a (u32, u32)>) -> f64 {
    links.into_iter().map(|link| f64::from(link.1)).sum()
}

/// Each node's community, named after one of its nodes.
fn communities(links: &Weighted, ends: f64, progress: &Progress) -> Result<Vec<usize>, Cancelled> {
    let degrees: Vec<f64> = links.iter().map(weight).collect();
    let (mut homes, mut totals): (Vec<usize>, _) = ((0..links.len()).collect(), degrees.clone());
    let (mut ties, mut near) = (vec![0.0; links.len()], Vec::new());
    loop {
        progress.check()?;
        let mut gained = 0.0;
        for (node, degree) in degrees.iter().enumerate() {
            for &(other, count) in links[node].iter().filter(|link| link.0 as usize != node) {
                near.push(homes[other as usize]);
                ties[homes[other as usize]] += f64::from(count);
            }
            totals[homes[node]] -= degree;
            let gain = |home: usize| 2.0 * (ties[home] - degree * totals[home] / ends) / ends;
            let best = near.iter().fold(homes[node], |best, &home| if gain(home) > gain(best) { home } else { best });
            gained += gain(best) - gain(homes[node]);
            (homes[node], totals[best]) = (best, totals[best] + degree);
            near.drain(..).for_each(|home| ties[home] = 0.0);
        }
        if gained < LEAST_GAIN {
            return Ok(homes);
        }
    }
}

fn merged(links: &Weighted, homes: &[usize]) -> Weighted {
    let (mut numbers, mut merged) = (vec![None; links.len()], Weighted::new());
    let mut number_of = |node: usize, merged: &mut Weighted| {
        *numbers[homes[node]].get_or_insert_with(|| {
            merged.push(Vec::new());
            merged.len() - 1
        })
    };
    for (node, &(other, count)) in
        links.iter().enumerate().flat_map(|(node, own)| own.iter().map(move |link| (node, link)))
    {
        let [from, to] = [node, other as usize].map(|end| number_of(end, &mut merged));
        merged[from].push((to as u32, count));
    }
    for own in &mut merged {
        own.sort_unstable();
        *own = own.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, weight(same) as u32)).collect();
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::assert_close;

    #[test]
    fn a_ring_of_cliques_has_the_modularity_of_its_cliques() {
        let clique = |first: u32| (0..6).flat_map(move |u| (0..u).map(move |v| [first + u, first + v]));
        let pairs = (0..8).flat_map(|index| clique(6 * index).chain([[6 * index, (6 * index + 7) % 48]]));
        let (graph, _) = Graph::from_pairs(50, pairs.collect());
        assert_close(modularity(&graph, &Progress::default()).unwrap(), 15.0 / 16.0 - 1.0 / 8.0, 1e-12);
        assert_eq!(modularity(&Graph::from_simple(3, Vec::new()), &Progress::default()), Ok(0.0));
    }
}
