//! Seeded random streams, one for each piece of work, so that threads cannot change a result.

use rand::SeedableRng as _;

/// A named generator: `StdRng` and `SmallRng` may change between versions of `rand`.
pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// 2⁶⁴ over the golden ratio. Multiplying by it spreads neighbouring numbers evenly.
pub(crate) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// What a stream is for. The numbers enter the seeds, so they never change.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Placement = 1,
    Links = 2,
    Ensemble = 3,
    Annealing = 4,
    RandomMeasure = 5,
    LiveGraph = 6,
    Inference = 7,
}

/// The seed of piece number `index` of some work.
pub(crate) fn derive_seed(seed: u64, purpose: Purpose, index: u64) -> u64 {
    mix(mix(mix(seed) ^ purpose as u64) ^ index)
}

pub(crate) fn stream(seed: u64, purpose: Purpose, index: u64) -> Generator {
    Generator::seed_from_u64(derive_seed(seed, purpose, index))
}

/// Number `index` of the stream `key`, from 0 up to 1, without drawing those before it.
pub(crate) fn unit(key: u64, index: u64) -> f64 {
    fraction(mix(key.wrapping_add(index.wrapping_mul(GOLDEN))))
}

/// The number from 0 up to 1 that `rand` makes of these random bits.
pub(crate) fn fraction(bits: u64) -> f64 {
    (bits >> 11) as i64 as f64 * (f64::EPSILON / 2.0)
}

/// One round of Steele, Lea and Flood's SplitMix64, a bijection that spreads every bit.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(GOLDEN);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}
