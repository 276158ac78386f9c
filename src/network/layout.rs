//! A force-directed drawing that keeps its places while the links change.
//!
//! Links are springs, nodes repel each other through a quadtree (Barnes and Hut, 1986), and the
//! motion cools until it stops. Isolated nodes take no part, and rest on a ring around the others.

use std::f32::consts::TAU;

use super::Graph;

/// The strength of the push between two nodes. Against gravity, it sets how far they spread.
const REPULSION: f32 = 40.0;
/// Added to a squared distance, so that the push stays finite between nodes that meet.
const SOFTENING: f32 = 4.0;
/// The pull to the centre, for each unit of distance. It keeps separate components in the picture.
const GRAVITY: f32 = 0.07;
/// The length of a spring at rest, which sets the unit of the places.
const LINK_LENGTH: f32 = 14.0;
/// The share of its velocity that a node loses in a step, so that it does not oscillate.
const FRICTION: f32 = 0.4;
/// The *heat* scales all forces. It starts at 1 and shrinks by this factor in each step.
const COOLING: f32 = 0.98;
/// The heat at which the motion can no longer be seen, about 290 steps from the start.
const COLD: f32 = 0.003;
/// The heat after an edit: enough for a changed link to pull its nodes along, and too little to reshuffle the drawing.
const STIRRED: f32 = 0.12;
/// Barnes and Hut's θ: a square that subtends a smaller angle at a node acts on it as one body.
const OPENING_ANGLE: f32 = 0.9;
/// The radius of the ring of isolated nodes, over the distance of the furthest linked node.
const RING: f32 = 1.06;
/// The share of the way to its goal that the ring, and each node on it, moves in a step, so that neither jumps.
const EASING: f32 = 0.15;

type Place = [f32; 2];

#[derive(Clone, Debug)]
#[cfg_attr(target_family = "wasm", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Layout {
    pub places: Vec<Place>,
    /// Of a circle about the origin that holds the drawing. It follows the nodes smoothly.
    pub radius: f32,
    velocities: Vec<Place>,
    heat: f32,
}

impl Default for Layout {
    fn default() -> Self {
        Self { places: Vec::new(), radius: 150.0, velocities: Vec::new(), heat: 1.0 }
    }
}

fn on_circle(turn: f64, radius: f32) -> Place {
    let (sine, cosine) = (TAU * turn as f32).sin_cos();
    [radius * sine, -radius * cosine]
}

fn length([x, y]: Place) -> f32 {
    (x * x + y * y).sqrt()
}

impl Layout {
    /// Reheats the layout for a changed graph. `turns` is each node's place on the circle, as a share of a full turn.
    pub fn stir(&mut self, turns: &[f64]) {
        let known = self.places.len().min(turns.len());
        let added = 1.0 - known as f32 / turns.len() as f32;
        self.places.truncate(known);
        // Multiples of the golden ratio spread the new nodes evenly over the disc.
        let spread = |node: usize| (0.02 + (node as f32 * 0.618_034).fract()).sqrt();
        self.places.extend((known..turns.len()).map(|node| on_circle(turns[node], self.radius * spread(node))));
        self.velocities.resize(turns.len(), [0.0; 2]);
        self.heat = self.heat.max(STIRRED).max(added);
    }

    pub fn is_settled(&self) -> bool {
        self.heat < COLD
    }

    /// Moves every node once, in time O(N log N + E).
    pub fn step(&mut self, graph: &Graph, degrees: &[u32], turns: &[f64]) {
        self.pull_along_links(graph, degrees);
        let mut linked: Vec<(Place, usize)> = self.places.iter().copied().zip(0..).collect();
        linked.retain(|&(_, node)| degrees[node] > 0);
        let extent = linked.iter().flat_map(|(place, _)| place.map(f32::abs)).fold(1.0, f32::max);
        let mut tree = Vec::with_capacity(2 * linked.len());
        build_tree(&mut linked, [0.0; 2], extent, &mut tree);
        let mut furthest = 2.0 * LINK_LENGTH;
        for &(place, node) in &linked {
            let push = repulsion(&tree, place);
            for axis in 0..2 {
                let velocity = &mut self.velocities[node][axis];
                *velocity = (*velocity + self.heat * (push[axis] - GRAVITY * place[axis])) * (1.0 - FRICTION);
                self.places[node][axis] += *velocity;
            }
            furthest = furthest.max(length(self.places[node]));
        }
        self.radius += EASING * (RING * furthest - self.radius);
        for (node, place) in self.places.iter_mut().enumerate().filter(|(node, _)| degrees[*node] == 0) {
            let home = on_circle(turns[node], self.radius);
            *place = [0, 1].map(|axis| place[axis] + EASING * (home[axis] - place[axis]));
        }
        self.heat *= COOLING;
    }

    fn pull_along_links(&mut self, graph: &Graph, degrees: &[u32]) {
        for [u, v] in graph.pairs() {
            let ahead = |node: usize, axis: usize| self.places[node][axis] + self.velocities[node][axis];
            let gap = [0, 1].map(|axis| ahead(v, axis) - ahead(u, axis));
            let [of_u, of_v] = [u, v].map(|node| degrees[node] as f32);
            // Springs at a hub are weakened, or their sum would make it oscillate.
            let pull = self.heat * (1.0 - LINK_LENGTH / length(gap).max(1.0)) / of_u.min(of_v) / (of_u + of_v);
            for (axis, gap) in gap.into_iter().enumerate() {
                self.velocities[u][axis] += gap * pull * of_v;
                self.velocities[v][axis] -= gap * pull * of_u;
            }
        }
    }
}

/// The nodes in one square of the quadtree. The squares inside it follow it in the list.
struct Body {
    centre: Place,
    mass: f32,
    /// The squared distance within which the square must be opened.
    near_squared: f32,
    /// The index of the first square that is not inside it.
    next: usize,
}

fn build_tree(nodes: &mut [(Place, usize)], middle: Place, half_side: f32, tree: &mut Vec<Body>) {
    if nodes.is_empty() {
        return;
    }
    let (index, mass) = (tree.len(), nodes.len() as f32);
    let is_leaf = nodes.len() == 1 || half_side < 0.01;
    let centre = [0, 1].map(|axis| nodes.iter().map(|node| node.0[axis]).sum::<f32>() / mass);
    let near_squared = if is_leaf { 0.0 } else { (2.0 * half_side / OPENING_ANGLE).powi(2) };
    tree.push(Body { centre, mass, near_squared, next: 0 });
    if !is_leaf {
        let quarter = |node: &(Place, usize)| [0, 1].map(|axis| node.0[axis] > middle[axis]);
        nodes.sort_unstable_by_key(quarter);
        for inside in nodes.chunk_by_mut(|a, b| quarter(a) == quarter(b)) {
            let sides = quarter(&inside[0]);
            let middle = [0, 1].map(|axis| middle[axis] + half_side * if sides[axis] { 0.5 } else { -0.5 });
            build_tree(inside, middle, half_side / 2.0, tree);
        }
    }
    tree[index].next = tree.len();
}

fn repulsion(tree: &[Body], place: Place) -> Place {
    let (mut push, mut index) = ([0.0; 2], 0);
    while let Some(body) = tree.get(index) {
        let away = [0, 1].map(|axis| place[axis] - body.centre[axis]);
        let squared = away[0] * away[0] + away[1] * away[1];
        if squared < body.near_squared {
            index += 1;
            continue;
        }
        let strength = REPULSION * body.mass / (squared + SOFTENING);
        push = [0, 1].map(|axis| push[axis] + strength * away[axis]);
        index = body.next;
    }
    push
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settle(layout: &mut Layout, pairs: &[[u32; 2]]) {
        let (graph, _) = Graph::from_pairs(41, pairs.to_vec());
        let turns: Vec<f64> = (0..41).map(|node| f64::from(node) / 41.0).collect();
        layout.stir(&turns);
        while !layout.is_settled() {
            layout.step(&graph, &graph.degrees(), &turns);
        }
    }

    #[test]
    fn two_cliques_part_and_one_more_link_does_not_reshuffle_them() {
        let mut pairs: Vec<[u32; 2]> = (0..40).flat_map(|u| (u % 2..u).step_by(2).map(move |v| [u, v])).collect();
        let mut layout = Layout::default();
        settle(&mut layout, &pairs);
        let distance = |a: Place, b: Place| length([a[0] - b[0], a[1] - b[1]]);
        let before = layout.places.clone();
        let sum_from = |node: usize, first: usize| -> f32 {
            (first..40).step_by(2).map(|other| distance(before[node], before[other])).sum()
        };
        assert!((0..40).all(|node| sum_from(node, node % 2) < 0.6 * sum_from(node, 1 - node % 2)));
        assert!(before[..40].iter().all(|place| length(*place) < length(before[40])));
        pairs.push([0, 1]);
        settle(&mut layout, &pairs);
        let moved: f32 = before.iter().zip(&layout.places).map(|(a, b)| distance(*a, *b)).sum();
        assert!(moved / 41.0 < 0.15 * layout.radius);
    }

    #[test]
    fn the_tree_gives_nearly_the_force_of_all_pairs() {
        let mut nodes: Vec<(Place, usize)> =
            (0..500).map(|node| (on_circle(node as f64 * 0.381_966, 9.0 * (node as f32).sqrt()), node)).collect();
        let mut tree = Vec::new();
        build_tree(&mut nodes, [0.0; 2], 210.0, &mut tree);
        for &(place, _) in nodes.iter().filter(|node| node.1 > 100) {
            let of_one = |&(centre, _): &(Place, usize)| {
                repulsion(&[Body { centre, mass: 1.0, near_squared: 0.0, next: 1 }], place)
            };
            let exact = [0, 1].map(|axis| nodes.iter().map(|other| of_one(other)[axis]).sum::<f32>());
            let found = repulsion(&tree, place);
            assert!(length([found[0] - exact[0], found[1] - exact[1]]) < 0.1 * length(exact));
        }
    }
}
