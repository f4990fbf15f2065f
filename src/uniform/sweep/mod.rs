//! The chain's moves within one block. Members are priorities here, in any order.
//!
//! A *sweep* pairs the incidences off uniformly and offers each pair a switch. Those of the block's own
//! vertices pair among themselves, so every edge keeps as many of them. A switch is its own inverse, and the
//! pairs and their order are uniform, so the sweep keeps the uniform law.
//!
//! Each edge marks one bit of a sparse table, by a hash of the sum of its members. A move is rejected if a
//! new edge's bit is marked, and edges that share a bit at the start sit the round out. So no parallel edge
//! can arise, and since the rule reads the same backwards, the false alarms cost steps but add no bias.
//!
//! With roles, incidences pair within their role, and each role has its own factor in the sum.

mod compound;

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::base::random::{Rng, mix};
use crate::model::edges::Rows;
use crate::permute::Isa;

/// The bits for each edge, and the fewest and most in all.
const BITS_PER_EDGE: usize = 128;
const BITS: std::ops::RangeInclusive<usize> = 1 << 12..=1 << 31;

/// An edge up to the first size is searched in one vector, up to the second by a scan, and else in a set.
const VECTOR: usize = 8;
const SCANNED: usize = if cfg!(test) { 9 } else { 256 };

/// With at most this many edges, half of the steps are compound moves: that is where they are needed. Otherwise
/// it is one in so many.
const FEW_EDGES: usize = 256;
const RARELY: usize = 32;

/// What a block is to do in a round.
#[derive(Clone, Copy)]
pub struct Turn {
    /// Its last priority.
    pub limit: u32,
    pub steps: u64,
    /// Whether edges must stay distinct.
    pub distinct: bool,
    /// Whether it is the only block, which may sweep several times and make compound moves.
    pub is_whole: bool,
}

/// An incidence: where its edge starts among the cells, and its own cell.
#[derive(Clone, Copy, Default)]
struct Slot {
    head: u32,
    cell: u32,
}

/// Slots that pair among themselves, and the factor of their members in a sum.
type Pool = (Range<usize>, u32);

/// Odd, and 1 for the first role.
#[inline(always)]
fn factor(role: u8) -> u32 {
    mix(role.into()) as u32 | 1
}

#[derive(Default)]
struct State {
    /// For each edge: the sum of its members, its size, and its members.
    cells: Vec<u32>,
    marks: Vec<u64>,
    shift: u32,
    /// (head, member) for the edges that are too large to scan.
    large: Box<FxHashSet<(u32, u32)>>,
}

/// One thread's memory.
#[derive(Default)]
pub struct Sweeper {
    state: State,
    slots: Vec<Slot>,
    pools: Vec<Pool>,
    /// The edges that take part, for compound moves.
    heads: Vec<u32>,
    shared_bits: Vec<usize>,
    /// The edges of a compound move with their former sums, and its switches.
    group: Vec<(u32, u32)>,
    switched: Vec<([Slot; 2], u32)>,
}

impl State {
    #[inline(always)]
    fn bit(&self, sum: u32) -> usize {
        (sum.wrapping_mul(0x9e37_79b1) >> self.shift) as usize
    }

    #[inline(always)]
    fn is_marked(&self, bit: usize) -> bool {
        self.marks[bit / 64] >> (bit % 64) & 1 == 1
    }

    #[inline(always)]
    fn flip(&mut self, bit: usize) {
        self.marks[bit / 64] ^= 1 << (bit % 64);
    }

    /// Whether an edge holds `member`. `K` is the size of every edge, or else 0.
    #[inline(always)]
    fn holds<const K: usize>(&self, head: u32, member: u32) -> bool {
        let cells = &self.cells[head as usize + 1..];
        if K > 0 {
            return cells[1..=K].iter().fold(false, |found, &other| found | (other == member));
        }
        match cells[0] as usize {
            size @ ..=VECTOR => {
                let equal = (0..)
                    .zip(&cells[1..=VECTOR])
                    .fold(0u32, |mask, (at, &other)| mask | u32::from(other == member) << at);
                equal & ((1 << size) - 1) != 0
            }
            size @ ..=SCANNED => cells[1..=size].contains(&member),
            _ => self.large.contains(&(head, member)),
        }
    }

    #[inline(always)]
    fn makes_loop<const K: usize>(&self, [a, b]: [Slot; 2]) -> bool {
        self.holds::<K>(a.head, self.cells[b.cell as usize])
            | self.holds::<K>(b.head, self.cells[a.cell as usize])
    }

    #[inline(always)]
    fn switch<const K: usize>(&mut self, [a, b]: [Slot; 2], factor: u32) {
        let (u, v) = (self.cells[a.cell as usize], self.cells[b.cell as usize]);
        for (slot, old, new) in [(a, u, v), (b, v, u)] {
            self.cells[slot.cell as usize] = new;
            self.cells[slot.head as usize] =
                self.cells[slot.head as usize].wrapping_add(new.wrapping_sub(old).wrapping_mul(factor));
            if K == 0 && self.cells[slot.head as usize + 1] as usize > SCANNED {
                self.large.remove(&(slot.head, old));
                self.large.insert((slot.head, new));
            }
        }
    }

    /// Copies rows of size `k` into these cells, and marks their bits or notes that they are shared.
    #[inline(always)]
    fn enter(
        &mut self,
        rows: &[u32],
        k: usize,
        cells: Range<usize>,
        factor: impl Fn(usize) -> u32,
        turn: Turn,
        shared: &mut Vec<usize>,
    ) {
        let mut own = std::mem::take(&mut self.cells);
        for (index, (row, head)) in
            rows.chunks_exact(k).zip(own[cells.clone()].chunks_exact_mut(k + 2)).enumerate()
        {
            let sum = (0..k).fold(0u32, |sum, at| sum.wrapping_add(row[at].wrapping_mul(factor(at))));
            (head[0], head[1]) = (sum, k as u32);
            head[2..].copy_from_slice(row);
            if k > SCANNED {
                self.large.extend(row.iter().map(|&member| ((cells.start + index * (k + 2)) as u32, member)));
            }
            match self.bit(sum) {
                _ if !turn.distinct => {}
                bit if self.is_marked(bit) => shared.push(bit),
                bit => self.flip(bit),
            }
        }
        self.cells = own;
    }

    /// Only while the shared bits are cleared.
    #[inline(always)]
    fn takes_part(&self, sum: u32, turn: Turn) -> bool {
        !turn.distinct || self.is_marked(self.bit(sum))
    }

    /// Writes the slots at these `places` of the edges that take part: the block's own upwards from `ends[0]`, and
    /// the others downwards from `ends[1]`.
    #[inline(always)]
    fn offer_slots(
        &self,
        cells: Range<usize>,
        k: usize,
        places: Range<usize>,
        turn: Turn,
        slots: &mut [Slot],
        ends: &mut [usize; 2],
    ) {
        let ([mut own, mut later], mut head) = (*ends, cells.start as u32);
        for edge in self.cells[cells].chunks_exact(k + 2) {
            if self.takes_part(edge[0], turn) {
                for place in places.clone() {
                    let (slot, is_own) =
                        (Slot { head, cell: head + 2 + place as u32 }, edge[2 + place] <= turn.limit);
                    (slots[own], slots[later]) = (slot, slot);
                    (own, later) = (own + usize::from(is_own), later - usize::from(!is_own));
                }
            }
            head += k as u32 + 2;
        }
        *ends = [own, later];
    }

    /// Offers a switch to each pair, and returns how many took it.
    #[inline(always)]
    fn offer<const K: usize>(&mut self, pairs: &[[Slot; 2]], factor: u32, distinct: bool) -> u64 {
        // As a local, its fields stay in registers.
        let (mut state, mut accepted) = (std::mem::take(self), 0);
        for &[a, b] in pairs {
            let change =
                state.cells[b.cell as usize].wrapping_sub(state.cells[a.cell as usize]).wrapping_mul(factor);
            let (one, other) = (state.cells[a.head as usize], state.cells[b.head as usize]);
            let new = [state.bit(one.wrapping_add(change)), state.bit(other.wrapping_sub(change))];
            let clashes =
                distinct && (state.is_marked(new[0]) | state.is_marked(new[1]) | (new[0] == new[1]));
            if !(clashes | state.makes_loop::<K>([a, b])) {
                if distinct {
                    [state.bit(one), state.bit(other), new[0], new[1]]
                        .into_iter()
                        .for_each(|bit| state.flip(bit));
                }
                state.switch::<K>([a, b], factor);
                accepted += 1;
            }
        }
        *self = state;
        accepted
    }
}

impl Sweeper {
    /// Takes a block's steps, and returns how many changed an edge. Steps that find no pair count as
    /// rejected.
    pub fn run(&mut self, rows: &mut [Rows], turn: Turn, isa: Isa, rng: &mut Rng) -> u64 {
        self.load(rows, turn);
        let has_roles = rows.iter().any(|rows| rows.kind.is_some());
        let (mut left, mut accepted) = (turn.steps as usize, 0);
        let pairs = self.pools.iter().map(|pool| pool.0.len() / 2).sum::<usize>();
        let size = rows.iter().map(|rows| rows.k).reduce(|a, b| if a == b { a } else { 0 });
        while left > 0 && pairs > 0 {
            // With roles, a block also makes rotations.
            let kept_back = if has_roles && !turn.is_whole { (left + rng.index(RARELY)) / RARELY } else { 0 };
            let (switches, mut passed) = ((left - kept_back).min(pairs), 0);
            for (slots, factor) in self.pools.iter().cloned() {
                let count = switches * (passed + slots.len() / 2) / pairs - switches * passed / pairs;
                passed += slots.len() / 2;
                rng.shuffle_quickly(&mut self.slots[slots.clone()]);
                let (state, pairs) = (&mut self.state, &self.slots[slots].as_chunks().0[..count]);
                accepted += isa.vectorized(
                    #[inline(always)]
                    || match size {
                        Some(2) if has_roles => state.offer::<2>(pairs, factor, turn.distinct),
                        _ if has_roles => state.offer::<0>(pairs, factor, turn.distinct),
                        Some(2) => state.offer::<2>(pairs, 1, turn.distinct),
                        Some(3) => state.offer::<3>(pairs, 1, turn.distinct),
                        Some(4) => state.offer::<4>(pairs, 1, turn.distinct),
                        _ => state.offer::<0>(pairs, 1, turn.distinct),
                    },
                );
            }
            if !turn.is_whole {
                accepted += (0..kept_back).filter(|_| self.rotate(turn.distinct, rng)).count() as u64;
                break;
            }
            // A sweep that is sure to switch every pair could have a period, so their number varies.
            let compounds = if self.heads.len() <= FEW_EDGES { pairs + rng.index(2) } else { pairs / RARELY };
            let compounds = compounds.min(left - switches);
            accepted += (0..compounds)
                .filter(|_| {
                    if has_roles {
                        self.rotate(turn.distinct, rng)
                    } else {
                        self.compound(turn.distinct, rng)
                    }
                })
                .count() as u64;
            left -= switches + compounds;
        }
        let mut cells = &self.state.cells[..];
        for Rows { k, members, .. } in rows {
            let own = cells.split_off(..members.len() / *k * (*k + 2)).expect("as loaded");
            crate::with_size!(*k, |k| for (row, cells) in
                members.chunks_exact_mut(k).zip(own.chunks_exact(k + 2))
            {
                row.copy_from_slice(&cells[2..]);
            });
        }
        accepted
    }

    /// Copies the edges, marks their bits, and sorts their slots into pools.
    fn load(&mut self, rows: &[Rows], turn: Turn) {
        let Self { state, slots, pools, heads, shared_bits, .. } = self;
        let (edges, balls) =
            rows.iter().fold((0, 0), |sums, rows| (sums.0 + rows.count(), sums.1 + rows.members.len()));
        let bits = (BITS_PER_EDGE * edges).clamp(*BITS.start(), *BITS.end()).next_power_of_two();
        state.shift = 32 - bits.ilog2();
        state.marks.clear();
        state.marks.resize(if turn.distinct { bits / 64 } else { 0 }, 0);
        state.cells.resize(2 * edges + balls + VECTOR, 0);
        state.large.clear();
        shared_bits.clear();
        let mut head = 0;
        // For each role, where its own slots end and its later ones begin.
        let (mut factors, mut ends) = (Vec::new(), vec![[0, 0]]);
        for rows in rows {
            factors.clear();
            factors.extend(roles_of(rows).map(factor));
            for role in roles_of(rows).map(usize::from) {
                ends.resize(ends.len().max(role + 1), [0, 0]);
                ends[role][1] += rows.count();
            }
            let cells = head..head + rows.count() * (rows.k + 2);
            head = cells.end;
            match rows.kind {
                None => crate::with_size!(rows.k, |k| state.enter(
                    rows.members,
                    k,
                    cells,
                    |_| 1,
                    turn,
                    shared_bits
                )),
                _ => crate::with_size!(rows.k, |k| state.enter(
                    rows.members,
                    k,
                    cells,
                    |at| factors[at],
                    turn,
                    shared_bits
                )),
            }
        }
        shared_bits.sort_unstable();
        shared_bits.dedup();

        // While the shared bits are cleared, an edge takes part exactly if its bit is marked.
        shared_bits.iter().for_each(|&bit| state.flip(bit));
        // Each role has one slot to spare, so that a member can be written to both ends without a branch.
        let mut next = 0;
        for ends in &mut ends {
            (*ends, next) = ([next, next + ends[1]], next + ends[1] + 1);
        }
        let (extents, mut end) = (ends.clone(), 0);
        slots.resize(next, Slot::default());
        heads.clear();
        for rows in rows {
            let start = end;
            end += rows.count() * (rows.k + 2);
            let edges =
                (start as u32..).step_by(rows.k + 2).take(if turn.is_whole { rows.count() } else { 0 });
            heads.extend(edges.filter(|&head| state.takes_part(state.cells[head as usize], turn)));
            let Some(kind) = rows.kind else {
                crate::with_size!(rows.k, |k| state.offer_slots(
                    start..end,
                    k,
                    0..k,
                    turn,
                    slots,
                    &mut ends[0]
                ));
                continue;
            };
            for &(role, Range { start: first, end: last }) in &kind.parts {
                let ends = &mut ends[usize::from(role)];
                crate::with_size!(
                    last - first,
                    len,
                    state.offer_slots(start..end, rows.k, first..first + len, turn, slots, ends),
                    1,
                    2,
                    3
                );
            }
        }
        shared_bits.iter().for_each(|&bit| state.flip(bit));
        pools.clear();
        for (([own, later], [first, last]), role) in ends.into_iter().zip(extents).zip(0..=u8::MAX) {
            let both = [first..own, later + 1..last + 1].into_iter().filter(|slots| slots.len() > 1);
            pools.extend(both.map(|slots| (slots, factor(role))));
        }
    }
}

fn roles_of<'a>(rows: &'a Rows) -> impl Iterator<Item = u8> + 'a {
    (0..rows.k).map(|place| rows.kind.map_or(0, |kind| kind.roles[place]))
}
