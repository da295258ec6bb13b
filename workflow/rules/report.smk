rule scorecard:
    """The status of each experiment, the sources, and the verdicts on the papers' claims."""
    input:
        finished(False),
        every_block,
    output:
        summary_file("status.tsv"),
        summary_file("sources.tsv"),
        summary_file("scorecard.tsv") if STUDY["papers"] else [],
    log:
        str(FOLDERS.logs / "scorecard.log"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled("mem_mb", report_needs),
        runtime=scaled("runtime", report_needs),
    params:
        script=Script("scorecard"),
    message:
        "Summing up"
    shell:
        "{params.script} 2>&1 | tee {log:q} >&2"


rule report:
    input:
        finished(False, True),
        rules.scorecard.output,
    output:
        summary_file("report.html"),
    log:
        str(FOLDERS.logs / "report.log"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled("mem_mb", report_needs),
        runtime=scaled("runtime", report_needs),
    params:
        script=Script("report"),
    message:
        "Writing the report"
    shell:
        "{params.script} 2>&1 | tee {log:q} >&2"
