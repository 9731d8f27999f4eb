# The validated configuration, and the functions that rules share.

import gc
import inspect
import runpy
import shlex
import sys
from functools import cache
from pathlib import Path

ROOT = Path(workflow.basedir)
runpy.run_path(str(ROOT / "workflow/scripts/find_library.py"))

from nested_resetting.orchestration import messages
from nested_resetting.orchestration.cost import Cost
from nested_resetting.orchestration.fingerprint import fingerprint
from nested_resetting.orchestration.stale_lock import release_if_abandoned
from nested_resetting.settings.layers import load_study
from nested_resetting.settings.schema import NETWORK_NAME
from nested_resetting.validation import InputError, suggestion

# Planning thousands of jobs makes many objects and little garbage.
gc.set_threshold(200_000)

# Snakemake pastes the path of Python into shell commands as it is, spaces and all.
if Path(sys.executable).exists():
    sys.executable = shlex.quote(sys.executable)

# There is no `configfile:`, because Snakemake's reader would hide repeated keys and line numbers.
try:
    base = Path("config.yaml") if Path("config.yaml").exists() else ROOT / "config.yaml"
    given = workflow.config_settings
    STUDY = load_study([base, *given.configfiles], given.config)
    if workflow.is_main_process and release_if_abandoned():
        logger.warning("Released the lock of a run that was killed.")
except (InputError, OSError) as error:
    sys.exit(f"Error: {error}")

config.clear()
config.update(STUDY.parameters("simulation", "analysis"))

CHAIN = STUDY.chain.describe()
SEEDS = list(STUDY.seeds)
PAPER_FIGURES = [
    f"figures/{name}.{suffix}"
    for name in (
        "fig1_steady_state",
        "fig2_mapping",
        "fig3_correlations",
        "figS1_trajectory",
        "figS2_two_trajectories",
        "figS3_random_walk",
        "figS4_convergence",
        "extra_correlation_range",
    )
    for suffix in ("pdf", "png")
]


wildcard_constraints:
    n=r"[1-9]\d*",
    seed=r"0|[1-9]\d*",
    network=NETWORK_NAME,


def code(script, *modules):
    """As a parameter, it reruns a rule's jobs when code that they import has changed."""
    return fingerprint(ROOT / f"workflow/scripts/{script}.py", *modules)


def tables(*names, folder="results/tables"):
    return {name: f"{folder}/{name}.csv" for name in names}


def reported(category, *names, folder="results/tables"):
    """Tables, filed in the report beside the figure that shows them."""
    return {
        name: report(
            path,
            caption="../report/table.rst",
            category=category,
            labels={"content": f"table {name}"},
        )
        for name, path in tables(*names, folder=folder).items()
    }


def drawn(name, category, caption=None):
    return {
        "pdf": f"figures/{name}.pdf",
        "png": report(
            f"figures/{name}.png",
            caption=f"../report/{caption or name}.rst",
            category=category,
            labels={"content": "figure"},
        ),
    }


def drawing(module, parameters):
    return {
        "module": module,
        "parameters": parameters,
        "dpi": STUDY.settings.figures.dpi,
        "code": code("plot", f"nested_resetting.figures.{module}"),
    }


def judged(folder, category):
    return {
        "json": f"{folder}/claims.json",
        "md": f"{folder}/claims.md",
        "html": report(
            f"{folder}/claims.html",
            caption="../report/claims.rst",
            category=category,
            labels={"content": "claims"},
        ),
    }


@cache
def work(n=None, network=None):
    """The plan, as plain data, and the cost of a chain, a network, or else the lagged chain."""
    if n is not None:
        if int(n) not in STUDY.chains:
            sys.exit(f"Error: {n} is not among simulation.chain_lengths")
        plan = STUDY.chains[int(n)]
    elif network is not None:
        if network not in STUDY.networks:
            hint = suggestion(network, STUDY.networks)
            sys.exit(f"Error: the configuration has no network {network!r}{hint}")
        plan = STUDY.networks[network]
    else:
        plan = STUDY.dynamics
    return plan.describe(), Cost.of(plan)


def per_job(function):
    """Snakemake works out such a function's signature several times for each job, unless told."""
    function.__signature__ = inspect.signature(function)
    return function


@per_job
def plan_of(wildcards):
    return work(wildcards.get("n"), wildcards.get("network"))[0]


def cost_of(wildcards):
    return work(wildcards.get("n"), wildcards.get("network"))[1]


@per_job
def memory_of(wildcards, attempt):
    return cost_of(wildcards).memory_mb(attempt, copies=2)


@per_job
def runtime_of(wildcards, attempt):
    return cost_of(wildcards).runtime_minutes(attempt)


@per_job
def group_of(wildcards):
    """Only if a profile asks for groups, since they slow the planning."""
    wanted = "short" in workflow.group_settings.group_components
    return "short" if wanted and cost_of(wildcards).is_short else None


def growing(amount):
    """A resource that each retry asks for once more."""
    return lambda wildcards, attempt: attempt * amount


def memory_for_runs(copies):
    """For a job that holds so many copies of the sums of every chain."""
    costs = [work(str(n))[1] for n in STUDY.lengths]
    return growing(500 + sum(round(1.5 * copies * cost.sums_mb) for cost in costs))


def network_targets(wildcards):
    if not STUDY.networks:
        sys.exit("Error: name edge lists under `networks` in the configuration first")
    figures = multiext("figures/networks/{name}", ".pdf", ".png")
    claims = multiext("results/networks/{name}/claims", ".json", ".md", ".ok")
    return expand([*map(str, figures), *map(str, claims)], name=STUDY.networks)


def announce_work():
    simulations = [job for job in workflow.dag.needrun_jobs() if job.benchmark]
    steady = [job for job in simulations if "seed" in job.wildcards_dict]
    logger.warning(messages.work_ahead([cost_of(job.wildcards) for job in steady]))


def announce_outcome(only_if_judged=False):
    jobs = list(workflow.dag.jobs)
    pending = [job for job in jobs if job.output and workflow.dag.needrun(job)]
    unfinished = [job for job in pending if not workflow.dag.finished(job)]
    if not only_if_judged or all(job.output[0].endswith(".ok") for job in unfinished):
        outputs = [str(path) for job in jobs for path in job.output]
        if summary := messages.outcome(outputs):
            logger.warning(summary)
