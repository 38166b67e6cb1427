//! An editor's questions about an E1P game, answered from its index.

use std::sync::Arc;

use crate::check::Host;
use crate::check::symbols::{Description, Outline, Refusal, SymbolKind, Symbols};
use crate::check::symbols::{open_calls, split_last_name, touches};
use crate::e1p::symbols::{Index, KEYWORDS, Kind, Symbol};
use crate::report::{Location, excerpt};
use crate::source::{Site, Source};
use crate::syntax::lexical::is_name_character;

const QUOTES: [char; 4] = ['"', '“', '”', '„'];

/// What every object starts with.
const BUILT_IN: [(&str, SymbolKind); 2] =
    [("DisplayName", SymbolKind::Property), ("Display", SymbolKind::Method)];

/// The cursor's line up to the cursor.
struct Line<'a> {
    text: &'a str,
    /// The characters outside strings and comments.
    code: Vec<(usize, char)>,
    is_in_string: bool,
}

/// `None` in a comment.
fn line_before(place: &Site) -> Option<Line<'_>> {
    let before = &place.source.text()[..place.span.start as usize];
    let start = before.rfind('\n').map_or(0, |at| at + 1);
    // Only a `/*` on an earlier line can matter here, and it matters only if no `*/` follows it.
    let unclosed = before[..start].rfind("/*").filter(|&at| !before[at..start].contains("*/"));
    let from = unclosed.map_or(start, |at| before[..at].rfind('\n').map_or(0, |at| at + 1));
    let (mut code, mut is_in_string, mut rest) = (Vec::new(), false, &before[from..]);
    while let Some(character) = rest.chars().next() {
        let mut length = character.len_utf8();
        if character == '\n' || QUOTES.contains(&character) {
            is_in_string = character != '\n' && !is_in_string;
        } else if is_in_string {
            length +=
                rest.strip_prefix('\\').and_then(|it| it.chars().next()).map_or(0, char::len_utf8);
        } else if rest.starts_with("//") {
            length = rest.find('\n')?;
        } else if rest.starts_with("/*") {
            length = rest.find("*/")? + 2;
        } else {
            code.extend((before.len() - rest.len()).checked_sub(start).map(|at| (at, character)));
        }
        rest = &rest[length..];
    }
    Some(Line { text: &before[start..], code, is_in_string })
}

fn is_member(kind: Kind) -> bool {
    matches!(kind, Kind::Attribute | Kind::Method)
}

/// The index, and for each routine the names of its internal variables, which its arguments fill.
pub struct Game {
    index: Index,
    internals: Vec<Vec<String>>,
}

impl Game {
    pub fn new(index: Index) -> Self {
        let mut internals = vec![Vec::new(); index.symbols.len()];
        for symbol in index.symbols.iter().filter(|it| it.kind == Kind::Internal) {
            symbol.parent.into_iter().for_each(|it| internals[it].push(symbol.name.to_string()));
        }
        Self { index, internals }
    }

    fn all(&self) -> impl Iterator<Item = (usize, &Symbol)> {
        self.index.symbols.iter().enumerate()
    }

    fn symbol_at(&self, place: &Site) -> Option<(&Site, usize)> {
        let uses = self.index.uses.iter().map(|(site, symbol)| (site, *symbol));
        uses.chain(self.all().map(|(at, it)| (&it.site, at))).find(|(site, _)| touches(site, place))
    }

    fn visible_at(&self, place: &Site) -> impl Iterator<Item = (usize, &Symbol)> {
        let is_inside = move |parent: usize| touches(&self.index.symbols[parent].extent, place);
        self.all().filter(move |(_, it)| {
            it.kind != Kind::Block && (is_member(it.kind) || it.parent.is_none_or(is_inside))
        })
    }

    fn describe(&self, at: usize) -> Description {
        let symbol = &self.index.symbols[at];
        let kind = match symbol.kind {
            Kind::Constant => SymbolKind::Constant,
            Kind::Flag | Kind::Internal | Kind::List => SymbolKind::Variable,
            Kind::Object => SymbolKind::Object,
            Kind::Room => SymbolKind::Room,
            Kind::Conversation | Kind::Phrase | Kind::Block => SymbolKind::Procedure,
            Kind::UserFunc => SymbolKind::Function,
            Kind::Attribute => SymbolKind::Property,
            Kind::Method => SymbolKind::Method,
            Kind::Event => SymbolKind::Event,
        };
        let plain = Description::new(symbol.name.as_str(), kind).with_help(&symbol.comment);
        let line = symbol.site.line_text().trim();
        let declared = line.split_once('(').and_then(|(_, rest)| rest.split_once(')'));
        match symbol.kind {
            Kind::Phrase | Kind::Method => {
                plain.taking(&format!("phrase {}", symbol.name), self.internals[at].clone())
            }
            Kind::UserFunc => {
                let parameters =
                    declared.into_iter().flat_map(|(list, _)| list.split_terminator(','));
                plain.taking(
                    &format!("UserFunc {}", symbol.name),
                    parameters.map(|it| it.trim().to_owned()).collect(),
                )
            }
            Kind::Event => Description { signature: format!("event {}", symbol.name), ..plain },
            _ => Description { signature: excerpt(line), ..plain },
        }
    }
}

/// The kinds of name that may follow some code, if it narrows them.
fn expected_after(code: &str) -> Option<&'static [Kind]> {
    let (before, word) = split_last_name(code.trim_end());
    let is_closing = split_last_name(before.trim_end()).1.eq_ignore_ascii_case("end");
    Some(match word.to_ascii_lowercase().as_str() {
        _ if is_closing => return None,
        "" if before.ends_with('.') && !before.ends_with("..") => &[Kind::Attribute, Kind::Method],
        "call" => &[Kind::Phrase, Kind::UserFunc, Kind::Object],
        "enter" => &[Kind::Room],
        "enable" | "disable" => &[Kind::Conversation],
        "of" => &[Kind::Phrase, Kind::Conversation],
        "event" | "throw" => &[Kind::Event],
        "attribute" | "attr" => &[Kind::Attribute],
        "method" => &[Kind::Method],
        "flag" | "const" | "internal" | "userfunc" => &[],
        _ => return None,
    })
}

impl Symbols for Game {
    fn sources(&self) -> &[Arc<Source>] {
        &self.index.sources
    }

    fn completions(&self, place: &Site, typed: &Site, host: &Host<'_>) -> (u32, Vec<Description>) {
        let start_of = |text: &str| typed.span.start - text.len() as u32;
        let Some(line) = line_before(typed) else { return (typed.span.start, Vec::new()) };
        if line.is_in_string {
            let path = line
                .text
                .rsplit_once(QUOTES)
                .filter(|(before, _)| before.trim_end().to_ascii_lowercase().ends_with("#include"));
            let (last, files) = path
                .map(|(_, typed)| host.include_paths(typed, &place.source, &["e1p", "a"]))
                .unwrap_or_default();
            return (start_of(last), files);
        }
        let (before, name) = split_last_name(line.text);
        let expected = expected_after(before);
        let fits = |symbol: &Symbol| match expected {
            Some(kinds) => kinds.contains(&symbol.kind),
            None => {
                !is_member(symbol.kind) && !matches!(symbol.kind, Kind::Event | Kind::Conversation)
            }
        };
        let symbols =
            self.visible_at(place).filter(|(_, it)| fits(it) && !touches(&it.site, place));
        let mut items: Vec<_> = symbols.map(|(at, _)| self.describe(at)).collect();
        if expected.is_none() {
            items.extend(
                KEYWORDS.split_whitespace().map(|it| Description::new(it, SymbolKind::Keyword)),
            );
        } else if before.ends_with('.') {
            items.retain(|it| !BUILT_IN.iter().any(|(name, _)| it.name.eq_ignore_ascii_case(name)));
            items.extend(BUILT_IN.map(|(name, kind)| Description::new(name, kind)));
        }
        (start_of(name), items)
    }

    fn description(&self, place: &Site, _: &Host<'_>) -> Option<(Site, Description)> {
        self.symbol_at(place).map(|(site, at)| (site.clone(), self.describe(at)))
    }

    fn call(&self, place: &Site, _: &Host<'_>) -> Option<(Description, usize)> {
        let line = line_before(place)?;
        open_calls(line.code.into_iter()).into_iter().take(crate::syntax::MAX_NESTING).find_map(
            |(opening, argument)| {
                let (before, name) = split_last_name(line.text[..opening].trim_end());
                let (callee, _) = self.visible_at(place).find(|(_, it)| match it.kind {
                    Kind::Method => {
                        before.ends_with('.') && it.name.to_lowercase() == name.to_lowercase()
                    }
                    Kind::Phrase | Kind::UserFunc => !before.ends_with('.') && it.name == name,
                    _ => false,
                })?;
                Some((self.describe(callee), argument))
            },
        )
    }

    fn definitions(&self, place: &Site) -> Vec<Site> {
        self.symbol_at(place)
            .map(|(_, at)| self.index.symbols[at].site.clone())
            .into_iter()
            .collect()
    }

    fn references(&self, place: &Site) -> Vec<Site> {
        let Some((_, symbol)) = self.symbol_at(place) else { return Vec::new() };
        let uses = self.index.uses.iter().filter(|&&(_, it)| it == symbol).map(|(site, _)| site);
        uses.chain([&self.index.symbols[symbol].site]).cloned().collect()
    }

    fn may_rename(&self, place: &Site, new_name: Option<&str>) -> Result<(), Refusal> {
        let (_, at) = self.symbol_at(place).ok_or(Refusal::NoName)?;
        let (symbol, sites) = (&self.index.symbols[at], self.references(place));
        let is_built_in = |name: &str| {
            is_member(symbol.kind) && BUILT_IN.iter().any(|it| it.0.eq_ignore_ascii_case(name))
        };
        if symbol.is_shared_with_host || symbol.kind == Kind::Block || is_built_in(&symbol.name) {
            return Err(Refusal::NotOurs(excerpt(&symbol.name)));
        }
        // A phrase in an object's block is a phrase and a method at once.
        let is_shared = |(site, other): &&(Site, usize)| {
            *other != at
                && sites
                    .iter()
                    .any(|it| it.span == site.span && Arc::ptr_eq(&it.source, &site.source))
        };
        if let Some((site, _)) =
            self.index.uses.iter().filter(|it| it.0.text() == symbol.name).find(is_shared)
        {
            return Err(Refusal::Ambiguous {
                name: excerpt(&symbol.name),
                location: Location::of(site),
            });
        }
        let Some(new_name) = new_name.filter(|it| *it != symbol.name) else { return Ok(()) };
        if !new_name.chars().all(is_name_character)
            || new_name.bytes().all(|it| it.is_ascii_digit())
            || KEYWORDS.split_whitespace().any(|it| it.eq_ignore_ascii_case(new_name))
        {
            return Err(Refusal::BadName(excerpt(new_name)));
        }
        let clashes = |other: &Symbol| match (is_member(symbol.kind), is_member(other.kind)) {
            (true, true) => other.name.to_lowercase() == new_name.to_lowercase(),
            (false, false)
                if other.name == new_name
                    && (other.kind == Kind::Event) == (symbol.kind == Kind::Event) =>
            {
                other.parent.is_none_or(|it| {
                    sites.iter().any(|site| touches(&self.index.symbols[it].extent, site))
                }) || symbol.parent.is_none()
            }
            _ => false,
        };
        match is_built_in(new_name) || self.all().any(|(other, it)| other != at && clashes(it)) {
            true => Err(Refusal::Taken(excerpt(new_name))),
            false => Ok(()),
        }
    }

    fn outline(&self) -> Vec<Outline> {
        let own = self.all().filter(|(_, it)| {
            let is_declared =
                it.kind != Kind::Event && (it.kind != Kind::Attribute || it.parent.is_some());
            is_declared
                && [&it.site, &it.extent]
                    .iter()
                    .all(|site| Arc::ptr_eq(&site.source, &self.index.sources[0]))
        });
        Outline::nested(
            own.map(|(at, it)| (self.describe(at), it.site.clone(), it.extent.span)).collect(),
        )
    }
}
