# The outputs of a study's rules, each with its place in the HTML report.

from nested_resetting.judging.tally import overview, read_claims
from nested_resetting.pipeline.planning.captions import for_the_report


def in_report(path, caption, category, content):
    def labels(wildcards):
        """Snakemake asks for labels only as it writes a report. Its first page shows `verdicts`."""
        PLANNER.require_current_results()
        shown = {"content": content.format(**wildcards)}
        if content == "claims":
            # The folder of results may have the prefix of a workflow that imports this one.
            page = results_folder().parent / path.format(**wildcards)
            shown["verdicts"] = overview(read_claims(page.with_suffix(".json")))
        return shown

    return report(path, str(caption), category, labels=labels)


def new_tables(category, folder, *names):
    caption = WORKFLOW / "report/table.rst"
    SUMMARIES.note_tables(tables(folder, *names))
    return [in_report(f"{folder}/{name}.csv", caption, category, f"table {name}") for name in names]


def new_figure(category, figure, path=None):
    """The outputs of a figure. A rule that gives its own `path` must list it in FIGURES itself."""
    study, name = figure.split("/")
    pdf, png, *others = figure_files(path or figure_path(figure))
    if not path:
        FIGURES.setdefault(study, {})[name] = figure_path(figure)
    caption = STUDIES[study].folder / f"captions/{name}.rst"
    return [pdf, in_report(png, for_the_report(caption), category, "figure"), *others]


def new_claims(category, folder):
    page = in_report(f"{folder}/claims.html", WORKFLOW / "report/claims.rst", category, "claims")
    return [f"{folder}/claims.json", f"{folder}/claims.md", page]


def new_summary(folder, content):
    caption = WORKFLOW / "report/summary.rst"
    pdf = in_report(f"{folder}/summary.pdf", caption, "Claims", f"summary of {content}")
    return [pdf, f"{folder}/settings.yaml", f"{folder}/quotes.tex"]
