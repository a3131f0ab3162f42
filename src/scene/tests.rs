use proptest::prelude::*;

use super::*;
use crate::testing::seeded;
use crate::{
    CloudSettings, Easing, Field, Fractal, FractalMesh, MeshSettings, Number, PictureSettings, Progress,
    Repeat, RotationPlane, Slice, Surface, Timeline, Track,
};

const DEFAULTS: &str = include_str!("../../tests/scenes/version_1/defaults.fractal.ron");
const EVERYTHING: &str = include_str!("../../tests/scenes/version_1/everything.fractal.ron");
const READY_MADE: &str = include_str!("../../tests/scenes/version_1/ready_made.fractal.ron");

fn refusal(text: &str) -> String {
    text.parse::<FractalScene>().unwrap_err().to_string()
}

#[test]
fn frozen_files_of_version_1_keep_their_volumes() {
    for (text, volume) in [(DEFAULTS, 1.483), (EVERYTHING, 1.443), (READY_MADE, 1.483)] {
        let (scene, progress) = (text.parse::<FractalScene>().unwrap(), Progress::new());
        let (posed, fields) = FittedScene::new(&scene, &progress).unwrap().fields(scene.time).unwrap();
        let mesh = posed.fractals[0]
            .mode
            .unwrap_or_default()
            .triangles(
                &crate::solid::Solid::new(fields[0].clone(), &posed.fractals[0].surface).unwrap(),
                Default::default(),
                &progress,
            )
            .unwrap()
            .unwrap();
        assert!((mesh.statistics().volume / volume - 1.0).abs() < 2e-3, "{}", mesh.statistics().volume);
    }
}

#[test]
fn defaults_are_left_out_and_every_preset_survives_saving() {
    assert_eq!(FractalScene::default().to_string(), "(\n    version: 1,\n)\n");
    let presets: Vec<_> =
        FractalScene::preset_names().map(|name| (name, FractalScene::preset(name).unwrap())).collect();
    assert!(
        presets.len() >= 16
            && presets.iter().filter(|(_, scene)| !scene.timeline.tracks.is_empty()).count() >= 6
    );
    for (name, scene) in presets {
        assert_eq!((&*scene.name, scene.to_string().parse()), (name, Ok(scene.clone())));
    }
}

#[test]
fn a_key_on_every_target_moves_it_and_is_not_lost() {
    let mut scene = EVERYTHING.parse::<FractalScene>().unwrap();
    scene.timeline = Timeline::new(1.0, Repeat::Once);
    let targets = scene.targets(0);
    assert!(targets.len() > 60 && targets.contains(&"param.p".to_owned()));
    for target in targets {
        let from = Number(scene.clone().setting(&target, 0).unwrap().key());
        let is_whole = [
            "iterations",
            "seed",
            "octaves",
            "color",
            "palette",
            "background",
            "sky.",
            "absorption",
            "bounces",
        ]
        .iter()
        .any(|word| target.contains(word));
        let (mut to, whole_step) = (from, if from.0[0] > 200.0 { -1.0 } else { 1.0 });
        let step = if target == "fog.shafts" { -0.125 } else { 0.125 };
        to.0[0] += if is_whole { whole_step } else { step };
        let track = Track::new(&target, Easing::Ease, [(0.0, from), (1.0, to)]);
        let alone = FractalScene { timeline: Timeline::default().with_track(track), ..scene.clone() };
        assert_eq!(alone.at(1.0).unwrap().setting(&target, 0).unwrap().key(), to.0, "{target}");
        scene.timeline.tracks.extend(alone.timeline.tracks);
    }
    assert_eq!(scene.to_string().parse(), Ok(scene));
}

#[test]
fn two_turns_are_still_two_after_saving() {
    let track = Track::new("xw", Easing::Linear, [(0.0, 0.0), (2.0, 720.0)]);
    let timeline = Timeline::new(2.0, Repeat::Loop).with_track(track);
    let loaded: FractalScene =
        FractalScene { timeline, ..FractalScene::default() }.to_string().parse().unwrap();
    assert_eq!(
        [1.5, 2.0].map(|time| loaded.at(time).unwrap().fractals[0].slice.rotations[0].degrees),
        [540.0, 720.0]
    );
}

#[test]
fn a_file_as_people_save_it_gives_the_same_scene() {
    let plain = "(\nversion: 1,\nname: \"Š // −\",\nfractals: [(c: (-0.5, 1.0), iterations: 9, algebra: Bicomplex)],\n)";
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{}", plain.replace('\n', "\r\n")).encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    for bytes in [
        format!("\u{feff}{plain}").into_bytes(),
        plain.replace('\n', "\r").into_bytes(),
        wide("\u{feff}", u16::to_le_bytes),
        wide("\u{feff}", u16::to_be_bytes),
        plain.replace(",\n", ", // it's \"version: 7\n /* 0,5, 1 */").into_bytes(),
        plain
            .replace("(-0.5, 1.0)", "[−0.5,\u{a0}1,]")
            .replace(": 9", ": 9.0")
            .replace("Bicomplex", "davenport")
            .into_bytes(),
        plain.replace("(-0.5, 1.0)", "\"-0.5 + i\"").replace("version: 1,", "").into_bytes(),
    ] {
        let shown = String::from_utf8_lossy(&bytes);
        assert_eq!(FractalScene::from_bytes(&bytes), Ok(plain.parse().unwrap()), "{shown}");
    }
    for bytes in [wide("", u16::to_le_bytes), wide("", u16::to_be_bytes)] {
        assert!(FractalScene::from_bytes(&bytes).unwrap_err().to_string().contains("byte-order mark"));
    }
    let message = FractalScene::from_bytes(b"(\nname: \"\xe9\")").unwrap_err().to_string();
    assert!(message.contains("line 2: this is not Unicode"), "{message}");
}

#[test]
fn a_value_of_the_wrong_shape_is_told_one_that_can_be_read() {
    for (place, field, wrong) in [
        ("fractals: [(transform: (@))]", "scale", "2"),
        ("fractals: [(slice: (@))]", "bounds", "(-1,1)"),
        ("fractals: [(slice: (@))]", "cuts", "[(normal: (1, 0, 0), offset: 1), (0,0,1,0)]"),
        ("fractals: [(slice: (@))]", "rotations", "(Xw, 30)"),
        ("fractals: [(formula: \"z^p + c\", @)]", "parameters", "[3]"),
        ("fractals: [(@)]", "mode", "128"),
        ("name: \"é: (\", stage: (camera: (@))", "lens", "30"),
        ("stage: (lights: [(@)])", "source", "(0, 1, 0)"),
        ("stage: (@)", "background", "\"#ffffff\""),
        ("stage: (@)", "floor", "true"),
        ("timeline: (tracks: [(target: \"w\", @)])", "keys", "[0, 1]"),
    ] {
        let scene = |value: &str| format!("(\n{})", place.replace('@', &format!("{field}: {value}")));
        let message = refusal(&scene(wrong));
        let (cause, examples) = message.split_once(&format!("`{field}` is written like ")).expect(&message);
        assert!(!cause.contains("r#"), "{message}");
        examples.split(" or ").for_each(|example| _ = scene(example).parse::<FractalScene>().unwrap());
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (fields, words) in [
        ("iteratons: 3", "did you mean `iterations`"),
        ("iterations: 2.5", "whole number"),
        ("iterations: 1000000", "100000"),
        ("c: 1, c: 2", "given twice"),
        ("c: (0,5, 0,3)", "decimal comma"),
        ("slice: (w: 0,5)", "decimal comma"),
        ("slice: (w: NaN)", "NaN"),
        ("slice: (bounds: (min: (0, 0, 0)))", "needs the field `max`"),
        ("formula: \"z^2 + sni(z)\"", "did you mean `sin`"),
        ("formula: “z^2”", "straight double quotes"),
        ("algebra: Quaterion", "did you mean `quaternion`"),
        ("algebra: \"complex\"", "no quotes"),
        ("surface: \"marbel\"", "did you mean `marble`"),
        ("surface: (bump: 1, like: \"wood\")", "must be the first"),
        ("mode: RayMarch", "RayMarch()"),
    ] {
        let message = refusal(&format!("(version: 1,\nfractals: [(\n{fields},\n)])"));
        assert!(message.starts_with("line 3: ") && message.contains(words), "{fields}: {message}");
    }
    for (track, words) in [
        ("target: \"roughness\", keys: [(0, 1)]", "did you mean `surface.roughness`"),
        ("target: \"w\", keys: [(0, (1, 2))]", "more than the 1"),
        ("target: \"w\", keys: [(1, 0), (1, 1)]", "two keys at 1 s"),
        ("target: \"w\", fractal: 3, keys: [(0, 1)]", "the scene has 1"),
        ("target: \"param.q\", keys: [(0, 1)]", "no parameter `q`"),
        ("target: \"surface.metallic\", keys: [(0, 0), (8, 2)]", "metallic must be"),
    ] {
        let message = refusal(&format!("(timeline: (tracks: [\n\n({track}),\n]))"));
        assert!(message.starts_with("line 3: ") && message.contains(words), "{track}: {message}");
    }
    assert!(refusal("(hologram: <3>, version: 2)").contains("version 2 of the format"));
    assert!(refusal(" // nothing").contains("no scene"));
}

#[test]
fn bounds_are_fitted_once_around_all_that_a_timeline_shows() {
    let scene =
        FractalScene { timeline: Timeline::sweep_w(0.9..0.0, 1.0), ..FractalScene::new(Fractal::julia(0.0)) };
    let fitted = FittedScene::new(&scene, &Progress::new()).unwrap();
    let [small, large] = [0.0, 1.0].map(|time| fitted.fields(time).unwrap().1[0].bounds);
    assert!(small == large && (1.0..1.2).contains(&small.reach()), "{small:?}");
}

#[test]
fn objects_are_traced_where_they_stand_and_hide_each_other() {
    let text = r#"(
        fractals: [(c: 0, transform: (translation: (0, 0, -2), scale: (2, 2, 0.5))), (c: 0, mode: Mesh(resolution: 64), transform: (scale: (-0.5, 0.5, 0.5)))],
        stage: (camera: (eye: (0, 0, 5), look_at: (0, 0, 0), lens: Orthographic(5))),
    )"#;
    let settings = PictureSettings { samples: 1, ..PictureSettings::new(5, 5) };
    let depth = text.parse::<FractalScene>().unwrap().trace(&settings, &Progress::new()).unwrap().depth;
    assert!((depth[12] - 4.5).abs() < 2e-3 && depth[0].is_infinite(), "{depth:?}");
    assert!((depth[13] - 7.0 + 0.5 * 0.75f32.sqrt()).abs() < 2e-3, "{depth:?}");
}

#[test]
fn a_cloud_lies_on_the_meshed_surface_in_any_slice_and_follows_its_seed() {
    let (fractal, progress) = (Fractal::julia([-0.2, 0.4, 0.3, 0.2]).with_iterations(5), Progress::new());
    let flat = fractal.clone().with_algebra(crate::Algebra::Complex);
    for (fractal, slice) in [
        (&fractal, Slice::at_w(0.2).rotated(RotationPlane::Xw, 40.0)),
        (&fractal, Slice::at_w(0.1).holding(crate::Part::R)),
        (&flat, Slice::default()),
    ] {
        let field = Field::new(fractal, &slice).unwrap();
        let cloud = |seed| {
            FractalMesh::cloud(&field, &Surface::default(), &CloudSettings { points: 400, seed }, &progress)
                .unwrap()
                .positions
        };
        let is_on_the_surface = |&point: &[f32; 3]| {
            let ends = glam::DVec3::AXES
                .into_iter()
                .flat_map(|axis| [axis, -axis])
                .map(|way| field.contains(glam::Vec3::from(point).as_dvec3() + 4e-3 * way));
            (1..6).contains(&ends.filter(|&is_inside| is_inside).count())
        };
        let near = cloud(1).iter().filter(|point| is_on_the_surface(point)).count();
        assert!(near > 80 && near * 10 > cloud(1).len() * 9, "{near} of {}", cloud(1).len());
        assert!(cloud(1) == cloud(1) && cloud(1) != cloud(2));
    }
}

#[test]
fn a_search_follows_its_seed_and_keeps_only_what_is_worth_it() {
    for &kind in SearchKind::ALL {
        let run = |seed| {
            Search { kind, seed, count: 3, ..Search::default() }
                .run(&FractalScene::default(), &Progress::new())
                .unwrap()
        };
        let finds = run(1);
        assert!(finds.len() == 3 && finds == run(1) && finds != run(2), "{kind}");
        for Find { scene, roughness, .. } in finds {
            let field = Field::new(&scene.fractals[0].fractal, &scene.fractals[0].slice).unwrap();
            let filled = FractalMesh::build(&field, &MeshSettings::new(48), &Progress::new())
                .unwrap()
                .statistics()
                .volume
                / field.bounds.size().element_product();
            assert!(roughness > 1.3 && (0.01..0.75).contains(&filled), "{kind}: {filled}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_name_and_any_number_survive_saving(name in any::<String>(), w in -1e9..1e9, tiny in -1e-200..1e-200) {
        let mut scene = FractalScene { name, ..FractalScene::new(Fractal::julia([tiny, w])) };
        scene.fractals[0].slice.w = w;
        prop_assert_eq!(scene.to_string().parse(), Ok(scene));
    }

    #[test]
    fn a_damaged_file_is_refused_or_reads_back_the_same(at in 0..EVERYTHING.len(), length in 0..9usize, patch in "[-\"(),:/*#r0-9\\[\\]]{0,3}") {
        let (from, to) = (EVERYTHING.floor_char_boundary(at), EVERYTHING.floor_char_boundary(at + length));
        if let Ok(scene) = format!("{}{patch}{}", &EVERYTHING[..from], &EVERYTHING[to..]).parse::<FractalScene>() {
            prop_assert_eq!(scene.to_string().parse(), Ok(scene));
        }
    }
}

#[test]
fn tracks_stay_with_what_they_move_when_something_is_removed_or_hidden() {
    let track =
        |target: &str, fractal| format!("(target: \"{target}\", fractal: {fractal}, keys: [(0, 0.5)])");
    let tracks = [("w", 0), ("cut.0.offset", 1), ("cut.1.offset", 1), ("light.1.intensity", 0)]
        .map(|it| track(it.0, it.1));
    let cuts = "slice: (cuts: [(normal: (1, 0, 0)), (normal: (0, 1, 0))])";
    let text = format!(
        "(version: 1, fractals: [(hidden: true), ({cuts})], timeline: (tracks: [{}]))",
        tracks.join(",")
    );
    let mut scene: FractalScene = text.parse().unwrap();
    [Item::Cut(1, 0), Item::Light(0)].into_iter().for_each(|item| scene.remove(item));
    let tracks =
        scene.visible().timeline.tracks.clone().into_iter().map(|it| format!("{} {}", it.target, it.fractal));
    assert_eq!(tracks.collect::<Vec<_>>(), ["cut.0.offset 0", "light.0.intensity 0"]);
}

#[test]
fn what_is_hidden_is_saved_and_changes_no_pixel() {
    let picture =
        |scene: &FractalScene| scene.trace(&PictureSettings::new(24, 16), &Progress::new()).unwrap();
    let (plain, mut cluttered) = (FractalScene::default(), FractalScene::default());
    cluttered.fractals[0]
        .slice
        .subtract_shape(crate::Shape { hidden: true, ..crate::Shape::sphere([0.0; 3], 1.0) });
    cluttered.fractals.insert(0, SceneFractal { hidden: true, ..SceneFractal::new(Fractal::julia(0.0)) });
    cluttered.stage.lights.insert(0, crate::StageLight { hidden: true, ..Default::default() });
    assert!(picture(&cluttered) == picture(&plain));
    assert_eq!(cluttered.to_string().parse(), Ok(cluttered));
}

#[test]
fn stops_place_the_colours_of_a_palette() {
    let green_at = |stops: &str, shift: f64| {
        let surface = format!(
            "(palette: [\"#000000\", \"#00ff00\"], stops: {stops}, color_scale: 0, color_shift: {shift})"
        );
        let scene: FractalScene = format!("(version: 1, fractals: [(surface: {surface})])").parse().unwrap();
        let (packed, zero) =
            (crate::surface::Packed::new(&scene.fractals[0].surface), crate::algebra::Vector([0.0; 3]));
        packed.look(crate::surface::Spot { position: zero, normal: zero, trap: 0.0 }, 0).color.0[1]
    };
    assert_eq!([0.125, 0.375, 0.75].map(|place| green_at("[0.25, 0.5]", place)), [0.0, 0.5, 1.0]);
    assert_eq!(green_at("[]", 0.375), 0.375);
    for stops in ["[0, 1]", "[2]"] {
        assert!(refusal(&format!("(version: 1, fractals: [(surface: (stops: {stops}))])")).contains("stops"));
    }
}

#[test]
fn a_stack_of_steps_is_read_back_from_its_text_and_makes_the_set_that_it_says() {
    use crate::formula::stack::{Stack, Step, StepKind};
    let sides = |formula: &str| {
        let field =
            Field::new(&Fractal::mandelbrot().with_formula(formula).with_iterations(5), &Slice::default())
                .unwrap();
        (0..400)
            .map(|n| field.contains([0.3, 0.7, 0.9].map(|it| 3.0 * (it * 0.137 * f64::from(n)).sin())))
            .collect::<Vec<_>>()
    };
    let mut stack = Stack::default();
    stack.0.push(Step::Turn(2));
    stack.push(&StepKind::ALL[6]);
    let by_hand = "start z = c; bailout = 16; if mod(step, 3) < 1 then -1.8 spherefold(boxfold(z, 1), 0.5, 1) + c \
                   else reflect(3 sort(fabs(z)) - vec(2, 2), -j, -1)";
    assert!(sides(&stack.text()) == sides(by_hand) && sides(by_hand).contains(&true));
    StepKind::ALL.iter().for_each(|kind| stack.push(kind));
    assert_eq!(FractalScene::new(Fractal::mandelbrot().with_formula(stack.text())).validate(), Ok(()));
    assert_eq!([Stack::read(&stack.text()), Stack::read(&(stack.text() + " + 1"))], [Some(stack), None]);
}
