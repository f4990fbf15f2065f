//! The configuration model with roles, listed in blocks.
//!
//! Each role is a *pool* of balls with its own permutation, of which each kind takes a range of positions, a
//! column at a time. A kind's *anchor* is that of its roles whose largest degree is the smallest share of the
//! pool. An edge belongs to the first block that holds one of its anchor's vertices, and is found by a
//! [walk](super::walk) over that pool alone. Owning by any role would give a knowledge graph one block for
//! each of its few relations.
//!
//! The kinds of one anchor are a *group*, and have blocks of their own. A group with few edges is one block.

mod block;

use std::ops::Range;
use std::sync::Arc;

use self::block::Workspace;
use super::cohorts::Roll;
use super::cuts::Cuts;
use super::walk::{Class, Walk};
use super::{Blocks, Lister, Setting, require_small_blocks};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::model::degrees::runs;
use crate::model::kind::Kind;
use crate::model::membership::Composition;
use crate::model::sizes::Sizes;
use crate::permute::owners::Owners;
use crate::permute::role::Role;
use crate::permute::rows::RowWriter;
use crate::permute::{Isa, LARGEST_NARROW, Permutation, Word};

/// A block has the edges of at least so many anchors of middling degree, up to the second number of edges.
/// A vertex has room for one pair with each of them, and chance alone must not give it more.
const PARTNERS: (u64, u64) = (32, 1 << 20); // PROMISED

/// A group of up to so many blocks' edges is one block.
const WHOLE: u64 = 4; // PROMISED

struct Pool {
    role: Role,
    owners: Owners,
    permutation: Permutation,
}

impl Pool {
    fn vertices<W: Word>(&self, isa: Isa, balls: &[W], vertices: &mut [u32]) {
        let table = self.role.order.table().filter(|_| self.role.copies == 1);
        self.owners.vertices(isa, balls, table, vertices);
        if table.is_some() { self.role.shift(isa, vertices) } else { self.role.look_up(isa, vertices) }
    }
}

/// The kinds that one role anchors.
struct Group {
    anchor: u8,
    /// Their classes among all, and where they lie in the anchor's pool.
    members: Vec<usize>,
    classes: Vec<Class>,
    /// The same, as the sizes of their anchors.
    anchors: Sizes,
    /// `None` if the group is one block.
    cuts: Option<Cuts>,
    blocks: Range<u64>,
}

/// Communities that no edge may belong to. Only the members in one `role` can make it.
pub struct Avoided {
    /// It knows the community of each vertex.
    pub roll: Arc<Roll>,
    pub composition: Composition,
    pub role: u8,
}

/// Writes the vertex at each position, and may overwrite the positions.
pub type Draw = Box<dyn Fn(&mut [u64], &mut [u32]) + Send + Sync>;

/// What planted communities ask beyond roles.
#[derive(Default)]
pub struct Extra {
    /// One more role, which has no pool here and anchors nothing.
    pub guests: Option<Draw>,
    pub avoided: Option<Avoided>,
}

/// Shuffled pools, cut into edges.
pub struct Pools {
    sizes: Sizes,
    setting: Setting,
    /// `None` for a role without balls.
    pools: Vec<Option<Pool>>,
    /// For each class, and each of its parts.
    starts: Vec<Vec<u64>>,
    writers: Vec<RowWriter>,
    groups: Vec<Group>,
    extra: Extra,
    /// Whether some pool has too many balls to number them in 32 bits.
    pub(super) wide: bool,
}

impl Pools {
    /// Shuffles the balls of `roles`, which the kinds of `sizes` use up.
    pub fn new(roles: &[Role], sizes: &Sizes, setting: Setting) -> Result<Self> {
        Self::with(roles, sizes, Extra::default(), setting)
    }

    /// The same, with `extra`.
    pub fn with(roles: &[Role], sizes: &Sizes, extra: Extra, setting: Setting) -> Result<Self> {
        let pool = |(role, index): (&Role, u64)| {
            let owners = (role.total() > 0).then(|| Owners::new(runs(role.histogram.iter().copied())))?;
            let permutation = Permutation::new(owners.size(), &mut setting.seed.rng("pool", index));
            Some(Pool { role: role.clone(), owners, permutation })
        };
        let mut taken = vec![0; roles.len() + 1];
        let mut take = |(kind, count): (&Kind, u64)| {
            Vec::from_iter(kind.parts.iter().map(|(role, places)| {
                let start = taken[usize::from(*role)];
                taken[usize::from(*role)] += places.len() as u64 * count;
                start
            }))
        };
        let mut all = Self {
            sizes: sizes.clone(),
            pools: roles.iter().zip(0..).map(pool).collect(),
            starts: sizes.kinds().map(&mut take).collect(),
            writers: (0..sizes.iter().len()).map(|class| RowWriter::of(sizes, class)).collect(),
            groups: Vec::new(),
            extra,
            wide: roles.iter().any(|role| role.total() > LARGEST_NARROW),
            setting,
        };
        let largest = Vec::from_iter(roles.iter().map(|role| (role.max_degree(), role.total())));
        let share = |role: u8, of: u8| {
            u128::from(largest[usize::from(role)].0) * u128::from(largest[usize::from(of)].1)
        };
        let anchor = |(kind, _): (&Kind, u64)| {
            let used = kind.parts.iter().map(|part| part.0).filter(|&role| usize::from(role) < roles.len());
            used.min_by(|&one, &other| share(one, other).cmp(&share(other, one))).expect("no edge is empty")
        };
        let mut anchored = Vec::from_iter(sizes.kinds().map(anchor).zip(0..));
        anchored.sort_unstable();
        for classes in anchored.chunk_by(|a, b| a.0 == b.0) {
            let group = all.group(classes[0].0, classes.iter().map(|class| class.1).collect());
            all.groups.push(group);
        }
        require_small_blocks(&all).map(|()| all)
    }

    fn group(&self, anchor: u8, members: Vec<usize>) -> Group {
        let class = |&class: &usize| {
            let (kind, count) = (self.kind(class), self.sizes.run(class).1);
            let part = kind.parts.iter().position(|part| part.0 == anchor).expect("it has its anchor");
            Class { k: kind.parts[part].1.len(), count, start: self.starts[class][part] }
        };
        let classes = Vec::from_iter(members.iter().map(class));
        let anchors: Sizes = classes.iter().map(|class| (class.k, class.count)).collect();
        let (owners, m) = (&self.pool(anchor).owners, anchors.num_edges());
        let usual = self.setting.edges_of_size(self.incidences(&members) / m);
        let edges =
            usual.max((PARTNERS.0 * owners.degree_at(owners.size() / 2)).min(PARTNERS.1).min(usual * usual));
        let cuts = (m > WHOLE * edges).then(|| Cuts::new(owners, &anchors, edges));
        let blocks = self.num_blocks()..self.num_blocks() + cuts.as_ref().map_or(1, Cuts::num_blocks);
        Group { anchor, members, classes, anchors, cuts, blocks }
    }

    fn incidences(&self, classes: &[usize]) -> u64 {
        classes.iter().map(|&class| self.sizes.run(class)).map(|(k, count)| k as u64 * count).sum()
    }

    fn kind(&self, class: usize) -> &Kind {
        self.sizes.kind(class).expect("the sizes have kinds")
    }

    fn pool(&self, role: u8) -> &Pool {
        self.pools[usize::from(role)].as_ref().expect("a role that edges use has balls")
    }

    fn group_of(&self, block: u64) -> &Group {
        &self.groups[self.groups.partition_point(|group| group.blocks.end <= block)]
    }

    /// The walk of a block and its balls, unless it is its group's only one.
    fn walk(&self, block: u64) -> Option<(Walk<'_>, [Range<u64>; 2])> {
        let group = self.group_of(block);
        let Pool { owners, permutation, .. } = self.pool(group.anchor);
        let balls = group.cuts.as_ref()?.balls(owners, block - group.blocks.start);
        Some((Walk { classes: &group.classes, permutation, isa: self.setting.isa }, balls))
    }

    fn lister_of<W: Word>(&self) -> Lister<'_> {
        let mut space = Workspace::<W>::default();
        Box::new(move |number, block, control| self.list(number, block, &mut space, control))
    }

    /// The work of listing the blocks before `block`: a unit for each ball walked, and two for each one kept.
    /// PROMISED, since chunks are cut by it.
    fn cost_before(&self, block: u64) -> f64 {
        let cost = |group: &Group| {
            let (later, walked) = match &group.cuts {
                Some(cuts) => {
                    (cuts.share_from(block - group.blocks.start), self.pool(group.anchor).owners.size())
                }
                None => (0.0, 0),
            };
            let listed = 1.0 - group.anchors.within(later, |_| 1.0) / group.anchors.num_edges() as f64;
            walked as f64 * (1.0 - later) + 2.0 * listed * self.incidences(&group.members) as f64
        };
        self.groups.iter().filter(|group| group.blocks.start < block).map(cost).sum()
    }
}

impl Blocks for Pools {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn num_blocks(&self) -> u64 {
        self.groups.last().map_or(0, |group| group.blocks.end)
    }

    fn lister(&self) -> Lister<'_> {
        if self.wide { self.lister_of::<u64>() } else { self.lister_of::<u32>() }
    }

    fn count(&self, block: u64, control: &Control) -> Result<Vec<u64>> {
        let (group, mut counts) = (self.group_of(block), vec![0; self.sizes.iter().len()]);
        let own = match self.walk(block) {
            Some((walk, balls)) => walk.count(&balls, self.wide, control)?,
            None => group.classes.iter().map(|class| class.count).collect(),
        };
        group.members.iter().zip(own).for_each(|(&class, count)| counts[class] = count);
        Ok(counts)
    }

    fn most_balls(&self) -> u64 {
        let most = |group: &Group| {
            let (owners, total) = (&self.pool(group.anchor).owners, self.incidences(&group.members));
            let sizes = group.members.iter().map(|&class| self.sizes.run(class).0 as f64);
            let pairs = sizes.zip(&group.classes).map(|(k, own)| k * own.k as f64 * own.count as f64).sum();
            group
                .cuts
                .as_ref()
                .map_or(total, |cuts| cuts.most_balls(owners, pairs).min(total + owners.size()))
        };
        self.groups.iter().map(most).max().unwrap_or(0)
    }

    fn hardest(&self) -> Vec<Range<u64>> {
        let of_group = |Group { cuts, blocks, .. }: &Group| match cuts {
            Some(cuts) => cuts.hardest().map(|own| blocks.start + own.start..blocks.start + own.end),
            None => [blocks.clone(), 0..0],
        };
        self.groups.iter().flat_map(of_group).collect()
    }

    fn chunk_start(&self, chunk: u64, chunks: u64) -> u64 {
        super::start_by_cost(chunk, chunks, self.num_blocks(), |block| self.cost_before(block))
    }
}
