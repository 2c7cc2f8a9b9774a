//! Scopes, and what a name stands for.

use super::ClassTemplate;
use crate::Site;
use crate::check::Pending;
use crate::prelude::*;
use asx_ir::ids;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

ids! {
    ScopeId = "scope";
    ElementId = "element";
}

pub struct Scope<'a> {
    pub parent: Option<ScopeId>,
    pub file: ir::FileId,
    pub names: FxHashMap<&'a str, Binding<'a>>,
    /// Type parameters, and `this` as a type.
    pub types: FxHashMap<&'a str, Ty>,
    /// The types of a block that share their name with one of its variables.
    pub hidden: Vec<ElementId>,
    /// The namespace or enum whose members are in scope here.
    pub owner: Option<ElementId>,
    /// The class whose instance members are declared here.
    pub class: Option<ClassId>,
    /// What the symbol names of this scope's declarations start with.
    pub prefix: Rc<str>,
    /// Inside `declare namespace` or `declare class`: the dotted name so far, which imports start with.
    pub ambient: Option<Rc<str>>,
}

#[derive(Clone)]
pub enum Binding<'a> {
    Element(ElementId),
    /// An export of another file, or all of them.
    Import(&'a ast::ModulePath, Option<&'a ast::Ident>),
    Local(LocalId),
    Constant(Val),
    /// A local whose declaration has not been checked yet.
    Pending(Pending<'a>),
    /// Hides the `this` of an enclosing function.
    Absent,
    Failed,
}

/// Everything that one name declares. A class, function or enum may share its name with a namespace, and a type
/// with a value.
pub struct Element<'a> {
    pub name: Rc<str>,
    pub site: Option<Site>,
    pub value: Meaning<'a>,
    pub ty: TypeMeaning<'a>,
    /// The members of a namespace or enum, or the static ones of a class.
    pub members: IndexMap<&'a str, ElementId>,
}

#[derive(Clone)]
pub enum Meaning<'a> {
    None,
    Variable(VariableId),
    Function(Template<'a>),
    /// The getter and setter of a static property.
    Property(Option<Template<'a>>, Option<Template<'a>>),
    Class,
    Enum {
        is_const: bool,
    },
    /// `import * as name`
    File(ir::FileId),
    /// The dotted name of a builtin, or of a group of them.
    Builtin(Rc<str>),
}

#[derive(Clone)]
pub enum TypeMeaning<'a> {
    None,
    Class(Rc<ClassTemplate<'a>>),
    Alias(&'a ast::TypeAliasDecl, ScopeId),
    Enum,
    /// A struct or trait of strict mode.
    Strict(&'a Stmt, ScopeId),
}

impl<'a> Checker<'a> {
    pub fn child_scope(&mut self, parent: ScopeId) -> ScopeId {
        let Scope { file, class, prefix, ambient, .. } = &self.scopes[parent];
        self.scopes.push(Scope {
            parent: Some(parent),
            file: *file,
            names: FxHashMap::default(),
            types: FxHashMap::default(),
            hidden: Vec::new(),
            owner: None,
            class: *class,
            prefix: prefix.clone(),
            ambient: ambient.clone(),
        })
    }

    /// A scope in which the type parameters stand for `args`.
    pub fn generic_scope(&mut self, parent: ScopeId, params: &'a [ast::TypeParam], args: &[Ty]) -> ScopeId {
        let scope = self.child_scope(parent);
        self.scopes[scope].types.extend(params.iter().zip(args).map(|(param, &ty)| (param.name.name.as_str(), ty)));
        scope
    }

    pub fn new_element(&mut self, name: &str, value: Meaning<'a>) -> ElementId {
        let members = IndexMap::new();
        self.elements.push(Element { name: name.into(), site: None, value, ty: TypeMeaning::None, members })
    }

    pub fn scope_chain(&self) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(self.scope), |&scope| self.scopes[scope].parent)
    }

    /// What `name` stands for in `scope` alone, with an import followed.
    pub fn binding_in(&mut self, scope: ScopeId, name: &str) -> Option<Binding<'a>> {
        let Scope { names, owner, file, .. } = &self.scopes[scope];
        match names.get(name).cloned() {
            Some(Binding::Import(path, export)) => {
                Some(self.follow_import(*file, path, export).map_or(Binding::Failed, Binding::Element))
            }
            None => self.elements[(*owner)?].members.get(name).copied().map(Binding::Element),
            found => found,
        }
    }

    /// The innermost binding of `name` that `accept`s, and else the global of that name.
    fn search(&mut self, name: &str, accept: impl Fn(&Self, &Binding<'a>) -> bool) -> Option<Binding<'a>> {
        let mut next = Some(self.scope);
        while let Some(scope) = next {
            let hidden =
                self.scopes[scope].hidden.iter().copied().find(|&element| &*self.elements[element].name == name);
            let mut bindings = self.binding_in(scope, name).into_iter().chain(hidden.map(Binding::Element));
            if let Some(binding) = bindings.find(|binding| accept(self, binding)) {
                return Some(binding);
            }
            next = self.scopes[scope].parent;
        }
        self.global(name).map(Binding::Element).filter(|binding| accept(self, binding))
    }

    pub fn lookup_value(&mut self, name: &str) -> Option<Binding<'a>> {
        self.search(name, |checker, binding| match binding {
            Binding::Element(element) => {
                let Element { value, ty, members, .. } = &checker.elements[*element];
                !matches!(value, Meaning::None) || matches!(ty, TypeMeaning::None) || !members.is_empty()
            }
            // As in `asc`, an outer variable stays visible up to the declaration that hides it.
            Binding::Pending(pending) => pending.is_visible_from(checker.frame.id),
            _ => true,
        })
        .filter(|binding| !matches!(binding, Binding::Absent))
    }

    /// The element that `name` stands for in a type. With `qualifier` it is followed by a dot.
    pub fn lookup_type_element(&mut self, name: &str, qualifier: bool) -> Res<Option<ElementId>> {
        let found = self.search(name, |checker, binding| match binding {
            Binding::Element(element) => match &checker.elements[*element] {
                Element { value, members, .. } if qualifier => matches!(value, Meaning::File(_)) || !members.is_empty(),
                element => !matches!(element.ty, TypeMeaning::None),
            },
            binding => matches!(binding, Binding::Failed),
        });
        match found {
            Some(Binding::Element(element)) => Ok(Some(element)),
            Some(_) => Err(Failed),
            None => Ok(None),
        }
    }

    /// The type parameter of this name, unless a declaration hides it.
    pub fn type_parameter(&self, name: &str) -> Option<Ty> {
        for scope in self.scope_chain().map(|scope| &self.scopes[scope]) {
            if let Some(&Binding::Element(element)) = scope.names.get(name)
                && !matches!(self.elements[element].ty, TypeMeaning::None)
            {
                return None;
            }
            if let Some(&ty) = scope.types.get(name) {
                return Some(ty);
            }
        }
        None
    }

    pub fn global(&mut self, name: &str) -> Option<ElementId> {
        if let Some(&known) = self.globals.get(name) {
            return known;
        }
        // An alias that names itself finds nothing.
        self.globals.insert(name.into(), None);
        let alias = self.options.aliases.iter().rev().find(|alias| alias.0 == name).map(|alias| alias.1.as_str());
        let found = match (alias, name) {
            (Some(""), _) => None,
            (Some(other), _) if other != name => self.aliased(name, other),
            (_, "Math") => self.global("NativeMath"),
            (_, "Mathf") => self.global("NativeMathf"),
            _ => self.builtin(name).or_else(|| self.standard_global(name)),
        };
        self.globals.insert(name.into(), found);
        found
    }

    /// What `--use name=other` makes of `name`: a constant, a global, or `path/of/file/name`.
    fn aliased(&mut self, name: &str, other: &str) -> Option<ElementId> {
        if let Ok(number) = other.parse::<i32>() {
            let variable = self.constant_variable(name, Val::i32(number));
            return Some(self.new_element(name, Meaning::Variable(variable)));
        }
        let (file, path) = other.rsplit_once('/').map_or((None, other), |(file, path)| (Some(file), path));
        let mut parts = path.split('.');
        let first = parts.next()?;
        let root = match file {
            None => self.global(first)?,
            Some(stem) => {
                let known = self.files.keys().find(|&file| self.files[file].source.stem() == stem);
                let file = known.or_else(|| self.standard_file(stem.strip_prefix(crate::library::PREFIX)?))?;
                match self.binding_in(self.files[file].scope, first) {
                    Some(Binding::Element(element)) => element,
                    _ => self.export_of(file, first)?,
                }
            }
        };
        parts.try_fold(root, |element, name| self.member_of(element, name))
    }

    /// An export of the standard library's top-level files, whatever the program calls by that name.
    pub fn standard_global(&mut self, name: &str) -> Option<ElementId> {
        let file = self.standard_file(self.sources.library.declaring(name)?)?;
        self.export_of(file, name)
    }

    /// A static member of a class or its bases, or a member of a namespace, enum or file.
    pub fn member_of(&mut self, element: ElementId, name: &str) -> Option<ElementId> {
        if let Some(&member) = self.elements[element].members.get(name) {
            return Some(member);
        }
        match self.elements[element].value.clone() {
            Meaning::File(file) => self.export_of(file, name),
            Meaning::Builtin(group) => self.builtin(&format!("{group}.{name}")).or_else(|| {
                let namespace = self.standard_global(&group)?;
                self.member_of(namespace, name)
            }),
            Meaning::Class => {
                let mut bases = self.base_elements(element).into_iter();
                bases.find_map(|base| self.elements[base].members.get(name).copied())
            }
            _ => None,
        }
    }

    /// A function of the standard library, such as `String.__concat`.
    pub fn library_function(&mut self, path: &str) -> Res<Template<'a>> {
        let mut parts = path.split('.');
        let root = parts.next().and_then(|name| self.standard_global(name));
        let element = root.and_then(|root| parts.try_fold(root, |element, name| self.member_of(element, name)));
        match element.map(|element| &self.elements[element].value) {
            Some(Meaning::Function(template)) => Ok(*template),
            _ => self.fail(self.span, format!("the standard library has no function `{path}`")),
        }
    }

    pub fn global_function(&mut self, name: &str) -> Option<Template<'a>> {
        let element = self.global(name)?;
        if let Meaning::Function(template) = &self.elements[element].value { Some(*template) } else { None }
    }
}
