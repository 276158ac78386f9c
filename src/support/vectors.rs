//! The vector instructions that hot loops use, chosen at run time.
//!
//! The loops have a fixed number of lanes and never fuse a multiplication into an addition, so every
//! instruction set gives the same bits. The one exception, `sample::rounded`, allows for its errors.

use std::sync::LazyLock;

use fearless_simd::Level;

/// Setting this in the environment keeps to the instructions that every processor has.
const SWITCH: &str = "MFNG_BASELINE_CPU";

/// For `fearless_simd::dispatch!`. Only what is inlined into that gets the wider vectors.
pub(crate) fn instructions() -> Level {
    static CHOSEN: LazyLock<Level> =
        LazyLock::new(|| if std::env::var_os(SWITCH).is_some() { Level::baseline() } else { Level::new() });
    *CHOSEN
}
