# In:  the notes of every batch.
# Out: the plan, and in <work>/jobs a file for each later job, rewritten only when it changes.


checkpoint select:
    """Tell all faults of the files together, or choose each experiment's members and the blocks.
    Results that the config no longer asks for are removed here."""
    input:
        every_batch,
    output:
        "<work>/select.json",
    log:
        "<work>/logs/select.log",
    resources:
        mem_mb=selecting_needs("mem_mb"),
        runtime=selecting_needs("runtime"),
    params:
        script=Script("select_members", REQUEST.model_dump_json()),
        study=lambda wildcards: SURVEY.study_hash(),
        code=code_of(
            "select_members",
            "experiments/*/settings.py",
            "experiments/*/outputs.yaml",
            "classify/classifiers.py",
        ),
    shell:
        "{params.script} {output:q} 2>&1 | tee {log:q} >&2"
