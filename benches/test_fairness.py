"""On real degrees, each shuffle is near the uniform law or says that it may not be."""

import warnings

import numpy as np
import pytest
from bias import harsh_statistics
from support import data_names, real_sequence, uniform_sequence

import hyperdeg as hd

SAMPLES, SHUFFLES = 24, 6


def gap(name):
    """The larger gap of the shuffle's mean to the chain's, in deviations; and whether it warned."""
    degrees, sizes = real_sequence(name) if name.endswith(".json") else uniform_sequence(name)
    sizes = sizes if isinstance(sizes, dict) else {sizes: sum(degrees) // sizes}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shuffles = [hd.generate(degrees, sizes=sizes, seed=seed) for seed in range(SHUFFLES)]
        warned = sum("unbiased=True" in str(warning.message) for warning in caught) == SHUFFLES
        uniform = np.array([harsh_statistics(h) for h in hd.randomize_many(shuffles[0], SAMPLES, seed=1)])
    # A count that never varied is given the spread that one differing sample would make.
    spread = uniform.std(axis=0, ddof=1).clip([1e-9, SAMPLES**-0.5])
    found = np.mean([harsh_statistics(h) for h in shuffles], axis=0)
    return np.abs((found - uniform.mean(axis=0)) / spread).max(), warned, shuffles[0]


@pytest.mark.large
def test_each_real_sequence_is_within_three_deviations_or_warns(record):
    gaps = {name: gap(name) for name in [*data_names("real/*.json"), *data_names("uniform/*.txt")]}
    for name, (off, warned, h) in gaps.items():
        if warned or off > 2 or h.report.route != "shuffle":
            made = f"by {h.report.route} with {h.report.repaired} of {len(h)} edges repaired"
            record(f"{name}, {made}: {off:.1f} deviations{', with a warning' * warned}")
    quiet = [off for off, warned, _ in gaps.values() if not warned]
    record(
        f"{len(quiet)} of {len(gaps)} real sequences do not warn, and are within {max(quiet):.1f} (target: 3)"
    )
    assert max(quiet) <= 3
