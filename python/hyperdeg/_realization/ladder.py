"""The routes behind `generate`, cheapest first."""

from dataclasses import replace

from .._boxes import sample_boxes
from .._core import realization as core
from .._errors import NotGraphicError
from .._hypergraph import Hypergraph
from .._job import Job
from .._report import Report
from .._seeds import seed_key
from .._sequence import DegreeSequence, require_plausible
from .deadline import poll
from .problem import Problem, Rows
from .proofs import after, reduce_or_refute
from .search import search

# Few balls have few shuffles, and may have only one outcome where several hypergraphs exist.
MAX_STIRRED = 4096
_EXCHANGES = 4

# Below this, boxes fail in less time than the proofs of no would add to every call that succeeds.
_MIN_REFUTED_FIRST = 1 << 20

_HAVEL_HAKIMI_BYTES_PER_VERTEX = 16


def realize(sequence: DegreeSequence, k: int, seed: int, job: Job, *, bounded: bool = True) -> Hypergraph:
    """A simple hypergraph with these degrees. Raises NotGraphicError or UndecidedError.

    A ``bounded`` search counts its steps; any other runs until ``job`` ends it or no route is left.
    """
    require_plausible(sequence, k)
    if sequence.total >= _MIN_REFUTED_FIRST:
        reduce_or_refute(Problem.of(sequence.histogram, k))
    if (found := _from_boxes(sequence, k, seed, job)) is not None:
        return found
    problem = Problem.of(sequence.histogram, k)
    rows, report = _by_other_routes(problem, seed, job.quiet(), bounded)
    if sequence.order is not None:
        core.rename(rows, sequence.order, job.quiet())
    if job.advance is not None:
        job.advance(problem.m)
    n, labels = sequence.num_vertices, sequence.labels
    return Hypergraph._of(rows.reshape(-1), k, n, labels=labels, seed=seed, report=report)


def _from_boxes(sequence: DegreeSequence, k: int, seed: int, job: Job) -> Hypergraph | None:
    found = sample_boxes(sequence, k, seed, job)
    if found is not None and sequence.total <= MAX_STIRRED:
        core.stir(found.edges, _EXCHANGES, seed_key(seed), job)
    return found


def _by_other_routes(problem: Problem, seed: int, job: Job, bounded: bool) -> tuple[Rows, Report]:
    steps = reduce_or_refute(problem)
    smallest = steps[-1].smaller if steps else problem
    poll(job)
    found = _from_boxes(smallest.sequence(), smallest.k, seed, job) if steps else None
    if found is not None and found.report is not None:
        rows, report = found.edges, replace(found.report, algorithm=None)
        if any(step.is_complement for step in steps):
            report = replace(report, route="complement")
    else:
        try:
            rows, route = _construct(smallest, seed, job, bounded)
        except NotGraphicError as error:
            raise NotGraphicError(after(steps, str(error))) from None
        report = Report(route=route)
    for step in reversed(steps):
        poll(job)
        rows = step.lift(rows, job)
    return rows, report


def _construct(problem: Problem, seed: int, job: Job, bounded: bool) -> tuple[Rows, str]:
    if problem.k == 2:
        rows = problem.empty_rows(beside=_HAVEL_HAKIMI_BYTES_PER_VERTEX * problem.n)
        core.havel_hakimi(rows, problem.histogram, seed_key(seed), job)
        return rows, "Havel-Hakimi"
    rows, route = search(problem, seed, job, bounded)
    core.stir(rows, _EXCHANGES, seed_key(seed), job)
    return rows, route
