//! Defining and dropping procedures, classes and their members.

use std::rc::Rc;

use compact_str::CompactString;

use super::assign::property_value;
use super::operand::OperandKind;
use super::row::Row;
use super::{Block, Node, Procedure};
use crate::report::excerpt;
use crate::runtime::classes::{Blueprint, Class, Initial, Property};
use crate::runtime::memory::CODE_EXPANSION;
use crate::runtime::objects::Method;
use crate::runtime::parameters::lower_case;
use crate::runtime::{Fault, Machine, Outcome, Warning};
use crate::source::Site;
use crate::syntax::ast::{Definition, Type};
use crate::syntax::lexical::without_spacing;
use crate::syntax::{Mistake, Quotes};

/// A whole `#procedure` or `#class` statement.
pub struct DefinitionText {
    pub site: Site,
    pub quotes: Quotes,
}

impl DefinitionText {
    pub fn bytes(&self) -> usize {
        self.site.text().len().saturating_mul(CODE_EXPANSION) + self.site.source_share()
    }

    fn is_same(&self, other: &Self) -> bool {
        let squeezed = |it: &Self| without_spacing(it.site.text(), it.quotes);
        std::ptr::eq(self, other)
            || self.site.text() == other.site.text()
            || squeezed(self) == squeezed(other)
    }
}

/// A name where it is written.
pub struct Named {
    pub name: CompactString,
    pub site: Site,
}

impl Named {
    fn redefined(&self, machine: &mut Machine, kind: &'static str) -> Outcome {
        Err(machine.fail(&self.site, Fault::Redefinition { kind, name: excerpt(&self.name) }))
    }

    fn class(&self, machine: &mut Machine) -> Outcome<Rc<Class>> {
        machine
            .stacks
            .classes
            .get(&self.name)
            .cloned()
            .ok_or_else(|| machine.fail(&self.site, machine.unknown_class(&self.name)))
    }

    fn blueprint<'a>(&self, machine: &'a mut Machine) -> Outcome<&'a mut Blueprint> {
        match machine.run.blueprints.len().checked_sub(1) {
            Some(innermost) => Ok(&mut machine.run.blueprints[innermost]),
            None => {
                let place = "in the body of a `#class` or a `#modify class`";
                Err(machine.fail(
                    &self.site,
                    Fault::Syntax(Mistake::Misplaced { what: "a member's directive", place }),
                ))
            }
        }
    }
}

impl Machine {
    pub(crate) fn unknown_class(&self, name: &str) -> Fault {
        Fault::UnknownClass { name: excerpt(name), similar: self.stacks.classes.closest(name) }
    }

    /// Runs a class's body on `blueprint`. If the body fails, no class changes.
    fn build_class(
        &mut self,
        name: &Named,
        text: Rc<DefinitionText>,
        blueprint: Blueprint,
        body: &Block,
    ) -> Outcome {
        self.run.blueprints.push(blueprint);
        let outcome = body.run(self);
        let blueprint = self.run.blueprints.pop().unwrap_or_default();
        outcome?;
        let class = Class::new(&name.name, text, blueprint, &mut self.stacks.objects);
        self.reserve(class.bytes(), &name.site)?;
        self.stacks.classes.insert(&name.name, Rc::new(class));
        Ok(())
    }
}

pub struct DefineProcedure(pub Named, pub Rc<Procedure>);

impl Node for DefineProcedure {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let Self(named, procedure) = self;
        match machine.stacks.procedures.get(&named.name) {
            Some(existing) if existing.definition.is_same(&procedure.definition) => Ok(()),
            Some(_) => named.redefined(machine, "procedure"),
            None if machine.stacks.functions.get(&lower_case(&named.name)).is_some() => {
                Err(machine.fail(&named.site, Fault::NameOfFunction(excerpt(&named.name))))
            }
            None => {
                machine.stacks.procedures.insert(&named.name, Rc::clone(procedure));
                Ok(())
            }
        }
    }
}

pub struct DefineClass {
    pub name: Named,
    pub parent: Option<Named>,
    pub text: Rc<DefinitionText>,
    pub body: Block,
}

impl Node for DefineClass {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let blueprint = match (machine.stacks.classes.get(&self.name.name), &self.parent) {
            (Some(existing), _) if existing.definition.is_same(&self.text) => return Ok(()),
            (Some(_), _) => return self.name.redefined(machine, "class"),
            (None, Some(parent)) => parent.class(machine)?.blueprint.inherited(),
            (None, None) => Blueprint::default(),
        };
        machine.build_class(&self.name, Rc::clone(&self.text), blueprint, &self.body)
    }
}

pub struct ModifyClass(pub Named, pub Block);

impl Node for ModifyClass {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let class = self.0.class(machine)?;
        machine.build_class(&self.0, Rc::clone(&class.definition), class.blueprint.clone(), &self.1)
    }
}

pub struct DefineProperty {
    pub name: Named,
    pub is_private: bool,
    pub declared: Option<Type>,
    pub default: Row,
}

impl Node for DefineProperty {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.name.blueprint(machine)?;
        let initial = match self.default.single() {
            Some(OperandKind::NewObject(object)) => {
                Initial::Object(Rc::new(object.recipe(machine)?))
            }
            _ => Initial::Value(property_value(machine, self.declared, &self.default)?),
        };
        let property = Property { is_private: self.is_private, initial };
        self.name.blueprint(machine)?.properties.insert(self.name.name.clone(), property);
        Ok(())
    }
}

pub struct DefineMethod(pub Named, pub Method);

impl Node for DefineMethod {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.0.blueprint(machine)?.methods.insert(self.0.name.clone(), self.1.clone());
        Ok(())
    }
}

pub struct DropDefinition(pub Definition, pub Named);

impl Node for DropDefinition {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let Self(definition, named @ Named { name, site }) = self;
        let (kind, was_there) = match definition {
            Definition::Procedure => {
                ("procedure", machine.stacks.procedures.remove(name).is_some())
            }
            Definition::Class => ("class", machine.stacks.classes.remove(name).is_some()),
            Definition::Property => {
                ("property", named.blueprint(machine)?.properties.shift_remove(name).is_some())
            }
            Definition::Method => {
                ("method", named.blueprint(machine)?.methods.shift_remove(name).is_some())
            }
        };
        if !was_there {
            machine.warn(site, &Warning::NothingToDrop { kind, name: excerpt(name) });
        }
        Ok(())
    }
}
