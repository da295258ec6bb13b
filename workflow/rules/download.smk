# In:  PhysioNet and NCBI, or a mirror of them.
# Out: verified files in the downloads folder, and a note of each dataset's outcome.


rule download:
    """Fetch a service's datasets, on the submit host. One that fails is only noted."""
    output:
        "<work>/download/{service}/@{number}",
    log:
        "<work>/logs/download/{service}/@{number}.log",
    localrule: True
    threads: 0  # it only waits, so both services are asked at once even on one core
    params:
        script=script_with_request("download"),
    shell:
        "{params.script} {wildcards.service:q} {output:q} 2>&1 | tee {log:q} >&2"


rule fetch:
    """Download the datasets, and go no further."""
    input:
        in_work(run().downloads.values()),
