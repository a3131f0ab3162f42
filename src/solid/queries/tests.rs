use glam::{DAffine3, DQuat, DVec3};

use super::*;
use crate::support::random::Rng;
use crate::{
    Bounds, Field, Fractal, FractalMesh, FractalScene, MeshSettings, Operation, Progress, Shape, Slice,
    Surface,
};

fn placed(fractal: &Fractal, slice: &Slice, to_world: DAffine3) -> PlacedSolid {
    PlacedSolid::new(Field::new(fractal, slice).unwrap().into(), &Surface::default(), to_world).unwrap()
}

fn ball() -> Fractal {
    Fractal::julia(0.0).with_iterations(20)
}

fn scattered(bounds: Bounds, count: usize) -> Vec<DVec3> {
    let mut random = Rng::new(5, 0);
    (0..count)
        .map(|_| bounds.min + bounds.size() * DVec3::from([(); 3].map(|()| random.between(0.0, 1.0))))
        .collect()
}

#[test]
fn contacts_with_an_ellipsoid_are_its_closest_points_from_both_sides() {
    let (scale, turn) = (DVec3::new(30.0, -15.0, 20.0), DQuat::from_rotation_z(0.7));
    let to_world = DAffine3::from_scale_rotation_translation(scale, turn, DVec3::new(500.0, 0.0, -40.0));
    let solid = placed(&ball(), &Slice::default(), to_world);
    let (mut random, mut points, mut expected) = (Rng::new(1, 0), Vec::new(), Vec::new());
    for height in [-2.0, -0.3, 0.01, 0.5, 4.0, 30.0].into_iter().cycle().take(300) {
        let on_the_ball = random.in_ball(3).truncate().normalize();
        let normal = (turn * (on_the_ball / scale)).normalize();
        points.push(to_world.transform_point3(on_the_ball) + height * normal);
        expected.push((height, normal));
    }
    for ((touch, point), (height, normal)) in solid.contacts(&points).into_iter().zip(points).zip(expected) {
        let touch = touch.unwrap();
        assert!(
            (touch.distance / height - 1.0).abs() < 0.05 && touch.normal.dot(normal) > 0.98,
            "{touch:?}, {height}, {normal}"
        );
        assert!((touch.point + touch.distance * touch.normal).distance(point) < 1e-6);
    }
    assert!(matches!(solid.contacts(&[DVec3::NAN, DVec3::splat(1e30), DVec3::ZERO])[..], [None, _, Some(_)]));
    assert!(placed(&ball(), &Slice::at_w(3.0), to_world).contacts(&[DVec3::ZERO])[0].is_none());
}

#[test]
fn contacts_agree_with_a_fine_mesh() {
    for (name, iterations) in [("julia", 7), ("mandelbox", 4), ("mandelbulb", 3), ("menger", 2), ("sine", 5)]
    {
        let object = FractalScene::preset(name).unwrap().fractals.remove(0);
        let solid = placed(&object.fractal.with_iterations(iterations), &object.slice, DAffine3::IDENTITY);
        let (bounds, progress) = (solid.solid.clip.bounds, Progress::new());
        let mesh = FractalMesh::of_solid(&solid.solid, &MeshSettings::new(200), &progress).unwrap();
        let (hierarchy, side) = (crate::mesh::Bvh::new(&mesh), bounds.size().max_element());
        let (points, mut ratios) =
            (scattered(bounds.grown(DVec3::splat(0.05 * side)), 2000), [Vec::new(), Vec::new()]);
        for (touch, point) in solid.contacts(&points).into_iter().zip(points) {
            let (touch, (closest, _)) = (touch.unwrap(), hierarchy.closest(point.as_vec3(), 1e3).unwrap());
            let truth = point.distance(closest.into());
            assert!(
                truth < 1e-3 * side || solid.contains(point) == (touch.distance < 0.0),
                "{name}: {point}"
            );
            let ratio = (0.01 * side..0.1 * side).contains(&truth).then_some(touch.distance.abs() / truth);
            ratios[usize::from(touch.distance < 0.0)].extend(ratio);
        }
        // From inside, a way out is not always the shortest.
        for (mut ratios, [usual, most]) in ratios.into_iter().zip([[1.05, 1.3], [1.1, 4.0]]) {
            ratios.sort_by(f64::total_cmp);
            let [low, middle, high] =
                [0.05, 0.5, 0.95].map(|share| ratios[(share * ratios.len() as f64) as usize]);
            assert!(
                low > 0.9 && (0.97..usual).contains(&middle) && high < most,
                "{name}: {low}, {middle}, {high}"
            );
        }
    }
}

#[test]
fn a_ball_passes_a_tunnel_only_if_it_fits_and_stops_just_clear() {
    let tunnel = Slice::default().subtracting(Shape::cylinder([-2.0, 0.0, 0.0], [2.0, 0.0, 0.0], 0.3));
    let solid = placed(&ball(), &tunnel, DAffine3::from_scale(DVec3::splat(10.0)));
    let sweep = |origin: [f64; 3], direction, radius, length| Sweep {
        origin: origin.into(),
        direction,
        radius,
        length,
    };
    let stops = solid.sweep(&[
        sweep([-50.0, 0.0, 0.0], DVec3::X, 2.8, f64::INFINITY),
        sweep([-50.0, 0.0, 0.0], DVec3::X, 5.0, 100.0),
        sweep([0.0, 50.0, 0.0], DVec3::NEG_Y, 2.0, 100.0),
        sweep([0.0, 50.0, 0.0], DVec3::NEG_Y, 0.0, 100.0),
        sweep([0.0, 50.0, 0.0], DVec3::NEG_Y, 2.0, 37.0),
        sweep([0.0, 11.0, 0.0], DVec3::Y, 2.0, 100.0),
        sweep([0.0, 12.01, 0.0], DVec3::Y, 2.0, 100.0),
        sweep([-50.0, 12.1, 0.0], DVec3::X, 2.0, 100.0),
        sweep([0.0, 50.0, 0.0], DVec3::NEG_Y, f64::NAN, 100.0),
    ]);
    // The rim of the tunnel is at x = −√91, and the ball meets it 4 from its middle along x.
    let at_the_rim = 46.0 - 91f64.sqrt();
    let expected = [None, Some(at_the_rim), Some(38.0), Some(40.0), None, Some(0.0), None, None, None];
    for (stop, expected) in stops.iter().zip(expected) {
        let error = stop.zip(expected).map_or(0.0, |((distance, _), expected)| (distance - expected).abs());
        assert!(stop.is_some() == expected.is_some() && error < 0.2, "{stop:?} is not {expected:?}");
    }
    assert!(
        stops[2]
            .is_some_and(|(_, touch)| touch.point.distance(10.0 * DVec3::Y) < 0.05 && touch.normal.y > 0.999)
    );
}

#[test]
fn a_thousand_shapes_make_the_solid_that_they_would_one_by_one() {
    let (mut random, mut slice) = (Rng::new(2, 0), Slice::default().with_bounds(Bounds::UNFITTED));
    for n in 0..1000 {
        let shape = Shape::sphere(1.2 * random.in_ball(3).truncate(), random.between(0.03, 0.2));
        if n % 3 == 0 { slice.add_shape(shape) } else { slice.subtract_shape(shape) }
    }
    let is_inside = |point: DVec3| {
        let last = slice.shapes.iter().rfind(|shape| shape.center.distance(point) < shape.radius);
        last.map_or(point.length() < 1.0, |shape| shape.operation == Operation::Add)
    };
    let (solid, points) =
        (placed(&ball(), &slice, DAffine3::IDENTITY), scattered(Bounds::cube(-1.3, 1.3), 3000));
    for (point, found) in points.iter().zip(solid.bounds(&points)) {
        assert_eq!([solid.contains(*point), found.distance < 0.0], [is_inside(*point); 2], "{point}");
        let around = (0..8).map(|_| *point + 0.9 * found.distance * random.in_ball(3).truncate());
        assert!(around.map(is_inside).all(|side| side == is_inside(*point)), "{point}: {found:?}");
    }
    let mesh = FractalMesh::of_solid(&solid.solid, &MeshSettings::new(120), &Progress::new()).unwrap();
    let inside =
        scattered(Bounds::cube(-1.5, 1.5), 60_000).into_iter().filter(|&point| is_inside(point)).count();
    assert!((mesh.statistics().volume / (inside as f64 * 27.0 / 60_000.0) - 1.0).abs() < 0.03);
}
