#!/usr/bin/env bash
# Prints every figure of docs/papers.md, and remakes its pictures. It takes a few minutes.
source "$(dirname "$0")/common.sh"
use_program
show() {
    echo "\$ hyperfractal $*"
    hyperfractal "$@"
}

echo '# Šupina'
for iterations in 10 100; do
    show dimension --mandelbrot --algebra complex --iterations $iterations --space 2 --sizes 0.1,0.05,0.025
done
halvings=0.1,0.05,0.025,0.0125,0.00625
show dimension --mandelbrot --algebra bicomplex --iterations 100 --sizes $halvings -o docs/images/dimension.png
show dimension --formula z^5+c --julia 0.7+0.8i --iterations 100 --sizes $halvings
show dimension --mandelbrot --iterations 100 --space 4 --sizes 0.1,0.05,0.025
show dimension --formula sierpinski --iterations 10 --space 2 --subsamples 8 --sizes 0.01,0.005
show dimension --formula sierpinski --iterations 10 --space 2 --method correlation

echo '# Babbs'
for map in buds sails rings dragon babbs11 babbs12 islands; do
    show plane $map --size 400x400 -o "${TMPDIR:-/tmp}/hyperfractal_plane.png"
done

echo '# Halayka'
for start in -0.672414 -1.5; do
    show orbit --julia 0.2 --iterations 8 --bailout 4 --at $start
done
show histogram halayka --bounds -1.5,1.5 --lattice 100 -o docs/images/histograms.png
show render docs/halayka.fractal.ron --size 1200x760 --samples 4 -o docs/images/isosurfaces.jpg

echo '# Raba'
cargo bench --quiet --no-default-features --features cli --bench methods
