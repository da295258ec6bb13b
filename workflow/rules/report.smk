# In:  every experiment's members, tables and figures.
# Out: the verdicts, the tables on the whole run, and the report.


rule judge:
    """Test each claim of one paper with its control and its checks, and write the verdicts."""
    input:
        planned_inputs("judge"),
    output:
        directory("<work>/judge/{paper}/{key}"),
    log:
        "<work>/logs/judge/{paper}/{key}.log",
    priority: needs("judge", "priority")
    group:
        group_of("judge")
    threads: needs("judge", "threads")
    resources:
        mem_mb=needs("judge", "mem_mb"),
        runtime=needs("judge", "runtime"),
    params:
        script=Script("judge"),
    shell:
        "{params.script} {output:q} {threads} -- {input:q} 2>&1 | tee {log:q} >&2"


rule write_scorecard:
    """Tabulate each experiment's status, the sources, what was skipped, and the verdicts."""
    input:
        planned_inputs("scorecard"),
    output:
        summaries("<work>/scorecard/summary/{key}", "{file}.tsv"),
    log:
        "<work>/logs/write_scorecard/{key}.log",
    group:
        group_of("scorecard")
    resources:
        mem_mb=needs("scorecard", "mem_mb"),
        runtime=needs("scorecard", "runtime"),
    params:
        script=Script("scorecard"),
    shell:
        "{params.script} {output:q} -- {input:q} 2>&1 | tee {log:q} >&2"


rule write_report:
    """Write the page that holds all results."""
    input:
        planned_inputs("report"),
    output:
        summaries("<work>/report/summary/{key}", "{file}.html"),
    log:
        "<work>/logs/write_report/{key}.log",
    group:
        group_of("report")
    resources:
        mem_mb=needs("report", "mem_mb"),
        runtime=needs("report", "runtime"),
    params:
        script=Script("report"),
    shell:
        "{params.script} {output:q} -- {input:q} 2>&1 | tee {log:q} >&2"


rule scorecard:
    """Publish the tables on the whole run."""
    input:
        target_inputs(done("scorecard"), scorecard_inputs),
    output:
        in_work([done("scorecard")]),
    log:
        "<work>/logs/scorecard.log",
    localrule: True
    params:
        script=Script("publish", run().plan_folder),
    shell:
        "{params.script} scorecard -- {input:q} 2>&1 | tee {log:q} >&2"


rule report:
    """Publish the report last of all, and remove the results that are no longer asked for."""
    input:
        target_inputs(done("report"), report_inputs),
    output:
        in_work([done("report")]),
    log:
        "<work>/logs/report.log",
    localrule: True
    params:
        script=Script("publish", run().plan_folder),
    shell:
        "{params.script} report -- {input:q} 2>&1 | tee {log:q} >&2"
