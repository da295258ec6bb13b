# Both outputs are removed before a run whenever they are out of date: see jobs/prepare.py.


rule fetch:
    output:
        str(FOLDERS.fetched),
    log:
        str(FOLDERS.logs / "fetch.log"),
    """Download every remote dataset. It runs on the submit host, and is a target of its own."""
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=600,
    params:
        study=str(FOLDERS.study),
    message:
        "Fetching the datasets"
    shell:
        "{PYTHON:q} {SCRIPTS:q}/fetch.py {params.study:q} 2>&1 | tee {log:q} >&2"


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
        study=str(FOLDERS.study),
    message:
        "Reading the datasets and planning"
    shell:
        "{PYTHON:q} {SCRIPTS:q}/plan.py {params.study:q} 2>&1 | tee {log:q} >&2"
