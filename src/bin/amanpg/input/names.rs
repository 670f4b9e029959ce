//! Users' text: decoded, made distinct, and cited in messages.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use encoding_rs::WINDOWS_1252;

use crate::text::{count, list};

const CITED_CHARACTERS: usize = 40;

/// Reads bytes as UTF-8 if they are, and otherwise as Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Decodes a name, with one notice per file if its encoding had to be guessed.
pub fn decode_name(bytes: &[u8], notices: &mut Vec<String>) -> String {
    const GUESSED: &str = "Took text that is not UTF-8 as Windows-1252";
    let name = decode(bytes);
    if matches!(name, Cow::Owned(_)) && !notices.iter().any(|notice| notice.starts_with(GUESSED)) {
        notices.push(format!("{GUESSED}, as in {} (see --encoding).", cite(bytes)));
    }
    name.trim().to_owned()
}

/// Text in quotes, shortened, with control characters escaped.
pub fn cite(text: impl AsRef<[u8]>) -> String {
    let text = decode(text.as_ref());
    match text.char_indices().nth(CITED_CHARACTERS) {
        Some((end, _)) => format!("{:?}", format!("{}…", &text[..end])),
        None => format!("{text:?}"),
    }
}

/// The message for a column of labels that is not among `columns`.
pub fn no_labels(wanted: &str, columns: &[String]) -> String {
    let message = format!("--group: there is no file or column named {}", cite(wanted));
    match columns {
        [] => message,
        _ => format!("{message}; the columns include {}", list(columns.iter().map(cite))),
    }
}

/// The part of a file that `flag` asks for, or its only one.
#[cfg(any(feature = "archives", feature = "hdf5"))]
pub fn choose<'a>(
    noun: &str,
    flag: &str,
    wanted: Option<&str>,
    parts: &'a [String],
) -> anyhow::Result<&'a str> {
    let all = list(parts.iter().map(cite));
    match (wanted, parts) {
        (_, []) => anyhow::bail!("it has no {noun}"),
        (None, [only]) => Ok(only),
        (None, _) => {
            anyhow::bail!("it has {}; choose one of {all} with {flag}", count(parts.len(), noun))
        }
        (Some(wanted), _) => {
            parts.iter().map(String::as_str).find(|part| *part == wanted).ok_or_else(|| {
                anyhow::anyhow!("{flag}: it has no {noun} named {}, only {all}", cite(wanted))
            })
        }
    }
}

/// Numbers the repeats of a name, and names the nameless, so that a name finds one variable.
pub fn make_distinct(names: &mut [String], notices: &mut Vec<String>) {
    let mut taken = HashSet::with_capacity(names.len());
    let clashes: Vec<usize> = (0..names.len())
        .filter(|&at| names[at].is_empty() || !taken.insert(names[at].as_str()))
        .collect();
    if clashes.is_empty() {
        return;
    }
    let mut taken: HashSet<String> = taken.into_iter().map(str::to_owned).collect();
    let mut repeats = HashMap::new();
    for &at in &clashes {
        let stem = if names[at].is_empty() { "unnamed" } else { &names[at] };
        let repeat = repeats.entry(stem.to_owned()).or_insert(0_usize);
        names[at] = loop {
            *repeat += 1;
            let name = format!("{stem}.{repeat}");
            if taken.insert(name.clone()) {
                break name;
            }
        };
    }
    notices.push(format!(
        "Numbered {} with a repeated or empty name: {}.",
        count(clashes.len(), "variable"),
        list(clashes.iter().map(|&at| cite(&names[at])))
    ));
}
