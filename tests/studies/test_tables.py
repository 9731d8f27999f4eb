"""The claims read every table that a figure draws, and notice one entry that is 0.5 % off."""

import numpy as np
import pytest

from nested_resetting import Chain, exact
from nested_resetting.judging import second_route
from nested_resetting.simulation import load
from nested_resetting.storage.tables import read_tables, table
from nested_resetting.studies.dynamics import claims as dynamics
from nested_resetting.studies.network import claims as network
from nested_resetting.studies.outlook import claims as outlook
from nested_resetting.studies.paper import claims as paper
from tools.plans import Plans

# What only places or names a symbol. All other columns of floats are checked.
LAYOUT = {"nodes": {"x", "y"}}
THEORY = {"exact", "log_correlation", "length", "correlation", "lower", "upper", "independent"}


def judged(study, finished, beyond, monkeypatch):
    """The arguments with which the study calls the claim about its tables."""
    project, folder = (finished, "tables") if study == "paper" else (beyond, study)
    tables = read_tables((project / "results" / folder).glob("*.csv"))

    def read(name):
        return load(project / "results" / name)

    class Called(Exception):
        pass

    def stop(*arguments):
        raise Called(*arguments)

    with monkeypatch.context() as patch, pytest.raises(Called) as called:
        patch.setattr(second_route, "claim", stop)
        if study == "paper":
            plans = Plans(project / "config.yaml")
            runs = [read(f"pooled/n{n}.h5") for n in (1, 3)]
            seeds = [read(f"simulations/n3/seed{seed}.h5") for seed in (1, 2)]
            files = {"runs": runs, "seeds": seeds, "traced": read("simulations/lineages.h5")}
            paper.claims(plans.chain, **plans.settings["analysis"], **files, tables=tables)
        elif study == "dynamics":
            dynamics.claims(read("dynamics/relaxation.h5"), read("dynamics/pooled.h5"), [], tables)
        elif study == "outlook":
            outlook.claims(read("outlook/pooled.h5"), None, [], tables)
        else:
            network.claims((run := read(f"{study}/pooled.h5")).model, run, [], tables)
    return called.value.args


def holds(tables, *rest):
    found = second_route.claim(tables, *rest).evidence
    return found.deviation <= found.threshold


@pytest.mark.parametrize(
    "study",
    ["paper", "dynamics", "networks/feedback", pytest.param("outlook", marks=pytest.mark.slow)],
)
def test_an_error_in_any_column_of_any_table_is_caught(study, finished, beyond, monkeypatch):
    tables, again, routes, *rest = judged(study, finished, beyond, monkeypatch)
    assert holds(tables, again, routes, *rest)
    rng, missed = np.random.default_rng(0), []
    for name, columns in tables.items():
        for column, values in columns.items():
            if values.dtype.kind != "f" or column in LAYOUT.get(name, ()) or not values.any():
                continue
            wrong = values.copy()
            wrong[rng.choice(np.flatnonzero(np.abs(values) > 1e-100))] *= 1.005
            planted = {name: columns | {column: wrong}}
            # A fault in a formula would be in the tables that are made anew, too.
            if holds(planted, planted if column in THEORY else again, routes, *rest):
                missed.append((name, column))
    assert not missed


def test_far_covariances_that_are_a_fifth_off_are_caught():
    chain = Chain(32)
    n, m = np.triu_indices(32, 1)
    pairs = table(n=n + 1, j=m - n, exact=exact.correlation(chain, n + 1, m + 1))
    check = {}, paper.routes(chain, []), paper.TOLERANCE, ""
    assert holds({"correlations": pairs}, *check)
    pairs["exact"][pairs["j"] >= 16] *= 1.2
    assert not holds({"correlations": pairs}, *check)


def test_a_new_table_cannot_be_left_out():
    with pytest.raises(ValueError, match="'new' has no second route"):
        second_route.claim({"new": {}}, {}, {}, 1e-5, "")
