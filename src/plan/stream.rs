//! Where a stream's chunks come from: blocks if repair stays within them, and else memory.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::routes::{APART, Sampler};
use super::{Built, Method, Planted, Request};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::message::function;
use crate::blocks::{Blocks, driver};
use crate::model::edges::Edges;
use crate::model::sizes::Sizes;
use crate::switch::repair::BYTES_PER_EDGE;

/// The incidences of each hard stretch that are tried, in blocks' edges: at a time, while defects still turn
/// up, and at most where memory is no way out.
const TRIAL_STEP: u64 = 128;
const CAREFUL_TRIAL: u64 = 1024;
const LONGEST_TRIAL: u64 = 8192;

/// A repair may spend 200 tries a defect; one that needs no more than this is far from failing.
const EASY_TRIES: u64 = 12;

enum Source {
    Blocks(Box<dyn Blocks>),
    Memory(Edges),
}

/// A hypergraph in chunks, any of which can be computed alone.
pub struct Chunks {
    source: Source,
    len: u64,
    /// The route that answers.
    pub route: &'static str,
    /// Whether every later release gives the same chunks for this request.
    pub stable: bool,
    /// Its communities.
    pub planted: Option<Planted>,
    repairs: [AtomicU64; 2],
}

/// What was found when the same request was planned before, perhaps by an earlier release.
pub struct Earlier {
    /// The route, unless the hypergraph was built in memory.
    pub route: Option<String>,
    /// It stays, so that the shards of then are still the whole.
    pub num_chunks: u64,
}

impl Request<'_> {
    /// The edges of [`Self::generate`], in chunks of about `chunk_edges`.
    ///
    /// An `earlier` plan spares the trial.
    pub fn stream(&self, chunk_edges: u64, earlier: Option<Earlier>, control: &Control) -> Result<Chunks> {
        let control = &self.suited(control);
        self.require_plausible(control)?;
        let (known, len) = earlier.map(|earlier| (earlier.route, earlier.num_chunks)).unzip();
        if known.is_none() {
            self.reduce(control)?;
        }
        let mut sampler = match (&self.method, &known) {
            _ if known == Some(None) || self.gets_exchanges() || self.problem.m() == 0 => None,
            (_, Some(Some(route))) if route == APART => self.second_sampler()?,
            (Method::Communities(planting), _) => self.planted_blocks(planting, control)?,
            _ => self.sampler(control)?,
        };
        let fails = |sampler: &Option<Sampler>| match sampler.as_ref().filter(|_| known.is_none()) {
            Some(sampler) => self.repairs_locally(&*sampler.blocks, control).map(|is_local| !is_local),
            None => Ok(false),
        };
        if fails(&sampler)? {
            sampler = self.second_sampler()?;
            sampler = if fails(&sampler)? { None } else { sampler };
        }
        if let Some(Sampler { blocks, route, stable, planted, .. }) = sampler {
            let len = len.unwrap_or_else(|| blocks.num_chunks(chunk_edges));
            let repairs = Default::default();
            return Ok(Chunks { len, source: Source::Blocks(blocks), route, stable, planted, repairs });
        }
        let what = || {
            "these degrees are so dense or skewed that parallel edges must be repaired across chunks, which"
                .into()
        };
        control.require_memory(self.bytes_in_memory(), what, "lower the largest degrees, or add vertices")?;
        let Built { edges, route, stable, planted, repaired, .. } = self.generate(control)?;
        let len = len.unwrap_or(self.problem.m().div_ceil(chunk_edges.max(self.setting.block_edges)).max(1));
        let repairs = [repaired, self.problem.m()].map(AtomicU64::new);
        Ok(Chunks { source: Source::Memory(edges), len, route, stable, planted, repairs })
    }

    fn bytes_in_memory(&self) -> u64 {
        4 * self.problem.total() + BYTES_PER_EDGE * self.problem.m()
    }

    /// Whether the hardest blocks can be repaired within themselves.
    ///
    /// Switches across blocks would change chunks already handed out, so this must be known first. Each hard
    /// stretch is tried from its start until repair has become easy, and a small hypergraph is tried whole.
    pub(super) fn repairs_locally(&self, blocks: &dyn Blocks, control: &Control) -> Result<bool> {
        let (total, unit) = (self.problem.total(), self.setting.block_edges);
        let fits = control.shortage(self.bytes_in_memory()).is_none();
        let (limit, is_small) =
            (if fits { total } else { LONGEST_TRIAL * unit }, total <= CAREFUL_TRIAL * unit);
        let step = (TRIAL_STEP * self.problem.m() / total).max(2);
        for stretch in blocks.hardest() {
            let mut tried = 0;
            for start in stretch.clone().step_by(step as usize) {
                let (balls, outcome) =
                    driver::try_out(blocks, start..stretch.end.min(start + step), control)?;
                if outcome.left > 0 {
                    return Ok(false);
                }
                tried += balls;
                let is_easy = balls > 0 && outcome.tries <= EASY_TRIES * outcome.found;
                if !is_small
                    && ((is_easy && (tried > CAREFUL_TRIAL * unit || outcome.found == 0)) || tried > limit)
                {
                    break;
                }
            }
        }
        blocks.vouches(control)
    }
}

impl Chunks {
    /// The number of chunks, at least 1.
    pub fn num_chunks(&self) -> u64 {
        self.len
    }

    /// Whether the whole hypergraph had to be built.
    pub fn is_in_memory(&self) -> bool {
        matches!(self.source, Source::Memory(_))
    }

    /// How many edges were repaired, among how many that have been made so far.
    pub fn repairs(&self) -> (u64, u64) {
        (self.repairs[0].load(Relaxed), self.repairs[1].load(Relaxed))
    }

    /// The blocks, or the stored edges, of a range of chunks.
    fn span(&self, chunks: Range<u64>) -> Range<u64> {
        let start = |chunk: u64| match &self.source {
            Source::Blocks(blocks) => blocks.chunk_start(chunk, self.len),
            Source::Memory(edges) => {
                (u128::from(edges.sizes.num_edges()) * u128::from(chunk) / u128::from(self.len)) as u64
            }
        };
        start(chunks.start)..start(chunks.end)
    }

    /// The edges of a range of chunks.
    pub fn edges(&self, chunks: Range<u64>, control: &Control) -> Result<Edges> {
        let span = self.span(chunks.clone());
        match &self.source {
            Source::Memory(edges) => {
                let first = edges.sizes.slice(0..span.start).total() as usize;
                let sizes = edges.sizes.slice(span);
                Ok(Edges { members: edges.members[first..][..sizes.total() as usize].to_vec(), sizes })
            }
            Source::Blocks(blocks) => match driver::list(&**blocks, span, control)? {
                (edges, outcome) if outcome.left == 0 => {
                    self.repairs[0].fetch_add(outcome.found, Relaxed);
                    self.repairs[1].fetch_add(edges.sizes.num_edges(), Relaxed);
                    Ok(edges)
                }
                (_, outcome) => Err(Error::Undecided(format!(
                    "chunk {} keeps {} defective edges that only switches across chunks could repair; \
                     discard the other chunks, and use {}, another seed, or smaller top degrees",
                    chunks.start,
                    outcome.left,
                    function("generate")
                ))),
            },
        }
    }

    /// The sizes of the edges between each two neighbouring chunk numbers, at a part of the cost of listing
    /// them.
    pub fn count(&self, cuts: &[u64], control: &Control) -> Result<Vec<Sizes>> {
        let spans: Vec<_> = cuts.windows(2).map(|ends| self.span(ends[0]..ends[1])).collect();
        match &self.source {
            Source::Blocks(blocks) => driver::count(&**blocks, &spans, control),
            Source::Memory(edges) => Ok(spans.into_iter().map(|span| edges.sizes.slice(span)).collect()),
        }
    }
}
