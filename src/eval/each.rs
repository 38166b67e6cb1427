//! `for ($key, $value in &object)`.

use super::control::round;
use super::late::Clause;
use super::quick::finder::AnyFinder;
use super::row::Row;
use crate::runtime::code::{Block, Flow, Node};
use crate::runtime::objects::{KeyRef, OBJECT_NAME, OWNER, Object, ObjectId, Snapshot};
use crate::runtime::scope::Variable;
use crate::runtime::{Machine, Outcome};
use crate::value::{Exit, HeapVec, Slot, Value};

pub struct ForEach {
    pub header: Clause<EachHeader>,
    pub body: Block,
}

pub struct EachHeader {
    pub key: Option<Variable>,
    pub value: Variable,
    pub subject: Row,
    /// The quick way to the subject.
    pub finder: Option<AnyFinder>,
}

impl EachHeader {
    fn subject_by_name(&self, machine: &mut Machine) -> Outcome<ObjectId> {
        let name = self.subject.sym(machine)?.into_text();
        machine.existing_object(&name, &self.subject.site)
    }
}

impl Node for ForEach {
    fn run(&self, machine: &mut Machine) -> Flow {
        self.header.with(machine, |header, machine| {
            let id = match header.finder.as_ref().and_then(|finder| finder.find(machine)) {
                Some(object) => object.id,
                None => header.subject_by_name(machine)?,
            };
            let visit = Visit { header, body: &self.body, id };
            let object = machine.stacks.objects.get(id);
            match object.and_then(Object::list) {
                Some(list) => visit.items(list.size() as u32, machine),
                None if object.and_then(Object::map).is_some() => visit.entries(machine),
                None => visit.properties(machine),
            }
        })
    }
}

/// It goes through what was there when it began, and ends early if the object is destroyed.
struct Visit<'a> {
    header: &'a EachHeader,
    body: &'a Block,
    id: ObjectId,
}

#[inline(always)]
fn set(variable: &Variable, value: Value, machine: &mut Machine) {
    let slot = machine.variables.slot_mut(variable.slot);
    if slot.is_number() && value.is_number() {
        slot.fill(Slot::loose(value));
    } else if (slot.is_set() || slot.is_new()) && variable.slot > 0 {
        *slot = Slot::loose(value);
    } else {
        machine.declare(variable.slot, Slot::loose(value));
    }
}

impl Visit<'_> {
    #[inline(always)]
    fn round(
        &self,
        key: impl FnOnce() -> Value,
        value: Value,
        machine: &mut Machine,
    ) -> Result<bool, Exit> {
        if let Some(variable) = &self.header.key {
            set(variable, key(), machine);
        }
        set(&self.header.value, value, machine);
        round(self.body, machine)
    }

    fn items(&self, size: u32, machine: &mut Machine) -> Flow {
        let snapshot = (size > 0).then(|| machine.stacks.objects.watch(self.id)).flatten();
        let Some(snapshot) = snapshot else { return Ok(()) };
        let flow = self.watched_items(size, &snapshot, machine);
        machine.stacks.objects.unwatch(self.id, snapshot);
        flow
    }

    #[inline(never)]
    fn watched_items(&self, size: u32, snapshot: &Snapshot, machine: &mut Machine) -> Flow {
        for index in 0..size {
            let Some(object) = machine.stacks.objects.get(self.id) else { break };
            let item = match snapshot.get() {
                Some(items) => items.get(index as usize),
                None => object.items().and_then(|items| items.slot(index)),
            };
            let Some(item) = item.cloned() else { break };
            if !self.round(|| Value::plain(index.into()), item, machine)? {
                break;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn entries(&self, machine: &mut Machine) -> Flow {
        let Some(mut cursor) =
            machine.stacks.objects.get(self.id).and_then(|it| it.map()).map(|it| it.cursor())
        else {
            return Ok(());
        };
        while let Some((key, value)) =
            machine.stacks.objects.get(self.id).and_then(|it| it.map()?.next(&mut cursor))
        {
            let (key, value) = (key.clone(), value.clone());
            if !self.round(|| key, value, machine)? {
                break;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn properties(&self, machine: &mut Machine) -> Flow {
        let properties =
            machine.stacks.objects.get(self.id).map(|it| it.properties()).unwrap_or_default();
        let keys = properties.into_iter().map(|property| property.key);
        let keys: HeapVec<_> = keys
            .filter(|key| !matches!(key.borrowed(), KeyRef::Name(OWNER | OBJECT_NAME)))
            .collect();
        machine.check_memory(&self.header.subject.site)?;
        for key in keys {
            let Some(object) = machine.stacks.objects.get(self.id) else { break };
            let usable = object
                .find_key(&key)
                .filter(|&(_, is_private)| machine.may_use(object, is_private));
            if let Some(value) = usable.and_then(|(place, _)| object.at(place)).cloned()
                && !self.round(|| key.into_value(), value, machine)?
            {
                break;
            }
        }
        Ok(())
    }
}
