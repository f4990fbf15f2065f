//! Removing loops and parallel edges by switches: two edges exchange one vertex each, which keeps every
//! degree.
//!
//! The same repair serves a block and the whole hypergraph. A [`Scope`] tells them apart.

mod sift;
#[cfg(test)]
mod tests;

use self::sift::LARGE_BATCH;
use super::scope::{Place, Scope, Whole};
use super::substitute;
use super::table::EdgeTable;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::memory::resize;
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::edges::Rows;
use crate::model::edges::has_loop;
use crate::model::kind::Kind;
use crate::permute::prefetch;

/// Work is bounded by a credit of tries. Each mended defect earns this many, up to the starting credit.
const TRIES_EARNED: u64 = 200; // PROMISED

/// The starting credit is this, and one more try for each edge up to the second number.
const LEAST_CREDIT: u64 = 8000; // PROMISED
const MOST_EXTRA_CREDIT: u64 = 1 << 17; // PROMISED

/// After so many tries in vain, every other partner is drawn by its class.
const TRIES_BY_INCIDENCE: u64 = 1000; // PROMISED

/// Tries that are drawn together, and the edges above which they are [sifted](sift) in larger batches.
const BATCH: usize = 16; // PROMISED
const CACHED_EDGES: usize = 1 << 15; // PROMISED

/// The bytes that repairing a whole hypergraph takes for each edge: its table, state and place in the queue.
pub const BYTES_PER_EDGE: u64 = 33;

/// Which defects to mend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mend {
    /// None: the edges stay as they fell.
    Nothing,
    /// Loops, but not parallel edges.
    Loops,
    /// Both.
    All,
}

/// What a repair did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// The defective edges at the start.
    pub found: u64,
    /// Those still left when the credit ran out.
    pub left: u64,
    /// The switches tried.
    pub tries: u64,
}

impl std::iter::Sum for Outcome {
    fn sum<I: Iterator<Item = Self>>(outcomes: I) -> Self {
        outcomes.fold(Self::default(), |a, b| Self {
            found: a.found + b.found,
            left: a.left + b.left,
            tries: a.tries + b.tries,
        })
    }
}

/// A defective edge, its partner, and the bits that choose a member of each.
#[derive(Clone, Copy)]
struct Try {
    place: Place,
    partner: Place,
    choice: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    Sound,
    /// Defective when last looked at, and not in the table.
    Waiting,
}

#[derive(Default)]
struct Class {
    table: EdgeTable,
    states: Vec<State>,
    /// The number of members up to its end.
    end: usize,
}

/// Reusable memory for repairs.
#[derive(Default)]
pub struct Repairer {
    classes: Vec<Class>,
    waiting: Vec<Place>,
}

impl Repairer {
    /// Mends the sorted `edges`, as far as its credit lasts. The `suspects` include a rival of every defect.
    pub fn repair(
        &mut self,
        edges: &mut [Rows],
        suspects: impl IntoIterator<Item = Place>,
        (scope, mend): (&impl Scope, Mend),
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Outcome> {
        self.classes.resize_with(edges.len(), Class::default);
        self.waiting.clear();
        let mut end = 0;
        for (class, rows) in self.classes.iter_mut().zip(&*edges) {
            class.table.reset(rows.count(), rows.k);
            class.states.clear();
            resize(&mut class.states, rows.count(), State::Unseen);
            end += rows.members.len();
            class.end = end;
        }
        let (classes, waiting, work) = (&mut self.classes[..], &mut self.waiting, Work::new(control));
        let mut repair = Repair { edges, classes, waiting, scope, distinct: mend == Mend::All, work };
        for place in suspects {
            repair.meet(place, None)?;
        }
        // False alarms may differ from run to run, and must not show in the result.
        repair.waiting.sort_unstable();
        repair.run(rng)
    }

    /// Mends a whole hypergraph.
    pub fn repair_all(edges: &mut [Rows], mend: Mend, rng: &mut Rng, control: &Control) -> Result<Outcome> {
        let firsts = (0..edges.len()).map(|class| (class, 0));
        Self::default().repair(edges, firsts, (&Whole, mend), rng, control)
    }
}

struct Repair<'a, 'b, S> {
    edges: &'a mut [Rows<'b>],
    classes: &'a mut [Class],
    waiting: &'a mut Vec<Place>,
    scope: &'a S,
    distinct: bool,
    work: Work<'a>,
}

impl<S: Scope> Repair<'_, '_, S> {
    fn run(&mut self, rng: &mut Rng) -> Result<Outcome> {
        let mut outcome = Outcome { found: self.waiting.len() as u64, left: 0, tries: 0 };
        let edges = self.edges.iter().map(Rows::count).sum::<usize>();
        let full_credit = LEAST_CREDIT + (edges as u64).min(MOST_EXTRA_CREDIT);
        let (mut credit, mut new, mut batch) = (full_credit, [Vec::new(), Vec::new()], Vec::new());
        let (is_large, mut picks) = (edges > CACHED_EDGES, [0; LARGE_BATCH]);
        let mut proposed = vec![new.clone(); if is_large { LARGE_BATCH } else { 0 }];
        while credit > 0 && !self.waiting.is_empty() {
            batch.clear();
            let len = self.waiting.len().min(if is_large { LARGE_BATCH } else { BATCH });
            for (drawn, pick) in picks[..len].iter_mut().enumerate() {
                // A random choice, so that one stubborn edge does not spend the credit of all.
                *pick = rng.index(self.waiting.len() - drawn);
                prefetch(&self.waiting[*pick..], 0);
                outcome.tries += 1;
                // Once tries fail, a few huge edges must not be the only partners.
                let partner = self.partner(
                    credit + TRIES_BY_INCIDENCE < full_credit && outcome.tries.is_multiple_of(2),
                    rng,
                );
                let partner =
                    if outcome.tries.is_multiple_of(8) { partner } else { self.scope.roomier(partner) };
                self.fetch(partner);
                // Its place is filled in below, when the queue's entry has arrived in the cache.
                batch.push(Try { place: partner, partner, choice: rng.bits() });
            }
            for (attempt, &pick) in batch.iter_mut().zip(&picks) {
                attempt.place = self.waiting.swap_remove(pick);
                self.fetch(attempt.place);
            }
            if is_large {
                // Once the credit runs low, a defect that cannot mend where it is must be free to move.
                let sifted = self.sift(&mut batch, 2 * credit > full_credit, &mut proposed);
                self.work.spend(sifted)?;
                credit = credit.saturating_sub(sifted as u64);
            }
            for &attempt in &batch {
                let (members, before) =
                    (self.edges[attempt.place.0].k + self.edges[attempt.partner.0].k, self.waiting.len());
                self.work.spend(1 + members / 16)?;
                let nearer = self.switch(attempt, &mut new)?;
                if !self.enter(attempt.place)? {
                    self.waiting.push(attempt.place);
                }
                credit = credit.saturating_sub(1 + members as u64 / 256);
                if nearer || self.waiting.len() == before {
                    credit = full_credit.min(credit + TRIES_EARNED);
                }
            }
        }
        // The twin of a waiting row may have been switched away since.
        for place in std::mem::take(self.waiting) {
            self.work.spend(1)?;
            outcome.left += u64::from(!self.enter(place)?);
        }
        Ok(outcome)
    }

    /// Asks for an edge ahead of its use, so that the cache misses of a batch overlap.
    #[inline(always)]
    fn fetch(&self, place: Place) {
        prefetch(self.edge(place), 0);
        self.scope.expect(place);
    }

    #[inline]
    fn edge(&self, (class, row): Place) -> &[u32] {
        self.edges[class].edge(row)
    }

    /// The edge of a uniform incidence or, `by_class`, a uniform edge of a uniform class.
    fn partner(&self, by_class: bool, rng: &mut Rng) -> Place {
        let mut class = if by_class { rng.index(self.edges.len()) } else { 0 };
        if self.edges.len() > 1 && (!by_class || self.edges[class].members.is_empty()) {
            let at = rng.index(self.classes[self.classes.len() - 1].end);
            class = self.classes.partition_point(|class| class.end <= at);
        }
        (class, rng.index(self.classes[class].states.len()))
    }

    /// The member that 32 random bits choose; not a pinned one, if there is another.
    #[inline(always)]
    fn member(&self, place: Place, edge: &[u32], choice: u32) -> u32 {
        let index = |len: usize| ((u64::from(choice) * len as u64) >> 32) as usize;
        match self.scope.pinned(place) {
            None => edge[index(edge.len())],
            Some(pin) => {
                let chosen = edge[index(edge.len() - 1)];
                std::hint::select_unpredictable(chosen == pin, edge[edge.len() - 1], chosen)
            }
        }
    }

    /// Writes the two new edges, if the scope admits them, and tells whether the first gives up a repeated
    /// vertex.
    #[inline]
    fn propose(&self, attempt: Try, first: &mut Vec<u32>, second: &mut Vec<u32>) -> Option<bool> {
        let (edge, other) = (self.edge(attempt.place), self.edge(attempt.partner));
        if let (Some(own), Some(theirs)) =
            (self.edges[attempt.place.0].kind, self.edges[attempt.partner.0].kind)
        {
            return self.propose_in_role(attempt, [own, theirs], first, second);
        }
        // With the sizes known, every loop unrolls.
        match (edge.len(), other.len()) {
            (2, 2) => self.propose_for(attempt, (&edge[..2], &other[..2]), first, second),
            (3, 3) => self.propose_for(attempt, (&edge[..3], &other[..3]), first, second),
            _ => self.propose_for(attempt, (edge, other), first, second),
        }
    }

    #[inline(always)]
    fn propose_for(
        &self,
        Try { place, partner, choice }: Try,
        (edge, other): (&[u32], &[u32]),
        first: &mut Vec<u32>,
        second: &mut Vec<u32>,
    ) -> Option<bool> {
        let repeated = has_loop(edge).then(|| {
            let start = choice as u32 as usize % edge.len();
            let mut places = (start..edge.len() - 1).chain(0..start);
            edge[places.find(|&at| edge[at] == edge[at + 1]).expect("there is a loop")]
        });
        let given = repeated.unwrap_or_else(|| self.member(place, edge, choice as u32));
        let taken = self.member(partner, other, (choice >> 32) as u32);
        let possible = self.scope.are_alike(given, taken)
            && (edge.len() < 64 || edge.binary_search(&taken).is_err())
            && substitute(other, taken, given, second)
            && substitute(edge, given, taken, first)
            && self.scope.admits(place, &first[..edge.len()])
            && self.scope.admits(partner, &second[..other.len()]);
        possible.then_some(repeated.is_some())
    }

    /// The same for edges of these kinds, which exchange two members of one role.
    fn propose_in_role(
        &self,
        Try { place, partner, choice }: Try,
        [own, theirs]: [&Kind; 2],
        first: &mut Vec<u32>,
        second: &mut Vec<u32>,
    ) -> Option<bool> {
        let (edge, other) = (self.edge(place), self.edge(partner));
        let index = |bits: u64, len: usize| (((bits & u64::from(u32::MAX)) * len as u64) >> 32) as usize;
        let repeated = own.repeat(edge, index(choice, edge.len()));
        let given = repeated.map_or(index(choice, edge.len()), |places| places[(choice >> 8 & 1) as usize]);
        let places = Some(theirs.places(own.roles[given])).filter(|places| !places.is_empty())?;
        let taken = places.start + index(choice >> 32, places.len());
        let possible = theirs.substitute(other, taken, edge[given], second)
            && own.substitute(edge, given, other[taken], first)
            && self.scope.admits(place, first)
            && self.scope.admits(partner, second);
        possible.then_some(repeated.is_some())
    }

    /// Tries one switch, and tells whether it took a repeated or a misfitting vertex from the defective edge.
    fn switch(&mut self, attempt @ Try { place, partner, .. }: Try, new: &mut [Vec<u32>; 2]) -> Result<bool> {
        let [first, second] = new;
        let Some(repeated) = self.propose(attempt, first, second) else { return Ok(false) };
        let (edge, other, first, second) = (self.edge(place), self.edge(partner), &first[..], &second[..]);
        let (misfit, misfit_after) = (self.scope.misfit(edge), self.scope.misfit(first));
        let other_after = self.scope.misfit(second);
        let nearer = repeated || misfit > 0;
        let wanted = if !repeated && misfit > 0 { misfit - 1 } else { misfit };
        if misfit_after > wanted || (other_after > 0 && other_after > self.scope.misfit(other)) {
            return Ok(false);
        }
        self.meet(partner, None)?;
        for (place, edge) in [(place, first), (partner, second)] {
            if self.distinct && self.scope.has_other_rivals(place, edge) {
                self.meet(place, Some(edge))?;
            }
        }
        // One new edge is enough. If the other is parallel, the defect has moved and may mend there.
        if !nearer && self.is_present(place.0, first) && self.is_present(partner.0, second) {
            return Ok(false);
        }
        let was_sound = self.classes[partner.0].states[partner.1] == State::Sound;
        if was_sound && self.distinct {
            self.classes[partner.0].table.remove(self.edges[partner.0].members, partner.1);
        }
        self.edges[place.0].set(place.1, first);
        self.edges[partner.0].set(partner.1, second);
        if was_sound && !self.enter(partner)? {
            self.waiting.push(partner);
        }
        Ok(nearer)
    }

    fn is_present(&self, class: usize, edge: &[u32]) -> bool {
        self.distinct && self.classes[class].table.contains(self.edges[class].members, edge)
    }

    /// Makes sure that the table knows every row that equals `edge`, by default the one at `place`.
    #[inline(always)]
    fn meet(&mut self, place: Place, edge: Option<&[u32]>) -> Result<()> {
        let is_known = edge.is_none() && self.classes[place.0].states.get(place.1) != Some(&State::Unseen);
        if is_known { Ok(()) } else { self.enter_rivals(place, edge) }
    }

    fn enter_rivals(&mut self, place: Place, edge: Option<&[u32]>) -> Result<()> {
        let (scope, class) = (self.scope, place.0);
        let mut unseen = Vec::new();
        for rows in scope.rivals(place, edge.unwrap_or(self.edge(place))) {
            if !rows.is_empty() && self.classes[class].states.get(rows.start) == Some(&State::Unseen) {
                unseen.push(rows.start..rows.end.min(self.edges[class].count()));
            }
        }
        for rows in unseen {
            if self.distinct {
                self.classes[class].table.reserve(rows.len())?;
            }
            for row in rows.clone() {
                self.work.spend(1)?;
                if self.distinct && rows.len() > 64 && row + 32 < rows.end {
                    _ = self.classes[class].table.expect(self.edge((class, row + 32)));
                }
                if !self.enter((class, row))? {
                    self.waiting.push((class, row));
                }
            }
        }
        Ok(())
    }

    /// Enters an edge that is not in the table, and tells whether it is sound.
    #[inline(always)]
    fn enter(&mut self, (class, row): Place) -> Result<bool> {
        let (rows, Class { table, states, .. }) = (&self.edges[class], &mut self.classes[class]);
        let mut sound = !rows.is_looped(row) && self.scope.misfit(rows.edge(row)) == 0;
        if sound && self.distinct {
            table.reserve(1)?;
            sound = table.insert(rows.members, row);
        }
        states[row] = if sound { State::Sound } else { State::Waiting };
        Ok(sound)
    }
}
