//! The processes that share the variables. Without MPI there is just this one.

/// Where this process's variables lie among all of them, and the sums that cross processes.
pub(crate) struct Ranks {
    first_variable: usize,
    total_variables: usize,
}

impl Ranks {
    pub(super) fn new(variables: usize) -> Self {
        Self { first_variable: 0, total_variables: variables }
    }

    pub fn is_distributed(&self) -> bool {
        false
    }

    /// The index, among all variables, of this process's first.
    pub fn first_variable(&self) -> usize {
        self.first_variable
    }

    pub fn total_variables(&self) -> usize {
        self.total_variables
    }

    /// Replaces each entry by its sum over the processes.
    pub fn sum(&mut self, _: crate::matrix::MatMut<'_>) {}

    /// The sum of `value` over the processes.
    pub fn total(&mut self, value: f64) -> f64 {
        value
    }

    /// The largest `value` among the processes.
    pub fn max(&mut self, value: f64) -> f64 {
        value
    }
}

impl Ranks {
    /// Given a value for each of this process's variables, the place of the first largest among
    /// all variables, if it is here.
    pub fn locate_max(&mut self, values: impl Iterator<Item = f64>) -> Option<usize> {
        let start = (0, f64::NEG_INFINITY);
        let (place, best) =
            values.enumerate().fold(start, |best, each| if each.1 > best.1 { each } else { best });
        let claim = if best == self.max(best) {
            -((self.first_variable + place) as f64)
        } else {
            f64::NEG_INFINITY
        };
        (claim == self.max(claim) && best > f64::NEG_INFINITY).then_some(place)
    }
}
