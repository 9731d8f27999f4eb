"""How often do the statistical claims cry wolf? Repeat them for many seeds, and count.

    ./run python -m tools.calibrate [--repeats 3000] [--configfile FILE]

Unless a file says otherwise, the runs are only just long enough to be trusted, which is where
Student's law is least accurate.
"""

import argparse
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from nested_resetting.claims.suites import simulated_claims
from nested_resetting.settings.study import Study
from scipy.special import betaincinv
from tqdm import tqdm

from nested_resetting.analysis.convergence import fit_convergence
from nested_resetting.claims.verdict import Verdict, judge
from nested_resetting.measurement.pooling import pool
from nested_resetting.settings.layers import load_study
from nested_resetting.simulation.lineages import trace_lineages
from nested_resetting.simulation.steady_state import carry_out

SHORT = {"simulation": {"chain_lengths": [1, 2, 8], "seeds": 1, "resets_per_particle": 2.2e5}}
LEVELS = (0.1, 0.01, 0.001)


def verdicts(study: Study, repeat: int) -> list[Verdict]:
    """The workflow's statistical claims, for a set of seeds that no other repeat uses."""
    seeds = range(repeat * len(study.seeds), (repeat + 1) * len(study.seeds))
    runs = [[carry_out(plan, seed) for seed in seeds] for plan in study.chains.values()]
    fits = fit_convergence(study.chain, runs[-1])
    traced = trace_lineages(study.chain, study.lineage_trials, seeds[0])
    return judge(simulated_claims(study.chain, [pool(each) for each in runs], traced, fits))


def summary(outcomes: list[list[Verdict]]) -> str:
    by_claim = defaultdict(list)
    for outcome in outcomes:
        for verdict in outcome:
            by_claim[verdict.id].append(verdict)
    lines = ["| Claim | " + " | ".join(f"p ≤ {level}" for level in LEVELS) + " | Failures |"]
    lines.append("|---" * (len(LEVELS) + 2) + "|")
    for name, found in by_claim.items():
        p_values = np.array([v.p_value for v in found if v.p_value is not None])
        shares = [f"{np.mean(p_values <= p):.4f}" if p_values.size else "n/a" for p in LEVELS]
        lines.append(f"| `{name}` | {' | '.join(shares)} | {_failures(found)} |")
    alarms, repeats = sum(_failures(outcome) > 0 for outcome in outcomes), len(outcomes)
    bound = betaincinv(alarms + 1, repeats - alarms, 0.95) if alarms < repeats else 1
    lines += ["", f"False alarms: {alarms} in {repeats:,} repeats."]
    lines.append(f"With 95 % confidence, their rate is below {100 * bound:.3g} %.")
    return "\n".join(lines)


def _failures(found: list[Verdict]) -> int:
    return sum(verdict.verdict == "fails" for verdict in found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3000)
    parser.add_argument("--cores", type=int)
    parser.add_argument("--configfile")
    options = parser.parse_args()
    study = load_study([options.configfile]) if options.configfile else load_study([], SHORT)
    with ProcessPoolExecutor(options.cores) as workers:
        outcomes = workers.map(partial(verdicts, study), range(options.repeats))
        print(summary(list(tqdm(outcomes, total=options.repeats))))


if __name__ == "__main__":
    main()
