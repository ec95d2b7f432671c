//! Assembles an item's type, its `Polynomial` implementation and its function.

use proc_macro2::TokenStream;
use quote::quote;

use crate::graph::{Graph, Id, Node};
use crate::item::Item;
use crate::lanes::{EPSILON, float, value};
use crate::{bartels, filters, integers, terms};

pub fn item(library: &TokenStream, item: &Item) -> TokenStream {
    let Item { attributes, visibility, name, graph, .. } = item;
    let (inputs, leaves, steps) = (graph.inputs.len(), graph.leaves.len(), graph.inner.len());
    let (degree, rounded) = (graph.profiles()[graph.root].degree, graph.has_rounded_inputs());
    let squared = graph.inputs.iter().map(|input| input.degree == 2);
    let rounding = graph.inputs.iter().map(|input| {
        let (share, floor) = (float(input.rounding * EPSILON), float(input.least_normal));
        quote!((#share, #floor))
    });
    let leaf_list = graph.leaves.iter().map(|&id| leaf(graph, id));
    let (evaluate, filters, integers) =
        (evaluate(graph), filters::methods(graph), integers::methods(graph));
    let (semi_static, terms) = (bartels::methods(graph), terms::constants(graph));
    let declaration = if item.is_function {
        let function = function(library, item);
        let about = format!("The polynomial of [`{name}()`].");
        quote! {
            #function
            #[doc = #about]
            #[allow(non_camel_case_types)]
            #visibility enum #name {}
        }
    } else {
        quote!(#attributes #visibility enum #name {})
    };
    quote! {
        #declaration
        #[allow(unused, clippy::all, clippy::pedantic)]
        const _: () = {
            use #library::__private as __delone;
            use __delone::Lanes as _;
            #[automatically_derived]
            impl __delone::Polynomial for #name {
                type Inputs<__T: Copy> = [__T; #inputs];
                type Leaves<__T> = [__T; #leaves];
                type Steps<__T> = [__T; #steps];
                const DEGREE: u32 = #degree;
                const ROUNDED: bool = #rounded;
                const ROUNDING: &'static [(f64, f64)] = &[#(#rounding),*];
                const SQUARED: &'static [bool] = &[#(#squared),*];
                const LEAVES: &'static [__delone::Leaf] = &[#(#leaf_list),*];
                #evaluate
                #filters
                #semi_static
                #terms
                #integers
            }
        };
    }
}

fn leaf(graph: &Graph, id: Id) -> TokenStream {
    let inputs = graph.nodes[id].operands().into_iter().map(|operand| graph.input(operand));
    match graph.nodes[id] {
        Node::Input(index) => quote!(__delone::Leaf::Input(#index)),
        Node::Add(..) => quote!(__delone::Leaf::Sum(#(#inputs),*)),
        _ => quote!(__delone::Leaf::Difference(#(#inputs),*)),
    }
}

/// The polynomial over any arithmetic, as two steps: inputs to leaves, and leaves to the value.
fn evaluate(graph: &Graph) -> TokenStream {
    let leaves = graph.leaves.iter().map(|&id| {
        let inputs = graph.nodes[id].operands().into_iter().map(|operand| graph.input(operand));
        match graph.nodes[id] {
            Node::Input(index) => quote!(arithmetic.number(x[#index])),
            Node::Add(..) => quote!(arithmetic.sum(#(x[#inputs]),*)),
            _ => quote!(arithmetic.difference(#(x[#inputs]),*)),
        }
    });
    let steps = graph.inner.iter().map(|&id| {
        let (result, operands) = (value(id), graph.nodes[id].operands().into_iter().map(value));
        let method = match graph.nodes[id] {
            Node::Constant(bits) => {
                let constant = float(f64::from_bits(bits));
                return quote!(let #result = arithmetic.number(#constant););
            }
            Node::Neg(_) => quote!(neg),
            Node::Add(..) => quote!(add),
            Node::Sub(..) => quote!(sub),
            _ => quote!(mul),
        };
        quote!(let #result = arithmetic.#method(#(&#operands),*);)
    });
    let (names, root) = (graph.leaves.iter().map(|&id| value(id)), value(graph.root));
    let (inputs, count) = (graph.inputs.len(), graph.leaves.len());
    quote! {
        #[inline(always)]
        fn leaves<__A: __delone::Arithmetic>(
            arithmetic: &mut __A,
            x: &[f64; #inputs],
        ) -> [__A::Number; #count] {
            [#(#leaves),*]
        }

        #[inline(always)]
        fn combine<__A: __delone::Arithmetic>(
            arithmetic: &mut __A,
            [#(#names),*]: [__A::Number; #count],
        ) -> __A::Number {
            #(#steps)*
            #root
        }
    }
}

fn function(library: &TokenStream, item: &Item) -> TokenStream {
    let Item { attributes, visibility, name, .. } = item;
    let (mut parameters, mut inputs) = (Vec::new(), Vec::new());
    for parameter in &item.parameters {
        let (name, scalar) = (&parameter.name, &parameter.scalar);
        match parameter.length {
            Some(length) => {
                parameters.push(quote!(#name: [#scalar; #length]));
                inputs.extend((0..length).map(|axis| quote!(#name[#axis])));
            }
            None => {
                parameters.push(quote!(#name: #scalar));
                inputs.push(quote!(#name));
            }
        }
    }
    let rounded = item.graph.has_rounded_inputs();
    let stages = match &item.stages {
        Some(list) if list.is_empty() => quote!(()),
        Some(list) if list.to_string().ends_with(',') => quote!((#list)),
        Some(list) => quote!((#list,)),
        None if rounded => quote!((#library::stages::SemiStatic,)),
        None => quote!(#library::stages::Standard),
    };
    let inputs = quote!(&[#(#library::__private::widen(#inputs)),*]);
    let (result, body) = if rounded {
        let body = quote!(#library::stages::Filters::<#name>::attempt(&#stages, #inputs));
        (
            quote!(::core::option::Option<#library::Sign>),
            quote!(#body.map(|decision| decision.sign)),
        )
    } else {
        (
            quote!(#library::Sign),
            quote!(#library::stages::Stack::<#name>::decide(&#stages, #inputs).sign),
        )
    };
    quote! {
        #attributes
        #[inline]
        #[allow(clippy::too_many_arguments)]
        #visibility fn #name(#(#parameters),*) -> #result { #body }
    }
}
