# Two rules serve every experiment. They are stamped out once for each, since its files' names
# come from the config.
for experiment in STUDY.experiments.values():

    rule:
        name:
            f"analyse_{experiment.identifier}"
        input:
            job=job_file("analyse", experiment.name),
            blocks=blocks_of(experiment),
        output:
            marked(experiment, rendered=False),
        log:
            str(FOLDERS.logs / "analyse" / f"{experiment.name}.log"),
        conda:
            ENVIRONMENT
        threads: needs.analysis_threads(experiment.settings)
        resources:
            mem_mb=scaled("mem_mb", analysis_needs(experiment)),
            runtime=scaled("runtime", analysis_needs(experiment)),
        params:
            script=Script("analyse"),
        message:
            f"Analysing {experiment.name}"
        shell:
            "{params.script} {input.job:q} {threads} 2>&1 | tee {log:q} >&2"

    if files_of(experiment, rendered=True):

        rule:
            name:
                f"render_{experiment.identifier}"
            input:
                [path for path, _ in files_of(experiment, rendered=False)],
                job=job_file("render", experiment.name),
            output:
                marked(experiment, rendered=True),
            log:
                str(FOLDERS.logs / "render" / f"{experiment.name}.log"),
            conda:
                ENVIRONMENT
            threads: 1
            resources:
                mem_mb=scaled("mem_mb", drawing_needs(experiment)),
                runtime=scaled("runtime", drawing_needs(experiment)),
            params:
                script=Script("render"),
            message:
                f"Drawing {experiment.name}"
            shell:
                "{params.script} {input.job:q} 2>&1 | tee {log:q} >&2"
