//! Mesh formats as other programs read them, and simplifying.

use std::collections::HashSet;
use std::io::Read;

use glam::Vec3;

use crate::program::{BALL, Folder};
use crate::stl::{faults, is_closed, stl_triangles};

const NAME: &str = r#"solid a"<b>*/ $(x) ??/ \"#;

fn volume(triangles: &[[Vec3; 3]]) -> f64 {
    triangles.iter().map(|[a, b, c]| f64::from(a.dot(b.cross(*c))) / 6.0).sum()
}

/// VRML, which assimp does not read, goes through Castle's converter first.
fn through_assimp(folder: &Folder, file: &str, output: &str) -> Vec<u8> {
    let is_vrml = file.ends_with("wrl");
    if is_vrml {
        folder.write("vrml.x3d", folder.tool(&format!("tovrmlx3d {file} --encoding xml")));
    }
    let format = if output.ends_with("stl") { " -fstlb" } else { "" };
    folder.tool(&format!("assimp export {} {output}{format}", if is_vrml { "vrml.x3d" } else { file }));
    folder.read(output)
}

fn model_in_3mf(folder: &Folder) -> String {
    let (mut zip, mut text) =
        (zip::ZipArchive::new(std::io::Cursor::new(folder.read("a.3mf"))).unwrap(), String::new());
    zip.by_name("3D/3dmodel.model").unwrap().read_to_string(&mut text).unwrap();
    text
}

#[test]
fn every_format_is_read_back_closed_by_another_program_whatever_its_name() {
    let folder = Folder::new();
    for extension in ["glb", "gltf", "stl", "obj", "PLY", "3mf", "x3d", "wrl"] {
        let report = folder
            .json(&format!("mesh {BALL} --resolution 16 --surface marble --name '{NAME}' -o a.{extension}"));
        let triangles = stl_triangles(&through_assimp(&folder, &format!("a.{extension}"), "back.stl"));
        assert!(report["triangles"] == triangles.len() && is_closed(&triangles), "{extension}");
        assert!((volume(&triangles) / report["volume"].as_f64().unwrap() - 1.0).abs() < 1e-4, "{extension}");
    }
    let escaped = "solid a&quot;&lt;b&gt;*/ $(x)";
    assert!(
        model_in_3mf(&folder).contains(escaped)
            && String::from_utf8(folder.read("a.x3d")).unwrap().contains(escaped)
    );
    assert!(String::from_utf8(folder.read("vrml.x3d")).unwrap().contains(escaped));
    assert!(!folder.read("a.stl").starts_with(b"solid"));
}

#[test]
fn the_c_header_compiles_and_holds_the_name_and_the_solid() {
    let folder = Folder::new();
    let report = folder.json(&format!("mesh {BALL} --resolution 16 --name '{NAME}' -o a.h"));
    folder.write(
        "main.c",
        r#"#include <stdio.h>
#include "a.h"
int main(void) {
    double sum = 0;
    for (int n = 0; n < FRACTAL_TRIANGLE_COUNT; n++) {
        const unsigned int *t = fractal_triangles[n];
        const float *a = fractal_positions[t[0]], *b = fractal_positions[t[1]], *c = fractal_positions[t[2]];
        sum += (a[2] + b[2] + c[2]) * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 6;
    }
    return printf("%s|%.3f", fractal_name, sum) < 0;
}"#,
    );
    folder.tool("cc -std=c99 -pedantic -Wall -Werror main.c -o main");
    assert_eq!(
        folder.tool(folder.path("main").to_str().unwrap()),
        format!("{NAME}|{:.3}", report["volume"].as_f64().unwrap())
    );
}

#[test]
fn colours_reach_other_readers_and_grey_stays_128() {
    let folder = Folder::new();
    for (flags, wanted) in [
        ("--color grey", &["128 128 128"][..]),
        ("--palette ff0000,ff0000,0000ff,0000ff --coloring normal", &["255 0 0", "0 0 255"]),
    ] {
        for file in ["a.ply", "a.obj"] {
            folder.json(&format!("mesh {BALL} --resolution 16 {flags} -o {file}"));
            let text = String::from_utf8(through_assimp(&folder, file, "back.ply")).unwrap();
            assert!(wanted.iter().all(|color| text.contains(&format!(" {color} 255"))), "{file} {flags}");
        }
    }
    folder.json(&format!("mesh {BALL} --resolution 16 --color grey -o a.3mf"));
    through_assimp(&folder, "a.3mf", "back.obj");
    assert!(String::from_utf8(folder.read("back.mtl")).unwrap().contains("Kd 0.50196"));
    folder.json(&format!(
        "mesh {BALL} --resolution 16 --palette ff0000,ff0000,0000ff,0000ff --coloring normal -o a.3mf"
    ));
    // assimp does not read colour groups, so each triangle's indices are followed here.
    let model = model_in_3mf(&folder);
    let (colors, heights) = (attributes(&model, "color"), attributes(&model, "y"));
    for corner in 1..=3 {
        let (vertices, painted) =
            (attributes(&model, &format!("v{corner}")), attributes(&model, &format!("p{corner}")));
        let color_at = |height: fn(f32) -> bool| -> HashSet<_> {
            let corners = vertices
                .iter()
                .zip(&painted)
                .map(|pair| [pair.0, pair.1].map(|index| index.parse::<usize>().unwrap()));
            corners
                .filter(|&[vertex, _]| height(heights[vertex].parse().unwrap()))
                .map(|[_, color]| colors[color])
                .collect()
        };
        assert_eq!([color_at(|y| y < -0.9), color_at(|y| y > 0.9)], [["#ff0000"].into(), ["#0000ff"].into()]);
    }
    folder.run(&format!("mesh {BALL} --resolution 16 --color grey -o a.stl")).assert(0, "STL has no colours");
}

/// Each value of an XML attribute, in order.
fn attributes<'a>(xml: &'a str, name: &str) -> Vec<&'a str> {
    xml.split(&format!(" {name}=\"")).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn a_3mf_shares_its_vertices_and_lies_on_the_bed() {
    let folder = Folder::new();
    let report = folder.json(&format!("mesh {BALL} --resolution 16 --normals flat -o a.3mf"));
    // Euler's formula for a sphere.
    assert_eq!(report["triangles"], 2 * attributes(&model_in_3mf(&folder), "x").len() - 4);
    let corners = stl_triangles(&through_assimp(&folder, "a.3mf", "back.stl")).into_flattened();
    assert!(corners.into_iter().reduce(Vec3::min).unwrap().abs_diff_eq(Vec3::ZERO, 1e-5));
}

#[test]
fn a_glb_has_colours_in_range_and_a_camera_that_sees_the_model() {
    let folder = Folder::new();
    let camera = "--eye 0,0,5 --look-at 0,0,0 --ortho 3";
    for (flags, most) in [("--focus 0.01", 1e4), ("--focus 10000", 1e4), ("--far 7", 7.0)] {
        folder.json(&format!("mesh {BALL} --resolution 16 --palette 500000,a00000,000000,0000ff --coloring normal {camera} {flags} -o a.glb"));
        let glb = gltf::Gltf::from_slice(&folder.read("a.glb")).unwrap();
        let camera = glb.cameras().next().unwrap();
        let gltf::camera::Projection::Orthographic(lens) = camera.projection() else { panic!() };
        assert!(lens.znear() < 4.0 && (6.0..=most).contains(&lens.zfar()), "{flags}");
        let mesh = glb.meshes().next().unwrap().primitives().next().unwrap();
        let colors = mesh.reader(|_| glb.blob.as_deref()).read_colors(0).unwrap();
        assert!(colors.into_rgb_f32().flatten().all(|part| (0.0..=1.0).contains(&part)));
    }
}

#[test]
fn a_glb_has_its_camera_its_levels_of_detail_and_a_part_for_each_fractal() {
    let folder = Folder::new();
    let report = folder.json("mesh trio --resolution 32 --lods 3 -o a.glb");
    let glb = gltf::Gltf::from_slice(&folder.read("a.glb")).unwrap();
    let counts: Vec<_> = glb
        .meshes()
        .map(|mesh| mesh.primitives().next().unwrap())
        .map(|mesh| (mesh.indices().unwrap().count(), mesh.get(&gltf::Semantic::Colors(0)).is_some()))
        .collect();
    assert!(
        counts.len() == 9
            && counts.chunks(3).all(|levels| levels
                .windows(2)
                .all(|pair| pair[1].1 && (pair[0].0 / 6..=pair[0].0 / 4).contains(&pair[1].0))),
        "{counts:?}"
    );
    assert!(
        glb.cameras().len() == 1
            && glb.default_scene().unwrap().nodes().len() == 4
            && report["lods"][1]["error"].as_f64() > report["lods"][0]["error"].as_f64()
    );
    let first = glb.default_scene().unwrap().nodes().next().unwrap();
    assert!(first.extension_value("MSFT_lod").unwrap()["ids"] == serde_json::json!([0, 1]));
    assert!(glb.extensions_used().eq(["MSFT_lod"]));
    folder.run("mesh --lods 3 -o a.stl").assert(2, ".glb");
}

#[test]
fn an_animated_glb_may_have_an_empty_frame() {
    let folder = Folder::new();
    // The frames of a print have no camera, so the second has no nodes at all.
    folder.json(&format!("animate {BALL} --sweep w=0..9 --frames 2 --resolution 8 --print -o a.glb"));
    let glb = gltf::Gltf::from_slice(&folder.read("a.glb")).unwrap();
    let parts: Vec<_> = glb.default_scene().unwrap().nodes().map(|node| node.children().len()).collect();
    assert_eq!(parts, [1, 0]);
}

#[test]
fn every_preset_stays_closed_when_it_is_simplified_and_printed() {
    let folder = Folder::new();
    for preset in folder.listed("presets") {
        for print in ["", "--only 0 --print"] {
            let report = folder.json(&format!(
                "mesh {preset} --mode mesh --resolution 48 --triangles 2000 {print} -o a.stl"
            ));
            let triangles = stl_triangles(&folder.read("a.stl"));
            assert!(
                (4..=2000).contains(&triangles.len()) && report["closed"] == true && is_closed(&triangles),
                "{preset} {print}: {report}"
            );
            assert!(print.is_empty() || report["pieces"] == 1 && faults(&triangles) == 0, "{preset}");
        }
    }
    let beads = folder.json("mesh stardust --points 2000 --triangles 2000 -o a.stl");
    assert!(
        beads["triangles"].as_u64() <= Some(2000)
            && beads["closed"] == is_closed(&stl_triangles(&folder.read("a.stl")))
    );
    let dust = "mesh --julia 0.3,0.6 --iterations 14 --resolution 128 --triangles 200 -o a.stl";
    folder.run(dust).assert(0, "pieces dropped");
    assert!((100..=200).contains(&stl_triangles(&folder.read("a.stl")).len()));
}

#[test]
fn a_model_carries_the_settings_that_make_it_again() {
    let folder = Folder::new();
    for scene in ["julia", "julia --mode ray-march", "julia --mode vertices"] {
        folder.json(&format!("mesh {scene} --resolution 20 --bisections 2 --normals flat -o a.glb"));
        folder.json("mesh a.glb -o b.glb");
        assert!(folder.read("a.glb") == folder.read("b.glb"), "{scene}");
    }
}

#[test]
fn each_format_has_its_own_units_and_every_level_has_a_scene() {
    let folder = Folder::new();
    for file in ["a.glb", "a.x3d"] {
        folder.json(&format!(
            "mesh {BALL} --bounds -2,0,-2,2,2,2 --print --size-mm 40 --resolution 32 -o {file}"
        ));
        let corners = stl_triangles(&through_assimp(&folder, file, "a.stl")).concat();
        let highest = corners.into_iter().reduce(Vec3::max).unwrap();
        assert!(highest.abs_diff_eq(Vec3::splat(0.02), 1e-3) && highest.x < 0.021, "{file}: {highest}");
    }
    folder.run("mesh --resolution 16 -o a.3mf").assert(0, "millimetre");
    folder.json("mesh trio --resolution 16 --lods 3 -o a.glb");
    let file = gltf::Gltf::from_slice(&folder.read("a.glb")).unwrap();
    let counts: Vec<_> = file.scenes().map(|scene| scene.nodes().count()).collect();
    assert_eq!((counts, file.nodes().count()), (vec![4, 3, 3], 10));
}
