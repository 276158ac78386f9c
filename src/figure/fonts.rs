//! The fonts that are built in, so that the window and PNG files look the same on every machine.

pub(crate) const REGULAR: &[u8] = include_bytes!("../../assets/fonts/Inter-Regular.otf");
pub(crate) const STRONG: &[u8] = include_bytes!("../../assets/fonts/Inter-SemiBold.otf");
/// The mathematical signs that Inter lacks.
pub(crate) const SYMBOLS: &[u8] = include_bytes!("../../assets/fonts/DejaVuSans-Symbols.ttf");
