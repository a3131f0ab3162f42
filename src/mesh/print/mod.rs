//! One closed solid for a 3D printer.
//!
//! The fractal is meshed once to find its largest piece. A foot, cavities and drains then edit the solid,
//! which is meshed again on the same lattice, so the result is closed for the reason that any mesh is.
//! All that is reported is then measured on the finished mesh.

mod body;
mod drains;
mod foot;
mod hollow;
mod preparation;
mod reducing;
mod report;
mod settings;
mod walls;

pub use report::PrintReport;
pub use settings::PrintSettings;
