# In:  the records and their segments.
# Out: strings in <work>/strings, and measured pairs in the store, <work>/distances.
#      Both are named by their content, so experiments and later runs share them.


rule encode:
    """Turn a batch of records into strings, once for each encoder."""
    input:
        planned_inputs("encode"),
    output:
        touch("<work>/encode/{batch}/{key}"),
    log:
        "<work>/logs/encode/{batch}/{key}.log",
    group:
        group_of("encode")
    resources:
        mem_mb=needs("encode", "mem_mb"),
        runtime=needs("encode", "runtime"),
    params:
        script=Script("encode"),
    shell:
        "{params.script} {output:q} -- {input:q} 2>&1 | tee {log:q} >&2"


rule distances:
    """Measure the pairs of one block of the matrices that no earlier run has measured."""
    input:
        planned_inputs("blocks"),
    output:
        touch("<work>/blocks/{block}/{key}"),
    log:
        "<work>/logs/distances/{block}/{key}.log",
    priority: needs("blocks", "priority")
    group:
        group_of("blocks")
    threads: needs("blocks", "threads")
    resources:
        mem_mb=needs("blocks", "mem_mb"),
        runtime=needs("blocks", "runtime"),
    params:
        script=Script("distances"),
    shell:
        "{params.script} {output:q} {threads} -- {input:q} 2>&1 | tee {log:q} >&2"


rule measured:
    """Hold one analysis back until every block is in the store."""
    input:
        blocks_to_wait_for,
    output:
        "<work>/measured/{job}/{key}",
    log:
        "<work>/logs/measured/{job}/{key}.log",
    localrule: True
    threads: 0
    shell:
        TOUCH


rule store:
    """Measure the distances, and go no further."""
    input:
        target_inputs(done("store"), block_outputs),
    output:
        in_work([done("store")]),
    log:
        "<work>/logs/store.log",
    localrule: True
    threads: 0
    shell:
        TOUCH
