//! The parameter stack, through which a script and its host exchange values.

use std::cell::Cell;

use compact_str::{CompactString, format_compact};

use super::Machine;
use crate::source::Site;
use crate::value::text::folded;
use crate::value::{Table, Text, Value};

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
    /// Under the name as it was first written, which is how it is nearly always asked for.
    entries: Table<Text, Value>,
    /// Under the name in lower case, that first spelling.
    spellings: Table<Text, Text>,
    /// Changes whenever a position may have come to mean another name.
    version: u64,
}

/// A parameter's name, with where it was last found.
pub struct Handle {
    name: Text,
    /// The stack's version, and the position at that time.
    found: Cell<(u64, usize)>,
}

impl Handle {
    pub fn new(name: &str) -> Self {
        Self { name: Text::new(name), found: Cell::new((u64::MAX, 0)) }
    }
}

pub fn lower_case(name: &str) -> CompactString {
    let mut lower = CompactString::new(name);
    if lower.is_ascii() {
        lower.make_ascii_lowercase();
        lower
    } else {
        folded(name).collect()
    }
}

impl Parameters {
    #[inline]
    fn position(&self, name: &str) -> Option<usize> {
        self.entries.position(name).or_else(|| self.position_in_any_case(name))
    }

    #[inline(never)]
    fn position_in_any_case(&self, name: &str) -> Option<usize> {
        self.entries.position_of(self.spellings.get(&lower_case(name))?)
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.entries.at(self.position(name)?).map(|(_, value)| value)
    }

    #[inline]
    pub fn get_mut(&mut self, name: &str) -> Option<&mut Value> {
        self.entries.at_mut(self.position(name)?)
    }

    fn add(&mut self, name: Text, value: Value) -> usize {
        self.spellings.push(Text::new(&lower_case(&name)), name.clone());
        self.entries.push(name, value)
    }

    pub fn set(&mut self, name: &str, value: Value) {
        match self.get_mut(name) {
            Some(held) => *held = value,
            None => _ = self.add(Text::new(name), value),
        }
    }

    #[inline(always)]
    fn position_by(&self, handle: &Handle) -> Option<usize> {
        match handle.found.get() {
            (version, position) if version == self.version => Some(position),
            _ => self.find_and_mark(handle),
        }
    }

    #[cold]
    fn find_and_mark(&self, handle: &Handle) -> Option<usize> {
        self.position(&handle.name).inspect(|&position| handle.found.set((self.version, position)))
    }

    #[inline(always)]
    pub fn get_by(&self, handle: &Handle) -> Option<&Value> {
        self.entries.at(self.position_by(handle)?).map(|(_, value)| value)
    }

    /// A parameter that is set again and again, made if need be.
    #[inline(always)]
    pub fn slot(&mut self, handle: &Handle) -> &mut Value {
        let position = self
            .position_by(handle)
            .unwrap_or_else(|| self.add(handle.name.clone(), Value::FAILED));
        self.entries.at_mut(position).expect("a parameter was just found or made there")
    }

    /// Puts `arguments` into `INPRM0…` and gives what was there, so that it can be put back.
    pub fn replace_arguments(&mut self, arguments: Vec<Value>) -> Vec<Value> {
        let name = |index: usize| format_compact!("INPRM{index}");
        let old: Vec<_> = (0..).map_while(|index| self.get(&name(index)).cloned()).collect();
        for index in arguments.len()..old.len() {
            self.version += 1;
            if let Some(spelling) = self.spellings.remove(&lower_case(&name(index))) {
                self.entries.remove(&spelling);
            }
        }
        for (index, argument) in arguments.into_iter().enumerate() {
            self.set(&name(index), argument);
        }
        old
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
            .iter()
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
            "sCurrentLine" => {
                Value::plain(site.map_or(0, |it| self.relocated(it).as_written().line()) as f64)
            }
            _ => self.running_object()?.name.clone().into(),
        })
    }
}
