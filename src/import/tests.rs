use proptest::prelude::*;

use super::*;
use crate::testing::seeded;
use crate::{Algebra, Field, FractalError, FractalMesh, FractalScene, Number, Srgb};

fn open_as(name: &str, bytes: impl AsRef<[u8]>) -> Result<Imported<FractalScene>, FractalError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("part.col"), "colorrange 1 1 0 0 0 0 1\r\n").unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    open(folder.path().join(name))
}

fn field_of(scene: &FractalScene) -> Field {
    Field::new(&scene.fractals[0].fractal, &scene.fractals[0].slice).unwrap()
}

const POV: &str = r#"#include "colors.inc" /* julia_fractal { /* nested */ } */
#declare N = 2*(2 + 2); #declare Name = "julia_fractal {";
#declare Shape = julia_fractal { <-.2, 0.6, 2e-1, 0> hypercomplex precision 15 max_iteration N slice <0, 0, 0, 2>, 0.25
    pigment { color rgb <1, 0, 0> } scale 2 }
union { object { Shape translate z*3 } sphere { 0, 1 } rotate 90*y }
camera { location <0, 0, -5> look_at 0 }"#;
const QUAT: &str = "# caf\u{e9}\r\ninclude PART.col\r\nc 0.7 0.5 0.2 0\r\nBAILOUT 8\r\nmaxiter 10\r\nlvalue 0.1\r\nplane 0 0 2 0 0 0.25\r\nphong 1 40\r\n";
const HALAYKA: &str = "65 // samples\n8\n0.1\n1.5\n-1.5\n8\n4.0\n0\n0.3\n0.5\n0.4\n0.2\nname: Z = Sin[Z] + C * sin(Z) // it\n\naddblock, 0, 1, 0, 1, 0, 1\n";
const PLY: &str = "ply\nformat ascii 1.0\ncomment element face 948\nelement vertex 4\nproperty float32 x\nproperty float y\nproperty float z\n\
    property float confidence\nproperty float red\nproperty uchar green\nproperty uchar blue\nelement face 1\nproperty list uint8 int vertex_index\n\
    end_header\r\n0 0 0 1 1 0 128\n1 0 0 1 1 0 0\n1 1 0 1 1 0 0\n0 1 0 1 1 0 0\n4 0 1 2 3\n";

fn chunk(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    [&kind.to_le_bytes()[..], &(6 + parts.concat().len() as u32).to_le_bytes(), &parts.concat()].concat()
}

/// Two meshes of one triangle each.
fn three_ds() -> Vec<u8> {
    let vertices =
        chunk(0x4110, &[&[3, 0], bytemuck::cast_slice(&[0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 2.0, 3.0])]);
    let object = chunk(
        0x4000,
        &[b"part\0", &chunk(0x4100, &[&vertices, &chunk(0x4120, &[&[1, 0, 0, 0, 1, 0, 2, 0, 0, 0]])])],
    );
    chunk(0x4d4d, &[&chunk(0x3d3d, &[&chunk(0xafff, &[]), &object, &object])])
}

#[test]
fn a_pov_fractal_has_its_settings_and_stands_where_it_was_put() {
    let Imported { content: scene, notes } = open_as("a.pov", POV).unwrap();
    let [object] = &scene.fractals[..] else { panic!("{scene}") };
    let fractal = &object.fractal;
    assert_eq!(
        (fractal.algebra, fractal.iterations, fractal.bailout, object.slice.w),
        (Algebra::Bicomplex, 7, 4.0, 0.25)
    );
    assert_eq!(
        (fractal.c, &object.surface.palette.0[..]),
        (Number::new(-0.2, 0.6, 0.2, 0.0), &[Srgb([255, 0, 0])][..])
    );
    // POV-Ray's x goes to 2x, then to (2, 0, 3), then to (3, 0, −2), which is mirrored.
    assert!(
        object.transform.affine().transform_point3(glam::DVec3::X).abs_diff_eq([3.0, 0.0, 2.0].into(), 1e-6)
    );
    assert_eq!(scene.stage.camera.eye, Some(5.0 * glam::DVec3::Z));
    assert!(notes.concat().contains("sphere") && notes.concat().contains("colors.inc"));
}

#[test]
fn a_quat_file_subtracts_its_constant_and_follows_its_includes() {
    let Imported { content: scene, notes } = open_as("a.ini", QUAT).unwrap();
    let object = &scene.fractals[0];
    assert_eq!(
        (object.fractal.c, object.fractal.iterations, object.fractal.bailout, object.slice.w),
        (Number::new(-0.7, -0.5, -0.2, 0.0), 9, 8.0, 0.1)
    );
    assert_eq!((object.slice.cuts[0].offset, object.surface.palette.0[7]), (0.5, Srgb([0, 0, 255])));
    assert!(notes.concat().contains("phong"));
}

#[test]
fn halaykas_formulas_mean_the_same_in_our_language() {
    let Imported { content: scene, notes } = open_as("config.txt", HALAYKA).unwrap();
    assert_eq!(field_of(&scene).program, field_of(&FractalScene::preset("sine").unwrap()).program);
    assert_eq!(scene.fractals[0].mode.and_then(crate::RenderMode::mesh_settings).unwrap().resolution, 64);
    assert!(notes.concat().contains("shell") && notes.concat().contains("1 addblock"));
    for (formula, next) in [
        ("Z.wzyx", [4.0, 3.0, 2.0, 1.0]),
        ("quat(-Z.y, 0.5) + conjugate{Z}", [-1.0, -1.5, -3.0, -4.0]),
        ("Z.xy = Z*quat(2)", [2.0, 4.0, 3.0, 4.0]),
    ] {
        let text = HALAYKA.replace("name: Z = Sin[Z] + C * sin(Z)", formula).replace("4.0", "99");
        let field = field_of(&open_as("a.txt", text).unwrap().content);
        assert_eq!(field.orbit([1.0, 2.0, 3.0, 4.0].into()).0[1], next.into(), "{formula}");
    }
    // His program does not hold the starting point against the threshold.
    let halving = HALAYKA.replace("Sin[Z] + C * sin(Z)", "Z/4").replace("4.0", "1");
    assert!(field_of(&open_as("a.txt", halving).unwrap().content).contains([1.4; 3]));
}

#[test]
fn ply_is_the_same_in_each_encoding() {
    let Imported { content: text, notes } = ply::read(PLY.as_bytes()).unwrap();
    assert_eq!(
        (&text.indices[..], text.colors[0]),
        (&[0, 1, 2, 0, 2, 3][..], Srgb([255, 0, 128]).to_linear().into())
    );
    assert_eq!(notes, ["left out: vertex confidence"]);
    for (name, word) in [
        ("binary_little_endian", u32::to_le_bytes as fn(u32) -> [u8; 4]),
        ("binary_big_endian", u32::to_be_bytes),
    ] {
        let mut bytes = PLY[..PLY.find('\r').unwrap() + 2].replace("ascii", name).into_bytes();
        for (n, &[x, y, z]) in text.positions.iter().enumerate() {
            bytes.extend([x, y, z, 1.0, 1.0].map(f32::to_bits).into_iter().flat_map(word));
            bytes.extend([0, if n == 0 { 128 } else { 0 }]);
        }
        bytes.extend([4].into_iter().chain((0..4).flat_map(word)));
        assert_eq!(ply::read(&bytes).unwrap().content, text);
    }
}

#[test]
fn ply_may_be_untidy() {
    let tidy = ply::read(PLY.as_bytes()).unwrap().content;
    for (from, to) in [
        ("ply\n", "\u{feff}PLY\n"),
        ("\n", "\r\n"),
        ("\n", "\n\n \t"),
        ("ascii 1.0", "ascii 1\nmade by hand"),
        ("confidence", "1/höhe.(m)"),
        ("confidence", "red"),
        ("element face", "element vertex 0\nelement face"),
        ("0 0 0 1 1 0 128\n", ".0 0. 0e3\nnan +1 0 128.0 "),
        ("4 0 1 2 3\n", "4.0 0 1e0 2 3"),
    ] {
        assert_eq!(ply::read(PLY.replace(from, to).as_bytes()).unwrap().content, tidy, "{to:?}");
    }
    let deep = PLY.replace("uchar blue", "ushort blue").replace("128", "32896");
    let latin = [b"ply\ncomment caf\xe9 ", &[b'e'; 9999][..], &PLY.as_bytes()[3..]].concat();
    for bytes in [PLY.replace('\n', "\r").into_bytes(), deep.into_bytes(), latin] {
        assert_eq!(ply::read(&bytes).unwrap().content, tidy);
    }
}

#[test]
fn a_range_grid_is_joined_but_not_across_a_jump_in_depth() {
    let scan = "ply\nformat ascii 1.0\nobj_info num_cols 4\nelement vertex 7\nproperty float x\nproperty float y\nproperty float z\n\
        element range_grid 8\nproperty list uchar int vertex_indices\nend_header\n\
        0 0 0\n1 0 0\n2 0 0\n3 0 9\n0 1 0\n1 1 0\n2 1 0\n1 0\n1 1\n1 2\n1 3\n1 4\n1 5\n1 6\n0\n";
    let mesh = ply::read(scan.as_bytes()).unwrap().content;
    assert_eq!(mesh.triangles(), [[0, 1, 5], [0, 5, 4], [1, 2, 6], [1, 6, 5]]);
}

#[test]
fn a_long_sum_of_reserved_words_is_read_once() {
    let text = format!("julia_fractal {{ 0 }} #declare scale = 1; {};", "scale+".repeat(200_000));
    assert_eq!(open_as("a.pov", text).unwrap().content.fractals.len(), 1);
}

#[test]
fn the_meshes_of_a_3ds_file_are_joined_and_turned_to_y_up() {
    let Imported { content: FractalMesh { positions, indices, .. }, notes } =
        three_ds::read(&three_ds()).unwrap();
    assert_eq!((positions[5], indices), ([0.0, 3.0, -2.0], vec![0, 1, 2, 3, 4, 5]));
    assert_eq!(notes[0], "left out: materials");
}

#[test]
fn a_palette_has_comments_and_may_be_short() {
    assert_eq!(
        palette_map::read("  0 0 0 black\n\n252\t1 2;red").unwrap().0,
        [Srgb([0; 3]), Srgb([252, 1, 2])]
    );
    let long = palette_map::read(&("256 0 9\n".repeat(256) + "1 2 3\nthe end\n\u{1a}")).unwrap();
    assert_eq!(long.0, [Srgb([255, 0, 9]); 256]);
    assert!(palette_map::read("0 0 0\n1 2 257").unwrap_err().to_string().starts_with("line 2"));
}

#[test]
fn cut_off_lying_and_endless_files_are_refused() {
    let doubling: String = (0..40)
        .map(|n| format!("#declare S{} = union {{ object {{ S{n} }} object {{ S{n} }} }}\n", n + 1))
        .collect();
    for (name, bytes, words) in [
        ("a.ply", PLY.replace("vertex 4", "vertex 1000000000").into_bytes(), "of the 1000000000"),
        ("a.ply", PLY.replace("4 0 1", "4000000000 0 1").into_bytes(), "cut off or damaged at face 0"),
        ("a.ply", PLY.replace("4 0 1", "4 -1 1").into_bytes(), "cut off or damaged at face 0"),
        ("a.ply", PLY.replace("ascii", "binary_big_endian").into_bytes(), "damaged at vertex 3"),
        ("a.ply", PLY.replace("float y", "real y").into_bytes(), "line 6 of its header"),
        ("a.ply", PLY.replace("format", "").into_bytes(), "no format"),
        ("a.ply", PLY.replace("2 3\n", "2 9\n").into_bytes(), "missing"),
        ("a.ply", PLY.replace("1 1 0 1", "1 nan 0 1").into_bytes(), "not finite"),
        ("a.3ds", three_ds()[..60].into(), "cut off"),
        ("a.ini", "include a.ini".into(), "loop"),
        ("a.ini", "c 1 2".into(), "line 1: `c` takes 4"),
        ("a.ini", "maxitre 3".into(), "did you mean `maxiter`"),
        ("a.txt", HALAYKA.replace("\n8\n4", "\n\n4").into_bytes(), "line 6"),
        ("a.pov", "julia_fractal { <rand(s), 0, 0, 0> }".into(), "not known"),
        ("a.pov", "julia_fractal { <0, 0, 0, 0> sin }".into(), "only sqr or cube"),
        ("a.pov", "julia_fractal { <0, 0, 0, 0> scale 2".into(), "ends inside"),
        ("a.pov", "union {".repeat(9999).into_bytes(), "too deeply"),
        ("a.pov", format!("#declare S0 = julia_fractal {{ 0 }}\n{doubling}").into_bytes(), "limit of steps"),
        ("a.pov", "#for (N, 0, 5000) julia_fractal { 0 } #end".into(), "more than 4096"),
        ("a.pov", "#while (1) #end".into(), "limit of steps"),
        ("a.pov", "#for (N, 0, 1, 0) #end".into(), "limit of steps"),
        ("a.pov", "#macro M() M() #end M()".into(), "too deeply"),
        ("a.pov", "#if (1) julia_fractal { 0 }".into(), "no #end"),
        ("a.pov", "julia_fractal { 0 scale 1,5 }".into(), "decimal points"),
        ("a.pov", "julia_fractal { 0 translate <0,5, 1, 2> }".into(), "decimal points"),
        ("a.pov", "julia_fractal { <0,5, 0, 0, 0> }".into(), "decimal points"),
        ("a.pov", "camera { angle 40,5 } julia_fractal { 0 }".into(), "decimal points"),
        ("a.glb", b"glTF\x02\0\0\0\0\0\0\0\xff\xff\xff\xffJSON".into(), "cut off"),
        ("a.png", b"\x89PNG\r\n".into(), "a.png"),
    ] {
        let message = open_as(name, bytes).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_damaged_file_is_refused_or_gives_a_scene_that_can_be_saved(kind in 0..5usize, at in any::<prop::sample::Index>(), length in 0..9usize, patch in prop::collection::vec(any::<u8>(), 0..3)) {
        let (name, mut bytes) = [("a.pov", POV.into()), ("a.ini", QUAT.into()), ("a.txt", HALAYKA.into()), ("a.ply", PLY.into()), ("a.3ds", three_ds())][kind].clone();
        let at = at.index(bytes.len());
        bytes.splice(at..bytes.len().min(at + length), patch);
        if let Ok(Imported { content, .. }) = open_as(name, bytes) {
            prop_assert!(content.to_string().parse::<FractalScene>().is_ok());
        }
    }
}
