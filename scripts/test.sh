#!/usr/bin/env bash
# Installs what the tests need on Debian, then lints and tests. Needs Rust 1.95 or later.
source "$(dirname "$0")/common.sh"

# Compilers; software Vulkan; an X server, its client libraries and a mouse; kill and GNU time.
install_packages build-essential libvulkan1 mesa-vulkan-drivers \
    xvfb xdotool libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0 procps time
# The programs that read our files back, or whose files we read. view3dscene is for VRML.
install_packages ffmpeg assimp-utils view3dscene povray mandelbulber2
use_python lint 'ruff~=0.14' 'mypy~=1.18'
set -x

cargo fmt --all --check
ruff check --no-cache .
ruff format --no-cache --check .
mypy --cache-dir /dev/null --strict --ignore-missing-imports --allow-untyped-decorators benches web/tests/{bench,browser,visitor}.py

# `--workspace` every time: without the physics example, Bevy has other features and would be built again.
cargo clippy --locked --workspace --all-targets -- -D warnings
for features in "" cli; do
    cargo clippy --locked --all-targets --no-default-features --features "$features" -- -D warnings
done
for package in api fuzz; do
    cargo fmt --check --manifest-path $package/Cargo.toml
    cargo clippy --locked --manifest-path $package/Cargo.toml -- -D warnings
done
RUSTDOCFLAGS="-D warnings" cargo doc --locked --workspace --no-deps
scripts/api.sh

# At this level the crate compiles in two thirds of the time, and the tests are about as quick.
cargo test --locked --workspace --config profile.dev.package.bevy_hyperfractal.opt-level=1
