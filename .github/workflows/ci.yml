name: CI

on:
  pull_request:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  linux:
    runs-on: ubuntu-latest
    # The tests read their files back with Debian's programs.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: scripts/test.sh
      - run: scripts/builds.sh

  desktop:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # These machines have no GPU to rely on, and lack the programs that read our files back.
      - run: cargo test --locked --no-default-features --features cli --lib
      - run: cargo test --locked --no-default-features --features cli --test integration -- cli_mesh cli_probe release
      - run: cargo test --locked --lib viewer::tests

  web:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: scripts/web.sh test
      - run: tar -czf hyperfractal-web.tar.gz -C out web
      - uses: actions/upload-artifact@v4
        with:
          name: web
          path: hyperfractal-web.tar.gz

  programs:
    if: github.ref_type == 'tag'
    strategy:
      matrix:
        include:
          - { system: ubuntu-22.04, name: linux-x86_64, program: hyperfractal }
          - { system: windows-latest, name: windows-x86_64, program: hyperfractal.exe }
          - { system: macos-latest, name: macos-arm64, program: hyperfractal }
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libudev-dev
      - run: cargo build --locked --release --features gamepad
      - run: target/release/hyperfractal mesh --dry-run
      - run: tar -czf hyperfractal-${{ matrix.name }}.tar.gz LICENSE-APACHE LICENSE-MIT -C target/release ${{ matrix.program }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: hyperfractal-${{ matrix.name }}.tar.gz

  release:
    needs: [linux, desktop, web, programs]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes hyperfractal-*.tar.gz
        env:
          GH_TOKEN: ${{ github.token }}
