//! Seal, verify and open DTL files.

pub mod codes;
mod keys;
pub mod token;

pub use keys::{Algorithm, KeyError, Secret, SecretText, SigningKey, Wallet};
