"""How a hypergraph was made."""

from dataclasses import asdict, dataclass, field


@dataclass(frozen=True, kw_only=True, repr=False)
class Report:
    """How a hypergraph was made. The manual's page "Guarantees" says what each route guarantees.

    Attributes that do not apply to the route are None, except ``repaired``, which is then 0.

    Attributes
    ----------
    route
        The method that answered, such as "boxes" or "chain".
    repaired
        The edges that were loops or parallel after sampling, and were repaired. None on a stream.
    algorithm
        The paper's algorithm that filled the boxes, 3 or 4.
    stable
        After `generate`, `stream` or `enlarge`: whether every later release repeats these edges.
    exact
        After `randomize`: True for an exactly uniform sample, False for one from the Markov chain.
    steps
        The moves that the chain attempted, rejected ones included.
    acceptance_rate
        The share of those moves that led to another hypergraph.
    original_share
        After `randomize`: the share of the original edges that are left.
    loops, parallel_edges, empty_edges
        After `Hypergraph.simplify`: the edges that lost a repeated vertex, those dropped as a copy of an
        earlier one, and those dropped for having no vertex.
    overlaps
        The same, with roles: the edges in which a vertex lost all roles but its first.
    composition
        With planted communities: what it takes for an edge to belong to one. HIF and folders remember it.
    hub_mixing, size_mixing
        With planted communities: the share of the hubs' incidences in edges outside, and that of the edges of
        each size. The hubs are the vertices of largest degree, with a hundredth of all incidences or more.
    """

    route: str
    repaired: int | None = 0
    algorithm: int | None = None
    stable: bool | None = None
    exact: bool | None = None
    steps: int | None = None
    acceptance_rate: float | None = None
    original_share: float | None = None
    loops: int | None = None
    parallel_edges: int | None = None
    empty_edges: int | None = None
    overlaps: int | None = None
    composition: str | None = None
    hub_mixing: float | None = None
    size_mixing: dict[int, float] | None = field(default=None, hash=False)

    def __repr__(self) -> str:
        fields = (f"{name}={value!r}" for name, value in asdict(self).items() if value is not None)
        return f"Report({', '.join(fields)})"


def faults_in_words(loops: int, parallel_edges: int | None, empty_edges: int) -> str:
    """What keeps a hypergraph from being simple: "1 loop and 2 parallel edges".

    ``parallel_edges`` is None where they are no fault.
    """
    counts = {"loop": loops}
    if parallel_edges is not None:
        counts["parallel edge"] = parallel_edges
    if empty_edges:
        counts["empty edge"] = empty_edges
    *others, last = (f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    return f"{', '.join(others)} and {last}" if others else last
