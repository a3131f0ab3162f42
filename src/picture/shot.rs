//! A scene as a picture is taken of it, and the rays of its camera.

use std::ops::Range;

use glam::{DAffine3, DVec2, DVec3, Vec3};

use super::{Body, Film, Object, Picture, PictureSettings};
use crate::settings::Value;
use crate::solid::{Hit, PixelSample, Ray, Solid};
use crate::stage::{PlacedFloor, Surroundings, View};
use crate::{Bounds, Field, Progress, Result, Stage, StageLight, Stereo, Surface};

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
    pub(super) surroundings: Surroundings,
    pub(crate) is_path_traced: bool,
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
        let view = stage.camera.view(extent, outline, settings.aspect_for(&stage.camera))?;
        let (mut settings, mut lights) = (*settings, stage.placed_lights(&view));
        if settings.preview {
            (settings.occlusion, settings.reflections) = (false, 0);
            lights = lights.first().map(|&first| StageLight { softness: 0.0, ..first }).into_iter().collect();
        }
        let has_glass = objects.iter().any(|object| object.surface.is_glass());
        Ok(Self {
            objects,
            extent,
            stage: stage.clone(),
            settings,
            view,
            lights,
            floor: stage.placed_floor(extent),
            surroundings: stage.surroundings(),
            is_path_traced: (stage.path_traced || has_glass) && !settings.preview,
        })
    }

    pub(crate) fn trace(&self, progress: &Progress) -> Result<Picture> {
        let mut film = Film::new(self, &[])?;
        film.gather(self, self.settings.samples, None, progress)?;
        Ok(film.develop(self))
    }

    /// Whether pixels are too small for `f32` at any of a few places where a fractal is seen.
    pub(crate) fn needs_f64(&self, progress: &Progress) -> bool {
        let size = DVec2::new(self.settings.width.into(), self.settings.height.into());
        let places = (0..49).map(|n| size * (DVec2::new((n % 7).into(), (n / 7).into()) + 0.5) / 7.0);
        self.objects.iter().filter(|object| !object.pose.is_flattened()).any(|object| {
            let Body::Solid(solid) = &object.body else { return false };
            let (rays, stretches): (Vec<_>, Vec<_>) = places
                .clone()
                .map(|place| object.pose.localise(&self.ray(place, DVec2::ZERO, 0.0).0))
                .unzip();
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

    /// Whether a ray that meets nothing may still bring light.
    fn has_a_backdrop(&self) -> bool {
        self.stage.environment.is_some() || self.stage.fog.density > 0.0 || self.stage.glow.amount > 0.0
    }

    /// The columns and rows in which the objects' bounds appear, or all of them if that is not simply told.
    pub(super) fn pixels_worth_tracing(&self) -> [Range<usize>; 2] {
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
                || self.has_a_backdrop()
                || view.aperture > 0.0
                || self.stage.camera.stereo != Stereo::Off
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

    /// The ray through `place`, in pixels from the top left, and through `on_lens` in the unit disc. It starts at
    /// the near cut; the number is how far that is from the camera. `eye` is from −1 for the left to 1 for the
    /// right, unless the place says which.
    #[inline]
    pub(super) fn ray(&self, place: DVec2, on_lens: DVec2, eye: f64) -> (Ray, f64) {
        let (view @ &View { height, spread, .. }, camera) = (&self.view, &self.stage.camera);
        let size =
            DVec2::new(self.settings.width.into(), self.settings.height.into()) * camera.stereo.share();
        let (place, eye) = match camera.stereo {
            Stereo::SideBySide | Stereo::TopBottom => {
                (place % size, if place.cmplt(size).all() { -1.0 } else { 1.0 })
            }
            _ => (place, eye),
        };
        let on_picture = DVec2::new((place.x - size.x / 2.0) / view.stretch, size.y / 2.0 - place.y) / size.y;
        let panorama = camera.lens.panorama(on_picture);
        let (way, spread) = panorama.unwrap_or(((spread * on_picture).extend(-1.0), spread));
        let mut off_axis = (view.aperture * on_lens).extend(0.0);
        if eye != 0.0 {
            // In a panorama, the head turns to face each ray.
            let right = if panorama.is_some() { way.cross(DVec3::Y) } else { DVec3::X };
            off_axis +=
                eye * view.stretch.signum() * camera.separation.unwrap_or(view.focus / 30.0) / 2.0 * right;
        }
        let (direction, slant) = (view.axes * (way - off_axis / view.focus)).normalize_and_length();
        let (origin, skipped) =
            (view.eye + view.axes * ((height * on_picture).extend(0.0) + off_axis), view.near * slant);
        let (footprint, spread) = ((height + spread * view.near) / size.y, spread / size.y / slant);
        let (origin, length) = (origin + skipped * direction, (view.far - view.near) * slant);
        (Ray { origin, direction, length, footprint, spread, is_secondary: false }, skipped)
    }

    /// Where `ray` meets the floor before `hit`, and the floor's opacity there. The floor follows the objects.
    #[inline]
    pub(super) fn floor_before(&self, ray: &Ray, hit: &Option<Hit>) -> Option<(Hit, f32)> {
        let floor = self.floor.as_ref()?;
        let (distance, opacity) =
            floor.crossing(ray.origin, ray.direction, hit.map_or(ray.length, |it| it.distance))?;
        let hit = Hit {
            object: self.objects.len(),
            distance,
            lifted: ray.at(distance) + 1e-9 * floor.radius * DVec3::Y,
            normal: Vec3::Y,
            shading_normal: Vec3::Y,
            color: floor.color,
            roughness: floor.roughness,
        };
        Some((hit, opacity))
    }

    /// A random share of the picture's height, where pixels are `footprint` wide. Over many samples, a shadow
    /// that reaches so far fades with distance.
    pub(super) fn fading_reach(&self, numbers: PixelSample, footprint: f64, purpose: u32) -> f64 {
        let share = if numbers.sample == 0 { 0.5 } else { numbers.square(!purpose).x };
        f64::from(share) * footprint * f64::from(self.settings.height)
    }
}
