//! Materials and generated shaders.

pub(crate) mod device_faults;
pub(super) mod materials;
pub(super) mod meshes;
pub(super) mod shaders;
pub(super) mod shadows;
pub(super) mod volumes;
