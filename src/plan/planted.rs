//! The routes to planted communities: their blocks, and else switches over the whole hypergraph.

use std::ops::Range;
use std::sync::Arc;

use super::routes::Sampler;
use super::{Built, Method, Request};
use crate::base::control::Control;
use crate::base::error::{Error, Result, grouped};
use crate::base::memory::zeros;
use crate::base::message::{argument, counted};
use crate::base::work::Work;
use crate::blocks::cohorts::{Spread, capped};
use crate::blocks::communities::assign::{Assigned, BY_DEGREE, SEATINGS, Shape, assign};
use crate::blocks::communities::{Communities, Groups, Model};
use crate::blocks::driver;
use crate::model::degrees::totals;
use crate::model::edges::{Edges, count_degrees};
use crate::model::membership::{Composition, Membership, Mixings, hub_degree};
use crate::model::problem::binomial;
use crate::permute::Isa;
use crate::permute::order::shuffle_edges;
use crate::search::anneal::{self, anneal};
use crate::search::steer::{self, steer};

/// How far beyond the nearest mixing that was reached the suggestions lie, one after another.
const MARGINS: [f64; 5] = [0.0, 0.005, 0.02, 0.05, 0.15];

/// Above this many incidences, a suggestion is tried on the hardest blocks alone.
const MOST_BUILT_TO_SUGGEST: u64 = 1 << 24;

/// Who is in which community.
pub enum Seating {
    /// The caller's number for each vertex.
    Given(Arc<Vec<u32>>),
    /// Communities of this shape, which hold so many vertices.
    Assigned(Shape, u64),
}

/// What is to be planted.
pub struct Planting {
    /// The communities.
    pub seating: Seating,
    /// When an edge belongs to one.
    pub composition: Composition,
    /// How each vertex divides its balls.
    pub spread: Spread,
    /// The share of the edges that belong to none.
    pub mixing: f64,
}

enum Labels {
    Table(Arc<Vec<u32>>),
    Assigned(Assigned),
}

/// What was planted.
pub struct Planted {
    labels: Labels,
    /// How evenly the edges outside are spread.
    pub mixings: Mixings,
}

impl Planted {
    /// The number of vertices.
    pub fn num_vertices(&self) -> usize {
        match &self.labels {
            Labels::Table(labels) => labels.len(),
            Labels::Assigned(assigned) => assigned.num_vertices(),
        }
    }

    /// The communities of a range of vertices.
    pub fn labels(&self, vertices: Range<usize>, isa: Isa, control: &Control) -> Result<Vec<u32>> {
        let mut labels = zeros(vertices.len())?;
        match &self.labels {
            Labels::Table(all) => labels.copy_from_slice(&all[vertices]),
            Labels::Assigned(assigned) => assigned.write(vertices.start, &mut labels, isa, control)?,
        }
        Ok(labels)
    }
}

/// A mixing that was not met: the nearest count of edges outside that may be, and the proof if it is
/// impossible.
struct Miss {
    nearest: u64,
    proof: Option<String>,
}

fn miss(nearest: u64, proof: String) -> Option<Miss> {
    Some(Miss { nearest, proof: Some(proof) })
}

/// As a user would type it: 0, and not 0.0.
fn as_argument(mixing: f64) -> String {
    if mixing.fract() == 0.0 { argument("mixing", mixing as u64) } else { argument("mixing", mixing) }
}

type Met<T> = Result<std::result::Result<T, Miss>>;

/// A seating, and its blocks unless their plan broke down.
struct Planned {
    planted: Planted,
    communities: Option<Communities>,
    /// Whether the blocks meet the mixing.
    is_exact: bool,
}

impl Request<'_> {
    /// Builds in memory, with the edges in an order that shows nothing.
    pub(super) fn plant(&self, planting: &Planting, control: &Control) -> Result<Built> {
        self.reduce(control)?;
        driver::require_room(self.problem.total(), 4 * self.problem.total(), control)?;
        let built = self
            .try_mixing(planting, planting.mixing, control)?
            .or_else(|miss| self.refuse(planting, miss, control))?;
        let mut edges = Edges::blank(&self.problem.sizes)?;
        shuffle_edges(&built.edges, &mut edges, self.setting.seed, self.setting.isa, control)?;
        Ok(Built { edges, ..built })
    }

    /// The blocks, if their plan meets the mixing.
    pub(super) fn planted_blocks(&self, planting: &Planting, control: &Control) -> Result<Option<Sampler>> {
        let Planned { planted, communities, is_exact } = self
            .planned(planting, planting.mixing, 0, control)?
            .or_else(|miss| self.refuse(planting, miss, control))?;
        let sampler = |communities: Communities| Sampler {
            planted: Some(planted),
            ..Sampler::of(communities.blocks, "communities", true)
        };
        Ok(communities.filter(|_| is_exact).map(sampler))
    }

    /// The edges that are to belong to no community; rounded as Python rounds.
    fn outside(&self, mixing: f64) -> u64 {
        (mixing * self.problem.m() as f64).round_ties_even() as u64
    }

    /// The first seating `from` this one on whose plan meets the mixing, or else that one. This choice is PROMISED.
    fn planned(&self, planting: &Planting, mixing: f64, from: u64, control: &Control) -> Met<Planned> {
        let (problem, setting, composition) = (&self.problem, &self.setting, planting.composition);
        if problem.max_degree() > u32::MAX.into() {
            return Err(Error::Input(format!(
                "a degree is {}; with communities, use degrees below 2**32",
                problem.max_degree()
            )));
        }
        let (model, mut first) =
            (Model { composition, spread: planting.spread, outside: self.outside(mixing) }, None);
        let sizes = match &planting.seating {
            Seating::Given(_) => Vec::new(),
            Seating::Assigned(shape, n) => shape.sizes(*n, control)?,
        };
        for seating in from..if sizes.is_empty() { 1 } else { SEATINGS } {
            let (groups, labels) = match &planting.seating {
                Seating::Given(labels) => (
                    Groups::given(&problem.histogram, labels, setting, control)?,
                    Labels::Table(labels.clone()),
                ),
                Seating::Assigned(..) => assign(problem, &sizes, seating, setting, control)
                    .map(|(groups, own)| (groups, Labels::Assigned(own)))?,
            };
            // Where we seat the vertices, only what holds for every seating is a proof.
            let proof = match (sizes.first(), totals(&sizes)) {
                (Some(&(largest, _)), (count, n)) if problem.histogram.len() > 1 || problem.n < n => {
                    self.refute_by_sizes(count as usize, largest as usize, model)
                }
                _ => self
                    .refute_by_sizes(groups.num_communities(), groups.largest(), model)
                    .or_else(|| self.refute_by_degrees(&groups, model)),
            };
            if let Some(miss) = proof {
                return Ok(Err(miss));
            }
            let communities = if problem.m() > 0 {
                Communities::new(&groups, problem, model, setting, control)?
            } else {
                None
            };
            let is_exact =
                communities.as_ref().is_some_and(|own| own.are_sound && own.outside == model.outside);
            let mixings = communities.as_ref().map(|own| own.mixings.clone()).unwrap_or_default();
            let planned = Planned { planted: Planted { labels, mixings }, communities, is_exact };
            if is_exact {
                return Ok(Ok(planned));
            }
            first.get_or_insert(planned);
        }
        Ok(Ok(first.expect("one was tried")))
    }

    /// A small search that fails starts once more, from the seating by degree.
    fn try_mixing(&self, planting: &Planting, mixing: f64, control: &Control) -> Met<Built> {
        let may_reseat = matches!(planting.seating, Seating::Assigned(..)) && self.anneals(planting, mixing);
        match self.try_seating(planting, mixing, 0, control)? {
            Err(Miss { proof: None, .. }) if may_reseat => {
                self.try_seating(planting, mixing, BY_DEGREE, control)
            }
            found => Ok(found),
        }
    }

    /// A mixing that is only to be suggested is not worth the time.
    fn anneals(&self, planting: &Planting, mixing: f64) -> bool {
        self.problem.total() <= anneal::LARGEST && mixing == planting.mixing
    }

    fn try_seating(&self, planting: &Planting, mixing: f64, seating: u64, control: &Control) -> Met<Built> {
        let Planned { planted, communities, is_exact } =
            match self.planned(planting, mixing, seating, control)? {
                Ok(planned) => planned,
                Err(miss) => return Ok(Err(miss)),
            };
        let listed = communities.map(|own| driver::list_all(&own.blocks, control)).transpose()?;
        let (repaired, left) = listed.as_ref().map_or((0, 0), |(_, outcome)| (outcome.found, outcome.left));
        let mut edges = listed.map(|listed| listed.0);
        if (is_exact && left == 0) || self.problem.m() == 0 {
            let built = Built::by("communities", edges.unwrap_or_default());
            return Ok(Ok(Built { repaired, stable: true, planted: Some(planted), ..built }));
        }

        let (problem, rng, work) =
            (&self.problem, &mut self.setting.seed.rng("steer", 0), &mut Work::new(control));
        let what = || format!("steering the mixing across all {} edges", grouped(problem.m()));
        let bytes = steer::BYTES.0 * problem.total() + steer::BYTES.1 * problem.m();
        control.require_memory(bytes, what, "use larger communities, or a mixing further from 0 and 1")?;
        if !edges.as_mut().map_or(Ok(false), |edges| self.repair_all(edges, rng, control))? {
            edges = None;
        }
        let shuffled = || {
            Request { method: Method::Shuffle, ..self.clone() }.build(true, control).map(|built| built.edges)
        };
        let (mut edges, target) = (edges.map_or_else(shuffled, Ok)?, self.outside(mixing));
        let labels = planted.labels(0..planted.num_vertices(), self.setting.isa, control)?;
        let mut membership = Membership { labels, composition: planting.composition };
        let mut nearest = steer(&mut edges, &membership, target, rng, work)?;
        if nearest != target && self.anneals(planting, mixing) {
            let may_reseat = matches!(planting.seating, Seating::Assigned(..));
            nearest = anneal(&mut edges, &mut membership, may_reseat, target, rng, work)?;
        }
        if nearest != target {
            return Ok(Err(Miss { nearest, proof: None }));
        }
        let planted = Planted {
            mixings: self.mixings(&edges, &membership, control)?,
            labels: Labels::Table(Arc::new(membership.labels)),
        };
        Ok(Ok(Built { repaired, planted: Some(planted), ..Built::by("steered communities", edges) }))
    }

    fn mixings(&self, edges: &Edges, membership: &Membership, control: &Control) -> Result<Mixings> {
        let (mut degrees, hubs) =
            (zeros(membership.labels.len())?, hub_degree(&self.problem.histogram) as i64);
        count_degrees(&edges.members, &mut degrees, control)?;
        let outside = || edges.iter().filter(|edge| membership.excess(edge.iter().copied()) == 0);
        let of_hubs = outside().flatten().filter(|&&vertex| degrees[vertex as usize] >= hubs).count();
        Ok(Mixings::new(&self.problem, &outside().map(|edge| (edge.len(), 1)).collect(), of_hubs as u64))
    }

    /// Counts that show that the mixing is impossible with `count` communities of at most `largest` vertices.
    fn refute_by_sizes(
        &self,
        count: usize,
        largest: usize,
        Model { composition, outside, .. }: Model,
    ) -> Option<Miss> {
        let sizes = &self.problem.sizes;
        let edges = |is_such: &dyn Fn(usize) -> bool| {
            sizes.iter().filter(|class| is_such(class.0)).map(|class| class.1).sum::<u64>()
        };
        let bound = edges(&|k| k.div_ceil(count) >= composition.needed(k));
        if outside > self.problem.m() - bound {
            let communities = counted(count, "community");
            return miss(
                self.problem.m() - bound,
                format!("with {communities}, {bound} edges have a size that always belongs to one"),
            );
        }
        let too_large = edges(&|k| composition.needed(k) > largest);
        if outside < too_large {
            return miss(
                too_large,
                format!("{too_large} edges are too large for the largest community, of {largest} vertices"),
            );
        }
        let are_even = self.problem.histogram.iter().all(|run| run.0 % 2 == 0);
        self.refute_by_parity(count, 0, outside).filter(|_| are_even)
    }

    /// A graph's cut between two communities has the parity of the `volume` of either.
    fn refute_by_parity(&self, count: usize, volume: u64, outside: u64) -> Option<Miss> {
        let is_wrong = count == 2 && self.problem.sizes.single() == Some(2) && (volume + outside) % 2 == 1;
        let parity = if volume.is_multiple_of(2) { "even" } else { "odd" };
        let nearest = if outside < self.problem.m() { outside + 1 } else { outside.saturating_sub(1) };
        miss(
            nearest,
            format!("each of the two communities' degrees have an {parity} sum, so the cut must be {parity}"),
        )
        .filter(|_| is_wrong)
    }

    /// The same, from the balls that cannot lie in an edge that is wholly inside their community.
    fn refute_by_degrees(&self, groups: &Groups, Model { composition, outside, .. }: Model) -> Option<Miss> {
        let sizes = Some(&self.problem.sizes)
            .filter(|sizes| sizes.total() > 0 && sizes.iter().all(|(k, _)| composition.needed(k) == k))?;
        let (mut stranded, mut worst, divisor) = (0, (0, 0, 0), sizes.divisor());
        for group in &groups.groups {
            let room: u64 =
                sizes.iter().map(|(k, count)| binomial(group.size as u64 - 1, k as u64 - 1, count)).sum();
            let (inside, top) =
                (capped(groups.of(group), room.min(u32::MAX.into()) as u32), groups.of(group)[0].degree);
            stranded += (group.volume - inside + inside % divisor) * group.copies;
            worst = worst.max((u64::from(top).saturating_sub(room), top, group.size));
        }
        let least = stranded.div_ceil(sizes.largest() as u64).max(worst.0);
        match worst {
            _ if outside >= least => {
                self.refute_by_parity(groups.num_communities(), groups.groups[0].volume, outside)
            }
            (0, ..) => miss(
                least,
                format!(
                    "edges inside use a multiple of {divisor} incidences of each community, which leaves \
                     {stranded} over"
                ),
            ),
            (_, degree, size) => miss(
                least,
                format!(
                    "{stranded} incidences cannot lie in distinct edges inside, as a degree of {degree} in a \
                     community of {size} vertices shows"
                ),
            ),
        }
    }

    /// The error for a miss. The mixing that it names has been tried, with the same seed.
    fn refuse<T>(&self, planting: &Planting, miss: Miss, control: &Control) -> Result<T> {
        let mixing = planting.mixing;
        let (m, target, mut nearest) = (self.problem.m() as f64, self.outside(mixing), miss.nearest);
        let (rises, mut way_out) = (nearest > target, None);
        for margin in MARGINS {
            // Few digits, rounded away from what failed.
            let (share, scale) = (nearest as f64 / m, if margin < 0.01 { 1000.0 } else { 100.0 });
            let other =
                if rises { ((share + margin) * scale).ceil() } else { ((share - margin) * scale).floor() }
                    / scale;
            let other = other.clamp(0.0, 1.0) + 0.0;
            let tried = match self.problem.total() <= MOST_BUILT_TO_SUGGEST {
                true => self.try_mixing(planting, other, control)?.map(drop).map_err(|miss| miss.nearest),
                false => match self.planned(planting, other, 0, control)? {
                    Ok(Planned { communities: Some(own), is_exact: true, .. })
                        if self.repairs_locally(&own.blocks, control)? =>
                    {
                        Ok(())
                    }
                    Ok(planned) => Err(planned.communities.map_or(nearest, |own| own.outside)),
                    Err(miss) => Err(miss.nearest),
                },
            };
            match tried {
                Ok(()) => {
                    way_out = Some(format!("{} would do", as_argument(other)));
                    break;
                }
                Err(reached) => nearest = reached,
            }
        }
        let way_out = way_out.unwrap_or_else(|| {
            format!(
                "try larger communities, or about {}",
                argument("mixing", (nearest as f64 / m * 1e3).round() / 1e3)
            )
        });
        let asked =
            format!("{} asks for {target} of the {m} edges to belong to no community", as_argument(mixing));
        Err(match miss.proof {
            Some(proof) => Error::NotGraphic(format!("{asked}, but {proof}; {way_out}")),
            None => Error::Undecided(format!(
                "{asked}, but the communities leave so little room that the search got no nearer than {}; \
                 {way_out}",
                miss.nearest
            )),
        })
    }
}
