# The study gap: how far apart are neighbours in the chain?
#
# Each step below calls one function of this folder. For example, "gap.tables.tabulate" is the
# function tabulate in tables.py. The settings and their defaults are in settings.yaml.
# The manual of nested-resetting explains every helper, in docs/study-reference.md.

# Simulate each seed, and pool the seeds. There is one point, or one for each value of a scan.
for folder, point in points_of("gap").items():
    by_seed(
        folder,
        "gap.simulations.squared_gaps",
        chain=chain_of(point["length"]),  # with D, r and the source of the section `model`
        draws=point["draws"],
    )


# Turn the pooled seeds of all points into the table results/gap/gaps.csv.
use rule tabulate as tabulate_gap with:
    input:
        to_tabulate("gap.tables.tabulate", {"points": points_of("gap")}),
    output:
        new_tables("gap", "results/gap", "gaps"),
    log:
        "logs/gap/tabulate.log",
    localrule: True  # on a cluster, this job is too short to be worth submitting


# Judge the claims about that table. If one is inconclusive, the advice is to raise `draws`.
use rule judge as judge_gap with:
    input:
        to_judge(
            "gap.claims.claims",
            {"tables": tables("results/gap", "gaps")},
            effort=effort("studies.gap", "draws"),
        ),
    output:
        new_claims("gap", "results/gap"),
    log:
        "logs/gap/judge.log",
    localrule: True


# Draw the table with figures/gap.py. The caption is captions/gap.rst.
use rule draw as draw_gap with:
    input:
        to_draw("gap/gap", tables("results/gap", "gaps")),
    output:
        new_figure("gap", "gap/gap"),
    log:
        "logs/gap/draw.log",
    localrule: True


rule gap:
    """The figure, the claims and the summary. It ends with an error if a claim fails."""
    input:
        results_of("gap"),
