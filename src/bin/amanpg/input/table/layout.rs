//! What each column of a table is for, once its program and the user have had their say.

use anyhow::{Result, bail, ensure};

use super::vocabulary;
use crate::input::names::cite;
use crate::input::options::InputOptions;
use crate::input::producers::{Producer, matcher};
use crate::text::{count, list};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The names of the rows.
    Name,
    Value,
    /// Handed over as text, to label the rows.
    Label,
    /// A `+` in it marks a row that is no measurement.
    Mark,
    /// Left out as an annotation.
    Text,
    /// Left out at the user's wish.
    Skipped,
    /// A margin, which must stay empty.
    Blank,
}

/// The role of each column, and its name if there is a header.
pub struct Layout {
    pub roles: Vec<Role>,
    pub names: Option<Vec<String>>,
    /// The program that the header shows.
    pub producer: Option<&'static Producer>,
}

impl Layout {
    /// Amends the `roles` that the cells or the format suggest, and gives notice of what is left out.
    pub fn settle(
        roles: Vec<Role>,
        names: Option<Vec<String>>,
        options: &InputOptions,
        notices: &mut Vec<String>,
    ) -> Result<Self> {
        let mut layout = Self { roles, names, producer: None };
        let skipped = layout.find_skipped(&options.skip_columns)?;
        if !options.plain_table && !options.covariance {
            layout.recognise(&skipped, options);
        }
        layout.keep_matching(options)?;
        skipped.into_iter().for_each(|at| layout.roles[at] = Role::Skipped);
        let is_label = |name: &str| Some(name) == options.label_column.as_deref();
        if let (Some(&at), false) = (layout.named(is_label).first(), options.variables_in_rows) {
            layout.roles[at] = Role::Label;
        }
        for (role, kind) in [
            (Role::Text, "text or annotation column"),
            (Role::Blank, "empty column"),
            (Role::Skipped, "unwanted column"),
        ] {
            let columns = layout.with_role(role).count();
            if columns > 0 {
                let labels = list(layout.with_role(role).map(|at| layout.label(at)));
                notices.push(format!("Left out {}: {labels}.", count(columns, kind)));
            }
        }
        Ok(layout)
    }

    /// The same where only `--columns` and `--skip-columns` are left to apply.
    pub fn of_known_format(
        roles: Vec<Role>,
        names: Option<Vec<String>>,
        options: &InputOptions,
        notices: &mut Vec<String>,
    ) -> Result<Self> {
        let options = InputOptions { plain_table: true, label_column: None, ..options.clone() };
        Self::settle(roles, names, &options, notices)
    }

    fn find_skipped(&self, wanted: &[String]) -> Result<Vec<usize>> {
        let width = self.roles.len();
        let mut skipped = Vec::new();
        for wanted in wanted {
            match (self.named(|name| name == wanted), wanted.parse::<usize>()) {
                (columns, _) if !columns.is_empty() => skipped.extend(columns),
                (_, Ok(number @ 1..)) if number <= width => skipped.push(number - 1),
                _ => bail!(
                    "--skip-columns: none of the {width} columns has the name or number {}",
                    cite(wanted)
                ),
            }
        }
        skipped.sort_unstable();
        Ok(skipped)
    }

    /// Applies what is known of the program that wrote the header, if anything.
    fn recognise(&mut self, skipped: &[usize], options: &InputOptions) {
        let Some(producer) = self.names.as_deref().and_then(Producer::of_header) else {
            return;
        };
        self.producer = Some(producer);
        let is_skipped = |at: &usize| skipped.binary_search(at).is_ok();
        let mut others = self.named(matcher(producer.annotations));
        let mut kinds = producer.measurements.iter().map(|glob| self.named(matcher(&[glob])));
        let best = kinds.find(|columns| !columns.iter().all(is_skipped));
        if let (Some(best), true) = (best, options.columns.is_empty()) {
            others.extend(self.with_role(Role::Value).filter(|at| best.binary_search(at).is_err()));
        }
        // Who leaves out such columns by hand has described the table, and gets the rows as they are.
        let is_described = others.iter().any(is_skipped);
        for at in others {
            if self.roles[at] == Role::Value {
                self.roles[at] = Role::Text;
            }
        }
        if is_described {
            return;
        }
        self.named(matcher(producer.marks)).into_iter().for_each(|at| self.roles[at] = Role::Mark);
        let best = producer.row_names.iter().find_map(|glob| self.named(matcher(&[glob])).pop());
        if let (Some(best), None) = (best, options.row_names) {
            let guessed = self.roles.iter_mut().filter(|role| **role == Role::Name);
            guessed.for_each(|role| *role = Role::Text);
            self.roles[best] = Role::Name;
        }
    }

    /// Applies `--columns`.
    fn keep_matching(&mut self, options: &InputOptions) -> Result<()> {
        if options.columns.is_empty() {
            return Ok(());
        }
        ensure!(self.names.is_some(), "--columns needs names, and it has none; see --header");
        let mut is_wanted = vec![false; self.roles.len()];
        for pattern in &options.columns {
            let columns = self.named(|name| pattern.as_str() == name || pattern.matches(name));
            ensure!(
                columns.iter().any(|&at| self.roles[at] == Role::Value),
                "--columns: no column of numbers matches {}; they are {}",
                cite(pattern.as_str()),
                list(self.with_role(Role::Value).map(|at| self.label(at)))
            );
            columns.into_iter().for_each(|at| is_wanted[at] = true);
        }
        for (role, is_wanted) in self.roles.iter_mut().zip(is_wanted) {
            if *role == Role::Value && !is_wanted {
                *role = Role::Skipped;
            }
        }
        Ok(())
    }

    /// Names the columns of values that are called like labels or look like an index, unless the
    /// user has stated their role.
    pub fn suspects_notice(
        &self,
        looks_like_index: impl Fn(usize) -> bool,
        is_stated: impl Fn(usize) -> bool,
    ) -> Option<String> {
        let is_label = |at: usize| self.names.iter().any(|names| vocabulary::is_label(&names[at]));
        let is_suspect = |&at: &usize| (is_label(at) || looks_like_index(at)) && !is_stated(at);
        let suspects =
            list(self.with_role(Role::Value).filter(is_suspect).map(|at| self.label(at)));
        (!suspects.is_empty()).then(|| {
            format!(
                "Kept as data what may be an index, a label or a total: column {suspects} (see \
                 --skip-columns and --row-names)."
            )
        })
    }

    /// The columns whose names pass `test`.
    fn named(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let names = self.names.iter().flatten().enumerate();
        names.filter(|(_, name)| test(name)).map(|(at, _)| at).collect()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |&at| self.roles[at] == role)
    }

    /// The names of the columns of values.
    pub fn value_names(&self) -> Option<Vec<String>> {
        let names = self.names.as_ref()?;
        Some(self.with_role(Role::Value).map(|at| names[at].clone()).collect())
    }

    /// A column's number from 1, and its name if it has one.
    pub fn label(&self, at: usize) -> String {
        match self.names.as_ref().and_then(|names| names.get(at)) {
            Some(name) if !name.is_empty() => format!("{} ({})", at + 1, cite(name)),
            _ => (at + 1).to_string(),
        }
    }
}
