//! The parameter stack, through which a script and its host exchange values.

use std::cell::Cell;

use compact_str::{CompactString, format_compact};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Machine;
use super::memory::value_share;
use crate::source::Site;
use crate::value::Value;

/// The language level that the original would report.
pub const LANGUAGE_VERSION: &str = "1.0.3.8";

/// What the engine itself answers, worked out only when it is asked for.
const SERVICE_NAMES: [&str; 7] = [
    "sELIVersion",
    "sELIPath",
    "sELIWorkDir",
    "sELIHandle",
    "sScrName",
    "sCurrentLine",
    "sObjName",
];

#[derive(Default)]
pub struct Parameters {
    /// Under the name in lower case: the name as first written, and the value.
    entries: IndexMap<CompactString, (CompactString, Value), FxBuildHasher>,
    removals: u64,
}

/// A parameter's name, with where it was last found.
pub struct Handle {
    name: CompactString,
    key: CompactString,
    index: Cell<usize>,
    /// `index` holds while this matches the stack's.
    removals: Cell<u64>,
}

impl Handle {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            key: lower_case(name),
            index: Cell::new(0),
            removals: Cell::new(u64::MAX),
        }
    }
}

pub fn lower_case(name: &str) -> CompactString {
    let mut lower = CompactString::new(name);
    if lower.is_ascii() {
        lower.make_ascii_lowercase();
        lower
    } else {
        lower.to_lowercase()
    }
}

impl Parameters {
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.entries.get(&lower_case(name)).map(|(_, value)| value)
    }

    pub fn set(&mut self, name: &str, value: Value) {
        self.entries.entry(lower_case(name)).or_insert_with(|| (name.into(), Value::FAILED)).1 =
            value;
    }

    /// A parameter that is set on every call of a wrapper, made if need be.
    #[inline(always)]
    pub fn slot(&mut self, handle: &Handle) -> &mut Value {
        if handle.removals.replace(self.removals) != self.removals {
            let entry = self.entries.entry(handle.key.clone());
            handle.index.set(entry.index());
            entry.or_insert_with(|| (handle.name.clone(), Value::FAILED));
        }
        &mut self.entries[handle.index.get()].1
    }

    /// Puts `arguments` into `INPRM0…` and gives what was there, so that it can be put back.
    pub fn replace_arguments(&mut self, arguments: Vec<Value>) -> Vec<Value> {
        let name = |index: usize| format_compact!("INPRM{index}");
        let old: Vec<_> = (0..).map_while(|index| self.get(&name(index)).cloned()).collect();
        if !old.is_empty() {
            let is_argument = |key: &str| {
                key.strip_prefix("inprm")
                    .and_then(|it| it.parse().ok())
                    .is_some_and(|index: usize| index < old.len())
            };
            self.removals += 1;
            self.entries.retain(|key, _| !is_argument(key));
        }
        for (index, argument) in arguments.into_iter().enumerate() {
            self.set(&name(index), argument);
        }
        old
    }

    pub fn bytes(&self) -> usize {
        let entries = self.entries.values();
        entries.map(|(name, value)| 96 + 2 * name.len() + value_share(value)).sum()
    }
}

impl Machine {
    /// A parameter as the statement at `site` sees it.
    pub(crate) fn parameter_at(&self, name: &str, site: Option<&Site>) -> Option<Value> {
        self.stacks.parameters.get(name).cloned().or_else(|| {
            let service = SERVICE_NAMES.into_iter().find(|it| it.eq_ignore_ascii_case(name))?;
            self.service_parameter(service, site)
        })
    }

    /// Every parameter: those that were set, in that order, and then the service ones.
    pub(crate) fn all_parameters(&self, site: Option<&Site>) -> Vec<(&str, Value)> {
        let set = self
            .stacks
            .parameters
            .entries
            .values()
            .map(|(name, value)| (name.as_str(), value.clone()));
        let service =
            SERVICE_NAMES.into_iter().filter(|name| self.stacks.parameters.get(name).is_none());
        let service = service.filter_map(|name| Some((name, self.service_parameter(name, site)?)));
        set.chain(service).collect()
    }

    fn service_parameter(&self, name: &str, site: Option<&Site>) -> Option<Value> {
        let path = |path: &std::path::Path| {
            let absolute = std::path::absolute(path).or_else(|_| std::env::current_dir());
            Value::text(&absolute.unwrap_or_default().to_string_lossy())
        };
        Some(match name {
            "sELIVersion" => Value::text(LANGUAGE_VERSION),
            "sELIPath" => path(&crate::os::system::own_module().path),
            "sELIWorkDir" => path(self.host.folders.work()),
            "sELIHandle" => Value::spelled(&crate::os::system::own_module().address.to_string()),
            "sScrName" => Value::text(&self.run.name),
            "sCurrentLine" => Value::plain(site.map_or(0, |it| it.as_written().line()) as f64),
            _ => Value::Text(self.stacks.objects.get(self.frame.this)?.name.clone()),
        })
    }
}
