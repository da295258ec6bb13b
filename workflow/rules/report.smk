# In:  every experiment's tables and figures.
# Out: the files that speak of the whole run.


rule scorecard:
    """The status of each experiment, the sources, what was skipped, and the verdicts on the papers' claims."""
    input:
        tables=once_measured(REPORT.earlier),
        job=once_measured("<work>/jobs/report/summary.json"),
    output:
        summary_file("status.tsv"),
        summary_file("sources.tsv"),
        summary_file("skipped.tsv"),
        summary_file("scorecard.tsv") if STUDY.papers else [],
    log:
        "<work>/logs/scorecard.log",
    resources:
        mem_mb=REPORT.mem_mb,
        runtime=REPORT.runtime,
    params:
        script=Script("scorecard"),
        code=code_of("scorecard", "experiments/*/outputs.yaml"),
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
    resources:
        mem_mb=REPORT.mem_mb,
        runtime=REPORT.runtime,
    params:
        script=Script("report"),
        code=code_of("report", "report/templates/*", "experiments/*/outputs.yaml"),
    shell:
        "{params.script} {input.job:q} {output:q} 2>&1 | tee {log:q} >&2"
