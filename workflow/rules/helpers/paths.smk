# The paths of a study's files. A "part" is a study's name, or a folder within `results` that has
# claims and a summary of its own, such as that of one network.

import re

from nested_resetting.errors import InputError, suggestion

OWNERS = {each.place: each for each in STUDIES.values() if each.place}
FIGURES = {}  # by part: the path of each figure within `figures`, by its name and in their order
OWN_FOLDER = f"(?:{'|'.join(sorted(OWNERS))})(?:/[A-Za-z0-9_][\\w.-]*)*"


wildcard_constraints:
    seed=r"0|[1-9]\d*",
    study=OWN_FOLDER,


def owner_of(part):
    """The study to which a part belongs. A rule file that names no study ends the run."""
    top = part.partition("/")[0]
    if not (study := OWNERS.get(top) or STUDIES.get(top)):
        sys.exit(f"Error: a rule file names the unknown study {part!r}{suggestion(part, STUDIES)}")
    return study


def require_own_folder(folder):
    """Refuse a folder for simulations that no rule would make, or that is another study's."""
    patterns = [OWN_FOLDER, *(each.format(".+") for each in SIMULATIONS.other_folders)]
    if not any(re.fullmatch(pattern, str(folder)) for pattern in patterns):
        raise InputError(
            f"a simulation's folder must be the study's name, or lie within it as in "
            f'"STUDY/PART", with letters, digits and _.- in each name; got {folder!r}'
        )
    SET_ASIDE.require_own(str(folder))


def tables(folder, *names):
    return [f"{folder}/{name}.csv" for name in names]


def seeds(folder):
    return [f"{folder}/seed{seed}.h5" for seed in SEEDS]


def figure_files(path):
    formats = dict.fromkeys(["pdf", "png", *sorted(SETTINGS["figures"]["formats"])])
    return [f"figures/{path}.{suffix}" for suffix in formats]


def figure_path(figure):
    """The path of "STUDY/NAME" within `figures`. A figure with its study's name lies on top."""
    study, name = figure.split("/")
    return name if study == name else str(Path(owner_of(study).place, name))


def folder_of(part):
    return str(Path("results", STUDIES[part].place if part in STUDIES else part))


def figures_of(part):
    return [file for path in FIGURES.get(part, {}).values() for file in figure_files(path)]


def results_of(part):
    owner_of(part)
    names = ("claims.json", "claims.md", "summary.pdf", "quotes.tex", "claims.ok")
    return [*figures_of(part), *(f"{folder_of(part)}/{name}" for name in names)]
