//! The first pass: everything that the script and its includes could define, in any order.

use std::cell::OnceCell;
use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{Classes, Holder, MethodFacts};
use super::includes::Includes;
use super::library;
use super::traps::Contents;
use super::variables::Effects;
use super::visit::{Item, inline_blocks, is_call_of, literal_text, names_after, visit_head};
use super::{Declared, Findings, Host};
use crate::runtime::parameters::lower_case;
use crate::runtime::signature::Signature;
use crate::source::Source;
use crate::syntax::ast::{
    self, Call, Command, Fragment, MethodCall, Part, PieceKind, Statement, StatementKind,
};
use crate::syntax::{Framing, Quotes, Unit};

/// A decoration that is longer than this is not expanded, which keeps the check linear.
const MAX_DECORATION_BYTES: usize = 4 << 10;

#[derive(Default)]
pub struct World {
    /// Whether code that we cannot see may define things: `_Run` text, or an include that is not found.
    pub has_unseen_code: bool,
    /// A header depends on whoever includes it.
    pub is_header: bool,
    /// The parameters of each definition; `None` for one that does not parse.
    pub procedures: FxHashMap<CompactString, Vec<Option<Vec<CompactString>>>>,
    /// A decoration's text, if it only ever has one.
    pub decorations: FxHashMap<CompactString, Option<String>>,
    /// From `_ImportFunc` and `// host:` comments, under their names in lower case, with their parameters if those are known.
    pub imports: FxHashMap<CompactString, Option<Declared>>,
    pub has_unnamed_import: bool,
    pub classes: Classes,
    /// What the properties of each name are given, whatever their object.
    pub contents: FxHashMap<CompactString, Contents>,
    pub includes: Includes,
    body: Option<ast::Block>,
    top_level: OnceCell<Effects>,
    /// What all `#make` blocks and all triggers may do to variables.
    pub fragments: Effects,
    pub triggers: Effects,
}

impl World {
    /// What the script's top level may do to variables. Few checks need it.
    pub fn top_level(&self) -> &Effects {
        self.top_level.get_or_init(|| {
            let mut effects = Effects::default();
            self.body
                .iter()
                .for_each(|it| effects.add_block(it, &self.includes, &mut FxHashSet::default()));
            effects
        })
    }

    /// The function of this name, if there is one, and then its declaration, if that is known.
    pub fn function<'a>(&'a self, name: &str, host: &Host<'a>) -> Option<Option<&'a Declared>> {
        let name = lower_case(name);
        match (host.functions.get(&name), self.imports.get(&name)) {
            (Some(own), imported) if imported.is_none() || !own.is_addition() => Some(Some(own)),
            (_, imported) => imported.map(Option::as_ref),
        }
    }

    pub fn is_closed(&self) -> bool {
        !self.has_unseen_code && !self.is_header
    }
}

pub fn survey(unit: &Unit, framing: Framing, host: &Host<'_>, findings: &mut Findings) -> World {
    let world = World { is_header: framing == Framing::Loose, ..World::default() };
    let mut survey = Survey { world, host, findings, later: Vec::new() };
    survey.world.includes.start_at(&unit.body.source);
    survey.host_comments(&unit.body.source);
    survey.block(&unit.body, Place::default());
    let Survey { mut world, later, .. } = survey;
    for (is_trigger, body) in later {
        let effects = if is_trigger { &mut world.triggers } else { &mut world.fragments };
        effects.add_block(&body, &world.includes, &mut FxHashSet::default());
    }
    world.body = Some(unit.body.clone());
    world
}

pub(super) struct Survey<'a> {
    pub world: World,
    pub host: &'a Host<'a>,
    pub findings: &'a mut Findings,
    /// Triggers' and fragments' blocks, whose effects are known once all includes are.
    later: Vec<(bool, ast::Block)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Place<'a> {
    /// The class whose body this is.
    class: Option<&'a str>,
    /// The class whose method this is.
    this: Option<&'a str>,
    pub is_conditional: bool,
}

impl Survey<'_> {
    pub fn block(&mut self, block: &Fragment, place: Place<'_>) {
        crate::os::stack::with_room(|| {
            block
                .statements
                .iter()
                .for_each(|statement| self.statement(statement, &block.source, place));
        });
    }

    /// Takes each comment of the form `// host: _name(num a);` for a declaration.
    pub fn host_comments(&mut self, source: &Source) {
        let comments =
            source.text().lines().filter_map(|line| line.trim_start().strip_prefix("//"));
        let declarations =
            comments.filter_map(|comment| comment.trim_start().strip_prefix("host:"));
        for signature in declarations.filter_map(|it| Signature::declared(it).ok()) {
            self.world.imports.insert(lower_case(&signature.name), Some(signature.into()));
        }
    }

    fn statement(&mut self, statement: &Statement, source: &Arc<Source>, place: Place<'_>) {
        visit_head(statement, source, &mut |item, source| {
            self.item(item, source, statement.quotes, place)
        });
        let apart = Place { is_conditional: true, ..Place::default() };
        let mut inner = Place { is_conditional: true, ..place };
        match &statement.kind {
            StatementKind::Decoration { name, text } => self.decoration(&name.text, text, source),
            StatementKind::Procedure(routine) => {
                self.world
                    .procedures
                    .entry(routine.name.text.clone())
                    .or_default()
                    .push(Some(parameters(routine)));
                self.block(&routine.body, apart);
            }
            StatementKind::Method { is_public, routine } => {
                let facts = MethodFacts {
                    parameters: parameters(routine),
                    is_public: *is_public,
                    may_return_result: may_return_result(&routine.body),
                };
                place.class.inspect(|class| {
                    self.world.classes.add_method(class, &routine.name.text, facts)
                });
                self.block(&routine.body, Place { this: place.class, ..apart });
            }
            StatementKind::Class { name, parent, .. } => {
                self.world
                    .classes
                    .define(&name.text, parent.as_ref().map(|parent| parent.text.as_str()));
                inner.class = Some(&name.text);
            }
            StatementKind::ModifyClass { name, .. } => inner.class = Some(&name.text),
            StatementKind::Make { body, .. } | StatementKind::Trigger { body, .. } => {
                self.later
                    .push((matches!(statement.kind, StatementKind::Trigger { .. }), body.clone()));
                self.block(body, apart);
            }
            _ => {}
        }
        inline_blocks(statement).into_iter().for_each(|block| self.block(block, inner));
    }

    fn decoration(&mut self, name: &str, template: &ast::Template, source: &Source) {
        // One that is defined through others could have had any of their texts.
        let text = template.decorations.is_empty().then(|| source.slice(template.span).to_owned());
        let text = text.filter(|text| text.len() <= MAX_DECORATION_BYTES);
        let written = source.slice(template.span).to_lowercase();
        let defining = ["_run", "_importfunc", "_loadobjstack", "add", "create", "clone", "import"];
        self.world.has_unseen_code |=
            written.split(['.', '(', ' ']).any(|word| defining.contains(&word));
        let known = self.world.decorations.entry(name.into()).or_insert_with(|| text.clone());
        known.take_if(|known| Some(&*known) != text.as_ref());
    }

    fn item(&mut self, item: Item<'_>, source: &Arc<Source>, quotes: Quotes, place: Place<'_>) {
        match item {
            Item::Command(Command::Include(path)) => self.include(path, source, quotes, place),
            Item::Command(Command::IncludeCollections) => self.collections(),
            Item::Command(Command::Property { is_public, name, value, .. }) => {
                self.contents(Some(&name.text), Contents::of(value));
                let nested = value.only_piece().and_then(|piece| match &piece.kind {
                    PieceKind::NewObject(object) => object.class.as_literal(),
                    _ => None,
                });
                place.class.inspect(|class| {
                    self.world.classes.add_property(class, &name.text, *is_public, nested)
                });
                // A lost `;` hides the next member in this one's default.
                if let Some(class) = place
                    .class
                    .filter(|_| nested.is_none() && source.slice(value.span).contains('#'))
                {
                    self.world.classes.open(class);
                }
            }
            Item::Command(Command::Assign {
                target: ast::Target::Property(path), value, ..
            }) => {
                self.world.classes.note_assigned(path.member.as_literal());
                self.contents(path.member.as_literal(), Contents::of(value));
            }
            Item::Command(Command::Step { target: ast::Target::Property(path), .. }) => {
                self.contents(path.member.as_literal(), Contents::Numbers);
            }
            Item::Command(Command::Run(_)) => {
                place.class.into_iter().for_each(|it| self.world.classes.open(it))
            }
            Item::Piece(piece) => match &piece.kind {
                PieceKind::Function(call) => self.function_call(call, source),
                PieceKind::Method(call) => self.method_call(call, source, place),
                _ => {}
            },
            Item::Broken(text) => self.broken(text, place.class),
            Item::Command(_) | Item::Condition(_) | Item::Loop(_) | Item::Counting(_) => {}
        }
    }

    fn contents(&mut self, property: Option<&str>, given: Contents) {
        if let Some(property) = property {
            let known = self.world.contents.entry(property.into()).or_insert(given);
            *known = given.max(*known);
        }
    }

    fn collections(&mut self) {
        for class in library::collections() {
            self.world.classes.define_collection(class);
            for method in library::collection(class) {
                let parameters = method.parameters.iter().map(|&it| it.into()).collect();
                let facts = MethodFacts { parameters, is_public: true, may_return_result: true };
                self.world.classes.add_method(class, method.name, facts);
            }
        }
    }

    /// One mistake must not bring a second finding at each use of what it fails to define.
    fn broken(&mut self, text: &str, class: Option<&str>) {
        for (name, _) in names_after(text, "#procedure") {
            self.world.procedures.entry(name.into()).or_default().push(None);
        }
        for (name, _) in names_after(text, "#class ") {
            self.world.classes.define(name, None);
            self.world.classes.open(name);
        }
        class.inspect(|class| self.world.classes.open(class));
    }

    fn function_call(&mut self, call: &Call, source: &Source) {
        if is_call_of(call, &["_Run"]) {
            self.world.has_unseen_code = true;
        } else if is_call_of(call, &["_LoadObjStack"]) {
            self.world.classes.add_to(Holder::Any, None);
        } else if is_call_of(call, &["_ImportFunc"]) {
            let literal = |index| literal_text(call.arguments.get(index)?, source);
            let Some(name) = literal(2) else { return self.world.has_unnamed_import = true };
            let signature = literal(3).and_then(|list| Signature::new(&name, &list).ok());
            let declared = signature.map(Declared::from);
            let known =
                self.world.imports.entry(lower_case(&name)).or_insert_with(|| declared.clone());
            if known.as_ref().map(|it| &it.parameters) != declared.as_ref().map(|it| &it.parameters)
            {
                *known = None;
            }
        }
    }

    fn method_call(&mut self, call: &MethodCall, source: &Source, place: Place<'_>) {
        let literal = |index| literal_text(call.arguments.get(index)?, source);
        let holder = Holder::of(&call.path, place.this)
            .filter(|_| call.path.via.is_empty())
            .unwrap_or(Holder::Any);
        if let (Some("Add"), [_, value]) = (call.path.member.as_literal(), &call.arguments[..])
            && Contents::of(value) != Contents::Numbers
        {
            self.contents(literal(0).as_deref(), Contents::of(value));
        }
        let classes = &mut self.world.classes;
        match call.path.member.as_literal().map(str::to_ascii_lowercase).as_deref() {
            Some("create") => classes.create(holder, literal(0)),
            Some("add") => classes.add_to(holder, literal(0).as_deref()),
            Some("clone") | None => classes.add_to(holder, None),
            Some("import") => classes.import(literal(1).as_deref()),
            Some("exportin") => {
                (0..2).filter_map(literal).for_each(|it| classes.create(Holder::Object(&it), None))
            }
            _ => {}
        }
    }
}

fn parameters(routine: &ast::Routine) -> Vec<CompactString> {
    routine.parameters.iter().map(|parameter| parameter.text.clone()).collect()
}

fn may_return_result(body: &Fragment) -> bool {
    body.statements.iter().any(|statement| match &statement.kind {
        StatementKind::Command(Part::Parsed(command)) => {
            matches!(command, Command::Return(Some(_)) | Command::Run(_) | Command::Include(_))
                || matches!(command, Command::Assign { .. })
                    && body.source.slice(statement.span).contains("#return")
        }
        StatementKind::Command(_) => body.source.slice(statement.span).contains('#'),
        _ => inline_blocks(statement).into_iter().any(|block| may_return_result(block)),
    })
}

impl Place<'_> {
    /// The same place, as the top of an included file sees it.
    pub fn at_top(self) -> Self {
        Self { is_conditional: false, ..self }
    }
}
