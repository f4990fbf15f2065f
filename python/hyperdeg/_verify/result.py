"""What `verify` found, and how it reads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from .._core.verification import Findings
from .._model.checks import counted

_SHOWN_VERTICES = 8
_SHOWN_SIZES = 3


@dataclass(frozen=True, kw_only=True)
class Verification:
    """What `verify` found. It is true if `ok`, and prints as an account with a few examples of each fault."""

    num_edges: int
    """The number of edges checked."""
    loops: int
    """The number of edges that hold a vertex more than once."""
    parallel_edges: int | None
    """The number of edges that equal an earlier one: three count as two. None with ``allow_parallel``."""
    wrong_degrees: int
    """The number of vertices with a wrong degree, or with no place in the degrees; 0 if none were given."""
    wrong_sizes: int = 0
    """The fewest edges to resize, add or remove for ``k`` or ``sizes`` to hold; 0 if neither was given."""
    outside_edges: int | None = None
    """The number of edges that belong to no community; None without communities."""
    _has_degrees: bool = field(default=True, repr=False, compare=False)
    _account: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def ok(self) -> bool:
        """Whether no fault was found. The mixing is measured, and never a fault."""
        return not (self.loops or self.parallel_edges or self.wrong_degrees or self.wrong_sizes)

    @property
    def mixing(self) -> float | None:
        """The share of the edges that belong to no community; None without communities."""
        return None if self.outside_edges is None else self.outside_edges / max(1, self.num_edges)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        edges = counted(self.num_edges, "edge")
        kind = "no loops" if self.parallel_edges is None else "simple"
        degrees = ", with exactly these degrees" if self._has_degrees else "; the degrees were not checked"
        verdict = f"ok: {edges}, {kind}{degrees}" if self.ok else f"failed: {edges}, with"
        return "\n".join([verdict, *self._account])


def _section(count: int, noun: str, examples: list[str], complete: bool | None = None) -> list[str]:
    if not count:
        return []
    complete = count == len(examples) if complete is None else complete
    return [f"  {counted(count, noun)}{':' if complete else ', such as:'}", *(f"    {e}" for e in examples)]


def summarize(
    found: Findings,
    places: list[list[int]],
    sizes: Mapping[int, int] | None,
    name: Callable[[int], str],
    notes: list[str],
    *,
    has_degrees: bool,
    allow_parallel: bool,
    outside: int | None,
    composition: str,
) -> Verification:
    """``places`` has the first two edges, if known, that equal each parallel example."""
    loops = [f"edge {edge} repeats vertex {name(vertex)}" for edge, vertex in found.loop_examples]

    parallel = []
    for edge, place in zip(found.parallel_examples, places, strict=True):
        vertices = ", ".join([*map(name, edge[:_SHOWN_VERTICES]), *["..."] * (len(edge) > _SHOWN_VERTICES)])
        where = f"edges {place[0]} and {place[1]} are both" if len(place) == 2 else "several edges are"
        parallel.append(f"{where} ({vertices})")

    wrong_degrees = found.wrong_degrees + found.strangers
    degrees = [f"vertex {name(v)} has degree {has}, not {wanted}" for v, has, wanted in found.degree_examples]
    degrees += [f"vertex {name(v)}, in edge {e}, is not in the degrees" for e, v in found.stranger_examples]

    counts = found.sizes
    wanted = counts if sizes is None else sizes
    excess = {size: counts.get(size, 0) - wanted.get(size, 0) for size in sorted({*counts, *wanted})}
    wrong_sizes = max(sum(e for e in excess.values() if e > 0), -sum(e for e in excess.values() if e < 0))
    by_size = [
        f"{counted(counts.get(size, 0), 'edge')} of size {size}, not {wanted.get(size, 0):,}"
        for size in excess
        if excess[size]
    ]

    m, mixing = sum(counts.values()), []
    if outside is not None:
        mixing = [
            f"  mixing {outside / max(1, m):.6g} ({composition}): {counted(outside, 'edge')} in no community"
        ]

    return Verification(
        num_edges=m,
        loops=found.loops,
        parallel_edges=None if allow_parallel else found.parallel_edges,
        wrong_degrees=wrong_degrees,
        wrong_sizes=wrong_sizes,
        outside_edges=outside,
        _has_degrees=has_degrees,
        _account=(
            *_section(found.loops, "loop", loops),
            *_section(found.parallel_edges, "parallel edge", parallel),
            *_section(wrong_degrees, "wrong degree", degrees),
            *_section(wrong_sizes, "wrong size", by_size[:_SHOWN_SIZES], len(by_size) <= _SHOWN_SIZES),
            *(f"  ({note})" for note in notes),
            *mixing,
        ),
    )
