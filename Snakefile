# Reproduce the figures of arXiv:2502.03225 and check its claims. See README.md.

from snakemake.utils import min_version

min_version("8.30")


include: "workflow/rules/helpers/settings.smk"
include: "workflow/rules/steps.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/dynamics.smk"
include: "workflow/rules/network.smk"
include: "workflow/rules/outlook.smk"
include: "workflow/rules/variations.smk"


report: "workflow/report/workflow.rst"


rule all:
    """The paper's figures, claims and summary; it fails if a claim does."""
    default_target: True
    input:
        results_of("paper"),


rule paper:
    """The same outputs as `all`, whatever the verdicts."""
    input:
        figures_of("paper"),
        multiext("results/claims", ".json", ".md"),
        "results/summary.pdf",
        "results/quotes.tex",


rule dynamics:
    """The chain's relaxation and its correlations at a time lag."""
    input:
        results_of("dynamics"),


rule networks:
    """Tables, claims and a figure for each network in the configuration."""
    input:
        lambda _: [
            file for name in NETWORK_CALLS.names() for file in results_of(f"networks/{name}")
        ],


rule exact_networks:
    """The networks' exact tables and figures alone, with no simulation."""
    input:
        lambda _: expand(figure_files("networks/exact/{name}"), name=NETWORK_CALLS.names()),


rule outlook:
    """First passage, extremes, entropy production and information."""
    input:
        results_of("outlook"),


rule variations:
    """The chain with other motions and clocks, beside the paper's model."""
    input:
        results_of("variations"),


# Every further study, such as those in your own folder `studies`. See docs/studies.md.
for further in STUDIES.values():
    if further.name not in (
        "paper",
        "dynamics",
        "network",
        "outlook",
        "variations",
        *SET_ASIDE.causes,
    ):
        with SET_ASIDE.reading_rules_of(further):
            if further.rule_file:

                include: further.rule_file

            else:
                list_standard_rules(further)


# The path is absolute, since after a mistake in a rule file Snakemake stays in that file's folder.
include: WORKFLOW / "rules/helpers/listed_rules.smk"


if HOST.imports_us:
    HOST.at_the_end(PLANNER.ending.check)
else:

    onstart:
        HOST.require_packages()

    onsuccess:
        if complaint := PLANNER.ending.check():
            sys.exit(complaint)

    onerror:
        PLANNER.ending.check()
