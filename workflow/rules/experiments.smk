# In:  the store, or the segmented records.
# Out: a folder of tables for each experiment, named by their roles.


rule matrix:
    """Gather an experiment's distances from the store, and measure each member."""
    input:
        planned_inputs("matrix"),
    output:
        tables("<work>/matrix/{experiment}/{key}"),
    log:
        "<work>/logs/matrix/{experiment}/{key}.log",
    priority: 1000  # it is brief, and other jobs wait for it
    group:
        group_of("matrix")
    threads: needs("matrix", "threads")
    resources:
        mem_mb=needs("matrix", "mem_mb"),
        runtime=needs("matrix", "runtime"),
    params:
        script=Script("matrix"),
    shell:
        "{params.script} {output:q} {threads} -- {input:q} 2>&1 | tee {log:q} >&2"


rule classify:
    """Validate the classifier beside its baselines and controls, and test for association."""
    input:
        planned_inputs("classify"),
    output:
        tables("<work>/classify/{experiment}/{key}"),
    log:
        "<work>/logs/classify/{experiment}/{key}.log",
    priority: 1000
    group:
        group_of("classify")
    threads: needs("classify", "threads")
    resources:
        mem_mb=needs("classify", "mem_mb"),
        runtime=needs("classify", "runtime"),
    params:
        script=Script("classify"),
    shell:
        "{params.script} {output:q} {threads} -- {input:q} 2>&1 | tee {log:q} >&2"


rule tree:
    """Build the neighbour-joining tree, root it, and find the support of its branches."""
    input:
        planned_inputs("tree"),
    output:
        tables("<work>/tree/{experiment}/{key}"),
    log:
        "<work>/logs/tree/{experiment}/{key}.log",
    priority: 1000  # its support is slow, and its folder's figures wait for it
    group:
        group_of("tree")
    threads: needs("tree", "threads")
    resources:
        mem_mb=needs("tree", "mem_mb"),
        runtime=needs("tree", "runtime"),
    params:
        script=Script("tree"),
    shell:
        "{params.script} {output:q} {threads} -- {input:q} 2>&1 | tee {log:q} >&2"


rule analysis:
    """Run an experiment of another kind: the overview, a model selection or a paper's analysis."""
    input:
        planned_inputs("analysis"),
    output:
        tables("<work>/analysis/{experiment}/{key}"),
    log:
        "<work>/logs/analysis/{experiment}/{key}.log",
    priority: needs("analysis", "priority")
    group:
        group_of("analysis")
    threads: analysis_threads
    resources:
        mem_mb=needs("analysis", "mem_mb"),
        runtime=needs("analysis", "runtime"),
    params:
        script=Script("analysis"),
    shell:
        "{params.script} {output:q} {threads} -- {input:q} 2>&1 | tee {log:q} >&2"
