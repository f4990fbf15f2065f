//! Which vertex has which rank, and which edge comes where.

use std::sync::Arc;

use super::rows::RowWriter;
use super::{BATCH, Isa, Limbs, Permutation, prefetch};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::memory::zeros;
use crate::base::random::Seed;
use crate::model::census::Census;
use crate::model::degrees::Histogram;
use crate::model::edges::Edges;

/// The vertex of each rank. A vertex's *rank* is its place by falling degree.
#[derive(Clone, Default)]
pub enum Order {
    /// Every vertex is its rank.
    #[default]
    Ranked,
    /// Written out.
    Table(Arc<Vec<u32>>),
    /// Pseudorandom, with no memory a vertex.
    Keyed(Arc<Permutation>),
    /// By a function that replaces each rank.
    Computed(Arc<LookUp>),
}

type LookUp = dyn Fn(Isa, &mut [u32]) + Send + Sync;

impl Order {
    /// By a function that replaces each rank.
    pub fn computed(look_up: impl Fn(Isa, &mut [u32]) + Send + Sync + 'static) -> Self {
        Self::Computed(Arc::new(look_up))
    }

    /// The histogram of fewer than 2³² degrees, none negative, and their order. Equal ones keep theirs.
    pub fn of<T: Copy + Into<i64> + Ord + Sync>(
        degrees: &[T],
        control: &Control,
    ) -> Result<(Histogram, Self)> {
        let census = Census::new(degrees, control)?;
        if census.is_sorted() {
            return Ok((census.histogram(), Self::Ranked));
        }
        let mut table = zeros(degrees.len())?;
        census.write_order(&mut table, control)?;
        Ok((census.histogram(), Self::Table(Arc::new(table))))
    }

    /// A pseudorandom order of `n` vertices.
    pub fn shuffled(n: u64, seed: Seed) -> Self {
        Self::Keyed(Arc::new(Permutation::new(n, &mut seed.rng("vertices", 0))))
    }

    /// The table, if there is one.
    pub fn table(&self) -> Option<&[u32]> {
        if let Self::Table(table) = self { Some(table) } else { None }
    }

    /// Replaces each rank by its vertex.
    pub fn look_up(&self, isa: Isa, ranks: &mut [u32]) {
        match self {
            Self::Ranked => {}
            Self::Table(table) => look_up(table, ranks),
            Self::Computed(look_up) => look_up(isa, ranks),
            Self::Keyed(permutation) => {
                let (mut vertices, mut limbs) = ([0; BATCH], Limbs::default());
                for ranks in ranks.chunks_mut(BATCH) {
                    permutation.balls(isa, 0, ranks, &mut vertices, &mut limbs);
                    ranks.copy_from_slice(&vertices[..ranks.len()]);
                }
            }
        }
    }

    /// Writes the ranks of consecutive vertices of a keyed order, from vertex `first` on.
    pub fn unshuffle(&self, isa: Isa, first: usize, ranks: &mut [u32]) {
        let Self::Keyed(permutation) = self else { unreachable!("only a keyed order is computed backwards") };
        permutation.positions_from(isa, first as u64, ranks, &mut Limbs::default());
    }

    /// The vertices of the first `n` ranks.
    pub fn list(&self, n: usize, isa: Isa, control: &Control) -> Result<Vec<u32>> {
        let mut vertices = zeros(n)?;
        let parts = (0..).step_by(1 << 19).zip(vertices.chunks_mut(1 << 19)).collect();
        control.map(
            parts,
            || (),
            |(), (first, part): (usize, &mut [u32])| {
                part.iter_mut().zip(first..).for_each(|(slot, rank)| *slot = rank as u32);
                self.look_up(isa, part);
                Ok(())
            },
        )?;
        Ok(vertices)
    }

    /// Turns sorted rows of ranks into sorted rows of vertices.
    pub fn rename_rows(&self, isa: Isa, writer: &RowWriter, rows: &mut [u32]) {
        if !matches!(self, Self::Ranked) {
            writer.sort(isa, rows, |ranks| self.look_up(isa, ranks), None);
        }
    }

    /// Turns edges of ranks, in any order, into sorted edges of vertices.
    pub fn rename(&self, edges: &mut Edges, isa: Isa, control: &Control) -> Result<()> {
        control.each(edges.pieces(), |rows| {
            RowWriter::like(&rows).sort(isa, rows.members, |ranks| self.look_up(isa, ranks), None);
        })
    }
}

/// In a large table nearly every entry comes from memory, so each is asked for well ahead.
#[inline(never)]
pub fn look_up(table: &[u32], indices: &mut [u32]) {
    const AHEAD: usize = 48;
    indices.iter().take(AHEAD).for_each(|&index| _ = prefetch(table, index));
    for at in AHEAD..indices.len() {
        prefetch(table, indices[at]);
        indices[at - AHEAD] = table[indices[at - AHEAD] as usize];
    }
    indices.iter_mut().rev().take(AHEAD).for_each(|index| *index = table[*index as usize]);
}

/// Fills `shuffled`, which has the same sizes, with `edges` in a random order within each class.
pub fn shuffle_edges(
    edges: &Edges,
    shuffled: &mut Edges,
    seed: Seed,
    isa: Isa,
    control: &Control,
) -> Result<()> {
    let permuted = |((k, rows), class): ((usize, _), u64)| {
        let rng = &mut seed.rng("edge order", if edges.sizes.has_roles() { class } else { k as u64 });
        ((k, rows), Permutation::new(edges.sizes.run(class as usize).1, rng))
    };
    let classes: Vec<((usize, &[u32]), _)> = edges.classes().zip(0..).map(permuted).collect();
    let done = control.map(shuffled.pieces(), Limbs::default, |limbs, piece| {
        let ((k, rows), permutation) = &classes[piece.class];
        let mut sources = vec![0u64; piece.members.len() / k];
        permutation.balls_from(isa, piece.first as u64, &mut sources, limbs);
        crate::with_size!(*k, |k| {
            for (at, row) in piece.members.chunks_exact_mut(k).enumerate() {
                if let Some(&ahead) = sources.get(at + 24) {
                    prefetch(&rows[ahead as usize * k..], 0);
                    prefetch(&rows[ahead as usize * k..], k as u32 - 1);
                }
                row.copy_from_slice(&rows[sources[at] as usize * k..][..k]);
            }
        });
        Ok(())
    });
    done.map(drop)
}
