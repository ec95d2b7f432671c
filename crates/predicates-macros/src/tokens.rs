//! A cursor over tokens, and errors that point at them.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;

#[derive(Debug)]
pub struct Error {
    pub span: Span,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

pub fn fail<T>(span: Span, message: impl Into<String>) -> Result<T> {
    Err(Error { span, message: message.into() })
}

impl Error {
    pub fn into_tokens(self) -> TokenStream {
        let message = self.message;
        quote_spanned!(self.span=> ::core::compile_error! { #message })
    }
}

pub struct Cursor {
    /// The tokens still to come, last first.
    rest: Vec<TokenTree>,
    /// Where to point once they run out.
    end: Span,
}

impl Cursor {
    pub fn new(tokens: TokenStream, end: Span) -> Self {
        let mut rest: Vec<_> = tokens.into_iter().collect();
        rest.reverse();
        Self { rest, end }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn peek(&self) -> Option<&TokenTree> {
        self.rest.last()
    }

    pub fn take(&mut self) -> Option<TokenTree> {
        self.rest.pop()
    }

    pub fn span(&self) -> Span {
        self.peek().map_or(self.end, TokenTree::span)
    }

    pub fn eat(&mut self, symbol: char) -> bool {
        let found = matches!(self.peek(), Some(TokenTree::Punct(p)) if p.as_char() == symbol);
        found && self.take().is_some()
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        matches!(self.peek(), Some(TokenTree::Ident(i)) if i == word) && self.take().is_some()
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Self> {
        let inner = match self.peek()? {
            TokenTree::Group(group) if group.delimiter() == delimiter => {
                Self::new(group.stream(), group.span_close())
            }
            _ => return None,
        };
        self.take();
        Some(inner)
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        fail(self.span(), format!("expected {what}"))
    }

    pub fn expect(&mut self, symbol: char) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    pub fn group(&mut self, delimiter: Delimiter, what: &str) -> Result<Self> {
        self.eat_group(delimiter).map_or_else(|| self.expected(what), Ok)
    }

    pub fn name(&mut self) -> Result<Ident> {
        let Some(TokenTree::Ident(name)) = self.peek().cloned() else {
            return self.expected("a name");
        };
        self.take();
        Ok(name)
    }

    pub fn whole_number(&mut self) -> Result<usize> {
        let Some(number) = self.peek().and_then(|token| token.to_string().parse().ok()) else {
            return self.expected("a whole number");
        };
        self.take();
        Ok(number)
    }

    pub fn finish(&self, what: &str) -> Result<()> {
        if self.is_empty() { Ok(()) } else { self.expected(what) }
    }

    /// Everything before the next `symbol`, which is dropped, or before the end.
    pub fn take_until(&mut self, symbol: char) -> TokenStream {
        std::iter::from_fn(|| if self.eat(symbol) { None } else { self.take() }).collect()
    }

    pub fn into_rest(self) -> TokenStream {
        self.rest.into_iter().rev().collect()
    }
}
