# In:  PhysioNet and NCBI, or a mirror of them.
# Out: verified files in the downloads folder, and a note of what came of each dataset.


rule download:
    """Fetch a service's datasets, on the submit host. One that cannot be had is only noted."""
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
    """A target for the downloads alone."""
    input:
        in_work(run().downloads.values()),
