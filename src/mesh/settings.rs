//! How finely to mesh, and how to shade.

use crate::FractalError;
use crate::support::error::require_within;
use crate::support::limits::{MAX_BISECTIONS, MAX_RESOLUTION, MIN_RESOLUTION};
use crate::support::names::named_choices;

/// The settings of marching cubes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub struct MeshSettings {
    /// The number of cubic cells along the longest side of the bounds.
    pub resolution: u32,
    /// How often a cell's edge is halved to find the surface. Five is within 1/64 of a cell.
    pub bisections: u32,
    /// Where normals come from.
    pub normals: Normals,
}

/// Where a mesh's normals come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Normals {
    /// The mean of the triangles around each vertex, weighted by area.
    #[default]
    Smooth,
    /// Each triangle's own, so each has its own three vertices.
    Flat,
    /// The fractal's exact normal at each vertex, which shows detail finer than a cell.
    Gradient,
}

named_choices!(Normals, "kind of normals", { Smooth => "smooth", Flat => "flat", Gradient => "gradient" });

impl Default for MeshSettings {
    fn default() -> Self {
        Self::new(192)
    }
}

impl MeshSettings {
    /// Coarse enough for single edges and vertices to be seen.
    pub(crate) const SKETCH: Self = Self::new(48);

    /// Five bisections and smooth normals.
    pub const fn new(resolution: u32) -> Self {
        Self { resolution, bisections: 5, normals: Normals::Smooth }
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

    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        require_within("the resolution", self.resolution, MIN_RESOLUTION..=MAX_RESOLUTION)?;
        require_within("bisections", self.bisections, 0..=MAX_BISECTIONS)
    }
}
