//! Between the protocol's URIs and positions, and the library's paths and columns.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use eli::{Analysis, Location};
use lsp_types::{Position, PositionEncodingKind, Range, Uri};
use serde_json::Value;
use url::Url;

/// What a position's `character` counts.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that we know of those that the client offers.
    pub fn agreed(offered: Option<&Value>) -> Self {
        let names = offered.and_then(Value::as_array).into_iter().flatten();
        let known = |name: &Value| {
            [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| name == it.kind().as_str())
        };
        names.filter_map(known).next().unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn units(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    /// The offset of a position's line, and the part of that line before it.
    fn locate(self, text: &str, position: Position) -> (usize, &str) {
        let has_lone_return =
            text.match_indices('\r').any(|(at, _)| !text[at..].starts_with("\r\n"));
        let end_before = |line: usize| match has_lone_return {
            true => text
                .match_indices(['\n', '\r'])
                .filter(|(at, _)| !text[*at..].starts_with("\r\n"))
                .nth(line),
            false => text.match_indices('\n').nth(line),
        };
        let start = (position.line as usize)
            .checked_sub(1)
            .map_or(0, |line| end_before(line).map_or(text.len(), |(at, _)| at + 1));
        let mut units = 0;
        let length = text[start..].find(|it| {
            units += self.units(it);
            units > position.character as usize || matches!(it, '\n' | '\r')
        });
        (start, &text[start..length.map_or(text.len(), |length| start + length)])
    }

    pub fn offset(self, text: &str, position: Position) -> usize {
        let (start, before) = self.locate(text, position);
        start + before.len()
    }

    /// From a column of the position's line up to the position.
    pub fn range_before(self, text: &str, position: Position, column: usize) -> Range {
        let widths = self.locate(text, position).1.chars().map(|it| self.units(it) as u32);
        let (start, end) = (widths.clone().take(column - 1).sum(), widths.sum());
        Range::new(Position::new(position.line, start), Position::new(position.line, end))
    }

    /// The line and the column, as the library counts them.
    pub fn place(self, text: &str, position: Position) -> (usize, usize) {
        (
            (position.line as usize).saturating_add(1),
            self.locate(text, position).1.chars().count() + 1,
        )
    }
}

/// Turns the locations in one analysis into ranges.
pub struct Ranges<'a> {
    encoding: Encoding,
    /// For each file, those of its lines in which a character may be more than one unit.
    lines: HashMap<&'a str, Vec<Option<&'a str>>>,
}

impl<'a> Ranges<'a> {
    pub fn new(analysis: &'a Analysis, encoding: Encoding) -> Self {
        let files = analysis.files().into_iter();
        Self {
            encoding,
            lines: files
                .map(|(name, text)| {
                    (name, text.split('\n').map(|it| (!it.is_ascii()).then_some(it)).collect())
                })
                .collect(),
        }
    }

    pub fn of(&self, location: &Location) -> Range {
        let position = |line: usize, column: usize| {
            let text = self
                .lines
                .get(location.file.as_str())
                .and_then(|lines| lines.get(line - 1)?.as_ref());
            let units =
                |text: &&str| text.chars().take(column - 1).map(|it| self.encoding.units(it)).sum();
            Position::new(line as u32 - 1, text.map_or(column - 1, units) as u32)
        };
        Range::new(
            position(location.line, location.column),
            position(location.end_line, location.end_column),
        )
    }
}

/// With a `%` escape for each byte that may not stand in a URI.
pub fn escaped(uri: &str) -> String {
    let byte = |it: u8| match it.is_ascii_graphic() && !b"\"<>[\\]^`{|}".contains(&it) {
        true => char::from(it).to_string(),
        false => format!("%{it:02X}"),
    };
    uri.bytes().map(byte).collect()
}

pub fn path_of(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok().filter(|it| it.scheme() == "file")?.to_file_path().ok()
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    let url = Url::from_file_path(std::path::absolute(path).ok()?).ok()?;
    // Parsing it anew resolves each `..`.
    escaped(Url::parse(url.as_str()).ok()?.as_str()).parse().ok()
}
