//! How fine chunks are, and what they may cost.

use crate::settings::settings;
use crate::support::limits::MAX_MAGNITUDE;

settings! {
    /// The settings of meshing round a viewpoint.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct ChunkSettings: Reflect + const {
        /// A cell is at most its distance from the viewpoint over this, as far as the memory allows.
        pub resolution: u32 = 96, in 8..=1024 => called("the resolution of chunks"), slider(32.0..=384.0);
        /// The finest chunks have at least this many cells along the longest side of the bounds.
        pub finest: u32 = 131_072, in 32..=u32::MAX => called("the finest resolution of chunks"), slider(256.0..=4e6);
        /// The most megabytes of meshes. Past that, chunks stay coarser.
        pub memory_mb: f64 = 256.0, in 1.0..=4096.0 => called("the chunks' memory in MB"), label("memory, MB");
        /// The most megabytes of meshes that are handed to Bevy in a frame, but for a single larger one.
        pub upload_mb: f64 = 8.0, in 0.01..=4096.0 => called("the chunks' upload in MB"), unlisted();
        /// In a game, the chunks within this distance of a viewpoint in the world get a collision mesh.
        pub collision_range: Option<f64> = None, in 0.0..=MAX_MAGNITUDE => called("the collision range"), unlisted();
    }
}

impl ChunkSettings {
    /// With everything else at its default.
    pub const fn new(resolution: u32) -> Self {
        Self { resolution, ..Self::defaults() }
    }

    /// Sets [`finest`](Self::finest).
    #[must_use]
    pub const fn with_finest(self, finest: u32) -> Self {
        Self { finest, ..self }
    }

    /// Sets [`memory_mb`](Self::memory_mb) and [`upload_mb`](Self::upload_mb).
    #[must_use]
    pub const fn with_budgets(self, memory_mb: f64, upload_mb: f64) -> Self {
        Self { memory_mb, upload_mb, ..self }
    }

    /// Sets [`collision_range`](Self::collision_range).
    #[must_use]
    pub const fn with_collision_range(self, range: f64) -> Self {
        Self { collision_range: Some(range), ..self }
    }
}
