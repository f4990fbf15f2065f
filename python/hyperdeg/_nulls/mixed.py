"""`generate` and `decide` for edges of mixed sizes."""

import time

import numpy as np
from numpy.typing import NDArray

from .. import _realization
from .._core import nulls
from .._decide_uniform import decide_uniform
from .._decision import Decision
from .._errors import NotGraphicError, UndecidedError
from .._hypergraph import Hypergraph
from .._job import Job, Progress, running
from .._memory import allocate, fits, size_text
from .._realization.deadline import OutOfTime, as_seconds, poll, timed
from .._realization.solver import solve
from .._report import Report
from .._seeds import seed_key
from .._sequence import DegreeSequence
from .._sizes import Sizes, SizesLike, as_sizes
from .._verification import verify
from .conditions import require_equal_sums, require_plausible_sizes, require_room_for_every_top
from .seeds import child_seed

# Degree moves take some steps for each incidence, and more unless the case is so small as to suit the solver.
_STEPS_PER_INCIDENCE = 256
_MORE_STEPS = 1 << 24

# Where the solver cannot help, `decide` searches again with these multiples of that budget.
_EFFORTS = (4, 16, 64, 256)


def realize_mixed(
    sequence: DegreeSequence, sizes: SizesLike | Sizes, seed: int, threads: int | None, progress: Progress
) -> Hypergraph:
    """A simple hypergraph with these degrees and sizes. Raises NotGraphicError or UndecidedError."""
    sizes = as_sizes(sizes)
    require_equal_sums(sequence, sizes)
    require_plausible_sizes(sequence, sizes)
    with running(threads, progress, sizes.num_edges, "generating") as job:
        if len(sizes.counts) == 1:
            (k,) = sizes.counts
            return _realization.realize(sequence, k, seed, job)
        try:
            return _search(sequence, sizes, seed, job) or _solve(sequence, sizes, seed, job, bounded=True)
        except UndecidedError as error:
            raise UndecidedError(
                f"switches and degree moves found no hypergraph with these degrees and sizes, and {error}; "
                "try another seed, or decide with a time limit, which searches for longer"
            ) from None


def decide_mixed(
    sequence: DegreeSequence,
    sizes: SizesLike | Sizes,
    seed: int,
    time_limit: float | None,
    threads: int | None,
    progress: Progress,
) -> Decision:
    """Whether a simple hypergraph has these degrees and sizes."""
    seconds, start = as_seconds(time_limit), time.monotonic()
    sizes = as_sizes(sizes)
    with running(threads, progress, sizes.num_edges, "deciding") as untimed:
        job = timed(untimed, seconds, start)
        try:
            require_equal_sums(sequence, sizes)
            require_plausible_sizes(sequence, sizes)
            if len(sizes.counts) == 1:
                return decide_uniform(sequence, min(sizes.counts), seed, job)
            witness = _witness(sequence, sizes, seed, job)
            _check(witness, sequence, sizes, job.quiet())
        except NotGraphicError as error:
            return Decision(False, str(error))
        except UndecidedError as error:
            return Decision(None, f"the Gale–Ryser and counting conditions hold, but {error}")
    route = witness.report and witness.report.route
    reason = f"a hypergraph with these degrees and sizes was built (route: {route}) and verified"
    return Decision(True, reason, witness)


def _check(witness: Hypergraph, sequence: DegreeSequence, sizes: Sizes, job: Job) -> None:
    edges = Hypergraph._of(witness.members, witness.offsets, witness.num_vertices)
    degrees = sequence.to_array()
    result = verify(edges, degrees, sizes=sizes.counts, threads=job.threads, progress=lambda *_: poll(job))
    if not result.ok:
        raise AssertionError(f"a route built a wrong hypergraph; please report this. {result}")


def _witness(sequence: DegreeSequence, sizes: Sizes, seed: int, job: Job) -> Hypergraph:
    if not fits(needed := 4 * sizes.total + _working_bytes(sequence, sizes)):
        require_room_for_every_top(sequence, sizes, job)
        raise UndecidedError(f"the search for a witness needs {size_text(needed)}, more than is available")
    try:
        return _search(sequence, sizes, seed, job) or _solve(sequence, sizes, seed, job, bounded=False)
    except OutOfTime:
        raise
    except UndecidedError as error:
        for effort in _EFFORTS:
            if found := _search(sequence, sizes, child_seed(seed, effort), job.quiet(), effort):
                found.seed = None  # no call of `generate` repeats this search
                return found
        raise UndecidedError(f"switches and degree moves found no witness, and {error}") from None


def _working_bytes(sequence: DegreeSequence, sizes: Sizes) -> int:
    """Beside the members: offsets, fingerprints and their table, and two copies of the degrees."""
    return 40 * sizes.num_edges + 24 * sequence.num_vertices


def _search(
    sequence: DegreeSequence, sizes: Sizes, seed: int, job: Job, effort: int = 1
) -> Hypergraph | None:
    """By a shuffle, switches and degree moves; None where they stall."""
    what, beside = f"a hypergraph with {sizes.total:,} incidences", _working_bytes(sequence, sizes)
    members = allocate(sizes.total, np.uint32, what, "use fewer edges, or stream one size", beside)
    offsets = sizes.offsets()
    budget = effort * (_STEPS_PER_INCIDENCE * sizes.total + min(_MORE_STEPS, sizes.total**3))
    try:
        found = nulls.realize(
            sequence.to_array(), sizes.counts, members, offsets, budget, seed_key(seed), job
        )
    except NotGraphicError:
        # A failed inequality is easier to check by hand than the core's chain of reductions.
        require_room_for_every_top(sequence, sizes, job)
        raise
    if found is None:
        require_room_for_every_top(sequence, sizes, job)
        return None
    return _wrap(members, offsets, sequence, seed, Report(route=found[0], repaired=found[1]))


def _solve(sequence: DegreeSequence, sizes: Sizes, seed: int, job: Job, bounded: bool) -> Hypergraph:
    by_size = solve(sequence.to_array(), sizes.counts, seed, job.quiet(), bounded=bounded)
    offsets = sizes.offsets()
    each = np.diff(offsets)
    members = np.empty(sizes.total, np.uint32)
    members[np.argsort(np.repeat(each, each), kind="stable")] = np.concatenate(by_size, axis=None)
    if job.advance is not None:
        job.advance(sizes.num_edges)
    return _wrap(members, offsets, sequence, seed, Report(route="exact solver"))


def _wrap(
    members: NDArray[np.uint32],
    offsets: NDArray[np.int64],
    sequence: DegreeSequence,
    seed: int,
    report: Report,
) -> Hypergraph:
    n, labels = sequence.num_vertices, sequence.labels
    return Hypergraph._of(members, offsets, n, labels=labels, seed=seed, report=report)
