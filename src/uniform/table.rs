//! The chain for a small table of zeros and ones whose edges may be parallel: Curveball trades on rows of bits.
//!
//! Each round pairs the rows at random. A trade is uniform among its outcomes, so the uniform law stays, and
//! trades include the switches that connect all such tables.

use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::{Rng, mix};
use crate::model::edges::Edges;
use crate::permute::Isa;
use crate::switch::trade::{each_bit, traded};

/// The longer side, which lies along the bits, has at most so many words.
const WORDS: usize = 4;

/// The vertices by the edges, or the other way round.
pub struct Table {
    rows: Vec<[u64; WORDS]>,
    columns: usize,
    rows_are_edges: bool,
    /// The sorted keys of the original's edges.
    keys: Vec<u64>,
}

fn keys(edges: &Edges) -> Vec<u64> {
    let mut keys = Vec::from_iter(
        edges.iter().map(|edge| edge.iter().fold(0, |key, &vertex| mix(key + 1) ^ u64::from(vertex))),
    );
    keys.sort_unstable();
    keys
}

impl Table {
    /// That of sorted `edges` on `n` vertices, if it is small.
    pub fn new(edges: &Edges, n: usize) -> Option<Self> {
        let m = edges.sizes.num_edges() as usize;
        let (rows_are_edges, columns) =
            (m < n, Some(m.max(n)).filter(|&columns| columns <= 64 * WORDS && m > 1)?);
        let mut rows = vec![[0; WORDS]; m.min(n)];
        for (edge, members) in edges.iter().enumerate() {
            for vertex in members.iter().map(|&vertex| vertex as usize) {
                let (row, column) = if rows_are_edges { (edge, vertex) } else { (vertex, edge) };
                rows[row][column / 64] |= 1 << (column % 64);
            }
        }
        Some(Self { rows, columns, rows_are_edges, keys: keys(edges) })
    }

    /// The trades that should change the table: enough for every row to meet several times the logarithm of σ.
    pub fn moves_wanted(&self, total: u64) -> f64 {
        self.rows.len() as f64 * (libm::log(total as f64) + 2.0)
    }

    /// Overwrites `edges`, which have the original's sizes, with the table after `steps` trades. Returns how many
    /// changed it, and how many edges the original has too.
    pub fn run(
        &self,
        edges: &mut Edges,
        steps: u64,
        isa: Isa,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<(u64, u64)> {
        let accepted = match self.columns {
            ..=64 => self.run_in::<1>(edges, steps, isa, rng, control)?,
            _ => self.run_in::<WORDS>(edges, steps, isa, rng, control)?,
        };
        let (mut original, mut shared) = (self.keys.iter().peekable(), 0);
        for key in keys(edges) {
            while original.next_if(|&&own| own < key).is_some() {}
            shared += u64::from(original.next_if_eq(&&key).is_some());
        }
        Ok((accepted, shared))
    }

    fn run_in<const W: usize>(
        &self,
        edges: &mut Edges,
        steps: u64,
        isa: Isa,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<u64> {
        let mut rows =
            Vec::from_iter(self.rows.iter().map(|row| -> [u64; W] { std::array::from_fn(|at| row[at]) }));
        let (mut order, mut left, mut accepted) = (Vec::from_iter((0..=u8::MAX).take(rows.len())), steps, 0);
        while left > 0 && rows.len() > 1 {
            isa.vectorized(
                #[inline(always)]
                || {
                    for _ in 0..1024 {
                        rng.shuffle_quickly(&mut order);
                        let pairs = order.as_chunks::<2>().0;
                        for [u, v] in pairs.iter().take(left as usize).map(|pair| pair.map(usize::from)) {
                            let only = |own: usize, other: usize| {
                                std::array::from_fn(|at| rows[own][at] & !rows[other][at])
                            };
                            let changed = traded::<W>(only(u, v), only(v, u), rng);
                            (0..W).for_each(|at| {
                                [u, v].into_iter().for_each(|own| rows[own][at] ^= changed[at])
                            });
                            accepted += u64::from(changed != [0; W]);
                        }
                        left = left.saturating_sub(pairs.len() as u64);
                        if left == 0 {
                            break;
                        }
                    }
                },
            );
            if left > 0 {
                control.check()?;
            }
        }
        let sizes = edges.sizes.iter().flat_map(|(k, count)| std::iter::repeat_n(k, count as usize));
        let mut next = Vec::from_iter(sizes.scan(0, |end, k| Some(std::mem::replace(end, *end + k))));
        for (row, bits) in rows.into_iter().enumerate() {
            each_bit(bits, |column| {
                let (edge, vertex) = if self.rows_are_edges { (row, column) } else { (column, row) };
                edges.members[next[edge]] = vertex as u32;
                next[edge] += 1;
            });
        }
        Ok(accepted)
    }
}
