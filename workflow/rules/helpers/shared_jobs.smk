# The jobs that each simulate and pool many points of a scan, in place of `simulate` and `pool`.
# Their outputs depend on the settings, so each job is a rule of its own.

for shared_job in SIMULATIONS.share_out():

    rule:
        name:
            shared_job.name
        input:
            planned(lambda wildcards, call=shared_job.call: call),
        output:
            shared_job.outputs,
        log:
            shared_job.log,
        priority: 1
        conda:
            environment("simulate")
        threads: lambda wildcards: HOST.cores_of_a_shared_job()
        resources:
            mem_mb=lambda wildcards, attempt, cost=shared_job.cost: cost.memory_mb(attempt),
            runtime=lambda wildcards, attempt, cost=shared_job.cost: cost.runtime_minutes(attempt),
        params:
            call=lambda wildcards, input: PLANNER.command(input),
        shell:
            "{params.call} --cores {threads} --output {output:q} --log {log:q}"
