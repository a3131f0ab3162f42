//! The one place that knows when a flag was given and not used.

use std::path::Path;

use super::console::Console;
use super::flags::parse_palette;
use crate::export::MeshFormat;
use crate::jobs::AssetSettings;
use crate::measure::{DimensionMethod, DimensionSettings};
use crate::picture::fast::ROUGHEST_MIRROR;
use crate::settings::{Entry, Value};
use crate::support::limits::MAX_COLORS;
use crate::{
    Algebra, CloudSettings, Coloring, FractalScene, MeshSettings, Method, Noise, Normals, PictureSettings,
    RenderMode, SceneFractal, SearchKind, Stage, StageCamera, Stereo, Surface,
};

const FRACTAL: &str = "The fractal";
const SLICE: &str = "The slice";
const SURFACE: &str = "The surface";
const STAGE: &str = "The stage";
const SCULPTING: [&str; 5] = ["thicken", "add", "subtract", "intersect", "blend"];

/// A flag on the command line.
pub(super) struct Given {
    pub(super) name: String,
    /// That of its group in the help.
    pub(super) heading: String,
    /// The last, if it has several.
    pub(super) value: String,
}

/// What a command makes of its scene.
#[derive(Clone, Copy)]
pub(super) enum Work<'a> {
    /// It keeps all of it, in a file or in the viewer.
    Scene,
    Picture {
        settings: PictureSettings,
        is_on_the_gpu: bool,
        is_path_traced: bool,
        holds_a_name: bool,
    },
    Model {
        format: Option<MeshFormat>,
        is_a_print: bool,
        asset: AssetSettings,
    },
    /// Of a model that was read.
    Conversion(MeshFormat),
    Search(SearchKind),
    Plane {
        relief: Option<MeshFormat>,
        holds_a_name: bool,
    },
    Dimension(&'a DimensionSettings),
    Histogram,
    Orbit,
    Probe,
}

/// The flags that no rule has yet spoken of.
struct Unused<'a> {
    left: Vec<&'a Given>,
    console: &'a Console,
    /// As it is at its time.
    scene: &'a FractalScene,
}

/// Says of each flag that was given, and that `work` makes no use of in `scene`, why that is.
pub(super) fn note_unused(work: Work<'_>, scene: &FractalScene, console: &Console) {
    let Ok(scene) = &scene.at(scene.time) else { return };
    let mut unused = Unused { left: console.given.iter().collect(), console, scene };
    unused.by_the_sweeps();
    unused.by_the_work(work);
    unused.by_the_formula();
    let of_an_environment = ["environment-turn", "environment-intensity"];
    unused.unless(scene.stage.environment.is_some(), &of_an_environment, "there is no --environment");
    if !matches!(work, Work::Plane { .. } | Work::Dimension(_) | Work::Orbit) {
        unused.by_the_mode(work);
        unused.by_the_surface(matches!(work, Work::Scene));
    }
    if !matches!(work, Work::Scene) {
        unused.unless(
            !scene.timeline.tracks.is_empty(),
            &["time", "loop", "shutter"],
            "nothing in the scene moves",
        );
        unused.by_the_air();
        let is_blurred = scene.stage.camera.aperture > 0.0 || unused.is_keyed("camera.aperture");
        unused.unless(is_blurred, &["focus"], "all is sharp without an --aperture");
    }
}

/// Whether a file of this name keeps the scene's.
pub(super) fn holds_a_name(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    !["jpg", "jpeg", "bmp", "exr", "gif", "stl"]
        .iter()
        .any(|nameless| extension.eq_ignore_ascii_case(nameless))
}

fn flags_of<T: Value>() -> Vec<&'static str> {
    Entry::flag_names::<T>()
}

impl Unused<'_> {
    /// `flags` are names, or the headings of groups.
    fn unless(&mut self, is_used: bool, flags: &[&str], reason: &str) {
        let is_meant = |given: &mut &Given| {
            !is_used && (flags.contains(&&*given.name) || flags.contains(&&*given.heading))
        };
        let names: Vec<_> =
            self.left.extract_if(.., is_meant).map(|given| format!("--{}", given.name)).collect();
        match &names[..] {
            [] => {}
            [only] => self.console.note(format_args!("{reason}, so {only} has no effect")),
            [others @ .., last] => self
                .console
                .note(format_args!("{reason}, so {} and {last} have no effect", others.join(", "))),
        }
    }

    fn never(&mut self, flags: &[&str], reason: &str) {
        self.unless(false, flags, reason);
    }

    fn value_of(&self, flag: &str) -> Option<String> {
        self.left.iter().find(|given| given.name == flag).map(|given| given.value.to_lowercase())
    }

    fn is_keyed(&self, prefix: &str) -> bool {
        self.scene.timeline.tracks.iter().any(|track| track.target.starts_with(prefix))
    }

    fn any_mode(&self, holds: impl Fn(Option<RenderMode>) -> bool) -> bool {
        self.scene.fractals.iter().any(|object| holds(object.mode))
    }

    /// A flag removes its setting's track, so any that is there comes from `--sweep`.
    fn by_the_sweeps(&mut self) {
        let rows = Entry::flags_in::<SceneFractal>("").into_iter().chain(Entry::flags_in::<Stage>(""));
        let named =
            |flag| self.value_of(flag).and_then(|value| Some(value.split_once('=')?.0.trim().to_owned()));
        let others = [
            ("julia", Some("c".to_owned())),
            ("rotate", named("rotate")),
            ("param", named("param").map(|name| format!("param.{name}"))),
        ];
        let all = rows.map(|row| (row.flag().0, Some(row.target))).chain(others);
        let tracks = || self.scene.timeline.tracks.iter().filter(|track| track.fractal == 0);
        let is_swept =
            |(_, target): &(_, Option<String>)| tracks().any(|track| Some(&track.target) == target.as_ref());
        let swept: Vec<_> = all.filter(is_swept).map(|(flag, _)| flag).collect();
        self.never(&swept, "--sweep moves that");
    }

    fn by_the_work(&mut self, work: Work<'_>) {
        match work {
            Work::Scene => return,
            Work::Picture { settings, is_on_the_gpu, is_path_traced, holds_a_name } => {
                self.by_the_tracer(settings, is_path_traced);
                return self.in_a_picture(settings, is_on_the_gpu, holds_a_name);
            }
            Work::Model { format, is_a_print, asset } => {
                self.unless(
                    !is_a_print,
                    &["detail"],
                    "a print is of the solid itself, which --thicken can give body",
                );
                self.unless(!is_a_print, &["normals"], "a print's normals are always smooth");
                let has_a_camera = matches!(format, Some(MeshFormat::Glb | MeshFormat::Gltf)) && !is_a_print;
                self.unless(has_a_camera, &["no-camera"], "this has no camera anyway");
                self.unless(format.is_some(), &["pivot"], "a dry run only measures the shape");
                return self.in_a_model(format, !is_a_print, asset.bake.is_some());
            }
            Work::Conversion(format) => {
                self.never(&["displacement"], "a model that was read keeps its shape");
                self.unless(
                    self.is_of_noise(|_| false),
                    &flags_of::<Noise>(),
                    "no noise colours the surface",
                );
                return self.in_a_model(Some(format), false, false);
            }
            Work::Search(kind) => {
                self.unless(kind != SearchKind::Constants, &["julia", "mandelbrot"], "this search chooses c");
                let flat = [FRACTAL, SLICE, SURFACE, STAGE];
                self.unless(
                    kind != SearchKind::Maps,
                    &flat,
                    "this search chooses its own maps, and draws their planes",
                );
                self.unless(
                    !matches!(kind, SearchKind::Folds | SearchKind::Hybrids),
                    &[&[FRACTAL, SLICE, "fov", "ortho"], &flags_of::<StageCamera>()[..]].concat(),
                    "this search chooses its own formulas, and frames each",
                );
                return self.never(&["name"], "each find is named by its number");
            }
            Work::Plane { relief, holds_a_name } => {
                let has_a_window = self.scene.plane.as_ref().is_some_and(|plane| plane.window.is_some());
                self.unless(!has_a_window, &["bounds"], "the plane has a window, which --window changes");
                self.unless(relief.is_none(), &["samples"], "a relief has one vertex for each pixel");
                self.unless(
                    relief != Some(MeshFormat::Stl),
                    &["palette", "coloring", "color-scale", "inside"],
                    "STL has no colours",
                );
                self.unless(holds_a_name, &["name"], "this file holds no name");
            }
            Work::Dimension(settings) => {
                let counts_boxes = settings.method == DimensionMethod::Box;
                self.unless(!counts_boxes, &["seed"], "boxes are not chosen at random");
                self.unless(counts_boxes, &["subsamples"], "this method counts no boxes");
                self.unless(settings.space < 4, &["w"], "the whole set holds every w");
                let is_placed = self
                    .scene
                    .fractals
                    .iter()
                    .any(|it| it.slice.bounds.is_some() || !it.slice.rotations.is_empty());
                self.unless(settings.space < 4 || is_placed, &["hold"], "the whole set holds every part");
            }
            Work::Orbit => {
                self.never(&[SLICE], "an orbit starts from a number, and not from a point of the slice")
            }
            Work::Histogram | Work::Probe => {}
        }
        if !matches!(work, Work::Probe) {
            self.never(&SCULPTING, "this is of the set itself");
            self.never(&["cut"], "this is of the whole set");
        }
        self.never(&["detail"], "this has neither a solid's pixels nor its cells");
        self.never(&["model"], "this is of one fractal");
        self.unless(matches!(work, Work::Plane { .. }), &["name"], "numbers have no name");
    }

    fn by_the_tracer(&mut self, settings: PictureSettings, is_path_traced: bool) {
        if settings.preview && self.value_of("method").is_some_and(|method| method == "path") {
            self.never(&["method"], "a preview is not path-traced");
        }
        self.unless(is_path_traced, &["bounces"], "only --method path has bounces");
        self.unless(
            !is_path_traced,
            &["no-occlusion", "reflections"],
            "path tracing finds all shade and reflections",
        );
    }

    fn by_the_air(&mut self) {
        let stage = &self.scene.stage;
        let has_glass = self.scene.surfaces().any(Surface::is_glass) || self.is_keyed("surface");
        self.unless(
            self.scene.surfaces().all(|it| it.metallic < 1.0),
            &["transmission"],
            "metal lets no light through",
        );
        self.unless(has_glass, &["ior", "absorption"], "there is no glass without --transmission");
        self.unless(
            stage.fog.density > 0.0 || self.is_keyed("fog"),
            &["fog-color", "fog-shafts"],
            "there is no --fog",
        );
        self.unless(stage.glow.amount > 0.0 || self.is_keyed("glow"), &["glow-color"], "there is no --glow");
        self.unless(stage.camera.stereo != Stereo::Off, &["separation"], "there is one eye without --stereo");
        self.unless(stage.environment.is_none(), &["sky", "background"], "the environment is all around");
        let is_even = stage.environment.as_ref().is_some_and(|it| it.panorama.is_none());
        self.unless(!is_even, &["environment-turn"], "the environment is one colour");
    }

    fn in_a_picture(&mut self, settings: PictureSettings, is_on_the_gpu: bool, holds_a_name: bool) {
        let (stage, is_rough) = (&self.scene.stage, |roughness: f64| roughness >= ROUGHEST_MIRROR.into());
        let is_matt =
            self.scene.surfaces().all(|it| is_rough(it.roughness - it.roughness_variation.abs() / 2.0))
                && stage.floor.is_none_or(|floor| is_rough(floor.roughness));
        self.unless(
            !settings.preview,
            &["softness", "no-occlusion", "reflections"],
            "a preview has one hard shadow, and no occlusion or reflection",
        );
        if settings.preview
            && stage.lights.len() > 1
            && self.value_of("light").or(self.value_of("point-light")).is_some()
        {
            self.console.note("a preview has only the first light");
        }
        self.unless(stage.lights.iter().any(|light| !light.hidden), &["softness"], "the scene has no light");
        self.unless(!is_on_the_gpu, &["softness"], "the GPU's shadows are Bevy's own");
        self.unless(
            !is_matt || self.is_keyed("surface") || self.is_keyed("floor"),
            &["reflections"],
            "every surface is too rough to reflect",
        );
        self.unless(!settings.transparent, &["background"], "the picture is transparent");
        self.unless(
            settings.method != Method::Distance,
            &["steps"],
            "the distance method chooses its own steps",
        );
        self.unless(holds_a_name, &["name"], "this file holds no name");
        let is_used = match self.value_of("method").as_deref() {
            Some("path") => true,
            Some("inverse") => self.any_mode(|mode| matches!(mode, Some(RenderMode::Points(_)))),
            _ => self.any_mode(|mode| matches!(mode, None | Some(RenderMode::RayMarch(_)))),
        };
        self.unless(is_used, &["method", "steps"], "--mode says how each fractal is drawn");
    }

    fn in_a_model(&mut self, format: Option<MeshFormat>, keeps_points: bool, is_baked: bool) {
        use MeshFormat::*;
        let is_used = self
            .value_of("mode")
            .is_none_or(|mode| mode == "mesh" || ["points", "chunks"].contains(&&*mode) && keeps_points);
        if !is_used {
            self.console.note("a model is a closed mesh, so this --mode does not change how it is drawn");
        }
        self.unless(keeps_points, &flags_of::<CloudSettings>(), "a print is a closed mesh");
        if keeps_points && self.any_mode(|mode| matches!(mode, Some(RenderMode::Chunks(_)))) {
            self.left.retain(|given| !["eye", "look-at", "fov", "ortho"].contains(&&*given.name));
        }
        let Some(format) = format else {
            let is_displaced = self.scene.surfaces().any(|surface| surface.displacement != 0.0);
            let shaping = [flags_of::<Noise>(), vec!["displacement", "surface"]].concat();
            self.left.retain(|given| {
                !(is_displaced && given.name != "pattern" && shaping.contains(&&*given.name))
            });
            return self.never(&[SURFACE, STAGE, "name", "output"], "a dry run only measures the shape");
        };
        if matches!(format, Glb | Gltf) {
            return;
        }
        self.never(&[STAGE], "only .glb and .gltf files hold a camera, and carry the scene");
        self.never(&["transmission", "ior", "absorption"], "only .glb and .gltf files hold glass");
        if is_baked {
            return;
        }
        self.never(&["bump", "mirror", "metallic"], "this format holds no bump, mirrored picture or metal");
        self.unless(matches!(format, X3d | Vrml), &["roughness", "emission"], "this format has no materials");
        self.unless(
            !matches!(format, Stl | ThreeMf),
            &["normals"],
            "STL and 3MF hold no normals of vertices",
        );
        self.unless(format != Stl, &["name"], "STL holds no name");
        self.unless(format != Stl, &["color", "palette", "coloring"], "STL has no colours");
        let is_displaced = self.scene.surfaces().any(|surface| surface.displacement != 0.0);
        let is_used =
            is_displaced || self.is_keyed("surface") || format != Stl && self.is_of_noise(|_| false);
        self.unless(is_used, &flags_of::<Noise>(), "the noise neither displaces this model nor colours it");
        self.unless(format != Stl, &["pattern"], "STL has no colours");
    }

    fn by_the_formula(&mut self) {
        let Some(Ok(field)) = self.scene.fractals.first().map(SceneFractal::field) else { return };
        self.unless(field.uses_c(), &["julia", "mandelbrot"], "this formula has no c, and only one form");
        self.unless(
            field.formula.checked.uses_bailout,
            &["bailout"],
            "this formula's own rule does not name `bailout`",
        );
        if field.formula.checked.bailout.is_some() && field.limit != field.inputs.bailout {
            self.never(&["bailout"], &format!("this formula sets its bailout to {}", field.limit));
        }
        let is_complex = field.program.algebra == Algebra::Complex;
        self.unless(
            is_complex || !field.formula.checked.is_a_real_map,
            &["algebra"],
            "a real map uses no algebra",
        );
        self.unless(
            !is_complex || !self.scene.timeline.tracks.is_empty() || field.frame.along_w.norm_squared() > 0.0,
            &["w"],
            "complex numbers have no j or k",
        );
    }

    fn by_the_mode(&mut self, work: Work<'_>) {
        let has_points = self.any_mode(|mode| matches!(mode, Some(RenderMode::Points(_))));
        let is_chunks = |mode| matches!(mode, Some(RenderMode::Chunks(_)));
        let has_a_mesh = match work {
            Work::Model { is_a_print, .. } => {
                is_a_print || self.any_mode(|mode| !matches!(mode, Some(RenderMode::Points(_))))
            }
            Work::Search(_) => return,
            _ => self.any_mode(|mode| mode.and_then(RenderMode::mesh_settings).is_some() || is_chunks(mode)),
        };
        let has_only_chunks = self.any_mode(is_chunks) && !self.any_mode(|mode| !is_chunks(mode));
        self.unless(
            !has_only_chunks || matches!(work, Work::Model { is_a_print: true, .. }),
            &["bisections", "normals", "detail"],
            "chunks are of the solid itself, with smooth normals",
        );
        self.unless(has_a_mesh, &flags_of::<MeshSettings>(), "no fractal is meshed in this mode");
        self.unless(has_points, &flags_of::<CloudSettings>(), "no fractal is a point cloud");
        let first = self.scene.fractals.first();
        let is_displaced = first.is_some_and(|it| it.surface.displacement != 0.0);
        let wants_gradients =
            self.value_of("normals").is_some_and(|kind| kind.parse() == Ok(Normals::Gradient));
        self.unless(!(is_displaced && wants_gradients), &["normals"], "a displaced mesh has smooth normals");
    }

    /// Whether the noise picks the first surface's colours, or does what `or_else` asks about.
    fn is_of_noise(&self, or_else: impl Fn(&Surface) -> bool) -> bool {
        self.scene.surfaces().next().is_some_and(|it| it.is_colored_by(Coloring::Noise) || or_else(it))
    }

    fn by_the_surface(&mut self, is_stored: bool) {
        let palette =
            self.left.iter().find(|given| given.name == "palette").map(|given| parse_palette(&given.value));
        if let Some(Ok(palette)) =
            palette.filter(|it| it.as_ref().is_ok_and(|palette| palette.0.len() > MAX_COLORS))
        {
            let count = palette.0.len();
            self.console.note(format_args!(
                "a surface has {MAX_COLORS} colours, which are taken evenly from these {count}"
            ));
        }
        let Some(surface) = self.scene.surfaces().next().filter(|_| !is_stored) else { return };
        let is_keyed = self.is_keyed("surface");
        let has_noise =
            self.is_of_noise(|it| it.bump != 0.0 || it.displacement != 0.0 || it.roughness_variation != 0.0);
        self.unless(
            has_noise || is_keyed,
            &flags_of::<Noise>(),
            "no --palette, --bump or --displacement uses the noise",
        );
        self.unless(
            self.is_of_noise(|it| it.roughness_variation != 0.0) || is_keyed,
            &["pattern"],
            "the noise picks no colours",
        );
        self.unless(surface.noise.octaves > 1, &["persistence", "lacunarity"], "the noise has one octave");
        self.unless(surface.palette.0.len() > 1, &["coloring"], "the surface has one colour");
    }
}
