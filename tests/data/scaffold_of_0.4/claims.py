"""What the study claims. Each claim gets the verdict holds, fails or inconclusive."""

from collections.abc import Iterator
from typing import Any

from nested_resetting.study import Claim, Estimate, student_test

# Squares are skewed. With fewer draws than this, their mean is too far from Gaussian for the test.
FEWEST_DRAWS = 10_000


def claims(tables: Any) -> Iterator[Claim]:
    gaps = tables["gaps"]
    evidence = student_test(
        Estimate(gaps["simulated"], gaps["error"]),
        gaps["exact"],
        batches=gaps["draws"].min(),  # the number of independent values behind each mean
        scale=gaps["exact"],  # the claim's resolution is stated as a share of this
        shortfall=FEWEST_DRAWS / gaps["draws"],  # above 1, the claim is inconclusive
    )
    yield Claim(
        id="mean_square_gaps",
        equation="(14)",  # of the paper, or "none"
        statement="The mean square gap between neighbours follows from the exact covariances.",
        method="Student's t-test on independent draws, for every pair of neighbours.",
        evidence=evidence,
        resolution_of="each mean square gap",
    )
