//! Checks of a longest sum against exhaustive search. They share no code with the solvers.

/// A norm, as the C interface names it.
#[derive(Clone, Copy, Debug)]
pub enum Norm<'a> {
    P(f64),
    Facets(&'a [f64]),
}

#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub n: usize,
    pub dim: usize,
    pub vectors: &'a [f64],
    pub subset: bool,
    pub norm: Norm<'a>,
}

impl Problem<'_> {
    fn low(&self) -> f64 {
        if self.subset { 0.0 } else { -1.0 }
    }

    fn length(&self, sum: &[f64]) -> f64 {
        let sizes = sum.iter().map(|entry| entry.abs());
        match self.norm {
            Norm::P(1.0) => sizes.sum(),
            Norm::P(2.0) => sizes.fold(0.0, f64::hypot),
            Norm::P(_) => sizes.fold(0.0, f64::max),
            Norm::Facets(normals) => {
                let product = |normal: &[f64]| normal.iter().zip(sum).map(|(a, b)| a * b).sum();
                normals.chunks(self.dim.max(1)).map(product).fold(0.0, f64::max)
            }
        }
    }

    pub fn value(&self, coefficients: &[f64]) -> f64 {
        assert!(coefficients.len() == self.n && coefficients.iter().all(|&x| x == 1.0 || x == self.low()));
        let coordinate = |j| (0..self.n).map(|i| coefficients[i] * self.vectors[i * self.dim + j]).sum();
        self.length(&(0..self.dim).map(coordinate).collect::<Vec<f64>>())
    }

    /// By trying every choice of coefficients.
    pub fn optimum(&self) -> f64 {
        self.longest_from(0, &mut vec![0.0; (self.n + 1) * self.dim])
    }

    /// `sums` begins with the sum of the vectors before `next`.
    fn longest_from(&self, next: usize, sums: &mut [f64]) -> f64 {
        let (sum, deeper) = sums.split_at_mut(self.dim);
        if next == self.n {
            return self.length(sum);
        }
        let with = |coefficient: f64| {
            (0..self.dim).for_each(|j| deeper[j] = sum[j] + coefficient * self.vectors[next * self.dim + j]);
            self.longest_from(next + 1, deeper)
        };
        [self.low(), 1.0].map(with).into_iter().fold(0.0, f64::max)
    }

    /// Checks the objective against the coefficients, and the bound and `optimal` against the optimum.
    pub fn verify(&self, optimum: f64, coefficients: &[f64], objective: f64, bound: f64, optimal: bool) {
        let facet_size =
            if let Norm::Facets(normals) = self.norm { normals.iter().map(|x| x.abs()).sum() } else { 1.0 };
        let noise = 1e-14 * facet_size * self.vectors.iter().map(|x| x.abs()).sum::<f64>() + 1e-320;
        assert!((self.value(coefficients) - objective).abs() <= noise, "objective {objective} of {self:?}");
        assert!(objective <= bound && optimum <= bound + noise, "bound {bound} below {optimum} of {self:?}");
        let tolerance = if self.vectors.iter().all(|x| x.fract() == 0.0) { 0.0 } else { 1e-9 * optimum };
        assert!(!optimal || optimum <= objective + tolerance + noise, "{objective} is not {optimum} of {self:?}");
    }
}
