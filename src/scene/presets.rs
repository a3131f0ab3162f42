//! Settings that show each formula of the catalogue at its best.

use crate::{Algebra, Bounds, Floor, Fractal, RenderMode, Slice, Stage, Surface};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FractalScene {
    pub(crate) fractal: Fractal,
    pub(crate) slice: Slice,
    pub(crate) mode: RenderMode,
    pub(crate) surface: Surface,
    pub(crate) stage: Stage,
}

#[derive(Clone, Debug)]
pub(crate) struct Preset {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) scene: FractalScene,
}

impl Preset {
    /// The first is the default.
    pub(crate) fn all() -> Vec<Self> {
        let preset = |name, summary, fractal, slice| Self {
            name,
            summary,
            scene: FractalScene {
                fractal,
                slice,
                mode: RenderMode::default(),
                surface: Surface::enamel(),
                stage: Stage { floor: Some(Floor::default()), ..Stage::default() },
            },
        };
        let whole = Slice::default;
        let named =
            |formula: &str, iterations| Fractal::default().with_formula(formula).with_iterations(iterations);
        let julia = |formula, c: [f64; 4], iterations| Fractal { c: c.into(), ..named(formula, iterations) };
        let real_map = |formula, iterations| named(formula, iterations).with_bailout(8.4);
        let plane_map = |formula, summary, [x, y]: [f64; 2]| {
            let plate = Bounds::new([-x, -y, -0.1], [x, y, 0.1]);
            preset(formula, summary, real_map(formula, 20), whole().with_bounds(plate))
        };
        vec![
            preset(
                "julia",
                "a quaternion Julia set of z^2 + c",
                julia("quadratic", [-0.45, 0.447, 0.181, 0.306], 10),
                whole(),
            ),
            preset(
                "reference",
                "Šupina's quaternion Julia set, which the benchmarks use",
                Fractal::default(),
                whole(),
            ),
            preset(
                "mandelbrot",
                "the bicomplex Mandelbrot set",
                Fractal::mandelbrot().with_algebra(Algebra::Bicomplex).with_iterations(8),
                whole(),
            ),
            preset("power", "z^5 + 0.6 + 0.8i", julia("power", [0.6, 0.8, 0.0, 0.0], 5), whole()),
            preset(
                "breeder",
                "a Julia set of z(1 - z) + c",
                julia("breeder", [0.6, 0.3, 0.2, 0.0], 10).with_bailout(4.0),
                whole(),
            ),
            preset(
                "lambda",
                "a Julia set of the logistic map",
                julia("lambda", [1.0, 1.0, 0.3, 0.0], 12).with_bailout(4.0),
                whole(),
            ),
            preset(
                "barnsley",
                "Šupina's quaternion Barnsley set",
                julia("barnsley", [1.0, 0.1, 0.0, 0.0], 80),
                whole(),
            ),
            preset("phoenix", "the Phoenix set, turned about its axis", named("phoenix", 10), whole()),
            preset(
                "spider",
                "the bicomplex Spider set",
                named("spider", 10).with_algebra(Algebra::Bicomplex),
                whole(),
            ),
            preset(
                "manowar",
                "Šupina's bicomplex Manowar set",
                julia("manowar", [0.0; 4], 20).with_algebra(Algebra::Bicomplex),
                whole(),
            ),
            preset(
                "newton",
                "the basin of 1 under Newton's method",
                named("newton", 12),
                whole().with_bounds(Bounds::new([-2.0, -2.0, -2.0], [0.6, 2.0, 0.0])),
            ),
            preset("sierpinski", "the Sierpiński pyramid", named("sierpinski", 4), whole()),
            preset(
                "sine",
                "Halayka's sine set",
                julia("sine", [0.3, 0.5, 0.4, 0.2], 8).with_bailout(4.0),
                whole().with_bounds(Bounds::cube(-1.5, 1.5)),
            ),
            plane_map("buds", "Babbs's buds, as a plate", [2.0, 1.0]),
            plane_map("sails", "Babbs's sails, as a plate", [2.0, 2.0]),
            plane_map("rings", "Babbs's rings, as a plate", [2.0, 2.0]),
            plane_map("dragon", "Babbs's dragon, as a plate", [1.0, 1.5]),
            plane_map("babbs11", "Babbs's figure 11, as a plate", [2.0, 2.0]),
            plane_map("babbs12", "Babbs's figure 12, as a plate", [3.0, 2.0]),
            plane_map("islands", "Babbs's islands, as a plate", [2.0, 2.0]),
            preset("sails3", "a real map in three coordinates", real_map("sails3", 10), whole()),
            preset("sails4", "a real map in four coordinates", real_map("sails4", 10), Slice::at_w(0.03)),
        ]
    }

    /// What is shown when nothing is asked for.
    pub(crate) fn default_scene() -> FractalScene {
        Self::all().swap_remove(0).scene
    }
}
