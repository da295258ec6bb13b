"""What joins the library to Snakemake: the jobs' command lines, and Snakemake's internals."""
