"""How a hypergraph was made."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Report:
    """How a hypergraph was made. ``docs/guarantees.md`` says what each route guarantees."""

    route: str
    """The method that answered, such as "boxes"."""
    repaired: int = 0
    """The edges that were parallel after sampling, and were repaired by switches."""
    algorithm: int | None = None
    """The paper's algorithm that filled the boxes, 3 or 4; None on other routes."""
