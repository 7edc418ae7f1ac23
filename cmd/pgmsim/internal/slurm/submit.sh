say() { printf '%s\n' "$*" >&2; }

# This would make an array of the report.
unset SBATCH_ARRAY_INX

# The cluster limits an array by MaxArraySize, and perhaps by max_array_tasks.
# If scontrol cannot tell, sbatch has the last word.
asked_cluster=${asked_cluster:-${SBATCH_CLUSTERS:-}}
settings=$(scontrol ${asked_cluster:+"--clusters=$asked_cluster"} show config 2>/dev/null) || settings=
limit=$(printf '%s\n' "$settings" |
  sed -n -e 's/^MaxArraySize *= *\([0-9][0-9]*\).*/\1/p' -e 's/.*max_array_tasks=\([0-9][0-9]*\).*/\1/p' |
  sort -n | sed 1q)
if [ "$limit" = 0 ]; then
  say "This cluster allows no job arrays (MaxArraySize is 0). Submit pgmsim run --shard I/N as plain jobs."
  exit 2
fi
if [ "$shards" -gt "${limit:-$shards}" ]; then
  say "This cluster allows $limit tasks in an array (MaxArraySize, max_array_tasks), not $shards."
  say "Give pgmsim slurm --shards $limit or fewer; the results are the same."
  exit 2
fi

if $test_only; then
  submit_array || exit 1
  echo "Nothing was submitted, because of --test-only."
  exit 0
fi

# The answer is ID or ID;CLUSTER. A job that has an id was accepted, even if sbatch waited for it and it failed.
answer=$(submit_array) || true
array=${answer%%;*}
[ -n "$array" ] || exit 1
cluster=${answer#"$array"}
cluster=${cluster#;}
where=${cluster:+ on cluster $cluster}
say "Job array $array is queued$where."

# The report runs however the shards end, to say what is missing. An id means something on its own cluster alone.
status=0
answer=$(submit_report --dependency="afterany:$array" ${cluster:+"--clusters=$cluster"}) || status=4
report=${answer%%;*}
if [ -z "$report" ]; then
  say "The job for the report was refused, but job array $array$where stays queued."
  say "To cancel it: scancel ${cluster:+--clusters=$cluster }$array"
  say "Or build the report when it has ended, with the script $PWD/report.sh"
  exit 3
fi
echo "Submitted job array $array, and job $report to build the report$where."
exit $status
