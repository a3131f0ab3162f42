#!/usr/bin/env bash
# Has outside programs judge our files: Khronos's validator each kind of glTF, and PrusaSlicer several prints.
source "$(dirname "$0")/common.sh"

install_packages prusa-slicer
command -v npm >/dev/null || install_packages npm
use_program
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
npm install --silent --prefix "$out" gltf-validator

n=0
while read -r extension line; do
    read -ra words <<<"$line"
    hyperfractal "${words[@]}" --quiet -o "$out/$((n += 1)).$extension"
done <<'LINES'
glb mesh julia --resolution 48
gltf mesh julia --resolution 48 --surface marble --ortho 3
glb mesh trio --resolution 32 --lods 3
glb mesh julia --resolution 48 --normals flat --triangles 900 --emission 3
glb mesh julia --resolution 48 --normals gradient --far 20 --near 1
glb mesh julia --triangles 3000 --bake 1024 --collider 200 --emission 3 --scale 2 --pivot base --no-camera
gltf mesh trio --resolution 48 --normals flat --triangles 900 --bake 256 --lods 2
glb mesh menger --resolution 96 --triangles 3000 --bake 512
glb mesh julia --mode chunks --resolution 32
glb mesh stardust --points 500
glb mesh julia --resolution 64 --print --wall-mm 4 --drain-mm 4 --flat-base
glb mesh prism --resolution 48
glb mesh prism --resolution 48 --triangles 900 --bake 256 --transmission 0.5 --ior 1.33
glb animate tide --frames 3 --resolution 24
glb animate julia --sweep camera.eye=0,1,4..4,1,0 --frames 3 --resolution 16
glb animate --julia 0 --sweep w=0..9 --frames 2 --resolution 12 --print
glb plane --mandelbrot --size 32
LINES
NODE_PATH="$out/node_modules" node -e '
    for (const file of process.argv.slice(1)) {
        require("gltf-validator").validateBytes(new Uint8Array(require("fs").readFileSync(file))).then(({ issues }) => {
            console.log(`${file}: ${issues.numErrors} errors, ${issues.numWarnings} warnings`);
            issues.messages.slice(0, 5).forEach((it) => console.log(`  ${it.code} ${it.pointer}`));
            if (issues.numErrors + issues.numWarnings > 0) process.exitCode = 1;
        });
    }' "$out"/*.gl*

while read -r extension line; do
    read -ra words <<<"$line"
    file="$out/print.$extension"
    hyperfractal mesh "${words[@]}" --print --quiet -o "$file"
    prusa-slicer --info "$file" >"$out/info"
    prusa-slicer --export-gcode --fill-density 100% --fill-pattern rectilinear -o "$out/print.gcode" "$file" >/dev/null
    echo "$line:" $(grep -hE '^(manifold|number_of_parts|volume)' "$out/info") "$(grep -m1 'used \[cm3' "$out/print.gcode")"
    grep -q 'manifold = yes' "$out/info"
    # It lists these only if it had to mend the mesh.
    if grep -E 'degenerate|edges_fixed|removed|reversed|backwards' "$out/info"; then exit 1; fi
done <<'LINES'
3mf julia --wall-mm 2 --drain-mm 3 --flat-base --triangles 300000
stl julia --triangles 5000
stl julia --triangles 10000 --flat-base
stl julia --wall-mm 2 --displacement 0.03 --flat-base
stl --julia=-1,0,0,0 --rotate xy=90 --wall-mm 2 --flat-base --drain-mm 3
3mf mandelbrot --algebra quaternion --rotate xy=-90 --flat-base --resolution 256
LINES
