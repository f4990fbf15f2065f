//! From columns to finished rows: sort across the columns, hash, and interleave.

use std::sync::{Arc, OnceLock};

use super::{BATCH, Isa};
use crate::model::edges::{Rows, has_loop};
use crate::model::kind::{FEW_MEMBERS, Kind};
use crate::model::sizes::Sizes;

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

/// The members that are turned from rows into columns at once.
const TURNED: usize = 1 << 12;

/// Told each row that repeats a vertex.
pub type Looped<'a> = &'a mut dyn FnMut(usize);

/// Turns columns into rows of `k` vertices, which ascend within each role.
pub struct RowWriter {
    k: usize,
    kind: Option<Arc<Kind>>,
    comparisons: OnceLock<Comparisons>,
}

/// Pairs of columns.
struct Comparisons {
    /// Those that sort.
    network: Vec<(u32, u32)>,
    /// Those that must then differ; `None` if there are too many.
    distinct: Option<Vec<(usize, usize)>>,
}

impl Comparisons {
    fn new(k: usize, kind: Option<&Kind>) -> Self {
        let parts = kind.map_or_else(
            || Vec::from_iter(Some(0..k)),
            |kind| kind.parts.iter().map(|part| part.1.clone()).collect(),
        );
        let shifted = |part: &std::ops::Range<usize>| {
            let by = part.start as u32;
            network(part.len()).into_iter().map(move |(low, high)| (by + low, by + high))
        };
        let neighbours = parts.iter().flat_map(|part| (part.start + 1..part.end).map(|at| (at - 1, at)));
        let across = parts
            .iter()
            .flat_map(|part| part.clone().flat_map(|at| (0..part.start).map(move |other| (other, at))));
        let distinct = match kind.is_some_and(|kind| kind.is_exclusive && parts.len() > 1) {
            true => (k <= FEW_MEMBERS).then(|| neighbours.chain(across).collect()),
            false => Some(neighbours.collect()),
        };
        Self { network: parts.iter().flat_map(shifted).collect(), distinct }
    }
}

impl RowWriter {
    /// Prepares for edges of size `k`.
    pub fn new(k: usize) -> Self {
        Self { k, kind: None, comparisons: OnceLock::new() }
    }

    /// Prepares for one run of `sizes`.
    pub fn of(sizes: &Sizes, class: usize) -> Self {
        Self { kind: sizes.kind(class).cloned(), ..Self::new(sizes.run(class).0) }
    }

    /// Prepares for edges like `rows`.
    pub fn like(rows: &Rows) -> Self {
        Self { kind: rows.kind.cloned(), ..Self::new(rows.k) }
    }

    /// Writes a row and a hash for each of `hashes.len()` edges. Column c starts at `columns[c * stride]`.
    pub fn write(
        &self,
        isa: Isa,
        (columns, stride): (&mut [u32], usize),
        hashes: &mut [u32],
        rows: &mut [u32],
        mut looped: Option<Looped>,
    ) {
        // Few enough edges at a time that all their columns stay in the first-level cache.
        let piece = if self.k <= 8 { BATCH } else { BATCH / 2 };
        for (first, (hashes, rows)) in
            (0..).step_by(piece).zip(hashes.chunks_mut(piece).zip(rows.chunks_mut(piece * self.k)))
        {
            let clear = self.write_piece(isa, &mut columns[first..], stride, hashes, rows, looped.is_some());
            if !clear && let Some(looped) = &mut looped {
                let numbered = (first..).zip(rows.chunks_exact(self.k));
                let is_looped = |row: &[u32]| {
                    self.kind.as_ref().map_or_else(|| has_loop(row), |kind| kind.repeat(row, 0).is_some())
                };
                numbered.filter(|(_, row)| is_looped(row)).for_each(|(row, _)| looped(row));
            }
        }
    }

    /// Sorts each row in place, after `change` has seen its members. The hashes and `looped` are as for
    /// [`Self::write`].
    pub fn sort(
        &self,
        isa: Isa,
        rows: &mut [u32],
        mut change: impl FnMut(&mut [u32]),
        mut found: Option<(&mut [u32], Looped)>,
    ) {
        let stride = (TURNED / self.k).clamp(16, BATCH).min(rows.len() / self.k).max(1);
        let (mut columns, mut unwanted) = (vec![0; stride * self.k], [0; BATCH]);
        for (first, rows) in (0..).step_by(stride).zip(rows.chunks_mut(stride * self.k)) {
            change(rows);
            let (len, k, (members, turned)) = (rows.len() / self.k, self.k, (&*rows, &mut columns[..]));
            isa.vectorized(
                #[inline(always)]
                move || match k {
                    2 => separate(2, members, turned, stride),
                    3 => separate(3, members, turned, stride),
                    4 => separate(4, members, turned, stride),
                    k => separate(k, members, turned, stride),
                },
            );
            match &mut found {
                None => self.write(isa, (&mut columns, stride), &mut unwanted[..len], rows, None),
                Some((hashes, looped)) => {
                    let looped = &mut |row| looped(first + row);
                    self.write(isa, (&mut columns, stride), &mut hashes[first..][..len], rows, Some(looped));
                }
            }
        }
    }

    /// With `screen`, it tells whether the rows are certainly free of loops.
    fn write_piece(
        &self,
        isa: Isa,
        columns: &mut [u32],
        stride: usize,
        hashes: &mut [u32],
        rows: &mut [u32],
        screen: bool,
    ) -> bool {
        let (k, len) = (self.k, hashes.len());
        if k > WIDEST_NETWORK || len < 8 {
            interleave_any(k, columns, stride, rows);
            for (row, hash) in rows.chunks_exact_mut(k).zip(hashes) {
                match &self.kind {
                    Some(kind) => kind.sort(row),
                    None => row.sort_unstable(),
                }
                *hash = row.iter().fold(0, |hash, &vertex| absorbed(hash, vertex));
            }
            return false;
        }
        let Comparisons { network, distinct } =
            self.comparisons.get_or_init(|| Comparisons::new(k, self.kind.as_deref()));
        let distinct = distinct.as_deref().filter(|_| screen);
        isa.vectorized(
            #[inline(always)]
            move || {
                for &(low, high) in network {
                    let (before, after) = columns.split_at_mut(high as usize * stride);
                    order(&mut before[low as usize * stride..][..len], &mut after[..len]);
                }
                hashes.fill(0);
                for column in 0..k {
                    absorb(hashes, &columns[column * stride..]);
                }
                match k {
                    2 => interleave::<2>(columns, stride, rows),
                    3 => interleave::<3>(columns, stride, rows),
                    4 => interleave::<4>(columns, stride, rows),
                    5 => interleave::<5>(columns, stride, rows),
                    8 => interleave::<8>(columns, stride, rows),
                    _ => interleave_any(k, columns, stride, rows),
                }
                let mut least = u32::from(distinct.is_some());
                for &(one, other) in distinct.unwrap_or_default() {
                    let (before, this) = (&columns[one * stride..][..len], &columns[other * stride..]);
                    for (a, b) in before.iter().zip(this) {
                        least = least.min(a ^ b);
                    }
                }
                least > 0
            },
        )
    }
}

#[inline(always)]
fn separate(k: usize, rows: &[u32], columns: &mut [u32], stride: usize) {
    for (column, members) in columns.chunks_exact_mut(stride).enumerate().take(k) {
        members.iter_mut().zip(rows.chunks_exact(k)).for_each(|(member, row)| *member = row[column]);
    }
}

#[inline(always)]
fn interleave_any(k: usize, columns: &[u32], stride: usize, rows: &mut [u32]) {
    for column in 0..k {
        let members = &columns[column * stride..];
        rows.chunks_exact_mut(k).zip(members).for_each(|(row, &member)| row[column] = member);
    }
}

#[inline(always)]
fn absorbed(hash: u32, vertex: u32) -> u32 {
    (hash.rotate_left(15) ^ vertex).wrapping_mul(0x9e37_79b1)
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
        *hash = absorbed(*hash, *vertex);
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
