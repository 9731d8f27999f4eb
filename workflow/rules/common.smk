# The validated configuration, and the functions that rules share.

import runpy
from pathlib import Path

WORKFLOW = Path(str(workflow.current_basedir)).parent
runpy.run_path(str(WORKFLOW / "scripts/find_library.py"))

from nested_resetting.orchestration.session import Session, by_wildcards, study_of
from nested_resetting.orchestration.tasks import task
from nested_resetting.settings.schema import NETWORK_NAME

SESSION = Session(workflow, config, WORKFLOW.parent)
PLANS, SETTINGS = SESSION.plans, SESSION.plans.settings


wildcard_constraints:
    n=r"[1-9]\d*",
    seed=r"0|[1-9]\d*",
    network=NETWORK_NAME,
    study=f"dynamics|outlook|networks/{NETWORK_NAME}",


def tables(folder, *names):
    return [f"{folder}/{name}.csv" for name in names]


def seeds(folder):
    return [f"{folder}/seed{seed}.h5" for seed in PLANS.seeds]


def figure_files(*names):
    return [f"figures/{name}.{suffix}" for name in names for suffix in ("pdf", "png")]


def figures_of(study):
    """A study with several figures has a folder of captions, one for each."""
    captions = sorted((WORKFLOW / "report" / study).glob("*.rst"))
    names = [f"{study}/{caption.stem}".removeprefix("paper/") for caption in captions]
    return figure_files(*names or [study])


def results_of(study):
    folder = "results" if study == "paper" else f"results/{study}"
    return [*figures_of(study), *(f"{folder}/claims.{kind}" for kind in ("json", "md", "ok"))]


def for_networks(files):
    return by_wildcards(
        lambda wildcards: [f for name in PLANS.network_names() for f in files(name)]
    )


def in_report(path, caption, category, content):
    return report(
        path, str(WORKFLOW / f"report/{caption}.rst"), category, labels={"content": content}
    )


def new_tables(category, folder, *names):
    return [in_report(f"{folder}/{name}.csv", "table", category, f"table {name}") for name in names]


def new_figure(category, name, caption=None):
    pdf, png = figure_files(name)
    caption = caption or (name if Path(name).parent.name else f"paper/{name}")
    return [pdf, in_report(png, caption, category, "figure")]


def new_claims(category, folder):
    page = in_report(f"{folder}/claims.html", "claims", category, "claims")
    return [f"{folder}/claims.json", f"{folder}/claims.md", page]


def drawing(module):
    """A figure is drawn by the module that has its name."""
    return task(".".join(["figures", *Path(module).parts, "draw"]), dpi=SETTINGS.figures.dpi)
