# In:  the records of every batch.
# Out: the plan, which gives each later job its key, and in <work>/jobs a file for each of them.


checkpoint select_members:
    """Report all faults of the files together, or choose each experiment's members and the blocks.
    Stored results that are damaged, or no longer asked for, are removed here."""
    input:
        reading_outputs,
    output:
        "<work>/plans/@{number}/plan",
    log:
        "<work>/logs/select_members/@{number}.log",
    resources:
        mem_mb=selecting_needs("mem_mb"),
        runtime=selecting_needs("runtime"),
    params:
        script=script_with_request("select_members"),
    shell:
        "{params.script} {output:q} -- {input:q} 2>&1 | tee {log:q} >&2"


rule select:
    """Make the plan, and go no further."""
    input:
        target_inputs(done("select")),
    output:
        in_work([done("select")]),
    log:
        "<work>/logs/select.log",
    localrule: True
    threads: 0
    shell:
        TOUCH
