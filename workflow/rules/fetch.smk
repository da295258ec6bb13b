# Both outputs are removed before a run whenever they are out of date: see jobs/prepare.py.


# Downloads run on the submit host, and are a target of their own.
rule fetch:
    output:
        str(FOLDERS.fetched),
    log:
        str(FOLDERS.logs / "fetch.log"),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=600,
    params:
        script=Script("fetch", FOLDERS.study),
    message:
        "Fetching the datasets"
    shell:
        "{params.script} 2>&1 | tee {log:q} >&2"


checkpoint plan:
    """Read the datasets, and write a job file for each block and experiment that can run."""
    input:
        rules.fetch.output,
    output:
        str(FOLDERS.plan),
    log:
        str(FOLDERS.logs / "plan.log"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled("mem_mb", planning_needs),
        runtime=scaled("runtime", planning_needs),
    params:
        script=Script("plan", FOLDERS.study),
    message:
        "Reading the datasets and planning"
    shell:
        "{params.script} 2>&1 | tee {log:q} >&2"
