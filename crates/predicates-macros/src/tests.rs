//! Malformed items: what the error says, and where it points.

use crate::compile_items;

/// `»` marks where the error must point.
#[track_caller]
fn rejects(item: &str, message: &str) {
    let marked = format!("library; {item}");
    let column = marked.find('»').expect("a marker");
    let error = compile_items(marked.replace('»', "").parse().unwrap()).unwrap_err();
    assert!(error.message.contains(message), "{item}: {}", error.message);
    assert_eq!(error.span.start().column, column, "{item}: {}", error.message);
}

#[track_caller]
fn rejects_body(body: &str, message: &str) {
    rejects(&format!("fn f(s: f64, a: [f64; 2], b: [f64; 3]) {{{body}}}"), message);
}

#[test]
fn malformed_expressions() {
    rejects_body("s »/ 2", "no division");
    rejects_body("s * »t", "`t` is neither an argument nor a `let`");
    rejects_body("s + »", "expected a name, a number");
    rejects_body("s »s", "expected `+`, `-`, `*` or the end");
    rejects_body("s »^ 2", "expected `+`, `-`, `*` or the end");
    rejects_body("»sqrt(s)", "expected `det`, `dot`");
    rejects_body("s.»abs()", "expected `x`, `y`, `z` or `w`");
    rejects_body("let t = s »t", "or `;`");
    rejects_body("let t »: f64 = s; t", "expected `=`");
    rejects_body("s * »9007199254740993", "no double equals");
    rejects_body("s * »1e999", "finite decimal");
    rejects_body("s * »\"2\"", "finite decimal");
    rejects_body("»", "expected a name, a number");
}

#[test]
fn mismatched_lengths() {
    rejects_body("a.»z", "no such entry in a vector of 2");
    rejects_body("b[»3]", "no such entry in a vector of 3");
    rejects_body("b[»s]", "a whole number");
    rejects_body("norm2(a »- b)", "the lengths differ: 2 and 3");
    rejects_body("dot(a, »b)", "the lengths differ");
    rejects_body("norm2(a »* a)", "use `dot` or `cross`");
    rejects_body("det(a, »b)", "this row has 3 entries, but there are 2 rows");
    rejects_body("det(»)", "expected a name");
    rejects_body("»det(s, s, s, s, s, s, s, s)", "at most 7 rows");
    rejects_body("norm2(»cross(a, a))", "two vectors of 3");
    rejects_body("»a + a", "a vector of 2 has no sign");
}

#[test]
fn malformed_items() {
    rejects("fn f(a: »i32) { a }", "expected `f64`, `f32`");
    rejects("fn f(a: [f64; »0]) { a }", "1 to 64 entries");
    rejects("fn f(a: f64, »a: f64) { a }", "two arguments are named `a`");
    rejects("fn f(#[»exact] a: f64) { a }", "`squared` or `rounded`");
    rejects("fn f(a: f64) »-> Sign { a }", "no return type");
    rejects("fn f(a: f64) »{ 1 + 2 }", "none of its arguments");
    rejects("pub »enum f(a: f64) { a }", "`fn` or `struct`");
    rejects("#»[stages(A)] struct F(a: f64) { a }", "stages belong to a `fn`");
    let squarings = "let a = a * a;".repeat(70);
    rejects(&format!("fn f(a: f64) »{{ {squarings} a }}"), "the degree is above 32");
}
