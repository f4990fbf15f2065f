//! Uniform samples with the degrees and sizes of a given hypergraph: by [`rejection`], or else by the
//! [`chain`]. With roles, the degrees in each role and the kinds stay.

mod chain;
mod numbering;
mod overlap;
mod part;
mod rejection;
mod sweep;
mod table;
#[cfg(test)]
mod tests;

pub use self::chain::BLOCK_BALLS;
use self::chain::Chain;
use self::numbering::Numbering;
use self::part::Part;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::Seed;
use crate::model::edges::Edges;
use crate::model::sizes::Sizes;
use crate::permute::Isa;
use crate::permute::order::Order;

/// Which route a sample may take.
#[derive(Clone, Copy)]
pub enum Draw {
    /// Rejection where a trial shows that it is affordable, and else the chain.
    Auto,
    /// Rejection, for much longer.
    Exact,
    /// The chain, for this many steps or else the default.
    Chain(Option<u64>),
}

/// What a run of the chain did.
#[derive(Clone, Copy)]
pub struct Run {
    /// The moves attempted.
    pub steps: u64,
    /// Those that changed an edge.
    pub accepted: u64,
    /// The accepted moves below which it cannot have mixed; `None` if it has forgotten its start for certain.
    pub needed: Option<u64>,
}

/// One hypergraph, its edges in a random order within each class.
#[derive(Default)]
pub struct Sample {
    /// The edges.
    pub edges: Edges,
    /// `None` for an exact sample.
    pub chain: Option<Run>,
    /// The number of its edges that the original has too.
    pub shared: u64,
}

/// What stays in a sample, and how it is computed.
#[derive(Clone, Copy)]
pub struct Rules {
    /// Whether edges must be distinct.
    pub distinct: bool,
    /// Whether each vertex keeps its degree in each size of edge.
    pub by_size: bool,
    /// [`BLOCK_BALLS`], except in tests.
    pub block_balls: u64,
    pub isa: Isa,
}

/// What all samples of one hypergraph have in common.
pub struct NullModel {
    sizes: Sizes,
    /// The whole, or the edges of each size: those share no constraint, so each is a problem of its own.
    parts: Vec<(Part, Numbering, Sizes)>,
}

impl NullModel {
    /// Prepares to sample like `edges` on `n` vertices. Returns `None` if they break the rules or have a loop.
    pub fn new(edges: Edges, n: usize, rules: Rules, control: &Control) -> Result<Option<Self>> {
        let (sizes, mut parts) = (edges.sizes.clone(), Vec::new());
        for mut edges in if rules.by_size { by_size(&edges, control)? } else { vec![edges] } {
            let (sizes, numbering) = (edges.sizes.clone(), Numbering::apply(&mut edges, n, control)?);
            let Some(part) = Part::new(edges, numbering.len, rules, control)? else { return Ok(None) };
            parts.push((part, numbering, sizes));
        }
        Ok(Some(Self { sizes, parts }))
    }

    /// Draws one sample. Progress is in edges.
    pub fn sample(&self, draw: Draw, seed: Seed, control: &Control) -> Result<Sample> {
        let mut before = 0;
        let mut samples = self.parts.iter().map(|(part, numbering, sizes)| {
            let share = |steps: u64, total: u64| {
                (u128::from(steps) * u128::from(total) / u128::from(self.sizes.total().max(1))) as u64
            };
            let draw = match draw {
                Draw::Chain(Some(steps)) if self.parts.len() > 1 => {
                    before += sizes.total();
                    Draw::Chain(Some(share(steps, before) - share(steps, before - sizes.total())))
                }
                _ => draw,
            };
            let mut sample = part.sample(draw, seed, sizes.num_edges(), control)?;
            numbering.undo(&mut sample.edges, control).map(|()| sample)
        });
        if self.parts.len() == 1 {
            return samples.next().expect("there is one");
        }
        let mut whole = Sample { edges: Edges::blank(&self.sizes)?, ..Sample::default() };
        let mut free = &mut whole.edges.members[..];
        for sample in samples {
            let Sample { edges, chain, shared } = sample?;
            free.split_off_mut(..edges.members.len())
                .expect("the parts make the whole")
                .copy_from_slice(&edges.members);
            whole.shared += shared;
            whole.chain = whole.chain.into_iter().chain(chain).reduce(|a, b| Run {
                steps: a.steps + b.steps,
                accepted: a.accepted + b.accepted,
                needed: a.needed.into_iter().chain(b.needed).reduce(|a, b| a + b),
            });
        }
        Ok(whole)
    }
}

fn by_size(edges: &Edges, control: &Control) -> Result<Vec<Edges>> {
    let (runs, mut first, mut members) = (Vec::from_iter(edges.sizes.iter()), 0, &edges.members[..]);
    let part = |same: &[(usize, u64)]| {
        let count: u64 = same.iter().map(|run| run.1).sum();
        first += count;
        let own = members.split_off(..same[0].0 * count as usize).expect("a whole run");
        Edges::copied(edges.sizes.slice(first - count..first), own, control)
    };
    runs.chunk_by(|a, b| a.0 == b.0).map(part).collect()
}

/// Takes sound `edges` through some rounds of the chain, which wear off the bias of their construction.
pub fn blur(
    edges: &mut Edges,
    rounds: u64,
    distinct: bool,
    (seed, isa): (Seed, Isa),
    control: &Control,
) -> Result<()> {
    let n = edges.members.iter().max().map_or(0, |&last| last as usize + 1);
    let numbering = edges.sizes.has_roles().then(|| Numbering::apply(edges, n, control)).transpose()?;
    let (chain, mut spare) =
        (Chain::new(&edges.sizes, distinct, BLOCK_BALLS, isa), Edges::blank(&edges.sizes)?);
    chain.run(edges, &mut spare, rounds * chain.round_steps(), seed, 0, control)?;
    Order::Ranked.rename(edges, isa, control)?;
    numbering.map_or(Ok(()), |numbering| numbering.undo(edges, control))
}
