//! Defining and dropping procedures, classes and their members.

use std::rc::Rc;

use super::assign::property_value;
use super::operand::OperandKind;
use super::row::Row;
use crate::report::excerpt;
use crate::runtime::classes::{Blueprint, Initial, Property};
use crate::runtime::code::{Block, Flow, Node, Procedure};
use crate::runtime::definitions::{DefinitionText, Named};
use crate::runtime::methods::NativeClass;
use crate::runtime::objects::Method;
use crate::runtime::{Fault, Machine, Outcome, Warning};
use crate::source::Site;
use crate::syntax::Mistake;
use crate::syntax::ast::{Definition, Type};

/// That of the class whose body is running.
fn blueprint<'a>(member: &Named, machine: &'a mut Machine) -> Outcome<&'a mut Blueprint> {
    match machine.run.blueprints.len().checked_sub(1) {
        Some(innermost) => Ok(&mut machine.run.blueprints[innermost]),
        None => {
            let place = "in the body of a `#class` or a `#modify class`";
            let mistake = Mistake::Misplaced { what: "a member's directive", place };
            Err(machine.fail(&member.site, Fault::Syntax(mistake)))
        }
    }
}

pub struct DefineProcedure(pub Named, pub Rc<Procedure>);

impl Node for DefineProcedure {
    fn run(&self, machine: &mut Machine) -> Flow {
        Ok(machine.define_procedure(&self.0, &self.1)?)
    }
}

pub struct DefineClass {
    pub name: Named,
    pub parent: Option<Named>,
    pub text: Rc<DefinitionText>,
    pub body: Block,
}

impl Node for DefineClass {
    fn run(&self, machine: &mut Machine) -> Flow {
        machine.define_class(&self.name, self.parent.as_ref(), &self.text, &self.body)
    }
}

pub struct DefineNativeClasses(pub &'static [NativeClass], pub Site);

impl Node for DefineNativeClasses {
    fn run(&self, machine: &mut Machine) -> Flow {
        Ok(machine.define_native_classes(self.0, &self.1)?)
    }
}

pub struct ModifyClass(pub Named, pub Block);

impl Node for ModifyClass {
    fn run(&self, machine: &mut Machine) -> Flow {
        machine.modify_class(&self.0, &self.1)
    }
}

pub struct DefineProperty {
    pub name: Named,
    pub is_private: bool,
    pub declared: Option<Type>,
    pub default: Row,
}

impl Node for DefineProperty {
    fn run(&self, machine: &mut Machine) -> Flow {
        blueprint(&self.name, machine)?;
        let initial = match self.default.single() {
            Some(OperandKind::NewObject(object)) => {
                Initial::Object(Rc::new(object.recipe(machine)?))
            }
            _ => Initial::Value(property_value(machine, self.declared, &self.default)?),
        };
        let property = Property { is_private: self.is_private, initial };
        blueprint(&self.name, machine)?.properties.insert(self.name.name.clone(), property);
        Ok(())
    }
}

pub struct DefineMethod(pub Named, pub Method);

impl Node for DefineMethod {
    fn run(&self, machine: &mut Machine) -> Flow {
        blueprint(&self.0, machine)?.methods.insert(self.0.name.clone(), self.1.clone());
        Ok(())
    }
}

pub struct DropDefinition(pub Definition, pub Named);

impl Node for DropDefinition {
    fn run(&self, machine: &mut Machine) -> Flow {
        let Self(definition, named @ Named { name, site }) = self;
        let (kind, was_there) = match definition {
            Definition::Procedure => {
                ("procedure", machine.stacks.procedures.remove(name).is_some())
            }
            Definition::Class => ("class", machine.stacks.classes.remove(name).is_some()),
            Definition::Property => {
                ("property", blueprint(named, machine)?.properties.remove(name).is_some())
            }
            Definition::Method => {
                ("method", blueprint(named, machine)?.methods.remove(name).is_some())
            }
        };
        if !was_there {
            machine.warn_now(site, &Warning::NothingToDrop { kind, name: excerpt(name) })?;
        }
        Ok(())
    }
}
