//! Every item of version 0.1.0, with its type and its traits. A change that breaks a program
//! written against that release stops this file from compiling. It only ever grows.
#![allow(unsafe_code, clippy::type_complexity, clippy::extra_unused_lifetimes)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{AddAssign, ControlFlow, Index, IndexMut};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use amanpg::{
    Backend, Cost, Data, Error, Execution, Fit, Grid, Ledger, Limits, MatMut, MatRef, Matrix,
    Method, NewtonReport, Objective, Observer, Operation, PathPoint, Penalty, Progress,
    ProximalProblem, Report, Result, Scalar, Scale, Settings, Solver, SparseIndex, SparsePca,
    SparseRef, Status, Threads, Warning, Workspace, generate, transform,
};

/// Each type has these traits.
macro_rules! traits {
    ([$($bounds:tt)*] $($type:ty),+) => {{
        fn has<T: $($bounds)*>() {}
        $(has::<$type>();)+
    }};
}

/// Each function or constant has this type.
macro_rules! items {
    ($($($item:expr),+ => $type:ty;)+) => {$($(let _: $type = $item;)+)+};
}

/// The struct has these fields.
macro_rules! fields {
    ($struct:ty: $($($field:ident),+ => $type:ty;)+) => {
        let _ = |it: &$struct| { $($(let _: &$type = &it.$field;)+)+ };
    };
}

/// The enum has these variants, with just these fields.
macro_rules! variants {
    ($enum:ident: $($variant:ident { $($field:ident: $type:ty),* })+) => {
        $(let _ = |$($field: $type),*| $enum::$variant { $($field),* };)+
    };
}

/// The enum's variants have these numbers and names.
macro_rules! names {
    ($enum:ident: $($variant:ident $name:literal)+) => {
        for (number, (variant, name)) in [$(($enum::$variant, $name)),+].into_iter().enumerate() {
            let given: &'static str = variant.name();
            assert_eq!((variant as usize, given, &*variant.to_string()), (number, name, name));
        }
    };
}

type Ref<'a> = MatRef<'a, f64>;
type Mut<'a> = MatMut<'a, f64>;
type Shape = (usize, usize);
type Text = &'static str;

/// An objective with only the methods that were required.
struct Least;

impl Objective for Least {
    fn variables(&self) -> usize {
        1
    }

    fn value(&mut self, _: MatRef<'_>) -> f64 {
        0.0
    }

    fn gradient(&mut self, _: MatRef<'_>, _: MatMut<'_>) {}
}

fn views<'a, T: Scalar + 'a>() {
    items! {
        MatRef::row_major, MatRef::col_major => fn(&'a [T], usize, usize) -> Result<MatRef<'a, T>>;
        MatMut::row_major, MatMut::col_major
            => fn(&'a mut [T], usize, usize) -> Result<MatMut<'a, T>>;
        MatRef::strided => fn(&'a [T], usize, usize, usize, usize) -> Result<MatRef<'a, T>>;
        MatMut::strided => fn(&'a mut [T], usize, usize, usize, usize) -> Result<MatMut<'a, T>>;
        MatRef::from_raw_parts
            => unsafe fn(*const T, usize, usize, usize, usize) -> Result<MatRef<'a, T>>;
        MatMut::from_raw_parts
            => unsafe fn(*mut T, usize, usize, usize, usize) -> Result<MatMut<'a, T>>;
        MatRef::rows, MatRef::cols => fn(MatRef<'a, T>) -> usize;
        MatMut::rows, MatMut::cols => fn(&MatMut<'a, T>) -> usize;
        Matrix::rows, Matrix::cols => fn(&Matrix<T>) -> usize;
        MatRef::shape => fn(MatRef<'a, T>) -> Shape;
        MatMut::shape => fn(&MatMut<'a, T>) -> Shape;
        Matrix::shape => fn(&Matrix<T>) -> Shape;
        MatRef::transpose => fn(MatRef<'a, T>) -> MatRef<'a, T>;
        MatMut::transpose => fn(MatMut<'a, T>) -> MatMut<'a, T>;
        MatRef::raw_parts => fn(MatRef<'a, T>) -> (*const T, usize, usize);
        MatMut::raw_parts => fn(&mut MatMut<'a, T>) -> (*mut T, usize, usize);
        MatMut::view => for<'v> fn(&'v MatMut<'a, T>) -> MatRef<'v, T>;
        MatMut::view_mut => for<'v> fn(&'v mut MatMut<'a, T>) -> MatMut<'v, T>;
        Matrix::view => fn(&Matrix<T>) -> MatRef<'_, T>;
        Matrix::view_mut => fn(&mut Matrix<T>) -> MatMut<'_, T>;
        Matrix::col => fn(&Matrix<T>, usize) -> &[T];
        Matrix::col_mut => fn(&mut Matrix<T>, usize) -> &mut [T];
    }
}

fn data<'a, I: SparseIndex + 'a>() {
    items! {
        Matrix::zeros => fn(usize, usize) -> Result<Matrix>;
        Matrix::from_fn => fn(usize, usize, &'a mut dyn FnMut(usize, usize) -> f64) -> Result<Matrix>;
        Matrix::from_view => fn(Ref<'_>) -> Result<Matrix>;
        SparseRef::csc::<I>, SparseRef::csr::<I>
            => fn(usize, usize, &'a [usize], &'a [I], &'a [f64]) -> Result<SparseRef<'a>>;
        SparseRef::transpose => fn(SparseRef<'a>) -> SparseRef<'a>;
        SparseRef::shape => fn(SparseRef<'a>) -> Shape;
        Data::covariance => fn(&'a Matrix) -> Data<'a>;
        Data::samples => fn(Data<'a>) -> Option<usize>;
        Data::variables => fn(Data<'a>) -> usize;
        generate::random, generate::synthetic => fn(usize, usize, u64) -> Result<Matrix>;
        generate::synthetic_components => fn(usize) -> Result<Matrix>;
    }
    traits!([Into<Data<'static>>] Ref<'_>, MatRef<'_, f32>, SparseRef<'_>, &Matrix);
    // Data borrowed for long serves where a shorter borrow is wanted.
    let _ = |data: Data<'static>| -> Data<'a> { data };
}

fn sparse_pca<'a>() {
    items! {
        SparsePca::new => fn() -> SparsePca;
        SparsePca::components => fn(SparsePca, usize) -> SparsePca;
        SparsePca::lambda, SparsePca::sparsity => fn(SparsePca, f64) -> SparsePca;
        SparsePca::lambdas => fn(SparsePca, &[f64]) -> SparsePca;
        SparsePca::nonzeros => fn(SparsePca, &[usize]) -> SparsePca;
        SparsePca::settings => fn(SparsePca, Settings) -> SparsePca;
        SparsePca::execution => fn(SparsePca, Execution) -> SparsePca;
        SparsePca::center, SparsePca::reduced_precision => fn(SparsePca, bool) -> SparsePca;
        SparsePca::scale => fn(SparsePca, Scale) -> SparsePca;
        SparsePca::start => fn(SparsePca, Matrix) -> SparsePca;
        SparsePca::fit => fn(&SparsePca, Ref<'a>) -> Result<Fit>;
        SparsePca::fit_observed => fn(&SparsePca, Ref<'a>, &mut Observer<'_>) -> Result<Fit>;
        SparsePca::solver => fn(&SparsePca, Ref<'a>) -> Result<Solver<'a>>;
        SparsePca::path => fn(&SparsePca, Ref<'a>, Grid<'_>) -> Result<Vec<PathPoint>>;
        SparsePca::path_observed
            => fn(&SparsePca, Ref<'a>, Grid<'_>, &mut Observer<'_>) -> Result<Vec<PathPoint>>;
        transform => fn(Ref<'a>, Ref<'_>, &[f64], &[f64], &Execution) -> Result<Matrix>;
        Grid::Lambdas => fn(&'a [f64]) -> Grid<'a>;
        Grid::Steps => fn(usize) -> Grid<'a>;
    }
    fields! { Fit:
        loadings => Matrix;
        scores => Option<Matrix>;
        means, scales, adjusted_variance, pca_variance => Vec<f64>;
        lambda => Option<Vec<f64>>;
        method => Method;
        backend => Backend;
        status => Status;
        threads, iterations, gradients => usize;
        objective, stationarity, orthogonality_error, sparsity => f64;
        variance_vs_pca, variance_vs_total => f64;
        nonzeros => Vec<usize>;
        warnings => Vec<Warning>;
        ledger => Ledger;
        start_time, solve_time => Duration;
    }
    fields! { PathPoint:
        lambda, objective, sparsity, orthogonality_error, variance_vs_pca, variance_vs_total => f64;
        status => Status;
        iterations, gradients => usize;
        nonzeros => Vec<usize>;
    }
    variants! { Warning:
        Collapsed { component: usize }
        RepeatedScores { component: usize, share: f64 }
        ConstantVariables { count: usize }
        SparsityNotReached { requested: f64, reached: f64 }
        UnevenVariances { ratio: f64 }
        InexactZeros {}
    }
}

fn solver<'a>() {
    items! {
        Settings::new => fn() -> Settings;
        Settings::method => fn(Settings, Method) -> Settings;
        Settings::tolerance, Settings::step => fn(Settings, f64) -> Settings;
        Settings::max_iterations => fn(Settings, usize) -> Settings;
        Settings::safeguard => fn(Settings, bool) -> Settings;
        Method::ALL => &'static [Method];
        Solver::new => fn(Least, usize, &Settings, &Execution) -> Result<Solver<'a>>;
        Solver::set_start => fn(&mut Solver<'a>, Ref<'_>) -> Result<()>;
        Solver::solve => fn(&mut Solver<'a>, f64) -> Result<Report>;
        Solver::solve_observed
            => fn(&mut Solver<'a>, Penalty<'a>, &mut Observer<'_>) -> Result<Report>;
        Solver::solution => for<'s> fn(&'s Solver<'a>) -> Ref<'s>;
        Solver::ledger => for<'s> fn(&'s Solver<'a>) -> &'s Ledger;
        Solver::backend => fn(&Solver<'a>) -> Backend;
        Objective::lipschitz => fn(&Least) -> Option<f64>;
        Objective::hessian_diagonal => fn(&Least) -> Option<&[f64]>;
        &Least => &dyn Objective;
        &|_: &Progress| ControlFlow::Break(()) => &Observer<'_>;
        Penalty::Uniform, Penalty::from => fn(f64) -> Penalty<'a>;
        Penalty::PerComponent => fn(&'a [f64]) -> Penalty<'a>;
        Penalty::PerEntry => fn(Ref<'a>) -> Penalty<'a>;
    }
    fields! { Progress: iteration, gradients => usize; objective, stationarity => f64; }
    fields! { Report:
        status => Status;
        iterations, gradients => usize;
        objective, stationarity => f64;
        has_exact_zeros => bool;
    }
}

fn kernels<'a>() {
    type Problem<'a> = ProximalProblem<'a>;
    items! {
        Workspace::new => fn(usize, usize, usize, &Execution) -> Result<Workspace>;
        Workspace::required_bytes => fn(usize, usize, usize, &Execution) -> Result<usize>;
        Workspace::ledger => fn(&Workspace) -> &Ledger;
        Workspace::reset_ledger => fn(&mut Workspace);
        Workspace::backend => fn(&Workspace) -> Backend;
        Workspace::objective => fn(&mut Workspace, Ref<'a>, Ref<'_>, Mut<'_>) -> Result<f64>;
        Workspace::gradient => fn(&mut Workspace, Ref<'a>, Ref<'_>, Mut<'_>) -> Result<()>;
        Workspace::diagonal_weight
            => fn(&mut Workspace, &[f64], Ref<'_>, f64, Mut<'_>) -> Result<()>;
        Workspace::projection, Workspace::retraction, Workspace::inverse_retraction
            => fn(&mut Workspace, Ref<'_>, Ref<'_>, Mut<'_>) -> Result<()>;
        Workspace::psi => fn(&mut Workspace, &Problem<'_>, Ref<'_>, Mut<'_>) -> Result<()>;
        Workspace::psi_jacobian
            => fn(&mut Workspace, &Problem<'_>, Ref<'_>, Ref<'_>, Mut<'_>) -> Result<()>;
        Workspace::proximal_direction
            => fn(&mut Workspace, &Problem<'_>, Mut<'_>, Mut<'_>) -> Result<NewtonReport>;
        Problem::new => fn(Ref<'a>, Ref<'a>, f64, f64) -> Problem<'a>;
        Problem::weight => fn(Problem<'a>, Ref<'a>) -> Problem<'a>;
        Execution::new => fn() -> Execution;
        Execution::backend => fn(Execution, Backend) -> Execution;
        Execution::threads => fn(Execution, Threads) -> Execution;
        Execution::timing => fn(Execution, bool) -> Execution;
        Threads::AllCores => Threads;
        Threads::Count => fn(usize) -> Threads;
        Backend::ALL => &'static [Backend];
        Backend::is_available => fn(Backend) -> bool;
        Operation::ALL => &'static [Operation];
        Ledger::total => fn(&Ledger) -> Cost;
        |ledger| ledger.iter().next() => fn(&Ledger) -> Option<(Operation, Cost)>;
        Limits::measure => fn(&Execution, usize) -> Result<Limits>;
    }
    fields! { NewtonReport: steps => usize; residual, stationarity => f64; }
    fields! { Cost: calls, flops, bytes => u64; time => Duration; }
    fields! { Limits: flops_per_second, bytes_per_second => f64; }
    #[cfg(feature = "rayon")]
    let _ = Threads::CallerPool;
    #[cfg(feature = "mpi")]
    {
        use amanpg::AllReduces;
        let _: fn(Execution, &mpi::topology::SimpleCommunicator) -> _ = Execution::communicator;
        fields! { Fit: all_reduces => AllReduces; }
        fields! { AllReduces: calls, bytes => u64; }
        variants! { Error: OnAnotherRank { rank: usize, message: String } }
        traits!([Copy + Debug + Default + Eq + Send + Sync] AllReduces);
    }
}

fn errors() {
    variants! { Error:
        NonFinite { what: Text, row: usize, column: usize, value: f64 }
        Overflow { what: Text }
        OutOfRange { variable: usize, magnitude: f64 }
        NoComponents {}
        RankTooSmall { components: usize, rank: usize }
        InvalidValue { name: Text, value: f64, requirement: Text }
        ShapeMismatch { what: Text, expected: Shape, found: Shape }
        NotOrthonormal { what: Text, deviation: f64 }
        NotCovariance { reason: Text, row: usize, column: usize }
        InvalidLayout { rows: usize, columns: usize, reason: Text }
        InvalidSparse { lane: usize, reason: Text }
        TooLarge { rows: usize, columns: usize }
        NoInverseRetraction {}
        Unsupported { what: Text, reason: Text }
        Lapack { routine: Text, info: i32 }
    }
}

fn implementations() {
    trait Plain: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
    impl<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

    traits!([Plain + Copy + Eq + Hash] Backend, Method, Operation, Scale, Status);
    traits!([Plain + Copy + Eq] Cost, Threads);
    traits!([Plain + Copy + PartialEq] Limits, NewtonReport, Progress, Report);
    traits!([Plain + Copy] Data<'_>, Grid<'_>, Ref<'_>, Penalty<'_>, SparseRef<'_>);
    traits!([Plain + Copy] ProximalProblem<'_>);
    traits!([Plain + PartialEq] Error, Matrix, PathPoint, Warning);
    traits!([Plain + Eq + Index<Operation, Output = Cost>] Ledger);
    traits!([Plain] Fit, Settings);
    #[cfg(not(feature = "mpi"))]
    traits!([Plain] Execution, SparsePca);
    traits!([Clone + Debug + Send + Sync] Execution, SparsePca);
    traits!([Debug + Send + Unpin] Solver<'_>, Workspace, Mut<'_>);
    traits!([Sync] Workspace, Mut<'_>);
    traits!([Default] Backend, Cost, Execution, Ledger, Method, Scale, Settings, SparsePca, Threads);
    traits!([Display] Warning);
    traits!([std::error::Error] Error);
    traits!([AddAssign] Cost);
    traits!([Index<Shape, Output = f64>] Ref<'_>);
    traits!([IndexMut<Shape, Output = f64>] Mut<'_>, Matrix);
}

#[test]
fn every_released_item_keeps_its_type_and_every_choice_its_name() {
    let _ = [views::<f64>, views::<f32>, data::<u32>, data::<usize>];
    let _ = [sparse_pca, solver, kernels, errors, implementations];
    assert_eq!([Scale::UnitNorm as usize, Scale::None as usize], [0, 1]);
    names! { Status:
        Converged "converged" MaxIterations "max-iterations" Stalled "stalled"
        Interrupted "interrupted"
    }
    names! { Method:
        Auto "auto" Amanpg "amanpg" AmanpgD "amanpg-d" Manpg "manpg" ManpgD "manpg-d"
        ManpgAda "manpg-ada" ManpgAdaD "manpg-ada-d" Soc "soc" GpowerL1 "gpower-l1"
        GpowerL0 "gpower-l0"
    }
    names! { Backend:
        Tuned "tuned" TunedAvx512 "tuned-avx512" TunedAvx2 "tuned-avx2"
        TunedPortable "tuned-portable" Blas "blas"
    }
    names! { Operation:
        Objective "objective" Gradient "gradient" Penalty "penalty" Projection "projection"
        Retraction "retraction" InverseRetraction "inverse_retraction" Momentum "momentum"
        Weight "weight" Psi "psi" PsiJacobian "psi_jacobian" NewtonSystem "newton_system"
        QuasiNewton "quasi_newton" Polish "polish" Start "start" Other "other"
    }
}
