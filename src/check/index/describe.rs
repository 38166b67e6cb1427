//! What there is to say about a name: for a hover, a call's help and a completion.

use super::typing::last_path;
use super::{Index, Mention, mark};
use crate::builtins::methods;
use crate::check::symbols::{Description, SymbolKind, open_calls, split_last_name};
use crate::check::{Declared, Host, library};
use crate::report::excerpt;
use crate::runtime::functions::Reading;
use crate::runtime::objects::{OBJECT_NAME, OWNER};
use crate::runtime::parameters::lower_case;
use crate::source::{Site, Span};
use crate::syntax::lexical::{OutsideConstants, is_name_character};

const MAX_COMMENT_LINES: usize = 40;

pub const SERVICE_PROPERTIES: [(&str, &str); 2] =
    [(OWNER, "The object that this one is nested in."), (OBJECT_NAME, "The object's name.")];

/// Each with its form and what it does.
#[rustfmt::skip]
const KEYWORDS: &[(&str, &str, &str)] = &[
    ("if", "if (condition) { … } else { … }", "Runs the block if the condition holds."),
    ("else", "else { … }", "Runs the block if no condition before it held."),
    ("while", "while (condition) { … }", "Repeats the block while the condition holds."),
    ("for", "for ($i, < 10, +1) { … }  or  for ($key, $value in &object) { … }", "Counts, or goes through the items of an object."),
    ("count", "count (times) { … }", "Repeats the block so many times."),
    ("select", "select (value) { when 1 then { … } }", "Runs each `when` that matches, and then its other statements."),
    ("when", "when value then { … }", "One case of a `select`."),
    ("#begin", "#begin Name;", "Starts a script."),
    ("#end", "#end;", "Ends a script."),
    ("#include", "#include file.eh;", "Runs a header here; `<collections>` defines `List` and `Map`."),
    ("#procedure", "#procedure Name($a, $b) { … }", "Defines a procedure, which is called as `:Name(…)`."),
    ("#class", "#class Name : Parent { … }", "Defines a class. As an argument or a default, `#class Name(…)` makes a nested object."),
    ("#modify", "#modify class Name { … }", "Adds members to a class, or drops them."),
    ("#property", "#property Name = default;", "Gives the class a private property."),
    ("#method", "#method Name($a, $b) { … }", "Gives the class a private method."),
    ("#public", "#public property …  or  #public method …", "Gives the class a member that all code may use."),
    ("#return", "#return value;", "Leaves the method or procedure."),
    ("#break", "#break;", "Leaves the innermost loop."),
    ("#continue", "#continue;", "Starts the next round of the innermost loop."),
    ("#exit", "#exit;", "Ends the script without a result."),
    ("#protect", "#protect { … }", "Logs an error in the block, and goes on after it."),
    ("#trigger", "#trigger (condition) { … }", "Runs the block after each top-level statement at which the condition holds."),
    ("#make", "#make $code { … }", "Puts the block aside as a fragment."),
    ("#run", "#run $code;", "Runs a fragment here, and uses it up."),
    ("#drop", "#drop class Name;", "Removes a procedure, a class, a member or a trigger."),
    ("#set", "#set { #!keepobjects; }", "Changes settings for this run."),
    ("#endl", "#endl", "A line end, in `_WriteOut`."),
];

pub fn keyword(word: &str) -> Description {
    let plain = Description::new(word, SymbolKind::Keyword);
    match KEYWORDS.iter().find(|(known, ..)| *known == word) {
        Some(&(_, form, help)) => {
            Description { signature: form.to_owned(), ..plain }.with_help(help)
        }
        None => plain,
    }
}

pub fn statement_words() -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().map(|&(word, ..)| word).filter(|word| !word.starts_with('#'))
}

pub fn function(declared: &Declared) -> Description {
    let parameters = declared.parameters.iter().map(|(name, reading)| match reading {
        Reading::Num | Reading::Exact => format!("num {name}"),
        Reading::Variable => format!("${name}"),
        _ => format!("sym {name}"),
    });
    Description::new(&declared.name, SymbolKind::Function)
        .taking(&declared.name, parameters.collect())
        .with_help(
            declared.builtin().map_or("A function of the host or of a plug-in.", |it| it.help),
        )
}

fn method(name: &str, parameters: &[&str], help: &str) -> Description {
    let parameters = parameters.iter().map(|&it| it.to_owned()).collect();
    Description::new(name, SymbolKind::Method).taking(name, parameters).with_help(help)
}

/// A mention that is a definition.
pub fn defined(mention: &Mention) -> Description {
    let source = &mention.site.source;
    let is_destructor = source.text()[..mention.site.span.start as usize].ends_with('~');
    let mark = if is_destructor { "~" } else { mark(mention.kind) };
    let plain = Description::new(format!("{mark}{}", mention.name()), mention.kind);
    let Some(definition) = &mention.definition else { return plain };
    let head = source.slice(definition.head);
    let described = match &definition.parameters {
        Some(parameters) => {
            plain.taking(head.split('(').next().unwrap_or(head).trim_end(), parameters.clone())
        }
        None => {
            let signature = excerpt(head.lines().next().unwrap_or(head).trim_end());
            Description { signature, ..plain }
        }
    };
    described.with_help(comment_above(&source.text()[..definition.extent.start as usize]))
}

/// The comment lines that `before` ends with, but for the indentation of what follows them.
fn comment_above(before: &str) -> String {
    let Some(above) = before.trim_end_matches([' ', '\t']).strip_suffix('\n') else {
        return String::new();
    };
    let comments = above.rsplit('\n').map_while(|line| line.trim().strip_prefix("//"));
    let mut lines: Vec<_> = comments
        .take(MAX_COMMENT_LINES)
        .map(|line| line.trim_start_matches('/').trim_end_matches(';').trim())
        .filter(|line| !line.starts_with("host:"))
        .collect();
    lines.reverse();
    lines.join("\n")
}

impl Index {
    pub(super) fn describe(&self, mention: &Mention, host: &Host<'_>) -> Option<Description> {
        let name = mention.name();
        let definition = self.definitions_of(mention).first().map(|it| defined(it));
        match mention.kind {
            SymbolKind::Function => self.function(name, host),
            SymbolKind::Method if definition.is_none() => {
                self.built_in_method(self.class_of(mention), name)
            }
            SymbolKind::Property => {
                definition.or_else(|| Self::service_properties().find(|it| it.name == name))
            }
            SymbolKind::Class => {
                definition.or_else(|| self.collections().find(|it| it.name == name))
            }
            SymbolKind::Variable if name == "this" => self.this(mention.scope),
            _ => definition,
        }
    }

    pub(super) fn this(&self, scope: usize) -> Option<Description> {
        let help = format!(
            "The name of the `{}` whose method is running.",
            self.scopes[scope].this.as_ref()?
        );
        Some(Description::new("$this", SymbolKind::Variable).with_help(help))
    }

    pub(super) fn service_properties() -> impl Iterator<Item = Description> {
        let described = |(name, help)| Description::new(name, SymbolKind::Property).with_help(help);
        SERVICE_PROPERTIES.into_iter().map(described)
    }

    pub(super) fn collections(&self) -> impl Iterator<Item = Description> {
        library::collections().filter(|_| self.has_collections).map(|class| {
            let methods: Vec<_> = library::collection(class).map(|it| it.name).collect();
            let help = format!("A collection, with the methods {}.", methods.join(", "));
            Description::new(class, SymbolKind::Class).with_help(help)
        })
    }

    fn function(&self, name: &str, host: &Host<'_>) -> Option<Description> {
        let name = lower_case(name);
        let imported = self.imports.get(&name).and_then(Option::as_ref);
        imported.or(host.functions.get(&name)).map(function)
    }

    /// Those of an object of this class, or of any object.
    pub(super) fn built_in_methods(
        &self,
        class: Option<&str>,
    ) -> impl Iterator<Item = Description> {
        let applies = move |it: &&str| {
            self.has_collections && class.is_none_or(|class| self.root(class) == *it)
        };
        let own = library::collections().filter(applies).flat_map(library::collection);
        own.map(|it| method(it.name, it.parameters, it.help))
            .chain(methods::ALL.iter().map(|it| method(it.name, it.parameters, it.help)))
    }

    pub(super) fn built_in_method(&self, class: Option<&str>, name: &str) -> Option<Description> {
        self.built_in_methods(class).find(|it| it.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn keyword_at(&self, place: &Site) -> Option<(Site, Description)> {
        self.typing(place, place).filter(|it| !it.is_in_constant)?;
        let (text, at) = (place.source.text(), place.span.start as usize);
        let is_part = |it| is_name_character(it) || it == '#';
        let start = text[..at].trim_end_matches(is_part).len();
        let end = text.len() - text[at..].trim_start_matches(is_part).len();
        let described = keyword(&text[start..end]);
        (!described.help.is_empty()).then(|| (place.at(Span::new(start, end)), described))
    }

    pub(super) fn open_call(&self, place: &Site, host: &Host<'_>) -> Option<(Description, usize)> {
        let (typing, scope) = (self.typing(place, place)?, self.setting_at(place).scope);
        let calls = open_calls(OutsideConstants::new(typing.text, typing.quotes));
        calls.into_iter().take(crate::syntax::MAX_NESTING).find_map(|(opening, argument)| {
            Some((self.callee(typing.text[..opening].trim_end(), scope, host)?, argument))
        })
    }

    /// What the code that ends with a name calls, if a `(` follows.
    fn callee(&self, text: &str, scope: usize, host: &Host<'_>) -> Option<Description> {
        let (before, name) = split_last_name(text);
        let definitions = |kind| {
            self.mentions
                .iter()
                .filter(move |it| it.kind == kind && it.definition.is_some() && it.name() == name)
        };
        let method_of = |class: Option<&str>| match class {
            Some(class) => self.line(class).find_map(|class| {
                definitions(SymbolKind::Method).find(|it| self.class_of(it) == Some(class))
            }),
            None => definitions(SymbolKind::Method).next(),
        };
        if let Some(receiver) = before.strip_suffix('.') {
            let class = self.class_at(last_path(receiver)?, scope);
            method_of(class).map(defined).or_else(|| self.built_in_method(class, name))
        } else if before.ends_with(':') {
            definitions(SymbolKind::Procedure).next().map(defined)
        } else if before.trim_end().ends_with("#class") {
            method_of(Some(name)).map(defined)
        } else {
            self.function(name, host)
        }
    }
}
