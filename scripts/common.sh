# Shared by the scripts here. Source it; it moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Installs those of the Debian packages named that are missing. Elsewhere it only lists them.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "Not Debian: install your system's equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Enters the Python environment called $1, with the packages named after it.
use_python() {
    local environment="${CARGO_TARGET_DIR:-$PWD/target}/python/$1"
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    [[ -x $environment/bin/pip ]] || python3 -m venv "$environment"
    "$environment/bin/pip" install --quiet --disable-pip-version-check "${@:2}"
    PATH="$environment/bin:$PATH"
}

# Builds the program without Bevy, unless $HYPERFRACTAL names one, and defines `hyperfractal`.
use_program() {
    if [[ -z ${HYPERFRACTAL:-} ]]; then
        cargo build --quiet --release --no-default-features --features cli
        HYPERFRACTAL="${CARGO_TARGET_DIR:-$PWD/target}/release/hyperfractal"
    fi
    hyperfractal() { "$HYPERFRACTAL" "$@"; }
}

# Makes sure that `cargo` can build for these targets. Where rustup cannot get them, conda-forge's Rust stands in.
use_targets() {
    local toolchain="${CARGO_TARGET_DIR:-$PWD/target}/conda-rust" target missing=()
    [[ ! -x $toolchain/bin/cargo ]] || PATH="$toolchain/bin:$PATH"
    for target in "$@"; do
        [[ -d $(rustc --print target-libdir --target "$target") ]] || missing+=("$target")
    done
    ((${#missing[@]})) || return 0
    if [[ -d $toolchain ]] || ! rustup target add "${missing[@]}"; then
        micromamba "$([[ -d $toolchain ]] && echo install || echo create)" --quiet --yes --prefix "$toolchain" \
            --channel conda-forge rust=1.96 "${missing[@]/#/rust-std-}"
        PATH="$toolchain/bin:$PATH"
    fi
}
