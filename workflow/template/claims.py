from typing import Any

from nested_resetting.study import Claim, Estimate, student_test


def claims(tables: Any) -> Any:
    gaps = tables["gaps"]
    measured, exact = Estimate(gaps["simulated"], gaps["error"]), gaps["exact"]
    test = student_test(measured, exact, gaps["draws"].min(), exact, gaps["shortfall"])
    statement = "The mean square gap between neighbours follows from their means and covariances."
    method, gap = "Student's t-test.", "a mean square gap"
    yield Claim("mean_square_gaps", "(14)", statement, method, test, "each value", quantity=gap)
