//! A diagnostic as JSON. One flat object is too little to make every host build a JSON library.

use std::fmt::Write;

use super::{Diagnostic, Location, breaks_layout};

pub fn object(diagnostic: &Diagnostic) -> String {
    let location = diagnostic.location();
    let number = |field: fn(&Location) -> usize| location.as_ref().map(|it| field(it).to_string());
    let fields = [
        ("file", location.as_ref().map(|it| string(&it.file))),
        ("line", number(|it| it.line)),
        ("column", number(|it| it.column)),
        ("end_line", number(|it| it.end_line)),
        ("end_column", number(|it| it.end_column)),
        ("severity", Some(string(&diagnostic.severity().to_string()))),
        ("code", Some(string(diagnostic.code()))),
        ("message", Some(string(diagnostic.message()))),
        ("help", diagnostic.help().map(string)),
    ];
    let fields =
        fields.map(|(name, value)| format!("\"{name}\":{}", value.as_deref().unwrap_or("null")));
    format!("{{{}}}", fields.join(","))
}

fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            _ if breaks_layout(character) || character == '\t' => {
                let _ = write!(quoted, "\\u{:04x}", u32::from(character));
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
