//! From one column a box to finished rows: sort across the columns, hash, and interleave.

use super::{BATCH, Isa};

/// The comparisons of Batcher's merge exchange for `k` items (Knuth, TAOCP vol. 3, Algorithm 5.2.2M).
fn network(k: usize) -> Vec<(u32, u32)> {
    let mut pairs = Vec::new();
    let half = k.next_power_of_two() / 2;
    for p in std::iter::successors(Some(half), |p| Some(p / 2)).take_while(|&p| p > 0) {
        let (mut q, mut r, mut d) = (half, 0, p);
        loop {
            pairs.extend((0..k - d).filter(|i| i & p == r).map(|i| (i as u32, (i + d) as u32)));
            if q == p {
                break;
            }
            (d, q, r) = (q - p, q / 2, p);
        }
    }
    pairs
}

/// Above this edge size a slab has too few rows to fill a vector, and each row is sorted alone.
const WIDEST_NETWORK: usize = 1024;

/// Turns columns into rows of `k` ascending vertices.
pub struct RowWriter {
    k: usize,
    network: Vec<(u32, u32)>,
}

impl RowWriter {
    /// Prepares for edges of size `k`.
    pub fn new(k: usize) -> Self {
        Self { k, network: if k <= WIDEST_NETWORK { network(k) } else { Vec::new() } }
    }

    /// Writes a row and a hash for each of `hashes.len()` edges. Column c starts at `columns[c * stride]`.
    pub fn write(&self, isa: Isa, columns: &mut [u32], stride: usize, hashes: &mut [u32], rows: &mut [u32]) {
        // Few enough edges at a time that all their columns stay in the first-level cache.
        let piece = if self.k <= 8 { BATCH } else { BATCH / 2 };
        for (number, (hashes, rows)) in
            hashes.chunks_mut(piece).zip(rows.chunks_mut(piece * self.k)).enumerate()
        {
            self.write_piece(isa, &mut columns[number * piece..], stride, hashes, rows);
        }
    }

    fn write_piece(
        &self,
        isa: Isa,
        columns: &mut [u32],
        stride: usize,
        hashes: &mut [u32],
        rows: &mut [u32],
    ) {
        let (k, len) = (self.k, hashes.len());
        isa.vectorized(
            #[inline(always)]
            || {
                for &(low, high) in &self.network {
                    let (before, after) = columns.split_at_mut(high as usize * stride);
                    order(&mut before[low as usize * stride..][..len], &mut after[..len]);
                }
                // Without a network the columns stay in the order of their boxes, which serves as well:
                // equal edges draw from the same boxes.
                hashes.fill(0);
                for column in columns.chunks(stride) {
                    absorb(hashes, column);
                }
                match k {
                    2 => interleave::<2>(columns, stride, rows),
                    3 => interleave::<3>(columns, stride, rows),
                    4 => interleave::<4>(columns, stride, rows),
                    5 => interleave::<5>(columns, stride, rows),
                    _ => {
                        for (index, row) in rows.chunks_exact_mut(k).enumerate() {
                            for (column, vertex) in row.iter_mut().enumerate() {
                                *vertex = columns[column * stride + index];
                            }
                        }
                    }
                }
            },
        );
        if k > WIDEST_NETWORK {
            rows.chunks_exact_mut(k).for_each(<[u32]>::sort_unstable);
        }
    }
}

#[inline(always)]
fn order(low: &mut [u32], high: &mut [u32]) {
    for (a, b) in low.iter_mut().zip(high) {
        (*a, *b) = ((*a).min(*b), (*a).max(*b));
    }
}

#[inline(always)]
fn absorb(hashes: &mut [u32], column: &[u32]) {
    for (hash, vertex) in hashes.iter_mut().zip(column) {
        *hash = (hash.rotate_left(15) ^ vertex).wrapping_mul(0x9e37_79b1);
    }
}

#[inline(always)]
fn interleave<const K: usize>(columns: &[u32], stride: usize, rows: &mut [u32]) {
    let rows = rows.as_chunks_mut::<K>().0;
    let columns: [&[u32]; K] = std::array::from_fn(|column| &columns[column * stride..][..rows.len()]);
    for (index, row) in rows.iter_mut().enumerate() {
        *row = columns.map(|column| column[index]);
    }
}
