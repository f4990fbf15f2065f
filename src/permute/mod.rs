//! Keyed permutations, whose ball it is, and the vector kernels that all samplers share.

mod feistel;
mod guide;
mod isa;
mod lanes;
pub mod order;
pub mod owners;
mod permutation;
pub mod role;
pub mod rows;
pub mod scramble;
pub mod screen;
pub mod select;
#[cfg(test)]
mod tests;

pub use self::feistel::Limbs;
use self::isa::Level;
pub use self::isa::{BATCH, Buffer, Isa, LARGEST_NARROW, Word, prefetch};
pub use self::permutation::Permutation;
