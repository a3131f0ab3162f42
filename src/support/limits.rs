//! The limits on input, other than the ranges in the tables of settings. Each is
//! well above real use, and input past one is refused with an error.
//! A later release may widen one, but never narrow it.

use std::ops::RangeInclusive;

/// The most characters in a formula.
pub(crate) const MAX_FORMULA_LENGTH: usize = 10_000;

/// The deepest nesting of brackets, signs, powers and conditionals in a formula.
pub(crate) const MAX_FORMULA_NESTING: usize = 64;

/// The most terms that calls of a formula's own functions may add to it.
pub(crate) const MAX_EXPANDED_TERMS: usize = 10_000;

/// The most parameters in a formula.
pub(crate) const MAX_PARAMETERS: usize = 64;

/// The largest bailout radius, and the largest part of any other number. Its square fits in `f32`.
pub(crate) const MAX_MAGNITUDE: f64 = 1e18;

/// The farthest that bounds may lie from the origin.
pub(crate) const MAX_COORDINATE: f64 = 1e6;

/// The shortest side of bounds.
pub(crate) const MIN_SIDE: f64 = 1e-6;

/// The most cutting planes of a slice.
pub(crate) const MAX_CUTS: usize = 16;

/// The most shapes that are added to a slice, taken from it or intersected with it.
pub(crate) const MAX_SHAPES: usize = 65_536;

/// The most pixels or cells between the set and the surface that is shown.
pub(crate) const MAX_DETAIL: f64 = 1000.0;

/// The fewest cells along the longest side of a mesh's bounds.
pub(crate) const MIN_RESOLUTION: u32 = 2;

/// The most cells along the longest side of a mesh's bounds.
pub(crate) const MAX_RESOLUTION: u32 = 4096;

/// The most halvings of a cell's edge when a vertex is placed on it.
pub(crate) const MAX_BISECTIONS: u32 = 16;

/// The most triangles in a mesh or a scene, which take 4.8 GB. Flat normals allow a quarter of this.
pub(crate) const MAX_TRIANGLES: usize = 200_000_000;

/// The most triangles that draw a mesh's edges or vertices, or a cloud's points.
pub(crate) const MAX_SKETCH_TRIANGLES: usize = MAX_TRIANGLES / 10;

/// The most triangles in a model that is read.
pub(crate) const MAX_MODEL_TRIANGLES: usize = 50_000_000;

/// The most worker threads that the command line starts.
pub(crate) const MAX_THREADS: u32 = 1024;

/// The most colours in a surface's palette.
pub(crate) const MAX_COLORS: usize = 8;

/// The most colours in a plane's palette.
pub(crate) const MAX_PLANE_COLORS: usize = 256;

/// The most pixels along a side of a picture.
pub(crate) const MAX_PICTURE_SIDE: u32 = 32_768;

/// The most pixels in a picture, which take 3 GB.
pub(crate) const MAX_PIXELS: u64 = 150_000_000;

/// The most pixels along a side of a mirrored picture, which travels inside every scene that has it.
pub(crate) const MAX_MIRROR_SIDE: u32 = 2048;

/// The most pixels along a side of an environment, which also travels inside its scene.
pub(crate) const MAX_ENVIRONMENT_SIDE: u32 = 4096;

/// The most pixels in an environment's file, which take 1.6 GB until they are shrunk.
pub(crate) const MAX_ENVIRONMENT_FILE_PIXELS: u64 = 16_384 * 8192;

/// The most samples of a pixel, which is the length of the Sobol sequence.
pub(crate) const MAX_SAMPLES: u32 = 1 << 16;

/// The most mirrored pictures in a scene. Each may take 13 MB however short its text is.
pub(crate) const MAX_MIRRORS: usize = 32;

/// The most levels of detail.
pub(crate) const MAX_LEVELS_OF_DETAIL: usize = 8;

/// The most texels in the maps of a baked model, which take 9 bytes each.
pub(crate) const MAX_BAKED_TEXELS: usize = 1 << 27;

/// The most triangles of a mesh that is baked.
pub(crate) const MAX_BAKED_TRIANGLES: usize = 100_000;

/// The most cells along the longest side of a model that is hollowed.
pub(crate) const MAX_HOLLOW_RESOLUTION: u32 = 640;

/// The most fractals in a scene, and the most models.
pub(crate) const MAX_FRACTALS: usize = 4096;

/// Views that are kept with a scene.
pub(crate) const MAX_BOOKMARKS: usize = 256;

/// The most memory for one list in a scene file, where a few bytes can stand for a large value.
pub(crate) const MAX_LIST_BYTES: usize = 16 << 20;

/// The most bytes in a scene file or another program's parameter file.
pub(crate) const MAX_SCENE_BYTES: usize = 128 << 20;

/// The most characters of a scene in a link, which browsers cut off not far beyond.
pub(crate) const MAX_LINK_LENGTH: usize = 64_000;

/// The most bytes that those may unpack to.
pub(crate) const MAX_LINKED_BYTES: usize = 2 << 20;

/// The most bytes in a model or a picture that is read.
pub(crate) const MAX_MODEL_BYTES: usize = 1 << 30;

/// The most lines in a PLY file's header.
pub(crate) const MAX_HEADER_LINES: usize = 10_000;

/// The most bytes in a palette file, or in a file that another includes.
pub(crate) const MAX_PART_BYTES: usize = 1 << 20;

/// How deep a Quat file's includes may go.
pub(crate) const MAX_INCLUDE_DEPTH: usize = 5;

/// The most includes of a Quat file, in all.
pub(crate) const MAX_INCLUDES: usize = 64;

/// The shortest timeline, in seconds.
pub(crate) const MIN_DURATION: f64 = 1e-3;

/// The longest timeline, in seconds.
pub(crate) const MAX_DURATION: f64 = 1e6;

/// The most frames in a sequence.
pub(crate) const MAX_FRAMES: u32 = 1_000_000;

/// Frames a second.
pub(crate) const FRAME_RATES: RangeInclusive<f64> = 0.01..=1000.0;

/// A GIF's delays are whole hundredths of a second, and players slow down any under two.
pub(crate) const GIF_FRAME_RATES: RangeInclusive<f64> = 0.01..=50.0;

/// The most pixels along a side of an MP4 or WebM video, which is what x264 and libvpx take.
pub(crate) const MAX_VIDEO_SIDE: u32 = 16_384;

/// The most points on a line of orbits.
pub(crate) const MAX_LINE_POINTS: u32 = 100_000;

/// The most points that one measurement samples.
pub(crate) const MAX_MEASURED_SAMPLES: f64 = 1e12;

/// The most points in a file of points, and its most bytes.
pub(crate) const MAX_PROBED_POINTS: usize = 1_000_000;
pub(crate) const MAX_POINTS_BYTES: usize = 100 << 20;

/// The most samples along each side of a counted box.
pub(crate) const MAX_SUBSAMPLES: u32 = 16;

/// The most tokens that the loops, macros and declarations of a POV-Ray scene may add to its own.
pub(crate) const MAX_POV_STEPS: usize = 8_000_000;
