//! Well-known text as a tree, in any of its dialects.

use std::fmt;

/// Real systems nest a third as deep.
const MOST_LEVELS: usize = 24;

/// `KEYWORD[values, children]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    pub keyword: String,
    /// As they were written, with any quotes.
    values: Vec<String>,
    pub children: Vec<Node>,
}

impl Node {
    pub fn new(keyword: &str, name: &str) -> Self {
        let name = format!("\"{}\"", name.replace(|c: char| c == '"' || c.is_control(), " "));
        Self { keyword: keyword.into(), values: vec![name], children: Vec::new() }
    }

    pub fn of_numbers(keyword: &str, numbers: &[f64]) -> Self {
        let values = numbers.iter().map(f64::to_string).collect();
        Self { keyword: keyword.into(), values, children: Vec::new() }
    }

    #[must_use]
    pub fn and_number(mut self, number: f64) -> Self {
        self.values.push(number.to_string());
        self
    }

    #[must_use]
    pub fn and_word(mut self, word: &str) -> Self {
        self.values.push(word.into());
        self
    }

    #[must_use]
    pub fn and(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    #[must_use]
    pub fn and_code(self, code: Option<u16>) -> Self {
        let values = |code| vec!["\"EPSG\"".into(), format!("\"{code}\"")];
        self.and(code.map(|code| Self { values: values(code), ..Self::new("AUTHORITY", "") }))
    }

    /// The nodes of `text`. Esri puts a vertical system after the horizontal one.
    pub fn parse(mut text: &str) -> Option<Vec<Self>> {
        let mut nodes = Vec::new();
        while !text.trim().is_empty() {
            let keyword = take_word(&mut text)?;
            nodes.push(Self::take(keyword, &mut text, 0)?);
            text = text.trim_start().trim_start_matches(',');
        }
        Some(nodes)
    }

    fn take(keyword: &str, text: &mut &str, level: usize) -> Option<Self> {
        *text = text.trim_start().strip_prefix(['[', '(']).filter(|_| level < MOST_LEVELS)?;
        let mut node = Self { keyword: keyword.to_ascii_uppercase(), ..Self::default() };
        loop {
            let word = take_word(text)?;
            match text.trim_start().starts_with(['[', '(']) {
                true => node.children.push(Self::take(word, text, level + 1)?),
                false => node.values.push(word.into()),
            }
            let (mark, rest) = text.trim_start().split_at_checked(1)?;
            *text = rest;
            if mark != "," {
                return matches!(mark, "]" | ")").then_some(node);
            }
        }
    }

    /// Removes the nodes of this kind, at every level.
    pub fn prune(&mut self, keyword: &str) {
        self.children.retain(|child| child.keyword != keyword);
        self.children.iter_mut().for_each(|child| child.prune(keyword));
    }

    pub fn is(&self, keywords: &[&str]) -> bool {
        keywords.contains(&self.keyword.as_str())
    }

    pub fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    pub fn parameters(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.is(&["PARAMETER"]))
    }

    pub fn value(&self, at: usize) -> &str {
        self.values.get(at).map_or("", |value| value.trim_matches('"'))
    }

    pub fn name(&self) -> &str {
        self.value(0)
    }

    /// The value at this place, of which the name is 0.
    pub fn number(&self, at: usize) -> Option<f64> {
        self.value(at).parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// Its own EPSG code, rather than that of a part or of another authority.
    pub fn code(&self) -> Option<u16> {
        let mut names = self.children.iter().filter(|child| child.is(&["AUTHORITY", "ID"]));
        let name = names.find(|name| name.name().eq_ignore_ascii_case("EPSG"))?;
        name.value(1).parse().ok().filter(|&code| is_code(code))
    }
}

/// GeoTIFF has other meanings for the numbers below and above.
pub fn is_code(code: u16) -> bool {
    (1024..32_767).contains(&code)
}

/// A quoted text, a number or a keyword.
fn take_word<'a>(text: &mut &'a str) -> Option<&'a str> {
    let (start, mut is_quoted) = (text.trim_start(), false);
    let ends = |mark: char| {
        is_quoted ^= mark == '"';
        !is_quoted && "[](),".contains(mark)
    };
    let (word, rest) = start.split_at(start.find(ends)?);
    *text = rest;
    Some(word.trim_end()).filter(|word| !word.is_empty())
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.values.iter().cloned().chain(self.children.iter().map(Self::to_string));
        write!(f, "{}[{}]", self.keyword, parts.collect::<Vec<_>>().join(","))
    }
}
