"""The random numbers. Each test has a false-alarm rate below 1e-4."""

from importlib import import_module
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from nested_resetting.simulation.shared.streams import AnyPurpose, Purpose, stream

LAWS = {"standard_normal": stats.norm, "standard_exponential": stats.expon, "random": stats.uniform}
BLOCK, BLOCKS = 1_000_000, 200
CHANCES = 10.0 ** -np.arange(2, 7.5, 0.5)


def tails_are_right(draw, law):
    """Counts beyond each quantile, out to 1e-7 on both sides."""
    low, high, counts = law.ppf(CHANCES), law.isf(CHANCES), 0
    for _ in range(BLOCKS):
        x = draw(BLOCK)
        x = x[(x < low[0]) | (x > high[0]), None]
        counts += np.array([(x < low).sum(axis=0), (x > high).sum(axis=0)])
    expected = stats.binom(BLOCK * BLOCKS, CHANCES)
    return np.minimum(expected.cdf(counts), expected.sf(counts - 1)).min() > 1e-6


@pytest.mark.parametrize("name", LAWS)
def test_each_law_is_right_in_its_bulk_and_far_into_its_tails(name):
    draw = getattr(stream(1, Purpose.SAMPLE, 1), name)
    assert stats.kstest(draw(BLOCK), LAWS[name].cdf).pvalue > 1e-5
    assert tails_are_right(draw, LAWS[name])


def test_normals_clipped_at_four_would_be_noticed():
    draw = stream(1, Purpose.SAMPLE, 1).standard_normal
    assert not tails_are_right(lambda size: draw(size).clip(-4, 4), stats.norm)


def test_streams_share_no_numbers_and_are_uncorrelated():
    keys = [(1,), (2,), (1, 0), (1, 1)]
    rows = [
        stream(seed, purpose, *key).random(4096)
        for seed in (0, 1, 2**32, 2**63 - 1)
        for purpose in list(Purpose)[:3]
        for key in keys
    ]
    assert len(np.unique(rows)) == np.size(rows)
    z = [64 * np.corrcoef(a, b)[0, 1] for a, b in combinations(rows, 2)]
    assert stats.kstest(z, "norm").pvalue > 1e-5 and np.abs(z).max() < 5.5


def test_the_lanes_of_one_stream_are_uncorrelated():
    x = stream(1, Purpose.SAMPLE, 1).standard_normal(BLOCK)
    for values in (x, (x**2 - 1) / np.sqrt(2)):
        assert max(abs(values[k:] @ values[:-k]) for k in range(1, 33)) < 5 * np.sqrt(BLOCK)


def test_no_two_uses_of_random_numbers_share_a_stream():
    for module in (
        "paper.lineages",
        "dynamics.relaxation",
        "outlook.questions",
        "outlook.second_simulation",
    ):
        import_module(f"nested_resetting.studies.{module}")
    lists = AnyPurpose.__subclasses__()
    numbers = [int(number) for uses in lists for number in uses.__members__.values()]
    assert len(lists) >= 5 and len(numbers) == len(set(numbers))
