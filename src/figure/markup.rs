//! Users' text inside SVG and HTML, where it must stay text.

/// `text` as character data or an attribute's value, in SVG or HTML.
pub fn escape(text: &str) -> String {
    let allowed = |c: &char| *c == '\n' || !(c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'));
    let text: String = text.chars().filter(allowed).collect();
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}
