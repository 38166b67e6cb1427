//! Findings, completion and hover, from the analysis that the language server uses.

use eli::{Analysis, Checker, Diagnostic, Location};
use serde::{Deserialize, Serialize};

/// More than these help nobody, and slow the editor down.
const MAX_FINDINGS: usize = 200;

#[derive(Deserialize)]
pub struct Text {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Place {
    line: usize,
    column: usize,
}

#[derive(Serialize)]
pub struct Span {
    start: Place,
    end: Place,
}

impl From<Location> for Span {
    fn from(location: Location) -> Self {
        Self {
            start: Place { line: location.line, column: location.column },
            end: Place { line: location.end_line, column: location.end_column },
        }
    }
}

#[derive(Serialize)]
pub struct Finding {
    span: Option<Span>,
    severity: String,
    code: String,
    message: String,
    help: Option<String>,
    fixes: Vec<(Span, String)>,
}

#[derive(Serialize)]
pub struct Description {
    name: String,
    kind: String,
    signature: String,
    help: String,
}

impl From<eli::Description> for Description {
    fn from(eli::Description { name, kind, signature, help, .. }: eli::Description) -> Self {
        Self { name, kind: kind.to_string(), signature, help }
    }
}

impl Text {
    fn analysis(&self) -> Analysis {
        Checker::new().analyse(&self.name, &self.text)
    }

    pub fn findings(&self) -> Vec<Finding> {
        let analysis = self.analysis();
        let finding = |found: &Diagnostic| Finding {
            span: found.location().filter(|it| it.file == self.name).map(Span::from),
            severity: found.severity().to_string(),
            code: found.code().to_owned(),
            message: found.message().to_owned(),
            help: found.help().map(str::to_owned),
            fixes: analysis
                .fixes(found)
                .into_iter()
                .map(|it| (it.location.into(), it.text))
                .collect(),
        };
        analysis.findings().iter().take(MAX_FINDINGS).map(finding).collect()
    }

    pub fn completions(&self, at: Place) -> (Span, Vec<Description>) {
        let found = self.analysis().at(at.line, at.column).completions();
        (found.replaces.into(), found.items.into_iter().map(Description::from).collect())
    }

    pub fn description(&self, at: Place) -> Option<(Span, Description)> {
        let (location, description) = self.analysis().at(at.line, at.column).description()?;
        Some((location.into(), description.into()))
    }
}
