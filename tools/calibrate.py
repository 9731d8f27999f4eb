"""Count the false alarms of the statistical claims, by repeating them for many seeds.

    ./run python -m tools.calibrate [STUDY ...] [--repeats 3000] [--configfile FILE]

A study is paper, dynamics, approach (its second figure), outlook or networks/NAME. The study
"draws" is a backward run with no lags, which can afford enough draws for densities and kurtoses.
Unless a config file says otherwise, the runs are only just long enough to be trusted, where
Student's distribution is least accurate. The study "jackknife" tries the checks of `jackknife`.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import betaincinv
from tqdm import tqdm

from nested_resetting import exact
from nested_resetting.calls import Call
from nested_resetting.judging.steady_state import claims as steady_state
from nested_resetting.judging.steady_state.comparison import Comparison
from nested_resetting.judging.verdict import Claim, Verdict, judge
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.simulation.reproduction import one_seed
from nested_resetting.studies.dynamics import claims as dynamics
from nested_resetting.studies.dynamics import tables as dynamics_tables
from nested_resetting.studies.dynamics.approach import claims as approach
from nested_resetting.studies.dynamics.approach import tables as approach_tables
from nested_resetting.studies.network import claims as network
from nested_resetting.studies.network import tables as network_tables
from nested_resetting.studies.outlook import agreement
from nested_resetting.studies.outlook import claims as outlook
from nested_resetting.studies.outlook.tables import tabulate
from nested_resetting.studies.paper import claims as paper
from nested_resetting.studies.paper.tables.comparison import compare
from nested_resetting.studies.paper.tables.convergence import fit_convergence
from tools import calibrate_jackknife
from tools.configured import Configured

SHORT = Path(__file__).with_name("calibrate.yaml")
_DRAWS_DURATION = 3e5
LEVELS = (0.1, 0.01, 0.001)


@cache
def _configured(file: Path) -> Configured:
    return Configured(file)


@cache
def _network(file: Path, name: str) -> Experiment:
    return _configured(file).network(name)


def verdicts(file: Path, study: str, repeat: int) -> list[Verdict]:
    """The workflow's statistical claims, for a set of seeds that no other repeat uses."""
    count = len(_configured(file).seeds)
    seeds = range(repeat * count, (repeat + 1) * count)
    return judge(list(_claims(file, study, seeds)), _configured(file).effort())


def _claims(file: Path, study: str, seeds: range) -> Iterable[Claim]:
    def pooled(experiment: Any) -> Any:
        records = (one_seed(experiment, seed) for seed in seeds)
        return pool_observations(records) if isinstance(experiment, Call) else pool(records)

    configured = _configured(file)
    if study == "paper":
        runs = [
            [one_seed(experiment, seed) for seed in seeds] for experiment in configured.chains()
        ]
        chains = list(map(pool, runs))
        tables = compare(chains) | fit_convergence(runs[-1])
        return paper.simulated_claims(chains, one_seed(configured.lineages(), seeds[0]), tables)
    if study == "dynamics":
        relaxation, steady = configured.dynamics()
        relaxed, run = one_seed(relaxation, seeds[0]), pooled(steady)
        return dynamics.simulated_claims(relaxed, run, dynamics_tables.tabulate(relaxed, run))
    if study == "approach":
        run = pooled(configured.approach())
        return approach.simulated_claims(run, approach_tables.tabulate(run))
    if study == "outlook":
        given = {
            key: configured.settings["outlook"][key]
            for key in ("chain_length", "targets", "trials")
        }
        second = pooled(Call("outlook.second_simulation.simulate", given))
        tables = tabulate(run := pooled(configured.outlook()))
        return [*outlook.simulated_claims(run, tables), *agreement.claims(tables, second)]
    if study == "draws":
        draws = Experiment(_network(file, "forward").model, _DRAWS_DURATION, backward=True)
        return steady_state.claims([Comparison(pooled(draws))])
    run = pooled(_network(file, study.removeprefix("networks/")))
    covariances = exact.covariance_matrix(run.model)
    tables = network_tables.compare(run.model, run, covariances)
    return network.simulated_claims(run, covariances, tables)


def summary(outcomes: list[list[Verdict]]) -> str:
    """For each claim, the share of repeats whose p-value is at or below each level."""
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
    parser.add_argument("studies", nargs="*", default=["paper"])
    parser.add_argument("--repeats", type=int, default=3000)
    parser.add_argument("--cores", type=int)
    parser.add_argument("--configfile", type=Path, default=SHORT)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.cores) as workers:
        for study in options.studies:
            if study == "jackknife":
                mapped = partial(workers.map, chunksize=50)
                print(f"\n## {study}\n\n{calibrate_jackknife.summary(options.repeats, mapped)}")
                continue
            repeats = range(options.repeats)
            outcomes = workers.map(partial(verdicts, options.configfile, study), repeats)
            found = list(tqdm(outcomes, total=len(repeats), disable=None))
            print(f"\n## {study}\n\n{summary(found)}", flush=True)


if __name__ == "__main__":
    main()
