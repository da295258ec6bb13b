"""The only package that knows Snakemake: the plan, the jobs, publishing and the launcher."""
