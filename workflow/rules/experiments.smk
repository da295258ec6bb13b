# In:  the store, or the segmented records.
# Out: a folder of tables for each experiment, named by their roles.


rule matrix:
    """Gather an experiment's distances from the store, and measure each member."""
    input:
        ancient("<work>/store.done"),
        job="<work>/jobs/matrix/{experiment}.json",
    output:
        tables("<work>/matrix/{experiment}"),
    log:
        "<work>/logs/matrix/{experiment}.log",
    priority: 1000  # it is brief, and other jobs wait for it
    group:
        group_of("matrix")
    threads: MATRIX.threads
    resources:
        mem_mb=MATRIX.mem_mb,
        runtime=MATRIX.runtime,
    params:
        script=Script("matrix"),
        code=MATRIX.code("matrix", "experiments/{kind}/settings.py", "experiments/{kind}/matrix.py"),
    shell:
        "{params.script} {input.job:q} {output:q} {threads} 2>&1 | tee {log:q} >&2"


rule classify:
    """Validate the classifier beside its rivals, and test the matrix for association."""
    input:
        matrix="<work>/matrix/{experiment}",
        job="<work>/jobs/classify/{experiment}.json",
    output:
        tables("<work>/classify/{experiment}"),
    log:
        "<work>/logs/classify/{experiment}.log",
    priority: 1000
    group:
        group_of("classify")
    threads: CLASSIFY.threads
    resources:
        mem_mb=CLASSIFY.mem_mb,
        runtime=CLASSIFY.runtime,
    params:
        script=Script("classify"),
        code=CLASSIFY.code(
            "classify", "experiments/{kind}/settings.py", "experiments/{kind}/classify.py"
        ),
    shell:
        "{params.script} {input.job:q} {output:q} {threads} {input.matrix:q} 2>&1 | tee {log:q} >&2"


rule tree:
    """Join neighbours into a tree, root it, and find the support of its branches."""
    input:
        matrix="<work>/matrix/{experiment}",
        job="<work>/jobs/tree/{experiment}.json",
    output:
        tables("<work>/tree/{experiment}"),
    log:
        "<work>/logs/tree/{experiment}.log",
    priority: 1000  # its support is slow, and its folder's figures wait for it
    group:
        group_of("tree")
    threads: TREE.threads
    resources:
        mem_mb=TREE.mem_mb,
        runtime=TREE.runtime,
    params:
        script=Script("tree"),
        code=TREE.code("tree", "experiments/{kind}/settings.py", "experiments/{kind}/tree.py"),
    shell:
        "{params.script} {input.job:q} {output:q} {threads} {input.matrix:q} 2>&1 | tee {log:q} >&2"


rule analysis:
    """Run another kind: the overview, a model selection, or one of the other papers' analyses."""
    input:
        ANALYSIS.windows_or_store,
        job="<work>/jobs/analysis/{experiment}.json",
    output:
        tables("<work>/analysis/{experiment}"),
    log:
        "<work>/logs/analysis/{experiment}.log",
    priority: ANALYSIS.priority
    group:
        group_of("analysis")
    threads: ANALYSIS.threads_among_many
    resources:
        mem_mb=ANALYSIS.mem_mb,
        runtime=ANALYSIS.runtime,
    params:
        script=Script("analysis"),
        code=ANALYSIS.code(
            "analysis", "experiments/{kind}/settings.py", "experiments/{kind}/analysis.py"
        ),
    shell:
        "{params.script} {input.job:q} {output:q} {threads} 2>&1 | tee {log:q} >&2"
