//! The routes, cheapest first.
//!
//! 1. The blocks of the method, each repaired within itself; then the shuffle with some sizes apart.
//! 2. Switches over the whole hypergraph, for what the blocks left.
//! 3. The same for the sparsest equivalent problem.
//! 4. A construction, or searches of growing effort.

use super::{Built, Method, Planted, Request};
use crate::base::control::Control;
use crate::base::error::{Error, Result, grouped};
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::blocks::apart::apart;
use crate::blocks::boxes::allocation::Allocation;
use crate::blocks::boxes::{Boxes, require_room_for_boxes};
use crate::blocks::pools::Pools;
use crate::blocks::shuffle::Shuffle;
use crate::blocks::{Blocks, Setting, driver};
use crate::exist::reduction::Reduction;
use crate::model::edges::Edges;
use crate::permute::order::Order;
use crate::search::ryser::ryser;
use crate::search::solver::{Exact, all_entries};
use crate::search::{self, LARGEST_MODELLED, Search};
use crate::switch::edge_set::EdgeSet;
use crate::switch::exchange::exchange;
use crate::switch::havel_hakimi::havel_hakimi;
use crate::switch::repair::{BYTES_PER_EDGE, Outcome, Repairer};
use crate::uniform::blur;

/// Boxes of so few balls may have only one outcome where several hypergraphs exist, so they get some
/// random exchanges, as constructions do.
const FEW_BALLS: u64 = 4096; // PROMISED
const EXCHANGES: usize = 4; // PROMISED

/// Below this many incidences, blocks fail in less time than it takes to foresee that they will.
pub(super) const LARGE: u64 = 1 << 20; // PROMISED

/// A threshold graph could be reduced once for each vertex, and is constructed faster.
const GRAPH_REDUCTIONS: usize = 6;
const REDUCTIONS: usize = 16;

/// A step of the fit costs the cube of its classes. Merging close degrees does harm only near the border.
pub(super) const FEW_CLASSES: usize = 256;
const MANY_CLASSES: usize = 4096;

/// With larger edges the model is dear and loops are the likely obstacle, so the greedy start goes first.
const SMALL_EDGES: usize = 16;

/// A switch copies its edges, which above this size is dear.
const HUGE_EDGE: u64 = 4096; // PROMISED

/// The solver settles a program this small in milliseconds.
const ENTRIES_SOLVED_AT_ONCE: u64 = 1000;

/// The rounds of the chain that blur the greedy start, and those that end a fall-back route.
const BLURRING: u64 = 4;
const FINISHING: u64 = 8;

/// The route of [`apart`].
pub(super) const APART: &str = "shuffle apart";

/// A sampler, with what a report says of it.
pub(super) struct Sampler {
    pub blocks: Box<dyn Blocks>,
    pub route: &'static str,
    pub algorithm: Option<u8>,
    /// Whether it claims that its bytes never change. Only a tuned sampler with pinned digests does.
    pub stable: bool,
    pub planted: Option<Planted>,
}

impl Sampler {
    pub fn of(blocks: impl Blocks + 'static, route: &'static str, stable: bool) -> Self {
        Self { blocks: Box::new(blocks), route, algorithm: None, stable, planted: None }
    }
}

/// One try of the search, with its effort.
#[derive(Clone, Copy)]
enum Attempt {
    /// Fits the model anew, with up to so many classes.
    Fit(usize),
    Moves(u64),
    Walk(u64),
    Greedy(u64),
    SolvePart,
    SolveAll,
}

impl Request<'_> {
    /// Tries every route. A `bounded` search counts its steps. Any other runs until `control` ends it, and
    /// seeks a mere witness.
    pub(super) fn build(&self, bounded: bool, control: &Control) -> Result<Built> {
        let reduced = (self.problem.total() >= LARGE).then(|| self.reduce(control)).transpose()?;
        driver::require_room(self.problem.total(), 0, control)?;
        let finished = |built: Result<Built>| {
            let mut built = built?;
            if bounded {
                self.finish(&mut built.edges, control)?;
            }
            Ok(built)
        };
        if let Some(built) = self.by_blocks(control)? {
            return if built.route == "switches" { finished(Ok(built)) } else { Ok(built) };
        }
        let reduction =
            reduced.map_or_else(|| self.reduce(control), Ok)?.filter(|reduction| !reduction.is_identity());
        let mut built = match reduction {
            None => finished(self.construct(bounded, control))?,
            Some(reduction) => {
                let setting = Setting { order: Order::Ranked, ..self.setting.clone() };
                let smaller = Request { problem: reduction.problem.clone(), setting, ..self.clone() };
                // The chain moves most freely in the sparse problem.
                let built = finished(match smaller.by_blocks(control)? {
                    Some(built) if reduction.takes_complement() => Ok(Built { route: "complement", ..built }),
                    Some(built) => Ok(built),
                    None => smaller.construct(bounded, control).map_err(|error| reduction.explain(error)),
                })?;
                search::require_memory(
                    &self.problem,
                    8 * self.problem.total() + 32 * smaller.problem.m(),
                    control,
                )?;
                let edges = reduction.lift(built.edges, &mut Work::new(control))?;
                Built { repaired: built.repaired, ..Built::by(built.route, edges) }
            }
        };
        self.setting.order.rename(&mut built.edges, self.setting.isa, control)?;
        Ok(built)
    }

    /// The sparsest equivalent problem, where edges must be distinct. Fails where an inequality shows a no.
    pub(super) fn reduce(&self, control: &Control) -> Result<Option<Reduction>> {
        let steps = if self.problem.sizes.single() == Some(2) { GRAPH_REDUCTIONS } else { REDUCTIONS };
        let applies = self.is_simple() && !matches!(self.method, Method::Solver { .. } | Method::Roles(_));
        applies.then(|| Reduction::new(&self.problem, &self.top, steps, &mut Work::new(control))).transpose()
    }

    /// The method's blocks; none where switches lack room, since over half of all possible edges are needed
    /// or a huge edge holds over half of the vertices.
    pub(super) fn sampler(&self, control: &Control) -> Result<Option<Sampler>> {
        let (problem, setting) = (&self.problem, self.setting.clone());
        if let Method::Roles(roles) = &self.method {
            let blocks = (problem.m() > 0).then(|| Pools::new(roles, &problem.sizes, setting)).transpose()?;
            return Ok(blocks.map(|pools| Sampler::of(pools, "roles", true)));
        }
        let is_crowded = !matches!(self.method, Method::Boxes)
            && problem.sizes.largest() as u64 > HUGE_EDGE.max(problem.n / 2);
        if problem.m() == 0 || is_crowded || (self.is_simple() && problem.is_denser_than(2)) {
            return Ok(None);
        }
        Ok(match (&self.method, problem.sizes.single()) {
            (Method::Solver { .. } | Method::Roles(_), _) => None,
            (Method::Boxes, Some(k)) => {
                require_room_for_boxes(k, problem.total(), control)?;
                let (allocation, algorithm) = Allocation::best(&problem.runs(), k, &mut Work::new(control))?;
                let route = if algorithm.is_some() { "boxes" } else { "more boxes" };
                Some(Sampler {
                    algorithm,
                    ..Sampler::of(Boxes::new(allocation, k, setting, control)?, route, true)
                })
            }
            (Method::Boxes, None) | (Method::Shuffle | Method::Communities(..), _) => {
                Some(Sampler::of(Shuffle::new(problem.runs(), &problem.sizes, setting)?, "shuffle", true))
            }
        })
    }

    /// The blocks for a large shuffle that its own cannot finish. A small one is fairer by the other routes.
    pub(super) fn second_sampler(&self) -> Result<Option<Sampler>> {
        let applies =
            matches!(self.method, Method::Shuffle) && self.problem.total() >= 64 * self.setting.block_edges;
        let blocks = if applies { apart(&self.problem, &self.setting)? } else { None };
        Ok(blocks.map(|blocks| Sampler::of(blocks, APART, false)))
    }

    /// Whether the blocks' edges get random exchanges, after which they are no function of blocks.
    pub(super) fn gets_exchanges(&self) -> bool {
        matches!(self.method, Method::Boxes) && self.is_simple() && self.problem.total() <= FEW_BALLS
    }

    /// Routes 1 and 2.
    fn by_blocks(&self, control: &Control) -> Result<Option<Built>> {
        if self.problem.m() == 0 {
            let route = match self.method {
                Method::Boxes => "boxes",
                Method::Roles(_) => "roles",
                _ => "shuffle",
            };
            return Ok(Some(Built { stable: true, ..Built::by(route, Edges::default()) }));
        }
        let Some(Sampler { blocks, route, algorithm, stable, .. }) = self.sampler(control)? else {
            return Ok(None);
        };
        let second = self.second_sampler()?;
        let by_second = || {
            let listed =
                second.as_ref().map(|second| driver::list_all(&*second.blocks, control)).transpose()?;
            let built = |(edges, outcome): (Edges, Outcome)| Built {
                repaired: outcome.found,
                ..Built::by(APART, edges)
            };
            Result::Ok(listed.filter(|listed| listed.1.left == 0).map(built))
        };
        let is_doomed = second.is_some() && !self.repairs_locally(&*blocks, control)?;
        if is_doomed && let Some(built) = by_second()? {
            return Ok(Some(built));
        }
        // A large, fairly dense problem may fail so badly on one block that the other routes are quicker.
        if self.problem.total() >= LARGE
            && self.is_simple()
            && !self.problem.sizes.has_roles()
            && self.problem.is_denser_than(4)
        {
            let (edges, outcome) = driver::list(&*blocks, 0..1, control)?;
            if 10 * outcome.left > edges.sizes.num_edges() {
                return Ok(None);
            }
        }
        let (edges, outcome) = driver::list_all(&*blocks, control)?;
        let mut built = Built { edges, route, repaired: outcome.found, algorithm, stable, planted: None };
        if outcome.left > 0 {
            if !is_doomed && let Some(built) = by_second()? {
                return Ok(Some(built));
            }
            if !self.repair_all(&mut built.edges, &mut self.setting.seed.rng("repair all", 0), control)? {
                return Ok(None);
            }
            (built.route, built.stable) = ("switches", false);
        }
        if self.gets_exchanges() {
            self.exchange(&mut built.edges, control)?;
        }
        Ok(Some(built))
    }

    /// Whether switches over the whole hypergraph mend every defect.
    pub(super) fn repair_all(&self, edges: &mut Edges, rng: &mut Rng, control: &Control) -> Result<bool> {
        let what = || format!("repairing parallel edges across all {} edges", grouped(self.problem.m()));
        control.require_memory(
            BYTES_PER_EDGE * self.problem.m(),
            what,
            "lower the largest degrees or add vertices",
        )?;
        Ok(Repairer::repair_all(&mut edges.rows(), self.setting.mend, rng, control)?.left == 0)
    }

    fn exchange(&self, edges: &mut Edges, control: &Control) -> Result<()> {
        exchange(edges, EXCHANGES, &mut self.setting.seed.rng("stir", 0), &mut Work::new(control))
    }

    /// Route 4. Without roles, its vertices are ranks.
    fn construct(&self, bounded: bool, control: &Control) -> Result<Built> {
        if let Method::Roles(roles) = &self.method {
            return self.construct_roles(roles, bounded, control);
        }
        let (problem, rng) = (&self.problem, &mut self.setting.seed.rng("search", 0));
        search::require_memory(problem, 8 * problem.total() + 16 * problem.n, control)?;
        if !self.is_simple() {
            return Ok(Built::by("greedy", self.greedy(rng, control)?));
        }
        let exact = self.solver.map(|solver| Exact { solver, bounded, control });
        if let (Method::Solver { partly: false }, Some(exact)) = (&self.method, exact) {
            return Ok(Built::by("exact solver", exact.solve(problem, rng)?));
        }
        if problem.sizes.single() == Some(2) {
            let mut edges = Edges::blank(&problem.sizes)?;
            havel_hakimi(&problem.histogram, &mut edges.members, rng, &mut Work::new(control))?;
            return Ok(Built::by("Havel-Hakimi", edges));
        }
        let mut search = None;
        for attempt in self.attempts(bounded) {
            control.check()?;
            let found = match (attempt, &search, exact) {
                (Attempt::Fit(classes), ..) if problem.sizes.largest() <= LARGEST_MODELLED => {
                    search = Some(Search::new(problem, classes, control)?);
                    None
                }
                (Attempt::Moves(effort), Some(search), _) => {
                    search.moves(effort, rng)?.map(|edges| Built::by("degree moves", edges))
                }
                (Attempt::Walk(effort), Some(search), _) => {
                    search.walk(effort, rng)?.map(|edges| Built::by("edge walk", edges))
                }
                (Attempt::Greedy(effort), ..) => {
                    let mut edges = self.greedy(rng, control)?;
                    match self.repair_all(&mut edges, rng, control)? {
                        true => Some(Built::by("greedy", edges)),
                        false => search::from_parallel(problem, edges, effort, rng, control)?
                            .map(|edges| Built::by("degree moves", edges)),
                    }
                }
                (Attempt::SolvePart, Some(search), Some(exact)) => {
                    search.solve_part(exact, rng)?.map(|edges| Built::by("exact solver", edges))
                }
                (Attempt::SolveAll, _, Some(exact)) => match exact.solve(problem, rng) {
                    Err(Error::Undecided(_)) => None,
                    edges => Some(Built::by("exact solver", edges?)),
                },
                _ => None,
            };
            if let Some(mut built) = found {
                return self.exchange(&mut built.edges, control).map(|()| built);
            }
        }
        Err(undecided())
    }

    /// The order of the searches. It is part of what a seed means.
    fn attempts(&self, bounded: bool) -> impl Iterator<Item = Attempt> {
        use Attempt::*;
        let has_large_edges = self.problem.sizes.largest() > SMALL_EDGES;
        let mut attempts = Vec::from_iter(has_large_edges.then_some(Greedy(1)));
        attempts.extend([Fit(FEW_CLASSES), Moves(1)]);
        if self.problem.histogram.len() > FEW_CLASSES {
            attempts.extend([Fit(MANY_CLASSES), Moves(1)]);
        }
        attempts.extend([Walk(1), Moves(1)]);
        attempts.extend((all_entries(&self.problem) <= ENTRIES_SOLVED_AT_ONCE).then_some(SolveAll));
        attempts.extend([2, 4, 8, 16].into_iter().flat_map(|effort| [Walk(effort), Moves(effort)]));
        attempts.extend([Greedy(1), SolvePart, SolveAll]);
        if matches!(self.method, Method::Solver { .. }) {
            attempts = vec![Fit(FEW_CLASSES), SolvePart];
        }
        let without_end = (16..).take_while(move |_| !bounded);
        attempts.into_iter().chain(without_end.flat_map(move |effort| {
            [Walk(effort), Moves(effort)].into_iter().chain(has_large_edges.then_some(Greedy(effort)))
        }))
    }

    /// Edges without loops: Ryser's, blurred by the chain. Unless they are distinct, it ignores parallel
    /// edges.
    fn greedy(&self, rng: &mut Rng, control: &Control) -> Result<Edges> {
        let mut edges = ryser(&self.problem, &mut Work::new(control))?;
        let distinct = self.is_simple() && EdgeSet::is_simple(&mut edges, &mut Work::new(control))?;
        let source = (self.setting.seed.derive("blur", rng.bits()), self.setting.isa);
        blur(&mut edges, BLURRING, distinct, source, control).map(|()| edges)
    }

    /// Ends a fall-back route of the shuffle with rounds of the chain, which cure most of its bias.
    fn finish(&self, edges: &mut Edges, control: &Control) -> Result<()> {
        if matches!(self.method, Method::Boxes | Method::Solver { .. }) {
            return Ok(());
        }
        search::require_memory(&self.problem, 12 * edges.sizes.total(), control)?;
        blur(
            edges,
            FINISHING,
            self.is_simple(),
            (self.setting.seed.derive("finish", 0), self.setting.isa),
            control,
        )
    }
}

pub(super) fn undecided() -> Error {
    Error::Undecided(
        "the degrees are so close to the border of what is possible that a bounded search found neither a \
         hypergraph nor a proof that none exists; try another seed, or decide (hyperdeg check) with a long \
         time limit"
            .into(),
    )
}
