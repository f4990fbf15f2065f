"""Pin a release's pickles: ``python make_pickles.py``, with that release installed. Never write one again."""

import hashlib
import pickle
from pathlib import Path

import numpy as np

import hyperdeg as hd

SMALL = hd.Degrees.power_law(1000, 2.2, 2, 60, k=3)


def digest(value):
    """Of the members of a hypergraph, or of each chunk of a stream."""
    chunks = value if isinstance(value, hd.Stream) else [value]
    members = (np.asarray(getattr(chunk, "members", chunk), "<u4") for chunk in chunks)
    return [hashlib.sha256(each.tobytes()).hexdigest() for each in members]


def samples():
    law, named = hd.Degrees.power_law(60_000, 2.5, 2, 100, k=3), {"ann": 2, "bo": 2, "cy": 1, "di": 1}
    unsorted = {f"v{i}": 1 + i * 7 % 5 for i in range(2100)}
    yield "degrees", law
    yield "uniform", hd.generate(named, 3, seed=1)
    yield "mixed", hd.randomize(hd.generate([3, 2, 2, 2, 1, 0], sizes={2: 2, 3: 2}, seed=1), seed=2)
    yield "stream", hd.stream(law, 3, seed=1, chunk_edges=20_000)
    yield "shard", hd.stream(law, 3, seed=1, chunk_edges=20_000).shard(1, 2)
    yield "labelled stream", hd.stream(unsorted, 3, seed=1)
    yield "small stream", hd.stream(SMALL, 3, seed=1, chunk_edges=1)
    yield "dense stream", hd.stream([5] * 6, 3, seed=1)
    yield "decision", hd.decide(named, 3)
    yield "bounds", hd.bounds(law, 3)
    yield "verification", hd.verify([[0, 1], [0, 1]], [2, 1])
    if hd.__version__ != "0.1.0":
        planting = {"communities": hd.CommunitySizes(1.5, 50, 200), "mixing": 0.2, "seed": 1}
        yield "shuffled degrees", law.shuffled(5)
        yield "planted", hd.generate(hd.Degrees.regular(600, 4), 3, **planting)
        yield "planted stream", hd.stream(hd.Degrees.regular(600, 4), 3, **planting)
        yield "mixed stream", hd.stream(hd.Degrees.regular(60_000, 5), sizes={2: 75_000, 3: 50_000}, seed=1)


if __name__ == "__main__":
    pinned = {
        name: (
            pickle.dumps(value, 4),
            digest(value) if isinstance(value, (hd.Hypergraph, hd.Stream)) else None,
        )
        for name, value in samples()
    }
    with open(Path(__file__).parent / "pickles" / f"{hd.__version__}.pickle", "xb") as file:
        pickle.dump(pinned, file, 4)
