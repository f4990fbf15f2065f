//! The blocks of several samplers, one after another. No edge of one may equal an edge of another.

use std::ops::Range;

use super::{Block, Blocks, Lister};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::model::sizes::Sizes;
use crate::permute::Isa;
use crate::permute::order::Order;
use crate::permute::rows::RowWriter;

/// One of the samplers. Its roles, if it has any, are dropped.
pub struct Part {
    pub blocks: Box<dyn Blocks>,
    /// The vertex of each of its numbers.
    pub order: Order,
    /// The most blocks of each hard stretch that a stream tries; none if another part is known to be harder.
    pub tried: u64,
}

impl Part {
    /// For blocks that list the vertices themselves.
    pub fn of(blocks: impl Blocks + 'static) -> Self {
        Self { blocks: Box::new(blocks), order: Order::Ranked, tried: u64::MAX }
    }
}

/// A hypergraph in parts.
pub struct Joined {
    sizes: Sizes,
    isa: Isa,
    writers: Vec<RowWriter>,
    parts: Vec<Part>,
    /// The blocks and the incidences before each part, and in all.
    before: Vec<(u64, u64)>,
}

impl Joined {
    /// Each part has edges.
    pub fn new(parts: Vec<Part>, isa: Isa) -> Self {
        let (sizes, mut before) =
            (Sizes::from_iter(parts.iter().flat_map(|part| part.blocks.sizes().iter())), vec![(0, 0)]);
        for (at, Part { blocks, .. }) in parts.iter().enumerate() {
            before.push((before[at].0 + blocks.num_blocks(), before[at].1 + blocks.sizes().total()));
        }
        Self { writers: sizes.iter().map(|(k, _)| RowWriter::new(k)).collect(), sizes, isa, parts, before }
    }

    /// The part of a block, and its number there.
    fn find(&self, block: u64) -> (usize, u64) {
        let part = self.before.partition_point(|before| before.0 <= block) - 1;
        (part, block - self.before[part].0)
    }
}

impl Blocks for Joined {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn num_blocks(&self) -> u64 {
        self.before[self.parts.len()].0
    }

    fn lister(&self) -> Lister<'_> {
        let (mut current, mut own) = (None::<(usize, Lister)>, Block::default());
        Box::new(move |number, block, control| {
            let (index, number) = self.find(number);
            let (Part { blocks, order, .. }, kept) =
                (&self.parts[index], current.take().filter(|kept| kept.0 == index));
            own.0.resize_with(blocks.sizes().iter().len(), Vec::new);
            let outcome = current.insert(kept.unwrap_or_else(|| (index, blocks.lister()))).1(
                number, &mut own, control,
            )?;
            block.0.iter_mut().for_each(Vec::clear);
            for (rows, (k, _)) in own.0.iter_mut().zip(blocks.sizes().iter()) {
                match &mut block.0[self.sizes.class_of(k)] {
                    empty if empty.is_empty() => std::mem::swap(empty, rows),
                    earlier => earlier.extend_from_slice(rows),
                }
            }
            if !matches!(order, Order::Ranked) || blocks.sizes().kinds().any(|(kind, _)| kind.parts.len() > 1)
            {
                for (writer, rows) in self.writers.iter().zip(&mut block.0) {
                    writer.sort(self.isa, rows, |numbers| order.look_up(self.isa, numbers), None);
                }
            }
            Ok(outcome)
        })
    }

    fn count(&self, block: u64, control: &Control) -> Result<Vec<u64>> {
        let ((part, number), mut counts) = (self.find(block), vec![0; self.writers.len()]);
        let blocks = &self.parts[part].blocks;
        for (count, (k, _)) in blocks.count(number, control)?.into_iter().zip(blocks.sizes().iter()) {
            counts[self.sizes.class_of(k)] += count;
        }
        Ok(counts)
    }

    fn most_balls(&self) -> u64 {
        self.parts.iter().map(|part| part.blocks.most_balls()).max().unwrap_or(0)
    }

    fn hardest(&self) -> Vec<Range<u64>> {
        let mut stretches = Vec::new();
        for (part, &(first, _)) in self.parts.iter().zip(&self.before) {
            let shifted = |own: Range<u64>| {
                first + own.start..first + own.end.min(own.start.saturating_add(part.tried))
            };
            stretches.extend(part.blocks.hardest().into_iter().map(shifted));
        }
        stretches
    }

    fn vouches(&self, control: &Control) -> Result<bool> {
        self.parts.iter().try_fold(true, |so_far, part| Ok(so_far && part.blocks.vouches(control)?))
    }

    /// Each part gets chunks by its incidences. PROMISED.
    fn chunk_start(&self, chunk: u64, chunks: u64) -> u64 {
        let before = (u128::from(chunk) * u128::from(self.sizes.total()) / u128::from(chunks)) as u64;
        let index = self.before.partition_point(|part| part.1 <= before) - 1;
        let ((blocks, incidences), part) = (self.before[index], self.parts.get(index));
        blocks
            + part.map_or(0, |part| part.blocks.chunk_start(before - incidences, part.blocks.sizes().total()))
    }
}
