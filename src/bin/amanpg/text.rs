//! Numbers and names as people read them, for the terminal and the report alike.

const LISTED_ITEMS: usize = 8;

/// About `digits` significant digits, with an exponent only for very large or small values.
pub fn number(value: f64, digits: usize) -> String {
    let magnitude = value.abs();
    if magnitude == 0.0 {
        "0".into()
    } else if (1e-3..1e7).contains(&magnitude) {
        let decimals = digits as f64 - 1.0 - magnitude.log10().floor();
        format!("{value:.*}", decimals.max(0.0) as usize)
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

/// A setting as the user would type it.
pub fn setting(value: f64) -> String {
    rounded(value, 6)
}

/// Up to `digits` significant digits, without trailing zeros.
pub fn rounded(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    format!("{rounded:?}").trim_end_matches(".0").into()
}

/// A share from 0 to 1 as a percentage.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// A time in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{} ms", number(1e3 * seconds, 3))
    } else {
        format!("{} s", number(seconds, 3))
    }
}

/// A count with its noun, as in "1 sample" and "2 samples".
pub fn count(how_many: usize, noun: &str) -> String {
    format!("{how_many} {noun}{}", if how_many == 1 { "" } else { "s" })
}

/// User's text on one line of at most `limit` characters, unable to steer a terminal.
pub fn shorten(text: &str, limit: usize) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = characters.by_ref().take(limit).collect();
    if characters.next().is_some() {
        short.pop();
        short.push('…');
    }
    short
}

/// The first few of `items`, and how many more there are.
pub fn list(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(LISTED_ITEMS).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A [`list`] of the user's names.
pub fn some_of(names: &[impl AsRef<str>]) -> String {
    list(names.iter().map(|name| shorten(name.as_ref(), 40)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_digits_at_any_size() {
        assert_eq!(number(-8582.28912, 7), "-8582.289");
        assert_eq!(number(0.012345, 3), "0.0123");
        assert_eq!(number(123456.7, 3), "123457");
        assert_eq!(number(1.5e200, 3), "1.50e200");
        assert_eq!(setting(10.0), "10");
        assert_eq!(setting(0.1 + 0.2), "0.3");
    }

    #[test]
    fn shortened_text_has_no_control_characters() {
        assert_eq!(shorten("a\u{1b}[2J\nb", 9), "a [2J b");
        assert_eq!(shorten("αβγδε", 4), "αβγ…");
    }
}
