use glam::{DVec3, DVec4, Vec4Swizzles};

use super::hybrid::{Turn, choice, order};
use super::*;
use crate::support::random::Rng;
use crate::{Field, Fractal, Lens, LightSource, Slice, Srgb};

fn file(version: &str, main: &str, slot: &str) -> String {
    let lines = |keys: &str| keys.replace("; ", ";\n");
    format!(
        "# Mandelbulber settings file\n# version {version}\n[main_parameters]\n{}\n[fractal_1]\n{}\n",
        lines(main),
        lines(slot)
    )
}

fn open(version: &str, main: &str, slot: &str) -> Imported<FractalScene> {
    let opened =
        read(&file(version, main, slot), Some([800, 600])).unwrap_or_else(|error| panic!("{main}: {error}"));
    opened.content.validate().unwrap();
    opened
}

fn field(main: &str, slot: &str) -> Field {
    open("2.20", main, slot).content.fractals[0].field().unwrap()
}

#[test]
fn a_hybrid_whose_slots_all_stop_says_that_it_has_fewer_iterations() {
    for (asked, taken) in [(251, 251), (400, 251)] {
        let opened = open("2.20", &format!("hybrid_fractal_enable true; N {asked};"), "");
        assert_eq!(opened.content.fractals[0].fractal.iterations, taken);
        let is_said = opened.notes.iter().any(|note| note.contains("251 iterations"));
        assert_eq!(is_said, taken < asked, "{:?}", opened.notes);
    }
}

#[test]
fn each_formula_takes_the_step_that_mandelbulber_does() {
    fn sorted(v: DVec4, parts: usize) -> DVec4 {
        let mut v = v.to_array();
        v[..parts].sort_by(|one, other| other.total_cmp(one));
        v.into()
    }
    fn paired(mut v: DVec4, pairs: &[(usize, usize)]) -> DVec4 {
        for &(a, b) in pairs {
            if v[a] + v[b] < 0.0 {
                (v[a], v[b]) = (-v[b], -v[a]);
            }
        }
        v
    }
    let boxed = |v: DVec4, limit: f64| 2.0 * v.clamp(DVec4::splat(-limit), DVec4::splat(limit)) - v;
    let ball = |v: DVec4| v / v.length_squared().clamp(0.25, 1.0);
    let about_z = |v: DVec4| DVec4::new(-v.y, v.x, v.z, v.w);
    let real = |v: DVec4| v.x * v.x - v.yzw().length_squared();
    let cases: [(u32, &str, &dyn Fn(DVec4) -> DVec4); 15] = [
        (2, "power 3,5; alpha_angle_offset 10; beta_angle_offset 20;", &|v| {
            let (up, around) =
                ((v.z / v.length()).asin() + 20f64.to_radians(), v.y.atan2(v.x) + 10f64.to_radians());
            let [(sin_up, cos_up), (sin, cos)] = [up, around].map(|angle| (3.5 * angle).sin_cos());
            v.length().powf(3.5) * DVec4::new(cos_up * cos, cos_up * sin, sin_up, 0.0) + v
        }),
        (4, "", &|v| DVec4::new(real(v), 2.0 * v.x * v.y, 2.0 * v.x * v.z, -2.0 * v.y * v.z) + v),
        (5, "", &|v| (2.0 * v.x * v).with_x(real(v)) + v),
        (79, "", &|v| (2.0 * v.x * v).with_x(real(v)).with_w(0.0) + v),
        (7, "", &|v| {
            let v = 3.0 * sorted(v.abs(), 3);
            v - DVec4::new(2.0, 2.0, if v.z > 1.0 { 2.0 } else { 0.0 }, 0.0)
        }),
        (8, "mandelbox_scale -1.5;", &|v| -1.5 * ball(boxed(v, 1.0)) + v),
        (8, "mandelbox_main_rotation_enabled true; mandelbox_rotation_main 0 0 90;", &|v| {
            2.0 * about_z(ball(boxed(v, 1.0))) + v
        }),
        (8, "mandelbox_folding_limit 0.5;", &|v| {
            2.0 * ball(DVec4::select(v.abs().cmpgt(DVec4::splat(0.5)), 2.0 * v.signum() - v, v)) + v
        }),
        (
            10,
            "IFS_abs_x true; IFS_enabled_2 true; IFS_direction_2 0 3 0; IFS_rotations_2 90 0 0; IFS_edge 0 0 0.5;",
            &|v| {
                let v = about_z(v.with_x(v.x.abs()));
                2.0 * v.with_y(v.y.abs()).with_z(0.5 - (0.5 - v.z).abs()) - DVec4::X
            },
        ),
        (73, "", &|v| {
            let folded = boxed(v, 1.0).with_z(v.z);
            2.0 * folded / folded.length_squared().clamp(0.5f64.sqrt(), 1.0) + v.yxzw()
        }),
        (103, "", &|v| boxed(v, 0.7) * (0.5 / boxed(v, 0.7).length_squared()).max(1.0)),
        (109, "", &|v| 2.0 * paired(v, &[(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)]) - 1.0),
        (110, "", &|v| 2.0 * paired(sorted(v, 3), &[(0, 1), (0, 2), (1, 2)]) - DVec3::ONE.extend(0.0)),
        (111, "", &|v| {
            let v = 3.0 * sorted(v.abs(), 4) - DVec4::new(1.0, 1.0, 0.0, 0.5);
            v.with_z(v.z.min(1.0 - v.z))
        }),
        (116, "", &|v| 2.0 * ball(boxed(v, 1.0)) + v),
    ];
    let mut random = Rng::new(8, 0);
    for (id, keys, step) in cases {
        let field = field(&format!("formula_1 {id}; N 1;"), keys);
        for _ in 0..30 {
            let point = 1.5 * random.in_ball(if matches!(id, 79 | 109 | 111 | 116) { 4 } else { 3 });
            let found = DVec4::from(field.orbit(point.into()).0[1].0);
            assert!(found.abs_diff_eq(step(point), 1e-9), "{id} with {keys}: {found}, not {}", step(point));
        }
    }
}

#[test]
fn a_julia_set_keeps_mandelbulbers_derivative() {
    // At 0.25 the box multiplies by 8, and at 2 by 8 again. Mandelbulber adds 1 each time, though c does not move.
    let main = "formula_1 8; N 2; julia_mode true; julia_c 0.1 0 0; constant_DE_threshold true; DE_thresh";
    let is_inside = |threshold: f64| field(&format!("{main} {threshold};"), "").is_in_set([0.25, 0.0, 0.0]);
    let distance = 0.7 / 73.0;
    assert!(is_inside(1.001 * distance) && !is_inside(0.999 * distance));
}

#[test]
fn a_hybrids_order_becomes_a_choice_by_step() {
    let turn = |slot, length, steps| Turn { slot, length, steps };
    for (turns, again, begins) in [
        (vec![turn(1, 2, 0..=250), turn(3, 1, 0..=250)], 1, [0, 0, 1, 0, 0, 1, 0, 0]),
        (vec![turn(1, 3, 0..=250), turn(2, 1, 0..=250), turn(3, 2, 0..=250)], 2, [0, 0, 0, 1, 2, 2, 1, 2]),
        (vec![turn(1, 1, 0..=150), turn(2, 1, 3..=250)], 1, [0, 0, 0, 1, 0, 1, 0, 1]),
    ] {
        let order = order(&turns, again, 300);
        assert_eq!((&order[..8], order.len()), (&begins[..], 251));
        let text = choice(&order, &["0", "1", "2"].map(String::from)).unwrap();
        let fractal = Fractal::default().with_formula(&text).with_iterations(251).with_bailout(9.0);
        let (path, _) = Field::without_fitting(&fractal, &Slice::default()).unwrap().orbit(0.0.into());
        assert!(path[1..].iter().map(|it| it.0[0] as usize).eq(order) && text.len() < 200, "{text}");
    }
}

#[test]
fn each_version_says_the_same_in_its_own_way() {
    let old = open(
        "2.04",
        "formula_1 8; fov 2; fractal_constant_factor 0,5; main_light_alpha 90; main_light_beta 0; \
         main_light_colour ffff 0 0; fractal_color false; surface_color 0 ff00 8000;",
        "",
    );
    let new = open(
        "2.30",
        "formula_1 8; fov 90; fractal_constant_factor 0.5 0.5 0.5; light1_rotation 90 0 0; light1_color ffff 0 0; \
         mat1_use_colors_from_palette false; mat1_surface_color 0 ff00 8000;",
        "",
    );
    assert_eq!(old.content, new.content);
    let (stage, surface) = (&new.content.stage, &new.content.fractals[0].surface);
    assert_eq!((stage.camera.lens, stage.lights[0].color), (Lens::Perspective(90.0), Srgb::hex(0xff0000)));
    assert!(
        matches!(stage.lights[0].source, LightSource::BesideCamera(way) if way.abs_diff_eq(DVec3::X, 1e-9))
    );
    assert_eq!(surface.palette, Srgb::hex(0x00ff80).into());

    let formula =
        |version, keys| open(version, "formula_1 10;", keys).content.fractals[0].fractal.formula.clone();
    assert!(formula("2.06", "IFS_rotation 9 0 0;").contains("rotate"));
    assert!(!formula("2.07", "IFS_rotation 9 0 0;").contains("rotate"));
    assert!(
        formula("2.21", "IFS_edge 1 0 0;").contains("reflect")
            && !formula("2.22", "IFS_edge 1 0 0;").contains("reflect")
    );
    let colors = |version, keys| open(version, keys, "").content.fractals[0].surface.palette.0.clone();
    assert_eq!(
        colors("2.18", "mat1_surface_color_palette ff0000 00ff00;"),
        [0xff0000, 0x00ff00].map(Srgb::hex)
    );
    let gradient = colors("2.19", "mat1_surface_color_gradient 0 000000 5000 0000fe;");
    assert_eq!([0, 2, 4, 6].map(|n| gradient[n].0[2]), [0, 127, 254, 127]);
}

#[test]
fn a_file_as_people_save_it_opens_as_a_clean_one() {
    let clean = file("2.20", "formula_1 8; N 9; camera 1.5 -4 2;", "mandelbox_scale -1.5;");
    let described = clean.replace("[fractal_1]", "[description]\nN is small; see\n\n[fractal_1]");
    for text in [
        clean.replace('\n', "\r\n\r\n"),
        clean.replace('\n', "\r"),
        clean.to_uppercase(),
        clean.replace('.', ",").replace(' ', "\t "),
        format!("My box\n\n{described}"),
    ] {
        assert_eq!(read(&text, None).unwrap().content, read(&clean, None).unwrap().content, "{text}");
    }
}

#[test]
fn what_we_lack_is_named() {
    for (text, words) in [
        (file("2.20", "formula_1 45;", ""), "formula 45"),
        (
            file("2.20", "hybrid_fractal_enable true; formula_3 1001;", ""),
            "`formula_3` is Mandelbulber's formula 1001",
        ),
        (file("2.20", "primitive_water_1_enabled true;", ""), "primitive_water_1_enabled"),
        (file("2.20", "formula_1 0;", ""), "none of its slots"),
        (file("2.20", "N 9; camera 1 2;", ""), "line 5"),
        (file("2.20", "N 4000000000;", ""), "iterations"),
        (file("2.35", "", ""), "version 2.35"),
        ("[main_parameters]\n".to_owned(), "version"),
        ("Mandelbulber 1.21;\nN 9;".to_owned(), "[main_parameters]"),
    ] {
        let error = read(&text, None).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let notes = open(
        "2.20",
        "formula_1 116; formula_2 45; DOF_enabled true; hdr false;",
        "transf_rotation44a 1 2 3;",
    )
    .notes;
    assert_eq!(notes, ["left out: dof_enabled; transf_rotation44a of formula 1"]);
}

#[test]
fn fog_glow_and_reflections_carry_over() {
    let fog = "basic_fog_enabled true; basic_fog_visibility 0,25; basic_fog_color ff00 8000 0";
    let shine = "glow_intensity 2; raytraced_reflections true; mat1_reflectance 0,5;";
    let Imported { content: scene, notes } = open("2.20", &format!("{fog}; {shine}"), "");
    let (fog, glow, surface) = (scene.stage.fog, scene.stage.glow, &scene.fractals[0].surface);
    assert_eq!((fog.density, fog.color, fog.shafts), (4.0, Srgb([255, 128, 0]), 0.0));
    assert_eq!((glow.amount, surface.metallic), (1.0, 0.5));
    assert!(notes.is_empty(), "{notes:?}");
    assert_eq!(open("2.20", "glow_enabled false;", "").content.stage.glow.amount, 0.0);
    let far = "volumetric_fog_enabled true; volumetric_fog_colour_2_distance 1e9;";
    assert_eq!(open("2.20", far, "").content.stage.glow.color, Srgb([0, 117, 255]));
}
