//! What has been compiled before: scripts, headers, `_Run` text and fragments.
//!
//! It is bounded by bytes. Text that was seen once is kept briefly, so that a stream of ever new
//! ones leaves memory flat; what comes back, even after it was dropped, has proven itself and stays.

use std::rc::Rc;
use std::sync::{Arc, Weak};

use super::code::{Block, Compile, Program, code_bytes, fragment_bytes};
use super::scope::Scope;
use crate::source::Source;
use crate::syntax::ast::{Fragment, FragmentId};
use crate::syntax::{Framing, Quotes};
use crate::value::{Charge, Hashed, HeapVec, Metering, Table, Text};

const UNPROVEN_BYTES: usize = 1 << 20;
const PROVEN_BYTES: usize = 64 << 20;
const REMEMBERED_HASHES: usize = 1 << 16;
const MIN_FRAGMENTS: usize = 256;

struct ProgramKey {
    name: Text,
    text: Text,
    quotes: Quotes,
    /// What loose text runs in, or null for a script. The program keeps its scope alive, so the
    /// address cannot come to mean another.
    scope: *const Scope,
}

fn hash(text: &Text, scope: *const Scope) -> u32 {
    text.name_hash() ^ (scope.addr() as u32).wrapping_mul(0x9E37_79B1)
}

impl Hashed for ProgramKey {
    fn hash(&self) -> u32 {
        hash(&self.text, self.scope)
    }
}

struct Entry {
    program: Rc<Program>,
    bytes: usize,
    is_proven: bool,
}

#[derive(PartialEq)]
struct FragmentKey(FragmentId, *const Scope);

impl Hashed for FragmentKey {
    fn hash(&self) -> u32 {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, (self.0, self.1)) as u32
    }
}

pub struct CompiledFragment {
    pub block: Block,
    /// Once this is gone, nobody can ask for it again.
    written: std::rc::Weak<Fragment>,
    _scope: Rc<Scope>,
    _charge: Charge,
}

/// A machine's compiler, with what it has made.
pub struct Code {
    pub compiler: &'static dyn Compile,
    programs: Table<ProgramKey, Entry>,
    /// Of the unproven programs, and of the proven ones.
    bytes: [usize; 2],
    /// The hashes of unproven programs that were dropped, each in the place that it picks.
    dropped: HeapVec<u32>,
    fragments: Table<FragmentKey, Rc<CompiledFragment>>,
    sweep_fragments_at: usize,
    /// A source counts for as long as anything holds it: code, a definition or a message.
    sources: HeapVec<(Weak<Source>, Charge)>,
    overgrown: HeapVec<Rc<Scope>>,
    /// By this engine, in all.
    pub statements_parsed: u64,
}

impl Code {
    pub fn new(compiler: &'static dyn Compile) -> Self {
        Self {
            compiler,
            programs: Table::default(),
            bytes: [0; 2],
            dropped: HeapVec::default(),
            fragments: Table::default(),
            sweep_fragments_at: MIN_FRAGMENTS,
            sources: HeapVec::default(),
            overgrown: HeapVec::default(),
            statements_parsed: 0,
        }
    }

    /// A host's own script, which does not count against the memory limit.
    pub fn script(&mut self, name: &str, text: &str) -> Rc<Program> {
        let _unmetered = Metering::suspended();
        let (name, text, quotes) = (Text::new(name), Text::new(text), Quotes::default());
        self.find(&name, &text, quotes, std::ptr::null()).unwrap_or_else(|| {
            let scope = Rc::default();
            let program = self.compiler.program(
                &Source::new(&name, &text),
                0,
                Framing::Script,
                quotes,
                &scope,
            );
            scope.seal();
            self.keep(ProgramKey { name, text, quotes, scope: std::ptr::null() }, program)
        })
    }

    /// A text remembers where it was found, so running it again takes no hashing.
    #[inline]
    pub fn find(
        &mut self,
        name: &Text,
        text: &Text,
        quotes: Quotes,
        scope: *const Scope,
    ) -> Option<Rc<Program>> {
        let is_it = |key: &ProgramKey| {
            key.scope == scope
                && key.text.is_equal(text)
                && key.quotes == quotes
                && key.name.is_equal(name)
        };
        let mut position = text.position_hint().get() as usize;
        if !self.programs.at(position).is_some_and(|(key, _)| is_it(key)) {
            position = self.programs.find(hash(text, scope), is_it)?;
            text.position_hint().set(position as u32);
        }
        let entry = self.programs.at_mut(position)?;
        if !std::mem::replace(&mut entry.is_proven, true) {
            self.bytes = [self.bytes[0] - entry.bytes, self.bytes[1] + entry.bytes];
        }
        Some(Rc::clone(&entry.program))
    }

    /// Compiles text that was not found, to run in `scope`.
    pub fn loose(
        &mut self,
        name: &Text,
        text: &Text,
        quotes: Quotes,
        scope: &Rc<Scope>,
    ) -> Rc<Program> {
        let source = Source::new(name, text);
        self.charge_for(&source);
        let program = self.compiler.program(&source, 0, Framing::Loose, quotes, scope);
        self.keep(
            ProgramKey { name: name.clone(), text: text.clone(), quotes, scope: Rc::as_ptr(scope) },
            program,
        )
    }

    fn keep(&mut self, key: ProgramKey, program: Program) -> Rc<Program> {
        self.statements_parsed += program.statements_parsed;
        // Dropping goes through all programs, so it must be rare if there are many.
        if self.bytes[0] > UNPROVEN_BYTES + self.bytes[1] / 4 {
            self.dropped.resize(REMEMBERED_HASHES, 0);
            let salt = self.statements_parsed as u32;
            for (key, _) in self.programs.iter().filter(|(_, entry)| !entry.is_proven) {
                // Two that took turns in one place would never find themselves there.
                let place = &mut self.dropped[place_of(key.hash())];
                if *place == 0 || place_of(key.hash() ^ salt).is_multiple_of(4) {
                    *place = key.hash();
                }
            }
            self.retain(|_, entry| entry.is_proven);
        }
        if self.bytes[1] > PROVEN_BYTES {
            // Dropping some by chance keeps most of a cycle that is too long to fit.
            let salt = key.hash();
            self.retain(|key, _| place_of(key.hash() ^ salt) >= REMEMBERED_HASHES / 4);
        }
        let remembered = self.dropped.get_mut(place_of(key.hash())).filter(|it| **it == key.hash());
        let is_proven = remembered.map(std::mem::take).is_some();
        let (program, bytes) =
            (Rc::new(program), code_bytes(&key.text, key.quotes) + 2 * key.text.len());
        self.bytes[usize::from(is_proven)] += bytes;
        self.programs.push(key, Entry { program: Rc::clone(&program), bytes, is_proven });
        program
    }

    fn retain(&mut self, is_kept: impl Fn(&ProgramKey, &Entry) -> bool) {
        self.programs.retain(is_kept);
        self.bytes = [0; 2];
        self.programs
            .values()
            .for_each(|entry| self.bytes[usize::from(entry.is_proven)] += entry.bytes);
    }

    /// A block from `#make` or `#trigger`, compiled for the scope that it is to run in.
    pub fn fragment(&mut self, fragment: &Rc<Fragment>, scope: &Rc<Scope>) -> Rc<CompiledFragment> {
        let key = FragmentKey(fragment.id, Rc::as_ptr(scope));
        let known = self.fragments.find(key.hash(), |it| *it == key);
        if let Some((_, compiled)) = known.and_then(|position| self.fragments.at(position)) {
            return Rc::clone(compiled);
        }
        if self.fragments.len() >= self.sweep_fragments_at {
            self.fragments.retain(|_, compiled| compiled.written.strong_count() > 0);
            self.sweep_fragments_at = MIN_FRAGMENTS.max(2 * self.fragments.len());
        }
        let block = self.compiler.fragment(fragment, scope);
        let _charge = Charge::new(fragment_bytes(fragment));
        let compiled = Rc::new(CompiledFragment {
            block,
            written: Rc::downgrade(fragment),
            _scope: Rc::clone(scope),
            _charge,
        });
        self.fragments.push(key, Rc::clone(&compiled));
        compiled
    }

    /// For a source that a script has brought about.
    pub fn charge_for(&mut self, source: &Arc<Source>) {
        if self.sources.len() == self.sources.capacity() {
            self.sweep_sources();
        }
        let bytes = size_of::<Source>() + source.name().len() + source.text().len() + 96;
        self.sources.push((Arc::downgrade(source), Charge::new(bytes)));
    }

    fn sweep_sources(&mut self) {
        self.sources.retain(|(source, _)| source.strong_count() > 0);
        let kept = self.sources.len();
        self.sources.reserve(kept);
    }

    /// Drops what is only kept for speed.
    pub fn forget_caches(&mut self) {
        self.retain(|key, _| key.scope.is_null());
        self.fragments.clear();
        self.dropped = HeapVec::default();
        self.sweep_sources();
    }

    pub(super) fn note_overgrown(&mut self, scope: &Rc<Scope>) {
        if !self.overgrown.iter().any(|known| Rc::ptr_eq(known, scope)) {
            self.overgrown.push(Rc::clone(scope));
        }
    }

    /// Takes the names that they have gained from the overgrown scopes, but for one whose frame is
    /// still there, and drops the code that used them. Tells whether there were any.
    pub(super) fn trim_scopes(&mut self, in_use: Option<&Rc<Scope>>) -> bool {
        let is_idle = |scope: &Rc<Scope>| in_use.is_none_or(|used| !Rc::ptr_eq(used, scope));
        let idle: Vec<_> = self.overgrown.iter().filter(|it| is_idle(it)).cloned().collect();
        self.overgrown.retain(|scope| !is_idle(scope));
        for scope in &idle {
            scope.trim();
            self.retain(|key, _| key.scope != Rc::as_ptr(scope));
            self.fragments.retain(|key, _| key.1 != Rc::as_ptr(scope));
        }
        !idle.is_empty()
    }
}

fn place_of(hash: u32) -> usize {
    (hash.wrapping_mul(0x9E37_79B1) >> 16) as usize
}

#[cfg(test)]
mod tests {
    use crate::Engine;

    /// How many statements are parsed in running `body` with `$n` set to `rounds`.
    fn parses(body: &str, rounds: u32) -> u64 {
        let mut engine = Engine::new();
        let script = format!("#begin; $n = {rounds}; $done = 0; {body} _return($done); #end;");
        assert_eq!(engine.run_text(&script).unwrap(), Some(rounds.to_string()));
        engine.machine.code.statements_parsed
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
        assert_eq!(engine.machine.code.statements_parsed, 2 + 2_000);
        assert!(engine.machine.code.bytes[0] <= super::UNPROVEN_BYTES + (4 << 10));
    }

    #[test]
    fn thousands_of_texts_that_take_turns_stop_being_parsed() {
        let parsed = |rounds: u32| {
            let mut engine = Engine::new();
            let each =
                "$i = 0; for ($i, < 6000, +1) { $code = '$sum = $sum + ' $i ';'; _Run($code); }";
            engine
                .run_text(&format!("#begin; $sum = 0; count({rounds}) {{ {each} }} #end;"))
                .unwrap();
            engine.machine.code.statements_parsed
        };
        assert_eq!(parsed(5), parsed(7));
    }
}
