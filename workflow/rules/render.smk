# In:  the tables of the experiments that share a folder.
# Out: their figures and pages, and then all their files in <results>/{folder}, named by the config.


rule render:
    """Draw a folder's figures and pages."""
    input:
        planned_inputs("render"),
    output:
        report(
            directory("<work>/render/{folder}/{key}"),
            patterns=["{experiment}/{file}.png"],
            caption=CAPTION,
            category="{experiment}",
            labels={"file": "{file}.png"},
        ),
    log:
        "<work>/logs/render/{folder}/{key}.log",
    priority: needs("render", "priority")
    group:
        group_of("render")
    resources:
        mem_mb=needs("render", "mem_mb"),
        runtime=needs("render", "runtime"),
    params:
        script=Script("render"),
    shell:
        "{params.script} {output:q} -- {input:q} 2>&1 | tee {log:q} >&2"


rule publish:
    """Link a folder's tables and figures to their names. An unchanged file keeps its date."""
    input:
        folder_inputs,
    output:
        in_work([done("publish/{folder}")]),
    log:
        "<work>/logs/publish/{folder}/publish.log",
    localrule: True
    params:
        script=Script("publish", run().plan_folder),
    shell:
        "{params.script} publish/{wildcards.folder:q} -- {input:q} 2>&1 | tee {log:q} >&2"


rule publish_file:
    """Publish one file that is a target, or the input of another workflow's rule."""
    input:
        target_inputs(None, file_inputs),
    output:
        f"{RESULTS}{{file}}",
    log:
        "<work>/logs/publish_file/{file}.log",
    wildcard_constraints:
        file=published_names(),
    localrule: True
    params:
        script=Script("publish", run().plan_folder),
    shell:
        "{params.script} {wildcards.file:q} -- {input:q} 2>&1 | tee {log:q} >&2"
