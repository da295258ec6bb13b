"""The only code that knows Snakemake: the plan, the jobs, publishing and the launcher."""
