//! What a check knows of functions and of the library's classes.

use crate::builtins::{self, Builtin};
use crate::runtime::functions::{Body, Function, Parameter, Reading};
use crate::runtime::methods::NativeMethod;
use crate::runtime::signature::Signature;

/// A function's name and parameters.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// Its place among [`builtins::all`], unless it is a host's or a plug-in's.
    builtin: Option<usize>,
}

impl From<&Function> for Declared {
    fn from(function: &Function) -> Self {
        let is_builtin = matches!(function.body, Body::Builtin(_));
        let builtin = builtins::all().position(|it| is_builtin && it.name == function.name);
        Self { name: function.name.to_string(), parameters: function.parameters.clone(), builtin }
    }
}

impl From<Signature> for Declared {
    fn from(Signature { name, parameters }: Signature) -> Self {
        Self { name, parameters, builtin: None }
    }
}

impl Declared {
    pub fn builtin(&self) -> Option<&'static Builtin> {
        builtins::all().nth(self.builtin?)
    }

    pub fn is_addition(&self) -> bool {
        self.builtin().is_some_and(|it| it.is_addition)
    }

    pub fn takes(&self, arguments: usize) -> bool {
        arguments == self.parameters.len()
            || arguments == 0 && matches!(self.parameters[..], [(_, Reading::Optional)])
    }

    fn is_one_of(&self, builtins: &[&str]) -> bool {
        self.builtin.is_some() && builtins.contains(&self.name.as_str())
    }

    pub fn gives_number(&self) -> bool {
        self.gives_fixed_number() || self.is_one_of(GIVE_NUMBERS)
    }

    pub fn gives_fixed_number(&self) -> bool {
        self.is_one_of(&["_round", "_GetParamAsNum"])
    }
}

#[rustfmt::skip]
const GIVE_NUMBERS: &[&str] = &[
    "_int", "_random", "_strlen", "_streq", "_istreq", "_num", "_abs", "_min", "_max", "_floor", "_ceil",
    "_sqrt", "_pow", "_exp", "_ln", "_sin", "_cos", "_atan2", "_find", "_code", "_strcmp", "_IsStrNum",
    "_FileExists", "_FileSize", "_time",
];

/// The classes of `#include <collections>`.
pub fn collections() -> impl Iterator<Item = &'static str> {
    builtins::collections::CLASSES.iter().map(|class| class.name)
}

/// The methods of the collection of this name; none for any other name. Their names ignore case.
pub fn collection(name: &str) -> impl Iterator<Item = &'static NativeMethod> + use<> {
    builtins::collections::CLASSES
        .iter()
        .find(|class| class.name == name)
        .into_iter()
        .flat_map(|class| class.methods)
}

/// Our name for a function that other languages call `name`.
pub fn usual_function(name: &str) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().as_str() {
        "_print" | "_println" | "_printf" | "_write" | "_writeln" | "_echo" => "_WriteOut",
        "_input" | "_read" | "_readline" | "_readln" => "_ReadIn",
        "_len" | "_length" => "_strlen",
        "_substring" | "_mid" => "_substr",
        "_indexof" | "_strpos" | "_strstr" => "_find",
        "_toupper" => "_upper",
        "_tolower" => "_lower",
        "_strip" => "_trim",
        "_chr" => "_char",
        "_ord" => "_code",
        "_rand" => "_random",
        "_trunc" => "_int",
        "_tonumber" | "_atoi" | "_float" => "_num",
        _ => return None,
    })
}

/// Likewise for a collection's method.
pub fn usual_method(name: &str) -> Option<&'static str> {
    Some(match name.to_ascii_lowercase().as_str() {
        "add" | "append" | "push_back" => "Push",
        "length" | "len" | "count" => "Size",
        "put" => "Set",
        "at" => "Get",
        "indexof" => "Find",
        "contains" | "containskey" | "haskey" => "Has",
        "erase" | "removeat" => "Delete",
        _ => return None,
    })
}
