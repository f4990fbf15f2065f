"""The keyed permutations that shuffle large boxes, against a true shuffle, on public output.

After changing the permutation, run this file with EFFORT=20 in the environment, for 20 times the seeds.
"""

import os

import battery
import numpy as np
import pytest
from battery import Layout, deviation

import hyperdeg as hd

EFFORT = int(os.environ.get("EFFORT", 1))

# Chance gives one count in 5·10⁸ such a deviation, and this file compares about 3·10⁴ of them.
LIMIT = 6

# Boxes just too large to be shuffled exactly, and just large enough to get fewer rounds.
SMALL, LARGE = 2**14 + 32, 2**20 + 32


def equal_boxes(degree):
    return lambda balls: Layout((balls // degree,) * 4, degree)


# Each statistic's layout for a size of box, its runs on small and on large boxes, and a sampler it rejects.
BATTERY = {
    battery.nearby_positions: (
        lambda balls: Layout((balls, balls - 2000, 2000), 1),
        30,
        3,
        battery.strided,
    ),
    battery.nearby_balls: (equal_boxes(1), 12, 1, battery.feistel(2)),
    battery.neighbouring_seeds: (equal_boxes(1), 4, 1, battery.added_seeds),
    battery.balls_of_one_vertex: (equal_boxes(6), 40, 1, battery.sticky(0.03)),
    battery.shared_pairs: (equal_boxes(48), 20, 1, battery.sticky(0.2)),
    battery.short_cycles: (equal_boxes(24), 20, 1, battery.sticky(0.5)),
}
each_statistic = pytest.mark.parametrize("statistic", BATTERY, ids=lambda statistic: statistic.__name__)


@each_statistic
@pytest.mark.parametrize("balls", [SMALL, LARGE])
def test_the_samplers_pass_for_a_true_shuffle(statistic, balls):
    layout_for, small_runs, large_runs, _ = BATTERY[statistic]
    layout, runs = layout_for(balls), EFFORT * (small_runs if balls == SMALL else large_runs)
    samplers = [battery.sample_edges] + [battery.generate] * (len(set(layout.vertices)) == 1)
    for sampler in samplers:
        assert deviation(statistic, sampler, layout, runs) < LIMIT, sampler.__name__


@each_statistic
def test_each_statistic_accepts_a_true_shuffle_and_rejects_a_biased_one(statistic):
    layout_for, runs, _, biased = BATTERY[statistic]
    assert deviation(statistic, battery.true_shuffle, layout_for(SMALL), runs) < LIMIT
    assert deviation(statistic, biased, layout_for(SMALL), runs) > 2 * LIMIT


def partner_counts(partners, size):
    """For the partners of consecutive balls in two other boxes: repeats, and relations across and along."""
    first, second = partners.T
    along = [battery.dependence(first[:-lag], first[lag:], size) for lag in (1, 2, 16, 256)]
    return np.hstack([battery.collisions(first), battery.dependence(first, second, size), *along])


@pytest.mark.parametrize("degree", [3, 30, 300_000], ids=["32 bits", "35 bits", "49 bits"])
def test_boxes_too_large_to_list(degree):
    """So few of their balls are drawn that a true shuffle's would be independent."""
    size, rng, found, expected, biased = 10**9, np.random.default_rng(degree), 0, 0, 0
    for seed in range(EFFORT):
        chunks = hd.stream(hd.Degrees.regular(4 * size, degree), 3, seed=seed, chunk_edges=600_000)
        edges = next(filter(len, map(chunks.__getitem__, range(len(chunks) // 3, len(chunks)))))
        edges = edges[(edges // size == [0, 1, 2]).all(axis=1)]
        partners = (edges[np.argsort(edges[:, 0], kind="stable"), 1:] % size).astype(np.int64)
        assert len(partners) > 50_000
        found += partner_counts(partners, size)
        expected += partner_counts(rng.integers(0, size, partners.shape), size)
        partners[1::500] = (partners[:-1:500] + 1000) % size
        biased += partner_counts(partners, size)
    assert battery.distance(found, expected) < LIMIT < battery.distance(biased, expected)
