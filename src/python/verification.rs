//! Bindings for [`crate::verification`].

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::batch::{EdgesArgument, LayoutArgument, batch};
use super::job::{Job, isa};
use super::sequences::Ranking;
use crate::base::buckets::Room;
use crate::permute::order::Order;
use crate::verification::{self, Communities, Components, Cover, Incidence, Seen, Shuffled, Wanted};

/// The Rust side of `hyperdeg._io.spilling.Room`.
#[derive(FromPyObject)]
pub struct RoomArgument {
    memory: usize,
    cache: usize,
    folder: PathBuf,
}

impl From<RoomArgument> for Room {
    fn from(RoomArgument { memory, cache, folder }: RoomArgument) -> Self {
        Self { memory, cache, folder }
    }
}

#[derive(FromPyObject)]
enum DegreesArgument<'py> {
    Listed(PyReadonlyArray1<'py, i64>),
    Ranked(Bound<'py, Ranking>),
}

impl DegreesArgument<'_> {
    /// `keyed` is a place for what the result may borrow.
    fn wanted<'a>(&'a self, times: usize, keyed: &'a mut Option<Shuffled>) -> PyResult<Wanted<'a>> {
        let Ranking { histogram, order, .. } = match self {
            Self::Listed(degrees) => return Ok(Wanted::Repeated(degrees.as_slice()?, times)),
            Self::Ranked(ranking) => ranking.get(),
        };
        if let Order::Ranked = order {
            return Ok(Wanted::Histogram(histogram));
        }
        *keyed = Shuffled::new(histogram, order, isa()?);
        keyed.as_ref().map(Wanted::Shuffled).ok_or_else(|| PyValueError::new_err("the ranking is not keyed"))
    }
}

/// The first vertex of positive degree, and the one after the last.
#[pyfunction]
fn span(py: Python, degrees: DegreesArgument, job: Job) -> PyResult<(usize, usize)> {
    let mut keyed = None;
    let wanted = degrees.wanted(1, &mut keyed)?;
    job.run(py, |control| wanted.span(control)).map(|span| (span.start, span.end))
}

/// The degrees of one role, or of all together: `hyperdeg._verify.goal.Pool`.
#[derive(FromPyObject)]
struct Pool<'py> {
    degrees: DegreesArgument<'py>,
    first: usize,
    size: usize,
}

/// What is asked for: `hyperdeg._verify.goal.Goal`.
#[derive(FromPyObject)]
struct Goal<'py> {
    pools: Vec<Pool<'py>>,
    by_role: bool,
    times: u32,
    allow_parallel: bool,
    components: bool,
}

/// A vertex in a role, which is 0 where there are no roles.
#[pyclass(frozen, get_all, from_py_object, module = "hyperdeg._core.verification")]
#[derive(Clone)]
struct Member {
    vertex: u32,
    role: u8,
}

impl From<verification::Member> for Member {
    fn from(member: verification::Member) -> Self {
        Self { vertex: member.vertex(), role: member.role() }
    }
}

/// One case of a fault. What does not apply to it is 0.
#[pyclass(frozen, get_all, module = "hyperdeg._core.verification")]
#[derive(Clone)]
struct Example {
    member: Member,
    edge: u64,
    /// The number of parallel edges that were counted as one.
    together: u64,
    found: u64,
    wanted: u64,
}

impl From<Incidence> for Example {
    fn from(Incidence { edge, member }: Incidence) -> Self {
        Self { member: member.into(), edge, together: 0, found: 0, wanted: 0 }
    }
}

impl From<u64> for Example {
    fn from(edge: u64) -> Self {
        Incidence { edge, member: verification::Member::new(0, 0) }.into()
    }
}

impl From<verification::WrongDegree> for Example {
    fn from(verification::WrongDegree { member, found, wanted }: verification::WrongDegree) -> Self {
        Self { member: member.into(), edge: 0, together: 0, found, wanted }
    }
}

impl From<verification::WrongCopy> for Example {
    fn from(wrong: verification::WrongCopy) -> Self {
        let verification::WrongCopy { member, edge, together, found, wanted } = wrong;
        Self { member: member.into(), edge: edge as u64, together, found, wanted }
    }
}

/// How often a fault occurs, and a few cases.
#[pyclass(frozen, get_all, module = "hyperdeg._core.verification")]
#[derive(Clone)]
struct Faults {
    count: u64,
    examples: Vec<Example>,
}

impl<T: Into<Example>> From<verification::Faults<T>> for Faults {
    fn from(faults: verification::Faults<T>) -> Self {
        Self { count: faults.count, examples: faults.examples.into_iter().map(Into::into).collect() }
    }
}

/// How far the edges are from covering the original.
#[pyclass(frozen, get_all, module = "hyperdeg._core.verification")]
#[derive(Clone)]
struct Covering {
    strays: Faults,
    wanted_edges: u64,
    wrong_copies: Faults,
    in_order: bool,
    has_parallel: bool,
}

/// The number of edges of each size and, with roles, of each kind.
#[pyclass(frozen, get_all, module = "hyperdeg._core.verification")]
#[derive(Clone)]
struct Shapes {
    sizes: BTreeMap<usize, u64>,
    /// The members in each role, up to the last that has any.
    kinds: Vec<Vec<usize>>,
    kind_counts: Vec<u64>,
}

impl From<&Seen> for Shapes {
    fn from(seen: &Seen) -> Self {
        let (kinds, kind_counts) = seen.kinds.clone().into_iter().unzip();
        Self { sizes: seen.sizes.clone(), kinds, kind_counts }
    }
}

/// The sizes and the kinds of some edges.
#[pyfunction]
fn shapes(py: Python, edges: EdgesArgument, job: Job) -> PyResult<Shapes> {
    let batch = edges.batch()?;
    job.run(py, |control| verification::survey(batch, control)).map(|seen| Shapes::from(&seen))
}

/// Counts of faults, with a few examples of each.
#[pyclass(frozen, get_all, module = "hyperdeg._core.verification")]
struct Findings {
    shapes: Shapes,
    loops: Faults,
    overlaps: Faults,
    parallel_edges: u64,
    parallel_examples: Vec<Vec<Member>>,
    wrong_degrees: Faults,
    strangers: Faults,
    covering: Option<Covering>,
    components: Option<u64>,
}

struct Checks {
    verifier: verification::Verifier,
    /// The vertices that are counted for each pool.
    pools: Vec<Range<usize>>,
    cover: Option<Cover>,
    components: Option<Components>,
}

/// Takes edges batch by batch, until `finish` or `close`.
#[pyclass(module = "hyperdeg._core.verification")]
struct Verifier(Option<Checks>);

fn closed() -> PyErr {
    PyRuntimeError::new_err("the verifier is closed")
}

#[pymethods]
impl Verifier {
    /// With `spare`, one more vertex is counted for each pool. `original` is what the edges should cover.
    #[new]
    #[allow(clippy::too_many_arguments, reason = "each is a separate fact about the pass")]
    fn new(
        py: Python,
        goal: Goal,
        original: Option<EdgesArgument>,
        spare: bool,
        usual_size: usize,
        incidences: usize,
        room: RoomArgument,
        job: Job,
    ) -> PyResult<Self> {
        let pools: Vec<_> =
            goal.pools.iter().map(|pool| pool.first..pool.first + pool.size + usize::from(spare)).collect();
        let (n, mut room, times) = (pools.last().map_or(0, |pool| pool.end), Room::from(room), goal.times);
        let mut cover = None;
        if let Some(original) = original.as_ref().map(EdgesArgument::batch).transpose()? {
            room.memory /= 2;
            let n = (n / times.max(1) as usize) as u32;
            cover = Some(job.run(py, |control| Cover::new(original, n, times, room.clone(), control))?);
        }
        let verifier = verification::Verifier::new(n, usual_size, incidences, room);
        let verifier = match verifier.seek_parallel(!goal.allow_parallel) {
            verifier if pools.is_empty() => verifier.ignore_degrees(),
            verifier if goal.by_role => verifier.by_role(pools.clone()),
            verifier => verifier,
        };
        Ok(Self(Some(Checks {
            verifier,
            pools,
            cover,
            components: goal.components.then(Components::default),
        })))
    }

    /// With `is_all`, no other edges come before or after.
    fn add(&mut self, py: Python, edges: EdgesArgument, is_all: bool, job: Job) -> PyResult<()> {
        let (checks, batch) = (self.0.as_mut().ok_or_else(closed)?, edges.batch()?);
        job.run(py, |control| {
            if is_all {
                checks.verifier.preview(batch, control)?;
            }
            checks.verifier.add(batch, control)?;
            checks.cover.as_mut().map_or(Ok(()), |cover| cover.add(batch, control))?;
            checks.components.as_mut().map_or(Ok(()), |components| components.add(batch, control))
        })
    }

    /// The edges call the first vertex of the degrees `base`, which is 0 unless one is spare.
    fn finish(&mut self, py: Python, goal: Goal, base: usize, job: Job) -> PyResult<Findings> {
        let Checks { verifier, pools, cover, components } = self.0.take().ok_or_else(closed)?;
        let components = components.map(|components| components.count());
        let mut keyed: Vec<_> = pools.iter().map(|_| None).collect();
        let (mut placed, mut cell) = (Vec::new(), base);
        for ((pool, counted), keyed) in goal.pools.iter().zip(&pools).zip(&mut keyed) {
            placed.push((cell, pool.degrees.wanted(goal.times as usize, keyed)?));
            cell += counted.len();
        }
        let (found, covering) = job.run(py, |control| {
            let found = verifier.finish(Wanted::Placed(&placed), control)?;
            Ok((found, cover.map(|cover| cover.finish(control)).transpose()?))
        })?;
        let (seen, listed) = (found.seen, |edge: Vec<_>| edge.into_iter().map(Member::from).collect());
        Ok(Findings {
            shapes: Shapes::from(&seen),
            loops: verification::Faults { count: seen.loops, examples: seen.loop_examples }.into(),
            overlaps: seen.overlaps.into(),
            parallel_edges: found.parallel_edges,
            parallel_examples: found.parallel_examples.into_iter().map(listed).collect(),
            wrong_degrees: found.wrong_degrees.into(),
            strangers: verification::Faults { count: found.strangers, examples: seen.stranger_examples }
                .into(),
            covering: covering.map(|found| Covering {
                strays: found.strays.into(),
                wanted_edges: found.wanted_edges,
                wrong_copies: found.wrong_copies.into(),
                in_order: found.in_order,
                has_parallel: found.has_parallel,
            }),
            components,
        })
    }

    /// Frees the memory and the disk now; a traceback could keep this object alive for long.
    fn close(&mut self) {
        self.0 = None;
    }
}

/// Takes edges batch by batch, and prints as the 32 hexadecimal digits of their fingerprint.
#[pyclass(module = "hyperdeg._core.verification")]
struct Fingerprint {
    core: verification::Fingerprint,
    /// The list that the last batch indexed. Only what it has gained since need be hashed.
    labels: Option<Py<PyList>>,
}

#[pymethods]
impl Fingerprint {
    #[new]
    fn new() -> PyResult<Self> {
        Ok(Self { core: verification::Fingerprint::new(isa()?), labels: None })
    }

    fn add(
        &mut self,
        py: Python,
        edges: EdgesArgument,
        labels: Option<Bound<PyList>>,
        role_names: Vec<String>,
        job: Job,
    ) -> PyResult<()> {
        let is_same = labels.as_ref().zip(self.labels.as_ref()).is_some_and(|(new, old)| new.is(old));
        let known = self.core.keep_labels(if is_same { usize::MAX } else { 0 });
        for label in labels.iter().flat_map(|labels| labels.get_slice(known, labels.len())) {
            py.check_signals()?;
            self.core.push_label(&label.str()?.to_string_lossy());
        }
        self.labels = labels.map(Bound::unbind);
        let (batch, core) = (edges.batch()?, &mut self.core);
        job.run(py, |control| core.add(batch, &role_names, control))
    }

    fn __str__(&self) -> String {
        format!("{:032x}", self.core.value())
    }
}

/// The first two edges that equal each of the sorted `targets`.
#[pyfunction]
fn locate(
    py: Python,
    edges: EdgesArgument,
    targets: Vec<Vec<Member>>,
    job: Job,
) -> PyResult<Vec<Vec<usize>>> {
    let unwrapped =
        |edge: &Vec<Member>| edge.iter().map(|m| verification::Member::new(m.role, m.vertex)).collect();
    let (batch, targets) = (edges.batch()?, targets.iter().map(unwrapped).collect::<Vec<_>>());
    job.run(py, |control| verification::locate(batch, &targets, control))
}

/// Communities of vertices: `hyperdeg._verify.mixing.Partition`.
#[derive(FromPyObject)]
struct Partition<'py> {
    numbers: PyReadonlyArray1<'py, u32>,
    times: u32,
    strict: bool,
}

/// The number of edges in no community, where the partition begins with the vertex `first`.
#[pyfunction]
fn count_outside(
    py: Python,
    edges: EdgesArgument,
    partition: Partition,
    first: u32,
    job: Job,
) -> PyResult<u64> {
    let (batch, Partition { ref numbers, times, strict }) = (edges.batch()?, partition);
    let communities = Communities { of: numbers.as_slice()?, first, times, strict };
    job.run(py, |control| communities.count_outside(batch, control))
}

/// Whether two lists of sorted edges differ only in their order.
#[pyfunction]
fn same_edges(
    py: Python,
    edges: super::batch::EdgesArgument,
    others: super::batch::EdgesArgument,
    job: Job,
) -> PyResult<bool> {
    let (a, b) = (edges.batch()?, others.batch()?);
    job.run(py, |control| verification::same_edges(a, b, control))
}

/// How often each two of 256 groups of vertices share an edge, row by row.
#[pyfunction]
fn contacts<'py>(
    members: PyReadonlyArray1<'py, u32>,
    layout: LayoutArgument,
    groups: PyReadonlyArray1<u8>,
    job: Job,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (batch, groups) = (batch(&members, &layout)?, groups.as_slice()?);
    let table = job.run(members.py(), |control| verification::contacts(batch, groups, control))?;
    Ok(PyArray1::from_vec(members.py(), table))
}

/// The x and y of each of `n` vertices and then of each edge, for a drawing.
#[pyfunction]
fn places(py: Python, edges: EdgesArgument, n: usize, job: Job) -> PyResult<Vec<[f64; 2]>> {
    let batch = edges.batch()?;
    job.run(py, |control| crate::drawing::layout(batch, n, control))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(places, module)?)?;
    module.add_class::<Covering>()?;
    module.add_class::<Example>()?;
    module.add_class::<Faults>()?;
    module.add_class::<Findings>()?;
    module.add_class::<Fingerprint>()?;
    module.add_class::<Member>()?;
    module.add_class::<Shapes>()?;
    module.add_class::<Verifier>()?;
    module.add_function(wrap_pyfunction!(shapes, module)?)?;
    module.add_function(wrap_pyfunction!(contacts, module)?)?;
    module.add_function(wrap_pyfunction!(count_outside, module)?)?;
    module.add_function(wrap_pyfunction!(same_edges, module)?)?;
    module.add_function(wrap_pyfunction!(span, module)?)?;
    module.add_function(wrap_pyfunction!(locate, module)?)
}
