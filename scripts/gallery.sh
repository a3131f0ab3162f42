#!/usr/bin/env bash
# Remakes docs/gallery.md and its pictures, and those of the README but for the screenshot.
source "$(dirname "$0")/common.sh"
use_program

hyperfractal render julia --size 1200x600 --samples 24 --eye 1.9,1.25,4.1 --quiet -o docs/images/julia.jpg
hyperfractal render dawn --size 1200x600 --samples 64 --quiet -o docs/images/dawn.jpg
hyperfractal animate tumble --loop --frames 48 --fps 12 --size 320x240 --samples 4 --quiet -o docs/images/tumble.gif

rm -rf docs/images/presets
{
    echo '# Gallery'
    echo
    echo 'Every preset. Open one with `hyperfractal NAME`, or start a scene of your own with'
    echo '`hyperfractal scene NAME -o mine.fractal.ron`. Those marked ▶ are animated, and the flat ones are drawn by'
    echo '`hyperfractal plane NAME`. `scripts/gallery.sh` makes this page.'
    echo
    echo '| | | |'
    echo '|---|---|---|'
    count=0
    while read -r name description; do
        scene=$(hyperfractal scene "$name")
        picture="images/presets/$name.jpg"
        if [[ $scene == *"plane: ("* ]]; then
            hyperfractal plane "$name" --size 400 --quiet -o "docs/$picture"
        else
            [[ $scene == *path_traced* || $scene == *transmission* ]] && samples=64 || samples=16
            hyperfractal render "$name" --size 400x300 --samples $samples --quiet -o "docs/$picture"
        fi
        [[ $scene == *"tracks:"* ]] && mark=' ▶' || mark=''
        printf '| ![](%s)<br>`%s`%s: %s ' "$picture" "$name" "$mark" "$description"
        ((++count % 3)) || echo '|'
    done < <(hyperfractal list presets)
    ((count % 3 == 0)) || echo '|'
} >docs/gallery.md
ffmpeg -v error -y $(printf -- '-i docs/images/presets/%s.jpg ' prism nave ember) -filter_complex hstack=3 -q:v 2 docs/images/light.jpg
