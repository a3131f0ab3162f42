#!/usr/bin/env bash
# Renders on a Slurm cluster: an array of shards, and then one job that joins their work.
#
#   scripts/slurm.sh SHARDS FOLDER OUTPUT [SCENE and the flags of `hyperfractal animate` or `render`]
#   scripts/slurm.sh 16 frames turn.mp4 tumble --loop --size 1920x1080
#   scripts/slurm.sh 16 shares large.png prism --size 7680x4320 --samples 1024
#
# OUTPUT is a video, or else one still. Every node must see FOLDER and the program, which is `hyperfractal`
# or else $HYPERFRACTAL. Choose a partition or a time limit with sbatch's own variables, such as
# SBATCH_PARTITION, and the cores of each shard with CORES. If a shard fails, run the same line again: only
# the missing work is done.
set -euo pipefail

if (($# < 3)) || ! [[ $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS FOLDER OUTPUT [SCENE and the flags of \`hyperfractal animate\` or \`render\`]" >&2
    exit 2
fi
shards=$1 folder=$2 output=$3
shift 3
program=$(command -v "${HYPERFRACTAL:-hyperfractal}") || { echo "hyperfractal is not on the PATH; set HYPERFRACTAL" >&2; exit 1; }
mkdir -p -- "$folder"

# A job's script comes from standard input and the user's words as its arguments, so no shell reads them.
submit() {
    sbatch --parsable --cpus-per-task "${CORES:-1}" --output "slurm-%x-%j.log" "$@" | cut -d ';' -f 1
}

if [[ ${output,,} =~ \.(mp4|webm|gif)$ ]]; then
    array=$(submit --job-name animate --array "0-$((shards - 1))" /dev/stdin \
        "$program" animate "$@" --output="$folder/f_######.png" <<'JOB'
#!/bin/sh
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --threads "$SLURM_CPUS_PER_TASK"
JOB
    )
    join=(encode --output="$output" -- "$folder/f_######.png")
else
    array=$(submit --job-name render --array "0-$((shards - 1))" /dev/stdin \
        "$folder" "$program" render "$@" --resume <<'JOB'
#!/bin/sh
folder=$1
shift
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --threads "$SLURM_CPUS_PER_TASK" \
    --output="$folder/share_$SLURM_ARRAY_TASK_ID.exr"
JOB
    )
    join=(merge --output="$output" --)
    for ((shard = 0; shard < shards; shard++)); do
        join+=("$folder/share_$shard.exr")
    done
fi
last=$(submit --job-name "${join[0]}" --dependency "afterok:$array" --kill-on-invalid-dep=yes /dev/stdin \
    "$program" "${join[@]}" <<'JOB'
#!/bin/sh
exec "$@"
JOB
)
echo "Job $array renders the shards, and job $last then writes $output."
