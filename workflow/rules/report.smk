# In:  every experiment's members, tables and figures.
# Out: the files that speak of the whole run.


rule judge:
    """Put each claim of one paper to its control and its checks, and give the verdicts."""
    input:
        JUDGE.windows_or_store,
        job="<work>/jobs/judge/{paper}.json",
    output:
        directory("<work>/judge/{paper}"),
    log:
        "<work>/logs/judge/{paper}.log",
    priority: JUDGE.priority
    group:
        group_of("judge")
    threads: JUDGE.threads
    resources:
        mem_mb=JUDGE.mem_mb,
        runtime=JUDGE.runtime,
    params:
        script=Script("judge"),
        code=code_of("judge", "papers/published/*"),
    shell:
        "{params.script} {input.job:q} {output:q} {threads} 2>&1 | tee {log:q} >&2"


rule scorecard:
    """The status of each experiment, the sources, what was skipped, and the verdicts on the papers' claims."""
    input:
        tables=once_measured(REPORT.earlier),
        verdicts=once_measured(
            lambda wildcards: expand("<work>/judge/{paper}", paper=plan().jobs["judge"])
        ),
        job=once_measured("<work>/jobs/report/summary.json"),
    output:
        summary_file("status.tsv"),
        summary_file("sources.tsv"),
        summary_file("skipped.tsv"),
        [summary_file(name) for name in SCORECARD_FILES if STUDY.papers],
    log:
        "<work>/logs/scorecard.log",
    group:
        group_of("report")
    resources:
        mem_mb=REPORT.mem_mb,
        runtime=REPORT.runtime,
    params:
        script=Script("scorecard"),
        code=code_of("scorecard", "papers/published/*"),
    shell:
        "{params.script} {input.job:q} 2>&1 | tee {log:q} >&2"


rule report:
    """One page that holds all results."""
    input:
        rules.scorecard.output,
        folders=once_measured(
            lambda wildcards: expand("<work>/publish/{folder}.done", folder=plan().jobs["publish"])
        ),
        job=once_measured("<work>/jobs/report/summary.json"),
    output:
        summary_file("report.html"),
    log:
        "<work>/logs/report.log",
    group:
        group_of("report")
    resources:
        mem_mb=REPORT.mem_mb,
        runtime=REPORT.runtime,
    params:
        script=Script("report"),
        code=code_of("report", "report/templates/*", "experiments/*/outputs.yaml"),
    shell:
        "{params.script} {input.job:q} {output:q} 2>&1 | tee {log:q} >&2"
