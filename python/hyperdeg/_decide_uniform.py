"""Deciding for edges of one size: a proof of no, a verified witness, or a theorem in its place."""

from typing import Any

from ._decision import Decision
from ._errors import InputError, NotGraphicError, UndecidedError
from ._hypergraph import Hypergraph
from ._job import Job
from ._memory import fits, size_text
from ._realization import realize
from ._realization.deadline import poll
from ._realization.problem import Problem
from ._realization.proofs import proof_of_yes, reduce_or_refute
from ._realization.search import refute_by_weights
from ._sequence import DegreeSequence, require_plausible
from ._verification import verify

# Where a theorem already says yes, a witness of over 1 GB is not worth its memory.
_MAX_NEEDLESS_WITNESS = 1 << 28


def decide_uniform(sequence: DegreeSequence, k: int, seed: int, job: Job) -> Decision:
    """`decide` for checked input. ``job`` holds the time limit."""
    try:
        require_plausible(sequence, k)
        problem = Problem.of(sequence.histogram, k)
        steps = reduce_or_refute(problem)
    except NotGraphicError as error:
        return Decision(False, str(error))

    too_large = not fits(4 * problem.total)
    if (too_large or problem.total > _MAX_NEEDLESS_WITNESS) and (proof := proof_of_yes(problem, steps)):
        return Decision(True, f"{proof}; this proves it, and the hypergraph is too large to build here")
    try:
        if too_large:
            refute_by_weights(problem, job.quiet())
            needed = size_text(4 * problem.total)
            return Decision(None, f"no theorem settles it, and a witness needs {needed} of memory")
        witness = realize(sequence, k, seed, job, bounded=False)
        _check(witness, sequence, k, job.quiet())
    except NotGraphicError as error:
        return Decision(False, str(error))
    except (UndecidedError, InputError) as obstacle:
        if (proof := proof_of_yes(problem, steps)) is not None:
            return Decision(True, f"{proof}; this proves it, and no witness was built: {obstacle}")
        return Decision(None, str(obstacle))
    route = witness.report and witness.report.route
    return Decision(True, f"a hypergraph with these degrees was built (route: {route}) and verified", witness)


def _check(witness: Hypergraph, sequence: DegreeSequence, k: int, job: Job) -> None:
    # Ranked already, which spares `verify` a second sort.
    unlabelled: Any = DegreeSequence(sequence.degrees, sequence.order)
    result = verify(witness.edges, unlabelled, k=k, threads=job.threads, progress=lambda *_: poll(job))
    if not result.ok:
        raise AssertionError(f"a route built a wrong hypergraph; please report this. {result}")
