"""The answer to "does a simple hypergraph with these degrees exist?"."""

from dataclasses import dataclass

from .hypergraph import Hypergraph


@dataclass(frozen=True)
class Decision:
    """What `decide` found.

    Attributes
    ----------
    graphic
        True or False where that is proved; None where the time ran out.
    reason
        Why, in words that a person can check.
    witness
        A verified hypergraph with these degrees, where the answer is yes and one fits in memory.
    """

    graphic: bool | None
    reason: str
    witness: Hypergraph | None = None

    def __bool__(self) -> bool:
        return self.graphic is True

    def __str__(self) -> str:
        verdict = {True: "graphic", False: "not graphic", None: "undecided"}[self.graphic]
        return f"{verdict}: {self.reason}"
