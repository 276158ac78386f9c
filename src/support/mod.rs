//! Small pieces that every other module may use.

pub(crate) mod budget;
pub(crate) mod formula;
pub(crate) mod numbers;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod variants;
pub(crate) mod vectors;
