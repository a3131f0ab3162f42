#!/usr/bin/env bash
# Checks the builds that scripts/test.sh has no time for: single features, and other systems.
# Usage: scripts/builds.sh [features] [desktops] [browser]
source "$(dirname "$0")/common.sh"

check() { cargo clippy --locked "$@" -- -D warnings; }

(($#)) || set -- features desktops browser
for group in "$@"; do
    case $group in
    features)
        for features in formats simplify plugin; do
            check --all-targets --no-default-features --features "$features"
        done
        # The build for render farms has no Bevy, and must say so where that matters.
        cargo test --locked --no-default-features --features cli --test integration without_bevy
        ;;
    desktops)
        use_targets x86_64-pc-windows-msvc aarch64-apple-darwin
        for target in x86_64-pc-windows-msvc aarch64-apple-darwin; do
            # Only a linker would need the C and C++ of two libraries, so `true` stands in for their compiler.
            export "CC_${target//-/_}=true" "CXX_${target//-/_}=true" "AR_${target//-/_}=true"
            check --target $target --features gamepad
        done
        ;;
    browser)
        use_targets wasm32-unknown-unknown
        check --target wasm32-unknown-unknown --no-default-features
        check --target wasm32-unknown-unknown --no-default-features --features plugin
        check --target wasm32-unknown-unknown --package hyperfractal_web --features webgl2
        ;;
    *) echo "usage: $0 [features] [desktops] [browser]" >&2 && exit 2 ;;
    esac
done
