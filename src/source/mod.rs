//! Script text and positions in it.
//!
//! Encodings and line ends are settled here, once, so that everything later sees UTF-8 with `\n`.

mod code_pages;
pub mod decode;
pub mod files;
pub mod paths;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The largest source or loaded file. It also keeps every offset within a `u32`.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A named text: a file, a host's string, `_Run` text or a statement with its decorations expanded.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    /// For an expansion, the statement as it was written.
    origin: Option<Site>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Arc<Self> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        Arc::new(Self {
            name: name.to_owned(),
            text: decode::unify_line_ends(text).into_owned(),
            origin: None,
            line_starts: OnceLock::new(),
        })
    }

    pub fn expansion(text: String, origin: Site) -> Arc<Self> {
        Arc::new(Self {
            name: "<expanded>".to_owned(),
            text,
            origin: Some(origin),
            line_starts: OnceLock::new(),
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn origin(&self) -> Option<&Site> {
        self.origin.as_ref()
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The number, from 1, of the line that holds `offset`, and that line without its end.
    pub fn line_at(&self, offset: u32) -> (usize, Span) {
        let starts = self.line_starts.get_or_init(|| {
            let after_line_ends = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_line_ends).collect()
        });
        let number = starts.partition_point(|&start| start <= offset);
        let end = starts.get(number).map_or(self.text.len() as u32, |next| next - 1);
        (number, Span { start: starts[number - 1], end })
    }
}

/// A span together with its source: enough to report from anywhere.
#[derive(Clone, Debug)]
pub struct Site {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Site {
    pub fn new(source: &Arc<Source>, span: Span) -> Self {
        Self { source: Arc::clone(source), span }
    }

    /// For what a host does outside any script. A diagnostic leaves such a site out.
    pub fn nowhere() -> Self {
        Self { source: Source::new("", ""), span: Span::default() }
    }

    /// Another span of the same source.
    pub fn at(&self, span: Span) -> Self {
        Self::new(&self.source, span)
    }

    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    /// The place as its author wrote it, before decorations were expanded.
    pub fn as_written(&self) -> &Site {
        self.source.origin().unwrap_or(self)
    }

    pub fn line(&self) -> usize {
        self.source.line_at(self.span.start).0
    }

    /// Counted in characters, from 1.
    pub fn column(&self) -> usize {
        let (_, line) = self.source.line_at(self.span.start);
        let before = Span { start: line.start, end: self.span.start };
        self.source.slice(before).chars().count() + 1
    }

    pub fn line_text(&self) -> &str {
        self.source.slice(self.source.line_at(self.span.start).1)
    }
}
