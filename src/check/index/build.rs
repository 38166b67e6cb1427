//! Gathering the mentions, statement by statement.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::holders::{Fact, Held, Holder};
use super::rename::{Built, Reach};
use super::{Definition, Index, Mention, Owner, Scope, Setting};
use crate::check::Surveyed;
use crate::check::includes::Includes;
use crate::check::symbols::SymbolKind;
use crate::check::visit::{self, Item, Visited, inline_blocks};
use crate::source::{Site, Source, Span};
use crate::syntax::ast::{self, Command, Fragment, FragmentId, Name, Part, Routine, Row};
use crate::syntax::ast::{Statement, StatementKind, Target, Template};
use crate::syntax::{Mistake, Quotes, operands_in};

pub(super) struct Builder<'a> {
    pub index: Index,
    includes: &'a Includes,
    included: FxHashSet<FragmentId>,
    /// The file at hand.
    pub source: Arc<Source>,
    /// Where the text at hand starts in that file, if it was parsed apart.
    offset: u32,
    pub statement: Span,
    pub setting: Setting,
    pub facts: Vec<Fact>,
}

impl Index {
    pub fn new(Surveyed { unit, world, sources, .. }: &Surveyed) -> Self {
        let source = Arc::clone(&unit.body.source);
        let index = Self {
            body: unit.body.clone(),
            sources: sources.clone(),
            has_unclosed_constant: unit
                .fatal
                .iter()
                .any(|it| it.mistake == Mistake::UnclosedConstant),
            has_collections: false,
            imports: world.imports.clone(),
            mentions: Vec::new(),
            scopes: vec![Scope::default()],
            regions: Vec::new(),
            parents: Default::default(),
            constructed: Default::default(),
            holders: Default::default(),
            built: Vec::new(),
        };
        let mut builder = Builder {
            index,
            includes: &world.includes,
            included: FxHashSet::default(),
            source,
            offset: 0,
            statement: Span::default(),
            setting: Setting::default(),
            facts: Vec::new(),
        };
        builder.block(&unit.body);
        builder.index.learn(builder.facts);
        builder.index
    }
}

impl Builder<'_> {
    pub fn site(&self, span: Span) -> Site {
        Site::new(
            &self.source,
            Span { start: span.start + self.offset, end: span.end + self.offset },
        )
    }

    pub fn mention(&mut self, kind: SymbolKind, span: Span) -> &mut Mention {
        let mut site = self.site(span);
        site.span.start +=
            u32::from(kind != SymbolKind::Trigger && site.text().starts_with(['$', '&', '?', '~']));
        let Setting { scope, is_floating, .. } = self.setting;
        let mentions = &mut self.index.mentions;
        let at = mentions.len();
        mentions.push(Mention {
            kind,
            site,
            scope,
            is_floating,
            owner: Owner::Unknown,
            definition: None,
        });
        &mut mentions[at]
    }

    /// A mention that the statement at hand defines.
    pub fn define(&mut self, kind: SymbolKind, span: Span) -> &mut Mention {
        let (extent, head) = (self.statement, self.statement);
        let mention = self.mention(kind, span);
        mention.definition =
            Some(Box::new(Definition { extent, head, parameters: None, is_public: true }));
        mention
    }

    /// The same for a statement with a block, or a member of the class at hand.
    fn declare(
        &mut self,
        kind: SymbolKind,
        name: Span,
        body: Option<&Fragment>,
        refine: impl FnOnce(&mut Definition),
    ) {
        let class = self.setting.class.clone();
        let mention = self.define(kind, name);
        mention.owner = class.filter(|_| mention.is_member()).map_or(Owner::Unknown, Owner::Class);
        if let Some(definition) = &mut mention.definition {
            definition.head.end = body.map_or(definition.head.end, |it| it.span.start - 1);
            refine(definition);
        }
    }

    pub fn variable(&mut self, name: &Name, held: Held) {
        self.define(SymbolKind::Variable, name.span);
        self.index.holders.set(Holder::Variable(self.setting.scope, name.text.clone()), held);
    }

    /// Code that may name anything.
    pub fn unseen(&mut self, site: Site) {
        self.index.built.push(Built { site, scope: self.setting.scope, reach: Reach::Everything });
    }

    fn takes_in(&mut self, site: Site) {
        self.index.scopes[self.setting.scope].takes_in.get_or_insert(site);
    }

    fn block(&mut self, block: &Fragment) {
        let outer =
            (std::mem::replace(&mut self.source, Arc::clone(&block.source)), self.statement);
        let offset = std::mem::take(&mut self.offset);
        crate::os::stack::with_room(|| block.statements.iter().for_each(|it| self.statement(it)));
        ((self.source, self.statement), self.offset) = (outer, offset);
    }

    fn within(&mut self, setting: Setting, work: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.setting, setting);
        work(self);
        self.setting = outer;
    }

    fn region(&mut self, setting: Setting, body: &Fragment) {
        self.index.regions.push((Site::new(&body.source, body.span), setting.clone()));
        self.within(setting, |builder| builder.block(body));
    }

    fn statement(&mut self, statement: &Statement) {
        use StatementKind as Kind;
        let (span, quotes, setting) = (statement.span, statement.quotes, self.setting.clone());
        self.statement = span;
        let before = |body: &Fragment| Span { end: body.span.start - 1, ..span };
        match &statement.kind {
            Kind::Command(part) => self.head(part, span, quotes),
            Kind::Decoration { name, text } => {
                self.define(SymbolKind::Decoration, name.span);
                self.decorations(text);
                self.within(Setting { is_floating: true, ..setting }, |it| {
                    it.salvage(text.span, quotes)
                });
            }
            Kind::If { branches, otherwise } => {
                let mut start = span.start;
                for (condition, body) in branches {
                    self.head(condition, Span { start, ..before(body) }, quotes);
                    self.block(body);
                    start = body.span.end;
                }
                return otherwise.iter().for_each(|body| self.block(body));
            }
            Kind::Select { subject, body } | Kind::Count { times: subject, body } => {
                self.head(subject, before(body), quotes)
            }
            Kind::When { label, body } => self.head(label, before(body), quotes),
            Kind::While { condition, body } => self.head(condition, before(body), quotes),
            // The tree leaves out the second `$i` of `($i, $i < 10, +1)`.
            Kind::For { header, body } => {
                if let Part::Decorated(template) = header {
                    self.decorations(template);
                }
                self.salvage(before(body), quotes)
            }
            Kind::ForEach { header, body } => {
                self.statement = before(body);
                self.head(header, before(body), quotes)
            }
            Kind::Procedure(routine) => self.routine(SymbolKind::Procedure, routine, true),
            Kind::Method { is_public, routine } => {
                self.routine(SymbolKind::Method, routine, *is_public)
            }
            Kind::Class { name, parent, body } => {
                self.declare(SymbolKind::Class, name.span, Some(body), |_| {});
                if let Some(parent) = parent {
                    self.mention(SymbolKind::Class, parent.span);
                    self.index.parents.insert(name.text.clone(), parent.text.clone());
                }
                return self.region(Setting { class: Some(name.text.clone()), ..setting }, body);
            }
            Kind::ModifyClass { name, body } => {
                self.mention(SymbolKind::Class, name.span);
                return self.region(Setting { class: Some(name.text.clone()), ..setting }, body);
            }
            Kind::Make { variable, body } => {
                self.variable(variable, Held::Unknown);
                self.region(Setting { is_deferred: true, is_floating: true, ..setting }, body);
            }
            Kind::Trigger { condition, body } => {
                let length = self.source.slice(before(body)).trim_end().len() as u32;
                let head = Span { end: span.start + length, ..span };
                self.declare(SymbolKind::Trigger, head, Some(body), |_| {});
                let global = Setting { is_deferred: true, ..Setting::default() };
                self.within(global.clone(), |it| it.head(condition, head, quotes));
                self.region(global, body);
            }
            Kind::Invalid(_, body) => self.salvage(body.as_deref().map_or(span, before), quotes),
            Kind::Protect(_) | Kind::Set { .. } => {}
        }
        inline_blocks(statement).into_iter().for_each(|body| self.block(body));
    }

    fn routine(&mut self, kind: SymbolKind, routine: &Routine, is_public: bool) {
        let Routine { name, parameters, body } = routine;
        self.declare(kind, name.span, Some(body), |definition| {
            definition.parameters =
                Some(parameters.iter().map(|it| format!("${}", it.text)).collect());
            definition.is_public = is_public;
        });
        let this = self.setting.class.clone().filter(|_| kind == SymbolKind::Method);
        self.index
            .constructed
            .extend(this.clone().filter(|it| it == name.text.trim_start_matches('~')));
        let setting = Setting { scope: self.index.scopes.len(), ..Setting::default() };
        self.index.scopes.push(Scope { this, takes_in: None });
        self.statement.end = body.span.start - 1;
        self.within(setting.clone(), |builder| {
            parameters.iter().for_each(|it| builder.variable(it, Held::Unknown))
        });
        self.region(setting, body);
    }

    fn head<T: Visited>(&mut self, part: &Part<T>, span: Span, quotes: Quotes) {
        if let Part::Decorated(template) = part {
            self.decorations(template);
        }
        let mut is_broken = matches!(part, Part::Invalid(_));
        visit::part(part, &Arc::clone(&self.source), &mut |item, source| {
            is_broken |= matches!(item, Item::Broken(_));
            self.item(item, source);
        });
        if is_broken {
            self.salvage(span, quotes);
        }
    }

    fn decorations(&mut self, template: &Template) {
        for name in &template.decorations {
            self.mention(SymbolKind::Decoration, name.span);
            self.takes_in(self.site(name.span));
            if self.source.text()[..name.span.start as usize].ends_with(['$', '&', '.', ':', '_']) {
                self.unseen(self.site(name.span));
            }
        }
    }

    /// Takes the operands from text that is not parsed as a whole.
    pub fn salvage(&mut self, span: Span, quotes: Quotes) {
        let site = self.site(span);
        let text = Source::expansion(site.text().to_owned(), site);
        if let Some((name, _)) = visit::names_after(text.text(), ":").next()
            && text.text().strip_prefix(':').is_some_and(|rest| rest.starts_with(name))
        {
            let start = span.start as usize + 1;
            self.mention(SymbolKind::Procedure, Span::new(start, start + name.len()));
        }
        for piece in operands_in(&text, quotes) {
            let after = text.text()[piece.span.end as usize..].trim_start();
            match &piece.kind {
                ast::PieceKind::Variable(name)
                    if after.starts_with('=') && !after.starts_with("==") =>
                {
                    let start = span.start;
                    let span = Span { start: start + name.span.start, end: start + name.span.end };
                    self.variable(&Name { span, ..name.clone() }, Held::Unknown);
                }
                _ => visit::piece(&piece, &text, &mut |item, source| self.item(item, source)),
            }
        }
    }

    fn item(&mut self, item: Item<'_>, source: &Arc<Source>) {
        let offset = source.origin().map_or(0, |origin| origin.span.start);
        let outer = std::mem::replace(&mut self.offset, offset);
        match item {
            Item::Command(command) => self.command(command, source),
            Item::Piece(piece) => self.piece(piece),
            Item::Loop(header) => {
                header.key.iter().for_each(|key| self.variable(key, Held::Unknown));
                self.variable(&header.value, Held::ItemOf(self.site(header.subject.span)));
            }
            Item::Condition(_) | Item::Counting(_) | Item::Broken(_) => {}
        }
        self.offset = outer;
    }

    fn command(&mut self, command: &Command, source: &Arc<Source>) {
        match command {
            Command::Assign { target: Target::Variable(name), value, .. } => {
                self.variable(name, self.held(value))
            }
            Command::Step { target: Target::Variable(name), .. } => {
                self.mention(SymbolKind::Variable, name.span);
            }
            Command::Assign { target: Target::Property(path), value, .. } => {
                self.path(path, SymbolKind::Property);
                self.stores(path, path.member.as_literal(), value);
            }
            Command::Step { target: Target::Property(path), .. } => {
                self.path(path, SymbolKind::Property)
            }
            Command::CallProcedure(call) => _ = self.mention(SymbolKind::Procedure, call.name.span),
            Command::Include(path) => self.include(path, source),
            Command::IncludeCollections => self.index.has_collections = true,
            Command::Run(_) => self.takes_in(Site::new(&self.source, self.statement)),
            Command::Property { is_public, name, value, .. } => {
                self.declare(SymbolKind::Property, name.span, None, |it| it.is_public = *is_public);
                if let (Some(class), held @ Held::Class(_)) =
                    (&self.setting.class, self.held(value))
                {
                    self.index.holders.set(Holder::Member(class.clone(), name.text.clone()), held);
                }
            }
            Command::Drop { kind, name } => {
                let owner = self.setting.class.clone().map_or(Owner::Unknown, Owner::Class);
                let kind = match kind {
                    ast::Definition::Procedure => SymbolKind::Procedure,
                    ast::Definition::Class => SymbolKind::Class,
                    ast::Definition::Property => SymbolKind::Property,
                    ast::Definition::Method => SymbolKind::Method,
                };
                self.mention(kind, name.span).owner = owner;
            }
            _ => {}
        }
    }

    fn include(&mut self, path: &Row, source: &Arc<Source>) {
        let Some(body) = self.includes.at(path, source) else {
            return self.unseen(Site::new(&self.source, self.statement));
        };
        self.mention(SymbolKind::File, path.span).owner = Owner::File(body.source.name().into());
        let is_floating = self.setting.is_floating || self.setting.scope != 0;
        if is_floating {
            self.takes_in(Site::new(&self.source, self.statement));
        }
        if self.included.insert(body.id) {
            self.within(Setting { is_floating, ..self.setting.clone() }, |it| it.block(body));
        }
    }
}
