# The rules that follow from the studies and their settings. `use rule` cannot take a computed name,
# so this one block makes them all.

for shared_job in SIMULATIONS.share_out():  # each simulates and pools many points of a scan
    LISTED_RULES.append(
        ListedRule(
            shared_job.name,
            planned(lambda wildcards, call=shared_job.call: call),
            shared_job.outputs,
            shared_job.log,
            "simulate",
            priority=1,
            cost=shared_job.cost,
        )
    )

for listed in LISTED_RULES:

    rule:
        name:
            listed.name
        input:
            listed.input,
        output:
            listed.output,
        log:
            listed.log,
        priority: listed.priority
        localrule: listed.is_local
        conda:
            environment(listed.environment)
        threads: (lambda wildcards: HOST.cores_of_a_shared_job()) if listed.cost else 1
        resources:
            mem_mb=lambda wildcards, input, attempt, own=listed: own.memory_mb(input, attempt),
            runtime=lambda wildcards, attempt, cost=listed.cost: (
                cost.runtime_minutes(attempt) if cost else STEP_MINUTES
            ),
        params:
            call=lambda wildcards, input: PLANNER.command(input),
        shell:
            "{params.call} --cores {threads} --output {output:q} --log {log:q}"


for target, target_input in (STANDARD_TARGETS | SET_ASIDE.refusals()).items():

    rule:
        name:
            HOST.name_of_a_target(target, LISTED_RULES[0].name)
        input:
            target_input,
