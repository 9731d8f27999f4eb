# The rules of the study my_study. Every study that has no rules.smk gets these, with its own names.
#
# Each step calls one function of the study's folder. For example, "my_study.tables.tabulate" is the
# function tabulate in tables.py. The manual of nested-resetting explains every helper, in
# docs/study-reference.md.


# Simulate each seed at each point of the scan, pool the seeds, and turn them into the tables.
use rule tabulate as tabulate_my_study with:
    input:
        to_tabulate(
            "my_study.tables.tabulate",
            {"points": by_point("my_study.simulations.simulate")},
        ),
    output:
        new_tables("my_study", "results/my_study", "my_table"),
    log:
        "logs/my_study/tabulate.log",


# Judge the claims about those tables. If the function's name is "", there are no claims.
use rule judge as judge_my_study with:
    input:
        to_judge(
            "my_study.claims.claims",
            {"tables": tables("results/my_study", "my_table")},
            effort=effort_of("my_study"),
        ),
    output:
        new_claims("my_study", "results/my_study"),
    log:
        "logs/my_study/judge.log",
    localrule: True  # on a cluster, this job is too short to be worth submitting


# Draw the tables with figures/my_figure.py. The caption is captions/my_figure.rst.
use rule draw as draw_my_study with:
    input:
        to_draw("my_study/my_figure", tables("results/my_study", "my_table")),
    output:
        new_figure("my_study", "my_study/my_figure"),
    log:
        "logs/my_study/draw.log",
    localrule: True


opened_by("my_study", "my_study.summary.opening", tables("results/my_study", "my_table"))


rule my_study:
    """The figures, the claims and the summary. It ends with an error if a claim fails."""
    input:
        results_of("my_study"),
