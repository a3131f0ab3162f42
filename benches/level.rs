//! A fractal as a game's level, at 60 frames a second: contacts, digging, a flight, and many that load at once.

mod common;
mod headless;
mod memory;
mod stopwatch;

use std::time::{Duration, Instant};

use bevy::ecs::system::SystemState;
use bevy::prelude::*;
use bevy_hyperfractal::prelude::*;
use bevy_hyperfractal::{ChunkProgress, ChunkSettings, ChunkViewpoint, Shape, SphereCast};

const FRAME: Duration = Duration::from_micros(16_667);
/// It makes the Mandelbox 10 km wide.
const METRES: f32 = 10_000.0 / 12.0;

type Figures = Vec<(String, f64)>;

/// Runs a frame and waits for the next. Returns what the plugin took, in seconds.
fn paced(app: &mut App) -> f64 {
    let (started, taken) = (Instant::now(), stopwatch::frame(app));
    std::thread::sleep(FRAME.saturating_sub(started.elapsed()));
    taken.as_secs_f64()
}

fn loaded(name: &str, mode: RenderMode, more: impl Bundle, viewpoint: Vec3) -> (App, [Entity; 2]) {
    let (mut app, first) =
        (stopwatch::app(), FractalScene::preset(name).expect("it is a preset").fractals.remove(0));
    let entity = app.world_mut().spawn((first.fractal, first.slice, first.surface, mode, more)).id();
    let viewpoint = app.world_mut().spawn((ChunkViewpoint, Transform::from_translation(viewpoint))).id();
    while app.world().get(entity) != Some(&FractalStatus::Ready) {
        paced(&mut app);
    }
    (app, [entity, viewpoint])
}

fn ask<T>(app: &mut App, question: impl FnOnce(FractalQuery) -> T) -> T {
    question(
        SystemState::<FractalQuery>::new(app.world_mut()).get(app.world()).expect("it needs no resource"),
    )
}

/// Points that fill the cube ±1 evenly.
fn spread() -> impl Iterator<Item = Vec3> {
    (1..u16::MAX)
        .map(|n| 2.0 * (f32::from(n) * Vec3::new(0.819_172_5, 0.671_043_6, 0.549_700_5)).fract() - 1.0)
}

fn quantile(values: &[f64], share: f64) -> f64 {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values[(share * (values.len() - 1) as f64).round() as usize]
}

fn contacts(name: &str, figures: &mut Figures) {
    let (mut app, [entity, _]) = loaded(name, RenderMode::ray_march(), (), Vec3::ZERO);
    let half = app.world().get::<ComputedField>(entity).expect("it is ready").bounds().size().as_vec3() / 2.0;
    ask(&mut app, |fractals| {
        let anywhere: Vec<_> = spread().map(|share| share * half).take(1000).collect();
        let inwards = spread().map(|way| {
            Ray3d::new(2.0 * half.length() * way.normalize(), -Dir3::new(way).expect("it is not 0"))
        });
        let casts: Vec<_> = inwards.map(|ray| SphereCast::new(ray, 0.04 * half.x, 1e3)).take(1000).collect();
        let stops = fractals.sphere_casts(&casts, |_| true).into_iter().zip(&casts);
        let resting: Vec<_> =
            stops.map(|(hit, cast)| cast.ray.get_point(hit.map_or(0.0, |hit| hit.distance))).collect();
        for (kind, points) in [("anywhere", anywhere), ("resting", resting)] {
            figures.push((
                format!("contacts_{kind}_{name}"),
                common::best_seconds(|| fractals.contacts(entity, &points)),
            ));
        }
        figures.push((
            format!("casts_{name}"),
            common::best_seconds(|| fractals.sphere_casts(&casts, |_| true)),
        ));
    });
}

/// The first twenty holes and the last twenty of a thousand, all over what is seen from one place. Frames are short
/// here, so that they time the work finely.
fn digging(name: &str, mode: RenderMode, figures: &mut Figures) {
    let eye = Vec3::new(0.3, 1.3, 0.6);
    let (mut app, [entity, _]) = loaded("julia", mode, (), eye);
    let rays = spread().map(|aside| Ray3d::new(eye, Dir3::new(0.7 * aside - eye).expect("it is not 0")));
    let places: Vec<_> = ask(&mut app, |it| rays.filter_map(|ray| it.raycast(ray, 9.0)).take(1000).collect());
    let done = |app: &App| match app.world().get::<ChunkProgress>(entity) {
        Some(chunks) => (chunks.meshed as f64, chunks.is_settled),
        None => (
            app.world().get::<MeshStatistics>(entity).map_or(0.0, |it| it.area),
            app.world().get::<MeshingJob>(entity).is_none(),
        ),
    };
    let mut times = Vec::new();
    for (n, hit) in places.iter().enumerate() {
        let mut slice = app.world_mut().get_mut::<Slice>(entity).expect("it has one");
        slice.subtract_shape(Shape::sphere(hit.point, 0.02));
        if (20..979).contains(&n) {
            continue;
        }
        let (started, before, mut shown) = (Instant::now(), done(&app).0, None);
        while shown.is_none() || !done(&app).1 {
            stopwatch::frame(&mut app);
            shown = shown.or((done(&app).0 != before || done(&app).1).then(|| started.elapsed()));
            std::thread::sleep(Duration::from_micros(500));
        }
        times.extend(shown.map(|shown| shown.as_secs_f64()));
    }
    figures.push((format!("first_hole_{name}"), quantile(&times[..20], 0.5)));
    figures.push((format!("last_hole_{name}"), quantile(&times[21..], 0.5)));
}

/// A minute's flight from outside the Mandelbox, which keeps 5 m from its walls and slows down near them.
fn flight(figures: &mut Figures) {
    let (mode, start) = (
        RenderMode::Chunks(ChunkSettings::default().with_collision_range(20.0)),
        Vec3::new(900.0, 1700.0, 7000.0),
    );
    let (mut app, [entity, viewpoint]) =
        loaded("mandelbox", mode, Transform::from_scale(Vec3::splat(METRES)), start);
    let (mut place, mut times, mut most_bytes, mut peaks, mut finest) =
        (start, Vec::new(), 0, Vec::new(), f64::MAX);
    for frame in 1..=3600 {
        let wall = ask(&mut app, |it| it.contact(entity, place)).expect("there is a Mandelbox");
        let ahead =
            (Vec3::new(-0.5, -0.2, -1.0) + (5.0 / wall.distance.max(1.0)).powi(2) * wall.normal).normalize();
        place += ahead * (10.0 + 0.6 * wall.distance) * FRAME.as_secs_f32();
        app.world_mut().entity_mut(viewpoint).insert(Transform::from_translation(place));
        times.push(paced(&mut app));
        most_bytes = most_bytes.max(app.world().get::<ChunkProgress>(entity).map_or(0, |it| it.bytes));
        if frame % 60 == 0 {
            let world = app.world_mut();
            finest = world
                .query::<&bevy_hyperfractal::FractalChunk>()
                .iter(world)
                .fold(finest, |least, it| least.min(it.size));
        }
        peaks.extend(memory::peak_bytes().filter(|_| frame % 1800 == 0));
    }
    let meshed = app.world().get::<ChunkProgress>(entity).map_or(0, |it| it.meshed);
    let own = [
        ("flight_median", quantile(&times, 0.5)),
        ("flight_99", quantile(&times, 0.99)),
        ("flight_chunk_bytes", most_bytes as f64),
        ("flight_chunks_meshed", meshed as f64),
        ("flight_finest_metres", finest / 20.0 * f64::from(METRES)),
    ];
    let peaks = ["flight_peak_bytes_half_way", "flight_peak_bytes"].into_iter().zip(peaks);
    figures.extend(own.into_iter().chain(peaks).map(|(name, figure)| (name.to_owned(), figure)));
}

/// Until each of twenty unlike fractals, which all turn through the fourth dimension, has a mesh.
fn crowd(formula: &str, figures: &mut Figures) {
    let mut app = stopwatch::app();
    paced(&mut app);
    for c in spread().take(20) {
        let fractal =
            Fractal::julia([0.5 * c.x, 0.5 * c.y, 0.5 * c.z, 0.0].map(f64::from)).with_formula(formula);
        app.world_mut().spawn((fractal, Timeline::turn(RotationPlane::Xw, 8.0)));
    }
    let started = Instant::now();
    while app.world_mut().query::<&MeshStatistics>().iter(app.world()).count() < 20 {
        paced(&mut app);
    }
    figures.push((format!("crowd_{formula}"), started.elapsed().as_secs_f64()));
}

fn main() {
    let (mut figures, asked) =
        (Figures::new(), Vec::from_iter(std::env::args().skip(1).filter(|it| !it.starts_with('-'))));
    let is_asked = |part: &str| asked.is_empty() || asked.iter().any(|it| it == part);
    // The flight first, since a peak of memory never falls.
    is_asked("flight").then(|| flight(&mut figures));
    is_asked("contacts").then(|| ["julia", "mandelbox"].map(|name| contacts(name, &mut figures)));
    let modes = [("chunks", RenderMode::chunks()), ("mesh", RenderMode::default())];
    is_asked("digging").then(|| modes.map(|(name, mode)| digging(name, mode, &mut figures)));
    is_asked("crowd").then(|| ["quadratic", "mandelbulb4"].map(|formula| crowd(formula, &mut figures)));
    common::report(&figures.iter().map(|(name, figure)| (&**name, *figure)).collect::<Vec<_>>());
}
