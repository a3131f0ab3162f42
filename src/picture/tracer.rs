//! From a scene to a picture, tile by tile.

use std::ops::Range;

use glam::{DAffine3, DVec2, DVec3, Vec4};
use rayon::prelude::*;

use super::objects::Casters;
use super::shading::Shader;
use super::{Body, Film, Object, Picture, PictureSettings};
use crate::settings::Value;
use crate::solid::{BEAM_SIDE, PixelSample, Ray, Solid, place_in_pixel};
use crate::stage::{PlacedFloor, View};
use crate::support::memory::zeroed;
use crate::{Bounds, Field, Progress, Result, Stage, StageLight, Surface};

/// A tile has enough rays to keep the lanes full, and few enough to stay in the cache.
const TILE_WIDTH: usize = 128;
const TILE_HEIGHT: usize = 16;

/// `f32` serves while a pixel is at least this many of its steps wide.
pub(crate) const STEPS_PER_PIXEL: f64 = 100.0;

/// Everything that a picture depends on, checked and with nothing left to choose.
pub(crate) struct Shot {
    pub(crate) objects: Vec<Object>,
    /// What the camera frames and the floor lies under.
    pub(crate) extent: Bounds,
    pub(crate) stage: Stage,
    pub(crate) settings: PictureSettings,
    pub(crate) view: View,
    /// Each is a point, or a unit direction in the world.
    pub(crate) lights: Vec<StageLight>,
    pub(crate) floor: Option<PlacedFloor>,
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
    ) -> Result<Self> {
        let solid = Solid::new(field.clone(), surface)?;
        let (outline, body) = (solid.outline(), Body::Solid(solid.into()));
        Shot::new(
            vec![Object::new(body, surface, DAffine3::IDENTITY)?],
            field.bounds,
            &outline,
            stage,
            settings,
        )?
        .trace(progress)
    }
}

impl Shot {
    pub(crate) fn new(
        objects: Vec<Object>,
        extent: Bounds,
        outline: &[DVec3],
        stage: &Stage,
        settings: &PictureSettings,
    ) -> Result<Self> {
        settings.validate()?;
        stage.validate()?;
        let view = stage.camera.view(extent, outline, settings.aspect())?;
        let (mut settings, mut lights) = (*settings, stage.placed_lights(&view));
        if settings.preview {
            (settings.occlusion, settings.reflections) = (false, 0);
            lights = lights.first().map(|&first| StageLight { softness: 0.0, ..first }).into_iter().collect();
        }
        Ok(Self {
            objects,
            extent,
            stage: stage.clone(),
            settings,
            view,
            lights,
            floor: stage.placed_floor(extent),
        })
    }

    /// Whether pixels are too small for `f32` at any of a few places where a fractal is seen.
    pub(crate) fn needs_f64(&self, progress: &Progress) -> bool {
        let size = DVec2::new(self.settings.width.into(), self.settings.height.into());
        let places = (0..49).map(|n| size * (DVec2::new((n % 7).into(), (n / 7).into()) + 0.5) / 7.0);
        self.objects.iter().filter(|object| !object.pose.is_flattened()).any(|object| {
            let Body::Solid(solid) = &object.body else { return false };
            let (rays, stretches): (Vec<_>, Vec<_>) =
                places.clone().map(|place| object.pose.localise(&self.ray(place, DVec2::ZERO).0)).unzip();
            let finest = STEPS_PER_PIXEL * f64::from(f32::EPSILON) * object.bounds.reach();
            // Most views are settled by the size of a pixel where rays enter the bounds.
            let may_be_fine =
                |ray: &Ray| solid.clip.span(ray).is_some_and(|span| ray.footprint_at(span.from) < finest);
            rays.iter().any(may_be_fine) && {
                let hits = solid.caster(self.settings.marching(), true, progress).hits(&rays);
                let distances = hits
                    .into_iter()
                    .zip(stretches)
                    .map(|(hit, stretch)| hit.map_or(self.view.focus * stretch, |hit| hit.distance));
                rays.iter().zip(distances).any(|(ray, distance)| ray.footprint_at(distance) < finest)
            }
        })
    }

    pub(crate) fn trace(&self, progress: &Progress) -> Result<Picture> {
        let mut film = Film::new(self)?;
        self.gather(&mut film, self.settings.samples, progress)?;
        Ok(film.develop(self))
    }

    /// Adds samples until `film` has `total`. It comes out the same however the work is divided.
    pub(crate) fn gather(&self, film: &mut Film, total: u32, progress: &Progress) -> Result<()> {
        let (samples, picture) = (std::mem::replace(&mut film.samples, total)..total, &mut film.sums);
        if samples.start == 0 {
            (picture.is_f64, picture.depth) = (self.needs_f64(progress), zeroed(picture.pixels.len())?);
        }
        let (is_f64, width) = (picture.is_f64, self.settings.width as usize);
        let [seen_columns, seen_rows] = self.pixels_worth_tracing();
        let hierarchies: Vec<_> = self.objects.iter().map(Object::hierarchy).collect();
        let band = TILE_HEIGHT * width;
        let bands = picture.pixels.par_chunks_mut(band).zip(picture.depth.par_chunks_mut(band));
        bands.enumerate().with_max_len(1).for_each(|(index, (pixels, depth))| {
            let caster =
                &mut Casters::new(&self.objects, &hierarchies, self.settings.marching(), is_f64, progress);
            let mut shader = Shader { shot: self, caster };
            if samples.start == 0 {
                depth.fill(f32::INFINITY);
            }
            let rows = index * TILE_HEIGHT..index * TILE_HEIGHT + pixels.len() / width;
            let is_seen = rows.start < seen_rows.end && seen_rows.start < rows.end;
            let columns = if is_seen { seen_columns.clone() } else { 0..0 };
            for left in columns.clone().step_by(TILE_WIDTH) {
                let tile = left..columns.end.min(left + TILE_WIDTH);
                self.trace_tile(&mut shader, [tile, rows.clone()], samples.clone(), pixels, depth, progress);
            }
            let skipped = pixels.len() - rows.len() * columns.len();
            progress.advance(skipped as f64 / self.settings.pixels() as f64);
        });
        progress.check()
    }

    /// The columns and rows in which the objects' bounds appear, or all of them if that is not simply told.
    fn pixels_worth_tracing(&self) -> [Range<usize>; 2] {
        let view = &self.view;
        let size = DVec2::new(self.settings.width.into(), self.settings.height.into());
        let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        for corner in
            self.objects.iter().flat_map(|object| object.bounds.placed(object.pose.to_world).corners())
        {
            let seen = view.axes.transpose() * (corner - view.eye);
            let height = view.height - view.spread * seen.z;
            if height <= 0.0
                || self.floor.is_some()
                || view.aperture > 0.0
                || self.stage.camera.lens.is_a_panorama()
            {
                (low, high) = (DVec2::ZERO, size);
                break;
            }
            let place = size / 2.0 + DVec2::new(seen.x * view.stretch, -seen.y) * size.y / height;
            (low, high) = (low.min(place - 1.0), high.max(place + 2.0));
        }
        [0, 1].map(|axis| low[axis].min(size[axis]) as usize..high[axis].min(size[axis]) as usize)
    }

    /// `pixels` and `depth` hold the whole of `rows`.
    fn trace_tile(
        &self,
        shader: &mut Shader<'_>,
        [columns, rows]: [Range<usize>; 2],
        samples: Range<u32>,
        pixels: &mut [[f32; 4]],
        depth: &mut [f32],
        progress: &Progress,
    ) {
        let (width, count, share) =
            (self.settings.width as usize, self.settings.samples, 1.0 / samples.len() as f64);
        // Down narrow strips, so that rays which follow each other lie in a square.
        let mut places = Vec::with_capacity(rows.len() * columns.len());
        for left in columns.clone().step_by(BEAM_SIDE) {
            for row in rows.clone() {
                places.extend((left..columns.end.min(left + BEAM_SIDE)).map(|column| (column, row)));
            }
        }
        let at = |&(column, row): &(usize, usize)| (row - rows.start) * width + column;
        // Reading memory that is still blank, and then writing it, would fault twice.
        let so_far = |place| if samples.start == 0 { Vec4::ZERO } else { pixels[at(place)].into() };
        let mut sums: Vec<_> = places.iter().map(so_far).collect();
        for sample in samples.take_while(|_| !progress.is_cancelled()) {
            let offset = place_in_pixel(sample, count);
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
                if sample == count / 2 {
                    depth[at(&places[index])] = (skipped[index] + seen.distance) as f32;
                }
            }
            progress.advance(share * places.len() as f64 / self.settings.pixels() as f64);
        }
        for (place, sum) in places.iter().zip(sums) {
            pixels[at(place)] = sum.into();
        }
    }

    /// The ray through `place`, in pixels from the top left, and through `on_lens` in the unit
    /// disc. It starts at the near cut; the number is how far that is from the camera.
    #[inline]
    fn ray(&self, place: DVec2, on_lens: DVec2) -> (Ray, f64) {
        let view @ &View { height, spread, .. } = &self.view;
        let (columns, rows) = (f64::from(self.settings.width), f64::from(self.settings.height));
        let on_picture = DVec2::new((place.x - columns / 2.0) / view.stretch, rows / 2.0 - place.y) / rows;
        let off_axis = view.aperture * on_lens;
        let (way, spread) = self
            .stage
            .camera
            .lens
            .panorama(on_picture)
            .unwrap_or(((spread * on_picture).extend(-1.0), spread));
        let (direction, slant) =
            (view.axes * (way - (off_axis / view.focus).extend(0.0))).normalize_and_length();
        let (origin, skipped) =
            (view.eye + view.axes * (height * on_picture + off_axis).extend(0.0), view.near * slant);
        let (footprint, spread) = ((height + spread * view.near) / rows, spread / rows / slant);
        let (origin, length) = (origin + skipped * direction, (view.far - view.near) * slant);
        (Ray { origin, direction, length, footprint, spread, is_secondary: false }, skipped)
    }
}
