#!/usr/bin/env bash
# Builds the viewer into a folder of static files, out/web, and serves that on localhost.
# Usage: scripts/web.sh [serve [PORT] | build | test | bench]
source "$(dirname "$0")/common.sh"

action=${1:-serve}
[[ $action =~ ^(serve|build|test|bench)$ ]] || { echo "usage: $0 [serve [PORT] | build | test | bench]" >&2; exit 2; }
target="${CARGO_TARGET_DIR:-$PWD/target}"

# Its version must be the library's own. Unoptimised, it installs sooner.
version=$(cargo pkgid wasm-bindgen | sed 's/.*@//')
PATH="$target/tools/bin:$PATH"
[[ $(wasm-bindgen --version 2>/dev/null) == "wasm-bindgen $version" ]] ||
    cargo install --debug --root "$target/tools" --version "$version" --bin wasm-bindgen wasm-bindgen-cli
[[ $action != bench ]] || native=$(cargo bench --quiet --locked --no-default-features --bench cube)
use_targets wasm32-unknown-unknown
# It packs more tightly than gzip.
install_packages libdeflate-tools

# Usage: build GRAPHICS PROGRAM FOLDER
build() {
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="-C target-feature=+simd128" \
        cargo build --locked --target wasm32-unknown-unknown --profile web \
        --package hyperfractal_web --features "$1" --bin "$2"
    wasm-bindgen --target web --no-typescript --remove-name-section --out-name viewer --out-dir "$3" \
        "$target/wasm32-unknown-unknown/web/$2.wasm"
}

rm -rf out/web
for graphics in webgl2 webgpu; do
    build $graphics hyperfractal_web out/web/$graphics
    libdeflate-gzip -12 <out/web/$graphics/viewer_bg.wasm >out/web/$graphics/viewer.bin
    rm out/web/$graphics/viewer_bg.wasm
done
cp web/page/* out/web
wc -c out/web/*/viewer.bin

if [[ $action == serve ]]; then
    python3 -m http.server --bind 127.0.0.1 --directory out/web "${2:-8080}"
elif [[ $action != build ]]; then
    install_packages chromium
    use_python web pillow playwright pytest
    if [[ $action == test ]]; then
        pytest -p no:cacheprovider web/tests
    else
        build webgl2 cube out/cube
        python3 web/tests/bench.py "$native"
    fi
fi
