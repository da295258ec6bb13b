# download → extract → segment → select → encode → distances → matrix → classify | tree
#                                       ↘ analysis                → render → publish → report

from snakemake.utils import min_version

min_version("9.20")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/groups.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/extract.smk"
include: "workflow/rules/select.smk"
include: "workflow/rules/distances.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/render.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        rules.report.output,


onsuccess:
    has_report = is_finished(run().plan_folder)
    if "request" not in config and print_closing(run().study, has_report):
        raise WorkflowError("A download failed.")
