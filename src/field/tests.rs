use glam::DVec3;

use super::*;
use crate::algebra::{BATCH, Packet, Points, Row, Vector, with_lanes};
use crate::support::random::Rng;
use crate::testing::levels;
use crate::{Algebra, CatalogueEntry, Escape, Form, FractalError, Number, Part, Progress};

fn wide() -> Slice {
    Slice::default().with_bounds(Bounds::cube(-100.0, 100.0))
}

fn field(fractal: &Fractal, slice: &Slice) -> Field {
    Field::new(fractal, slice).unwrap()
}

/// Rows of bits from a skewed grid of 64 × 24 × 8 points.
fn samples(field: &Field) -> Vec<u64> {
    let progress = Progress::new();
    let mut sampler = field.sampler(&progress);
    let x = Row::from_fn(|n| n as f32 * 0.047 - 1.51);
    let row = |line: u8| {
        let y = Row::from_fn(|n| f32::from(line % 24) * 0.101 - 1.19 + n as f32 * 1e-4);
        let z = Row([f32::from(line / 24) * 0.213 - 0.6; BATCH]);
        sampler.contains(Points([&x, &y, &z]))
    };
    (0..192).map(row).collect()
}

#[test]
fn the_slice_rotates_in_order_and_then_holds_a_part() {
    let at = |slice: Slice| slice.number_at([1.0, 2.0, 3.0]).to_array();
    let slice = || Slice::at_w(4.0);
    assert_eq!(at(slice()), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(at(slice().holding(Part::R)), [4.0, 1.0, 2.0, 3.0]);
    assert_eq!(at(slice().holding(Part::J)), [1.0, 2.0, 4.0, 3.0]);
    let turned = RotationPlane::ALL.iter().map(|&plane| at(slice().rotated(plane, 90.0)));
    let expected = [
        [-4.0, 2.0, 3.0, 1.0],
        [1.0, -4.0, 3.0, 2.0],
        [1.0, 2.0, -4.0, 3.0],
        [-2.0, 1.0, 3.0, 4.0],
        [-3.0, 2.0, 1.0, 4.0],
        [1.0, -3.0, 2.0, 4.0],
    ];
    assert_eq!(turned.collect::<Vec<_>>(), expected);
    let twice = slice().rotated(RotationPlane::Xw, 90.0).rotated(RotationPlane::Xy, 450.0).holding(Part::I);
    assert_eq!(at(twice), [-2.0, 1.0, -4.0, 3.0]);
}

#[test]
fn every_engine_and_instruction_set_sees_the_same_solid() {
    let turned =
        Slice { w: 0.04, ..wide() }.rotated(RotationPlane::Yw, 5.0).rotated(RotationPlane::Xz, -10.0);
    for entry in CatalogueEntry::ALL {
        let mut inside = 0;
        for (&algebra, &form) in
            Algebra::ALL.iter().flat_map(|algebra| Form::ALL.iter().map(move |form| (algebra, form)))
        {
            let fractal = Fractal { form, ..Fractal::julia([0.3, 0.5, 0.2, 0.1]) };
            let fractal = fractal.with_formula(entry.name).with_algebra(algebra).with_iterations(5);
            let mut field = field(&fractal, &if form == Form::Julia { wide() } else { turned.clone() });
            let exact = samples(&field.clone().with_engine(Engine::ScalarInterpreter));
            inside += exact.iter().map(|row| row.count_ones()).sum::<u32>();
            for level in levels() {
                field.level = level;
                for engine in [Engine::Fastest, Engine::MachineCode, Engine::VectorInterpreter] {
                    let found = samples(&field.clone().with_engine(engine));
                    let wrong: u32 = found.iter().zip(&exact).map(|(a, b)| (a ^ b).count_ones()).sum();
                    let case = (entry.name, algebra, form, engine, level);
                    assert!(wrong <= 2, "{wrong} samples differ for {case:?}");
                }
            }
        }
        assert!(inside > 20, "{} was hardly tested", entry.name);
    }
}

#[test]
fn babbs_maps_cover_their_known_shares_of_the_plane() {
    for (name, [x, y], share) in [
        ("buds", [2.0, 1.0], 0.2111),
        ("sails", [2.0, 2.0], 0.0888),
        ("rings", [2.0, 2.0], 0.6839),
        ("dragon", [1.0, 1.5], 0.2402),
        ("babbs11", [2.0, 2.0], 0.1632),
        ("babbs12", [3.0, 2.0], 0.3726),
        ("islands", [2.0, 2.0], 0.2637),
    ] {
        let field =
            field(&Fractal::default().with_formula(name).with_iterations(20).with_bailout(8.4), &wide());
        let centre = |n: u32| (f64::from(n) + 0.5) / 200.0 - 1.0;
        let inside = (0..160_000).filter(|n| field.contains([x * centre(n % 400), y * centre(n / 400), 0.0]));
        let measured = inside.count() as f64 / 160_000.0;
        assert!((measured - share).abs() < 3e-4, "{name}: {measured}");
    }
}

/// From −1.5, z² + 0.2 goes to 2.45 and 6.2025.
#[test]
fn each_escape_rule_holds_its_own_measure_against_the_bailout() {
    for (escape, measure) in
        [(Escape::Magnitude, 6.2025), (Escape::Length, 7.7025), (Escape::Displacement, 7.7025)]
    {
        let contains = |bailout, x| {
            let fractal = Fractal::julia(0.2).with_iterations(2).with_escape(escape).with_bailout(bailout);
            field(&fractal, &wide()).contains([x, 0.0, 0.0])
        };
        assert!(contains(measure + 1e-6, -1.5) && !contains(measure - 1e-6, -1.5), "{escape}");
    }
    // An orbit that swings to and fro gains length but no displacement.
    let swing = |escape| {
        field(&Fractal::default().with_formula("-z").with_escape(escape), &wide()).contains([0.5, 0.0, 0.0])
    };
    assert!(swing(Escape::Displacement) && !swing(Escape::Length));
}

#[test]
fn a_formulas_own_rules_replace_the_bailout() {
    let contains = |formula, iterations, x| {
        field(&Fractal::default().with_formula(formula).with_iterations(iterations), &wide())
            .contains([x, 0.0, 0.0])
    };
    assert!(
        contains("2z; escape when re(z) > 50", 2, 12.5) && !contains("2z; escape when re(z) > 50", 3, 12.5)
    );
    assert!(!contains("-z; escape when re(z) < 0", 0, -1.0), "the rule applies to z₀ too");
    assert!(!contains("1/z; escape when re(z) < 0", 1, 0.0), "an orbit that is not finite is outside");
    assert!(contains("newton", 12, 9.0) && !contains("newton", 2, 9.0) && !contains("newton", 12, 0.0));
    let converges = "z' = z/2; inside when abs(z' - z) < 1";
    assert!(contains(converges, 4, 15.0) && !contains(converges, 3, 15.0) && !contains(converges, 0, 0.0));
}

#[test]
fn parameters_come_from_the_fractal_or_the_formula() {
    let fractal =
        Fractal::default().with_formula("param a = 1; param b = 2; a*z^P + b").with_parameter("p", 3.0);
    let field = field(&fractal.with_parameter("B", 5.0).with_parameter("q", 1.0), &wide());
    let expected =
        [("a", 1.0), ("b", 5.0), ("p", 3.0)].map(|(name, value)| (name.to_owned(), Number::from(value)));
    assert_eq!(field.parameters(), &expected.into());
    assert_eq!(field.notes(), [Note::UnusedParameter("q".to_owned())]);

    let compared =
        Fractal::default().with_formula("if re(z) > t then z else c").with_parameter("t", [0.0, 1.0]);
    assert!(Field::new(&compared, &wide()).unwrap_err().to_string().contains("real number"));
}

#[test]
fn a_formula_undefined_at_zero_starts_from_c() {
    let typed = field(&Fractal::mandelbrot().with_formula("z^-2 + c"), &wide());
    let named = field(&Fractal::mandelbrot().with_formula("power").with_parameter("p", -2.0), &wide());
    assert_eq!(typed.notes(), [Note::StartsFromC]);
    assert_eq!(samples(&typed), samples(&named));
    assert!(samples(&typed).iter().any(|&row| row != 0));
}

#[test]
fn fitted_bounds_hug_a_ball_of_any_size() {
    for (formula, radius, bailout) in [("z^2", 1.0, 2.0), ("100z^2", 0.01, 2.0), ("z^2/30", 30.0, 100.0)] {
        let field = field(
            &Fractal::default().with_formula(formula).with_iterations(10).with_bailout(bailout),
            &Slice::default(),
        );
        let Bounds { min, max } = field.bounds();
        for reach in (-min).to_array().into_iter().chain(max.to_array()) {
            assert!((1.0..1.1).contains(&(reach / radius)), "{formula}: {:?}", field.bounds());
        }
        assert_eq!(field.notes(), []);
    }
}

#[test]
fn fitted_bounds_hold_dust_and_thin_parts() {
    let dust = Fractal::julia([0.3, 0.6]).with_iterations(14);
    for fractal in [
        dust,
        Fractal::default(),
        Fractal::mandelbrot(),
        Fractal::julia([0.0, 1.0]),
        Fractal::default().with_formula("phoenix"),
    ] {
        let (fitted, whole) = (field(&fractal, &Slice::default()).bounds(), field(&fractal, &wide()));
        let points = (0..400 * 400 * 3).map(|n| {
            DVec3::new(
                f64::from(n % 400) / 100.0 - 2.0,
                // Just off the real axis, where sets have lines of no thickness.
                f64::from(n / 400 % 400) / 100.0 - 2.002,
                f64::from(n / 160_000) * 0.4,
            )
        });
        let mut beyond = points.filter(|&point| point.clamp(fitted.min, fitted.max) != point);
        assert_eq!(beyond.find(|&point| whole.contains(point)), None, "{fractal:?}: {fitted:?}");
    }
}

#[test]
fn an_unbounded_set_is_cut_with_a_note() {
    let sine = Fractal::default().with_formula("c*sin(z)");
    let extruded = Fractal::julia(-1.0).with_algebra(Algebra::Complex);
    for fractal in [sine.clone(), sine.with_bailout(1e4), extruded, Fractal::default().with_formula("newton")]
    {
        let field = field(&fractal, &Slice::default());
        assert_eq!(field.notes(), [Note::Unbounded], "{fractal:?}");
        assert!(field.bounds().size().max_element() < 12.0, "{fractal:?}: {:?}", field.bounds());
    }
}

#[test]
fn bad_settings_are_refused_by_name() {
    let (fractal, slice) = (Fractal::default, Slice::default);
    for (fractal, slice, name) in [
        (fractal().with_iterations(u32::MAX), slice(), "iterations"),
        (fractal().with_bailout(0.0), slice(), "bailout"),
        (fractal().with_bailout(f64::NAN), slice(), "bailout"),
        (Fractal::julia(f64::INFINITY), slice(), "of c"),
        (fractal().with_parameter("p", f64::NAN), slice(), "`p`"),
        (fractal(), Slice::at_w(f64::NAN), "w must"),
        (fractal(), slice().rotated(RotationPlane::Xw, f64::INFINITY), "xw"),
        (fractal(), slice().with_bounds(Bounds::cube(1.0, -1.0)), "bounds"),
        (fractal(), slice().with_bounds(Bounds::cube(f64::NAN, 1.0)), "bounds"),
        (fractal(), slice().with_cut([0.0; 3], 0.0), "normal"),
    ] {
        let error = Field::new(&fractal, &slice).unwrap_err();
        assert!(matches!(&error, FractalError::Setting(message) if message.contains(name)), "{error}");
    }
}

#[test]
fn a_ball_is_ruled_out_only_if_it_holds_nothing() {
    let (mut random, mut ruled_out) = (Rng::new(1, 0), 0);
    for (&algebra, fractal) in Algebra::ALL.iter().flat_map(|algebra| {
        [Fractal::mandelbrot(), Fractal::julia([-0.3, 0.5, 0.2, 0.1])].map(|fractal| (algebra, fractal))
    }) {
        let field = field(
            &fractal.with_algebra(algebra).with_iterations(4),
            &wide().rotated(RotationPlane::Xw, 20.0),
        );
        for radius in [0.02, 0.1, 0.3] {
            let centers: [_; BATCH] = std::array::from_fn(|_| 2.0 * random.in_ball(3).truncate());
            let rows = [0, 1, 2].map(|axis| Row::from_fn(|n| centers[n][axis] as f32));
            let possible = field.may_hold(Points(rows.each_ref()), radius);
            for (_, center) in centers.iter().enumerate().filter(|(n, _)| possible >> n & 1 == 0) {
                ruled_out += 1;
                assert!(
                    (0..100)
                        .all(|_| !field.contains(center + radius * random.in_ball(3).truncate().normalize()))
                );
            }
        }
    }
    assert!(ruled_out > 300, "{ruled_out}");
}

#[test]
fn every_back_end_gives_the_same_distances() {
    fn distances<T: Packet>(zero: T, field: &Field) -> Vec<[f64; 2]> {
        let (mut random, mut points, progress) = (Rng::new(2, 0), Vector::default(), Progress::new());
        (0..BATCH).for_each(|n| points.set(n, 1.5 * random.in_ball(3).truncate()));
        let found = Orbits::new(zero, field, &progress).distances(&points, BATCH);
        (0..BATCH)
            .map(|n| [found.bound[n].into(), found.normal.get(n).dot(DVec3::new(0.1, 0.2, 0.3))])
            .collect()
    }
    for formula in CatalogueEntry::ALL.iter().map(|entry| entry.name).chain(HYBRIDS) {
        let fractal = Fractal::julia([0.3, 0.5, 0.2, 0.1]).with_formula(formula).with_iterations(5);
        let mut field = field(&fractal, &Slice::at_w(0.04).with_bounds(Bounds::UNFITTED));
        let exact = distances(0.0, &field.clone().with_engine(Engine::ScalarInterpreter));
        for (level, engine) in
            levels().into_iter().flat_map(|it| [(it, Engine::MachineCode), (it, Engine::VectorInterpreter)])
        {
            (field.level, field.engine) = (level, engine);
            for found in [distances(0.0, &field), with_lanes!(level, zero => distances(zero, &field))] {
                let is_wrong = |(one, other): &([f64; 2], &[f64; 2])| {
                    (one[0] - other[0]).abs() + (one[1] - other[1]).abs() > 2e-3
                };
                let wrong: Vec<_> = found.into_iter().zip(&exact).filter(is_wrong).collect();
                assert!(wrong.len() <= 2, "{formula} with {engine:?} on {level:?}: {wrong:?}");
            }
        }
    }
}

#[test]
fn a_formulas_growth_and_its_jumps_are_found() {
    for (formula, degree, jumps) in [
        ("z^2 + c", 2.0, 0.0),
        ("z^7 + z + c", 7.0, 0.0),
        ("z^3 + c; escape when abs(z) > 5", 3.0, 0.0),
        ("3z + c", 1.0, 0.0),
        ("if re(z) > 0 then 3z - 1 else 3z + 1", 1.0, 1.0),
        ("x' = (if x > 0 then 3x else -3x) - 1; y' = 3y", 1.0, 0.0),
        ("if mod(step, 2) < 1 then 3z else 3z + 1", 1.0, 0.0),
        ("if mod(step, 3) < 2 then 3z else bulb(z, 8)", 2.0, 0.0),
        ("3z + mod(z.x, 0.3)", 1.0, 1.0),
    ] {
        let found =
            field(&Fractal::default().with_formula(formula), &Slice::default().with_bounds(Bounds::UNFITTED))
                .behaviour();
        assert!((found.degree - degree).abs() < 0.1 && found.jumps == jumps, "{formula}: {found:?}");
    }
}

#[test]
fn names_of_ones_own_hide_the_new_words() {
    let plain = samples(&field(&Fractal::default().with_formula("z^2 + 0.8(c + 0.1)"), &wide()));
    for name in ["step", "mix", "scale", "derivative", "distance", "fn", "vec", "bulb", "xy", "floor"] {
        let formula = format!("z^2 + {name}(c + 0.1)");
        for fractal in [
            Fractal::default().with_formula(&formula).with_parameter(name, 0.8),
            Fractal::default().with_formula(format!("{formula}; param {name} = 0.8")),
            Fractal::default().with_formula(format!("let {name} = 0.8; {formula}")),
            Fractal::default().with_formula(format!("{name}' = {name}; start {name} = 0.8; {formula}")),
        ] {
            let found = samples(&field(&fractal, &wide()));
            let wrong: u32 = found.iter().zip(&plain).map(|(a, b)| (a ^ b).count_ones()).sum();
            assert!(wrong <= 1 && found.iter().any(|&row| row != 0), "{fractal:?}");
        }
    }
}

#[test]
fn a_formulas_own_distance_is_its_solid() {
    // Each is the ball of radius 0.7 about (0.5, 0, 0). The second has no even stretch.
    for step in ["3z - 1", "4z - z - 1"] {
        let formula = format!("{step}; distance = abs(z - 0.5)/derivative - 0.7");
        let field = field(&Fractal::default().with_formula(formula).with_iterations(6), &Slice::default());
        let (bounds, ball) = (field.bounds(), Bounds::new([-0.2, -0.7, -0.7], [1.2, 0.7, 0.7]));
        assert!(bounds.within(ball) == ball && bounds.size().max_element() < 1.7, "{bounds:?}");
        assert!(field.contains([1.19, 0.0, 0.0]) && !field.contains([0.5, 0.71, 0.0]));
        assert!(field.orbit(1.19.into()).1 && !field.orbit(1.21.into()).1);
        let (mut points, progress) = (Vector::default(), Progress::new());
        points.set(0, DVec3::new(0.5, 0.0, 1.0));
        let found = Orbits::new(0.0, &field, &progress).distances(&points, 1);
        assert!((found.estimate[0] - 0.3).abs() < 1e-3 && found.normal.get(0).z > 0.999, "{found:?}");
        let plain =
            self::field(&Fractal::default().with_formula("z; escape when abs(z - 0.5) > 0.7"), &wide());
        assert_eq!(samples(&field), samples(&plain));
    }
}

#[test]
fn a_formula_may_set_its_bailout() {
    let limit = |formula, bailout| {
        Field::new(&Fractal::mandelbrot().with_formula(formula).with_bailout(bailout), &wide())
            .map(|it| it.limit)
    };
    assert_eq!((limit("mandelbox", 2.0), limit("mandelbox", 50.0)), (Ok(16.0), Ok(50.0)));
    assert!(limit("z^2 + c; bailout = 1 - bailout", 2.0).unwrap_err().to_string().contains("own bailout"));
}

#[test]
fn the_folding_sets_are_fitted_to_their_known_bounds() {
    let bulb = 2f64.powf(1.0 / 7.0);
    for (name, scale, reach) in [
        ("mandelbulb", None, bulb),
        ("mandelbulb4", None, bulb),
        ("mandelbox", None, 6.0),
        ("mandelbox", Some(-1.5), 2.0),
        ("mandelbox4", Some(3.0), 4.0),
        ("menger", None, 1.0),
        ("menger4", None, 1.0),
        ("tetrahedron", None, 1.0),
    ] {
        let mut fractal = Fractal::mandelbrot().with_formula(name);
        fractal.parameters.extend(scale.map(|it: f64| ("scale".to_owned(), it.into())));
        let field = field(&fractal, &Slice::default());
        assert!((0.999..1.2).contains(&(field.bounds.reach() / reach)), "{name}: {:?}", field.bounds);
        assert_eq!(field.notes(), [], "{name}");
    }
}

/// The last has no `step`, and a branch that can be undefined.
pub(crate) const HYBRIDS: [&str; 3] = [
    "if mod(step, 3) < 2 then bulb(z, 3) + c else -1.5spherefold(boxfold(z, 0.5), 0.7, 0.8) + c/2",
    "let a = bulb(z, 2.5) + c; let b = 2sort(fabs(z)) - vec(1, 0.5)
     z' = if step < 1 then b else if mod(step, 2) < 1 then a else (if step < 3 then sin(b) else z^3 + a/3)",
    "turn' = 1 - turn; start turn = 0; z' = if re(turn) > 0.5 then z^2*ln(3 + z.x)/sqrt(z + 3) else z^3 + c",
];

#[test]
fn hybrids_are_the_same_where_branches_are_skipped() {
    for formula in HYBRIDS {
        let fractal =
            Fractal::julia([0.1, 0.3, 0.2, 0.0]).with_formula(formula).with_iterations(5).with_bailout(4.0);
        let mut field = field(&fractal, &wide());
        let row = |line: u8| {
            let point = |n: u8| {
                [
                    f32::from(n) * 0.047 - 1.51,
                    f32::from(line % 24) * 0.101 - 1.19 + f32::from(n) * 1e-4,
                    f32::from(line / 24) * 0.213 - 0.6,
                ]
            };
            (0..64).map(|n| u64::from(field.contains(point(n).map(f64::from))) << n).sum()
        };
        let exact: Vec<u64> = (0..192).map(row).collect();
        assert!((300..12_000).contains(&exact.iter().map(|row| row.count_ones()).sum::<u32>()), "{formula}");
        for level in levels() {
            field.level = level;
            for engine in [Engine::MachineCode, Engine::VectorInterpreter, Engine::ScalarInterpreter] {
                let found = samples(&field.clone().with_engine(engine));
                let wrong: u32 = found.iter().zip(&exact).map(|(a, b)| (a ^ b).count_ones()).sum();
                assert!(wrong <= 2, "{wrong} samples differ for {formula} with {engine:?} on {level:?}");
            }
        }
    }
}

#[test]
fn a_hybrid_works_out_only_the_branch_that_is_taken() {
    use crate::algebra::Real;
    use crate::tape::{Tape, Target};
    let lines = |formula: &str| {
        let field = field(&Fractal::mandelbrot().with_formula(formula), &wide());
        let tape = &Tape::new(Target::F64);
        let point = Vector([0, 1, 2].map(|row| tape.argument(row)));
        let is_inside = orbits::follow::Iteration::of(&field, tape).contains(point);
        let needed = tape.needed_by(&[point.0[0].negated_where(is_inside)]);
        let unguarded = needed.numbers.iter().filter(|&&number| needed.guards[number].is_empty()).count();
        (unguarded, needed.numbers.len())
    };
    let ((light, _), (heavy, all)) = (
        lines("if mod(step, 3) < 2 then 2z + c else 3z - c"),
        lines("if mod(step, 3) < 2 then bulb(z, 2.5) + c else tan(z)/ln(z.x + 2)"),
    );
    assert!(heavy < light + 40 && all > 2 * heavy, "{heavy} of {all} lines always run, and not {light}");
}
