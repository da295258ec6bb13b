# In:  PhysioNet and NCBI, or a mirror of them.
# Out: verified files in the downloads folder, and a note of what came of each dataset.


rule download:
    """Fetch a service's datasets, on the submit host. One that cannot be had is only noted."""
    input:
        download_state,
    output:
        "<work>/download/{service}.json",
    log:
        "<work>/logs/download/{service}.log",
    localrule: True
    threads: 0  # it only waits, so both services are asked at once even on one core
    params:
        script=Script("download", REQUEST.model_dump_json()),
        wanted=lambda wildcards: wanted_from(STUDY, wildcards.service),
        code=code_of("download"),
    shell:
        "{params.script} {wildcards.service:q} {output:q} 2>&1 | tee {log:q} >&2"


rule fetch:
    """A target for the downloads alone."""
    input:
        downloads,
