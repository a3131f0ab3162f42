//! How finely to mesh, and how to shade.

use crate::settings::{choices, settings};
use crate::support::limits::{MAX_BISECTIONS, MAX_RESOLUTION, MIN_RESOLUTION};

settings! {
    /// The settings of marching cubes.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[non_exhaustive]
    pub struct MeshSettings: Reflect + const {
        /// The number of cubic cells along the longest side of the bounds.
        pub resolution: u32 = 192, in MIN_RESOLUTION..=MAX_RESOLUTION
            => called("the resolution"), flag("resolution N"), slider(16.0..=768.0);
        /// How often a cell's edge is halved to find the surface. Five is within 1/64 of a cell.
        pub bisections: u32 = 5, in 0..=MAX_BISECTIONS => flag("bisections N"), section("More");
        /// Where normals come from. Flat shows each triangle, and gradient shows detail finer than a cell.
        pub normals: Normals = Normals::Smooth => flag("normals KIND");
    }
}

choices! {
    /// Where a mesh's normals come from.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Normals: Reflect, "kind of normals" {
        /// The mean of the triangles around each vertex, weighted by area.
        #[default]
        Smooth = "smooth",
        /// Each triangle's own, so each has its own three vertices.
        Flat = "flat",
        /// The fractal's exact normal at each vertex, which shows detail finer than a cell.
        Gradient = "gradient",
    }
}

impl MeshSettings {
    /// Coarse enough for single edges and vertices to be seen.
    pub(crate) const SKETCH: Self = Self::new(48);

    /// Five bisections and smooth normals.
    pub const fn new(resolution: u32) -> Self {
        Self { resolution, ..Self::defaults() }
    }

    /// Sets [`bisections`](Self::bisections).
    #[must_use]
    pub const fn with_bisections(self, bisections: u32) -> Self {
        Self { bisections, ..self }
    }

    /// Sets [`normals`](Self::normals).
    #[must_use]
    pub const fn with_normals(self, normals: Normals) -> Self {
        Self { normals, ..self }
    }
}
