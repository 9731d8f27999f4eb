"""The steps of our studies, called in the test's own process on runs that it has at hand."""

from nested_resetting.judging.verdict import Effort, judge
from nested_resetting.simulation import load
from nested_resetting.storage.tables import read_tables
from nested_resetting.studies.dynamics import claims as dynamics
from nested_resetting.studies.dynamics.approach import checks as approach
from nested_resetting.studies.network import checks as network_columns
from nested_resetting.studies.network import claims as network
from nested_resetting.studies.network.tables import compare, solve
from nested_resetting.studies.outlook import checks as outlook
from nested_resetting.studies.paper import claims as paper


def verdicts_on(claims):
    return {verdict.id: verdict for verdict in judge(list(claims), Effort("length", 1e4, 1e13))}


def network_claims(run):
    """The statistical claims about a network's run."""
    covariances = solve(run.model)["covariances"]
    return network.simulated_claims(run, covariances, compare(run.model, run, covariances))


def tables_of(project, folder):
    return dict(read_tables(sorted((project / "results" / folder).glob("*.csv"))))


def checks_of(study, project):
    """A function from a finished study's tables to their checks, and the study's tolerance."""

    def read(name):
        return load(project / "results" / name)

    if study == "tables":
        runs, traced = [read(f"pooled/n{n}.h5") for n in (1, 3)], read("simulations/lineages.h5")
        seeds = [read(f"simulations/n3/seed{seed}.h5") for seed in (1, 2)]
        chain = runs[-1].model
        assert 1 not in (chain.diffusion, chain.reset_rate)
        return lambda tables: paper.checks(chain, runs, seeds, traced, tables), paper.TOLERANCE
    run = read(f"{study}/pooled.h5")
    if study == "dynamics":
        relaxation = read("dynamics/relaxation.h5")
        checks = {
            **dynamics.checks(relaxation, run),
            **approach.checks(read("dynamics/approach/pooled.h5")),
        }
        return lambda _: checks, 1e-5
    if study == "outlook":
        return lambda _: outlook.checks(run), 5e-4
    covariances = solve(run.model)["covariances"]
    return (
        lambda tables: network_columns.checks(run.model, tables["nodes"], covariances, run),
        network.TOLERANCE,
    )
