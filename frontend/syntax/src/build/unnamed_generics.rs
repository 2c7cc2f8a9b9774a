//! In a parameter's type, `impl T` is short for a type parameter with the bound `T`.

use crate::ast::{FunctionDecl, Ident, TypeExpr, TypeKind, TypeParam};

pub fn expand(function: &mut FunctionDecl) {
    for ty in function.params.iter_mut().flat_map(|param| &mut param.ty) {
        expand_in(ty, &mut function.type_params);
    }
}

fn expand_in(ty: &mut TypeExpr, params: &mut Vec<TypeParam>) {
    match &mut ty.kind {
        TypeKind::Impl(bound) => {
            let is_any = matches!(&bound.kind, TypeKind::Named { path, .. } if path[0].name == "_");
            // No identifier has a space in it.
            let name = Ident { name: format!("impl {}", params.len() + 1), span: ty.span };
            params.push(TypeParam { name: name.clone(), bound: (!is_any).then(|| (**bound).clone()), default: None });
            ty.kind = TypeKind::Named { path: vec![name], args: Vec::new() };
        }
        TypeKind::Array(inner) | TypeKind::Optional(inner) | TypeKind::Mut(inner) | TypeKind::Const(inner) => {
            expand_in(inner, params);
        }
        TypeKind::Reference { target, .. } => expand_in(target, params),
        TypeKind::Dictionary { value, key: other } | TypeKind::Result { value, error: other } => {
            expand_in(value, params);
            expand_in(other, params);
        }
        TypeKind::Struct(members) => members.iter_mut().for_each(|member| expand_in(&mut member.ty, params)),
        TypeKind::Named { args, .. } => args.iter_mut().for_each(|arg| expand_in(arg, params)),
        _ => {}
    }
}
