#!/usr/bin/env bash
# Renders an animation on a Slurm cluster: an array of shards, and then one job that encodes their frames.
#
#   scripts/slurm.sh SHARDS FOLDER VIDEO [SCENE and the flags of `hyperfractal animate`]
#   scripts/slurm.sh 16 frames turn.mp4 tumble --loop --size 1920x1080
#
# Every node must see FOLDER and the program, which is `hyperfractal` or else $HYPERFRACTAL. Choose a
# partition or a time limit with sbatch's own variables, such as SBATCH_PARTITION, and the cores of each
# shard with CORES. If a shard fails, run the same line again: only the missing frames are made.
set -euo pipefail

if (($# < 3)) || ! [[ $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS FOLDER VIDEO [SCENE and the flags of \`hyperfractal animate\`]" >&2
    exit 2
fi
shards=$1 folder=$2 video=$3
shift 3
program=$(command -v "${HYPERFRACTAL:-hyperfractal}") || { echo "hyperfractal is not on the PATH; set HYPERFRACTAL" >&2; exit 1; }
mkdir -p -- "$folder"

# A job's script comes from standard input and the user's words as its arguments, so no shell reads them.
submit() {
    sbatch --parsable --cpus-per-task "${CORES:-1}" --output "slurm-%x-%j.log" "$@" | cut -d ';' -f 1
}

array=$(submit --job-name animate --array "0-$((shards - 1))" /dev/stdin \
    "$program" animate "$@" --output="$folder/f_######.png" <<'JOB'
#!/bin/sh
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --threads "$SLURM_CPUS_PER_TASK"
JOB
)
encode=$(submit --job-name encode --dependency "afterok:$array" --kill-on-invalid-dep=yes /dev/stdin \
    "$program" encode --output="$video" -- "$folder/f_######.png" <<'JOB'
#!/bin/sh
exec "$@"
JOB
)
echo "Job $array renders the frames, and job $encode then writes $video."
