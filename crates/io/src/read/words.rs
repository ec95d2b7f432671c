//! Text from a file as names: its encoding, and its words.

use std::borrow::Cow;

/// A name from a file: UTF-8 if it is valid, and otherwise Latin-1.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), Cow::Borrowed)
}

/// The words of a name in lower case, without a unit in brackets: `pointX (m)` has `point`, `x`.
pub fn name_words(name: &str) -> Vec<String> {
    let name = name.trim_start_matches(['(', '[']).split(['(', '[']).next().unwrap_or_default();
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for letter in name.chars() {
        if !letter.is_alphanumeric() || (letter.is_uppercase() && previous.is_lowercase()) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
        previous = letter;
    }
    words.retain(|word| !word.is_empty());
    words
}
