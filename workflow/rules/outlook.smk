# The paper's open questions.

from nested_resetting.pipeline.configuration.settings import default_settings
from nested_resetting.studies.outlook import configuration as outlook_configuration

OUTLOOK = "results/outlook"
PASSAGE = (
    "passage",
    "passage_pair",
    "passage_rates",
    "passage_rates_exact",
    "passage_optima",
    "passage_tail",
)
EXTREMES = ("maximum", "maximum_pair", "maximum_density", "maximum_tail", "holders")
ENTROPY = ("entropy_by_length", "entropy_by_noise", "entropy_by_noise_exact")
INFORMATION = expand("{name}{line}", name=("information", "reach", "mistakes"), line=("", "_exact"))
OUTLOOK_COST = Cost(*outlook_configuration.work_of_a_seed(SETTINGS["outlook"]))

by_seed(
    "outlook",
    "outlook.questions.explore",
    OUTLOOK_COST,
    notice=outlook_configuration.notice(SETTINGS, default_settings()),
    **SETTINGS["outlook"],
)

by_seed(
    "outlook/second",
    "outlook.second_simulation.simulate",
    OUTLOOK_COST,
    **{key: SETTINGS["outlook"][key] for key in ("chain_length", "targets", "trials")},
)


use rule tabulate as compare_outlook with:
    input:
        to_tabulate("outlook.tables.tabulate", reads={"outlook": f"{OUTLOOK}/pooled.h5"}),
    output:
        new_tables("Outlook 1: first passage", OUTLOOK, *PASSAGE),
        new_tables("Outlook 2: extremes", OUTLOOK, *EXTREMES),
        new_tables("Outlook 3: entropy production", OUTLOOK, *ENTROPY),
        new_tables("Outlook 4: information", OUTLOOK, *INFORMATION),
    log:
        "logs/outlook/compare.log",
    localrule: True


use rule judge as check_outlook with:
    input:
        to_judge(
            "outlook.claims.claims",
            reads={
                "tables": rules.compare_outlook.output,
                "run": f"{OUTLOOK}/pooled.h5",
                "second": f"{OUTLOOK}/second/pooled.h5",
                "seeds": seeds(OUTLOOK),
            },
            effort=effort("outlook", "trials"),
        ),
    output:
        new_claims("Claims of the outlook", OUTLOOK),
    log:
        "logs/outlook/check.log",
    localrule: True


drawn_from("Outlook 1: first passage", "outlook/first_passage", tables(OUTLOOK, *PASSAGE))
drawn_from("Outlook 2: extremes", "outlook/extremes", tables(OUTLOOK, *EXTREMES))
drawn_from("Outlook 3: entropy production", "outlook/entropy_production", tables(OUTLOOK, *ENTROPY))
drawn_from("Outlook 4: information", "outlook/information", tables(OUTLOOK, *INFORMATION))

opened_by(
    "outlook",
    "outlook.summary.opening",
    tables(OUTLOOK, "passage", "maximum", "entropy_by_length", "mistakes"),
    keys=["outlook", "simulation.seeds"],
)
