# The rules of a study that has no rules.smk. `--new-rules` writes the same rules into such a file.

from nested_resetting.pipeline.planning.study_parts import parts_of

STANDARD_TARGETS = {}  # the inputs of each such study's target


def list_standard_rules(study):
    name, folder, parts = study.name, f"results/{study.name}", parts_of(study)
    points, own = by_point(f"{name}.simulations.simulate"), tables(folder, *parts.tables)
    tabulating = ListedRule(
        f"tabulate_{name}",
        to_tabulate(f"{name}.tables.tabulate", {"points": points}),
        new_tables(name, folder, *parts.tables),
        f"logs/{name}/tabulate.log",
    )
    judging = ListedRule(
        f"judge_{name}",
        to_judge(parts.claims, {"tables": own}, effort=effort_of(name)),
        new_claims(name, folder),
        f"logs/{name}/judge.log",
        priority=1,
        is_local=True,
    )
    LISTED_RULES.extend([tabulating, judging])
    for figure in parts.figures:
        drawn_from(name, f"{name}/{figure}", own)
    if parts.opening:
        opened_by(name, parts.opening, own)
    STANDARD_TARGETS[name] = results_of(name)
