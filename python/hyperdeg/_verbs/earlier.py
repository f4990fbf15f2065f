"""The pickled streams of earlier releases. Nothing else loads this module."""

from itertools import pairwise
from typing import Any

from .._core import plan
from .._core.sequences import Ranking
from .._model.errors import InputError
from .._model.job import Job
from .._model.sequence import DegreeSequence, as_sequence
from . import chunks, stream
from .request import as_request


class ChunkSource(chunks.ChunkSource):
    """0.1.0 kept the degrees and k in place of a request, and all edges where it had built them in memory."""

    stored: Any = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "request" not in state:
            old, stored = vars(state["sequence"]), state["stored"]
            sequence = as_sequence(old["degrees"])
            if old["order"] is not None or old["labels"] is not None:
                sequence = DegreeSequence(Ranking(sequence.histogram, old["order"]), old["labels"])
            request = as_request(sequence, state["k"], None, state["seed"], None, False, "boxes")
            rows = state["block_edges"] * state["chunk_blocks"]
            if stored is None:
                core = plan.Chunks(request, rows, None, Job())
                count, route, stable = core.num_chunks, core.route, core.stable
            else:
                count, route, stable = max(1, -(-len(stored) // rows)), "stored", False
            state = {"request": request, "chunk_edges": rows, "num_chunks": count, "stored": stored}
            state.update(in_memory=stored is not None, route=route, stable=stable)
        super().__setstate__(state)

    def edges(self, start: int, stop: int, job: Job) -> Any:
        if self.stored is None:
            return super().edges(start, stop, job)
        return self.stored[start * self.chunk_edges : stop * self.chunk_edges].copy()

    def count(self, cuts: list[int], job: Job) -> list[list[tuple[int, int]]]:
        if self.stored is None:
            return super().count(cuts, job)
        counts = (len(self.edges(start, stop, job)) for start, stop in pairwise(cuts))
        return [[(self.stored.shape[1], count)] if count else [] for count in counts]


class Stream(stream.Stream):
    """0.1.0 cut some small hypergraphs into other chunks, so its streams and shards are cut anew."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_num_edges" in state:
            if not state["_shard"] and state["_num_edges"] is None:
                raise InputError(
                    "this is a shard of a shard, pickled by hyperdeg 0.1.0; make the stream again"
                )
            whole = stream.Stream(state["_source"], state["_threads"], state["_progress"])
            state = vars(whole.shard(*state["_shard"]) if state["_shard"] else whole)
        vars(self).update(state)
        self.__class__ = stream.Stream  # type: ignore[assignment]
