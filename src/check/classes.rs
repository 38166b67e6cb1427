//! What the survey knows of classes and objects: every member that each could ever have.

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::ast::{AliasPart, Path};

/// Larger families than this are not searched; it keeps the check linear.
const MAX_FAMILY: usize = 64;

type Names = FxHashSet<CompactString>;

#[derive(Default)]
pub struct Classes {
    by_name: FxHashMap<CompactString, Class>,
    /// Objects that are created by name, each with its category if it only ever has one.
    objects: FxHashMap<CompactString, Option<String>>,
    added_to_object: FxHashMap<CompactString, Added>,
    /// All of `added_to_object` together.
    added_by_name: Added,
    added_to_any: Added,
    method_names: Names,
    /// Those of all classes, and those that `Add` is given.
    property_names: Names,
    /// Members that `Import` may give to any object.
    imported: Added,
    /// Properties that are assigned somewhere, and so may no longer hold their nested object.
    assigned: Added,
}

/// With all that any `#class` or `#modify` of this name gives it.
#[derive(Default)]
pub struct Class {
    is_defined: bool,
    /// Whether it may have members that we cannot see.
    is_open: bool,
    /// One of the library's, whose items are reached by their numbers.
    is_collection: bool,
    parents: Vec<CompactString>,
    children: Vec<CompactString>,
    pub properties: FxHashMap<CompactString, Vec<PropertyFacts>>,
    pub methods: FxHashMap<CompactString, Vec<MethodFacts>>,
    added: Added,
}

pub struct PropertyFacts {
    pub is_public: bool,
    pub nested_class: Option<CompactString>,
}

pub struct MethodFacts {
    pub parameters: Vec<CompactString>,
    pub is_public: bool,
    pub may_return_result: bool,
}

#[derive(Default)]
struct Added {
    names: Names,
    has_unknown: bool,
}

impl Added {
    fn add(&mut self, name: Option<&str>) {
        self.has_unknown |= name.is_none();
        self.names.extend(name.map(Into::into));
    }

    fn may_have(&self, name: &str) -> bool {
        self.has_unknown || self.names.contains(name)
    }
}

/// What is known of which object a path starts at.
#[derive(Clone, Copy)]
pub enum Holder<'a> {
    Object(&'a str),
    /// `$this` in a method of this class, which may be an object of a child class.
    This(&'a str),
    /// A nested object of this class.
    Nested(&'a str),
    Any,
}

impl<'a> Holder<'a> {
    pub fn of(path: &'a Path, this: Option<&'a str>) -> Option<Self> {
        match path.object.parts.as_slice() {
            [AliasPart::Literal(name)] => Some(Self::Object(name)),
            [AliasPart::Variable(name)] if name.text == "this" => this.map(Self::This),
            _ => None,
        }
    }
}

/// The classes whose members an object may have.
pub struct Family<'a> {
    pub name: &'a str,
    /// Whether these are all of them, and each is known in full.
    pub is_whole: bool,
    /// Each with whether its private members count: they are not inherited.
    classes: Vec<(&'a Class, bool)>,
    added: Vec<&'a Added>,
    imported: &'a Added,
}

impl Classes {
    fn class(&mut self, name: &str) -> &mut Class {
        self.by_name.entry(name.into()).or_default()
    }

    pub fn define(&mut self, name: &str, parent: Option<&str>) {
        self.class(name).is_defined = true;
        if let Some(parent) = parent {
            self.class(name).parents.push(parent.into());
            self.class(parent).children.push(name.into());
        }
    }

    pub fn define_collection(&mut self, name: &str) {
        self.define(name, None);
        self.class(name).is_collection = true;
    }

    pub fn open(&mut self, name: &str) {
        self.class(name).is_open = true;
    }

    pub fn add_property(
        &mut self,
        class: &str,
        name: &str,
        is_public: bool,
        nested_class: Option<&str>,
    ) {
        self.property_names.insert(name.into());
        let facts = PropertyFacts { is_public, nested_class: nested_class.map(Into::into) };
        self.class(class).properties.entry(name.into()).or_default().push(facts);
    }

    pub fn add_method(&mut self, class: &str, name: &str, facts: MethodFacts) {
        self.method_names.insert(name.into());
        self.class(class).methods.entry(name.into()).or_default().push(facts);
    }

    pub fn create(&mut self, holder: Holder<'_>, category: Option<String>) {
        if let Holder::Object(name) = holder {
            let known = self
                .objects
                .entry(name.trim_start_matches('&').into())
                .or_insert_with(|| category.clone());
            known.take_if(|known| Some(&*known) != category.as_ref());
        }
    }

    pub fn is_created(&self, object: &str) -> bool {
        self.objects.contains_key(object)
    }

    /// `None` for a property whose name is not known.
    pub fn add_to(&mut self, holder: Holder<'_>, property: Option<&str>) {
        self.property_names.extend(property.map(Into::into));
        match holder {
            Holder::Object(name) => {
                self.added_to_object.entry(name.into()).or_default().add(property);
                self.added_by_name.add(property);
            }
            Holder::This(class) => self.class(class).added.add(property),
            Holder::Nested(_) | Holder::Any => self.added_to_any.add(property),
        }
    }

    pub fn import(&mut self, member: Option<&str>) {
        self.imported.add(member);
    }

    pub fn note_assigned(&mut self, property: Option<&str>) {
        self.assigned.names.extend(property.map(Into::into));
    }

    pub fn is_assigned(&self, property: &str) -> bool {
        self.assigned.may_have(property)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(|class| class.is_defined)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.iter().filter(|(_, class)| class.is_defined).map(|(name, _)| name.as_str())
    }

    pub fn has_object(&self, name: &str) -> bool {
        self.objects.contains_key(name)
    }

    pub fn category(&self, object: &str) -> Option<&str> {
        self.objects.get(object)?.as_deref()
    }

    /// Gives `None` unless the holder's class is known.
    pub fn family<'a>(&'a self, holder: Holder<'a>) -> Option<Family<'a>> {
        let mut added = vec![&self.added_to_any, &self.imported];
        let name = match holder {
            Holder::Object(object) => {
                added.extend(self.added_to_object.get(object));
                self.category(object)?
            }
            Holder::This(class) | Holder::Nested(class) => class,
            Holder::Any => return None,
        };
        let (mut classes, mut is_whole) = self.line(name, |class| &class.parents)?;
        if let Holder::This(_) = holder {
            let (children, are_whole) = self.line(name, |class| &class.children)?;
            classes.extend(children.into_iter().skip(1).map(|(it, _)| (it, true)));
            is_whole &= are_whole;
        }
        added.extend(classes.iter().map(|(class, _)| &class.added));
        Some(Family { name, is_whole, classes, added, imported: &self.imported })
    }

    /// The class and those that `next` leads to, and whether all of them are known in full.
    fn line(
        &self,
        name: &str,
        next: fn(&Class) -> &[CompactString],
    ) -> Option<(Vec<(&Class, bool)>, bool)> {
        let mut line = vec![(self.by_name.get(name)?, true)];
        let mut index = 0;
        while let Some(&(class, _)) = line.get(index) {
            if line.len() + next(class).len() > MAX_FAMILY {
                return None;
            }
            line.extend(next(class).iter().filter_map(|it| Some((self.by_name.get(it)?, false))));
            index += 1;
        }
        let is_whole = line.iter().all(|(class, _)| class.is_defined && !class.is_open);
        Some((line, is_whole))
    }

    /// Gives true where it cannot tell.
    pub fn inherits(&self, class: &str, ancestor: &str) -> bool {
        self.line(class, |class| &class.parents).is_none_or(|(line, is_whole)| {
            !is_whole || line.iter().any(|(class, _)| class.parents.iter().any(|it| it == ancestor))
        })
    }

    pub fn has_method(&self, name: &str) -> bool {
        self.method_names.contains(name)
    }

    pub fn has_property(&self, name: &str) -> bool {
        self.property_names.contains(name)
    }

    /// Whether some named object is given this property, which `$this` could be.
    pub fn is_added_by_name(&self, property: &str) -> bool {
        self.added_by_name.names.contains(property)
    }

    /// Whether some named object is given a property whose name is not known.
    pub fn has_unknown_additions(&self) -> bool {
        self.added_by_name.has_unknown
    }
}

impl<'a> Family<'a> {
    /// Whether it is the library's `Map` itself, and not a class that may have a use for properties.
    pub fn is_plain_map(&self) -> bool {
        self.name == "Map" && matches!(self.classes[..], [(class, _)] if class.is_collection)
    }

    pub fn properties(&self, name: &str) -> Vec<&'a PropertyFacts> {
        self.members(|class| class.properties.get(name), |facts| facts.is_public)
    }

    pub fn methods(&self, name: &str) -> Vec<&'a MethodFacts> {
        let get = |class: &'a Class| {
            let mut native = class.methods.iter().take_while(|_| class.is_collection);
            class
                .methods
                .get(name)
                .or_else(|| Some(native.find(|(it, _)| it.eq_ignore_ascii_case(name))?.1))
        };
        self.members(get, |facts| facts.is_public)
    }

    fn members<T>(
        &self,
        get: impl Fn(&'a Class) -> Option<&'a Vec<T>>,
        is_public: fn(&T) -> bool,
    ) -> Vec<&'a T> {
        let counted = |&(class, has_private): &(&'a Class, bool)| {
            get(class)
                .into_iter()
                .flatten()
                .take(MAX_FAMILY)
                .filter(move |facts| has_private || is_public(facts))
        };
        self.classes.iter().flat_map(counted).collect()
    }

    pub fn may_gain_property(&self, name: &str) -> bool {
        !self.is_whole || self.added.iter().any(|added| added.has_unknown) || self.gains(name)
    }

    /// Whether it is given the property under this very name.
    pub fn gains(&self, name: &str) -> bool {
        let is_item = name.bytes().all(|it| it.is_ascii_digit())
            && self.classes.iter().any(|(class, _)| class.is_collection);
        is_item || self.added.iter().any(|added| added.names.contains(name))
    }

    pub fn may_gain_method(&self, name: &str) -> bool {
        !self.is_whole || self.imported.may_have(name)
    }

    pub fn property_names(&self) -> impl Iterator<Item = &str> {
        let declared = self.classes.iter().flat_map(|(class, _)| class.properties.keys());
        declared.chain(self.added.iter().flat_map(|added| &added.names)).map(CompactString::as_str)
    }

    pub fn method_names(&self) -> impl Iterator<Item = &str> {
        self.classes.iter().flat_map(|(class, _)| class.methods.keys()).map(CompactString::as_str)
    }
}
