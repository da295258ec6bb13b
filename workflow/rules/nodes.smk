# Snakemake leaves it to the submitting process to record what an output was made from. If that is
# killed, a finished job has no record, or the one of an older output. So a node writes it too.


def record_on_the_node():
    from snakemake.persistence import PersistenceBase

    finished = PersistenceBase.finished

    async def finished_with_record(persistence, job):
        settings = workflow.remote_execution_settings
        settings.immediate_submit = True  # the one case in which Snakemake has a node write it
        try:
            await finished(persistence, job)
        finally:
            settings.immediate_submit = False

    PersistenceBase.finished = finished_with_record


if workflow.remote_exec and "request" in config:
    record_on_the_node()
