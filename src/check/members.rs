//! Lints on the members of objects whose class is known.

use super::classes::{Family, Holder, MethodFacts};
use super::lint::Lint;
use super::visit::literal_text;
use super::walk::{Home, Walk};
use crate::builtins::methods;
use crate::eval::recipe::split_items;
use crate::report::{Severity, excerpt};
use crate::runtime::Fault;
use crate::runtime::objects::{OBJECT_NAME, OWNER};
use crate::source::{Site, Source, Span};
use crate::syntax;
use crate::syntax::ast::{Alias, MethodCall, NewObject, Path, Row};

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
            let family = classes.family(holder).filter(|_| !self.world.has_unseen_code)?;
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
        [&path.object]
            .into_iter()
            .chain(&path.via)
            .chain([&path.member])
            .for_each(|alias| self.alias(alias));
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
        if !(family.may_gain_property(name)
            || object.is_unnamed && self.world.classes.is_added_by_name(name))
        {
            let as_method = (!family.methods(name).is_empty()).then(|| format!("{name}()"));
            let similar = as_method.or_else(|| {
                self.findings.closest(name, family.property_names().chain([OWNER, OBJECT_NAME]))
            });
            self.unknown_member(family, "property", name, similar, member.span);
        }
    }

    fn privacy(&mut self, object: &Known<'_>, may_be_public: bool, name: &str, span: Span) {
        if !may_be_public && !object.may_be_this {
            self.error(
                span,
                &Fault::Private { owner: excerpt(object.family.name), member: excerpt(name) },
            );
        }
    }

    /// A header's includer may extend its classes, so there only a near miss is worth a warning.
    fn unknown_member(
        &mut self,
        family: &Family<'_>,
        kind: &'static str,
        name: &str,
        similar: Option<String>,
        span: Span,
    ) {
        if !self.world.is_header || similar.is_some() {
            let severity = if self.world.is_header { Severity::Warning } else { Severity::Error };
            self.report(
                severity,
                span,
                &Fault::UnknownMember {
                    owner: excerpt(family.name),
                    kind,
                    name: excerpt(name),
                    similar,
                },
            );
        }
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
        match (&object, builtin) {
            (Some(object), _) if object.family.may_gain_method(name) => {}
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
                let may_be_overridden =
                    !self.world.is_closed() || self.world.classes.has_method(name);
                if object.is_some() || builtin.name == "Create" || !may_be_overridden {
                    self.error(span, &builtin.wrong_count(call.arguments.len()));
                }
            }
            (_, Some(builtin)) => self.builtin_call(builtin.name, call, object.as_ref()),
            (Some(object), None) => {
                let names =
                    object.family.method_names().chain(methods::ALL.iter().map(|it| it.name));
                let similar = self.findings.closest(name, names);
                self.unknown_member(&object.family, "method", name, similar, name_span);
            }
            (None, None) => {}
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
        let definitions =
            object.zip(call.path.member.as_literal()).map(|(it, name)| it.family.methods(name));
        definitions.is_some_and(|all| !all.is_empty() && !all.iter().any(|it| it.may_return_result))
    }

    pub fn new_object(&mut self, object: &NewObject, span: Span) {
        self.alias(&object.class);
        object.arguments.iter().flatten().for_each(|row| self.row(row));
        let Some(class) = object.class.as_literal() else { return };
        self.class_name(class, object.class.span, Severity::Warning);
        match object.arguments.as_deref() {
            None | Some([]) => {}
            Some([text]) => self.constructor_text(class, text),
            Some(items) => self.argument_count(
                class,
                &parameter_lists(&self.constructors(class)),
                items.len(),
                span,
            ),
        }
    }

    fn constructors<'p>(&self, class: &'p str) -> Vec<&'p MethodFacts>
    where
        'a: 'p,
    {
        self.world
            .classes
            .family(Holder::Nested(class))
            .map(|it| it.methods(class))
            .unwrap_or_default()
    }

    fn constructor_text(&mut self, class: &str, row: &Row) {
        let constructors = parameter_lists(&self.constructors(class));
        let Some(text) =
            literal_text(row, &self.source).filter(|it| !it.is_empty() && !constructors.is_empty())
        else {
            return;
        };
        if text.contains(',') && constructors.iter().any(|parameters| parameters.len() == 1) {
            return;
        }
        self.argument_count(class, &constructors, split_items(&text).count(), row.span);
        for item in split_items(&text).filter(|item| item.starts_with(['$', '&'])) {
            let expansion = Source::expansion(
                item.to_owned(),
                Site::new(&self.source, row.span).as_written().clone(),
            );
            syntax::reference(&expansion)
                .inspect(|piece| self.within(&expansion, |walk| walk.piece(piece, true)));
        }
    }

    pub fn class_name(&mut self, name: &str, span: Span, severity: Severity) {
        if self.world.is_closed() && !self.world.classes.is_defined(name) {
            let similar = self.findings.closest(name, self.world.classes.names());
            self.report(severity, span, &Fault::UnknownClass { name: excerpt(name), similar });
        }
    }
}

fn parameter_lists<'a>(definitions: &[&'a MethodFacts]) -> Vec<&'a [compact_str::CompactString]> {
    definitions.iter().map(|facts| facts.parameters.as_slice()).collect()
}
