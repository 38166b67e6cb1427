//! Lints on the members of objects whose class is known.

use super::classes::{Family, Holder, MethodFacts};
use super::library;
use super::lint::Lint;
use super::visit::literal_text;
use super::walk::{Home, Walk};
use crate::builtins::methods;
use crate::report::{Severity, excerpt};
use crate::runtime::Fault;
use crate::runtime::objects::{OBJECT_NAME, OWNER};
use crate::source::Span;
use crate::syntax::ast::{Alias, MethodCall, Path};
use crate::syntax::lexical::is_name_character;

/// An object whose class is known.
struct Known<'a> {
    family: Family<'a>,
    /// Whether it may be the object whose method is running.
    may_be_this: bool,
    /// Whether it is reached other than by its name, under which it may have been given properties.
    is_unnamed: bool,
}

impl<'a> Walk<'a> {
    /// Follows a path to the object that its last member belongs to. Each step is shown to `step`.
    fn receiver<'p>(
        &self,
        path: &'p Path,
        this: Option<&'p str>,
        mut step: impl FnMut(Known<'p>, &'p Alias),
    ) -> Option<Known<'p>>
    where
        'a: 'p,
    {
        let classes = &self.world.classes;
        let known = |holder: Holder<'p>| {
            let mut family = classes.family(holder)?;
            family.is_whole &= !self.world.has_unseen_code;
            let is_same_family =
                |class| class == family.name || classes.inherits(family.name, class);
            let may_be_this = self.scope.home == Home::Unknown || this.is_some_and(is_same_family);
            Some(Known { family, may_be_this, is_unnamed: !matches!(holder, Holder::Object(_)) })
        };
        let mut object = known(Holder::of(path, this)?)?;
        for member in &path.via {
            let name = member.as_literal().filter(|name| !classes.is_assigned(name));
            let properties = name.map(|name| object.family.properties(name)).unwrap_or_default();
            step(object, member);
            let [only] = properties[..] else { return None };
            object = known(Holder::Nested(only.nested_class.as_deref()?))?;
        }
        Some(object)
    }

    /// Checks a path but for its last member.
    fn path<'p>(&mut self, path: &'p Path, this: Option<&'p str>) -> Option<Known<'p>>
    where
        'a: 'p,
    {
        path.aliases().for_each(|alias| self.alias(alias));
        let is_bare_this = this.is_some() && path.object.as_literal() == Some("this");
        if is_bare_this && !self.world.classes.is_created("this") {
            self.report(Severity::Warning, path.object.span, &Lint::BareThis);
        }
        let mut steps = Vec::new();
        let object = self.receiver(path, this, |object, member| steps.push((object, member)));
        steps.into_iter().for_each(|(object, member)| self.property_of(&object, member));
        object
    }

    pub fn property(&mut self, path: &Path) {
        let this = self.scope.this.clone();
        if let Some(object) = self.path(path, this.as_deref()) {
            self.property_of(&object, &path.member);
        }
    }

    fn property_of(&mut self, object: &Known<'_>, member: &Alias) {
        let Some(name) = member.as_literal().filter(|name| ![OWNER, OBJECT_NAME].contains(name))
        else {
            return;
        };
        let family = &object.family;
        let definitions = family.properties(name);
        if !definitions.is_empty() {
            return self.privacy(
                object,
                definitions.iter().any(|it| it.is_public),
                name,
                member.span,
            );
        }
        let classes = &self.world.classes;
        if family.gains(name) || object.is_unnamed && classes.is_added_by_name(name) {
            return;
        }
        let is_method =
            !family.methods(name).is_empty() || methods::ALL.iter().any(|it| it.name == name);
        let similar = is_method.then(|| format!("{name}()")).or_else(|| {
            self.findings.closest(name, family.property_names().chain([OWNER, OBJECT_NAME]))
        });
        let is_sure = !(family.may_gain_property(name)
            || object.is_unnamed && classes.has_unknown_additions());
        self.unknown_member(family, ("property", name), similar, is_sure, member.span);
    }

    fn privacy(&mut self, object: &Known<'_>, may_be_public: bool, name: &str, span: Span) {
        if !may_be_public && !object.may_be_this && object.family.is_whole {
            self.error(
                span,
                &Fault::Private { owner: excerpt(object.family.name), member: excerpt(name) },
            );
        }
    }

    /// Where the member could still come from somewhere, only a near miss is worth a warning.
    fn unknown_member(
        &mut self,
        family: &Family<'_>,
        (kind, name): (&'static str, &str),
        similar: Option<String>,
        is_sure: bool,
        span: Span,
    ) {
        // A header's includer may extend its classes.
        let is_sure = is_sure && !self.world.is_header;
        let stem = |name: &str| name.trim_end_matches(|it: char| it.is_ascii_digit()).to_owned();
        let is_near_miss = similar.as_ref().is_some_and(|it| stem(it) != stem(name));
        let is_method = similar.as_ref().is_some_and(|it| it.ends_with("()"));
        if is_sure || is_method || is_near_miss && !self.is_written_as_text(name) {
            let severity = if is_sure { Severity::Error } else { Severity::Warning };
            let (owner, name) = (excerpt(family.name), excerpt(name));
            self.report(severity, span, &Fault::UnknownMember { owner, kind, name, similar });
        }
    }

    /// Whether the name stands anywhere but after a dot, from where it may reach an `Add` or a `_Run`.
    fn is_written_as_text(&mut self, name: &str) -> bool {
        let (main, includes) = (self.main, &self.world.includes);
        let words = self.words.get_or_insert_with(|| {
            let texts = includes.sources().chain([main]).map(|source| source.text());
            let runs = texts
                .flat_map(|text| text.split(|it| !is_name_character(it) && !".$".contains(it)));
            runs.filter_map(|run| run.split(['.', '$']).next()).collect()
        });
        words.contains(name)
    }

    pub fn method_call(&mut self, call: &MethodCall, span: Span, is_result_used: bool) {
        let this = self.scope.this.clone();
        let object = self.path(&call.path, this.as_deref());
        call.arguments.iter().for_each(|row| self.row(row));
        let (Some(name), name_span) = (call.path.member.as_literal(), call.path.member.span) else {
            return;
        };
        let builtin = methods::find(name);
        let definitions = object.as_ref().map(|it| it.family.methods(name)).unwrap_or_default();
        let may_be_overridden = match &object {
            Some(object) if !definitions.is_empty() || object.family.is_whole => {
                !definitions.is_empty()
            }
            _ => self.world.classes.has_method(name),
        };
        if let Some(builtin) = builtin.filter(|_| !may_be_overridden) {
            self.builtin_arguments(builtin.name, &call.arguments);
            if object.as_ref().is_some_and(|it| it.family.is_plain_map()) {
                self.property_for_key(builtin.name, name_span);
            }
        } else if builtin.is_none() {
            call.arguments.iter().for_each(|row| self.passed_value(row));
        }
        self.missing_collection(call, name);
        let usual = |object: &Known<'_>| {
            let meant =
                library::usual_method(name).filter(|it| !object.family.methods(it).is_empty());
            meant.map(str::to_owned)
        };
        match (&object, builtin) {
            (Some(object), None) if definitions.is_empty() => {
                let names =
                    object.family.method_names().chain(methods::ALL.iter().map(|it| it.name));
                let similar = self.findings.closest(name, names).or_else(|| usual(object));
                let is_sure = !object.family.may_gain_method(name);
                self.unknown_member(&object.family, ("method", name), similar, is_sure, name_span);
            }
            (Some(object), Some(builtin))
                if builtin.parameters.len() != call.arguments.len()
                    && definitions.is_empty()
                    && usual(object).is_some() =>
            {
                let similar = usual(object);
                self.unknown_member(&object.family, ("method", name), similar, true, name_span);
            }
            (Some(object), _)
                if object.family.may_gain_method(name)
                    && builtin.is_none_or(|it| it.name != "Create") => {}
            (Some(object), _) if !definitions.is_empty() => {
                self.privacy(object, definitions.iter().any(|it| it.is_public), name, name_span);
                // An object of a parent class, or one that does not exist yet, has the built-in one.
                if builtin.is_none_or(|it| it.parameters.len() != call.arguments.len()) {
                    self.argument_count(
                        name,
                        &parameter_lists(&definitions),
                        call.arguments.len(),
                        span,
                    );
                }
                if is_result_used
                    && builtin.is_none()
                    && !definitions.iter().any(|it| it.may_return_result)
                {
                    self.error(span, &Lint::NoResult(excerpt(name)));
                }
            }
            (_, Some(builtin)) if builtin.parameters.len() != call.arguments.len() => {
                let may_be_overridden = may_be_overridden || !self.world.is_closed();
                if object.is_some() || builtin.name == "Create" || !may_be_overridden {
                    self.error(span, &builtin.wrong_count(call.arguments.len()));
                }
            }
            (_, Some(builtin)) => self.builtin_call(builtin.name, call, object.as_ref()),
            (_, None) => {}
        }
    }

    fn property_for_key(&mut self, method: &str, span: Span) {
        let pairs = [("Add", "Set"), ("Have", "Has"), ("Remove", "Delete")];
        if let Some((written, instead)) = pairs.into_iter().find(|it| it.0 == method) {
            self.report(Severity::Warning, span, &Lint::PropertyForKey(written, instead));
        }
    }

    /// `Create` takes any category, so the lack of the include shows only at the first call.
    fn missing_collection(&mut self, call: &MethodCall, method: &str) {
        let (world, path) = (self.world, &call.path);
        let category = path.object.as_literal().and_then(|it| world.classes.category(it));
        if let Some(class) = category.filter(|it| !world.classes.is_defined(it))
            && world.is_closed()
            && path.via.is_empty()
            && library::collection(class).any(|it| it.name.eq_ignore_ascii_case(method))
        {
            self.error(path.span, &Lint::MissingCollections(class.to_owned()));
        }
    }

    fn builtin_call(&mut self, method: &str, call: &MethodCall, object: Option<&Known<'_>>) {
        let Some((first, text)) =
            call.arguments.first().and_then(|row| Some((row, literal_text(row, &self.source)?)))
        else {
            return;
        };
        match (method, object) {
            ("Create", _) => self.constructor_text(&text, &call.arguments[1]),
            ("Remove" | "Keep" | "Save" | "Execute", Some(object)) => {
                let definitions = object.family.properties(&text);
                self.privacy(
                    object,
                    definitions.is_empty() || definitions.iter().any(|it| it.is_public),
                    &text,
                    first.span,
                );
            }
            _ => {}
        }
    }

    pub fn returns_nothing(&self, call: &MethodCall) -> bool {
        let object = self.receiver(&call.path, self.scope.this.as_deref(), |_, _| {});
        let definitions = object
            .filter(|it| it.family.is_whole)
            .zip(call.path.member.as_literal())
            .map(|(it, name)| it.family.methods(name));
        definitions.is_some_and(|all| !all.is_empty() && !all.iter().any(|it| it.may_return_result))
    }
}

pub fn parameter_lists<'a>(
    definitions: &[&'a MethodFacts],
) -> Vec<&'a [compact_str::CompactString]> {
    definitions.iter().map(|facts| facts.parameters.as_slice()).collect()
}
