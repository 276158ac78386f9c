use rand::RngExt as _;

use super::bins::Bins;
use super::*;
use crate::model::tests::{assert_close, generator};

fn measure(nodes: u32, pairs: &[[u32; 2]]) -> Statistics {
    Statistics::of(&Graph::from_pairs(nodes, pairs.to_vec()).0)
}

#[test]
fn clustering_follows_the_stated_convention() {
    let statistics = measure(6, &[[0, 1], [1, 2], [0, 2], [2, 3], [3, 4]]);
    assert_close(statistics.average_clustering().unwrap(), 7.0 / 18.0, 1e-15);
    assert_eq!(statistics.value(Quantity::Transitivity), Some(0.5));
    assert_eq!(statistics.nodes_of_degree(0), 1);
}

#[test]
fn a_regular_graph_has_no_assortativity_and_a_star_has_minus_one() {
    assert_eq!(measure(5, &[[0, 1], [1, 2], [2, 3], [3, 0]]).value(Quantity::Assortativity), None);
    assert_eq!(measure(4, &[[0, 1], [0, 2], [0, 3]]).value(Quantity::Assortativity), Some(-1.0));
    assert_eq!(measure(0, &[]).average_clustering(), None);
}

#[test]
fn statistics_match_an_adjacency_matrix() {
    const NODES: usize = 30;
    let mut random = generator(3);
    for draws in [40, 200, 900] {
        let pairs: Vec<[u32; 2]> = (0..draws).map(|_| [(); 2].map(|()| random.random_range(0..NODES as u32))).collect();
        let statistics = measure(NODES as u32, &pairs);
        let linked = |u: usize, v: usize| {
            u != v && (pairs.contains(&[u as u32, v as u32]) || pairs.contains(&[v as u32, u as u32]))
        };
        let neighbours: Vec<Vec<usize>> = (0..NODES).map(|u| (0..NODES).filter(|&v| linked(u, v)).collect()).collect();
        let closed =
            |around: &[usize]| around.iter().map(|&v| around.iter().filter(|&&w| linked(v, w)).count()).sum::<usize>();
        assert_eq!(statistics.triangles() as usize * 6, neighbours.iter().map(|around| closed(around)).sum::<usize>());
        for degree in 2..NODES {
            let group: Vec<_> = neighbours.iter().filter(|around| around.len() == degree).collect();
            assert_eq!(statistics.nodes_of_degree(degree as u64), group.len() as u64);
            if !group.is_empty() {
                let links = group.iter().map(|around| closed(around)).sum::<usize>() as f64;
                let beyond =
                    group.iter().flat_map(|around| around.iter().map(|&v| neighbours[v].len())).sum::<usize>() as f64;
                let ends = (group.len() * degree) as f64;
                assert_close(
                    statistics.clustering_at(degree as u64).unwrap(),
                    links / ends / (degree - 1) as f64,
                    1e-12,
                );
                assert_close(statistics.annd_at(degree as u64).unwrap(), beyond / ends, 1e-12);
            }
        }
    }
}

/// Large enough for the filter to have collisions, and for nodes that skip it.
#[test]
fn triangles_of_a_sparse_graph_with_a_dense_core_match_set_intersections() {
    const NODES: u32 = 40_000;
    let (mut random, mut pairs) = (generator(4), Vec::new());
    for (draws, nodes) in [(120_000, 0..NODES), (30_000, 0..3000), (12_000, 500..700)] {
        pairs.extend((0..draws).map(|_| [(); 2].map(|()| random.random_range(nodes.clone()))));
    }
    let graph = Graph::from_pairs(NODES, pairs).0;
    let mut neighbours = vec![std::collections::BTreeSet::new(); NODES as usize];
    for [u, v] in graph.pairs() {
        neighbours[u].insert(v);
        neighbours[v].insert(u);
    }
    let at_node = |own: &std::collections::BTreeSet<usize>| {
        own.iter().map(|&v| own.intersection(&neighbours[v]).count() as u64).sum::<u64>() / 2
    };
    let counted = triangles::OrientedGraph::new(&graph, &graph.degrees()).triangles(&Default::default()).unwrap();
    assert!(counted[3000..].iter().any(|count| *count > 0));
    assert!(counted.into_iter().eq(neighbours.iter().map(at_node)));
}

#[test]
fn many_pairs_come_out_sorted_and_distinct() {
    let mut random = generator(5);
    for nodes in [2, 300, 1025, u32::MAX] {
        let pairs: Vec<[u32; 2]> = (0..20_000).map(|_| [(); 2].map(|()| random.random_range(0..nodes))).collect();
        let proper = pairs.iter().filter(|[u, v]| u != v).map(|&[u, v]| (u.min(v).into(), u.max(v).into()));
        let wanted: std::collections::BTreeSet<(u64, u64)> = proper.collect();
        assert!(Graph::from_pairs(nodes, pairs).0.edges().eq(wanted));
    }
}

#[test]
fn bins_lose_no_degree() {
    for last in [1, 2, 9, 10, 11, 1458, 10u64.pow(18)] {
        for bins in
            [Bins::logarithmic(0, last, 8.0), Bins::even(0, last, 7), Bins::logarithmic(0, last, 3.0).ending_at(last)]
        {
            assert!(bins.ranges().all(|range| !range.is_empty()));
            assert_eq!((bins.find(0), bins.find(last)), (Some(0), Some(bins.len() - 1)));
        }
    }
}
