//! A host function's name and parameter list, as `AddFunction` and `_ImportFunc` are given them.

use super::functions::{Parameter, Reading};
use super::parameters::lower_case;
use crate::report::excerpt;
use crate::syntax::lexical::is_name_character;

pub struct Signature {
    pub name: String,
    pub parameters: Vec<Parameter>,
}

#[derive(Debug, thiserror::Error)]
pub enum BadSignature {
    #[error("a function's name is `_` and then letters, digits or `_`, which `{0}` is not")]
    Name(String),
    #[error("expected a parameter such as `num a` or `sym b`, found `{0}`")]
    Parameter(String),
    #[error("there are two parameters named `{0}`")]
    Duplicate(String),
    #[error("expected a declaration such as `_name(num a,sym b)`, found `{0}`")]
    Declaration(String),
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_name_character)
}

impl Signature {
    /// From `_name(num a,sym b)`.
    pub fn declared(declaration: &str) -> Result<Self, BadSignature> {
        let parts = declaration
            .trim()
            .trim_end_matches(';')
            .strip_suffix(')')
            .and_then(|it| it.split_once('('));
        let (name, parameters) =
            parts.ok_or_else(|| BadSignature::Declaration(excerpt(declaration)))?;
        Self::new(name.trim(), parameters)
    }

    pub fn new(name: &str, parameters: &str) -> Result<Self, BadSignature> {
        if !name.strip_prefix('_').is_some_and(is_name) {
            return Err(BadSignature::Name(excerpt(name)));
        }
        Ok(Self { name: name.to_owned(), parameters: parameter_list(parameters)? })
    }
}

pub fn parameter_list(list: &str) -> Result<Vec<Parameter>, BadSignature> {
    let mut seen = rustc_hash::FxHashSet::default();
    let parameter = |written: &str| {
        let (reading, name) = match written.split_whitespace().collect::<Vec<_>>()[..] {
            ["num", name] if is_name(name) => (Reading::Num, name),
            ["sym", name] if is_name(name) => (Reading::Sym, name),
            _ => return Err(BadSignature::Parameter(excerpt(written.trim()))),
        };
        if !seen.insert(lower_case(name)) {
            return Err(BadSignature::Duplicate(excerpt(name)));
        }
        Ok((name.to_owned().into(), reading))
    };
    if list.trim().is_empty() { Ok(Vec::new()) } else { list.split(',').map(parameter).collect() }
}
