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
        # Only a linker would need the C and C++ of two libraries. So nothing compiles them, and their archives are empty.
        archiver="${CARGO_TARGET_DIR:-$PWD/target}/empty-archive"
        mkdir -p "$(dirname "$archiver")"
        cat >"$archiver" <<'END'
#!/bin/sh
for word; do case $word in *.a | *.lib) touch "${word#-out:}" ;; esac; done
END
        chmod +x "$archiver"
        for target in x86_64-pc-windows-msvc aarch64-apple-darwin; do
            export "CC_${target//-/_}=true" "CXX_${target//-/_}=true" "AR_${target//-/_}=$archiver"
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
