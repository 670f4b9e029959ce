//! How well `select` does on planted data, and what it costs.
//!
//! `cargo bench --bench selection -- [RUNS [PART OF A ROW'S NAME]]`. With `AMANPG_DATA` set to the
//! folder of the public data sets, the costs follow.

#[path = "../tests/library/select/planted.rs"]
mod planted;
#[path = "../tests/library/support/real.rs"]
mod real;

use std::time::Instant;

use amanpg::select::{CrossValidation, ParallelAnalysis, Subsampling};
use amanpg::{Execution, Result, Scale, SparsePca, Threads};
use planted::{Design, Planted};

const SUBSAMPLES: usize = 40;

fn designs() -> Vec<(&'static str, Design, Scale)> {
    let base = Design::default();
    let within = |low, high| Design { correlations: low..=high, ..base.clone() };
    let scaled = [
        ("correlation 0.8", within(0.8, 0.8)),
        ("correlation 0.5", base.clone()),
        ("correlation 0.35", within(0.35, 0.35)),
        ("correlation 0.25", within(0.25, 0.25)),
        ("correlations 0.4 to 0.9", within(0.4, 0.9)),
        ("groups of 10", Design { sizes: 10..=10, ..base.clone() }),
        ("groups of 50", Design { sizes: 50..=50, ..within(0.9, 0.9) }),
        ("uneven loadings", Design { least_loading: 0.5, ..within(0.7, 0.7) }),
        ("correlated factors", Design { between: 0.3, ..within(0.7, 0.7) }),
        ("dominant factor", Design { dominant: 1.5, ..within(0.6, 0.6) }),
        ("heavy tails", Design { has_heavy_tails: true, ..base.clone() }),
        ("1000 × 60", Design { shape: (1000, 60), sizes: 3..=10, ..within(0.3, 0.9) }),
        ("noise", Design { groups: 0..=0, ..base.clone() }),
        ("noise, heavy tails", Design { groups: 0..=0, has_heavy_tails: true, ..base.clone() }),
        ("noise, 30 × 200", Design { groups: 0..=0, shape: (30, 200), ..base.clone() }),
    ];
    let mut designs = Vec::from(scaled.map(|(name, design)| (name, design, Scale::UnitNorm)));
    designs.push(("unscaled", within(0.4, 0.9), Scale::None));
    designs
}

/// One run's figures.
struct Outcome {
    is_count_right: bool,
    called_noise: usize,
    components: usize,
    f1: f64,
    /// The least frequency of a planted variable, and the greatest of any other.
    frequencies: (f64, f64),
}

fn run(planted: &Planted, model: &SparsePca) -> Result<Outcome> {
    let choice = ParallelAnalysis::new().run(model, &planted.data)?;
    let model = model.clone().components(planted.factors.max(1));
    let tuning = CrossValidation::new().run(&model, &planted.data)?;
    let model = model.nonzeros(if planted.factors > 0 { &tuning.nonzeros } else { &[20] });
    let fit = model.fit(&planted.data)?;
    let stability = Subsampling::new().subsamples(SUBSAMPLES).run(&model, &planted.data, &fit)?;
    Ok(Outcome {
        is_count_right: choice.components - usize::from(choice.is_noise) == planted.factors,
        called_noise: tuning.curves.iter().filter(|curve| curve.is_noise).count(),
        components: tuning.curves.len(),
        f1: planted.f1(&fit.loadings),
        frequencies: planted.margin(&fit.loadings, &stability.frequencies),
    })
}

fn recovery(runs: u64, filter: &str) -> Result<()> {
    println!(
        "| Data | p right | Components called noise | F1: mean, least | Least true frequency | Greatest other |"
    );
    println!("|---|---|---|---|---|---|");
    for (name, design, scale) in designs().into_iter().filter(|row| row.0.contains(filter)) {
        let model = SparsePca::new().scale(scale);
        let outcomes = (0..runs).map(|seed| run(&design.plant(seed), &model));
        let outcomes = outcomes.collect::<Result<Vec<_>>>()?;
        let sum = |of: fn(&Outcome) -> f64| outcomes.iter().map(of).sum::<f64>();
        let mean = |of| sum(of) / runs as f64;
        println!(
            "| {name} | {} of {runs} | {} of {} | {:.2}, {:.2} | {:.2} | {:.2} |",
            sum(|each| each.is_count_right.into()),
            sum(|each| each.called_noise as f64),
            sum(|each| each.components as f64),
            mean(|each| each.f1),
            outcomes.iter().map(|each| each.f1).fold(f64::NAN, f64::min),
            mean(|each| each.frequencies.0),
            mean(|each| each.frequencies.1),
        );
    }
    Ok(())
}

/// The least time of three calls, and the result.
fn timed<T>(call: impl Fn() -> Result<T>) -> Result<(f64, T)> {
    let once = || {
        let began = Instant::now();
        call().map(|result| (began.elapsed().as_secs_f64(), result))
    };
    let (first, second, (third, result)) = (once()?.0, once()?.0, once()?);
    Ok((first.min(second).min(third), result))
}

fn costs() -> Result<()> {
    let model =
        SparsePca::new().components(4).execution(Execution::new().threads(Threads::Count(1)));
    println!(
        "\n| `nci60`, one thread | One fit | Cross-validation | 100 subsamples |\n|---|---|---|---|"
    );
    let data = real::real_data("nci60");
    let tuning = timed(|| CrossValidation::new().run(&model, &data))?.0;
    for (name, model) in
        [("50 non-zeros", model.clone().nonzeros(&[50])), ("sparsity 0.5", model.clone())]
    {
        let (once, fit) = timed(|| model.fit(&data))?;
        let stability = timed(|| Subsampling::new().run(&model, &data, &fit))?.0;
        println!(
            "| {name} | {once:.3} s | {:.1} fits | {:.1} fits |",
            tuning / once,
            stability / once
        );
    }

    println!("\n| Data | Components | Time | Non-zeros of 4 components |\n|---|---|---|---|");
    for name in ["khan", "nci60", "alon", "digits", "meth_christensen"] {
        let (data, began) = (real::real_data(name), Instant::now());
        let choice = ParallelAnalysis::new().run(&model, &data)?;
        let seconds = began.elapsed().as_secs_f64();
        let nonzeros = CrossValidation::new().run(&model, &data)?.nonzeros;
        println!("| `{name}` | {} | {seconds:.1} s | {nonzeros:?} |", choice.components);
    }
    Ok(())
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let runs = arguments.next().map_or(2, |runs| runs.parse().expect("RUNS must be a number"));
    if runs > 0 {
        recovery(runs, &arguments.next().unwrap_or_default())?;
    }
    if std::env::var_os("AMANPG_DATA").is_some() { costs() } else { Ok(()) }
}
