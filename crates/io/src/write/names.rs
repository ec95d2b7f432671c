//! Users' column names, made safe for each kind of header. Whatever a name holds, it stays one
//! name: it cannot end a line, a string or a tag, nor take the place of another field.

use std::collections::HashSet;
use std::fmt::Write;

use crate::{Attribute, TextColumn};

/// Readers of the line-based formats hold a name in a buffer of 256 bytes; escapes triple a byte.
const MAX_WORD_BYTES: usize = 80;

/// A name for each attribute: cleaned, not empty, and distinct from the others and `reserved`.
pub(super) fn distinct(
    attributes: &[Attribute],
    reserved: &[&str],
    clean: fn(&str) -> String,
) -> Vec<String> {
    with_texts(attributes, &[], reserved, clean).0
}

/// Likewise, and then a name for each column of `texts`. One that [`spells`] an attribute
/// takes its place and its name.
pub(super) fn with_texts(
    attributes: &[Attribute],
    texts: &[TextColumn],
    reserved: &[&str],
    clean: fn(&str) -> String,
) -> (Vec<String>, Vec<String>) {
    let mut taken: HashSet<String> = reserved.iter().map(|&name| name.to_owned()).collect();
    let mut name = |given: &str| {
        let base = clean(if given.is_empty() { "value" } else { given });
        let (mut name, mut copy) = (base.clone(), 1);
        while !taken.insert(name.clone()) {
            copy += 1;
            name = format!("{base}_{copy}");
        }
        name
    };
    let of_attributes: Vec<_> = attributes.iter().map(|attribute| name(&attribute.name)).collect();
    let of_texts = texts.iter().map(|texts| {
        let twin = attributes.iter().position(|attribute| spells(texts, attribute));
        twin.map_or_else(|| name(&texts.name), |at| of_attributes[at].clone())
    });
    let of_texts = of_texts.collect();
    (of_attributes, of_texts)
}

/// Whether `texts` has the digits of `attribute`, such as `00501`, under the same name. Once either has
/// been changed, both are written.
fn spells(texts: &TextColumn, attribute: &Attribute) -> bool {
    let agree = |(text, &value): (Option<&str>, &f64)| {
        let number = text.and_then(|text| text.trim().replace(',', ".").parse::<f64>().ok());
        number.filter(|number| !number.is_nan()) == Some(value).filter(|value| !value.is_nan())
    };
    texts.name == attribute.name && texts.iter().zip(&attribute.values).all(agree)
}

/// The attributes to write beside `texts`, with their `names`.
pub(super) fn unspelled<'a>(
    names: Vec<String>,
    attributes: &'a [Attribute],
    texts: &[TextColumn],
) -> Vec<(String, &'a Attribute)> {
    names.into_iter().zip(attributes).filter(|it| !is_spelled(it.1, texts)).collect()
}

pub(super) fn is_spelled(attribute: &Attribute, texts: &[TextColumn]) -> bool {
    texts.iter().any(|texts| spells(texts, attribute))
}

/// An ASCII identifier, which is all that strict PLY readers accept.
pub(super) fn identifier(name: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    let word: String = name.chars().take(MAX_WORD_BYTES).map(safe).collect();
    let starts_well = word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    // Some readers find the end of the header by searching for this word.
    (if starts_well { word } else { format!("_{word}") }).replace("end_header", "end-header")
}

/// A word of legacy VTK, whose readers decode `%20`.
pub(super) fn percent_encoded(name: &str) -> String {
    percent_escaped(short(name))
}

/// Likewise, of any length.
pub(super) fn percent_escaped(text: &str) -> String {
    let mut word = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_graphic() && !b"%\"".contains(&byte) {
            word.push(byte.into());
        } else {
            let _ = write!(word, "%{byte:02X}");
        }
    }
    word
}

/// What may stand between double quotes on one line, in a format without escapes.
pub(super) fn quotable(name: &str) -> String {
    printable(short(name)).replace('"', "'")
}

/// The content of an XML attribute or element.
pub(super) fn xml(name: &str) -> String {
    let escapes = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&apos;")];
    escapes.iter().fold(printable(name), |text, (raw, escaped)| text.replace(*raw, escaped))
}

/// XML has no way to write most control characters, nor these two non-characters.
pub(super) fn printable(name: &str) -> String {
    name.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ")
}

fn short(name: &str) -> &str {
    let end = (0..=MAX_WORD_BYTES).rev().find(|&end| name.is_char_boundary(end));
    &name[..end.unwrap_or(0)]
}
