//! The pieces that the page is made of.

use std::io::{self, Write};

use super::chart::Chart;
use crate::text::shorten;

const MAX_MESSAGES: usize = 20;

pub fn begin_section(out: &mut dyn Write, title: &str, about: &str) -> io::Result<()> {
    writeln!(out, "<section><h2>{title}</h2><p>{about}</p>")
}

pub fn definitions(out: &mut dyn Write, class: &str, terms: &[(&str, String)]) -> io::Result<()> {
    writeln!(out, "<dl class=\"{class}\">")?;
    for (term, value) in terms {
        writeln!(out, "<div><dt>{term}</dt><dd>{value}</dd></div>")?;
    }
    writeln!(out, "</dl>")
}

pub fn figure(out: &mut dyn Write, chart: &Chart, caption: &str) -> io::Result<()> {
    writeln!(out, "<figure>{}<figcaption>{caption}</figcaption></figure>", chart.svg()?)
}

pub fn messages(out: &mut dyn Write, class: &str, messages: &[String]) -> io::Result<()> {
    for message in messages.iter().take(MAX_MESSAGES) {
        writeln!(out, "<p class=\"{class}\">{}</p>", escape(message, 600))?;
    }
    if messages.len() > MAX_MESSAGES {
        let more = messages.len() - MAX_MESSAGES;
        writeln!(out, "<p class=\"{class}\">{more} more are in summary.json.</p>")?;
    }
    Ok(())
}

/// At most `limit` characters of `text`, safe in an element or a quoted attribute.
pub fn escape(text: &str, limit: usize) -> String {
    shorten(text, limit)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
