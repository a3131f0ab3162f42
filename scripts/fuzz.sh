#!/usr/bin/env bash
# Fuzzes parsers with cargo-fuzz. Usage: scripts/fuzz.sh [SECONDS [TARGET...]]. Findings go to fuzz/artifacts.
source "$(dirname "$0")/common.sh"

command -v cargo-fuzz >/dev/null || cargo install --locked cargo-fuzz
seconds=${1:-600}
targets=("${@:2}")
((${#targets[@]})) || targets=(formula number scene link import)

for target in "${targets[@]}"; do
    seeds=("fuzz/seeds/$target")
    [[ $target != scene && $target != link ]] || seeds=(assets/presets tests/scenes)
    mkdir -p "fuzz/corpus/$target"
    # The parsers are safe Rust, and without a sanitizer the stable compiler will do.
    cargo fuzz run --sanitizer none "$target" "fuzz/corpus/$target" "${seeds[@]}" -- \
        -max_total_time="$seconds" -timeout=5 -rss_limit_mb=2048 -print_final_stats=1
done
