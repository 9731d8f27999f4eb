# The study my_study: how far apart are neighbours in the chain?
#
# Each step below calls one function of this folder. For example, "my_study.tables.tabulate" is the
# function tabulate in tables.py. The settings and their defaults are in settings.yaml.
# The manual of nested-resetting explains every helper, in docs/study-reference.md.

# Simulate each seed, and pool the seeds. There is one point, or one for each value of a scan.
for folder, point in points_of("my_study").items():
    by_seed(
        folder,
        "my_study.simulations.squared_gaps",
        chain=chain_of(point["length"]),  # with D, r and the source of the section `model`
        draws=point["draws"],
    )


# Turn the pooled seeds of all points into the table results/my_study/gaps.csv.
use rule tabulate as tabulate_my_study with:
    input:
        to_tabulate("my_study.tables.tabulate", {"points": points_of("my_study")}),
    output:
        new_tables("my_study", "results/my_study", "gaps"),
    log:
        "logs/my_study/tabulate.log",
    localrule: True  # on a cluster, this job is too short to be worth submitting


# Judge the claims about that table. If one is inconclusive, the advice is to raise `draws`.
use rule judge as judge_my_study with:
    input:
        to_judge(
            "my_study.claims.claims",
            {"tables": tables("results/my_study", "gaps")},
            effort=effort("studies.my_study", "draws"),
        ),
    output:
        new_claims("my_study", "results/my_study"),
    log:
        "logs/my_study/judge.log",
    localrule: True


# Draw the table with figures/my_study.py. The caption is captions/my_study.rst.
use rule draw as draw_my_study with:
    input:
        to_draw("my_study/my_study", tables("results/my_study", "gaps")),
    output:
        new_figure("my_study", "my_study/my_study"),
    log:
        "logs/my_study/draw.log",
    localrule: True


rule my_study:
    """The figure, the claims and the summary. It ends with an error if a claim fails."""
    input:
        results_of("my_study"),
