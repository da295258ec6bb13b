# `heartstrings run --profile slurm --account A --partition P`. The rules state their own threads,
# memory and time, and ask for more on each retry. `heartstrings run` adds the grouping of small jobs.
executor: slurm
jobs: 100
cores: 800
local-cores: 1
retries: 2
latency-wait: 60
rerun-incomplete: true
keep-going: true
