//! The expression compiler behind `delone_predicates::predicate!`, which documents the language.
//!
//! An item is parsed into a graph of additions and multiplications, and each emitter derives one
//! form of the polynomial from that same graph.

mod bartels;
mod columns;
mod emit;
mod expression;
mod filters;
mod graph;
mod integers;
mod item;
mod lanes;
mod terms;
#[cfg(test)]
mod tests;
mod tokens;

use proc_macro2::TokenStream;

/// Compiles `$crate; items…`. Use it through `delone_predicates::predicate!`.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    compile_items(input.into()).unwrap_or_else(tokens::Error::into_tokens).into()
}

fn compile_items(input: TokenStream) -> tokens::Result<TokenStream> {
    let mut cursor = tokens::Cursor::new(input, proc_macro2::Span::call_site());
    let library = cursor.take_until(';');
    let mut output = TokenStream::new();
    while !cursor.is_empty() {
        output.extend(emit::item(&library, &item::parse(&mut cursor)?));
    }
    Ok(output)
}
