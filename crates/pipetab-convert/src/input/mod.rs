//! What the readers of all formats share.

pub(crate) mod catch_panic;
pub(crate) mod decode;
pub(crate) mod layout;
pub(crate) mod options;
pub(crate) mod seekable;
pub(crate) mod zone;
