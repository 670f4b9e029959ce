//! Which symbol stands for which samples.

use std::cmp::Reverse;
use std::io::{self, Write};

use super::html::escape;
use super::symbol::Symbol;
use crate::results::Groups;
use crate::text::count;

/// Nobody can tell more symbols apart. The smallest groups past this share one.
const MAX_GROUPS: usize = 30;

pub struct Entry {
    pub label: String,
    pub symbol: Symbol,
    pub samples: usize,
}

/// The groups as the plots show them. Without groups it has one nameless entry, and is not drawn.
pub struct Legend {
    title: Option<String>,
    pub entries: Vec<Entry>,
    /// For each sample, its place in `entries`.
    pub of_sample: Vec<usize>,
}

impl Legend {
    pub fn new(groups: Option<&Groups>, samples: usize) -> Self {
        let Some(groups) = groups else {
            let all = Entry { label: String::new(), symbol: Symbol::PLAIN, samples };
            return Self { title: None, entries: vec![all], of_sample: vec![0; samples] };
        };
        let sizes = groups.sizes();
        let mut shown: Vec<usize> = (0..sizes.len()).collect();
        shown.sort_by_key(|&group| Reverse(sizes[group]));
        shown.truncate(MAX_GROUPS);
        shown.sort_unstable();

        let (other, unlabelled) = (shown.len(), shown.len() + 1);
        let place = |group: usize| shown.binary_search(&group).unwrap_or(other);
        let of_sample: Vec<_> =
            groups.of_sample.iter().map(|group| group.map_or(unlabelled, place)).collect();
        let named = shown.iter().zip(0..);
        let named = named.map(|(&group, at)| (groups.labels[group].clone(), Symbol::of_group(at)));
        let rest = [
            (count(sizes.len() - shown.len(), "other group"), Symbol::OTHER),
            ("no label".into(), Symbol::UNLABELLED),
        ];
        let mut entries: Vec<_> =
            named.chain(rest).map(|(label, symbol)| Entry { label, symbol, samples: 0 }).collect();
        of_sample.iter().for_each(|&at| entries[at].samples += 1);
        Self { title: Some(groups.title.clone()), entries, of_sample }
    }

    pub fn has_groups(&self) -> bool {
        self.title.is_some()
    }

    pub fn symbol(&self, sample: usize) -> Symbol {
        self.entries[self.of_sample[sample]].symbol
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(title) = &self.title else {
            return Ok(());
        };
        writeln!(out, "<div class=\"legend\"><strong>{}</strong><ul>", escape(title, 60))?;
        for Entry { label, symbol, samples } in self.entries.iter().filter(|it| it.samples > 0) {
            let (symbol, label) = (symbol.svg(), escape(label, 60));
            writeln!(out, "<li>{symbol}<bdi>{label}</bdi> <small>{samples}</small>")?;
        }
        writeln!(out, "</ul></div>")
    }
}
