use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec3, Vec3};
use proptest::prelude::*;

use super::*;
use crate::solid::Solid;
use crate::testing::seeded;
use crate::{
    Bounds, Field, Fractal, FractalError, FractalMesh, FractalScene, Progress, Shape, Slice, Surface,
};

/// The chunks that a game would be showing.
#[derive(Default)]
struct Shown {
    terrain: Option<Terrain>,
    chunks: BTreeMap<Node, ChunkMesh>,
}

impl Shown {
    /// Returns the boxes of the new chunks.
    fn advance(&mut self, survey: &Survey, effort: usize) -> Vec<Bounds> {
        let Revision { terrain, removed, added } =
            survey.clone().advance(self.terrain.as_ref(), effort, &Progress::new()).unwrap();
        removed.iter().for_each(|node| _ = self.chunks.remove(node).unwrap());
        let new = added.iter().map(|chunk| chunk.bounds).collect();
        added.into_iter().for_each(|chunk| assert!(self.chunks.insert(chunk.node, chunk).is_none()));
        assert_eq!(terrain.bytes, self.chunks.values().map(|chunk| chunk.bytes).sum::<usize>());
        self.terrain = Some(terrain);
        new
    }

    fn settle(&mut self, survey: &Survey) {
        let settles = |_| (self.advance(survey, 64), self.terrain.as_ref().unwrap().is_settled).1;
        assert!((0..300).any(settles));
    }

    /// Vertices are joined only where they are at the very same place, so each edge on a seam must have its twin.
    fn watertight(&self) -> FractalMesh {
        let whole = FractalMesh::of_chunks(self.chunks.values());
        assert!(whole.is_closed() && !whole.indices.is_empty());
        whole
    }

    fn levels(&self) -> usize {
        self.chunks.keys().map(|node| node.level).collect::<BTreeSet<_>>().len()
    }
}

fn survey(
    fractal: &Fractal,
    slice: &Slice,
    surface: &Surface,
    settings: ChunkSettings,
    viewpoint: DVec3,
) -> Survey {
    let solid = Solid::new(Field::new(fractal, slice).unwrap(), surface).unwrap().without_detail();
    Survey { solid, settings, viewpoints: vec![viewpoint] }
}

fn of_the_ball(slice: &Slice, settings: ChunkSettings, viewpoint: DVec3) -> Survey {
    survey(&Fractal::julia(0.0).with_iterations(20), slice, &Surface::default(), settings, viewpoint)
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn every_edge_on_a_seam_is_matched_in_every_round_of_a_flight(
        name in prop::sample::select(vec!["julia", "mandelbox", "menger", "mandelbulb", "barnsley"]),
        stops in prop::array::uniform3(prop::array::uniform3(0.1..0.9)),
        cut in prop::option::of(prop::array::uniform3(0.2..1.0)),
        is_displaced in prop::bool::weighted(0.3),
    ) {
        let mut object = FractalScene::preset(name).unwrap().fractals.remove(0);
        object.surface.displacement = if is_displaced { 0.02 } else { 0.0 };
        let slice = cut.into_iter().fold(object.slice, |slice, normal| slice.with_cut(normal, 0.3));
        let settings = ChunkSettings::new(16).with_finest(512);
        let (mut survey, mut shown) = (survey(&object.fractal, &slice, &object.surface, settings, DVec3::ZERO), Shown::default());
        let bounds = survey.solid.clip.bounds;
        for stop in stops {
            survey.viewpoints = vec![bounds.min + bounds.size() * DVec3::from(stop)];
            for _ in 0..2 {
                shown.advance(&survey, 6);
                shown.watertight();
            }
        }
    }
}

#[test]
fn a_ball_of_ten_kilometres_has_cells_of_ten_centimetres_near_the_viewpoint_and_its_volume() {
    let (eye, mut shown) = (1.0001 * DVec3::new(0.48, 0.6, 0.64), Shown::default());
    shown.settle(&of_the_ball(&Slice::default(), ChunkSettings::new(32), eye));
    let volume = shown.watertight().statistics().volume;
    assert!(
        (volume / (4.0 / 3.0 * std::f64::consts::PI) - 1.0).abs() < 0.005 && shown.levels() > 10,
        "{volume}"
    );
    for ChunkMesh { bounds, mesh, .. } in shown.chunks.values() {
        let cell = bounds.size().x / f64::from(octree::CELLS);
        assert!(cell <= (bounds.distance_to(eye) / 32.0).max(0.1 / 5e3), "{bounds:?}");
        for (&position, &normal) in mesh.positions.iter().zip(&mesh.normals) {
            let point = bounds.min + Vec3::from(position).as_dvec3();
            assert!((point.length() - 1.0).abs() < 0.06 * cell + 1e-6, "{point} in {bounds:?}");
            assert!(Vec3::from(normal).as_dvec3().dot(point) > 0.9);
        }
    }
}

#[test]
fn chunks_that_are_too_fine_for_f32_are_sampled_in_f64() {
    let radius = 2f64.powf(0.5f64.powi(20));
    let (eye, mut shown) = (radius * DVec3::new(0.48, 0.6, 0.64), Shown::default());
    let survey = of_the_ball(&Slice::default(), ChunkSettings::new(8).with_finest(1 << 27), eye);
    shown.settle(&survey);
    let ChunkMesh { bounds, mesh, .. } = shown.chunks.values().next().unwrap();
    let error =
        |&position: &[f32; 3]| ((bounds.min + Vec3::from(position).as_dvec3()).length() - radius).abs();
    assert!(bounds.size().x < 1e-6 && mesh.positions.iter().all(|position| error(position) < 1e-9));
    let refusal = FractalMesh::around(&survey.solid, survey.settings, eye, &Progress::new()).unwrap_err();
    assert!(refusal.to_string().contains("32-bit"));
}

#[test]
fn an_edit_remeshes_only_what_it_touches_and_leaves_what_a_fresh_start_would() {
    let (settings, eye) = (ChunkSettings::new(32).with_finest(512), DVec3::new(0.0, 0.84, 0.63));
    for blend in [0.0, 0.01] {
        let (mut slice, mut shown) =
            (Slice::default().with_blend(blend).subtracting(Shape::sphere(-eye, 0.2)), Shown::default());
        shown.settle(&of_the_ball(&slice, settings, eye));
        let before = shown.watertight();
        for n in 0..8 {
            let shape = Shape::sphere([0.02 * f64::from(n), 0.8, 0.6], 0.02);
            if n % 3 == 0 {
                slice.add_shape(shape)
            } else {
                slice.subtract_shape(shape)
            }
            let new = shown.advance(&of_the_ball(&slice, settings, eye), 0);
            assert!(!new.is_empty() && new.len() <= 27 && shown.chunks.len() > 60, "{}", new.len());
            assert!(new.iter().all(|chunk| chunk.distance_to(shape.center) < 0.1));
            shown.watertight();
        }
        // It outgrows the fitted bounds.
        slice.add_shape(Shape::capsule(DVec3::Y, 1.575 * DVec3::Y, 0.05));
        shown.advance(&of_the_ball(&slice, settings, eye), 0);
        assert!(shown.watertight().bounds().unwrap().max.y > 1.6);
        slice.shapes.truncate(1);
        shown.advance(&of_the_ball(&slice, settings, eye), 0);
        assert_eq!(shown.watertight(), before);
    }
}

#[test]
fn memory_stays_within_its_budget_and_one_that_is_too_small_is_refused() {
    let object = FractalScene::preset("mandelbox").unwrap().fractals.remove(0);
    let settings = ChunkSettings::new(64).with_budgets(12.0, 1.0);
    let (mut survey, mut shown) =
        (survey(&object.fractal, &object.slice, &object.surface, settings, DVec3::ZERO), Shown::default());
    for step in 0..12 {
        survey.viewpoints = vec![DVec3::new(1.0, 2.0, 8.0 - 0.5 * f64::from(step))];
        shown.advance(&survey, 8);
        assert!(shown.terrain.as_ref().unwrap().bytes <= 12_000_000);
    }
    shown.settle(&survey);
    assert!((4_000_000..=12_000_000).contains(&shown.terrain.as_ref().unwrap().bytes));
    survey.settings.memory_mb = 3.0;
    shown.settle(&survey);
    assert!(shown.terrain.as_ref().unwrap().bytes <= 3_000_000);
    shown.watertight();

    // Every other sample of the coarsest chunks is inside.
    let foam = Slice::default().with_bounds(Bounds::cube(-2.49, 2.49));
    let checkers = Fractal::default()
        .with_formula("x' = 5 + 5cos(4pi x) cos(4pi y) cos(4pi z); y' = 0; z' = 0")
        .with_iterations(1);
    let survey = self::survey(
        &checkers.with_bailout(5.6),
        &foam,
        &object.surface,
        settings.with_budgets(1.0, 1.0).with_collision_range(9.0),
        DVec3::ZERO,
    );
    assert!(matches!(survey.advance(None, 1, &Progress::new()), Err(FractalError::TooLarge(_))));
}

#[test]
fn only_near_chunks_have_colliders_and_caps_are_flat() {
    let (eye, mut shown) = (DVec3::new(0.2, 0.35, 0.0), Shown::default());
    let settings = ChunkSettings::new(32).with_finest(256).with_collision_range(0.2);
    shown.settle(&of_the_ball(&Slice::default().with_cut(DVec3::Y, 0.3), settings, eye));
    assert!(shown.chunks.values().all(|chunk| chunk.has_collider == (chunk.bounds.distance_to(eye) <= 0.2)));
    assert!(shown.chunks.values().any(|chunk| chunk.has_collider));
    let whole = shown.watertight();
    let cap = whole.positions.iter().filter(|&&position| Vec3::from(position).length() < 0.9);
    assert!(cap.clone().count() > 1000 && cap.into_iter().all(|position| (position[1] - 0.3).abs() < 1e-4));
}
