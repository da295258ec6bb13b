"""Starting a run's local jobs as copies of one process that has already loaded the libraries.

Loading them takes a second, which is more than most jobs' work. `launch` starts that process,
`parent` is what it runs, and `client` stands in for a job on Snakemake's command line.
"""
