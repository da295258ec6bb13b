#!/usr/bin/env bash
# Start a Slurm of two nodes on loopback, run a command, and stop Slurm again.
# Usage, as root: tests/support/with_slurm.sh COMMAND [ARGUMENTS]
# Needs Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
: "${1:?usage: tests/support/with_slurm.sh COMMAND [ARGUMENTS]}"
# Jobs lose SLURM_CONF, so the file has to be at Slurm's default place.
conf=${HEARTSTRINGS_SLURM_CONF:-/etc/slurm/slurm.conf}
mark="# Written by heartstrings' tests/slurm_demo.sh"

if [[ -e $conf || -L $conf ]] && [[ $(head -n 1 "$conf") != "$mark" ]]; then
  echo "$conf belongs to another Slurm, and is left as it is. Use a machine without one." >&2
  exit 3
fi
if pgrep -x -r R,S,D 'slurmctld|slurmd' >/dev/null; then
  echo "A Slurm is already running here, and is left as it is." >&2
  exit 3
fi

state=$(mktemp -d)
daemons=()
stop() {
  ((${#daemons[@]})) && kill "${daemons[@]}" 2>/dev/null
  wait
  rm -rf "$state" "$conf"
}
trap 'set +e; stop' EXIT

if ! munge -n >/dev/null 2>&1; then
  install -d -o munge -g munge /run/munge
  setpriv --reuid munge --regid munge --init-groups munged --foreground --force 2>"$state/munge.log" &
  daemons+=($!)
  for _ in {1..50}; do munge -n >/dev/null 2>&1 && break || sleep 0.1; done
fi

host=$(hostname -s)
mkdir -p "$(dirname "$conf")" "$state"/spool.n{1,2}
cat >"$conf" <<CONF
$mark
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0
MinJobAge=43200
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmdParameters=config_overrides
StateSaveLocation=$state
SlurmdSpoolDir=$state/spool.%n
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.%n.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.%n.log
NodeName=n1 NodeHostname=$host NodeAddr=127.0.0.1 Port=6821 CPUs=2 RealMemory=8000
NodeName=n2 NodeHostname=$host NodeAddr=127.0.0.1 Port=6822 CPUs=2 RealMemory=8000
PartitionName=p Nodes=n1,n2 LLN=YES Default=YES State=UP
CONF
slurmctld -D 2>/dev/null &
daemons+=($!)
for node in n1 n2; do
  slurmd -D -N $node 2>/dev/null &
  daemons+=($!)
done
for _ in {1..60}; do [[ $(sinfo -h -o %t 2>/dev/null) == idle ]] && break || sleep 0.5; done
[[ $(sinfo -h -o %t) == idle ]] || { tail "$state"/*.log >&2; exit 1; }

HEARTSTRINGS_IN_SLURM=1 "$@"
