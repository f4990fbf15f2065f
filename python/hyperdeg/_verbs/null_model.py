"""What all uniform samples of one hypergraph share: checks, the core's sampler, reports and the warning."""

from typing import Any, Literal, TypeAlias, get_args

from .._core import sequences, uniform
from .._model.checks import bad_value, counted, flag, whole_number
from .._model.errors import InputError, warn
from .._model.hypergraph import Hypergraph
from .._model.job import Job
from .._model.memory import fits, require_memory
from .._model.messages import argument, function, parameter
from .._model.report import Report, faults_in_words
from .._model.rows import converter_for
from .._model.seeds import seed_key

Draw: TypeAlias = Literal["auto", "exact", "chain"]


class NullModel:
    """Draws hypergraphs like ``edges``, of which it keeps a copy."""

    def __init__(
        self, edges: Hypergraph | Any, method: Draw, steps: int | None, allow_parallel: bool, threads: int
    ) -> None:
        if not isinstance(method, str) or method not in get_args(Draw):
            raise bad_value("method", method, 'use "auto", "exact" or "chain"')
        if steps is not None and method == "exact":
            raise InputError(
                f"{parameter('steps')} applies to the chain; leave it out with {argument('method', 'exact')}"
            )
        self._steps = None if steps is None else whole_number(steps, "steps")
        self._method = method if steps is None else "chain"
        self._warned, allow_parallel = False, flag(allow_parallel, "allow_parallel")

        h = edges if isinstance(edges, Hypergraph) else Hypergraph.from_edges(edges)
        self.num_edges, self._n = h.num_edges, h.num_vertices
        # A sample is sorted from one array into another, and then hashed.
        self._sample_bytes = 8 * len(h.members) + 8 * self.num_edges
        what = f"randomizing {len(h.members):,} incidences on {self._n:,} vertices"
        require_memory(2 * self._sample_bytes + 12 * self._n, what, "use a smaller hypergraph")
        self._k, self._offsets = h.k, None if h.k else h.offsets.copy()
        self._labels = None if h.labels is None else list(h.labels)
        layout = h.k or h.offsets
        core = uniform.NullModel.of(
            h.members, layout, self._n, allow_parallel, uniform.BLOCK_BALLS, Job(threads)
        )
        if core is None:
            raise _not_simple(h, None if h is edges else converter_for(edges), allow_parallel)
        self._core = core

    def threads_that_fit(self, threads: int) -> int:
        """As many of ``threads`` as the memory has room for, each with a sample."""
        while threads > 1 and not fits(threads * self._sample_bytes):
            threads //= 2
        return threads

    def draw(self, seeds: list[int], job: Job) -> list[Hypergraph]:
        """One sample for each seed. It warns of the first whose chain moved too little to have mixed."""
        drawn, samples = (
            self._core.sample(list(map(seed_key, seeds)), self._method, self._steps, self._offsets, job),
            [],
        )
        for seed, (members, chain, shared) in zip(seeds, drawn, strict=True):
            left = shared / self.num_edges if self.num_edges else 1.0
            report = Report(route="rejection", exact=True, original_share=left)
            if chain is not None:
                steps, accepted, needed = chain
                rate = accepted / steps if steps else 0.0
                report = Report(
                    route="chain", exact=False, steps=steps, acceptance_rate=rate, original_share=left
                )
                if needed is not None and accepted < max(needed, 1) and self.num_edges and not self._warned:
                    self._warned = True
                    warn(_barely_moved(steps, accepted, needed, left))
            layout: Any = self._k if self._offsets is None else self._offsets.copy()
            labels = None if self._labels is None else list(self._labels)
            samples.append(Hypergraph._of(members, layout, self._n, labels=labels, seed=seed, report=report))
        return samples


def _not_simple(h: Hypergraph, advice: str | None, allow_parallel: bool) -> InputError:
    *_, (loops, parallel, empty, _) = sequences.simplify(h._flat(), False, True, Job())
    ways = f"remove them with {function('h.simplify()')}"
    if allow_parallel:
        faults = faults_in_words(loops, None, empty)
        if parallel:
            ways += f"; that also removes the {counted(parallel, 'parallel edge')}"
        return InputError(f"parallel edges are allowed, but the hypergraph has {faults}; {advice or ways}")
    if parallel:
        ways += f"; or keep the parallel edges, and so every degree, with {argument('allow_parallel', True)}"
    return InputError(
        f"the hypergraph is not simple: it has {faults_in_words(loops, parallel, empty)}; {advice or ways}"
    )


def _barely_moved(steps: int, accepted: int, needed: int, left: float) -> str:
    advice = (
        f"mixing takes at least {needed:,}. The sample may be far from uniform: raise steps, "
        "unless these degrees and sizes leave little freedom"
        if needed
        else "no other hypergraph has these degrees and sizes"
    )
    moves = f"it accepted {accepted:,} of {steps:,} moves"
    return f"the chain barely moved: {moves} and {left:.0%} of the original edges are left; {advice}"
