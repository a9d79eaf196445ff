//! What the engine takes from `std`, and its stand-ins on targets with no operating system.

#[cfg(any(target_os = "none", test))]
mod bare;
#[cfg(not(target_os = "none"))]
mod hosted;
#[cfg(not(target_os = "none"))]
mod pool;

#[cfg(target_os = "none")]
pub use bare::*;
#[cfg(not(target_os = "none"))]
pub use hosted::*;
