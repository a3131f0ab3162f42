//! What surrounds a fractal in a picture: camera, lights, sky, floor and background.

mod camera;
mod description;
mod lighting;
mod placement;

pub(crate) use camera::View;
pub use camera::{Lens, StageCamera};
pub(crate) use description::PlacedFloor;
pub use description::{Floor, Stage};
pub use lighting::{LightSource, Sky, StageLight};
pub use placement::Placement;
