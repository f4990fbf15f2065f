//! Counting connected components, by a forest that all threads share.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicUsize};

use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::message::keyword;
use crate::model::batch::Batch;

/// The vertices of a page. Pages come as they are needed, since a file need not say how many there are.
const PAGE: usize = 1 << 16;

/// The components that have an edge, at 4 bytes a vertex.
pub struct Components {
    /// The complement of each vertex's parent, which is never larger than it; 0 until it is met.
    pages: Vec<OnceLock<Option<Vec<AtomicU32>>>>,
    pages_taken: AtomicUsize,
    count: i64,
}

impl Default for Components {
    fn default() -> Self {
        Self {
            pages: (0..(1 << 32) / PAGE).map(|_| OnceLock::new()).collect(),
            pages_taken: AtomicUsize::new(0),
            count: 0,
        }
    }
}

/// Every so many pages, the system is asked whether as many more fit.
const GUARDED: usize = 256;

fn page(is_guarded: bool, control: &Control) -> Option<Vec<AtomicU32>> {
    let mut page = Vec::new();
    if is_guarded && control.shortage((4 * PAGE * GUARDED) as u64).is_some() {
        return None;
    }
    page.try_reserve_exact(PAGE).ok()?;
    page.resize_with(PAGE, AtomicU32::default);
    Some(page)
}

impl Components {
    /// The number of components so far.
    pub fn count(&self) -> u64 {
        self.count as u64
    }

    /// Takes the next edges.
    pub fn add(&mut self, batch: Batch, control: &Control) -> Result<()> {
        let join = |(): &mut (), edges: Range<usize>| {
            let mut change = 0;
            // Met in a loop of their own, many cache misses overlap.
            for &vertex in batch.members(edges.clone()) {
                change += i64::from(self.meet(vertex, control)?);
            }
            for edge in edges.map(|edge| batch.edge(edge)) {
                change -= edge.windows(2).filter(|pair| self.unite(pair[0], pair[1])).count() as i64;
            }
            Ok(change)
        };
        self.count += control.map(batch.slices(1 << 12), || (), join)?.into_iter().sum::<i64>();
        Ok(())
    }

    /// Whether the vertex is new.
    fn meet(&self, vertex: u32, control: &Control) -> Result<bool> {
        let page = self.pages[vertex as usize / PAGE]
            .get_or_init(|| page(self.pages_taken.fetch_add(1, Relaxed) % GUARDED == GUARDED - 1, control));
        let (Some(page), true) = (page, vertex < u32::MAX) else {
            return Err(Error::Memory(format!(
                "counting components needs 4 bytes a vertex, and there is no room for vertex {vertex}; \
                 free some memory, or leave out {}",
                keyword("components")
            )));
        };
        let parent = &page[vertex as usize % PAGE];
        Ok(parent.load(Relaxed) == 0 && parent.compare_exchange(0, !vertex, Relaxed, Relaxed).is_ok())
    }

    fn parent(&self, vertex: u32) -> &AtomicU32 {
        let page = self.pages[vertex as usize / PAGE].get().and_then(Option::as_ref);
        &page.expect("the vertex was met")[vertex as usize % PAGE]
    }

    fn root(&self, mut vertex: u32) -> u32 {
        loop {
            let parent = !self.parent(vertex).load(Acquire);
            let grandparent = !self.parent(parent).load(Acquire);
            if parent == grandparent {
                return parent;
            }
            // Any ancestor will do as a parent, so a race with another such store does no harm.
            self.parent(vertex).store(!grandparent, Release);
            vertex = grandparent;
        }
    }

    /// Whether the two were apart.
    fn unite(&self, mut a: u32, mut b: u32) -> bool {
        loop {
            (a, b) = (self.root(a), self.root(b));
            let (low, high) = (a.min(b), a.max(b));
            if a == b || self.parent(high).compare_exchange(!high, !low, Release, Relaxed).is_ok() {
                return a != b;
            }
        }
    }
}
