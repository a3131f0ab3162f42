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

/// The most colours in a palette.
pub const MAX_COLORS: usize = 8;

/// The most pixels along a side of a picture.
pub const MAX_PICTURE_SIDE: u32 = 32_768;

/// The most pixels in a picture, which take 3 GB.
pub const MAX_PIXELS: u64 = 150_000_000;

/// The most pixels along a side of a mirrored picture. Every GPU can hold this.
pub const MAX_MIRROR_SIDE: u32 = 8192;

/// The most samples in a pixel.
pub const MAX_SAMPLES: u32 = 4096;

/// The most equal steps along a ray.
pub const MAX_STEPS: u32 = 1_000_000;

/// The most times that a ray is reflected.
pub const MAX_REFLECTIONS: u32 = 8;
