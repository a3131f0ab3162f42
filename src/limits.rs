//! Every limit on input. Each is well above real use, and input past one is refused with an error.

/// The most characters in a formula.
pub const MAX_FORMULA_LENGTH: usize = 10_000;

/// The deepest nesting of brackets, signs, powers and conditionals in a formula.
pub const MAX_FORMULA_NESTING: usize = 64;

/// The most parameters in a formula.
pub const MAX_PARAMETERS: usize = 64;

/// The most steps of an orbit.
pub const MAX_ITERATIONS: u32 = 100_000;

/// The largest bailout radius, and the largest part of any other number. Its square fits in `f32`.
pub const MAX_MAGNITUDE: f64 = 1e18;

/// The farthest that bounds may lie from the origin.
pub const MAX_COORDINATE: f64 = 1e6;

/// The shortest side of bounds.
pub const MIN_SIDE: f64 = 1e-6;

/// The most cutting planes of a slice.
pub const MAX_CUTS: usize = 16;

/// The fewest cells along the longest side of a mesh's bounds.
pub const MIN_RESOLUTION: u32 = 2;

/// The most cells along the longest side of a mesh's bounds.
pub const MAX_RESOLUTION: u32 = 4096;

/// The most halvings of a cell's edge when a vertex is placed on it.
pub const MAX_BISECTIONS: u32 = 16;

/// The most triangles in a mesh, which take 4.8 GB. Flat normals allow a quarter of this.
pub const MAX_TRIANGLES: usize = 200_000_000;

/// The most worker threads that the command line starts.
pub const MAX_THREADS: u32 = 1024;

/// The most octaves of noise.
pub const MAX_OCTAVES: u32 = 12;

/// The most colours in a surface's palette.
pub const MAX_COLORS: usize = 8;

/// The most colours in a plane's palette.
pub const MAX_PLANE_COLORS: usize = 256;

/// The most pixels along a side of a picture.
pub const MAX_PICTURE_SIDE: u32 = 32_768;

/// The most pixels in a picture, which take 3 GB.
pub const MAX_PIXELS: u64 = 150_000_000;

/// The most pixels along a side of a mirrored picture, which travels inside every scene that has it.
pub const MAX_MIRROR_SIDE: u32 = 2048;

/// The most samples in a pixel.
pub const MAX_SAMPLES: u32 = 4096;

/// The most equal steps along a ray.
pub const MAX_STEPS: u32 = 1_000_000;

/// The most times that a ray is reflected.
pub const MAX_REFLECTIONS: u32 = 8;

/// The most points in a cloud.
pub const MAX_POINTS: u32 = 2_000_000;

/// The most levels of detail.
pub const MAX_LEVELS_OF_DETAIL: usize = 8;

/// The most cells along the longest side of a model that is hollowed.
pub const MAX_HOLLOW_RESOLUTION: u32 = 640;

/// The most fractals in a scene.
pub const MAX_FRACTALS: usize = 4096;

/// The most bytes in a scene file or another program's parameter file.
pub const MAX_SCENE_BYTES: usize = 128 << 20;

/// The most bytes in a model that is read.
pub const MAX_MODEL_BYTES: usize = 1 << 30;

/// The longest timeline, in seconds.
pub const MAX_DURATION: f64 = 1e6;

/// The most frames in a sequence.
pub const MAX_FRAMES: u32 = 1_000_000;

/// The most points that one measurement samples.
pub const MAX_MEASURED_SAMPLES: f64 = 1e12;

/// The most samples along each side of a counted box.
pub const MAX_SUBSAMPLES: u32 = 16;

/// The most bins in a histogram.
pub const MAX_BINS: u32 = 100_000;

/// The most finds of one search.
pub const MAX_FINDS: u32 = 400;
