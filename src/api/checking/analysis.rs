//! What an editor asks about a text.

use std::cell::{OnceCell, RefCell};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::Checker;
use super::game::Game;
use crate::check::symbols::{Description, Outline, Refusal, Symbols};
use crate::check::{Findings, Host, Index, Surveyed, identity};
use crate::e1p::{self, Files};
use crate::report::{Diagnostic, Location};
use crate::source::{Site, Source, Span};
use crate::syntax::Framing;
use crate::syntax::lexical::is_name_character;

/// One text with its includes, ready for an editor's questions. [`Checker::analyse`] makes it.
///
/// Lines and columns count from 1, columns in characters, as in a [`Location`]. The text may be
/// unfinished.
///
/// ```
/// let text = "#begin;\n$price = 5;\nif ($price > 1) { _WriteOut($";
/// let analysis = eli::Checker::new().analyse("shop.es", text);
///
/// assert_eq!(analysis.findings()[0].code(), "unbalanced-bracket");
/// assert_eq!(analysis.at(3, 30).completions().items[0].name, "$price");
/// assert_eq!(analysis.at(3, 7).definitions()[0].line, 2);
/// ```
pub struct Analysis {
    checker: Checker,
    source: Arc<Source>,
    /// `None` for a game.
    script: Option<Surveyed>,
    /// What a game was read from, so that its files are known without its index.
    game_files: OnceCell<Vec<Arc<Source>>>,
    findings: OnceCell<Findings>,
    symbols: OnceCell<Box<dyn Symbols>>,
}

/// A place in an [`Analysis`].
#[derive(Clone, Debug)]
pub struct Cursor<'a> {
    analysis: &'a Analysis,
    place: Site,
}

/// A change to a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What to take out.
    pub location: Location,
    /// What to put in its place.
    pub text: String,
}

/// What could be typed at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// What has been typed of it so far.
    pub replaces: Location,
    /// All that fits the place and the mark; the letters typed do not narrow it.
    pub items: Vec<Description>,
}

impl fmt::Debug for Analysis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Analysis")
            .field("file", &self.source.name())
            .finish_non_exhaustive()
    }
}

impl Analysis {
    pub(super) fn new(checker: Checker, source: Arc<Source>) -> Self {
        let path = Path::new(source.name());
        let is_header = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("eh"));
        let framing = if is_header { Framing::Loose } else { Framing::Script };
        let script =
            (!e1p::is_quest(path)).then(|| Surveyed::new(&source, framing, &checker.host(&source)));
        Self {
            checker,
            source,
            script,
            game_files: OnceCell::new(),
            findings: OnceCell::new(),
            symbols: OnceCell::new(),
        }
    }

    fn host(&self) -> Host<'_> {
        self.checker.host(&self.source)
    }

    fn with_files<T>(&self, read_game: fn(&Arc<Source>, Files<'_>) -> T) -> T {
        let sources = RefCell::new(vec![Arc::clone(&self.source)]);
        let read = |path: &Path| {
            let note = |text: &String| {
                sources.borrow_mut().push(Source::new(&path.to_string_lossy(), text))
            };
            self.checker.unsaved.read_include(path).inspect(note)
        };
        let result =
            read_game(&self.source, Files { sandbox: self.checker.sandbox.as_ref(), read: &read });
        self.game_files.get_or_init(|| sources.take());
        result
    }

    fn checked(&self) -> &Findings {
        self.findings.get_or_init(|| {
            let mut findings = match &self.script {
                Some(script) => script.check(&self.host()),
                None => self.with_files(e1p::check_with).into(),
            };
            findings.list.retain(|it| !self.checker.allowed.iter().any(|code| code == it.code()));
            findings
        })
    }

    fn symbols(&self) -> &dyn Symbols {
        let symbols = self.symbols.get_or_init(|| match &self.script {
            Some(script) => Box::new(Index::new(script)),
            None => Box::new(Game::new(self.with_files(e1p::symbols::index))),
        });
        &**symbols
    }

    /// The mistakes in the text and in its includes.
    pub fn findings(&self) -> &[Diagnostic] {
        &self.checked().list
    }

    /// The changes that could mend one of the [`findings`](Self::findings); any one of them will do.
    pub fn fixes(&self, finding: &Diagnostic) -> Vec<Edit> {
        let fix = self.checked().fix(finding);
        fix.map(|(site, text)| Edit { location: Location::of(&site), text }).into_iter().collect()
    }

    /// The definitions in the text itself, in order.
    pub fn outline(&self) -> Vec<Outline> {
        self.symbols().outline()
    }

    /// The text's own name and then its includes', each with its text, whose lines end in `\n`.
    pub fn files(&self) -> Vec<(&str, &str)> {
        let sources = match (&self.script, self.game_files.get()) {
            (None, None) => {
                self.checked();
                self.game_files.get().map_or(&[][..], Vec::as_slice)
            }
            (None, Some(sources)) => sources,
            (Some(script), _) => script.sources(),
        };
        sources.iter().map(|source| (source.name(), source.text())).collect()
    }

    fn sources(&self) -> &[Arc<Source>] {
        match &self.script {
            Some(script) => script.sources(),
            None => self.symbols().sources(),
        }
    }

    /// A place in the text. One past the end of a line, or of the text, is taken for that end.
    pub fn at(&self, line: usize, column: usize) -> Cursor<'_> {
        Cursor { analysis: self, place: place(&self.source, line, column) }
    }

    /// A place in one of the [`files`](Self::files), by any of that file's paths.
    pub fn in_file(
        &self,
        path: impl AsRef<Path>,
        line: usize,
        column: usize,
    ) -> Option<Cursor<'_>> {
        let wanted = identity(path.as_ref());
        let source = self.sources().iter().find(|it| identity(it.name().as_ref()) == wanted)?;
        Some(Cursor { analysis: self, place: place(source, line, column) })
    }

    /// The completions at a place in `text`, a later state of this text, without reading all of it again.
    /// It gives `None` unless the two differ only in the word at that place.
    pub fn completions_after_typing(
        &self,
        text: &str,
        line: usize,
        column: usize,
    ) -> Option<Completions> {
        let typed = place(&Source::new(self.source.name(), text), line, column);
        let (old, (before, after)) =
            (self.source.text(), typed.source.text().split_at(typed.span.start as usize));
        let is_in_word = |it| is_name_character(it) || "$&:#?.(,".contains(it);
        let kept = before.trim_end_matches(' ').trim_end_matches(is_in_word);
        let replaced = old.strip_prefix(kept)?.strip_suffix(after)?;
        let place = Site::new(&self.source, Span::new(kept.len(), kept.len()));
        replaced
            .trim_end_matches(' ')
            .chars()
            .all(is_in_word)
            .then(|| self.complete(&place, &typed))
    }

    fn complete(&self, place: &Site, typed: &Site) -> Completions {
        let (start, items) = self.symbols().completions(place, typed, &self.host());
        Completions { replaces: Location::of(&typed.at(Span { start, ..typed.span })), items }
    }
}

fn place(source: &Arc<Source>, line: usize, column: usize) -> Site {
    let text = source.text();
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    let before = text[start..].chars().take_while(|&it| it != '\n').take(column.saturating_sub(1));
    let offset = start + before.map(char::len_utf8).sum::<usize>();
    Site::new(source, Span::new(offset, offset))
}

/// In the order of the files and their lines, each once.
fn locations(mut sites: Vec<Site>) -> Vec<Location> {
    sites.sort_by(|one, other| {
        (one.source.name(), one.span.start).cmp(&(other.source.name(), other.span.start))
    });
    let mut locations: Vec<_> = sites.iter().map(Location::of).collect();
    locations.dedup();
    locations
}

impl Cursor<'_> {
    /// The place itself.
    pub fn location(&self) -> Location {
        Location::of(&self.place)
    }

    /// What could be typed here.
    pub fn completions(&self) -> Completions {
        self.analysis.complete(&self.place, &self.place)
    }

    /// The name here, and what there is to say about it.
    pub fn description(&self) -> Option<(Location, Description)> {
        let found = self.analysis.symbols().description(&self.place, &self.analysis.host());
        found.map(|(site, description)| (Location::of(&site), description))
    }

    /// What the call around this place calls, and the index of the argument at hand.
    pub fn call(&self) -> Option<(Description, usize)> {
        self.analysis.symbols().call(&self.place, &self.analysis.host())
    }

    /// Where the name here is defined. A member of an object whose class is not known may have several.
    pub fn definitions(&self) -> Vec<Location> {
        locations(self.analysis.symbols().definitions(&self.place))
    }

    /// Each place that names the same thing, without its mark, definitions included.
    pub fn references(&self) -> Vec<Location> {
        locations(self.analysis.symbols().references(&self.place))
    }

    /// Tells whether the name here can be changed at all.
    pub fn may_rename(&self) -> Result<(), Refusal> {
        self.analysis.symbols().may_rename(&self.place, None)
    }

    /// The edits that change the name here, in this text and its includes. A mark is ignored.
    pub fn rename(&self, new_name: &str) -> Result<Vec<Edit>, Refusal> {
        let new_name = new_name.strip_prefix(['$', '&', ':', '?']).unwrap_or(new_name);
        self.analysis.symbols().may_rename(&self.place, Some(new_name))?;
        let edit = |location| Edit { location, text: new_name.to_owned() };
        Ok(self.references().into_iter().map(edit).collect())
    }
}
