# The outputs of a study's rules, each with its place in the HTML report.

import json

from nested_resetting.planning.as_written import as_yaml, chosen


def in_report(path, caption, category, content):
    def labels(wildcards):
        """Snakemake asks for labels only as it writes a report, and before its first page."""
        PLANNER.require_current_results()
        first_page = config.setdefault("report", {"claims": {}, "settings": settings_for_report()})
        if content == "claims":
            folder = Path(path.format(**wildcards)).parent
            first_page["claims"][category.format(**wildcards)] = verdicts(folder)
        return {"content": content.format(**wildcards)}

    return report(path, str(caption), category, labels=labels)


def verdicts(folder):
    """The claims of a folder within `results`, which may have an importing workflow's prefix."""
    path = results_folder().parent / folder / "claims.json"
    return json.loads(path.read_text("utf-8"))["claims"]


def settings_for_report():
    return as_yaml(chosen(SETTINGS, [section for section in SETTINGS if SETTINGS[section]]))


def new_tables(category, folder, *names):
    caption = WORKFLOW / "report/table.rst"
    return [in_report(f"{folder}/{name}.csv", caption, category, f"table {name}") for name in names]


def new_figure(category, figure, path=None):
    study, name = figure.split("/")
    pdf, png = figure_files(path or figure_path(figure))
    caption = CAPTIONS.setdefault(study, {})[name] = STUDIES / study / f"captions/{name}.rst"
    return [pdf, in_report(png, caption, category, "figure")]


def new_claims(category, folder):
    page = in_report(f"{folder}/claims.html", WORKFLOW / "report/claims.rst", category, "claims")
    return [f"{folder}/claims.json", f"{folder}/claims.md", page]


def new_summary(folder, content):
    caption = WORKFLOW / "report/summary.rst"
    pdf = in_report(f"{folder}/summary.pdf", caption, "Claims", f"summary of {content}")
    return [pdf, f"{folder}/settings.yaml"]
