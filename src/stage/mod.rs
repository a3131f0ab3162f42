//! What surrounds a fractal in a picture: camera, lights, sky, air, floor and background.

mod air;
mod bookmark;
mod camera;
mod description;
mod environment;
mod lighting;
mod panorama;
mod placement;

pub use air::{Fog, Glow};
pub(crate) use bookmark::Bookmark;
pub(crate) use camera::View;
pub use camera::{Lens, StageCamera, Stereo};
pub(crate) use description::PlacedFloor;
pub use description::{Floor, Stage};
pub use environment::Environment;
pub(crate) use environment::Surroundings;
pub use lighting::{LightSource, Sky, StageLight};
pub use placement::Placement;
