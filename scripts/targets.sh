#!/usr/bin/env bash
# Checks, with clippy, that the crate compiles for Windows, for Arm macOS and for a browser. Nothing is linked or run.
source "$(dirname "$0")/common.sh"

use_targets x86_64-pc-windows-msvc aarch64-apple-darwin wasm32-unknown-unknown
check() { cargo clippy --locked --target "$@" -- -D warnings; }

# Two libraries have C or C++ that only a linker would need. A program that does nothing stands in for their compiler.
for target in x86_64-pc-windows-msvc aarch64-apple-darwin; do
    (
        export "CC_${target//-/_}=true" "CXX_${target//-/_}=true" "AR_${target//-/_}=true"
        check $target --features gamepad
    )
done
check wasm32-unknown-unknown --no-default-features
check wasm32-unknown-unknown --package hyperfractal_web --features webgl2
