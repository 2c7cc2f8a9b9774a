//! Making instances: allocation, constructors and field initializers.
//!
//! `new` allocates, and the constructor takes the object as `this`. A constructor that returns an object of its own
//! is a factory: its result replaces `this`, and nothing is allocated for one that never names `this`.

use super::{Field, Member};
use crate::prelude::*;

impl<'a> Checker<'a> {
    /// The constructor that `new` calls: the class's own, or else the nearest one of a base.
    pub fn constructor_of(&self, class: ClassId) -> Option<Template<'a>> {
        self.types.lineage(class).find_map(|owner| {
            Some(self.method_template(owner, self.classes.info[owner].template.as_ref()?.constructor?))
        })
    }

    /// Whether the class's constructor or one of a base may return another object.
    pub fn has_factory(&mut self, class: ClassId) -> bool {
        let constructors =
            self.types.lineage(class).filter_map(|owner| self.classes.info[owner].template.as_ref()?.constructor);
        constructors.collect::<Vec<_>>().into_iter().any(|decl| self.usages.of_function(decl).returns_value)
    }

    /// Whether the constructor always returns an object of its own, and needs no other.
    pub fn is_pure_factory(&mut self, decl: &'a ast::FunctionDecl) -> bool {
        let Some(ast::FunctionBody::Block(body)) = &decl.body else { return false };
        let returns = matches!(body.last(), Some(Stmt { kind: StmtKind::Return(Some(_)), .. }));
        let has_fields = decl.params.iter().any(|param| param.modifiers.access.is_some() || param.modifiers.readonly);
        returns && !has_fields && !self.usages.of_function(decl).names_this
    }

    /// A zeroed instance.
    pub fn allocate(&mut self, class: ClassId) -> Res<Val> {
        self.lay_out(class)?;
        let ty = self.types.class(class);
        if !self.types.classes[class].unmanaged {
            self.mark_instantiated(class);
            return Ok(Val::word(ty, self.emit(OpKind::New(class), &[], ir::Type::Object(class))));
        }
        let size = self.int(Ty::USIZE, self.module.classes[class].size.into());
        let Some(alloc) = self.global_function("__alloc") else {
            return self.fail(self.span, "the runtime has no `__alloc`");
        };
        let address = self.call_with(alloc, None, vec![size.clone()])?;
        let operands = [self.word(&address), Word::i32(0), self.word(&size)];
        self.effect(OpKind::Fill(ir::Place::Raw), &operands);
        Ok(Val::word(ty, operands[0]))
    }

    /// `new class(args)`, with the arguments already converted.
    pub fn construct(&mut self, class: ClassId, args: Vec<Val>) -> Res<Val> {
        let own = self.constructor_of(class).filter(|constructor| constructor.class == Some(class));
        let this = match own {
            Some(constructor) if self.is_pure_factory(constructor.decl) => {
                self.zero(self.scopes[constructor.scope].types["this"])
            }
            _ => self.allocate(class)?,
        };
        self.run_constructor(class, this, args)
    }

    /// Initializes the part of `this` that `class` and its bases declare. Gives the object to go on with.
    pub fn run_constructor(&mut self, class: ClassId, mut this: Val, args: Vec<Val>) -> Res<Val> {
        let constructor = self.constructor_of(class);
        let owner = constructor.and_then(|constructor| constructor.class);
        if let Some(constructor) = constructor {
            let instance = self.instantiate(constructor, Vec::new(), self.span)?;
            let result = self.call_instance(instance, Some(this.clone()), args)?;
            if result.ty != Ty::VOID {
                this = Val { ty: this.ty, ..result };
            }
        }
        let without_constructor: Vec<ClassId> =
            self.types.lineage(class).take_while(|&base| Some(base) != owner).collect();
        for class in without_constructor.into_iter().rev() {
            for field in self.fields_to_assign(class)? {
                self.unassigned_field(&field);
            }
            self.initialize_fields(class, &this)?;
        }
        Ok(this)
    }

    /// The class's own fields that its constructor must assign, since zero is none of their values.
    pub fn fields_to_assign(&mut self, class: ClassId) -> Res<Vec<Rc<Field<'a>>>> {
        let mut fields = self.fields(class)?;
        fields.retain(|field| {
            let Some(Member::Field(decl)) = field.member else { return false };
            let exempt = decl.definite || decl.modifiers.is_abstract || decl.modifiers.declare || decl.init.is_some();
            field.class == class && !exempt && !self.is_library_class(class) && self.needs_initializer(field.ty)
        });
        Ok(fields)
    }

    pub fn unassigned_field(&mut self, field: &Field<'a>) {
        let span = field.member.map_or(self.span, Member::span);
        let _ = self.on_demand(self.classes.info[field.owner].scope, span, |checker| {
            let message = format!("`{}` has no initializer, and the constructor does not always assign it", field.name);
            checker.fail_with_help::<()>(span, message, "initialize it, make it nullable, or write `!` after its name")
        });
    }

    /// Runs the initializers of the class's own fields.
    pub fn initialize_fields(&mut self, class: ClassId, this: &Val) -> Res<()> {
        if self.classes.info[class].field_initializer.is_none() {
            let mut fields = self.fields(class)?;
            fields.retain(|field| field.owner == class && field.initializer().is_some());
            let (ty, name) = (self.types.class(class), format!("{}~fields", self.module.classes[class].name));
            let function = (!fields.is_empty()).then(|| self.add_function(name, &[ty], Ty::VOID));
            self.classes.info[class].field_initializer = Some(function);
            if let Some(function) = function {
                let (scope, span) = (self.classes.info[class].scope, fields[0].member.map_or(self.span, Member::span));
                self.build(function, scope, span, &[ty], |checker, params| {
                    let results: Vec<_> =
                        fields.iter().map(|field| checker.initialize_field(field, &params[0])).collect();
                    results.into_iter().collect::<Res<()>>()?;
                    Ok(Val::void())
                });
            }
        }
        if let Some(Some(function)) = self.classes.info[class].field_initializer {
            self.call_may_write(crate::check::NEW);
            self.emit_call(OpKind::Call(function), std::slice::from_ref(this), Ty::VOID);
        }
        Ok(())
    }

    pub fn initialize_field(&mut self, field: &Field<'a>, this: &Val) -> Res<()> {
        let Some(init) = field.initializer() else { return Ok(()) };
        let scope = self.child_scope(self.classes.info[field.owner].scope);
        self.on_demand(scope, init.span, |checker| {
            checker.declare_value("this", this.clone().plain());
            let value = checker.expr_as(init, field.ty)?;
            // A new object is all zeros, unless a base class has set the field.
            if !value.is_zero() || field.class != field.owner || checker.has_base_constructor(field.owner) {
                checker.set_field(this, field, &value);
            }
            Ok(())
        })
    }

    pub fn has_base_constructor(&self, class: ClassId) -> bool {
        self.types.classes[class].base.is_some_and(|base| self.constructor_of(base).is_some())
    }

    /// What a constructor does once the base's has run: parameters become fields, and initializers run.
    pub fn initialize_own_part(&mut self, class: ClassId) -> Res<()> {
        let this = self.this(self.span)?;
        for field in self.fields(class)? {
            if let (Some(Member::Parameter(param)), true) = (field.member, field.owner == class) {
                let value = self.read_name(&field.name, param.span)?;
                let value = self.convert(value, field.ty, param.span)?;
                self.set_field(&this, &field, &value);
            }
        }
        self.initialize_fields(class, &this)
    }
}
