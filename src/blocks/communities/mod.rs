//! Planted communities, with exact degrees, sizes and mixing.
//!
//! The vertices are seated in [`Groups`], and the [`plan`] says how many edges of each kind belong to each. Every
//! vertex then divides its balls among its community's edges, the [`guests`] in other communities' edges, and the
//! edges [`outside`]. All of that works on [cohorts](super::cohorts), and on no single vertex.
//!
//! An edge belongs to at most one community, so equal edges have the same owner. [`small`] communities share a
//! block. A large one spans many, as [`Pools`] whose roles are its own vertices and its guests.

pub mod assign;
mod given;
mod graph;
mod guests;
mod outside;
mod plan;
mod small;

use std::ops::Range;
use std::sync::Arc;

use self::guests::{Guests, Invitations};
use self::plan::{Plan, Quota};
use self::small::{Community, Small};
use super::Setting;
use super::apart::Dealt;
use super::cohorts::{Cohort, Division, Spread, as_role, capped, divide, volume};
use super::joined::{Joined, Part};
use super::pools::{Extra, Pools};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::model::kind::Kind;
use crate::model::membership::{Composition, Mixings, hub_degree};
use crate::model::problem::Problem;
use crate::model::sizes::Sizes;
use crate::permute::order::Order;

/// The groups that are divided with one generator.
const SLICE: usize = 64; // PROMISED

/// A stream tries so many blocks of each hard stretch, unless it is small enough to be tried whole.
const BLOCKS_TRIED: u64 = 64;

/// The balls of the largest community that is listed whole. No more than some thousands are larger. PROMISED.
fn largest_whole(problem: &Problem, setting: &Setting) -> u64 {
    (64 * setting.block_edges).max(problem.total() >> 12)
}

/// Communities with the same degrees, which share one plan.
pub struct Group {
    pub copies: u64,
    /// The vertices of positive degree in each, and the sum of their degrees.
    pub size: usize,
    pub volume: u64,
    cohorts: Range<usize>,
}

impl Group {
    /// That of the `cohorts` from `start` on, if there are any.
    fn of(cohorts: &[Cohort], start: usize) -> Option<Self> {
        let own = &cohorts[start..];
        Some(Self {
            copies: own.first()?.copies.into(),
            size: capped(own, 1) as usize,
            volume: volume(own),
            cohorts: start..cohorts.len(),
        })
    }
}

/// The vertices of positive degree, from the smallest community to the largest.
pub struct Groups {
    /// The vertex on each seat.
    seats: Order,
    pub groups: Vec<Group>,
    cohorts: Vec<Cohort>,
}

impl Groups {
    /// A group's vertices, by falling degree.
    pub fn of(&self, group: &Group) -> &[Cohort] {
        &self.cohorts[group.cohorts.clone()]
    }

    /// The number of communities.
    pub fn num_communities(&self) -> usize {
        self.groups.iter().map(|group| group.copies as usize).sum()
    }

    /// The most vertices in one.
    pub fn largest(&self) -> usize {
        self.groups.iter().map(|group| group.size).max().unwrap_or(0)
    }
}

/// What is to be planted.
#[derive(Clone, Copy)]
pub struct Model {
    pub composition: Composition,
    /// How each vertex divides its balls.
    pub spread: Spread,
    /// The edges that belong to no community.
    pub outside: u64,
}

/// A random hypergraph with communities.
pub struct Communities {
    pub blocks: Joined,
    /// The number of edges that belong to no community, if every block is repaired and the blocks `are_sound`.
    pub outside: u64,
    /// False where the plan left more edges to chance; the blocks are then only a start for a search.
    pub are_sound: bool,
    pub mixings: Mixings,
}

/// Where the balls of one group go.
#[derive(Default)]
struct Divided {
    singles: Vec<Cohort>,
    inner: Vec<Cohort>,
    guests: Vec<Cohort>,
    outside: Vec<Cohort>,
}

impl Divided {
    /// A large community's edges of size 1 leave its `quota`, and get a pool of their own.
    fn new(
        cohorts: &[Cohort],
        quota: &mut Quota,
        sent: u64,
        (is_large, is_small_graph): (bool, bool),
        spread: Spread,
        rng: &mut Rng,
    ) -> Self {
        let singles =
            quota.edges.first().filter(|edges| is_large && edges.0.size == 1).map_or(0, |edges| edges.1);
        quota.edges.drain(..usize::from(singles > 0));
        let Division { given: singles, kept } = divide(cohorts, singles, (Spread::Once, 1), rng);
        let cap = if capped(&kept, quota.cap) < quota.inside() { u32::MAX } else { quota.cap };
        let Division { given: inner, kept } =
            if is_small_graph { graph::divide } else { divide }(&kept, quota.inside(), (spread, cap), rng);
        let Division { given: guests, kept: outside } = divide(&kept, sent, (spread, u32::MAX), rng);
        Self { singles, inner, guests, outside }
    }
}

impl Communities {
    /// Plans for `model`; `None` if the plan breaks down.
    pub fn new(
        groups: &Groups,
        problem: &Problem,
        model: Model,
        setting: &Setting,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (Model { composition, spread, .. }, sizes, seats) = (model, &problem.sizes, &groups.seats);
        let mut plan = Plan::new(groups, sizes, composition, model.outside, setting.seed, control)?;
        let invitations = Invitations::new(groups, &plan, composition, setting);
        if invitations.sent.is_empty() {
            return Ok(None);
        }
        let is_large = |group: &Group| {
            group.copies == 1
                && group.volume > largest_whole(problem, setting)
                && !graph::is_small(group, sizes)
        };
        let slices = (0..).step_by(SLICE).zip(plan.quotas.chunks_mut(SLICE)).collect();
        let divided = control.map(
            slices,
            || (),
            |(), (first, quotas): (usize, &mut [Quota])| {
                let rng = &mut setting.seed.rng("divide", first as u64);
                let each = quotas.iter_mut().zip(&groups.groups[first..]).zip(&invitations.sent[first..]);
                let divide = |((quota, group), &sent)| {
                    Divided::new(
                        groups.of(group),
                        quota,
                        sent,
                        (is_large(group), graph::is_small(group, sizes)),
                        spread,
                        rng,
                    )
                };
                Ok(Vec::from_iter(each.map(divide)))
            },
        )?;

        let colours = invitations.colours.iter().max().map_or(0, |last| last + 1);
        let (mut pools, mut places) = (vec![Vec::new(); colours], vec![0; colours]);
        let (mut singles, mut outer, mut heavy, mut small, mut large) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let each = groups.groups.iter().zip(plan.quotas).zip(&invitations.colours);
        for (((group, quota), &colour), own) in each.zip(divided.into_iter().flatten()) {
            singles.extend(own.singles);
            pools[colour].extend(own.guests);
            heavy.extend(
                own.outside
                    .first()
                    .filter(|_| group.copies == 1)
                    .map(|first| (volume(&own.outside), first.group)),
            );
            outer.extend(own.outside);
            let first_place = places[colour];
            places[colour] += quota.guests() * group.copies;
            let community = Community {
                quota,
                inner: own.inner,
                is_small_graph: graph::is_small(group, sizes),
                colour,
                first_place,
            };
            if is_large(group) { &mut large } else { &mut small }
                .extend((!community.inner.is_empty()).then_some(community));
        }
        let hubs = hub_degree(&problem.histogram);
        let theirs = outer.iter().filter(|cohort| u64::from(cohort.degree) >= hubs);
        let mixings = Mixings::new(
            problem,
            &plan.outside,
            theirs.map(|cohort| u64::from(cohort.seats()) * u64::from(cohort.balls)).sum(),
        );

        let (guests, mut parts, mut are_sound) =
            (Guests::new(&invitations, pools, seats, setting), Vec::new(), invitations.are_sound);
        let tried = if problem.total() > 1024 * setting.block_edges { BLOCKS_TRIED } else { u64::MAX };
        if !small.is_empty() {
            parts.push(Part { tried, ..Part::of(Small::new(small, composition, seats, &guests, setting)) });
        }
        parts.extend(spanning(&large, seats, &guests, tried, setting)?);
        if !singles.is_empty() {
            parts.push(Part::of(Dealt::new(
                &singles,
                seats,
                Sizes::from_iter([(1, volume(&singles))]),
                setting,
            )));
        }
        if !outer.is_empty() {
            let (part, are_apart) =
                outside::outside(outer, heavy, (&plan.outside, composition), seats, setting)?;
            parts.push(Part { tried, ..part });
            are_sound &= are_apart;
        }
        Ok(Some(Self {
            blocks: Joined::new(parts, setting.isa),
            outside: plan.outside.num_edges(),
            are_sound,
            mixings,
        }))
    }
}

/// The blocks of each large community. Those whose hubs are the largest for their size stand for all in a trial.
fn spanning(
    large: &[Community],
    seats: &Order,
    guests: &Arc<Guests>,
    most_tried: u64,
    setting: &Setting,
) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for (community @ &Community { colour, first_place, .. }, index) in large.iter().zip(0..) {
        let kind = |&(kind, count): &(plan::Kind, u64)| {
            Ok((Kind::of(&[kind.inside, kind.size - kind.inside], false)?, count))
        };
        let kinds = Sizes::of_kinds(community.quota.edges.iter().map(kind).collect::<Result<Vec<_>>>()?);
        let (guests, setting) =
            (guests.clone(), Setting { seed: setting.seed.derive("large", index), ..setting.clone() });
        let draw = move |places: &mut [u64], vertices: &mut [u32]| {
            places.iter_mut().for_each(|place| *place += first_place);
            guests.draw(colour, places, vertices);
        };
        let extra = Extra { guests: Some(Box::new(draw)), avoided: None };
        parts.push(Part {
            tried: 0,
            ..Part::of(Pools::with(&[as_role(&community.inner, seats)], &kinds, extra, setting)?)
        });
    }
    let crowding =
        |&index: &usize| (u64::from(large[index].inner[0].balls) << 32) / capped(&large[index].inner, 1);
    let (mut by_crowding, mut tried) = (Vec::from_iter(0..large.len()), 0);
    by_crowding.sort_by_key(|index| std::cmp::Reverse(crowding(index)));
    for index in by_crowding {
        parts[index].tried = if tried <= 1024 * setting.block_edges { most_tried } else { 0 };
        tried += parts[index].blocks.sizes().total();
    }
    Ok(parts)
}
