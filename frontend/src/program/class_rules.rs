//! What a class owes to its bases and interfaces.

use super::{ClassTemplate, Found, MAX_INHERITANCE_DEPTH, Member};
use crate::prelude::*;
use ast::Access;

fn access(member: Member<'_>) -> Access {
    member.modifiers().and_then(|modifiers| modifiers.access).unwrap_or(Access::Public)
}

fn is_field(member: Member<'_>) -> bool {
    matches!(member, Member::Field(_) | Member::Parameter(_))
}

impl<'a> Checker<'a> {
    /// The rules that hold even if nothing uses the class.
    pub fn check_class_declaration(&mut self, element: ElementId) {
        let Some(class) = self.class_template(element) else { return };
        let Some(extends) = class.decl.extends.as_ref().filter(|_| !self.functions.is_abandoned()) else { return };
        let bases = self.base_elements(element);
        let Some(base) = bases.first().and_then(|&base| self.class_template(base)) else { return };
        if bases.contains(&element) {
            self.error(extends.span, format!("`{}` derives from itself", class.decl.name.name));
        } else if bases.len() > MAX_INHERITANCE_DEPTH {
            self.functions.abandon();
            self.error(extends.span, format!("inheritance is more than {MAX_INHERITANCE_DEPTH} levels deep"));
        } else if base.decl.modifiers.has("unmanaged") != class.decl.modifiers.has("unmanaged") {
            self.error(extends.span, "managed and unmanaged classes cannot derive from each other");
        } else if base.decl.modifiers.has("final") {
            self.error(extends.span, format!("`{}` is final and cannot be extended", base.decl.name.name));
        } else {
            let bases: Vec<_> = bases.into_iter().filter_map(|base| self.class_template(base)).collect();
            for (name, &member) in &class.members {
                let inherited = bases.iter().find_map(|base| base.members.get(name).copied());
                self.check_redeclaration(name, member, inherited);
            }
        }
    }

    fn check_redeclaration(&mut self, name: &str, member: Member<'a>, inherited: Option<Member<'a>>) {
        let problem = match (member, inherited) {
            (_, None) if member.modifiers().is_some_and(|modifiers| modifiers.is_override) && name != "toString" => {
                "is marked `override`, but no base class has it"
            }
            (Member::Method(new), Some(Member::Method(old)))
                if new.type_params.is_empty() != old.type_params.is_empty() =>
            {
                "must be generic exactly if the method that it overrides is"
            }
            (_, Some(old)) if matches!(member, Member::Method(_)) != matches!(old, Member::Method(_)) => {
                "must be a method exactly if it is one in the base class"
            }
            (_, Some(old))
                if is_field(member)
                    && is_field(old)
                    && (access(old) == Access::Private || access(member) > access(old)) =>
            {
                "is private in the base class, or less visible than there"
            }
            _ => return,
        };
        self.error(member.span(), format!("`{name}` {problem}"));
    }

    /// The rules for a class that the program uses.
    pub fn check_class(&mut self, class: ClassId) -> Res<()> {
        self.lay_out(class)?;
        let info = &self.classes.info[class];
        let Some(template) = info.template.clone().filter(|_| !self.is_library_class(class)) else { return Ok(()) };
        self.on_demand(info.scope, template.decl.name.span, |checker| {
            for (name, &member) in &template.members {
                if let Member::Property(Some(getter), Some(setter)) = member
                    && access(Member::Method(getter)) > access(Member::Method(setter))
                {
                    checker.error(getter.name.span, format!("the getter `{name}` must be as visible as its setter"));
                }
            }
            checker.check_implemented(class, &template)
        })
    }

    fn check_implemented(&mut self, class: ClassId, template: &ClassTemplate<'a>) -> Res<()> {
        if template.decl.is_interface || template.decl.modifiers.is_abstract {
            return Ok(());
        }
        for owner in self.types.ancestors(class) {
            let Some(owing) = self.classes.info[owner].template.clone() else { continue };
            if !owing.decl.is_interface && !owing.decl.modifiers.is_abstract {
                continue;
            }
            for (&name, member) in &owing.members {
                let optional = matches!(member, Member::Field(field) if field.optional);
                if !optional && !self.find_member(class, name)?.is_some_and(|found| self.is_concrete(&found)) {
                    let (class, owner) = (&template.decl.name, &owing.decl.name.name);
                    self.error(class.span, format!("`{}` does not implement `{name}` of `{owner}`", class.name));
                }
            }
        }
        Ok(())
    }

    /// Whether the program declares a class that has both types, which are unrelated, among its ancestors.
    pub fn may_share_instances(&mut self, left: Ty, right: Ty) -> bool {
        let template = |ty| self.classes.info[self.types.as_class(ty)?].template.clone();
        let Some((left, right)) = template(left).zip(template(right)) else { return false };
        if !left.decl.is_interface && !right.decl.is_interface {
            return false;
        }
        let shares = self.elements.keys().any(|element| {
            let ancestors = self.declared_ancestors(element);
            ancestors.contains(&left.element) && ancestors.contains(&right.element)
        });
        // A class in a function is bound only when that is checked.
        let files: Vec<_> = self.files.values().map(|file| file.source).filter(|source| !source.standard).collect();
        shares || files.into_iter().any(|source| self.usages.has_local_class(source.statements()))
    }

    /// A class or interface and all that it extends or implements, whatever the type arguments.
    fn declared_ancestors(&mut self, element: ElementId) -> Vec<ElementId> {
        let (mut all, mut next) = (vec![element], 0);
        while let Some(class) = all.get(next).and_then(|&element| self.class_template(element)) {
            for written in class.decl.extends.iter().chain(&class.decl.implements) {
                let base = self.in_scope(class.scope, |checker| checker.named_class(written)).map(|base| base.element);
                all.extend(base.filter(|base| !all.contains(base)));
            }
            next += 1;
        }
        all
    }

    /// Whether the member has storage or a body.
    pub fn is_concrete(&self, found: &Found<'a>) -> bool {
        match found {
            Found::Field(field) => !self.types.classes[field.class].is_interface,
            Found::Method(method) => !self.is_abstract(*method),
            Found::Property(getter, setter) => getter.iter().chain(setter).all(|&half| !self.is_abstract(half)),
        }
    }

    pub fn is_abstract(&self, method: Template<'a>) -> bool {
        method.decl.modifiers.is_abstract || method.class.is_some_and(|class| self.types.classes[class].is_interface)
    }
}
