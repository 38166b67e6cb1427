//! Parameters, properties and dumps.

use super::Engine;
use super::{Error, Value};
use crate::runtime::dump::Stack;
use crate::runtime::objects::{KeyRef, ObjectId, Place};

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
        let value = value.into().into_runtime().map_err(|fault| Error::of(&fault))?;
        self.machine.stacks.parameters.set(name, value);
        Ok(())
    }

    /// A parameter, in any letter case.
    pub fn parameter(&self, name: &str) -> Option<Value> {
        self.machine
            .parameter_at(name, self.machine.host.call.as_ref().map(|call| &call.site))
            .as_ref()
            .map(Value::of)
    }

    /// A property of the object called `object`, with or without its `&`. A private one can be read
    /// only while a method of that object is the innermost call.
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
        let (id, place) = self.place_of(object, property)?;
        let value = self.machine.stacks.objects.get(id).and_then(|object| object.at(place));
        value.map(Value::of).ok_or_else(|| Error::of(&self.machine.unknown_object(object)))
    }

    /// Sets a property that exists. A number is spelled `5.000`, as after `=` in a script.
    pub fn set_property(
        &mut self,
        object: &str,
        property: &str,
        value: impl Into<Value>,
    ) -> Result<(), Error> {
        let (id, place) = self.place_of(object, property)?;
        let value = value.into().into_runtime().map_err(|fault| Error::of(&fault))?;
        if let Some(held) =
            self.machine.stacks.objects.get_mut(id).and_then(|object| object.at_mut(place))
        {
            *held = value.fixed();
        }
        Ok(())
    }

    fn place_of(&self, object: &str, property: &str) -> Result<(ObjectId, Place), Error> {
        let (id, _) = self
            .machine
            .stacks
            .objects
            .find_by_str(object)
            .ok_or_else(|| Error::of(&self.machine.unknown_object(object)))?;
        let key = KeyRef::new(property);
        let place = self
            .machine
            .accessible(id, key)
            .and_then(|it| it.ok_or_else(|| self.machine.unknown_property(id, key)));
        Ok((id, place.map_err(|fault| Error::of(&fault))?))
    }

    /// A stack as text, as `_WriteOut(#varstack)` and its like write it.
    pub fn dump(&self, stack: Stack) -> String {
        let from = self.machine.host_site();
        self.machine.dump_at(stack, &from.scope, Some(&from.site))
    }
}
