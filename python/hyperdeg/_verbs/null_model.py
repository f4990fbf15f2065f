"""What all uniform samples of one hypergraph share: checks, the core's sampler, reports and the warning."""

from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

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


class Rules(NamedTuple):
    """What a sample may have, and what it keeps."""

    allow_parallel: bool
    allow_overlap: bool
    by_size: bool


class NullModel:
    """Draws hypergraphs like ``edges``, of which it keeps a copy."""

    def __init__(
        self, edges: Hypergraph | Any, method: Draw, steps: int | None, rules: Rules, threads: int
    ) -> None:
        if not isinstance(method, str) or method not in get_args(Draw):
            raise bad_value("method", method, 'use "auto", "exact" or "chain"')
        if steps is not None and method == "exact":
            raise InputError(
                f"{parameter('steps')} applies to the chain; leave it out with {argument('method', 'exact')}"
            )
        self._steps = None if steps is None else whole_number(steps, "steps")
        self._draw = getattr(uniform.Draw, method.upper() if steps is None else "CHAIN")
        self._warned, rules = False, Rules(*map(flag, rules, rules._fields))

        h = edges if isinstance(edges, Hypergraph) else Hypergraph.from_edges(edges)
        self.num_edges = h.num_edges if h.k else int(np.count_nonzero(h.sizes()))
        # A sample is sorted from one array into another, and then hashed.
        self._sample_bytes = 8 * len(h.members) + 8 * self.num_edges
        what = f"randomizing {len(h.members):,} incidences on {h.num_vertices:,} vertices"
        require_memory(2 * self._sample_bytes + 12 * h.num_vertices, what, "use a smaller hypergraph")
        core = uniform.NullModel.of(h._flat(), h.num_vertices, rules, uniform.BLOCK_BALLS, Job(threads))
        if core is None:
            raise _not_simple(h, None if h is edges else converter_for(edges), rules)
        self._core, self._like = core, _with_members(h, np.zeros(0, np.uint32), h.report)
        self._order = None if h.k and h.roles is None else (h.offsets.copy(), self._like.roles)

    def threads_that_fit(self, threads: int) -> int:
        """As many of ``threads`` as the memory has room for, each with a sample."""
        while threads > 1 and not fits(threads * self._sample_bytes):
            threads //= 2
        return threads

    def draw(self, seeds: list[int], job: Job) -> list[Hypergraph]:
        """One sample for each seed. It warns of the first whose chain moved too little to have mixed."""
        drawn, samples = (
            self._core.sample(list(map(seed_key, seeds)), self._draw, self._steps, self._order, job),
            [],
        )
        for seed, one in zip(seeds, drawn, strict=True):
            steps, needed, left = (
                one.steps,
                one.needed,
                one.shared / self.num_edges if self.num_edges else 1.0,
            )
            if steps is None:
                report = Report(route="rejection", exact=True, original_share=left)
            else:
                rate = one.accepted / steps if steps else 0.0
                report = Report(
                    route="chain", exact=False, steps=steps, acceptance_rate=rate, original_share=left
                )
                if (
                    needed is not None
                    and one.accepted < max(needed, 1)
                    and self.num_edges
                    and not self._warned
                ):
                    self._warned = True
                    warn(_barely_moved(steps, one.accepted, needed, left))
            samples.append(_with_members(self._like, one.members, report))
            samples[-1].seed = seed
        return samples


def _with_members(h: Hypergraph, members: NDArray[np.uint32], report: Report | None) -> Hypergraph:
    """A copy of all that ``h`` has, with other members."""
    layout, roles = h.k or h.offsets.copy(), None if h.roles is None else h.roles.copy()
    return h._with_edges((members, layout, roles), slice(None), report)


def _not_simple(h: Hypergraph, advice: str | None, rules: Rules) -> InputError:
    *_, (loops, parallel, _, overlaps) = sequences.simplify(h._flat(), False, rules.allow_overlap, Job())
    kept = {"allow_parallel": parallel, "allow_overlap": overlaps}
    keeping = " and ".join(
        argument(name, True) for name, count in kept.items() if count and not getattr(rules, name)
    )
    faults = faults_in_words(loops, None if rules.allow_parallel else parallel, 0)
    faults += (
        f", and {counted(overlaps, 'overlap')} (a vertex in several roles of one edge)" if overlaps else ""
    )
    allowed = ", ".join(f"{name}=True" for name in kept if getattr(rules, name))
    ways = f"remove them with {function(f'h.simplify({allowed})')}"
    ways += f"; or keep what is no loop, and so every degree, with {keeping}" if keeping else ""
    return InputError(f"the hypergraph is not simple: it has {faults}; {advice or ways}")


def _barely_moved(steps: int, accepted: int, needed: int, left: float) -> str:
    advice = (
        f"mixing takes at least {needed:,}. The sample may be far from uniform: raise steps, "
        "unless these degrees and sizes leave little freedom"
        if needed
        else "no other hypergraph has these degrees and sizes"
    )
    moves = f"it accepted {accepted:,} of {steps:,} moves"
    return f"the chain barely moved: {moves} and {left:.0%} of the original edges are left; {advice}"
