//! What `transform` does about absent variables and missing cells.

use amanpg::{Gaps, Normalize};
use anyhow::{Result, bail};

use crate::input::{Dataset, Missing};
use crate::results::{Matching, Names, StoredModel, uses};
use crate::terminal;
use crate::text::{count, some_of};

/// How gaps are scored, if `missing` allows those of this input. The stored model alone decides, so
/// a sample's scores do not depend on its company.
pub fn treatment(
    dataset: &Dataset,
    stored: &StoredModel,
    matching: &Matching,
    missing: Missing,
) -> Result<Gaps> {
    let mut has_gaps = vec![false; dataset.variables()];
    dataset.for_each(|_, variable, value| has_gaps[variable] |= value.is_nan());
    let is_used =
        |&j: &usize| matching.rows[j].is_some_and(|row| uses(stored.model.loadings(), row));
    let names = Names::variables(dataset.variable_names.as_deref());
    let incomplete = (0..has_gaps.len()).filter(|&j| has_gaps[j]).filter(is_used);
    let incomplete: Vec<_> = incomplete.map(|j| names.get(j).into_owned()).collect();

    for (variables, fault) in [(&matching.absent, "lacks"), (&incomplete, "has missing cells in")] {
        if variables.is_empty() {
            continue;
        }
        let (how_many, which) = (count(variables.len(), "variable"), some_of(variables));
        let fault = format!("the input {fault} {how_many} that the loadings use: {which}");
        let project = "--missing project scores each sample from what it has";
        match missing {
            Missing::Project => terminal::note(format!("Took least-squares scores, as {fault}.")),
            _ if !stored.knows_means => {
                bail!(
                    "{fault}; the fit did not centre, so it stored no means to stand in, but {project}"
                )
            }
            Missing::Mean => terminal::warning(format!("{fault}; the stored means stand in")),
            _ => bail!("{fault}; {project}, and --missing mean lets the stored means stand in"),
        }
    }

    let whole =
        matching.rows.iter().zip(has_gaps).filter(|(row, has_gaps)| row.is_some() && !has_gaps);
    let lacking = stored.model.variables() - stored.uncounted.len() - whole.count();
    if stored.model.normalize() == Normalize::Counts && lacking > 0 {
        terminal::warning(format!(
            "the samples' totals are estimates, as the input lacks all or part of {} that the fit counted",
            count(lacking, "variable")
        ));
    }
    Ok(if missing == Missing::Project { Gaps::Project } else { Gaps::Mean })
}
