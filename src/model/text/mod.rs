//! Files as they are really saved: their encodings, and TOML with errors that say what to do.

mod encoding;
mod keys;

#[cfg(test)]
pub use encoding::decode;
pub use encoding::read;
pub(super) use keys::{BACKSLASH_ADVICE, check_version};
pub use keys::{check_format, from_toml};

/// `text` with ordinary spaces and minus signs, and without invisible characters.
pub(super) fn with_plain_signs(text: &str) -> String {
    let plain = |c: char| match c {
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        '−' | '–' => Some('-'),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    };
    text.chars().filter_map(plain).collect()
}

/// `text` with straight quotes for a word processor's.
pub(super) fn with_plain_quotes(text: &str) -> String {
    text.replace(['“', '”', '„', '«', '»'], "\"").replace(['‘', '’', '‚', '′'], "'")
}
