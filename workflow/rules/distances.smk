rule measure_block:
    """Measure the pairs between two bands of records that no earlier run has measured."""
    input:
        lambda wildcards: plan() and str(FOLDERS.job("blocks", wildcards.block)),
    output:
        str(FOLDERS.block_done("{block}")),
    log:
        str(FOLDERS.logs / "blocks" / "{block}.log"),
    conda:
        ENVIRONMENT
    threads: lambda wildcards: needs.block_threads(plan()["blocks"][wildcards.block])
    resources:
        mem_mb=scaled("mem_mb", block_needs),
        runtime=scaled("runtime", block_needs),
    params:
        script=Script("measure_block"),
    message:
        "Measuring the block {wildcards.block}"
    shell:
        "{params.script} {input:q} {threads} 2>&1 | tee {log:q} >&2"
