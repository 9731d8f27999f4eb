# The chain in time: its relaxation from the start, and its correlations at a lag.

from nested_resetting.studies.dynamics.configuration import draws_for, seconds_for

DYNAMICS = "results/dynamics"
RELAXING_LENGTH = SETTINGS["dynamics"]["chain_length"]

by_seed(
    "dynamics",
    "dynamics.simulations.steady_state",
    Cost.of_chain(RELAXING_LENGTH, RESETS, None, lags=12),
    chain=chain_of(RELAXING_LENGTH),
    resets=RESETS,
)

APPROACHING_RATES = SETTINGS["dynamics"]["reset_rates"] or (
    [SETTINGS["model"]["reset_rate"]] * RELAXING_LENGTH
)
by_seed(
    "dynamics/approach",
    "dynamics.approach.simulations.measure",
    Cost(seconds_for(APPROACHING_RATES, draws_for(RESETS))),
    chain=chain_of(len(APPROACHING_RATES)),
    rates=APPROACHING_RATES,
    draws=draws_for(RESETS),
)


use rule simulate_once as simulate_relaxation with:
    input:
        to_simulate_once(
            "dynamics.simulations.relaxation",
            chain=chain_of(RELAXING_LENGTH),
            resets=RESETS,
        ),
    output:
        f"{DYNAMICS}/relaxation.h5",
    log:
        "logs/dynamics/simulate_relaxation.log",
    benchmark:
        "logs/benchmarks/dynamics/relaxation.tsv"
    localrule: True


use rule tabulate as compare_dynamics with:
    input:
        to_tabulate(
            "dynamics.tables.tabulate",
            reads={"relaxation": f"{DYNAMICS}/relaxation.h5", "run": f"{DYNAMICS}/pooled.h5"},
        ),
    output:
        new_tables("Dynamics", DYNAMICS, "relaxation_variance", "relaxation_variance_exact"),
        new_tables("Dynamics", DYNAMICS, "relaxation_density", "relaxation_density_exact"),
        new_tables("Dynamics", DYNAMICS, "lagged", "lagged_exact"),
    log:
        "logs/dynamics/compare.log",
    localrule: True


use rule tabulate as compare_approach with:
    input:
        to_tabulate(
            "dynamics.approach.tables.tabulate", {"pooled": f"{DYNAMICS}/approach/pooled.h5"}
        ),
    output:
        new_tables("Dynamics", DYNAMICS, "accumulation", "accumulation_exact"),
        new_tables("Dynamics", DYNAMICS, "front", "front_exact", "growth", "growth_exact"),
    log:
        "logs/dynamics/compare_approach.log",
    localrule: True


use rule judge as check_dynamics with:
    input:
        to_judge(
            "dynamics.claims.claims",
            reads={
                "tables": [*rules.compare_dynamics.output, *rules.compare_approach.output],
                "relaxation": f"{DYNAMICS}/relaxation.h5",
                "run": f"{DYNAMICS}/pooled.h5",
                "seeds": seeds(DYNAMICS),
                "approach": f"{DYNAMICS}/approach/pooled.h5",
            },
            effort=effort(),
        ),
    output:
        new_claims("Dynamics", DYNAMICS),
    log:
        "logs/dynamics/check.log",
    localrule: True


drawn_from("Dynamics", "dynamics/dynamics", rules.compare_dynamics.output)
drawn_from("Dynamics", "dynamics/approach", rules.compare_approach.output)

opened_by(
    "dynamics",
    "dynamics.summary.opening",
    tables(DYNAMICS, "relaxation_variance_exact", "lagged_exact"),
    keys=["model", "dynamics", "simulation.seeds", "simulation.resets_per_particle"],
)
