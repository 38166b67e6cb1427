//! Every name in a script and its includes, for an editor.
//!
//! [`build`] lists the mentions of names, taking what it can from statements that do not parse. Which
//! class a member belongs to is worked out only for the names that are asked about ([`holders`]).

mod build;
mod complete;
mod describe;
mod holders;
mod operands;
mod rename;
mod typing;

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{Description, Outline, Refusal, SymbolKind, Symbols, touches};
use super::{Declared, Host};
use crate::source::{Site, Source, Span};
use crate::syntax::ast::Block;

pub struct Index {
    body: Block,
    sources: Vec<Arc<Source>>,
    has_unclosed_constant: bool,
    has_collections: bool,
    /// From `_ImportFunc` and `// host:`, under their names in lower case.
    imports: FxHashMap<CompactString, Option<Declared>>,
    /// In the order in which they would run.
    mentions: Vec<Mention>,
    scopes: Vec<Scope>,
    /// Outer ones first.
    regions: Vec<(Site, Setting)>,
    parents: FxHashMap<CompactString, CompactString>,
    /// The classes that have a constructor or a destructor.
    constructed: FxHashSet<CompactString>,
    holders: holders::Holders,
    built: Vec<rename::Built>,
}

/// The script's variables, which are the first, or a routine's.
#[derive(Default)]
struct Scope {
    /// The class whose method this is.
    this: Option<CompactString>,
    /// Where it runs code that is written elsewhere: a fragment, a decoration or a header.
    takes_in: Option<Site>,
}

/// Where code stands.
#[derive(Clone, Default)]
struct Setting {
    scope: usize,
    /// The class whose body this is.
    class: Option<CompactString>,
    /// In a trigger or a fragment, which may run after any other statement.
    is_deferred: bool,
    /// In code that may run with another scope's variables.
    is_floating: bool,
}

struct Mention {
    kind: SymbolKind,
    /// The name without its mark.
    site: Site,
    scope: usize,
    is_floating: bool,
    owner: Owner,
    definition: Option<Box<Definition>>,
}

/// Whose member a name is.
#[derive(Clone)]
enum Owner {
    Unknown,
    Class(CompactString),
    /// For the path after `#include`, the file's name.
    File(CompactString),
    /// The path before the dot.
    Receiver(Span),
}

struct Definition {
    extent: Span,
    /// The part that is worth showing.
    head: Span,
    parameters: Option<Vec<String>>,
    is_public: bool,
}

impl Mention {
    fn name(&self) -> &str {
        self.site.text()
    }

    fn is_member(&self) -> bool {
        matches!(self.kind, SymbolKind::Property | SymbolKind::Method)
    }
}

fn mark(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Variable => "$",
        SymbolKind::Object => "&",
        SymbolKind::Procedure => ":",
        SymbolKind::Decoration => "?",
        _ => "",
    }
}

impl Index {
    fn mention_at(&self, place: &Site) -> Option<&Mention> {
        let named = || self.mentions.iter().filter(|it| it.kind != SymbolKind::Trigger);
        let is_on_mark = |it: &&Mention| {
            it.site.span.start == place.span.start + 1
                && Arc::ptr_eq(&it.site.source, &place.source)
                && place
                    .source
                    .slice(Span { start: place.span.start, ..it.site.span })
                    .starts_with(['$', '&', ':', '?', '~'])
        };
        named().find(is_on_mark).or_else(|| named().find(|it| touches(&it.site, place)))
    }

    fn setting_at(&self, place: &Site) -> Setting {
        let region = self.regions.iter().rfind(|(site, _)| touches(site, place));
        region.map(|(_, setting)| setting.clone()).unwrap_or_default()
    }

    /// A constructor's and a destructor's name is their class's.
    fn named_kind(&self, mention: &Mention) -> SymbolKind {
        match mention.kind {
            SymbolKind::Method if self.constructed.contains(mention.name()) => SymbolKind::Class,
            kind => kind,
        }
    }

    /// The mentions of `name` as the same kind of thing as `like`, and for a variable in its scope.
    fn namesakes<'a>(
        &'a self,
        like: &'a Mention,
        name: &'a str,
    ) -> impl Iterator<Item = &'a Mention> {
        let kind = self.named_kind(like);
        self.mentions.iter().filter(move |it| match kind {
            SymbolKind::Function => it.kind == kind && it.name().eq_ignore_ascii_case(name),
            SymbolKind::Variable => it.kind == kind && it.scope == like.scope && it.name() == name,
            _ => it.name() == name && self.named_kind(it) == kind,
        })
    }

    /// The mentions of a member's name, each with the oldest ancestor of its class, if that is known.
    fn by_family<'a>(&'a self, member: &'a Mention) -> Vec<(&'a Mention, Option<&'a str>)> {
        let family = |it: &'a Mention| self.class_of(it).map(|class| self.root(class));
        let mut all: Vec<_> =
            self.namesakes(member, member.name()).map(|it| (it, family(it))).collect();
        let defining: FxHashSet<_> = all
            .iter()
            .filter(|(it, _)| it.definition.is_some())
            .map(|&(_, family)| family)
            .collect();
        // `Clone` and `Import` carry members to objects of other classes.
        for (_, family) in &mut all {
            let is_built_in =
                family.is_some_and(|it| self.built_in_method(Some(it), member.name()).is_some());
            family.take_if(|it| !defining.contains(&Some(*it)) && !is_built_in);
        }
        all
    }

    /// The mentions that may mean the same thing as `mention`.
    fn related<'a>(&'a self, mention: &'a Mention) -> Vec<&'a Mention> {
        if !mention.is_member() || self.named_kind(mention) == SymbolKind::Class {
            return self.namesakes(mention, mention.name()).collect();
        }
        let all = self.by_family(mention);
        let own = all.iter().find(|(it, _)| std::ptr::eq(*it, mention)).and_then(|&(_, it)| it);
        let may_be_own = |family: Option<&str>| own.is_none() || family.is_none() || family == own;
        all.iter().filter(|(_, family)| may_be_own(*family)).map(|&(it, _)| it).collect()
    }

    fn definitions_of<'a>(&'a self, mention: &'a Mention) -> Vec<&'a Mention> {
        let mut all = self.related(mention);
        all.retain(|it| it.definition.is_some() && it.kind == mention.kind);
        if mention.is_member() {
            let line = self.class_of(mention).into_iter().flat_map(|class| self.line(class));
            let in_class = |class| all.iter().copied().find(|it| self.class_of(it) == Some(class));
            if let Some(nearest) = line.filter_map(in_class).next() {
                return vec![nearest];
            }
        } else if mention.kind == SymbolKind::Variable {
            all.truncate(1);
        }
        all
    }
}

impl Symbols for Index {
    fn sources(&self) -> &[Arc<Source>] {
        &self.sources
    }

    fn completions(&self, place: &Site, typed: &Site, host: &Host<'_>) -> (u32, Vec<Description>) {
        self.complete(place, typed, host).unwrap_or((typed.span.start, Vec::new()))
    }

    fn description(&self, place: &Site, host: &Host<'_>) -> Option<(Site, Description)> {
        match self.mention_at(place) {
            Some(mention) => Some((mention.site.clone(), self.describe(mention, host)?)),
            None => self.keyword_at(place),
        }
    }

    fn call(&self, place: &Site, host: &Host<'_>) -> Option<(Description, usize)> {
        self.open_call(place, host)
    }

    fn definitions(&self, place: &Site) -> Vec<Site> {
        let Some(mention) = self.mention_at(place) else { return Vec::new() };
        match &mention.owner {
            Owner::File(file) => {
                let source = self.sources.iter().filter(|it| it.name() == file);
                source.map(|it| Site::new(it, Span::default())).collect()
            }
            _ => self.definitions_of(mention).iter().map(|it| it.site.clone()).collect(),
        }
    }

    fn references(&self, place: &Site) -> Vec<Site> {
        let related = self.mention_at(place).map(|it| self.related(it)).unwrap_or_default();
        related.iter().map(|it| it.site.clone()).collect()
    }

    fn may_rename(&self, place: &Site, new_name: Option<&str>) -> Result<(), Refusal> {
        self.check_rename(self.mention_at(place).ok_or(Refusal::NoName)?, new_name)
    }

    fn outline(&self) -> Vec<Outline> {
        let mut seen = FxHashSet::default();
        let entries = self.mentions.iter().filter_map(|it| {
            let definition = it.definition.as_ref()?;
            let is_listed = match (it.kind, &it.owner) {
                (SymbolKind::Variable | SymbolKind::Object, _) => {
                    it.scope == 0 && seen.insert((it.kind, it.name()))
                }
                (_, owner) => !it.is_member() || matches!(owner, Owner::Class(_)),
            };
            (is_listed && Arc::ptr_eq(&it.site.source, &self.body.source)).then(|| {
                let mut description = describe::defined(it);
                description.name = description.name.trim_start_matches(':').to_owned();
                (description, it.site.clone(), definition.extent)
            })
        });
        Outline::nested(entries.collect())
    }
}
