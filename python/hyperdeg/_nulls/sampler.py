"""What all uniform samples of one hypergraph share: checks, the core's sampler, reports and the warning."""

import os
import sys
import warnings
from typing import Any, Literal, TypeAlias, get_args

from .._checks import show, whole_number
from .._core import nulls
from .._errors import HyperdegWarning, InputError
from .._hypergraph import Hypergraph
from .._job import Job
from .._memory import fits, require_memory
from .._report import Report, faults_in_words
from .._seeds import seed_key

Method: TypeAlias = Literal["auto", "exact", "chain"]

_MAX_EDGES = 2**32 - 1


class Sampler:
    """Draws hypergraphs like ``h``, of which it keeps a copy."""

    def __init__(self, h: Hypergraph | Any, method: Method, steps: int | None, threads: int) -> None:
        if not isinstance(method, str) or method not in get_args(Method):
            raise InputError(f'method is {show(method)}; use "auto", "exact" or "chain"')
        if steps is not None and method == "exact":
            raise InputError(f'steps={show(steps)} applies to the chain; leave it out with method="exact"')
        self._steps = None if steps is None else whole_number(steps, "steps")
        self._method = method if steps is None else "chain"
        self._warned = False

        h = h if isinstance(h, Hypergraph) else Hypergraph.from_edges(h)
        self.num_edges, self._n = h.num_edges, h.num_vertices
        if self.num_edges > _MAX_EDGES:
            raise InputError(f"there are {self.num_edges} edges; randomize takes fewer than 2**32")
        # A sample holds its members, the edge of each stub, and fingerprints with their table.
        self._sample_bytes = 12 * len(h.members) + 40 * self.num_edges + 48 * min(self.num_edges, 1 << 20)
        what = f"randomizing {len(h.members):,} incidences on {self._n:,} vertices"
        require_memory(2 * self._sample_bytes + 8 * self._n, what, "use a smaller hypergraph")

        *_, removed = nulls.simplify(h.members, h.offsets, Job(threads))
        if any(removed):
            raise InputError(
                f"the hypergraph is not simple: it has {faults_in_words(*removed)}; "
                "remove them with h.simplify(), or --simplify on the command line"
            )
        self._layout = h.k or h.offsets.copy()
        self._labels = None if h.labels is None else list(h.labels)
        self._core = nulls.Sampler(h.members, h.offsets, self._n, Job(threads))

    def threads_that_fit(self, threads: int) -> int:
        """As many of ``threads`` as the memory has room for, each with a sample."""
        while threads > 1 and not fits(threads * self._sample_bytes):
            threads //= 2
        return threads

    def draw(self, seeds: list[int], job: Job) -> list[Hypergraph]:
        """One sample for each seed."""
        drawn = self._core.sample(list(map(seed_key, seeds)), self._method, self._steps, job)
        return [
            Hypergraph._of(
                members,
                self._layout if isinstance(self._layout, int) else self._layout.copy(),
                self._n,
                labels=None if self._labels is None else list(self._labels),
                seed=seed,
                report=self._report(chain, shared),
            )
            for seed, (members, chain, shared) in zip(seeds, drawn, strict=True)
        ]

    def _report(self, chain: tuple[int, int] | None, shared: int) -> Report:
        left = shared / self.num_edges if self.num_edges else 1.0
        if chain is None:
            return Report(route="rejection", exact=True, original_share=left)
        steps, accepted = chain
        rate = accepted / steps if steps else 0.0
        return Report(route="chain", exact=False, steps=steps, acceptance_rate=rate, original_share=left)

    def warn_once_if_stuck(self, sample: Hypergraph) -> None:
        """Warn of the first sample whose chain accepted too few moves to have mixed."""
        report = sample.report
        if self._warned or not self.num_edges or not report or report.steps is None:
            return
        accepted, needed = round(report.steps * (report.acceptance_rate or 0)), self._core.moves_needed
        if accepted >= max(needed, 1):
            return
        self._warned = True
        advice = (
            f"mixing takes at least {needed:,}. The sample may be far from uniform: raise steps, "
            "unless these degrees and sizes leave little freedom"
            if needed
            else "no other hypergraph has these degrees and sizes"
        )
        warnings.warn(
            f"the chain barely moved: it accepted {accepted:,} of {report.steps:,} moves and "
            f"{report.original_share:.0%} of the original edges are left; {advice}",
            HyperdegWarning,
            stacklevel=_callers_level(),
        )


def _callers_level() -> int:
    """The ``stacklevel`` of the first frame outside the package, since several calls lead here."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame, level = sys._getframe(1), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    return level
