# In:  a batch of a dataset's files.
# Out: their records and the beats that each segment keeps, in <work>/records and <work>/segments.


rule extract:
    """Read RR intervals or sequences, and note what was read from each file, or why not."""
    input:
        batch_download,
    output:
        touch("<work>/extract/{batch}/{key}"),
    log:
        "<work>/logs/extract/{batch}/{key}.log",
    group:
        group_of("extract")
    resources:
        mem_mb=batch_needs("mem_mb"),
        runtime=batch_needs("runtime"),
    params:
        script=script_with_request("extract"),
    shell:
        "{params.script} {wildcards.batch:q} -- {input:q} 2>&1 | tee {log:q} >&2"


rule segment:
    """Find wake, sleep and the other segments in use, and the normal beats within them."""
    input:
        batch_records,
    output:
        touch("<work>/segment/{batch}/{key}"),
    log:
        "<work>/logs/segment/{batch}/{key}.log",
    group:
        group_of("segment")
    resources:
        mem_mb=batch_needs("mem_mb"),
        runtime=batch_needs("runtime"),
    params:
        script=script_with_request("segment"),
    shell:
        "{params.script} {wildcards.batch:q} -- {input:q} 2>&1 | tee {log:q} >&2"
