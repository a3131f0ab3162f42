//! The flags that say what the fractal looks like.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use clap::Args;

use super::{Overrides, TableFlags};
use crate::cli::failure::Failure;
use crate::import::open_palette;
use crate::support::files::read_file;
use crate::support::limits::{MAX_COLORS, MAX_MIRROR_SIDE, MAX_MODEL_BYTES};
use crate::{FractalScene, MirroredPicture, Palette, Result, Srgb, Surface};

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
    #[command(flatten)]
    table: TableFlags<Surface, false>,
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
        let mut targets = Vec::new();
        if let Some(named) = &self.surface {
            surface.clone_from(named);
            targets.extend(["surface", "noise"]);
        }
        if let Some(palette) = self.palette.clone().or(self.color.map(Palette::from)) {
            let spaced =
                (0..MAX_COLORS).map(|n| Srgb::from_linear(palette.at(n as f32 / (MAX_COLORS - 1) as f32)));
            surface.palette = if palette.0.len() > MAX_COLORS { Palette(spaced.collect()) } else { palette };
            surface.stops.clear();
            targets.extend(["surface.palette", "surface.stops"]);
        }
        if let Some(path) = &self.mirror {
            surface.mirror = Some(read_mirror(path)?);
            targets.push("surface.mirror");
        }
        let others = self.table.apply(surface, "surface")?;
        targets.extend(others.iter().map(String::as_str));
        scene.drop_tracks(&targets);
        Ok(())
    }
}

pub(in crate::cli) fn parse_palette(text: &str) -> Result<Palette> {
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
