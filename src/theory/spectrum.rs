//! The multifractal that the ends of links form on [0, 1], with masses μₐ = lₐ wₐ / ω.

use crate::model::Measure;

/// The spectrum at one moment q.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Singularity {
    /// D(q)
    pub dimension: f64,
    /// α: the mass near a place goes as its width to this power.
    pub exponent: f64,
    /// f(α): the dimension of the places with that exponent.
    pub support: f64,
}

/// Solves Σ μₐ^q lₐ^−τ = 1 for τ, and takes its Legendre transform.
pub(crate) fn singularity(measure: &Measure, q: f64) -> Singularity {
    let logarithms = |(a, length): (usize, &f64)| [(length * measure.reach(a) / measure.density()).ln(), length.ln()];
    let boxes: Vec<[f64; 2]> = (measure.lengths().iter().enumerate().map(logarithms))
        .filter(|[ln_mass, ln_length]| ln_mass.is_finite() && *ln_length < 0.0)
        .collect();
    if boxes.is_empty() {
        return Singularity { dimension: 1.0, exponent: 1.0, support: 1.0 };
    }
    // The sum is convex and rises with τ, so Newton's method closes in from where its largest term is 1.
    let mut tau = boxes.iter().map(|[ln_mass, ln_length]| q * ln_mass / ln_length).fold(f64::INFINITY, f64::min);
    let mut exponent = 0.0;
    for _ in 0..60 {
        let terms = || boxes.iter().map(|both @ [ln_mass, ln_length]| ((q * ln_mass - tau * ln_length).exp(), both));
        let [of_mass, of_length] = [0, 1].map(|part| terms().map(|(term, both)| term * both[part]).sum::<f64>());
        exponent = of_mass / of_length;
        tau += (terms().map(|term| term.0).sum::<f64>() - 1.0) / of_length;
    }
    let dimension = if (q - 1.0).abs() < 1e-9 { exponent } else { tau / (q - 1.0) };
    Singularity { dimension, exponent, support: (q * exponent - tau).max(0.0) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::tests::{assert_close, free_model};

    #[test]
    fn equal_boxes_give_the_binomial_measure() {
        let model = free_model(&[0.5, 0.5], &[&[0.9, 0.5], &[0.5, 0.1]], 1, 10);
        for q in [-8.0, -1.0, 0.0, 0.5, 2.0, 9.0] {
            let (found, sum) = (singularity(model.measure(), q), 0.7f64.powf(q) + 0.3f64.powf(q));
            let first = 0.7f64.powf(q) / sum;
            assert_close(found.dimension, sum.log2() / (1.0 - q), 1e-10);
            assert_close(found.exponent, -first * 0.7f64.log2() - (1.0 - first) * 0.3f64.log2(), 1e-10);
            assert_close(found.support, -first * first.log2() - (1.0 - first) * (1.0 - first).log2(), 1e-8);
        }
        assert_close(singularity(model.measure(), 1.0).dimension, -0.7 * 0.7f64.log2() - 0.3 * 0.3f64.log2(), 1e-10);
    }

    #[test]
    fn an_empty_middle_third_is_cantors_set_and_even_reach_is_no_fractal() {
        let cantor = free_model(&[1.0; 3], &[&[0.5, 0.0, 0.5], &[0.0; 3], &[0.5, 0.0, 0.5]], 1, 10);
        let even = free_model(&[0.2, 0.8], &[&[0.9, 0.1], &[0.1, 0.3]], 1, 10);
        for q in [-3.0, 0.0, 1.0, 4.0] {
            assert_close(singularity(cantor.measure(), q).dimension, 2f64.ln() / 3f64.ln(), 1e-10);
            assert_close(singularity(even.measure(), q).dimension, 1.0, 1e-10);
        }
    }
}
