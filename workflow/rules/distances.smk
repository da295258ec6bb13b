# In:  the records and their segments.
# Out: strings in <work>/strings, and measured pairs in the store, <work>/distances.
#      Both are named by their content, so experiments and later runs share them.


rule encode:
    """Turn a batch of records into strings, once for each recipe."""
    input:
        ancient("<work>/select.json"),
        job="<work>/jobs/encode/{batch}.json",
    output:
        touch("<work>/encode/{batch}.done"),
    log:
        "<work>/logs/encode/{batch}.log",
    group:
        group_of("encode")
    resources:
        mem_mb=ENCODE.mem_mb,
        runtime=ENCODE.runtime,
    params:
        script=Script("encode"),
        code=code_of("encode"),
    shell:
        "{params.script} {input.job:q} 2>&1 | tee {log:q} >&2"


rule distances:
    """Measure the pairs of one block of the matrices that no earlier run has measured."""
    input:
        strings=BLOCKS.earlier,  # <work>/encode/{batch}.done
        job="<work>/jobs/blocks/{block}.json",
    output:
        "<work>/blocks/{block}.done",
    log:
        "<work>/logs/distances/{block}.log",
    priority: BLOCKS.priority
    group:
        group_of("blocks")
    threads: BLOCKS.threads
    resources:
        mem_mb=BLOCKS.mem_mb,
        runtime=BLOCKS.runtime,
    params:
        script=Script("distances"),
        code=code_of("distances"),
    shell:
        "{params.script} {input.job:q} {output:q} {threads} 2>&1 | tee {log:q} >&2"


checkpoint store:
    """Every pair is measured. Only now does Snakemake look at what each experiment lacks."""
    input:
        ancient("<work>/select.json"),
        every_block,
    output:
        touch("<work>/store.done"),
    localrule: True
