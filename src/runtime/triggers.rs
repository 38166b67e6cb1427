//! Triggers, which watch the script's variables between its top-level statements.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::cache::CompiledFragment;
use super::code::{Deferred, Watch, code_bytes};
use super::unknown::Audience;
use super::{Machine, Outcome, Unwind};
use crate::source::Source;
use crate::syntax::{Quotes, ast};
use crate::value::{Charge, Hashed, Table, Text};

/// A condition that is yet to be compiled for the running script.
pub struct Watched {
    pub key: Text,
    pub condition: Rc<ast::Condition>,
    pub source: Arc<Source>,
}

pub struct Trigger {
    key: Text,
    test: Box<dyn Watch>,
    written_body: Rc<Deferred>,
    body: Rc<CompiledFragment>,
    is_dropped: Cell<bool>,
    _charge: Charge,
}

/// Filed under their conditions, which several may share.
pub type Triggers = Table<Rc<Trigger>, ()>;

impl Hashed for Rc<Trigger> {
    fn hash(&self) -> u32 {
        self.key.name_hash()
    }
}

impl Machine {
    pub(crate) fn define_trigger(&mut self, watched: &Watched, body: &Rc<Deferred>) {
        let is_same = |it: &Rc<Trigger>| {
            it.key.is_equal(&watched.key) && it.written_body.text() == body.text()
        };
        if self.run.triggers.find(watched.key.name_hash(), is_same).is_none() {
            let scope = &self.run.scope;
            let trigger = Trigger {
                key: watched.key.clone(),
                test: self.code.compiler.watch(&watched.condition, &watched.source, scope),
                written_body: Rc::clone(body),
                body: self.code.fragment(&body.fragment, scope),
                is_dropped: Cell::new(false),
                _charge: Charge::new(code_bytes(&watched.key, Quotes::default())),
            };
            self.run.triggers.push(Rc::new(trigger), ());
        }
    }

    /// Tells whether there were any with this condition.
    pub(crate) fn drop_triggers(&mut self, key: &Text) -> bool {
        let (triggers, mut was_there) = (&mut self.run.triggers, false);
        while let Some(position) = triggers.find(key.name_hash(), |it| it.key.is_equal(key)) {
            triggers.at(position).inspect(|(trigger, ())| trigger.is_dropped.set(true));
            was_there = triggers.remove_at(position).is_some();
        }
        if triggers.is_sparse() {
            triggers.close_gaps();
        }
        was_there
    }

    #[cold]
    pub(crate) fn check_triggers(&mut self) -> Outcome {
        self.fit_frame(&Rc::clone(&self.run.scope));
        // A copy, because a body may define and drop triggers.
        for trigger in self.run.triggers.keys().cloned().collect::<Vec<_>>() {
            if !trigger.is_dropped.get()
                && self
                    .attempt_for(Audience::Nobody, |machine| trigger.test.holds(machine))?
                    .unwrap_or(false)
            {
                self.contain(|machine| trigger.body.block.run(machine)).map_err(|_| Unwind)?;
            }
        }
        Ok(())
    }
}
