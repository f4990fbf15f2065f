"""The exact solver: an integer program with one 0/1 variable per candidate edge, for any mix of sizes."""

from collections.abc import Mapping, Sequence
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray

from .._errors import NotGraphicError, UndecidedError
from .._job import Job
from .._memory import fits
from .._sequence import capped_binomial
from .deadline import poll
from .problem import Rows

# A model's entries are the members of its candidate edges. Without a clock, only their number bounds
# the work at the root of the search, and only a number of nodes bounds the rest.
_MAX_ENTRIES = 3_000_000
_MAX_ENTRIES_BOUNDED = 120_000
_NODES_TIMES_ENTRIES = 10_000_000
_BYTES_PER_ENTRY = 1000


class GaveUp(UndecidedError):
    """The model is too large, or the solver stopped without an answer."""


def affordable(entries: int, bounded: bool) -> bool:
    """Whether to start a model whose candidate edges have this many members in all."""
    return entries <= (_MAX_ENTRIES_BOUNDED if bounded else _MAX_ENTRIES) and fits(entries * _BYTES_PER_ENTRY)


def solve(
    degrees: NDArray[np.int64], counts: Mapping[int, int], seed: int, job: Job, *, bounded: bool = True
) -> list[Rows]:
    """The edges of a simple hypergraph with these degrees: one array for each size in ``counts``.

    Raises NotGraphicError where there is none, and UndecidedError where the model is too large or the
    budget is spent. A ``bounded`` search counts its steps; any other runs until ``job`` ends it.
    """
    vertices = np.flatnonzero(degrees).astype(np.uint32)
    n = len(vertices)
    possible = {size: capped_binomial(n, size, _MAX_ENTRIES + 1) if counts[size] else 0 for size in counts}
    if not affordable(sum(size * number for size, number in possible.items()), bounded):
        raise GaveUp(f"{n} vertices have too many possible edges for the exact solver")
    candidates = []
    for size, number in possible.items():
        members = chain.from_iterable(combinations(range(n), size))
        candidates.append(np.fromiter(members, np.uint32, number * size).reshape(number, size))
    chosen = choose(candidates, list(counts.values()), degrees[vertices], seed, job, bounded=bounded)
    if chosen is None:
        raise NotGraphicError(
            f"no choice among the {sum(possible.values())} possible edges gives these degrees: the integer "
            "program with one 0/1 variable per edge is infeasible (exhaustive search by HiGHS)"
        )
    return [vertices[rows] for rows in chosen]


def choose(
    candidates: Sequence[Rows],
    counts: Sequence[int],
    degrees: NDArray[np.int64],
    seed: int,
    job: Job,
    *,
    bounded: bool,
    downhill: bool = False,
) -> list[Rows] | None:
    """``counts[i]`` of the rows ``candidates[i]``, with these degrees in all; None if that is impossible.

    With ``downhill``, each vertex may pass any number of degrees on to the next one.
    """
    from . import highs

    poll(job)
    n, rng = len(degrees), np.random.default_rng(seed)
    targets = np.concatenate([degrees, counts])
    if not any(map(len, candidates)):
        return None if targets.any() else list(candidates)
    # The solver favours early columns, so their order lets each seed find its own solution.
    candidates = [rng.permutation(rows) for rows in candidates]
    # A column has a one for each member of its edge, and one in the row that counts its group.
    blocks = [np.column_stack([rows, np.full(len(rows), n + i)]) for i, rows in enumerate(candidates)]
    passes = np.arange(n - 1 if downhill else 0)
    blocks.append(np.column_stack([passes, passes + 1]))
    lengths = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
    starts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
    entries = np.concatenate([block.ravel() for block in blocks]).astype(np.int32)
    num_edges = len(lengths) - len(passes)
    values, upper = np.ones(len(entries)), np.ones(len(lengths))
    values[starts[num_edges] :: 2], upper[num_edges:] = -1, np.inf
    options: dict[str, int | str] = {"random_seed": int(rng.integers(2**31 - 1))}
    if bounded:
        options["mip_max_nodes"] = _NODES_TIMES_ENTRIES // len(entries)

    model = highs.Model(
        starts=starts, rows=entries, values=values, upper=upper, targets=targets * 1.0, options=options
    )
    status, solution = highs.run(model, lambda: poll(job))
    if status == "Infeasible" and not downhill:
        # A no cannot be checked as a yes can, so a second search, on the model as it stands, must agree.
        model["options"] = {**options, "presolve": "off"}
        status, solution = highs.run(model, lambda: poll(job))
    if status == "Infeasible":
        return None
    if len(solution) == len(upper) and np.isfinite(solution).all():
        # HiGHS works in floating point, with tolerances.
        x = np.rint(solution).clip(0, upper).astype(np.int64)
        reached = np.zeros(len(targets), np.int64)
        np.add.at(reached, entries, np.repeat(x, lengths) * values.astype(np.int64))
        if np.array_equal(reached, targets):
            taken = np.split(x[:num_edges] == 1, np.cumsum([len(rows) for rows in candidates])[:-1])
            return [rows[mask] for rows, mask in zip(candidates, taken, strict=True)]
    why = "it spent its budget of nodes" if status == "Solution limit reached" else status
    raise GaveUp(f"the exact solver stopped without an answer ({why})")
