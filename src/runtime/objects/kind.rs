//! What objects of one category, or of one version of a class, have in common.

use std::rc::Rc;

use crate::runtime::Fault;
use crate::runtime::code::Routine;
use crate::runtime::methods::NativeMethod;
use crate::value::{Charge, Table, Text};

pub type Methods = Table<Text, Method>;

#[derive(Clone)]
pub struct Method {
    pub is_private: bool,
    pub body: Callable,
}

#[derive(Clone)]
pub enum Callable {
    Routine(Rc<Routine>),
    Native(&'static NativeMethod),
}

impl Callable {
    /// Why it cannot be called with so many arguments, if it cannot.
    pub fn wrong_count(&self, found: usize) -> Option<Fault> {
        match self {
            Self::Routine(routine) => {
                (routine.parameters.len() != found).then(|| routine.wrong_count(found))
            }
            Self::Native(native) => {
                (native.parameters.len() != found).then(|| native.wrong_count(found))
            }
        }
    }
}

impl Method {
    pub fn parameter_list(&self, separator: &str) -> String {
        match &self.body {
            Callable::Routine(routine) => routine.parameter_list(separator),
            Callable::Native(native) => native.parameters.join(separator),
        }
    }
}

/// The native class that a class descends from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    List,
    Map,
}

/// A method of ours that compiled code may carry out itself, where no class has overridden it.
#[derive(Clone, Copy)]
pub enum Known {
    Add,
    Have,
    Exist,
    ListGet,
    ListSet,
    ListPush,
    ListSize,
    ListFirst,
    ListLast,
    MapGet,
    MapGetOr,
    MapSet,
    MapHas,
    MapSize,
}

impl Known {
    const ALL: [(Self, &str, Option<Collection>); 14] = [
        (Self::Add, "Add", None),
        (Self::Have, "Have", None),
        (Self::Exist, "Exist", None),
        (Self::ListGet, "Get", Some(Collection::List)),
        (Self::ListSet, "Set", Some(Collection::List)),
        (Self::ListPush, "Push", Some(Collection::List)),
        (Self::ListSize, "Size", Some(Collection::List)),
        (Self::ListFirst, "First", Some(Collection::List)),
        (Self::ListLast, "Last", Some(Collection::List)),
        (Self::MapGet, "Get", Some(Collection::Map)),
        (Self::MapGetOr, "GetOr", Some(Collection::Map)),
        (Self::MapSet, "Set", Some(Collection::Map)),
        (Self::MapHas, "Has", Some(Collection::Map)),
        (Self::MapSize, "Size", Some(Collection::Map)),
    ];
}

/// A set of [`Known`] methods.
#[derive(Clone, Copy)]
pub struct Intact(u32);

impl Intact {
    #[inline(always)]
    pub fn has(self, method: Known) -> bool {
        self.0 & 1 << method as u32 != 0
    }
}

pub struct Kind {
    pub id: u64,
    pub category: Text,
    pub is_class: bool,
    pub collection: Option<Collection>,
    pub methods: Methods,
    pub constructor: Option<Method>,
    pub destructor: Option<Method>,
    _charge: Charge,
}

impl Kind {
    /// `methods` is `None` for a category that is no class.
    pub(super) fn new(
        id: u64,
        category: Text,
        methods: Option<Methods>,
        collection: Option<Collection>,
    ) -> Self {
        let (is_class, methods) = (methods.is_some(), methods.unwrap_or_default());
        let special = |name: &str| {
            methods.get(name).filter(|it| matches!(it.body, Callable::Routine(_))).cloned()
        };
        let constructor = special(&category);
        let destructor = if methods.is_empty() { None } else { special(&format!("~{category}")) };
        let _charge = Charge::of::<Self>();
        Self { id, category, is_class, collection, methods, constructor, destructor, _charge }
    }

    /// A class's own method. Those of a collection, like the built-in ones, ignore letter case.
    pub fn find_method(&self, name: &str) -> Option<usize> {
        self.methods.position(name).or_else(|| {
            let is_it = |(own, method): &&(Text, Method)| {
                matches!(method.body, Callable::Native(_)) && own.eq_ignore_ascii_case(name)
            };
            self.methods.position(&self.collection.and(self.methods.iter().find(is_it))?.0)
        })
    }

    pub(super) fn intact(&self) -> Intact {
        let is_intact = |&(known, name, collection): &(Known, &str, Option<Collection>)| match self
            .methods
            .get(name)
        {
            Some(own) => {
                collection.is_some()
                    && collection == self.collection
                    && matches!(own.body, Callable::Native(_))
            }
            // A collection has rules of its own for what may be added.
            None => {
                collection.is_none() && (self.collection.is_none() || !matches!(known, Known::Add))
            }
        };
        Intact(Known::ALL.into_iter().filter(is_intact).fold(0, |set, it| set | 1 << it.0 as u32))
    }
}
