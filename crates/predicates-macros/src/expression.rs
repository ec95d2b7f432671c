//! The body of a predicate: `let` lines and one expression, over scalars and vectors.

use std::collections::HashMap;

use proc_macro2::{Delimiter, Ident, Literal, Span, TokenTree};

use crate::graph::{Builder, Id, Node};
use crate::tokens::{Cursor, Result, fail};

/// Expanding by cofactors takes a time that grows with the factorial of the size.
const LARGEST_DETERMINANT: usize = 7;

/// The entries of a vector. A scalar has one.
pub type Value = Vec<Id>;

#[derive(Default)]
pub struct Scope {
    pub builder: Builder,
    pub names: HashMap<String, Value>,
}

impl Scope {
    pub fn body(&mut self, mut cursor: Cursor) -> Result<Id> {
        while cursor.eat_word("let") {
            let name = cursor.name()?;
            cursor.expect('=')?;
            let value = self.sum(&mut cursor)?;
            if !cursor.eat(';') {
                return cursor.expected("`+`, `-`, `*` or `;`");
            }
            self.names.insert(name.to_string(), value);
        }
        let start = cursor.span();
        let value = self.sum(&mut cursor)?;
        cursor.finish("`+`, `-`, `*` or the end of the polynomial")?;
        match value[..] {
            [root] => Ok(root),
            _ => fail(start, format!("a vector of {} has no sign: expected a scalar", value.len())),
        }
    }

    fn sum(&mut self, cursor: &mut Cursor) -> Result<Value> {
        let mut left = self.product(cursor)?;
        loop {
            let span = cursor.span();
            let operation = if cursor.eat('+') {
                Node::Add
            } else if cursor.eat('-') {
                Node::Sub
            } else {
                return Ok(left);
            };
            let right = self.product(cursor)?;
            same_length(span, &left, &right)?;
            left =
                left.iter().zip(right).map(|(&a, b)| self.builder.node(operation(a, b))).collect();
        }
    }

    fn product(&mut self, cursor: &mut Cursor) -> Result<Value> {
        let mut left = self.factor(cursor)?;
        loop {
            let span = cursor.span();
            if cursor.eat('/') {
                return fail(span, "a polynomial has no division: multiply by the denominator");
            } else if !cursor.eat('*') {
                return Ok(left);
            }
            let right = self.factor(cursor)?;
            left = match (&left[..], &right[..]) {
                (&[a], _) => right.iter().map(|&b| self.builder.product(a, b)).collect(),
                (_, &[b]) => left.iter().map(|&a| self.builder.product(a, b)).collect(),
                _ => return fail(span, "cannot multiply two vectors: use `dot` or `cross`"),
            };
        }
    }

    fn factor(&mut self, cursor: &mut Cursor) -> Result<Value> {
        if cursor.eat('-') {
            let value = self.factor(cursor)?;
            return Ok(value.into_iter().map(|a| self.builder.node(Node::Neg(a))).collect());
        }
        let mut value = self.atom(cursor)?;
        loop {
            let (span, index) = if let Some(mut inner) = cursor.eat_group(Delimiter::Bracket) {
                let entry = (inner.span(), inner.whole_number()?);
                inner.finish("`]`")?;
                entry
            } else if cursor.eat('.') {
                let field = cursor.name()?;
                match ["x", "y", "z", "w"].iter().position(|axis| field == axis) {
                    Some(index) => (field.span(), index),
                    None => return fail(field.span(), "expected `x`, `y`, `z` or `w`"),
                }
            } else {
                return Ok(value);
            };
            match value.get(index) {
                Some(&entry) => value = vec![entry],
                None => return fail(span, format!("no such entry in a vector of {}", value.len())),
            }
        }
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Result<Value> {
        let span = cursor.span();
        let enclosed = cursor.eat_group(Delimiter::Parenthesis);
        if let Some(mut inner) = enclosed.or_else(|| cursor.eat_group(Delimiter::None)) {
            let value = self.sum(&mut inner)?;
            return inner.finish("`+`, `-`, `*` or `)`").map(|()| value);
        }
        if let Some(inner) = cursor.eat_group(Delimiter::Bracket) {
            return Ok(self.list(inner)?.into_iter().flat_map(|(_, value)| value).collect());
        }
        match cursor.take() {
            Some(TokenTree::Literal(literal)) => {
                Ok(vec![self.builder.node(Node::Constant(constant(&literal)?.to_bits()))])
            }
            Some(TokenTree::Ident(name)) => match cursor.eat_group(Delimiter::Parenthesis) {
                Some(arguments) => self.call(&name, arguments),
                None => match self.names.get(&name.to_string()) {
                    Some(value) => Ok(value.clone()),
                    None => fail(span, format!("`{name}` is neither an argument nor a `let`")),
                },
            },
            _ => fail(span, "expected a name, a number, `(` or `[`"),
        }
    }

    fn list(&mut self, mut cursor: Cursor) -> Result<Vec<(Span, Value)>> {
        let mut values = Vec::new();
        while values.is_empty() || !cursor.is_empty() {
            values.push((cursor.span(), self.sum(&mut cursor)?));
            if !cursor.eat(',') {
                cursor.finish("`+`, `-`, `*` or `,`")?;
            }
        }
        Ok(values)
    }

    fn call(&mut self, function: &Ident, arguments: Cursor) -> Result<Value> {
        let arguments = self.list(arguments)?;
        let span = function.span();
        match (function.to_string().as_str(), &arguments[..]) {
            ("det", rows) => self.determinant(span, rows),
            ("dot", [(_, u), (span, v)]) => same_length(*span, u, v).map(|()| self.dot(u, v)),
            ("norm2", [(_, u)]) => Ok(self.dot(u, u)),
            ("cross", [(_, u), (_, v)]) if u.len() == 3 && v.len() == 3 => {
                Ok([(1, 2), (2, 0), (0, 1)]
                    .map(|(i, j)| self.builder.determinant(&[&[u[i], u[j]], &[v[i], v[j]]]))
                    .to_vec())
            }
            ("dot", _) => fail(span, "`dot` takes two vectors"),
            ("norm2", _) => fail(span, "`norm2` takes one vector"),
            ("cross", _) => fail(span, "`cross` takes two vectors of 3"),
            _ => fail(span, "expected `det`, `dot`, `cross` or `norm2`"),
        }
    }

    fn dot(&mut self, u: &Value, v: &Value) -> Value {
        let terms = u.iter().zip(v).map(|(&a, &b)| self.builder.product(a, b)).collect();
        vec![self.builder.sum(terms)]
    }

    fn determinant(&mut self, span: Span, rows: &[(Span, Value)]) -> Result<Value> {
        let size = rows.len();
        if size > LARGEST_DETERMINANT {
            return fail(span, format!("a determinant has at most {LARGEST_DETERMINANT} rows"));
        }
        if let Some((span, row)) = rows.iter().find(|(_, row)| row.len() != size) {
            let length = row.len();
            return fail(
                *span,
                format!("this row has {length} entries, but there are {size} rows"),
            );
        }
        let rows: Vec<&[Id]> = rows.iter().map(|(_, row)| &row[..]).collect();
        Ok(vec![self.builder.determinant(&rows)])
    }
}

fn same_length(span: Span, left: &Value, right: &Value) -> Result<()> {
    match (left.len(), right.len()) {
        (left, right) if left == right => Ok(()),
        (left, right) => fail(span, format!("the lengths differ: {left} and {right}")),
    }
}

/// A decimal fraction stands for the nearest double, as in Rust. A whole number must be one.
fn constant(literal: &Literal) -> Result<f64> {
    let text = literal.to_string().replace('_', "");
    let text = text.strip_suffix("f64").unwrap_or(&text);
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() && value.is_sign_positive() => {
            let whole = text.bytes().all(|byte| byte.is_ascii_digit());
            if whole
                && format!("{value:.0}").trim_start_matches('0') != text.trim_start_matches('0')
            {
                return fail(literal.span(), "no double equals this number");
            }
            Ok(value)
        }
        _ => fail(literal.span(), "expected a finite decimal number"),
    }
}
