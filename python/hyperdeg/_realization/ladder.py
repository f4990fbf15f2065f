"""The routes behind `generate`, cheapest first."""

from .._hypergraph import Hypergraph
from .._job import Job
from .._report import Report
from .._sequence import DegreeSequence, require_plausible
from .solver import solve


def realize(sequence: DegreeSequence, k: int, seed: int, job: Job) -> Hypergraph:
    """A simple hypergraph with these degrees. Raises NotGraphicError or UndecidedError."""
    from .._boxes import sample_boxes

    m = require_plausible(sequence, k)
    if (found := sample_boxes(sequence, k, seed, job)) is not None:
        return found
    (rows,) = solve(sequence.to_array(), {k: m}, seed, job)
    n, report = sequence.num_vertices, Report(route="exact solver")
    return Hypergraph._of(rows.reshape(-1), k, n, labels=sequence.labels, seed=seed, report=report)
