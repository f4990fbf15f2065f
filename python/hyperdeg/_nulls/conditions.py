"""What degrees and mixed sizes must satisfy. Each failure is a proof, and its message is the reason."""

import numpy as np
from numpy.typing import NDArray

from .._errors import NotGraphicError
from .._job import Job
from .._realization.deadline import poll
from .._sequence import DegreeSequence, capped_binomial
from .._sizes import Sizes


def require_equal_sums(sequence: DegreeSequence, sizes: Sizes) -> None:
    """Degrees and sizes count the same incidences."""
    if sequence.total != sizes.total:
        raise NotGraphicError(
            f"degrees sum to {sequence.total}, but the sizes of the {sizes.num_edges} edges sum to "
            f"{sizes.total}; both count the incidences, so make the sums equal"
        )


def require_plausible_sizes(sequence: DegreeSequence, sizes: Sizes) -> None:
    """The checks that cost next to nothing, for degrees and sizes with equal sums."""
    n = sequence.num_positive
    for size, count in sizes.counts.items():
        if size > n:
            raise NotGraphicError(
                f"an edge has size {size}, but only {n} vertices have a positive degree; "
                "make it smaller or add vertices"
            )
        if (subsets := capped_binomial(n, size, count)) < count:
            raise NotGraphicError(
                f"there are {count} edges of size {size}, but the {n} vertices of positive degree have only "
                f"C({n}, {size}) = {subsets} subsets of that size; use fewer such edges or add vertices"
            )
    if n:
        _require_gale_ryser(sequence, sizes)
        _require_room_for_top(sequence, sizes, 1, sequence.degrees.max_degree)


def require_room_for_every_top(sequence: DegreeSequence, sizes: Sizes, job: Job) -> None:
    """The Gale–Ryser condition, sharpened by the edges being distinct. It costs more, and proves more."""
    for top, needed in zip(*(array.tolist() for array in _tops(sequence)), strict=True):
        poll(job)
        _require_room_for_top(sequence, sizes, top, needed)


def _tops(sequence: DegreeSequence) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each positive degree, the number of vertices with at least that degree, and their degrees' sum."""
    degrees, counts = np.array([run for run in sequence.histogram if run[0]], np.int64).T
    return np.cumsum(counts), np.cumsum(degrees * counts)


def _require_gale_ryser(sequence: DegreeSequence, sizes: Sizes) -> None:
    # The room is concave in the number of vertices, so a run of equal degrees fails at an end if at all.
    tops, needed = _tops(sequence)
    size, count = np.array(list(sizes.counts.items()), np.int64).T
    smaller = np.searchsorted(size, tops)
    edges, incidences = (np.concatenate([[0], np.cumsum(terms)])[smaller] for terms in (count, size * count))
    room = incidences + tops * (sizes.num_edges - edges)
    if (needed > room).any():
        first = np.argmax(needed > room)
        raise NotGraphicError(
            f"the Gale–Ryser condition fails: {_demand(sequence, tops[first], needed[first])}, but the "
            f"{sizes.num_edges} edges can hold only {room[first]} of these incidences without a loop; "
            "lower the largest degrees, or split the largest edges"
        )


def _require_room_for_top(sequence: DegreeSequence, sizes: Sizes, top: int, needed: int) -> None:
    rest, room = sequence.num_positive - top, 0
    for size, left in sizes.counts.items():
        inside = min(size, top)
        while left and inside:
            taken = min(left, capped_binomial(top, inside, left) * capped_binomial(rest, size - inside, left))
            room, left, inside = room + taken * inside, left - taken, inside - 1
    if needed > room:
        raise NotGraphicError(
            f"{_demand(sequence, top, needed)}, but distinct edges of these sizes on "
            f"{sequence.num_positive} vertices can hold only {room} of these incidences; "
            "lower the largest degrees or add vertices"
        )


def _demand(sequence: DegreeSequence, top: int, needed: int) -> str:
    if top == 1:
        return f"{sequence.name(0)} has degree {needed}"
    return f"the {top} largest degrees sum to {needed}"
