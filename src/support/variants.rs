//! The variants of an enum as an array.

/// All variants, in the order of their declaration. In a constant, a wrong `N` is a compile error.
pub(crate) const fn all<T: strum::VariantArray + Copy, const N: usize>() -> [T; N] {
    *T::VARIANTS.as_array().expect("the length must be the number of variants")
}
