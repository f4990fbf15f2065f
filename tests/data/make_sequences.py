"""Make up the sequences in uniform/, real/ and communities/, each from a hypergraph that realizes it."""

import json
from collections import Counter
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent


def drawn(rng, n, sizes, skew, groups=1, inside=0.0):
    """Distinct edges of vertices with unequal weights. The share ``inside`` is drawn within one group."""
    weights, group = rng.permutation(np.arange(1, n + 1) ** -float(skew)), rng.integers(groups, size=n)
    edges = set()
    for size in sizes:
        p = weights * (group == rng.integers(groups)) if rng.random() < inside else weights
        edges.add(tuple(sorted(rng.choice(n, size, replace=False, p=p / p.sum()).tolist())))
    return edges, np.bincount([v for edge in edges for v in edge], minlength=n).tolist(), group.tolist()


def save(name, edges, **record):
    record["sizes"] = dict(sorted(Counter(map(len, edges)).items()))
    (HERE / name).write_text(json.dumps(record, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    for name, n, m, k, skew in [
        ("sparse", 1500, 4000, 3, 0.4),
        ("hubs", 400, 3000, 4, 1),
        ("dense", 80, 2000, 2, 0.6),
    ]:
        np.savetxt(HERE / f"uniform/made-up-{name}.k{k}.txt", drawn(rng, n, [k] * m, skew)[1], "%d")
    for name, n, sizes, skew in [
        ("sparse", 3000, 1 + rng.geometric(0.4, 4000), 0.5),
        ("dense", 150, 1 + rng.geometric(0.6, 5000), 0.9),
        ("wide", 900, rng.integers(2, 200, 150), 0.7),
    ]:
        edges, degrees, _ = drawn(rng, n, sizes, skew)
        save(f"real/made-up-{name}.json", edges, degrees=degrees)
    edges, degrees, group = drawn(rng, 600, 1 + rng.geometric(0.55, 4000), 0.5, groups=8, inside=0.75)
    most = [(max(Counter(group[v] for v in edge).values()), len(edge)) for edge in edges]
    mixing = {
        "strict": np.mean([count < size for count, size in most]),
        "majority": np.mean([2 * count <= size for count, size in most]),
    }
    save("communities/made-up.json", edges, degrees=degrees, communities=group, mixing=mixing)
