//! Weka's ARFF files, with dense or sparse rows. Attributes that are labels are not variables.

mod rows;
mod syntax;

use anyhow::{Context, Result, bail, ensure};

use rows::Rows;
use syntax::{cells, token};

use super::dataset::Dataset;
use super::limits;
use super::lines::Lines;
use super::names::{cite, decode};
use super::options::InputOptions;
use super::table::{Layout, Role};

/// What a numeric attribute is called when it is the outcome.
const OUTCOMES: &[&str] = &["class", "label", "target"];

struct Attribute {
    name: String,
    kind: Kind,
}

#[derive(PartialEq)]
enum Kind {
    Numeric,
    /// With its levels, of which a sparse row leaves out the first.
    Nominal(Vec<String>),
    Text,
}

pub fn read(mut lines: Lines, options: &InputOptions) -> Result<Dataset> {
    let attributes = read_attributes(&mut lines)?;
    let names = attributes.iter().map(|attribute| attribute.name.clone()).collect();
    let mut notices = vec!["Took it as an ARFF file.".to_owned()];
    let known = InputOptions { plain_table: true, ..options.clone() };
    let layout = Layout::settle(roles(&attributes), Some(names), &known, &mut notices)?;
    let mut rows = Rows::new(&attributes, &layout)?;
    let extent = lines.extent.clone();
    while let Some(line) = lines.next_line()? {
        if !matches!(line.text.trim_ascii(), [] | [b'%', ..]) {
            rows.push(line).with_context(|| format!("line {}", line.number))?;
            extent.check_forecast(rows.bytes())?;
        }
    }
    Ok(rows.finish(notices)?.transposed_if(options.variables_in_rows))
}

/// Reads up to and including `@data`.
fn read_attributes(lines: &mut Lines) -> Result<Vec<Attribute>> {
    let mut attributes = Vec::new();
    loop {
        let line = lines.next_line()?.context("it ends before @data")?;
        let text = decode(line.text);
        let (keyword, rest) = token(&text, " \t");
        match keyword.to_ascii_lowercase().as_str() {
            "@data" => return Ok(attributes),
            "@attribute" => {
                let (name, rest) = token(rest, " \t{");
                let kind = match token(rest, " \t[").0.to_ascii_lowercase().as_str() {
                    "numeric" | "real" | "integer" => Kind::Numeric,
                    "string" | "date" => Kind::Text,
                    _ if rest.starts_with('{') => Kind::Nominal(cells(&rest[1..]).collect()),
                    _ => bail!("line {}: the type {} is not read", line.number, cite(rest)),
                };
                ensure!(attributes.len() < limits::MAX_TABLE_COLUMNS, "it has too many attributes");
                attributes.push(Attribute { name, kind });
            }
            "" | "@relation" => {}
            _ => bail!("line {} ({}) declares no attribute", line.number, cite(line.text)),
        }
    }
}

fn roles(attributes: &[Attribute]) -> Vec<Role> {
    let is_outcome = |name: &str| OUTCOMES.iter().any(|word| word.eq_ignore_ascii_case(name));
    // Levels such as {0,1} are measurements only where nothing else is. The last is the class.
    let is_all_nominal = attributes.iter().all(|attribute| attribute.kind != Kind::Numeric);
    let role = |(at, Attribute { name, kind }): (usize, &Attribute)| match kind {
        _ if is_outcome(name) => Role::Text,
        Kind::Numeric => Role::Value,
        Kind::Text if at == 0 => Role::Name,
        Kind::Nominal(levels) if is_all_nominal && at + 1 < attributes.len() => {
            let are_numbers = levels.iter().all(|level| level.parse::<f64>().is_ok());
            if are_numbers { Role::Value } else { Role::Text }
        }
        _ => Role::Text,
    };
    attributes.iter().enumerate().map(role).collect()
}
