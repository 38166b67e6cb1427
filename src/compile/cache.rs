//! What has been compiled before: scripts, headers, `_Run` text and fragments.
//!
//! Two generations keep it bounded. When the young one is full it becomes the old one, and what is
//! used again moves back, so a host's steady scripts stay while a stream of new ones passes through.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Compiler;
use crate::eval::{Block, Program};
use crate::runtime::variables::Scope;
use crate::source::Source;
use crate::syntax::ast::{Fragment, FragmentId};
use crate::syntax::{Framing, Quotes};

const GENERATION_ENTRIES: usize = 256;
const GENERATION_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct ProgramCache {
    young: FxHashMap<u64, Entry>,
    old: FxHashMap<u64, Entry>,
    young_bytes: usize,
    fragments: FxHashMap<(FragmentId, *const Scope), CompiledFragment>,
    /// By this engine, in all.
    pub statements_parsed: u64,
}

/// It keeps its scope alive, like a program.
type CompiledFragment = (Rc<Scope>, Rc<Block>);

struct Entry {
    name: Box<str>,
    text: Box<str>,
    context: Context,
    program: Rc<Program>,
}

/// The quotes, and the address of the scope that loose text runs in. The program keeps its scope
/// alive, so that address cannot come to mean another.
type Context = (Quotes, Option<*const Scope>);

impl ProgramCache {
    pub fn script(&mut self, name: &str, text: &str) -> Rc<Program> {
        self.get(name, text, Quotes::default(), None)
    }

    pub fn loose(
        &mut self,
        name: &str,
        text: &str,
        quotes: Quotes,
        scope: &Rc<Scope>,
    ) -> Rc<Program> {
        self.get(name, text, quotes, Some(scope))
    }

    /// A block from `#make` or `#trigger`, compiled for the scope that it is to run in.
    pub fn fragment(&mut self, fragment: &Fragment, scope: &Rc<Scope>) -> Rc<Block> {
        let key = (fragment.id, Rc::as_ptr(scope));
        if self.fragments.len() >= GENERATION_ENTRIES * 4 && !self.fragments.contains_key(&key) {
            self.fragments.clear();
        }
        let compile =
            || (Rc::clone(scope), Rc::new(Compiler::new(scope, &fragment.source).block(fragment)));
        Rc::clone(&self.fragments.entry(key).or_insert_with(compile).1)
    }

    /// Drops what was compiled to run in `scope` without being its own statements.
    pub fn forget(&mut self, scope: &Rc<Scope>) {
        for generation in [&mut self.young, &mut self.old] {
            generation.retain(|_, entry| entry.context.1 != Some(Rc::as_ptr(scope)));
        }
        self.fragments.retain(|(_, compiled_for), _| *compiled_for != Rc::as_ptr(scope));
    }

    fn get(
        &mut self,
        name: &str,
        text: &str,
        quotes: Quotes,
        scope: Option<&Rc<Scope>>,
    ) -> Rc<Program> {
        let context = (quotes, scope.map(Rc::as_ptr));
        let hash = FxBuildHasher.hash_one((name, text, context));
        let is_it = |entry: &Entry| {
            entry.context == context && *entry.name == *name && *entry.text == *text
        };
        if let Some(entry) = self.young.get(&hash).filter(|entry| is_it(entry)) {
            return Rc::clone(&entry.program);
        }
        let entry = self.old.remove(&hash).filter(is_it).unwrap_or_else(|| {
            let framing = if scope.is_some() { Framing::Loose } else { Framing::Script };
            let scope = scope.cloned().unwrap_or_default();
            let program = super::program(&Source::new(name, text), 0, framing, quotes, &scope);
            if framing == Framing::Script {
                scope.seal();
            }
            self.statements_parsed += program.statements_parsed;
            Entry { name: name.into(), text: text.into(), context, program: Rc::new(program) }
        });
        if self.young.len() >= GENERATION_ENTRIES || self.young_bytes > GENERATION_BYTES {
            self.old = std::mem::take(&mut self.young);
            self.young_bytes = 0;
        }
        self.young_bytes += text.len();
        let program = Rc::clone(&entry.program);
        self.young.insert(hash, entry);
        program
    }
}

#[cfg(test)]
mod tests {
    use crate::Engine;

    /// How many statements are parsed in running `body` with `$n` set to `rounds`.
    fn parses(body: &str, rounds: u32) -> u64 {
        let mut engine = Engine::new();
        let script = format!("#begin; $n = {rounds}; $done = 0; {body} _return($done); #end;");
        assert_eq!(engine.run_text(&script).unwrap(), Some(rounds.to_string()));
        engine.machine.programs.statements_parsed
    }

    #[test]
    fn a_body_is_parsed_once_however_often_it_runs() {
        let around = 3;
        for (body, statements) in [
            ("count($n) { $done++; }", 2),
            ("while ($done < $n) { if (1) { $done++; } }", 3),
            ("#procedure P() { $a = 1; $b = 2; } count($n) { :P(); $done++; }", 6),
            (
                "#class A { #public method M() { #return 1; } } &a.Create(A, \"\"); count($n) { $done = ++&a.M(); }",
                6,
            ),
            ("count($n) { #make $code { $done++; } #run $code; }", 4),
            ("$code = \"$done++\"; count($n) { _Run($code); }", 4),
            ("?one = 1; count($n) { $done = $done + ?one; }", 4),
            ("count($n) { ?one = 1; $done = $done + ?one; ?one = 2; }", 5),
        ] {
            assert_eq!(parses(body, 1), around + statements, "{body}");
            assert_eq!(parses(body, 1_000), around + statements, "{body}");
        }
    }

    #[test]
    fn a_script_is_parsed_once_however_often_the_host_runs_it() {
        let mut engine = Engine::new();
        for round in 0..2_000 {
            engine.run_text("#begin; $a = 1; $b = 2; #end;").unwrap();
            engine.run_text(&format!("#begin; $c = {round}; #end;")).unwrap();
        }
        assert_eq!(engine.machine.programs.statements_parsed, 2 + 2_000);
        assert!(
            engine.machine.programs.young.len() + engine.machine.programs.old.len()
                <= 2 * super::GENERATION_ENTRIES
        );
    }
}
