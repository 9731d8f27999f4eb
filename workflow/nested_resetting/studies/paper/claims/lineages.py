"""Claims about the paper's mapping, against lineages that were traced through simulated resets."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.special import gammainc, ndtr

from nested_resetting import exact
from nested_resetting.judging.evidence import (
    Comparisons,
    binomial_test,
    never,
    together,
    uniformity_test,
    unit_variance_test,
)
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.observations import Observations
from nested_resetting.studies.paper.tables.mapping import last_common_time
from nested_resetting.validation import Floats

_WHOLE = "the total probability"
_WHOLE_OR_VARIANCE = "the total probability, or of the variance"
_STILL = 1e-4  # standard deviations


class Lineage:
    """One particle's lineage in every trial, at t_1, ..., t_n and then T = 0."""

    def __init__(self, traced: Observations, row: int) -> None:
        self.n = n = int(traced["particles"][row])
        self.times = np.column_stack(
            [-traced["ages"][:, row, :n], np.zeros(traced.arguments["trials"])]
        )
        self.chi = np.column_stack([traced["landings"][:, row, :n], traced["positions"][:, n - 1]])

    def increments(self, diffusion: float) -> Floats:
        """The increments of the path chi, each divided by its expected standard deviation."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.diff(self.chi) / np.sqrt(2 * diffusion * np.diff(self.times)))


def claims(traced: Observations) -> Iterator[Claim]:
    lineages = [Lineage(traced, row) for row in range(len(traced["particles"]))]
    pairs, chain = list(combinations(lineages, 2)), traced.arguments["chain"]
    trials = f"{traced.arguments['trials']:,} independent trials"
    yield Claim(
        "lineage_age_erlang",
        "(12), (13)",
        "The time since the lineage of x_n left the source has the Erlang(n, r) distribution.",
        f"The distribution functions are compared in {trials}, by the "
        "Dvoretzky-Kiefer-Wolfowitz bound.",
        together(
            uniformity_test(gammainc(a.n, -chain.reset_rate * a.times[:, 0])) for a in lineages
        ),
        _WHOLE,
        quantity="the distribution function of the age",
    )
    yield Claim(
        "lineage_increments_diffusive",
        "(12)",
        "The path chi of a lineage has independent Gaussian increments of variance 2D dt.",
        f"Their distribution, their variance and the distribution of their sum are tested in "
        f"{trials}.",
        together(_increments(lineage, chain.diffusion) for lineage in lineages),
        _WHOLE_OR_VARIANCE,
    )
    yield Claim(
        "copies_are_current",
        "(1)",
        "A reset goes to where the copied particle is now, and not to where it was.",
        "Copying an old position would give an increment of zero along a lineage. Such increments "
        f"are counted in {trials}, with an exact binomial test.",
        together(_standstills(lineage, chain.diffusion) for lineage in lineages),
        _WHOLE,
        quantity="the share of increments near 0",
    )
    yield Claim(
        "lineages_share_their_past",
        "(12), (13)",
        "Two lineages coincide before their last common time, and are independent after it.",
        f"In {trials}, the earlier resets must be equal, and the later displacements must be "
        "independent Gaussians.",
        together(_parting(*pair, chain.diffusion) for pair in pairs),
        _WHOLE_OR_VARIANCE,
    )
    walks = zip(traced["walkers"].tolist(), traced["walker_meetings"], strict=True)
    yield Claim(
        "meeting_two_walkers",
        "(16)",
        "Two random walkers first meet at site m with probability alpha_m.",
        f"An exact binomial test for each site of five starting pairs, in {trials}.",
        together(_meetings(n, m, counts, traced.arguments["trials"]) for (n, m), counts in walks),
        _WHOLE,
        quantity="a meeting probability",
    )
    sites = [np.bincount(_meeting_sites(a, b), minlength=a.n + 1) for a, b in pairs]
    yield Claim(
        "meeting_real_lineages",
        "(15), (16)",
        "The lineages of two particles last coincide on particle m with probability alpha_m.",
        f"An exact binomial test for each site of three pairs, in {trials}.",
        together(
            _meetings(a.n, b.n, k, traced.arguments["trials"])
            for (a, b), k in zip(pairs, sites, strict=True)
        ),
        _WHOLE,
        quantity="a meeting probability",
    )


def _standard_normal(values: Floats) -> Comparisons:
    shape = uniformity_test(ndtr(values.ravel())).about("the increments' distribution function")
    return together([shape, unit_variance_test(values).about("the increments' scaled variance")])


def _standstills(lineage: Lineage, diffusion: float) -> Comparisons:
    steps = lineage.increments(diffusion)
    return binomial_test(np.sum(np.abs(steps) < _STILL), steps.size, 2 * ndtr(_STILL) - 1)


def _increments(lineage: Lineage, diffusion: float) -> Comparisons:
    steps = lineage.increments(diffusion)
    return together(
        [_standard_normal(steps), _standard_normal(steps.sum(axis=1) / math.sqrt(lineage.n))]
    )


def _meeting_sites(first: Lineage, second: Lineage) -> np.ndarray:
    """In each trial, the last particle whose reset both lineages pass through, or else 0."""
    shared = first.times[:, :-1] == second.times[:, : first.n]
    return np.asarray((shared * np.arange(1, first.n + 1)).max(axis=1))


def _parting(first: Lineage, second: Lineage, diffusion: float) -> Comparisons:
    sites, other_times = _meeting_sites(first, second), second.times[:, : first.n + 1]
    before = np.arange(first.n + 1) < sites[:, None]
    differ = (first.times != other_times) | (first.chi != second.chi[:, : first.n + 1])
    met = np.flatnonzero(sites)
    parted = last_common_time(first.times, other_times)[met]
    where = np.where(
        first.times[met, sites[met]] == parted, *(a.chi[met, sites[met]] for a in (first, second))
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        one, two = (
            (a.chi[met, -1] - where) / np.sqrt(-2 * diffusion * parted) for a in (first, second)
        )
    rotated = [_standard_normal((one + sign * two) / math.sqrt(2)) for sign in (1, -1)]
    return together([never(differ & before).about("the number of unequal resets"), *rotated])


def _meetings(n: int, m: int, counts: np.ndarray, trials: int) -> Comparisons:
    chances = exact.meeting_probability(n, m - n, np.arange(n + 1))
    return binomial_test(counts[: n + 1], trials, chances)
