"""What `verify` found, and how it reads."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from .._core.verification import Covering, Example, Faults, Member
from .._model.checks import counted
from .._model.messages import Message
from .._model.roles import counts_in
from .goal import Goal
from .passes import Examined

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
    overlaps: int | None = None
    """The number of edges with a vertex in several roles. None without roles, or with ``allow_overlap``."""
    wrong_copies: int | None = None
    """With ``times``: edges that copy none, or are missing or too many, and vertices in the wrong copies."""
    outside_edges: int | None = None
    """The number of edges that belong to no community; None without communities."""
    components: int | None = None
    """The number of connected components that have an edge, if it was asked for."""
    fingerprint: str | None = None
    """32 hexadecimal digits, if they were asked for. Those of shards add up, modulo 2¹²⁸."""
    _has_degrees: bool = field(default=True, repr=False, compare=False)
    _sizes: tuple[int, ...] = field(default=(), repr=False, compare=False)
    _account: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def ok(self) -> bool:
        """Whether no fault was found. The mixing is measured, and never a fault."""
        # A covering has a loop, an overlap or a parallel edge only where its original has one.
        defects = self.wrong_copies is None and (self.loops or self.parallel_edges or self.overlaps)
        return not (defects or self.wrong_copies or self.wrong_degrees or self.wrong_sizes)

    @property
    def mixing(self) -> float | None:
        """The share of the edges that belong to no community; None without communities."""
        return None if self.outside_edges is None else self.outside_edges / max(1, self.num_edges)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        edges = counted(self.num_edges, "edge")
        kind = "no loops" if self.parallel_edges is None else "simple"
        kind = "not simple" if self.loops or self.parallel_edges or self.overlaps else kind
        degrees = ", with exactly these degrees" if self._has_degrees else "; the degrees were not checked"
        degrees = degrees if self.wrong_copies is None else ", covering the original"
        verdict = f"ok: {edges}, {kind}{degrees}" if self.ok else f"failed: {edges}, with"
        return Message("\n".join([verdict, *self._account]))


def _section(count: int | None, noun: str, examples: list[str], complete: bool = False) -> Iterator[str]:
    if count:
        yield f"  {counted(count, noun)}{':' if complete or count == len(examples) else ', such as:'}"
        yield from (f"    {example}" for example in examples)


class _Words:
    """Names vertices, roles and examples as the user knows them."""

    def __init__(self, result: Examined, goal: Goal) -> None:
        self._name, self._goal = result.numbering.name, goal

    def member(self, member: Member, has_role: bool = True) -> str:
        names = self._goal.role_names if has_role else None
        return self._name(member.vertex) + (f" as {names[member.role]}" if names else "")

    def each(self, faults: Faults, template: str, has_role: bool = True) -> list[str]:
        """``template`` has the fields of the example ``e``, and its vertex ``v``."""
        return [template.format(e=e, v=self.member(e.member, has_role)) for e in faults.examples]

    def parallel(self, edge: list[Member], place: list[int]) -> str:
        members = [*map(self.member, edge[:_SHOWN_VERTICES]), *["..."] * (len(edge) > _SHOWN_VERTICES)]
        where = f"edges {place[0]} and {place[1]} are both" if len(place) == 2 else "several edges are"
        return f"{where} ({', '.join(members)})"

    def copy(self, e: Example) -> str:
        edge = f"the original's edge {e.edge}" + " and its parallels" * (e.together > 1)
        copies = counted(e.found, "copy", "copies")
        return f"vertex {self.member(e.member)} is in {copies} of {edge}, not {e.wanted}"

    def covering(self, found: Covering, m: int) -> Iterator[str]:
        strays, wrong = found.strays, found.wrong_copies
        examples = self.each(strays, "edge {e.edge} copies no edge of the original", False)
        yield from _section(strays.count, "stray edge", examples)
        yield from _section(wrong.count, "wrong incidence", [*map(self.copy, wrong.examples)])
        if m != found.wanted_edges:
            checked = "" if strays.count else "each copies an edge of the original, but "
            yield f"  {counted(m, 'edge')}, not {found.wanted_edges:,}; {checked}only a whole can cover it"
        if 2 * strays.count > m:
            yield "  (vertex i*n + v must copy v, both counted from 0; shuffled vertices cannot be checked)"
        elif not found.in_order and m == found.wanted_edges:
            unseen = ", which cannot tell parallel ones apart" * found.has_parallel
            yield f"  (the edges are in another order, and were matched by their vertices{unseen})"


def _wrong_sizes(result: Examined, goal: Goal) -> tuple[int, list[str]]:
    """Their number, and a line for each size or kind that is off."""
    counts = counts_in(result.found.shapes, len(goal.role_names or ()) if goal.kinds else 0)
    m, noun = sum(counts.values()), "kind" if goal.kinds else "size"
    wanted = counts if goal.sizes is None else {s: m if c is None else c for s, c in goal.sizes.items()}
    excess = {size: counts.get(size, 0) - wanted.get(size, 0) for size in sorted({*counts, *wanted})}
    return max(sum(e for e in excess.values() if e > 0), -sum(e for e in excess.values() if e < 0)), [
        f"{counted(counts.get(size, 0), 'edge')} of {noun} {size}, not {wanted.get(size, 0):,}"
        for size in excess
        if excess[size]
    ]


def summarize(
    result: Examined,
    goal: Goal,
    places: list[list[int]],
    notes: list[str],
    composition: str,
    hashed: str | None,
) -> Verification:
    """``places`` has the first two edges, if known, that equal each parallel example."""
    found, words, cover = result.found, _Words(result, goal), result.found.covering
    m, (wrong_sizes, by_size) = sum(found.shapes.sizes.values()), _wrong_sizes(result, goal)
    overlaps = found.overlaps.count if goal.role_names and not goal.allow_overlap else None
    wrong_copies = cover and cover.strays.count + cover.wrong_copies.count + abs(m - cover.wanted_edges)
    degrees = words.each(found.wrong_degrees, "vertex {v} has degree {e.found}, not {e.wanted}", goal.by_role)
    degrees += words.each(
        found.strangers, "vertex {v}, in edge {e.edge}, is not in the degrees", goal.by_role
    )
    lines = [
        *_section(found.loops.count, "loop", words.each(found.loops, "edge {e.edge} repeats vertex {v}")),
        *_section(
            overlaps,
            "overlap",
            words.each(found.overlaps, "edge {e.edge} has vertex {v} in two roles", False),
        ),
        *_section(
            found.parallel_edges, "parallel edge", [*map(words.parallel, found.parallel_examples, places)]
        ),
    ]
    if lines and wrong_copies == 0:
        defects = {"loop": found.loops.count, "overlap": overlaps, "parallel edge": found.parallel_edges}
        lines = [f"  {counted(count, noun)}, from the original's" for noun, count in defects.items() if count]
    lines += _section(result.mismatches, "wrong degree", degrees)
    lines += _section(wrong_sizes, "wrong size", by_size[:_SHOWN_SIZES], len(by_size) <= _SHOWN_SIZES)
    lines += [*(words.covering(cover, m) if cover else ()), *(f"  ({note})" for note in notes)]
    if (outside := result.outside) is not None:
        mixing = f"mixing {outside / max(1, m):.6g} ({composition})"
        lines.append(f"  {mixing}: {counted(outside, 'edge')} in no community")
    lines += [f"  {counted(found.components, 'component')}"] if found.components is not None else []
    return Verification(
        num_edges=m,
        loops=found.loops.count,
        parallel_edges=None if goal.allow_parallel else found.parallel_edges,
        wrong_degrees=result.mismatches,
        wrong_sizes=wrong_sizes,
        overlaps=overlaps,
        wrong_copies=wrong_copies,
        outside_edges=outside,
        components=found.components,
        fingerprint=hashed,
        _sizes=tuple(found.shapes.sizes),
        _has_degrees=bool(goal.pools),
        _account=(*lines, *[f"  fingerprint {hashed}"] * bool(hashed)),
    )
