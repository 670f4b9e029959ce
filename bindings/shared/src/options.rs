//! From arguments to the library's builder and model.

use amanpg::{Execution, Model, Scale, Settings, SparsePca, Threads};

use crate::{Arguments, Failure, Result, Value};

const TARGETS: [&str; 3] = ["lambda", "sparsity", "nonzeros"];

/// Sets on a builder what was given.
pub(crate) trait With: Sized {
    fn with<T>(self, given: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match given {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> With for Builder {}

impl Arguments {
    pub(crate) fn is_auto(&self, name: &str) -> bool {
        matches!(self.get(name), Some(Value::Text(text)) if text == "auto")
    }

    pub(crate) fn execution(&self) -> Result<Execution> {
        Ok(Execution::new().with(self.count("threads")?.map(Threads::Count), Execution::threads))
    }

    /// All the options, but for those that are `"auto"`.
    pub(crate) fn builder(&self) -> Result<SparsePca> {
        let given: Vec<_> = TARGETS.into_iter().filter(|name| self.get(name).is_some()).collect();
        if let [first, second, ..] = given[..] {
            let [first, second] = [first, second].map(|name| self.label(name));
            return Err(Failure::Argument(format!("give {first} or {second}, but not both")));
        }
        let settings = Settings::new()
            .with(self.choice("method")?, Settings::method)
            .with(self.number("tolerance")?, Settings::tolerance)
            .with(self.count("max_iterations")?, Settings::max_iterations);
        let scale = self.flag("scale")?.map(|on| if on { Scale::UnitNorm } else { Scale::None });
        let components = if self.is_auto("components") { None } else { self.count("components")? };
        let nonzeros = if self.is_auto("nonzeros") { None } else { self.counts("nonzeros")? };
        let builder = SparsePca::new()
            .settings(settings)
            .execution(self.execution()?)
            .with(components, SparsePca::components)
            .with(self.numbers("lambda")?, SparsePca::lambdas)
            .with(self.number("sparsity")?, SparsePca::sparsity)
            .with(nonzeros.as_deref(), SparsePca::nonzeros)
            .with(self.flag("center")?, SparsePca::center)
            .with(scale, SparsePca::scale)
            .with(self.choice("normalize")?, SparsePca::normalize)
            .with(self.count("min_samples")?, SparsePca::min_samples)
            .with(self.flag("reduced_precision")?, SparsePca::reduced_precision)
            .with(self.count("starts")?, SparsePca::starts)
            .with(self.seed()?, SparsePca::seed);
        Ok(match self.get("start") {
            Some(Value::Text(_)) => builder.with(self.choice("start")?, SparsePca::start_from),
            _ => builder.with(self.matrix("start")?, SparsePca::start),
        })
    }

    pub(crate) fn seed(&self) -> Result<Option<u64>> {
        Ok(self.count("seed")?.map(|seed| seed as u64))
    }

    /// The model whose parts a fit returned under the same names.
    pub(crate) fn model(&self) -> Result<Model> {
        let list = |name| self.numbers(name)?.ok_or_else(|| self.must_be(name, "given"));
        let loadings = self.matrix("loadings")?.ok_or_else(|| self.must_be("loadings", "given"))?;
        let normalize = self.choice("normalize")?.unwrap_or_default();
        Ok(Model::new(loadings, list("means")?.to_vec(), list("scales")?.to_vec())?
            .with_normalize(normalize, self.number("sample_total")?)?
            .with_left_out(self.counts("left_out")?.unwrap_or_default())?)
    }
}
