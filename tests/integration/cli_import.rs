//! Other programs' files, against those programs.

use crate::program::{BALL, Folder};

#[test]
fn a_pov_scene_has_the_silhouette_that_povray_draws() {
    let folder = Folder::new();
    for body in [
        "<-0.083, 0, -0.83, -0.025> max_iteration 6 rotate <20, 30, 0> translate 0.4*x",
        "<-0.3, 0.5, 0.2, 0.1> cube max_iteration 5 slice <0.3, 0.2, 0.5, 1>, 0.2 scale <1, 0.6, 1> rotate 40*z",
        "<-0.745, 0, 0.113, 0.05> hypercomplex max_iteration 6 rotate <135, -30, 0>",
    ] {
        folder.write("a.pov", format!("#version 3.7; camera {{ location <1, 2, -4> right x*4/3 angle 50 look_at 0 }} julia_fractal {{ {body} }}").replace("max_", "precision 1000 max_"));
        folder.tool("povray -D +Ia.pov +Otheirs.png +W160 +H120 +UA -A -GA");
        folder.json("render a.pov --size 160x120 --samples 1 --preview --transparent -o ours.png");
        let (theirs, ours) = (folder.picture("theirs.png"), folder.picture("ours.png"));
        let count = |wanted: fn(bool, bool) -> bool| {
            theirs.pixels().zip(ours.pixels()).filter(|(one, other)| wanted(one[3] > 0, other[3] > 0)).count()
        };
        let (both, either) = (count(|one, other| one && other), count(|one, other| one || other));
        assert!(both > 1000 && both * 100 > either * 95, "{body}: {both} of {either}");
    }
}

#[test]
fn a_fract_file_has_the_view_that_mandelbulber_draws() {
    let (folder, view) =
        (Folder::new(), "camera 2.1 -3 1.6;\ntarget 0.4 0.2 -0.3;\ncamera_top 0.3 0 1;\nglow_enabled false;");
    for (keys, slots) in [
        ("legacy_coordinate_system true;", "power 4;\nbeta_angle_offset 15;"),
        (
            "formula_1 7;\nfractal_position 0.5 0 0.3;\nfractal_rotation 10 25 40;\nperspective_type 1;\nfov 0.4;",
            "",
        ),
        ("formula_1 110;\nlimits_enabled true;\nlimit_max 0.4 9 9;\nperspective_type 2;\nfov 0.3;", ""),
        (
            "hybrid_fractal_enable true;\nformula_1 8;\nformula_2 2;\nformula_iterations_1 2;\njulia_mode true;\n\
             julia_c 0.3 -0.5 0.2;\nfractal_position -2 3 -2;\nDE_factor 0.3;",
            "mandelbox_scale -1.8;\n[fractal_2]\npower 2;",
        ),
    ] {
        let head =
            "# Mandelbulber settings file\n# version 2.20\n# only modified parameters\n[main_parameters]";
        folder.write("a.fract", format!("{head}\n{view}\n{keys}\n[fractal_1]\n{slots}\n"));
        folder.tool("env HOME=. QT_QPA_PLATFORM=offscreen mandelbulber2 -n -r 200x150 -f png16alpha -o theirs.png a.fract");
        folder.json("render a.fract --size 200x150 --samples 1 --preview --transparent -o ours.png");
        let (theirs, ours) = (folder.picture("theirs.png"), folder.picture("ours.png"));
        let covers: Vec<_> =
            theirs.pixels().zip(ours.pixels()).map(|(one, other)| [one[3] > 127, other[3] > 127]).collect();
        let count = |wanted: fn(&[bool; 2]) -> bool| covers.iter().filter(|it| wanted(it)).count();
        let (both, either) = (count(|it| it[0] && it[1]), count(|it| it[0] || it[1]));
        assert!((1000..27_000).contains(&both) && both * 100 > either * 92, "{keys}: {both} of {either}");
    }
}

#[test]
fn cameras_directives_and_colours_are_as_povray_draws_them_in_any_shape_of_picture() {
    let (folder, wide) = (Folder::new(), "right x*image_width/image_height");
    let body =
        "julia_fractal { <-0.4, 0.5, 0.3, 0.1> max_iteration 5 precision 1000 translate <0.5, 0.2, 0.3> }";
    let plain = format!("camera {{ {wide} location <1, 2, -4> look_at 0 }}");
    for scene in [
        format!(
            "background {{ rgb <0.2, 0.5, 0.8> }} camera {{ {wide} angle 50 location <1, 2, -4> look_at 0 }} {body}"
        ),
        format!(
            "#version 3.7; global_settings {{ assumed_gamma 1 }} background {{ srgb <0.2, 0.5, 0.8> }} camera {{ {wide} location <0, 6, 0> up z sky z look_at 0 }} {body}"
        ),
        format!(
            "#version 3.7; global_settings {{ assumed_gamma 2.2 }} background {{ color red 0.3 blue 0.6 }} camera {{ {wide} location 5*vnormalize(vrotate(-z, <mod(50, 30), floor(40.5), 0>)) look_at 0 }} {body}"
        ),
        format!(
            "#version 3.7; global_settings {{ assumed_gamma 1 }} background {{ rgb 0.2 }} #declare C = camera {{ {wide} location -4*z rotate 30*z translate 0.3*x }} camera {{ C }} {body}"
        ),
        format!(
            "camera {{ orthographic {wide} angle 40 location <3, 1, -5> sky <1, 1, 0> look_at 0 }} {body}"
        ),
        format!(
            "camera {{ right -1.2*x up 1.1*y location <0, 1, 5> look_at 0 }} #declare F = {body} #if (1 > 2 | defined(G)) #declare F = sphere {{ 0, 1 }} #else #declare T = transform {{ rotate 70*z }} #end object {{ F transform T }}"
        ),
        format!(
            "{plain} #macro Put(At, Size) object {{ {body} scale Size translate At }} #end #for (N, -1, 1) #switch (N) #case (0) Put(<0, 1, 0>, 0.5) #break #else Put(N*x, 0.7) #end #end"
        ),
        format!(
            "{plain} #declare N = 0; #while (N < 2) object {{ {body} matrix <0.5, 0, 0, 0, 0, 0.5, 0, -0.5, 0, N - 0.5, N, 0> }} #declare N = N + 1; #end"
        ),
        format!(
            "{plain} #macro Halve(V) #declare V = V/2; #end #declare S = #if (version < 3.5) 9; #else 8; #end #while (true) Halve(S) #if (S < 1.5) #break #end #end #declare P = <1.2, 5>; object {{ {body} scale S*P.u }}"
        ),
        format!(
            "{plain} difference {{ intersection {{ box {{ -2, <0.9, 2, 2> rotate 20*z }} {body} }} sphere {{ y, 0.7 }} plane {{ y, -0.3 }} rotate 20*y }}"
        ),
    ] {
        folder.write("a.pov", &scene);
        folder.write("clear.pov", format!("{scene} background {{ rgbt 1 }}"));
        for (width, height) in [(160, 120), (100, 150)] {
            folder.tool(&format!("povray -D +Ia.pov +Otheirs.png +W{width} +H{height} -A -GA"));
            folder.json(&format!(
                "render a.pov --size {width}x{height} --detail 0 --samples 1 --preview -o ours.png --depth a.pfm"
            ));
            let (theirs, ours) = (folder.picture("theirs.png"), folder.picture("ours.png"));
            assert!(
                (0..3).all(|part| theirs[(0, 0)][part].abs_diff(ours[(0, 0)][part]) <= 4),
                "{scene}: {:?}",
                (theirs[(0, 0)], ours[(0, 0)])
            );

            folder.tool(&format!("povray -D +Iclear.pov +Otheirs.png +W{width} +H{height} +UA -A -GA"));
            let (theirs, depths) = (folder.picture("theirs.png"), folder.depths("a.pfm"));
            let pairs = || {
                theirs
                    .pixels()
                    .zip(depths.chunks(width).rev().flatten())
                    .map(|(one, other)| (one[3] > 0, other.is_finite()))
            };
            let (both, either) =
                (pairs().filter(|it| it.0 && it.1).count(), pairs().filter(|it| it.0 || it.1).count());
            assert!(both > 300 && both * 100 > either * 96, "{scene} at {width}: {both} of {either}");
        }
    }
    folder.write(
        "a.pov",
        format!("camera {{ fisheye sky rand(seed(1)) location -4*z }} fog {{ distance 3 }} torus {{ 2, 1 }} {body}"),
    );
    let outcome = folder.run("scene a.pov");
    ["fisheye", "seed", "fog", "torus", "stretch"].iter().for_each(|word| outcome.assert(0, word));
}

#[test]
fn a_model_from_assimp_converts_and_shows_under_our_surfaces() {
    let folder = Folder::new();
    let volume = folder.json(&format!("mesh {BALL} --resolution 16 -o ball.obj"))["volume"].as_f64().unwrap();
    for file in ["ball.ply", "ball.3ds"] {
        folder.tool(&format!("assimp export ball.obj {file} -jiv"));
        let report = folder.json(&format!("convert {file} -o a.glb"));
        assert!(
            (report["volume"].as_f64().unwrap() / volume - 1.0).abs() < 1e-4 && report["closed"] == true,
            "{file}: {report}"
        );
    }
    folder.json("scene ball.3ds --color ff0000 -o a.ron");
    std::fs::remove_file(folder.path("ball.3ds")).unwrap();
    folder.json("render a.ron --size 9x9 --samples 1 -o a.png");
    let [red, green, ..] = folder.picture("a.png")[(4, 4)].0;
    assert!(red > 150 && green < 80);
    assert!(
        (folder.volume(&format!("{BALL} --resolution 16 --model a.ron")) - volume * (1.0 + 1.25f64.powi(3)))
            .abs()
            < 0.3
    );
}
