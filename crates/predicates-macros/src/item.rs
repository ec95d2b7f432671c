//! One `fn` or `struct` item: its attributes, its arguments and the graph of its body.

use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::quote;

use crate::expression::Scope;
use crate::graph::{Graph, Input, Node};
use crate::tokens::{Cursor, Result, fail};

/// Keeps error coefficients, exponent ranges and the generated code within reason.
const LARGEST_DEGREE: u32 = 32;
const MOST_ROUNDINGS: u32 = 4096;
const LONGEST_VECTOR: usize = 64;

pub struct Item {
    pub attributes: TokenStream,
    pub stages: Option<TokenStream>,
    pub visibility: TokenStream,
    pub is_function: bool,
    pub name: Ident,
    pub parameters: Vec<Parameter>,
    pub graph: Graph,
}

pub struct Parameter {
    pub name: Ident,
    pub scalar: Ident,
    pub length: Option<usize>,
}

pub fn parse(cursor: &mut Cursor) -> Result<Item> {
    let (mut attributes, mut stages) = (TokenStream::new(), None);
    while cursor.eat('#') {
        let span = cursor.span();
        let mut attribute = cursor.group(Delimiter::Bracket, "an attribute")?;
        if attribute.eat_word("stages") {
            let list = attribute.group(Delimiter::Parenthesis, "a list of stages")?;
            stages = Some((span, list.into_rest()));
        } else {
            let attribute = attribute.into_rest();
            attributes.extend(quote!(#[#attribute]));
        }
    }
    let visibility = visibility(cursor);
    let is_function = cursor.eat_word("fn");
    if !is_function && !cursor.eat_word("struct") {
        return cursor.expected("`fn` or `struct`");
    }
    if let (Some((span, _)), false) = (&stages, is_function) {
        return fail(*span, "stages belong to a `fn`; a `struct` is the polynomial alone");
    }
    let name = cursor.name()?;

    let mut list = cursor.group(Delimiter::Parenthesis, "the arguments, in parentheses")?;
    let (mut scope, mut inputs, mut parameters) = (Scope::default(), Vec::new(), Vec::new());
    while !list.is_empty() {
        parameters.push(parameter(&mut list, &mut scope, &mut inputs)?);
        if !list.eat(',') {
            list.finish("`,`")?;
        }
    }
    let span = cursor.span();
    let body = cursor.group(Delimiter::Brace, "the polynomial, in braces, with no return type")?;
    let root = scope.body(body)?;
    let graph = scope.builder.finish(root, inputs);
    let shape = graph.profiles()[root];
    if graph.leaves.is_empty() {
        return fail(span, "the polynomial uses none of its arguments");
    } else if shape.degree > LARGEST_DEGREE {
        return fail(span, format!("the degree is above {LARGEST_DEGREE}"));
    } else if shape.roundings > MOST_ROUNDINGS {
        return fail(span, format!("a term goes through more than {MOST_ROUNDINGS} operations"));
    }
    let stages = stages.map(|(_, list)| list);
    Ok(Item { attributes, stages, visibility, is_function, name, parameters, graph })
}

fn visibility(cursor: &mut Cursor) -> TokenStream {
    // A `$vis` fragment of another macro arrives wrapped.
    if let Some(wrapped) = cursor.eat_group(Delimiter::None) {
        return wrapped.into_rest();
    } else if !cursor.eat_word("pub") {
        return TokenStream::new();
    }
    match cursor.eat_group(Delimiter::Parenthesis).map(Cursor::into_rest) {
        Some(scope) => quote!(pub(#scope)),
        None => quote!(pub),
    }
}

fn parameter(cursor: &mut Cursor, scope: &mut Scope, inputs: &mut Vec<Input>) -> Result<Parameter> {
    let (mut degree, mut rounded) = (1, false);
    while cursor.eat('#') {
        let mut attribute = cursor.group(Delimiter::Bracket, "an attribute")?;
        if attribute.eat_word("squared") {
            degree = 2;
        } else if attribute.eat_word("rounded") {
            rounded = true;
        } else {
            return attribute.expected("`squared` or `rounded`");
        }
        attribute.finish("`]`")?;
    }
    let name = cursor.name()?;
    cursor.expect(':')?;
    let (scalar, length) = match cursor.eat_group(Delimiter::Bracket) {
        Some(mut array) => {
            let scalar = scalar(&mut array)?;
            array.expect(';')?;
            let (span, length) = (array.span(), array.whole_number()?);
            if !(1..=LONGEST_VECTOR).contains(&length) {
                return fail(span, format!("a vector has 1 to {LONGEST_VECTOR} entries"));
            }
            array.finish("`]`")?;
            (scalar, Some(length))
        }
        None => (scalar(cursor)?, None),
    };
    let (rounding, least_normal) = match (rounded, scalar == "f32") {
        (false, _) => (0.0, 0.0),
        (true, false) => (1.0, f64::MIN_POSITIVE),
        (true, true) => (2_f64.powi(53 - 24), f64::from(f32::MIN_POSITIVE)),
    };
    let entries = (0..length.unwrap_or(1)).map(|axis| {
        let column = (degree, length.filter(|_| degree == 1).map(|_| axis));
        inputs.push(Input { degree, column, rounding, least_normal });
        scope.builder.node(Node::Input(inputs.len() - 1))
    });
    let entries = entries.collect();
    if scope.names.insert(name.to_string(), entries).is_some() {
        return fail(name.span(), format!("two arguments are named `{name}`"));
    }
    Ok(Parameter { name, scalar, length })
}

fn scalar(cursor: &mut Cursor) -> Result<Ident> {
    let span = cursor.span();
    match cursor.name() {
        Ok(name) if name == "f64" || name == "f32" => Ok(name),
        _ => fail(span, "expected `f64`, `f32` or an array of one of them"),
    }
}
