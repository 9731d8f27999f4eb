# The user's own networks, by the same steps as the chain.

NETWORK = "results/networks/{network}"
NETWORK_TABLES = ("edges", "variance", "correlations")


use rule simulate_chain as simulate_network with:
    output:
        run=f"{NETWORK}/seed{{seed}}.h5",
    log:
        "logs/networks/{network}/simulate_seed{seed}.log",
    benchmark:
        "logs/benchmarks/networks/{network}/seed{seed}.tsv"


use rule pool_seeds as pool_network with:
    input:
        runs=[f"{NETWORK}/seed{seed}.h5" for seed in SEEDS],
    output:
        run=f"{NETWORK}/pooled.h5",
    log:
        "logs/networks/{network}/pool.log",


rule compare_network:
    input:
        run=f"{NETWORK}/pooled.h5",
    output:
        **reported("Network {network}", *NETWORK_TABLES, folder=NETWORK),
        **reported("Network {network}", "excess_kurtosis", folder=NETWORK),
        **reported("Network {network}", "lagged_correlations", folder=NETWORK),
    log:
        "logs/networks/{network}/compare.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=growing(4000),
        runtime=growing(30),
    params:
        code=code("compare_network"),
    script:
        "../scripts/compare_network.py"


rule check_network:
    input:
        run=f"{NETWORK}/pooled.h5",
    output:
        **judged(NETWORK, "Network {network}"),
    log:
        "logs/networks/{network}/check.log",
    conda:
        "../../envs/analyse.yaml"
    threads: 1
    resources:
        mem_mb=growing(4000),
        runtime=growing(60),
    params:
        code=code("check_network"),
    script:
        "../scripts/check_network.py"


use rule plot_fig1_steady_state as plot_network with:
    input:
        **tables(*NETWORK_TABLES, folder=NETWORK),
    output:
        **drawn("networks/{network}", "Network {network}", caption="network"),
    log:
        "logs/networks/{network}/plot.log",
    params:
        **drawing("network", lambda wildcards: STUDY.network_parameters(wildcards.network)),


use rule require_claims as require_network_claims with:
    input:
        figures=multiext("figures/networks/{network}", ".pdf", ".png"),
        claims=f"{NETWORK}/claims.json",
    output:
        f"{NETWORK}/claims.ok",
    log:
        "logs/networks/{network}/require.log",
