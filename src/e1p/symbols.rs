//! What a game defines and where each thing is used, for an editor. It works on unfinished text.

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::ast::{
    Binding, Callee, ExpressionKind as Is, Link, ObjectChange, Role, StatementKind as Does,
};
use super::game::{Game, Label, Setup};
use super::mentions::{Sort, mentions};
use super::visit::{Node, Visitor};
use super::{Files, Remarks, resolve, syntax};
use crate::source::{Site, Source};

/// The words of the language, in their usual spellings.
pub const KEYWORDS: &str = "add all and array askchoice at attribute begin by call changeinternals chat check choiceinfo \
    clear const conversation copy def delete disable else enable end enter Error event exit external false flag for get \
    has head if immediately in index Initial internal is keep last lazy leave length list method next not object of on \
    once one or phrase print ref repeat replace return rewind room section set solve stop Str string switch this throw \
    till TIMER true userchoice UserFunc wait when";

pub struct Index {
    pub symbols: Vec<Symbol>,
    /// A name, and the index of its symbol. Definitions are not among them.
    pub uses: Vec<(Site, usize)>,
    /// The text, and all that it includes.
    pub sources: Vec<Arc<Source>>,
}

pub struct Symbol {
    pub name: CompactString,
    pub kind: Kind,
    /// Of its name.
    pub site: Site,
    /// All of a routine, a room or an object; else the name.
    pub extent: Site,
    /// The room, object or routine that it stands in.
    pub parent: Option<usize>,
    /// The `//` lines above it, or else the one on its line.
    pub comment: String,
    pub is_shared_with_host: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Constant,
    Flag,
    Internal,
    List,
    Object,
    Room,
    Conversation,
    Phrase,
    UserFunc,
    /// `Initial` or `Error`.
    Block,
    Attribute,
    Method,
    Event,
}

impl Index {
    /// The symbols that may be named at an offset of a source.
    pub fn visible_at(&self, source_name: &str, offset: u32) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(move |symbol| {
            let is_inside = |parent: usize| {
                let extent = &self.symbols[parent].extent;
                extent.source.name() == source_name
                    && (extent.span.start..=extent.span.end).contains(&offset)
            };
            symbol.kind != Kind::Block
                && (matches!(symbol.kind, Kind::Attribute | Kind::Method)
                    || symbol.parent.is_none_or(is_inside))
        })
    }
}

pub fn index(source: &Arc<Source>, files: Files<'_>) -> Index {
    crate::os::stack::with_room(|| {
        let remarks = &mut Remarks::default();
        let (definitions, includes) = syntax::parse(source, files, true, remarks);
        let game = resolve::resolve(definitions, source, remarks);
        let sources = [Arc::clone(source)]
            .into_iter()
            .chain(includes.into_iter().map(|(_, it)| it))
            .collect();
        let mut index = Index { symbols: Vec::new(), uses: Vec::new(), sources };
        let firsts = index.add_definitions(&game);
        index.add_bound_uses(&game, &firsts);
        index.add_mentions(&game, &firsts);
        index
    })
}

/// Where the symbols of each of the game's tables start.
struct Firsts {
    objects: usize,
    lists: usize,
    routines: usize,
    constants: usize,
    variables: usize,
}

fn comment(site: &Site) -> String {
    let (_, line) = site.source.line_at(site.span.start);
    let above = site.source.text()[..line.start as usize]
        .lines()
        .rev()
        .map_while(|it| it.trim().strip_prefix("//"));
    let mut lines: Vec<_> = above.map(str::trim).collect();
    lines.reverse();
    let beside = site.line_text().rsplit('"').next().and_then(|rest| rest.split_once("//"));
    if lines.is_empty() {
        beside.map_or("", |(_, it)| it.trim()).to_owned()
    } else {
        lines.join("\n")
    }
}

impl Index {
    fn add(
        &mut self,
        name: &super::ast::Name,
        kind: Kind,
        extent: &Site,
        parent: Option<usize>,
    ) -> usize {
        let (site, extent) = (name.site.clone(), extent.clone());
        let comment = if kind == Kind::Event { String::new() } else { comment(&site) };
        let is_shared_with_host = kind == Kind::UserFunc;
        self.symbols.push(Symbol {
            name: name.text.clone(),
            kind,
            site,
            extent,
            parent,
            comment,
            is_shared_with_host,
        });
        self.symbols.len() - 1
    }

    fn add_definitions(&mut self, game: &Game) -> Firsts {
        let mut labels: Vec<(&Label, Kind)> = Vec::new();
        let mut table = |more: &mut dyn Iterator<Item = _>| {
            let first = labels.len();
            labels.extend(more);
            first
        };
        let firsts = Firsts {
            objects: table(&mut game.objects.iter().map(|it| (it, Kind::Object))),
            lists: table(&mut game.lists.iter().map(|it| (it, Kind::List))),
            routines: table(&mut game.routines.iter().map(|routine| {
                (
                    &routine.label,
                    match routine.role {
                        _ if routine.is_method => Kind::Method,
                        Role::Conversation(_) => Kind::Conversation,
                        Role::Phrase => Kind::Phrase,
                        Role::UserFunc(_) => Kind::UserFunc,
                        Role::Initial | Role::Error => Kind::Block,
                    },
                )
            })),
            constants: table(&mut game.constants.iter().map(|it| (&it.label, Kind::Constant))),
            variables: table(&mut game.variables.iter().map(|it| (&it.label, Kind::Flag))),
        };
        game.rooms.iter().for_each(|room| labels[firsts.lists + room.list].1 = Kind::Room);
        let owners: FxHashMap<_, _> = labels[..firsts.routines]
            .iter()
            .zip(0..)
            .map(|((it, _), index)| (it.path.as_str(), index))
            .collect();
        for (label, kind) in &labels {
            self.add(&label.name, *kind, &label.extent, owners.get(label.owner()).copied());
        }
        for (index, routine) in game.routines.iter().enumerate() {
            for symbol in &mut self.symbols[firsts.variables..][routine.internals.clone()] {
                (symbol.kind, symbol.parent) = (Kind::Internal, Some(firsts.routines + index));
            }
        }
        for (symbol, variable) in self.symbols[firsts.variables..].iter_mut().zip(&game.variables) {
            symbol.is_shared_with_host = variable.is_external;
        }
        firsts
    }

    fn add_bound_uses(&mut self, game: &Game, firsts: &Firsts) {
        let routine = |link: &Link| {
            let index = Some(link.target.get()).filter(|&it| it < game.routines.len())?;
            Some((link.name.site.clone(), firsts.routines + index))
        };
        Visitor(|node| match node {
            Node::Statement(statement) => self.uses.extend(match &statement.kind {
                Does::ChangeInternals(link, _)
                | Does::Enable(link, _)
                | Does::Object(_, ObjectChange::AddMethod(_, link)) => routine(link),
                Does::Enter(link) => game
                    .rooms
                    .get(link.target.get())
                    .map(|room| (link.name.site.clone(), firsts.lists + room.list)),
                _ => None,
            }),
            Node::Expression(expression) => {
                if let Is::Of(_, link, _) = &*expression.kind {
                    self.uses.extend(routine(link));
                }
                if let Is::Name(name, binding)
                | Is::Of(name, _, binding)
                | Is::Index(name, binding, _) = &*expression.kind
                {
                    let symbol = match binding.get() {
                        Binding::Constant(index) => firsts.constants + index,
                        Binding::Variable(index) => firsts.variables + index,
                        Binding::Object(index) => firsts.objects + index,
                        Binding::List(index) => firsts.lists + index,
                        _ => return,
                    };
                    self.uses.push((name.site.clone(), symbol));
                }
            }
            Node::Call(call) => {
                if let Callee::Phrase(link) = &call.callee {
                    self.uses.extend(routine(link));
                }
            }
            Node::Event(_) => {}
        })
        .game(game);
    }

    /// All attributes of one name are one symbol, and so are methods and events.
    fn add_mentions(&mut self, game: &Game, firsts: &Firsts) {
        let mut all = mentions(game);
        all.sort_by_key(|mention| !mention.provides && mention.sort != Sort::Event);
        let declared = game.setup.iter().filter(|it| !matches!(it, Setup::Variable(..)));
        let mut places: FxHashMap<*const super::ast::Name, _> = FxHashMap::default();
        for setup in declared {
            match setup {
                Setup::Attribute(object, member, _) => {
                    places.insert(&member.name, (Some(firsts.objects + object), None))
                }
                Setup::Method(_, routine) => places.insert(
                    &game.routines[*routine].label.name,
                    (None, Some(firsts.routines + routine)),
                ),
                Setup::Variable(..) => None,
            };
        }
        let mut known = FxHashMap::default();
        for mention in all {
            let (parent, existing) =
                places.get(&std::ptr::from_ref(mention.name)).copied().unwrap_or_default();
            let kind = match mention.sort {
                Sort::Attribute => Kind::Attribute,
                Sort::Method => Kind::Method,
                Sort::Event => Kind::Event,
            };
            if let Some(&symbol) = known.get(&(mention.sort, mention.key.clone())) {
                self.uses.push((mention.name.site.clone(), symbol));
            } else if mention.provides || kind == Kind::Event {
                let symbol = existing
                    .unwrap_or_else(|| self.add(mention.name, kind, &mention.name.site, parent));
                known.insert((mention.sort, mention.key), symbol);
            }
        }
    }
}
