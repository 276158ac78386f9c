//! The degree that a node would be expected to have in any row, among the nodes as they are placed now.
//!
//! It is (p ⊗ … ⊗ p) · counts, where `counts` has the number of nodes in each row. Without it, every clique would
//! collapse into the densest row.

/// A table over all values of some consecutive digits.
struct Table {
    /// The mean link probability to a placed node, as far as these digits decide it.
    means: Vec<f32>,
    spare: Vec<f32>,
    levels: usize,
}

/// A model with more rows than the tables may have gets several, and their digits are taken to be independent.
pub(super) struct Field {
    boxes: usize,
    cells: Vec<f32>,
    tables: Vec<Table>,
    levels_per_table: usize,
    nodes: f32,
}

impl Field {
    pub fn new(cells: &[f32], levels: usize, most_rows: usize) -> Self {
        let boxes = cells.len().isqrt();
        let most_levels = most_rows.ilog(boxes.max(2)).max(1) as usize;
        let table = |first: usize| {
            let levels = most_levels.min(levels - first);
            let rows = boxes.pow(levels as u32);
            Table { means: vec![0.0; rows], spare: vec![0.0; rows], levels }
        };
        let tables = (0..levels).step_by(most_levels).map(table).collect();
        Self { boxes, cells: cells.to_vec(), tables, levels_per_table: most_levels, nodes: 0.0 }
    }

    pub fn rows(&self) -> usize {
        self.tables.iter().map(|table| table.means.len()).sum()
    }

    /// Takes each node's row, and the number of nodes that it stands for. Time O(k · m · rows + k · nodes).
    pub fn refresh<'a>(&mut self, nodes: impl Iterator<Item = (&'a [u8], f32)>) {
        self.tables.iter_mut().for_each(|table| table.means.fill(0.0));
        let mut total = 0.0;
        for (row, weight) in nodes {
            total += f64::from(weight);
            for (table, digits) in self.tables.iter_mut().zip(row.chunks(self.levels_per_table)) {
                table.means[index_of(digits, self.boxes)] += weight;
            }
        }
        self.nodes = total as f32;
        for table in &mut self.tables {
            table.multiply(&self.cells, self.boxes);
            table.means.iter_mut().for_each(|mean| *mean /= self.nodes);
        }
    }

    /// The expected degree in `row` of a node that was counted in the row `counted`.
    pub fn degree(&self, row: &[u8], counted: &[u8]) -> f32 {
        (0..self.tables.len()).fold(self.nodes, |degree, table| degree * self.mean(table, row, counted))
    }

    /// The same, with each digit in turn at `level`.
    pub fn degrees_along(&self, row: &[u8], level: usize, counted: &[u8], degrees: &mut [f32]) {
        let own = level / self.levels_per_table;
        let others = (0..self.tables.len()).filter(|table| *table != own);
        let rest = others.fold(self.nodes, |degree, table| degree * self.mean(table, row, counted));
        let (mut index, mut stride, mut itself) = (0, 0, 1.0 / self.nodes);
        for at in self.levels_of(own) {
            (index, stride) = (index * self.boxes, stride * self.boxes);
            if at == level {
                stride = 1;
            } else {
                index += usize::from(row[at]);
                itself *= self.cell(row[at], counted[at]);
            }
        }
        let cells = &self.cells[usize::from(counted[level]) * self.boxes..];
        for (digit, (degree, cell)) in degrees.iter_mut().zip(cells).enumerate() {
            *degree = rest * (self.tables[own].means[index + digit * stride] - itself * cell).max(0.0);
        }
    }

    fn levels_of(&self, table: usize) -> std::ops::Range<usize> {
        let first = table * self.levels_per_table;
        first..first + self.tables[table].levels
    }

    fn cell(&self, a: u8, b: u8) -> f32 {
        self.cells[usize::from(a) * self.boxes + usize::from(b)]
    }

    fn mean(&self, table: usize, row: &[u8], counted: &[u8]) -> f32 {
        let itself =
            self.levels_of(table).fold(1.0 / self.nodes, |product, at| product * self.cell(row[at], counted[at]));
        (self.tables[table].means[index_of(&row[self.levels_of(table)], self.boxes)] - itself).max(0.0)
    }
}

fn index_of(digits: &[u8], boxes: usize) -> usize {
    digits.iter().fold(0, |index, digit| index * boxes + usize::from(*digit))
}

impl Table {
    /// Multiplies by the measure at each level. A pass takes the leading digit and makes it the last, so that every
    /// pass reads long runs, and all passes together restore the order.
    fn multiply(&mut self, cells: &[f32], boxes: usize) {
        const RUN: usize = 256;
        let part = self.means.len() / boxes;
        for _ in 0..self.levels {
            for (start, output) in (0..).step_by(RUN).zip(self.spare.chunks_mut(RUN * boxes)) {
                for (digit, cells) in cells.chunks(boxes).enumerate() {
                    let sums = &mut [0.0; RUN][..output.len() / boxes];
                    for (input, cell) in self.means.chunks(part).zip(cells) {
                        sums.iter_mut().zip(&input[start..]).for_each(|(sum, count)| *sum += cell * count);
                    }
                    output[digit..].iter_mut().step_by(boxes).zip(sums).for_each(|(value, sum)| *value = *sum);
                }
            }
            std::mem::swap(&mut self.means, &mut self.spare);
        }
    }
}
