#!/usr/bin/env bash
# Runs the benchmarks beside their peers and prints each ratio with its target.
# Arguments choose among the groups mesh, suite, picture, query, level, folds, examples, light, path, other and growth.
source "$(dirname "$0")/common.sh"

# Mitsuba aborts with the older LLVM that Mesa brings.
install_packages povray mandelbulber2 libllvm19 ffmpeg time libvulkan1 mesa-vulkan-drivers
use_python peers mitsuba numba numpy pillow vtk
python3 benches/peers/compare.py "$@"
