#!/usr/bin/env bash
# Runs the core's tests on Arm under QEMU, and the command line's on Windows under Wine.
# Usage: scripts/emulated.sh [arm] [windows]
source "$(dirname "$0")/common.sh"

(($#)) || set -- arm windows
for system in "$@"; do
    case $system in
    arm)
        install_packages qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
        use_targets aarch64-unknown-linux-gnu
        export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
        export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
        # These layers have all the code that depends on the processor.
        cargo test --locked --target aarch64-unknown-linux-gnu --no-default-features --lib -- algebra:: tape:: formula:: field::
        ;;
    windows)
        install_packages wine wine64 g++-mingw-w64-x86-64-win32
        use_targets x86_64-pc-windows-gnu
        export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine WINEDEBUG=-all WINEPREFIX="${CARGO_TARGET_DIR:-$PWD/target}/wine"
        # Rust takes its random numbers from a library that Wine 8 lacks.
        mkdir -p "$WINEPREFIX"
        x86_64-w64-mingw32-gcc -shared -x c - -o "$WINEPREFIX/bcryptprimitives.dll" <<'END'
#include <windows.h>
#include <ntsecapi.h>
BOOL ProcessPrng(BYTE *bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
END
        WINEPATH="$WINEPREFIX;$(dirname "$(x86_64-w64-mingw32-g++ -print-file-name=libstdc++-6.dll)")" \
            cargo test --locked --target x86_64-pc-windows-gnu --no-default-features --features cli --test integration -- \
            cli_mesh cli_probe release stored
        ;;
    *) echo "usage: $0 [arm] [windows]" >&2 && exit 2 ;;
    esac
done
