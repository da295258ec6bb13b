"""A fork server: local jobs are forked from one process that has already loaded the libraries.

Loading them takes a second, which is more than most jobs' work. `launch` starts that process,
`server` is what it runs, and `client` stands in for a job on Snakemake's command line.
"""
