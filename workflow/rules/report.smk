# In:  every experiment's members, tables and figures.
# Out: the files that speak of the whole run.


rule judge:
    """Put each claim of one paper to its control and its checks, and give the verdicts."""
    input:
        earlier("judge"),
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
    """The status of each experiment, the sources, what was skipped, and the papers' verdicts."""
    input:
        earlier("scorecard"),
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
    """One page that holds all results."""
    input:
        earlier("report"),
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
    """Publish those tables."""
    input:
        everything_for(done("scorecard"), behind_scorecard),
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
    """Publish that page last of all, and remove the results that are no longer asked for."""
    input:
        everything_for(done("report"), whole_plan),
    output:
        in_work([done("report")]),
    log:
        "<work>/logs/report.log",
    localrule: True
    params:
        script=Script("publish", run().plan_folder),
    shell:
        "{params.script} report -- {input:q} 2>&1 | tee {log:q} >&2"
