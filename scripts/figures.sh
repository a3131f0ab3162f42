#!/usr/bin/env bash
# Remakes the pictures of docs/concepts.md and docs/tutorial.md, and that of sculpting. Each is a strip of captioned panels.
source "$(dirname "$0")/common.sh"
use_program
install_packages ffmpeg fonts-dejavu-core

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
count=0

# Adds a panel to the next strip: a caption, and then a command with no size or output.
panel() {
    printf '%s' "$1" >"$work/caption.txt"
    hyperfractal "${@:2}" --size "$size" --samples 12 --quiet -o "$work/bare.png"
    ffmpeg -v error -nostdin -y -i "$work/bare.png" -vf "pad=iw:ih+30:color=0x101218,
        drawtext=font=DejaVu Sans:textfile=$work/caption.txt:fontsize=15:fontcolor=0xe8e4da:x=(w-tw)/2:y=h-10-ascent" \
        "$work/panel$((count++)).png"
}

# Joins the panels so far, from left to right, into docs/images/$1.jpg.
strip() {
    mkdir -p "$(dirname "docs/images/$1")"
    ffmpeg -v error -nostdin -y -i "$work/panel%d.png" -vf "tile=${count}x1:padding=2:color=0x101218" \
        -frames:v 1 -pix_fmt yuvj444p -q:v 5 "docs/images/$1.jpg"
    rm "$work"/panel*.png
    count=0
}

# Concepts
rabbit=-0.123,0.745
flat=(plane --algebra complex --window -1.8,1.8,-1.35,1.35)
amber=(--coloring distance --palette '#ffffff,#7fc4e8,#1c4f94,#0b1030' --inside '#f0a840')
still=(render julia --bounds -1.4,-1.2,-1.2,1.4,1.2,1.2 --eye 2.2,1.6,4.6)

size=240x180
for iterations in 2 5 12 200; do
    panel "$iterations iterations" "${flat[@]}" --julia $rabbit --iterations $iterations "${amber[@]}"
done
strip concepts/iterations

size=320x240
panel 'The Mandelbrot set' plane --algebra complex --mandelbrot --iterations 200 --window -2.3,0.9,-1.2,1.2
panel 'Julia set of c = −1, inside it' "${flat[@]}" --julia -1 --iterations 200
panel 'Julia set of c = −0.75 + 0.3i, outside it' "${flat[@]}" --julia -0.75,0.3 --iterations 200
strip concepts/mandelbrot

panel 'In the plane' "${flat[@]}" --julia $rabbit --iterations 10 "${amber[@]}"
panel 'The solid, cut open at z = 0' render julia --julia $rabbit --cut 0,0,1,0 --eye 1,0.8,5
panel 'The whole solid' render julia --julia $rabbit --eye 1,0.8,5
strip concepts/solid

size=240x200
for w in 0 0.3 0.55 0.75; do
    panel "w = $w" "${still[@]}" --w $w
done
strip concepts/slices

for degrees in 0 30 60 90; do
    panel "xw = $degrees°" "${still[@]}" --rotate xw=$degrees
done
strip concepts/turn

size=480x320
for algebra in quaternion bicomplex; do
    panel $algebra render julia --julia -0.75,0.12,0.05,0.04 --iterations 9 --algebra $algebra --eye 1.6,2,3.9
done
strip concepts/algebras

size=320x240
near=(render julia --eye 1.75,1.25,3.6)
panel 'A mesh of 32 cells' "${near[@]}" --mode mesh --resolution 32 --normals flat
panel 'A mesh of 192 cells' "${near[@]}" --mode mesh
panel 'Ray marched' "${near[@]}" --mode ray-march
strip concepts/modes

# Tutorial
hyperfractal scene julia --julia 0.55,0.6,0.2 --iterations 6 --quiet -o "$work/start.fractal.ron"
start=(render "$work/start.fractal.ron")
memory="z' = z^2 + c*cos(z) + m*y; y' = z"

panel 'The preset' render julia
panel 'c = −1 + 0.2i' render julia --julia -1,0.2
panel 'c = 0.55 + 0.6i + 0.2j, 6 iterations' "${start[@]}"
strip tutorial/constant

for p in 2.5 3 4; do
    panel "p = $p" "${start[@]}" --formula 'z^p + c' --param p=$p
done
strip tutorial/power

for formula in 'z*sin(z) + c' 'z^2 + c*cosh(z)' 'z^2 + c*cos(z)'; do
    panel "$formula" "${start[@]}" --formula "$formula"
done
strip tutorial/functions

for m in -0.6 0.3 0.7; do
    panel "m = ${m/-/−}" "${start[@]}" --formula "$memory" --param m=$m
done
strip tutorial/memory

size=480x320
panel 'A condition' "${start[@]}" --formula 'z^2 + c*(if re(z) > 0 then cos(z) else 1)'
panel 'An escape rule' "${start[@]}" --param m=-0.6 \
    --formula "$memory; escape when abs(z) > bailout or abs(z) < 0.6"
strip tutorial/rules

size=240x200
cat >"$work/shell.fractal.ron" <<RON
(
    fractals: [(
        formula: "param m = -0.6; $memory", c: (0.55, 0.6, 0.2), iterations: 6,
        surface: (like: "enamel", palette: "gold", metallic: 1, roughness: 0.3),
    )],
    stage: (floor: (), sky: (intensity: 0.9)),
    timeline: (duration: 3, repeat: PingPong, tracks: [(target: "param.m", easing: Ease, keys: [(0, -0.6), (3, 0.7)])]),
)
RON
for time in 0 1 2 3; do
    panel "$time s" render "$work/shell.fractal.ron" --time $time
done
strip tutorial/animation

# Sculpting
size=400x320
panel "--thicken" render julia --julia 0.35,0.65,0.1 --iterations 14 --thicken 0.03
panel "--subtract" render julia --subtract sphere:0.3,0.3,0.6,0.6
panel "--add and --blend" render julia --add cylinder:0,-1.1,0,0,-0.8,0,0.7 --blend 0.2
strip sculpting
