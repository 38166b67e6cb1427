//! Whether a name can be changed without changing what the script does.

use super::{Index, Mention, Owner, mark};
use crate::check::symbols::{Refusal, SymbolKind};
use crate::report::{Location, excerpt};
use crate::source::Site;
use crate::syntax::lexical::is_name_character;

/// Code that arrives at names while the script runs.
pub struct Built {
    pub site: Site,
    pub scope: usize,
    pub reach: Reach,
}

pub enum Reach {
    /// `_Run`, or an include that cannot be followed: all but other scopes' variables.
    Everything,
    /// Those of objects, classes and properties, from a saved file.
    SavedNames,
    /// Those of one kind that fit the text at the site.
    Names(SymbolKind, Owner),
    /// Those of one kind that are numbers.
    Numbers(SymbolKind),
}

/// Whether an alias such as `item$n` may give `name`. Of any other row, nothing is assumed.
fn may_give(pattern: &str, name: &str) -> bool {
    let is_alias = pattern.chars().all(|it| is_name_character(it) || "$[]".contains(it));
    !is_alias || name.starts_with(pattern.split('$').next().unwrap_or_default())
}

impl Index {
    pub(super) fn check_rename(
        &self,
        mention: &Mention,
        new_name: Option<&str>,
    ) -> Result<(), Refusal> {
        let (kind, related) = (self.named_kind(mention), self.related(mention));
        let name = format!("{}{}", mark(kind), mention.name());
        // A header's variable may be its includer's, and a category needs no class.
        let needs_definition = !matches!(kind, SymbolKind::Variable | SymbolKind::Class);
        if matches!(kind, SymbolKind::Function | SymbolKind::File)
            || name == "$this"
            || kind == SymbolKind::Class
                && self.has_collections
                && self.is_collection(&name)
                && self.root(&name) == name
            || needs_definition && !related.iter().any(|it| it.definition.is_some())
        {
            return Err(Refusal::NotOurs(excerpt(&name)));
        }
        let built = self.built.iter().find(|built| self.reaches(built, mention, kind));
        if let Some(site) = built.map(|it| &it.site).or_else(|| self.shared_with(mention)) {
            let (cause, location) = (excerpt(site.text()), Location::of(site));
            return Err(Refusal::BuiltAtRunTime { name, cause, location });
        }
        if let Some(doubtful) = self.doubtful(mention).filter(|_| kind != SymbolKind::Class) {
            return Err(Refusal::Ambiguous { name, location: Location::of(&doubtful.site) });
        }
        new_name.map_or(Ok(()), |new_name| self.check_new_name(mention, kind, new_name))
    }

    fn check_new_name(
        &self,
        mention: &Mention,
        kind: SymbolKind,
        new_name: &str,
    ) -> Result<(), Refusal> {
        if new_name.is_empty() || !new_name.chars().all(is_name_character) {
            return Err(Refusal::BadName(excerpt(new_name)));
        }
        let family = |it| self.class_of(it).map(|class| self.root(class));
        let clashes = |other| {
            let (own, other) = (family(mention), family(other));
            kind == SymbolKind::Class || own.is_none() || other.is_none() || own == other
        };
        let is_reserved = match kind {
            SymbolKind::Variable => new_name == "this",
            SymbolKind::Property => {
                super::describe::SERVICE_PROPERTIES.iter().any(|it| it.0 == new_name)
            }
            SymbolKind::Method => {
                self.built_in_method(self.class_of(mention), new_name).is_some()
                    || self
                        .class_of(mention)
                        .is_some_and(|it| self.line(it).any(|it| it == new_name))
            }
            _ => false,
        };
        if new_name != mention.name()
            && (is_reserved || self.namesakes(mention, new_name).any(clashes))
        {
            return Err(Refusal::Taken(excerpt(new_name)));
        }
        Ok(())
    }

    fn reaches(&self, built: &Built, mention: &Mention, kind: SymbolKind) -> bool {
        match &built.reach {
            Reach::Everything => kind != SymbolKind::Variable || built.scope == mention.scope,
            Reach::SavedNames => {
                matches!(kind, SymbolKind::Object | SymbolKind::Class | SymbolKind::Property)
            }
            Reach::Numbers(built_kind) => {
                *built_kind == kind && mention.name().parse::<f64>().is_ok()
            }
            Reach::Names(built_kind, _) if *built_kind != kind => false,
            Reach::Names(_, owner) => {
                let pattern = built.site.text();
                let is_harmless = pattern.strip_prefix('$').is_some_and(|it| {
                    it == "this" && !self.holders.is_assigned(built.scope, it)
                        || self.holders.is_number(built.scope, it)
                            && mention.name().parse::<f64>().is_err()
                });
                let classes = self
                    .class_of_owner(owner, &built.site, built.scope)
                    .zip(self.class_of(mention));
                !is_harmless
                    && may_give(pattern, mention.name())
                    && classes.is_none_or(|(one, other)| self.root(one) == self.root(other))
            }
        }
    }

    /// Where a fragment, a decoration or a header may use the variable from another scope.
    fn shared_with(&self, variable: &Mention) -> Option<&Site> {
        let is_floating = |it: &&Mention| {
            it.is_floating && it.kind == SymbolKind::Variable && it.name() == variable.name()
        };
        let floating = self.mentions.iter().filter(|_| variable.kind == SymbolKind::Variable);
        floating.filter(is_floating).find_map(|floating| match floating.scope == variable.scope {
            true => {
                let others = self.scopes.iter().enumerate().filter(|&(at, _)| at != variable.scope);
                others.filter_map(|(_, scope)| scope.takes_in.as_ref()).next()
            }
            false => self.scopes[variable.scope].takes_in.as_ref(),
        })
    }

    /// A use of a member's name on an object of unknown class, if the name has several meanings.
    fn doubtful<'a>(&'a self, member: &'a Mention) -> Option<&'a Mention> {
        let all = member.is_member().then(|| self.by_family(member))?;
        let mut families = all.iter().filter_map(|&(_, family)| family);
        let has_several = families.next().is_some_and(|first| families.any(|it| it != first))
            || member.kind == SymbolKind::Method
                && self.built_in_method(None, member.name()).is_some();
        all.iter().find(|(_, family)| has_several && family.is_none()).map(|&(it, _)| it)
    }
}
