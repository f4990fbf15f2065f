"""Any hypergraph, in any format: it comes back whole, or a message says why not."""

import random
import warnings
from collections import Counter

import pytest
from misreading import attempt

import hyperdeg as hd
from hyperdeg._io.formats.registry import FORMATS, WRITABLE

ROLES = [
    None,
    None,
    ("tail", "head"),
    ("head", "tail"),
    ("positive", "negative"),
    ("user", "film", "a,b"),
    ("+", "0"),
]
OWN_ROLES = {"directed": ROLES[2:4], "cnf": ROLES[4:5], "parts": ROLES[2:], "tns": ROLES[2:]}
WORDS = [
    "ann",
    "bo",
    "a b",
    "x,y",
    "=1",
    "#7",
    "NA",
    "0",
    "1",
    "x",
    "node",
    "source",
    'é"',
    "p",
    "[a]",
    "1,2",
]


def drawn(rng, format):
    """From no edge upwards, with or without each feature."""
    names, n = rng.choice(OWN_ROLES.get(format, ROLES)), rng.choice([1, 2, 3, 6, 12])
    m, is_uniform = rng.choice([0, 1, 1, 2, 2, 3, 5, 25]), rng.random() < 0.6
    kind = [2] if format == "metis" else [rng.randint(1, 2 if names else 4) for _ in names or "."]
    are_parts = names and format != "metis" and rng.random() < 0.5
    total = n * len(kind) if are_parts else n

    def side(role):
        size = kind[role] if is_uniform else rng.choice([0, 1, 1, 1, 2, 2, 3, 3])
        own = range(role * n, role * n + n) if are_parts else range(n)
        return rng.sample(own, size) if size <= n and rng.random() < 0.95 else rng.choices(own, k=size)

    choices = [None, None, rng.sample(range(-2, 60), total), [f"v{v}" for v in range(total)]]
    choices += [rng.sample(WORDS, total)] if total <= len(WORDS) else []
    if are_parts:
        choices += [
            [f"{name}:{label}" for name in names for label in own[:n]] for own in (WORDS, range(1, 13))
        ]
    weight = rng.choice([lambda: rng.randint(0, 3), lambda: rng.uniform(-1, 1), lambda: 1])
    options = {
        "num_vertices": total,
        "labels": rng.choice(choices),
        "vertex_weights": [weight() for _ in range(total)] if rng.random() < 0.2 else None,
        "edge_weights": [weight() for _ in range(m)] if m and rng.random() < 0.2 else None,
    }
    if names is None or format == "metis":
        return hd.Hypergraph.from_edges([side(0) for _ in range(m)], **options)
    return hd.Hypergraph.from_roles(
        {name: [side(role) for _ in range(m)] for role, name in enumerate(names)}, **options
    )


def contents(h, lost=""):
    """The vertices and the edges by name, without what the words ``lost`` say was left out."""
    labels = list(map(str, range(h.num_vertices) if h.labels is None or "hold labels" in lost else h.labels))
    has_roles = h.role_names and "hold roles" not in lost
    roles = [h.role_names[role] for role in h.roles] if has_roles else [""] * len(h.members)
    pairs = [(role, labels[v]) for role, v in zip(roles, h.members.tolist(), strict=True)]
    gone = "hold weights" in lost or "all weights were" in lost
    of_edges = [None] * len(h) if h.edge_weights is None or gone else h.edge_weights.tolist()
    gone = gone or "weights of vertices" in lost
    of_vertices = [None] * len(labels) if h.vertex_weights is None or gone else h.vertex_weights.tolist()
    vertices = {
        label: weight
        for label, weight, degree in zip(labels, of_vertices, h.degrees(), strict=True)
        if degree or "isolated" not in lost
    }
    ends = h.offsets.tolist()
    return vertices, [
        (tuple(sorted(pairs[a:b])), w) for a, b, w in zip(ends, ends[1:], of_edges, strict=False)
    ]


@pytest.mark.parametrize("format", [*WRITABLE, "folder"])
def test_what_is_written_reads_back_or_a_message_says_why(format, tmp_path):
    rng, outcomes = random.Random(format), Counter()
    for trial in range(120):
        h, shuffles = drawn(rng, format), trial % 4 == 3
        is_folder, suffix = format == "folder", FORMATS.get(format, FORMATS["txt"]).suffixes[0]
        path = tmp_path / (f"h{trial}" if is_folder else f"h.{rng.choice([suffix, suffix, 'txt', 'tsv'])}")
        options = {"format": rng.choice(["txt", "parquet"]), "parts": 2} if is_folder else {"format": format}
        path = tmp_path / f"h.{suffix}" if format in ("txt", "csv", "tsv") else path
        if not is_folder:
            path.unlink(missing_ok=True)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                hd.write(h, path, **options, **({"shuffle_edges": True, "seed": 1} if shuffles else {}))
            except hd.InputError as error:
                assert any(why in str(error) for why in ("cannot hold", "need", "only", "no cells")), error
                assert not path.is_file()
                continue
        lost = " ".join(str(warning.message) for warning in caught)
        vertices, edges = contents(h, lost)
        for options in [{}] if is_folder else [{"format": format}, {}]:
            back, said = attempt(path, **options)
            text = "" if is_folder else path.read_bytes()[:300]
            is_right = back is not None
            if is_right:
                found = contents(back, "isolated" * ("isolated" in lost))
                in_order = not shuffles and format != "metis"
                is_right = found[0] == vertices and (
                    found[1] == edges if in_order else Counter(found[1]) == Counter(edges)
                )
            outcomes[is_right] += 1
            # Only a format with no sign of its own, under another's name, may need to be named.
            is_nameless = (
                not options
                and format in ("hmetis", "patoh", "metis", "alist")
                and path.suffix != f".{suffix}"
            )
            assert is_right or (is_nameless and said), (trial, options, said, lost, text)
            assert not said or not options, (trial, said, text)
    assert outcomes[True] > 30
