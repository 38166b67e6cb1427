//! Parameters, objects and dumps.

use super::{Engine, Error, Value};
use crate::runtime::dump::Stack;
use crate::runtime::objects::{Key, KeyRef, OBJECT_NAME, OWNER, Object};

/// What a `List` or a `Map` holds, from [`Engine::items`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Items {
    /// A list's items.
    List(Vec<Value>),
    /// A map's keys and values, in the order they were added.
    Map(Vec<(Value, Value)>),
}

impl Engine {
    /// Sets a parameter, which scripts read with `_GetParamAsStr` or `_GetParamAsNum`. It fails
    /// only for a number that is not finite.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.set_parameter("Level", 3)?;
    /// engine.run_text("#begin; $next = _GetParamAsNum(level) + 1; _SetParam(Next, $next); #end;")?;
    /// assert_eq!(engine.parameter("Next"), Some(4.into()));
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn set_parameter(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        let _metering = self.machine.budget.metering();
        let value = value.into().into_runtime().map_err(|fault| Error::of(&fault))?;
        self.machine.stacks.parameters.set(name, value);
        Ok(())
    }

    /// A parameter, in any letter case.
    pub fn parameter(&self, name: &str) -> Option<Value> {
        let site = self.machine.host.call.as_ref().map(|call| &call.site);
        self.machine.parameter_at(name, site).as_ref().map(Value::of)
    }

    /// A property of the object called `object`, with or without its `&`. A private one can be read
    /// only while a method of that object is the innermost call. A `List`'s items are its
    /// properties `0`, `1` and so on, and a `Map`'s values are those called `[key]`.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.run_text(r#"#begin; &orc.Create(Foe, ""); &orc.Add(Health, 9); #end;"#)?;
    /// engine.set_property("orc", "Health", 4.5)?;
    /// assert_eq!(engine.property("&orc", "Health")?.as_number(), Some(4.5));
    /// assert!(engine.property("orc", "Mana").is_err());
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn property(&self, object: &str, property: &str) -> Result<Value, Error> {
        let object = self.object(object)?;
        let place = self
            .machine
            .place_of(object.id, &Key::new(property))
            .map_err(|fault| Error::of(&fault))?;
        Ok(object.at(place).map_or_else(|| "".into(), Value::of))
    }

    /// Sets a property that exists. A number is spelled `5.000`, as after `=` in a script.
    pub fn set_property(
        &mut self,
        object: &str,
        property: &str,
        value: impl Into<Value>,
    ) -> Result<(), Error> {
        let _metering = self.machine.budget.metering();
        let id = self.object(object)?.id;
        let written = value
            .into()
            .into_runtime()
            .and_then(|value| self.machine.write_property(id, &Key::new(property), value));
        written.map_err(|fault| Error::of(&fault))
    }

    fn object(&self, name: &str) -> Result<&Object, Error> {
        self.machine
            .stacks
            .objects
            .spelled(name)
            .ok_or_else(|| Error::of(&self.machine.unknown_object(name)))
    }

    /// The names of all objects, oldest first.
    pub fn objects(&self) -> Vec<String> {
        let objects = &self.machine.stacks.objects;
        objects.ids().into_iter().filter_map(|id| Some(objects.get(id)?.name.to_string())).collect()
    }

    /// An object's category, which is the name of its class if it has one.
    pub fn category(&self, object: &str) -> Result<String, Error> {
        Ok(self.object(object)?.category().to_string())
    }

    /// The properties that [`property`](Self::property) can read, in their order, without `Owner`,
    /// `ObjectName` and a collection's [items](Self::items).
    pub fn properties(&self, object: &str) -> Result<Vec<(String, Value)>, Error> {
        let object = self.object(object)?;
        let is_listed = |key: KeyRef<'_>| {
            let is_item =
                object.shape.kind.collection.is_some() && object.shape.find(key).is_none();
            !is_item && !matches!(key, KeyRef::Name(OWNER | OBJECT_NAME))
        };
        let usable = object
            .properties()
            .into_iter()
            .filter(|it| self.machine.may_use(object, it.is_private));
        Ok(usable
            .filter(|it| is_listed(it.key.borrowed()))
            .map(|it| (it.key.to_string(), Value::of(&it.value)))
            .collect())
    }

    /// What a `List`, a `Map` or an object of a class that inherits from one holds; `None` for any other.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.run_text(r#"#begin; #include <collections>; &l.Create(List, ""); &l.Push(2 + 2); #end;"#)?;
    /// assert_eq!(engine.items("l")?, Some(eli::Items::List(vec![4.into()])));
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn items(&self, object: &str) -> Result<Option<Items>, Error> {
        let object = self.object(object)?;
        let list =
            object.list().map(|list| Items::List(list.as_slice().iter().map(Value::of).collect()));
        let entry = |(key, value)| (Value::of(key), Value::of(value));
        Ok(list.or_else(|| Some(Items::Map(object.map()?.iter().map(entry).collect()))))
    }

    /// A stack as text, as `_WriteOut(#varstack)` and its like write it.
    pub fn dump(&self, stack: Stack) -> String {
        let from = self.machine.host_site();
        self.machine.dump_at(stack, &from.scope, Some(&from.site))
    }
}
