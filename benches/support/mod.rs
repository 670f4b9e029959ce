//! Every public kernel, with operands to run it on.

use amanpg::{Execution, MatRef, Matrix, ProximalProblem, Workspace, generate};

/// Samples m, variables n and components p.
pub type Size = (usize, usize, usize);

pub const KERNELS: [&str; 9] = [
    "objective",
    "gradient",
    "projection",
    "retraction",
    "inverse_retraction",
    "diagonal_weight",
    "psi",
    "psi_jacobian",
    "proximal_direction",
];

pub struct Operands {
    pub workspace: Workspace,
    /// Aᵀ, so that A is row-major, as files have it.
    transposed: Matrix,
    squared_norms: Vec<f64>,
    x: Matrix,
    y: Matrix,
    eta: Matrix,
    scores: Matrix,
    zero: Matrix,
    tall: Matrix,
    square: Matrix,
}

impl Operands {
    pub fn new((m, n, p): Size, execution: &Execution) -> amanpg::Result<Self> {
        let mut workspace = Workspace::new(m, n, p, execution)?;
        let tall = || Matrix::zeros(n, p);
        let (mut x, mut y, mut eta) = (tall()?, tall()?, tall()?);
        workspace.retraction(tall()?.view(), generate::random(n, p, 1)?.view(), x.view_mut())?;
        let (noise, size) = (generate::random(n, p, 2)?, 0.1 / (n as f64).sqrt());
        let step = Matrix::from_fn(n, p, |i, j| size * noise[(i, j)])?;
        workspace.projection(x.view(), step.view(), eta.view_mut())?;
        workspace.retraction(x.view(), eta.view(), y.view_mut())?;
        Ok(Self {
            workspace,
            transposed: generate::random(n, m, 3)?,
            squared_norms: vec![1.0; n],
            x,
            y,
            eta,
            scores: generate::random(m, p, 4)?,
            zero: Matrix::zeros(p, p)?,
            tall: tall()?,
            square: Matrix::zeros(p, p)?,
        })
    }

    /// Runs one of [`KERNELS`].
    pub fn run(&mut self, kernel: &str) -> amanpg::Result<()> {
        let Self { workspace, scores, square, .. } = self;
        let a: MatRef<'_> = self.transposed.view().transpose();
        let (x, eta, zero, out) =
            (self.x.view(), self.eta.view(), self.zero.view(), self.tall.view_mut());
        // This threshold zeroes about a third of the entries.
        let problem = ProximalProblem::new(x, eta, 1.0, 0.2 / (x.rows() as f64).sqrt());
        match kernel {
            "objective" => workspace.objective(a, x, scores.view_mut()).map(drop),
            "gradient" => workspace.gradient(a, scores.view(), out),
            "projection" => workspace.projection(x, eta, out),
            "retraction" => workspace.retraction(x, eta, out),
            "inverse_retraction" => workspace.inverse_retraction(x, self.y.view(), out),
            "diagonal_weight" => {
                workspace.diagonal_weight(&self.squared_norms, scores.view(), 0.1, out)
            }
            "psi" => workspace.psi(&problem, zero, square.view_mut()),
            "psi_jacobian" => workspace.psi_jacobian(&problem, zero, zero, square.view_mut()),
            "proximal_direction" => {
                (0..square.cols()).for_each(|j| square.col_mut(j).fill(0.0));
                workspace.proximal_direction(&problem, square.view_mut(), out).map(drop)
            }
            unknown => panic!("there is no kernel {unknown}"),
        }
    }
}
