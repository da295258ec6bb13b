rule scorecard:
    """The status of each experiment, the sources, and the verdicts on the papers' claims."""
    input:
        finished(False),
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
    message:
        "Summing up"
    shell:
        "{PYTHON:q} {SCRIPTS:q}/scorecard.py {RESULTS:q} 2>&1 | tee {log:q} >&2"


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
    message:
        "Writing the report"
    shell:
        "{PYTHON:q} {SCRIPTS:q}/report.py {RESULTS:q} 2>&1 | tee {log:q} >&2"
