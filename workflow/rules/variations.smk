# The study variations: which of the paper's findings survive another motion, clock or jump?
# It uses only the helpers of docs/study-reference.md, so it is an example for your own studies too.

VARIATIONS = "results/variations"
VARIATION_SETTINGS = points_of("variations")["variations"]
VARIATION_FOLDERS = {}

# The paper's model is simulated too, for what has no exact result, such as its rank correlations.
for variation, changed in {"paper": {}, **VARIATION_SETTINGS["models"]}.items():
    VARIATION_FOLDERS[f"variations/{variation}"] = {"name": variation}
    # Partial resets run forward until the start is forgotten, which costs more.
    fraction = changed.get("jump", {}).get("fraction", 1)
    slower = 1 if fraction == 1 else 2 / fraction
    by_seed(
        f"variations/{variation}",
        "variations.simulations.measure",
        Cost(
            seconds=slower
            * 2e-7
            * VARIATION_SETTINGS["draws"]
            * VARIATION_SETTINGS["chain_length"] ** 1.7,
            megabytes=1e-6 * VARIATION_SETTINGS["draws"] * VARIATION_SETTINGS["chain_length"],
        ),
        chain=chain_of(VARIATION_SETTINGS["chain_length"], **changed),
        draws=VARIATION_SETTINGS["draws"],
    )

by_seed(
    "variations",
    "variations.published.simulate",
    Cost(seconds=1e-6 * VARIATION_SETTINGS["draws"], megabytes=2e-5 * VARIATION_SETTINGS["draws"]),
    particle=chain_of(1),
    trials=VARIATION_SETTINGS["draws"],
)

# No variation's name can begin with an underscore.
by_seed(
    "variations/_resets",
    "variations.published_resets.simulate",
    Cost(seconds=2e-5 * VARIATION_SETTINGS["draws"], megabytes=2e-4 * VARIATION_SETTINGS["draws"]),
    particle=chain_of(1),
    draws=VARIATION_SETTINGS["draws"],
)

VARIATION_DATA = {
    "variations": VARIATION_FOLDERS,
    "passages": f"{VARIATIONS}/pooled.h5",
    "resets": f"{VARIATIONS}/_resets/pooled.h5",
}


use rule tabulate as tabulate_variations with:
    input:
        to_tabulate("variations.tables.tabulate", VARIATION_DATA),
    output:
        new_tables("Variations", VARIATIONS, "models", "density", "density_exact"),
        new_tables("Variations", VARIATIONS, "means", "variances", "widths"),
        new_tables("Variations", VARIATIONS, "correlations", "rank_correlations"),
        new_tables("Variations", VARIATIONS, "forward", "first_passage", "other_resets"),
    log:
        "logs/variations/tabulate.log",


use rule judge as judge_variations with:
    input:
        to_judge(
            "variations.claims.claims",
            {"tables": rules.tabulate_variations.output, **VARIATION_DATA},
            effort=effort("variations", "draws"),
        ),
    output:
        new_claims("Variations", VARIATIONS),
    log:
        "logs/variations/judge.log",
    localrule: True


drawn_from("Variations", "variations/variations", rules.tabulate_variations.output)
drawn_from("Variations", "variations/agreement", rules.tabulate_variations.output)

opened_by(
    "variations",
    "variations.summary.opening",
    tables(VARIATIONS, "models", "variances", "widths", "correlations", "rank_correlations"),
)
