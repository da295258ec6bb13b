# In:  the tables of the experiments that share a folder.
# Out: their figures and pages, and then all their files in <results>/{folder}, named by the config.


rule render:
    """Draw a folder's figures and pages."""
    input:
        tables=RENDER.earlier,  # <work>/{matrix, classify, tree or analysis}/{experiment}
        job="<work>/jobs/render/{folder}.json",
    output:
        report(
            directory("<work>/render/{folder}"),
            patterns=["{experiment}/{file}.png"],
            caption=CAPTION,
            category="{experiment}",
            labels={"file": "{file}.png"},
        ),
    log:
        "<work>/logs/render/{folder}.log",
    priority: RENDER.priority
    group:
        group_of("render")
    resources:
        mem_mb=RENDER.mem_mb,
        runtime=RENDER.runtime,
    params:
        script=Script("render"),
        code=RENDER.code(
            "render",
            "experiments/{kind}/figures.py",
            "experiments/{kind}/outputs.yaml",
            "report/templates/table.html",
            "report/templates/page.html",
            "report/templates/grid.html",
            "report/templates/columns.yaml",
            "report/templates/*.css",
        ),
    shell:
        "{params.script} {input.job:q} {output:q} 2>&1 | tee {log:q} >&2"


rule publish:
    """Copy a folder's tables and figures to their names. One that is the same keeps its time."""
    input:
        files=PUBLISH.earlier,  # the tables, and <work>/render/{folder}
        job="<work>/jobs/publish/{folder}.json",
    output:
        touch("<work>/publish/{folder}.done"),
    log:
        "<work>/logs/publish/{folder}.log",
    localrule: True
    params:
        script=Script("publish"),
        code=code_of("publish"),
    shell:
        "{params.script} {input.job:q} 2>&1 | tee {log:q} >&2"


rule publish_file:
    """One such file, when it is a target or the input of another workflow's rule."""
    input:
        once_measured(sources_of_copy, copy_needs_store),
    output:
        "<results>/{file}",
    log:
        "<work>/logs/publish/{file}.log",
    wildcard_constraints:
        file=PUBLISHED_NAMES,
    localrule: True
    params:
        script=Script("publish_file"),
        original=stored_copy,
    shell:
        "{params.script} {params.original:q} {wildcards.file:q} 2>&1 | tee {log:q} >&2"
