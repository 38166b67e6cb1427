//! What could be typed at a place.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::describe::{self, defined, keyword};
use super::typing::last_path;
use super::{Index, Mention, Owner, Setting};
use crate::check::Host;
use crate::check::symbols::{Description, SymbolKind, split_last_name};
use crate::runtime::dump::Stack;
use crate::source::{Site, Span};
use crate::syntax::lexical::is_name_character;
use crate::syntax::{directives, is_flag};

const IN_CLASS: [&str; 4] = ["#public", "#property", "#method", "#drop"];
const NAME_A_PROPERTY: [&str; 5] = [".Have(", ".Remove(", ".Keep(", ".Save(", ".Execute("];

fn keywords<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<Description> {
    words.into_iter().map(keyword).collect()
}

/// The place and what stands around it.
struct Offer<'a> {
    index: &'a Index,
    host: &'a Host<'a>,
    place: &'a Site,
    setting: Setting,
}

impl Index {
    pub(super) fn complete(
        &self,
        place: &Site,
        typed: &Site,
        host: &Host<'_>,
    ) -> Option<(u32, Vec<Description>)> {
        let typing = self.typing(place, typed)?;
        let start_of = |text: &str| typed.span.start - text.len() as u32;
        if let Some(after) = typing.text.strip_prefix("#include")
            && !after.is_empty()
            && !after.starts_with(is_name_character)
        {
            let path = after.trim_start().trim_start_matches(['"', '\'']);
            let (last, mut files) = host.include_paths(path, &place.source, &["eh", "es"]);
            if after.trim_start() == last {
                files.push(
                    Description::new("<collections>", SymbolKind::File)
                        .with_help("`List` and `Map`."),
                );
            }
            return Some((start_of(last), files));
        }
        if typing.is_in_constant {
            return None;
        }
        let offer = Offer { index: self, host, place, setting: self.setting_at(place) };
        let (before, name) = split_last_name(typing.text);
        let (marks, mut items) = offer.after(before, name)?;
        let mut seen = FxHashSet::default();
        items.retain(|it| seen.insert(it.name.clone()));
        Some((start_of(name) - marks, items))
    }
}

impl Offer<'_> {
    /// With the number of marks before `name` that the items begin with.
    fn after(&self, before: &str, name: &str) -> Option<(u32, Vec<Description>)> {
        // The statement before may still lack its `;`.
        let starts_line =
            |text: &str| text.trim_end_matches([' ', '\t']).ends_with('\n') || text.is_empty();
        let lead = before.get(..before.len().saturating_sub(1)).unwrap_or(before);
        Some(match before.chars().next_back() {
            Some('$') => (1, self.variables()),
            Some('&') if !lead.ends_with('&') => (1, self.objects()),
            Some('?') => (1, self.definitions(SymbolKind::Decoration, |_| true)),
            Some('.') => (0, self.members(last_path(lead)?)),
            Some(':') if starts_line(lead) => {
                (1, self.definitions(SymbolKind::Procedure, |_| true))
            }
            Some('#') if starts_line(lead) => (1, self.directives()),
            Some('#') => {
                (1, keywords(["#endl", "#class"].into_iter().chain(Stack::WORDS.map(|it| it.0))))
            }
            Some('!') if lead.ends_with('#') => {
                (0, keywords(directives().filter(|it| is_flag(it)).map(|it| &it[1..])))
            }
            _ if name.starts_with('_') => (0, self.functions()),
            _ if name.starts_with(|it: char| it.is_ascii_digit()) => return None,
            _ => (0, self.unmarked(before)),
        })
    }

    fn unmarked(&self, before: &str) -> Vec<Description> {
        let code = before.trim_end().trim_end_matches(['"', '\'']);
        let words: Vec<_> = code.split_whitespace().take(4).collect();
        let values = || [self.variables(), self.objects(), self.functions()].concat();
        if let Some(receiver) = NAME_A_PROPERTY.iter().find_map(|it| code.strip_suffix(it)) {
            let mut members = last_path(receiver).map(|it| self.members(it)).unwrap_or_default();
            members.retain(|it| it.kind == SymbolKind::Property);
            return members;
        }
        match words[..] {
            [] if self.setting.class.is_some() => self.directives(),
            [] => {
                let procedures = self.definitions(SymbolKind::Procedure, |_| true);
                [values(), procedures, keywords(describe::statement_words()), self.directives()]
                    .concat()
            }
            ["#public"] => keywords(["property", "method"]),
            ["#modify"] => keywords(["class"]),
            ["#drop"] => keywords(["procedure", "class", "property", "method", "trigger"]),
            ["#drop", "procedure"] => {
                let unmarked =
                    |it: Description| Description { name: it.name[1..].to_owned(), ..it };
                self.definitions(SymbolKind::Procedure, |_| true)
                    .into_iter()
                    .map(unmarked)
                    .collect()
            }
            ["#modify" | "#drop", "class"] => self.classes(),
            ["#class", ..] if code.ends_with(':') => self.classes(),
            ["#class" | "#procedure" | "#method" | "#begin", ..] | ["#public", "method", ..] => {
                Vec::new()
            }
            ["#property"] | ["#public", "property"] => Vec::new(),
            _ if code.ends_with("#class") || code.to_ascii_lowercase().ends_with(".create(") => {
                self.classes()
            }
            _ => values(),
        }
    }

    fn definitions(&self, kind: SymbolKind, counts: impl Fn(&Mention) -> bool) -> Vec<Description> {
        let mut seen = FxHashSet::default();
        let all =
            self.index.mentions.iter().filter(|it| it.kind == kind && it.definition.is_some());
        all.filter(|it| counts(it) && seen.insert(it.name())).map(defined).collect()
    }

    fn variables(&self) -> Vec<Description> {
        let (scope, place) = (self.setting.scope, self.place);
        // The statement being typed has not made its variable yet.
        let is_later = |it: &Mention| {
            let up_to_here = |start| place.source.slice(Span { start, end: place.span.start });
            Arc::ptr_eq(&it.site.source, &place.source)
                && it
                    .definition
                    .as_ref()
                    .is_some_and(|it| up_to_here(it.head.end).trim_start().is_empty())
                && !up_to_here(it.site.span.end).contains('\n')
        };
        let counts =
            |it: &Mention| it.scope == scope && (self.setting.is_deferred || !is_later(it));
        let mut variables = self.definitions(SymbolKind::Variable, counts);
        variables.extend(self.index.this(scope));
        variables
    }

    fn objects(&self) -> Vec<Description> {
        let this = self.index.this(self.setting.scope);
        let mut objects = self.definitions(SymbolKind::Object, |_| true);
        objects.extend(this.map(|it| Description { name: "&$this".to_owned(), ..it }));
        objects
    }

    fn classes(&self) -> Vec<Description> {
        let mut classes = self.definitions(SymbolKind::Class, |_| true);
        classes.extend(self.index.collections());
        classes
    }

    fn functions(&self) -> Vec<Description> {
        let all = self.index.imports.values().flatten().chain(self.host.functions.values());
        let usable = all.filter(|it| !(self.host.is_portable && it.is_addition()));
        let mut functions: Vec<_> = usable.map(describe::function).collect();
        functions.sort_by_cached_key(|it| it.name.to_lowercase());
        functions
    }

    fn directives(&self) -> Vec<Description> {
        let fits = |it: &&str| match self.setting.class {
            Some(_) => IN_CLASS.contains(it),
            None => *it == "#drop" || !IN_CLASS.contains(it),
        };
        keywords(directives().filter(fits))
    }

    /// Those that the code at hand may use on the object at `path`.
    fn members(&self, path: &str) -> Vec<Description> {
        let index = self.index;
        let class = index.class_at(path, self.setting.scope);
        let line: Vec<_> = class.into_iter().flat_map(|it| index.line(it)).collect();
        let rank = |member: &Mention| {
            let is_public = member.definition.as_ref()?.is_public;
            if !member.is_member() || index.named_kind(member) == SymbolKind::Class {
                return None;
            }
            if class.is_none() {
                return is_public.then_some(0);
            }
            let owner = index.class_of(member)?;
            // What `Add` gives one named object, another of its class lacks.
            if let Owner::Receiver(added_to) = member.owner
                && let added_to = member.site.source.slice(added_to)
                && added_to != path
                && ![added_to, path].iter().any(|it| it.contains(['$', '.']))
            {
                return None;
            }
            let rank = line.iter().position(|it| *it == owner)?;
            (is_public || rank == 0 && path == "&$this").then_some(rank)
        };
        let mut own: Vec<_> =
            index.mentions.iter().filter_map(|it| Some((rank(it)?, it))).collect();
        own.sort_by_key(|&(rank, _)| rank);
        let mut seen = FxHashSet::default();
        let own =
            own.into_iter().filter(|(_, it)| seen.insert(it.name())).map(|(_, it)| defined(it));
        own.chain(index.built_in_methods(class)).chain(Index::service_properties()).collect()
    }
}
