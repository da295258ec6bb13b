#!/usr/bin/env bash
# Run the demo through a Slurm of two nodes, which with_slurm.sh starts and stops.
# Usage, as root: tests/support/slurm_demo.sh DIR [options for heartstrings run]
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
directory=${1:?usage: tests/support/slurm_demo.sh DIR}
if [[ -z ${HEARTSTRINGS_IN_SLURM:-} ]]; then
  exec "$root/tests/support/with_slurm.sh" "$BASH" "${BASH_SOURCE[0]}" "$@"
fi

before=$(squeue -h -t COMPLETED -o %i | sort -n | tail -n 1)
command=("$root/run")
[[ -z ${HEARTSTRINGS_PYTHON:-} ]] || command=("$HEARTSTRINGS_PYTHON" -m heartstrings run)
"${command[@]}" demo --directory "$directory" --profile slurm --partition p \
  --slurm-no-account --slurm-status-command squeue \
  --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2 "${@:2}"
nodes=$(squeue -h -t COMPLETED -o '%i %N' | awk -v before="${before:-0}" '$1 > before { print $2 }')
echo "Slurm completed $(wc -l <<<"$nodes") jobs:" $(sort <<<"$nodes" | uniq -c | sed -E 's/([0-9]) /\1 on /')
