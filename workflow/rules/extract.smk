# In:  a batch of a dataset's files.
# Out: their records and the beats that each segment keeps, in <work>/records and <work>/segments.


rule extract:
    """Read RR intervals or sequences, and note what was read from each file, or why not."""
    input:
        batch_download,
    output:
        "<work>/extract/{batch}.json",
    log:
        "<work>/logs/extract/{batch}.log",
    group:
        group_of("extract")
    resources:
        mem_mb=batch_needs("mem_mb"),
        runtime=batch_needs("runtime"),
    params:
        script=Script("extract", REQUEST.model_dump_json()),
        content=lambda wildcards: batch_content(wildcards.batch),
        code=code_of("extract"),
    shell:
        "{params.script} {wildcards.batch:q} {output:q} 2>&1 | tee {log:q} >&2"


rule segment:
    """Find wake, sleep and the other segments in use, and the normal beats within them."""
    input:
        "<work>/extract/{batch}.json",
    output:
        touch("<work>/segment/{batch}.done"),
    log:
        "<work>/logs/segment/{batch}.log",
    group:
        group_of("segment")
    resources:
        mem_mb=batch_needs("mem_mb"),
        runtime=batch_needs("runtime"),
    params:
        script=Script("segment", REQUEST.model_dump_json()),
        cuts=batch_cuts,
        code=code_of("segment"),
    shell:
        "{params.script} {wildcards.batch:q} 2>&1 | tee {log:q} >&2"
