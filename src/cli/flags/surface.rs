//! The flags that say what the fractal looks like.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use clap::Args;

use super::Overrides;
use crate::algebra::parse_real;
use crate::cli::failure::Failure;
use crate::import::open_palette;
use crate::support::files::read_file;
use crate::support::limits::{MAX_COLORS, MAX_MIRROR_SIDE, MAX_MODEL_BYTES};
use crate::{Coloring, FractalError, FractalScene, MirroredPicture, Palette, Pattern, Srgb, Surface};

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The surface")]
pub(in crate::cli) struct SurfaceFlags {
    /// plain, enamel, marble, wood, granite, lava, ice, clouds or brushed-metal
    #[arg(long, value_name = "NAME")]
    surface: Option<Surface>,
    /// One colour, such as "#e0a040"
    #[arg(long, alias = "colour", conflicts_with = "palette")]
    color: Option<Srgb>,
    /// A name from `list palettes`, up to 8 colours between commas, or a Fractint .map file, of which 8 are taken
    #[arg(long, value_name = "NAME|COLORS|FILE", value_parser = parse_palette)]
    palette: Option<Palette>,
    /// What picks a colour from the palette: noise, position, normal or trap
    #[arg(long, alias = "colouring", value_name = "NAME")]
    coloring: Option<Coloring>,
    /// From 0 for paint or stone to 1 for metal
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_real)]
    metallic: Option<f64>,
    /// From 0 for a mirror to 1 for chalk
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_real)]
    roughness: Option<f64>,
    /// The light given off, as a multiple of the colour
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_real)]
    emission: Option<f64>,
    /// How much the noise tilts the normal; 1 is very rough
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_real)]
    bump: Option<f64>,
    /// About how far the noise moves the solid
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, value_parser = parse_real)]
    displacement: Option<f64>,
    /// What is made of the noise: clouds, cracks, veins or rings
    #[arg(long, value_name = "NAME")]
    pattern: Option<Pattern>,
    /// Equal seeds give equal noise
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    noise_seed: Option<u32>,
    /// Cells of the first octave in a unit of length
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_real)]
    noise_frequency: Option<f64>,
    /// Layers of noise
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    octaves: Option<u32>,
    /// Each octave's amplitude over the last's
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_real)]
    persistence: Option<f64>,
    /// Each octave's frequency over the last's
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_real)]
    lacunarity: Option<f64>,
    /// A PNG, JPEG or BMP picture for the surface to mirror
    #[arg(long, value_name = "FILE")]
    mirror: Option<PathBuf>,
}

/// They go to the first fractal or, if there is none, to the first model.
impl Overrides for SurfaceFlags {
    fn apply(&self, scene: &mut FractalScene) -> Result<(), Failure> {
        let of_model = scene.models.first_mut().map(|model| &mut model.surface);
        let Some(surface) = scene.fractals.first_mut().map(|first| &mut first.surface).or(of_model) else {
            return Ok(());
        };
        if let Some(named) = &self.surface {
            surface.clone_from(named);
        }
        if let Some(palette) = self.palette.clone().or(self.color.map(Palette::from)) {
            let spaced =
                (0..MAX_COLORS).map(|n| Srgb::from_linear(palette.at(n as f32 / (MAX_COLORS - 1) as f32)));
            surface.palette = if palette.0.len() > MAX_COLORS { Palette(spaced.collect()) } else { palette };
        }
        let noise = &mut surface.noise;
        surface.coloring = self.coloring.unwrap_or(surface.coloring);
        noise.pattern = self.pattern.unwrap_or(noise.pattern);
        noise.seed = self.noise_seed.unwrap_or(noise.seed);
        noise.octaves = self.octaves.unwrap_or(noise.octaves);
        for (setting, flag) in [
            (&mut surface.metallic, self.metallic),
            (&mut surface.roughness, self.roughness),
            (&mut surface.emission, self.emission),
            (&mut surface.bump, self.bump),
            (&mut surface.displacement, self.displacement),
            (&mut noise.frequency, self.noise_frequency),
            (&mut noise.persistence, self.persistence),
            (&mut noise.lacunarity, self.lacunarity),
        ] {
            *setting = flag.unwrap_or(*setting);
        }
        if let Some(path) = &self.mirror {
            surface.mirror = Some(read_mirror(path)?);
        }
        Ok(())
    }
}

pub(in crate::cli) fn parse_palette(text: &str) -> Result<Palette, FractalError> {
    text.parse().or_else(|unknown| {
        if Path::new(text).exists() || text.contains(['.', '/']) { open_palette(text) } else { Err(unknown) }
    })
}

fn read_mirror(path: &Path) -> Result<MirroredPicture, Failure> {
    let bytes = Cursor::new(read_file(path, MAX_MODEL_BYTES)?);
    let read = || -> image::ImageResult<_> { image::ImageReader::new(bytes).with_guessed_format()?.decode() };
    let mut picture = read()
        .map_err(|error| Failure::input(format!("cannot read the picture `{}`: {error}", path.display())))?;
    if picture.width().max(picture.height()) > MAX_MIRROR_SIDE {
        picture = picture.thumbnail(MAX_MIRROR_SIDE, MAX_MIRROR_SIDE);
    }
    let picture = picture.into_rgb8();
    Ok(MirroredPicture::new(picture.width(), picture.height(), picture.as_chunks().0)?)
}
