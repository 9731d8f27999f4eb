# Reproduce the figures of arXiv:2502.03225 and check its claims. See README.md.


include: "workflow/rules/common.smk"


report: "workflow/report/workflow.rst"


rule all:
    """The paper's figures and claims; it fails if a claim does."""
    default_target: True
    input:
        PAPER_FIGURES,
        "results/claims.ok",
        multiext("results/claims", ".json", ".md"),


rule paper:
    """The same outputs, whatever the verdicts."""
    input:
        PAPER_FIGURES,
        multiext("results/claims", ".json", ".md"),


rule networks:
    """Tables, claims and a figure for each edge list in the configuration."""
    input:
        network_targets,


rule dynamics:
    """The chain's relaxation and its correlations at a time lag."""
    input:
        multiext("figures/dynamics", ".pdf", ".png"),
        multiext("results/dynamics/claims", ".json", ".md", ".ok"),


include: "workflow/rules/simulate.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/networks.smk"
include: "workflow/rules/dynamics.smk"


# Only the simulations by seed go to a cluster. All other jobs are short.
workflow.localrules(*(each.name for each in workflow.rules if "seed" not in each.wildcard_names))


onstart:
    announce_work()


onsuccess:
    announce_outcome()


onerror:
    announce_outcome(only_if_judged=True)
