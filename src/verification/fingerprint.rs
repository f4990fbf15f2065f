//! A 128-bit hash of a multiset of edges. It is promised, and `docs/verifying.md` defines it.
//!
//! An edge's hash comes from the sum of its members' hashes, and the fingerprint is the sum of the edges'.
//! Sums forget the order, and those of shards add up.

use std::array::from_fn;
use std::ops::Range;

use crate::base::buckets::unrolled;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::random::mix;
use crate::model::batch::{Batch, Layout};
use crate::permute::Isa;

/// Where the low and the high half start. Promised.
const STARTS: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0x243f_6a88_85a3_08d3];

/// The members hashed at once, few enough for the first-level cache.
const STEP: usize = 1 << 10;

fn of_text(text: &str) -> [u64; 2] {
    STARTS
        .map(|start| text.bytes().fold(start, |state, byte| mix(state.wrapping_add(start + u64::from(byte)))))
}

/// Takes edges batch by batch.
pub struct Fingerprint {
    /// The key of each label so far.
    labels: Vec<[u64; 2]>,
    sum: u128,
    isa: Isa,
}

impl Fingerprint {
    /// That of no edges.
    pub fn new(isa: Isa) -> Self {
        Self { labels: Vec::new(), sum: 0, isa }
    }

    /// The fingerprint of the edges so far.
    pub fn value(&self) -> u128 {
        self.sum
    }

    /// Keeps the first `count` labels, and returns how many that are.
    pub fn keep_labels(&mut self, count: usize) -> usize {
        self.labels.truncate(count);
        self.labels.len()
    }

    /// Names the next vertex. A label that spells a vertex's number stands for that number.
    pub fn push_label(&mut self, text: &str) {
        let number = text.parse::<u32>().ok().filter(|number| number.to_string() == text);
        self.labels.push(number.map_or_else(|| of_text(text), |number| [number.into(); 2]));
    }

    /// Takes the next edges, whose members index the labels if there are any.
    pub fn add(&mut self, batch: Batch, role_names: &[String], control: &Control) -> Result<()> {
        let roles: [[u64; 2]; 256] =
            from_fn(|role| of_text(role_names.get(role).map_or("", String::as_str)).map(mix));
        let hash = |sums: &mut [Vec<u64>; 2], edges: Range<usize>| {
            let is_named = |&member: &u32| (member as usize) < self.labels.len();
            if !self.labels.is_empty() && !batch.members(edges.clone()).iter().all(is_named) {
                return Err(Error::Input("a vertex has no label".into()));
            }
            Ok(self.isa.vectorized(
                #[inline(always)]
                || self.hash(batch, edges, &roles, sums),
            ))
        };
        let sums = control.map(batch.slices(1 << 17), Default::default, hash)?;
        self.sum = sums.into_iter().fold(self.sum, u128::wrapping_add);
        Ok(())
    }

    #[inline(always)]
    fn hash(
        &self,
        batch: Batch,
        edges: Range<usize>,
        role_keys: &[[u64; 2]; 256],
        [hashes, sums]: &mut [Vec<u64>; 2],
    ) -> u128 {
        let step = (STEP * edges.len() / batch.members(edges.clone()).len().max(1)).clamp(1, STEP);
        let mut total = 0u128;
        for first in edges.clone().step_by(step) {
            let part = first..edges.end.min(first + step);
            let (members, roles) = (batch.members(part.clone()), batch.roles(part.clone()));
            hashes.resize(members.len(), 0);
            sums.resize(part.len(), 0);
            for half in 0..2 {
                if self.labels.is_empty() && roles.is_empty() {
                    let role = role_keys[0][half];
                    for (hash, &member) in hashes.iter_mut().zip(members) {
                        *hash = mix(role.wrapping_add(member.into()));
                    }
                } else {
                    for (place, (hash, &member)) in hashes.iter_mut().zip(members).enumerate() {
                        let key = self.labels.get(member as usize).map_or(member.into(), |keys| keys[half]);
                        let role = role_keys[usize::from(roles.get(place).copied().unwrap_or(0))][half];
                        *hash = key.wrapping_add(role);
                    }
                    for hash in hashes.iter_mut() {
                        *hash = mix(*hash);
                    }
                }
                sum_by_edge(batch, part.clone(), hashes, sums);
                // Summed in halves of 32 bits, which fit the vector lanes and cannot overflow.
                let (mut low, mut high) = (0, 0);
                for sum in sums.iter() {
                    let hash = mix(sum.wrapping_add(STARTS[half]));
                    (low, high) = (low + (hash & 0xffff_ffff), high + (hash >> 32));
                }
                total = total.wrapping_add((u128::from(low) + (u128::from(high) << 32)) << (64 * half));
            }
        }
        total
    }
}

#[inline(always)]
fn sum_by_edge(batch: Batch, edges: Range<usize>, hashes: &mut [u64], sums: &mut [u64]) {
    match batch.layout() {
        Layout::Uniform(k) => unrolled!(k => for (sum, edge) in sums.iter_mut().zip(hashes.chunks_exact(k)) {
            *sum = edge.iter().fold(0, |sum, &hash| hash.wrapping_add(sum));
        }),
        Layout::Offsets(offsets) => {
            // Differences of running sums need no branch on the size.
            let mut running = 0u64;
            for hash in hashes.iter_mut() {
                running = running.wrapping_add(*hash);
                *hash = running;
            }
            let mut before = 0;
            for (sum, &end) in sums.iter_mut().zip(&offsets[edges.start + 1..]) {
                let last = ((end - offsets[edges.start]) as usize).wrapping_sub(1);
                let through = hashes.get(last).copied().unwrap_or(0);
                *sum = through.wrapping_sub(std::mem::replace(&mut before, through));
            }
        }
    }
}
