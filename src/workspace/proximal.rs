//! The kernels of the proximal problem on a tangent space.

use super::{Workspace, contiguous, write};
use crate::error::{Result, require_finite, require_positive, require_shape};
use crate::kernels::{Engine, Field, Operation};
use crate::matrix::{MatMut, MatRef, Matrix, Memory};
use crate::prox::{Accuracy, Jacobian, Metric, Multiplier, Newton, Penalty, Subproblem};
use crate::stiefel::symmetrise;

/// ‖Ψ‖ relative to ‖η‖ at which the public Newton solve stops.
const ACCURACY: Accuracy = Accuracy::Share(1e-10);

/// The problem of minimising ⟨G, η⟩ + ‖η‖²_W/(2μ) + λ‖X + η‖₁ over the tangent vectors η at X.
///
/// For a symmetric p × p multiplier Λ, let X + η(Λ) be X − (μ/W)(G − 2XΛ), soft-thresholded at
/// λμ/W. The solution is η(Λ) at the root of Ψ(Λ) = Xᵀη + ηᵀX.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ProximalProblem<'a> {
    x: MatRef<'a>,
    gradient: MatRef<'a>,
    step: f64,
    penalty: Penalty<'a>,
    weight: Option<MatRef<'a>>,
}

impl<'a> ProximalProblem<'a> {
    /// The problem at the n × p point `x`, with the n × p `gradient` G, the `step` μ and W = I.
    pub fn new(
        x: MatRef<'a>,
        gradient: MatRef<'a>,
        step: f64,
        penalty: impl Into<Penalty<'a>>,
    ) -> Self {
        Self { x, gradient, step, penalty: penalty.into(), weight: None }
    }

    /// Sets W, an n × p matrix of positive entries.
    pub fn weight(mut self, weight: MatRef<'a>) -> Self {
        self.weight = Some(weight);
        self
    }

    fn inputs(&self) -> [(&'static str, MatRef<'a>); 2] {
        [("X", self.x), ("the gradient", self.gradient)]
    }
}

/// How a semismooth Newton solve ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NewtonReport {
    /// Newton steps taken.
    pub steps: usize,
    /// ‖Ψ‖_F at the end. Unless rounding or the limit of 200 steps forbade it, it is under
    /// 1e-10 · min(1, ‖η‖), or under 1e-13.
    pub residual: f64,
    /// The stopping measure ‖η‖²_W/(μnp).
    pub stationarity: f64,
}

pub(super) struct Proximal {
    pub metric: Metric,
    penalty: Field,
    newton: Newton,
    multiplier: Multiplier,
    zero: Matrix,
}

impl Proximal {
    pub fn new(memory: &mut Memory, engine: &mut Engine, p: usize) -> Result<Self> {
        let n = engine.variables();
        Ok(Self {
            metric: Metric::new(memory, n, p)?,
            penalty: Field::new(memory, n, p)?,
            newton: Newton::new(memory, n, p)?,
            multiplier: Multiplier::new(memory, engine, p)?,
            zero: memory.matrix(p, p)?,
        })
    }

    /// Checks a problem and a multiplier, and puts them in the form that the solvers use.
    fn load<'a>(
        &'a mut self,
        engine: &mut Engine,
        [first, second]: &'a mut [Matrix; 2],
        problem: &ProximalProblem<'a>,
        multiplier: MatRef<'_>,
    ) -> Result<(Subproblem<'a>, &'a mut Newton, &'a mut Multiplier)> {
        require_positive("the step", problem.step)?;
        problem.penalty.validate(first.shape())?;
        problem.penalty.load(&mut self.penalty, 1.0, f64::INFINITY);
        load_symmetric("the multiplier", multiplier, &mut self.multiplier.value)?;
        match problem.weight {
            Some(weight) => {
                let weight = contiguous("the weight", weight, first)?;
                weight
                    .columns()
                    .flatten()
                    .try_for_each(|&entry| require_positive("a weight", entry))?;
                self.metric.set_entries(engine, problem.step, weight);
            }
            None => self.metric.set_uniform(problem.step),
        }
        let (x, gradient) = (
            contiguous("X", problem.x, first)?,
            contiguous("the gradient", problem.gradient, second)?,
        );
        let subproblem = Subproblem {
            x,
            gradient,
            normal: self.zero.view(),
            metric: &self.metric,
            penalty: self.penalty.operand(),
        };
        Ok((subproblem, &mut self.newton, &mut self.multiplier))
    }
}

fn load_symmetric(what: &'static str, input: MatRef<'_>, room: &mut Matrix) -> Result<()> {
    require_shape(what, input.shape(), room.shape())?;
    input.require_finite(what)?;
    room.view_mut().copy_from(input);
    symmetrise(room);
    Ok(())
}

fn store_finite(mut out: MatMut<'_>, result: &Matrix) -> Result<()> {
    require_shape("the output", out.shape(), result.shape())?;
    out.copy_from(result.view());
    result.view().entries().try_for_each(|entry| require_finite("the result", entry.2).map(drop))
}

/// Of each p × p input to these kernels, the symmetric part is used.
impl Workspace {
    /// Writes the p × p matrix Ψ(`multiplier`). It costs 4np² flops.
    ///
    /// # Errors
    /// Those of every kernel, and [`Error::InvalidValue`](crate::Error::InvalidValue) for a step,
    /// weight or penalty out of range.
    pub fn psi(
        &mut self,
        problem: &ProximalProblem<'_>,
        multiplier: MatRef<'_>,
        out: MatMut<'_>,
    ) -> Result<()> {
        self.checked(&problem.inputs(), |this| {
            let (subproblem, newton, multiplier) =
                this.proximal.load(&mut this.engine, &mut this.inputs, problem, multiplier)?;
            newton.psi.evaluate(&mut this.engine, subproblem, multiplier.value.view());
            store_finite(out, &newton.psi.value)
        })
    }

    /// Writes the p × p matrix J_Ψ(`multiplier`)\[`direction`\]. It costs 6np² flops, of which 2np²
    /// find the support.
    ///
    /// # Errors
    /// As for [`psi`](Self::psi).
    pub fn psi_jacobian(
        &mut self,
        problem: &ProximalProblem<'_>,
        multiplier: MatRef<'_>,
        direction: MatRef<'_>,
        out: MatMut<'_>,
    ) -> Result<()> {
        self.checked(&problem.inputs(), |this| {
            load_symmetric("the direction", direction, &mut this.square)?;
            let (subproblem, newton, multiplier) =
                this.proximal.load(&mut this.engine, &mut this.inputs, problem, multiplier)?;
            this.engine.accounts.pin(Operation::PsiJacobian);
            require_finite(
                "the threshold",
                newton.psi.threshold(&mut this.engine, subproblem, multiplier.value.view()),
            )?;
            let jacobian = Jacobian::new(subproblem, newton.psi.point.view());
            jacobian.apply(&mut this.engine, this.square.view(), &mut newton.psi.value);
            store_finite(out, &newton.psi.value)
        })
    }

    /// Solves the problem by the semismooth Newton method, and writes the n × p `eta`. Wherever the
    /// threshold is met, X + η is exactly zero.
    ///
    /// The p × p `multiplier` is the start, and is replaced by the root. A step costs O(np²) for
    /// each product with J_Ψ; up to p = 16, J_Ψ is formed and factored instead.
    ///
    /// # Errors
    /// As for [`psi`](Self::psi).
    pub fn proximal_direction(
        &mut self,
        problem: &ProximalProblem<'_>,
        multiplier: MatMut<'_>,
        eta: MatMut<'_>,
    ) -> Result<NewtonReport> {
        self.checked(&problem.inputs(), |this| {
            let (subproblem, newton, warm) = this.proximal.load(
                &mut this.engine,
                &mut this.inputs,
                problem,
                multiplier.view(),
            )?;
            warm.system.forget_factor();
            let direction = newton.solve(&mut this.engine, subproblem, warm, ACCURACY)?;
            write(eta, &mut this.result, |eta| {
                let inputs = [newton.psi.point.view(), subproblem.x];
                this.engine.for_variables([eta], |block, eta| {
                    block.map(
                        inputs.map(|input| block.operand(input)),
                        eta,
                        |[point, x], [eta]| *eta = point - x,
                    );
                });
                store_finite(multiplier, &warm.value)
            })?;
            Ok(NewtonReport {
                steps: direction.newton_steps,
                residual: newton.psi.residual,
                stationarity: direction.stationarity,
            })
        })
    }
}
