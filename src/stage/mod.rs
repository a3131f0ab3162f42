//! What surrounds a fractal in a picture: camera, lights, sky, floor and background.

mod camera;
mod lighting;
mod placement;
mod setting;

pub(crate) use camera::View;
pub use camera::{Lens, StageCamera};
pub use lighting::{LightSource, Sky, StageLight};
pub use placement::Placement;
pub(crate) use setting::PlacedFloor;
pub use setting::{Floor, Stage};
