//! Cuts ARFF's lines into words, which either kind of quote may enclose.

use anyhow::{Result, bail};

use crate::input::names::cite;

/// The pairs `index value` that follow an opening brace.
pub fn sparse_cells(mut rest: &str, attributes: usize) -> Result<Vec<(usize, String)>> {
    let mut row: Vec<(usize, String)> = Vec::new();
    while !rest.trim_start().starts_with('}') {
        let (index, after) = token(rest, " \t");
        let least = row.last().map_or(0, |last| last.0 + 1);
        let Some(index) = index.parse().ok().filter(|at| (least..attributes).contains(at)) else {
            bail!("expected an index from {least} below {attributes}, or }}, at {}", cite(rest));
        };
        let (cell, after) = token(after, ",}");
        row.push((index, cell));
        rest = after.strip_prefix(',').unwrap_or(after);
    }
    Ok(row)
}

/// The cells up to a comment or a closing brace. Weka takes commas, tabs and spaces between them.
pub fn cells(text: &str) -> impl Iterator<Item = String> {
    let (mut rest, ends) = (text.trim_start(), if text.contains(',') { ",}" } else { " \t}" });
    std::iter::from_fn(move || {
        if rest.is_empty() || rest.starts_with(['%', '}']) {
            return None;
        }
        let (cell, after) = token(rest, ends);
        rest = after.strip_prefix(',').unwrap_or(after).trim_start();
        Some(cell)
    })
}

/// The first word, which is in quotes or goes up to a comment or one of `ends`, and the rest.
pub fn token<'a>(text: &'a str, ends: &str) -> (String, &'a str) {
    let text = text.trim_start();
    let Some(quote) = text.chars().next().filter(|first| "'\"".contains(*first)) else {
        let end = text.find(|c| c == '%' || ends.contains(c)).unwrap_or(text.len());
        return (text[..end].trim_end().into(), text[end..].trim_start());
    };
    let (mut word, mut characters) = (String::new(), text[1..].chars());
    while let Some(character) = characters.next().filter(|&character| character != quote) {
        word.extend(if character == '\\' { characters.next() } else { Some(character) });
    }
    (word, characters.as_str().trim_start())
}
