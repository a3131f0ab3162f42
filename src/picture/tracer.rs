//! From a scene to a picture, tile by tile.

use std::{ops::Range, sync::Arc};

use glam::{DAffine3, DVec2, Vec4};
use rayon::prelude::*;

use super::{
    Body, Picture, PictureSettings, Solid,
    objects::Casters,
    sampling::{PixelSample, place_in_pixel},
    shading::Shader,
};
use crate::{
    Bounds, Field, FractalError, Progress, Stage, StageLight, Surface,
    solid::{
        marcher::Marcher,
        ray::{Caster, Ray},
    },
    stage::{PlacedFloor, View},
    support::memory::zeroed,
};

/// A tile has enough rays to keep the lanes full, and few enough to stay in the cache.
const TILE_WIDTH: usize = 128;
const TILE_HEIGHT: usize = 16;

/// `f32` serves while a pixel is at least this many of its steps wide.
pub(crate) const STEPS_PER_PIXEL: f64 = 100.0;

/// Everything that a picture depends on, checked and with nothing left to choose.
pub(crate) struct Shot {
    pub(crate) solids: Vec<Solid>,
    /// What the camera frames and the floor lies under.
    pub(crate) extent: Bounds,
    pub(crate) stage: Stage,
    pub(crate) settings: PictureSettings,
    pub(crate) view: View,
    /// Each is a point, or a unit direction in the world.
    pub(crate) lights: Vec<StageLight>,
    pub(crate) floor: Option<PlacedFloor>,
    /// The exposure, as a factor on colour and not on alpha.
    gain: Vec4,
}

impl Picture {
    /// Traces `field` on the current rayon pool, in `f64` if the view is too close for `f32`. The
    /// result is the same at any thread count.
    ///
    /// ```
    /// use bevy_hyperfractal::{Field, Picture, PictureSettings, Progress, Stage, prelude::*};
    ///
    /// let field = Field::new(&Fractal::default(), &Slice::default())?;
    /// let settings = PictureSettings::new(64, 48);
    /// let picture = Picture::trace(&field, &Surface::marble(), &Stage::default(), &settings, &Progress::new())?;
    /// assert!(picture.depth()[24 * 64 + 32].is_finite());
    /// # Ok::<(), FractalError>(())
    /// ```
    ///
    /// # Errors
    /// If a setting is wrong, or `progress` is cancelled.
    pub fn trace(
        field: &Field,
        surface: &Surface,
        stage: &Stage,
        settings: &PictureSettings,
        progress: &Progress,
    ) -> Result<Self, FractalError> {
        let solid = Solid::new(Body::Field(Arc::new(field.clone())), surface, DAffine3::IDENTITY)?;
        Shot::new(vec![solid], field.bounds, stage, settings)?.trace(progress)
    }
}

impl Shot {
    pub(crate) fn new(
        solids: Vec<Solid>,
        extent: Bounds,
        stage: &Stage,
        settings: &PictureSettings,
    ) -> Result<Self, FractalError> {
        settings.validate()?;
        stage.validate()?;
        let view = stage.camera.view(extent, f64::from(settings.width) / f64::from(settings.height))?;
        let (mut settings, mut lights) = (*settings, stage.placed_lights(&view));
        if settings.preview {
            (settings.occlusion, settings.reflections) = (false, 0);
            lights = lights.first().map(|&first| StageLight { softness: 0.0, ..first }).into_iter().collect();
        }
        Ok(Self {
            solids,
            extent,
            stage: stage.clone(),
            settings,
            view,
            lights,
            floor: stage.placed_floor(extent),
            gain: Vec4::splat(stage.exposure.exp2() as f32).with_w(1.0),
        })
    }

    /// Whether pixels are too small for `f32` where most of a fractal is seen.
    pub(crate) fn needs_f64(&self, progress: &Progress) -> bool {
        let size = DVec2::new(self.settings.width.into(), self.settings.height.into());
        let places = (0..9).map(|n| size * (DVec2::new((n % 3).into(), (n / 3).into()) + 0.5) / 3.0);
        self.solids.iter().filter(|solid| !solid.is_flattened()).any(|solid| {
            let Body::Field(field) = &solid.body else { return false };
            let (rays, stretches): (Vec<_>, Vec<_>) =
                places.clone().map(|place| solid.localise(&self.ray(place, DVec2::ZERO).0)).unzip();
            let finest = STEPS_PER_PIXEL * f64::from(f32::EPSILON) * field.bounds.reach();
            // Most views are settled by the size of a pixel where rays enter the bounds.
            let may_be_fine =
                |ray: &Ray| ray.within(field).is_some_and(|stretch| ray.footprint_at(stretch.from) < finest);
            rays.iter().any(may_be_fine) && {
                let hits = Marcher::new(0.0, field, solid, &self.settings, progress).hits(&rays);
                let distances = hits
                    .into_iter()
                    .zip(stretches)
                    .map(|(hit, stretch)| hit.map_or(self.view.focus * stretch, |hit| hit.distance));
                rays.iter().zip(distances).any(|(ray, distance)| ray.footprint_at(distance) < finest)
            }
        })
    }

    pub(crate) fn trace(&self, progress: &Progress) -> Result<Picture, FractalError> {
        let mut picture = Picture::blank(&self.settings, self.stage.background)?;
        picture.is_f64 = self.needs_f64(progress);
        let (is_f64, width) = (picture.is_f64, self.settings.width as usize);
        picture.depth = zeroed(picture.pixels.len())?;
        let [seen_columns, seen_rows] = self.pixels_worth_tracing();
        let hierarchies: Vec<_> = self.solids.iter().map(Solid::hierarchy).collect();
        let band = TILE_HEIGHT * width;
        let bands = picture.pixels.par_chunks_mut(band).zip(picture.depth.par_chunks_mut(band));
        bands.enumerate().with_max_len(1).for_each(|(index, (pixels, depth))| {
            let mut caster = Casters::default();
            for (index, (solid, hierarchy)) in self.solids.iter().zip(&hierarchies).enumerate() {
                caster.add(index, solid, hierarchy.as_ref(), &self.settings, is_f64, progress);
            }
            let mut shader = Shader { shot: self, caster: &mut caster };
            depth.fill(f32::INFINITY);
            let rows = index * TILE_HEIGHT..index * TILE_HEIGHT + pixels.len() / width;
            let is_seen = rows.start < seen_rows.end && seen_rows.start < rows.end;
            let columns = if is_seen { seen_columns.clone() } else { 0..0 };
            for left in columns.clone().step_by(TILE_WIDTH) {
                let tile = left..columns.end.min(left + TILE_WIDTH);
                self.trace_tile(&mut shader, tile, rows.clone(), pixels, depth, progress);
            }
            let skipped = pixels.len() - rows.len() * columns.len();
            progress.advance(skipped as f64 / self.settings.pixels() as f64);
        });
        progress.check().map(|()| picture)
    }

    /// The columns and rows in which the solids' bounds appear, or all of them if that is not simply told.
    fn pixels_worth_tracing(&self) -> [Range<usize>; 2] {
        let view = &self.view;
        let size = DVec2::new(self.settings.width.into(), self.settings.height.into());
        let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        for corner in self.solids.iter().flat_map(|solid| solid.bounds.placed(solid.placement).corners()) {
            let seen = view.axes.transpose() * (corner - view.eye);
            let height = view.height - view.spread * seen.z;
            if height <= 0.0 || self.floor.is_some() || view.aperture > 0.0 {
                (low, high) = (DVec2::ZERO, size);
                break;
            }
            let place = size / 2.0 + DVec2::new(seen.x, -seen.y) * size.y / height;
            (low, high) = (low.min(place - 1.0), high.max(place + 2.0));
        }
        [0, 1].map(|axis| low[axis].min(size[axis]) as usize..high[axis].min(size[axis]) as usize)
    }

    /// `pixels` and `depth` hold the whole of `rows`.
    fn trace_tile(
        &self,
        shader: &mut Shader<'_>,
        columns: Range<usize>,
        rows: Range<usize>,
        pixels: &mut [[f32; 4]],
        depth: &mut [f32],
        progress: &Progress,
    ) {
        let (width, samples) = (self.settings.width as usize, self.settings.samples);
        let places: Vec<_> =
            rows.clone().flat_map(|row| columns.clone().map(move |column| (column, row))).collect();
        let at = |&(column, row): &(usize, usize)| (row - rows.start) * width + column;
        let mut sums = vec![Vec4::ZERO; places.len()];
        for sample in (0..samples).take_while(|_| !progress.is_cancelled()) {
            let offset = place_in_pixel(sample, samples);
            let pixel_sample: Vec<_> = places
                .iter()
                .map(|&(column, row)| PixelSample { pixel: (row * width + column) as u32, sample })
                .collect();
            let ray = |(&(column, row), pixel_sample): (&(usize, usize), &PixelSample)| {
                let on_lens =
                    if self.view.aperture > 0.0 { pixel_sample.disc(0).as_dvec2() } else { DVec2::ZERO };
                self.ray(DVec2::new(column as f64, row as f64) + offset, on_lens)
            };
            let (rays, skipped): (Vec<_>, Vec<_>) = places.iter().zip(&pixel_sample).map(ray).unzip();
            for (index, seen) in shader.trace(&rays, &pixel_sample, 0).into_iter().enumerate() {
                sums[index] += seen.color;
                // A mean of distances would lie on no surface, so the middle sample speaks for the pixel.
                if sample == samples / 2 {
                    depth[at(&places[index])] = (skipped[index] + seen.distance) as f32;
                }
            }
            progress.advance(places.len() as f64 / self.settings.pixels() as f64 / f64::from(samples));
        }
        for (place, sum) in places.iter().zip(sums) {
            pixels[at(place)] = self.expose(sum).into();
        }
    }

    /// A pixel, from the sum of its samples.
    #[inline]
    pub(crate) fn expose(&self, sum: Vec4) -> Vec4 {
        sum * self.gain / self.settings.samples as f32
    }

    /// The ray through `place`, in pixels from the top left, and through `on_lens` in the unit
    /// disc. It starts at the near cut; the number is how far that is from the camera.
    #[inline]
    fn ray(&self, place: DVec2, on_lens: DVec2) -> (Ray, f64) {
        let view @ &View { height, spread, .. } = &self.view;
        let (columns, rows) = (f64::from(self.settings.width), f64::from(self.settings.height));
        let on_picture = DVec2::new(place.x - columns / 2.0, rows / 2.0 - place.y) / rows;
        let off_axis = view.aperture * on_lens;
        let (direction, slant) =
            (view.axes * (spread * on_picture - off_axis / view.focus).extend(-1.0)).normalize_and_length();
        let (origin, skipped) =
            (view.eye + view.axes * (height * on_picture + off_axis).extend(0.0), view.near * slant);
        let (footprint, spread) = ((height + spread * view.near) / rows, spread / rows / slant);
        (
            Ray {
                origin: origin + skipped * direction,
                direction,
                length: (view.far - view.near) * slant,
                footprint,
                spread,
                is_secondary: false,
            },
            skipped,
        )
    }
}
