//! Types as strict mode writes them.

use super::strict::{Calls, Flavor, Integer, Member, StrictType};
use super::{Kind, Signature, Ty, Types};

/// Deeper parts are left out, since a type's text can be exponentially longer than its definition.
const MAX_DEPTH: usize = 5;
/// A union of more ranges is shortened.
const MAX_RANGES: usize = 4;

fn spell_integer(integer: &Integer) -> String {
    let sign = |signed| if signed { "int" } else { "uint" };
    match integer.flavor {
        Flavor::Open { signed } if integer.is_full() => sign(signed).into(),
        _ if integer.is_full() => format!("{}<{}>", sign(integer.stored().signed), integer.stored().bits),
        _ => {
            let mut ranges: Vec<String> =
                integer.ranges.intervals().iter().map(|(low, high)| format!("int<{low}..={high}>")).collect();
            if ranges.len() > MAX_RANGES {
                ranges.splice(MAX_RANGES - 2..ranges.len() - 1, ["…".to_string()]);
            }
            ranges.join(" | ")
        }
    }
}

impl Types {
    pub fn spell(&self, ty: Ty) -> String {
        self.spell_at(ty, 0)
    }

    fn spell_at(&self, ty: Ty, depth: usize) -> String {
        let list = |types: &[Ty]| types.iter().map(|&ty| self.spell_at(ty, depth + 1)).collect::<Vec<_>>().join(", ");
        let applied =
            |name: &str, args: &[Ty]| if args.is_empty() { name.into() } else { format!("{name}<{}>", list(args)) };
        let tight = |ty: Ty| self.spell_operand(ty, depth + 1);
        let strict = match self.kind(ty) {
            _ if depth > MAX_DEPTH => return "…".into(),
            _ if self.strict.text == Some(ty) => return "string".into(),
            _ if ty == Ty::STRING => return "String".into(),
            _ if let Some(&[element]) = self.collection(ty, "Array") => return format!("{}[]", tight(element)),
            _ if let Some(&[key, value]) = self.collection(ty, "Map") => {
                return format!("{}[{}]", tight(value), list(&[key]));
            }
            Kind::Float(64) => return "float".into(),
            Kind::Float(bits) => return format!("float<{bits}>"),
            Kind::Function(signature) => return self.spell_function(signature, depth),
            Kind::Union(members) => {
                let member = |&ty: &Ty| if self.as_function(ty).is_some() { tight(ty) } else { list(&[ty]) };
                return members.iter().map(member).collect::<Vec<_>>().join(" | ");
            }
            &Kind::Class(class) if !self.classes[class].name.is_empty() => {
                return applied(&self.classes[class].name, &self.classes[class].args);
            }
            Kind::Strict(strict) => &**strict,
            _ => return self.show(ty),
        };
        match strict {
            StrictType::Integer(integer) => spell_integer(integer),
            StrictType::Half => "float<16>".into(),
            StrictType::Char => "char".into(),
            StrictType::Symbols(None) => "Symbol".into(),
            StrictType::Symbols(Some(names)) => {
                names.iter().map(|name| format!("'{name}")).collect::<Vec<_>>().join(" | ")
            }
            StrictType::Optional(Ty::NEVER) => "nil".into(),
            &StrictType::Optional(inner) => format!("{}?", tight(inner)),
            &StrictType::Result(value, error) => format!("{} !! {}", tight(value), tight(error)),
            StrictType::Struct(members) => self.spell_struct(members, depth),
            &StrictType::Named(index) => applied(&self.strict.named[index].name, &self.strict.named[index].args),
            &StrictType::Opaque(index) => {
                let opaque = &self.strict.opaque[index];
                opaque.name.clone().unwrap_or_else(|| format!("class {}", tight(opaque.base)))
            }
            &StrictType::Reference { target, mutable } => {
                format!("{}{}&", tight(target), if mutable { " mut" } else { "" })
            }
            StrictType::Dyn(traits) => {
                let traits = traits.iter().map(|&each| &self.strict.traits[each]);
                let names: Vec<String> = traits.map(|each| applied(&each.name, &each.args)).collect();
                format!("dyn {}", names.join(" & ")).trim_end().into()
            }
            StrictType::All(parts) => parts.iter().map(|&part| tight(part)).collect::<Vec<_>>().join(" & "),
            &StrictType::Omissible(inner) => self.spell_at(inner, depth),
            StrictType::Case(_) => "_".into(),
        }
    }

    /// In parentheses, if it has a space outside any brackets.
    fn spell_operand(&self, ty: Ty, depth: usize) -> String {
        let text = self.spell_at(ty, depth);
        let mut nesting = 0;
        let is_loose = text.chars().any(|c| {
            nesting += i32::from("(<[".contains(c)) - i32::from(")>]".contains(c));
            c == ' ' && nesting == 0
        });
        if is_loose { format!("({text})") } else { text }
    }

    fn spell_struct(&self, members: &[Member], depth: usize) -> String {
        let member = |member: &Member| {
            let name = member.name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
            let (mutable, default) = (if member.mutable { "mut " } else { "" }, member.default.map_or("", |_| " = …"));
            format!("{mutable}{name}{}{default}", self.spell_at(member.ty, depth + 1))
        };
        let comma = if matches!(members, [Member { name: None, .. }]) { "," } else { "" };
        format!("({}{comma})", members.iter().map(member).collect::<Vec<_>>().join(", "))
    }

    fn spell_function(&self, signature: &Signature, depth: usize) -> String {
        let this = signature.this.map(|ty| format!("this: {}", self.spell_at(ty, depth + 1)));
        let params = self.parameters(signature).into_iter().map(|param| {
            let label = param.label.map(|label| format!("({label}) ")).unwrap_or_default();
            format!("{label}{}{}", self.spell_at(param.ty, depth + 1), if param.optional { " = …" } else { "" })
        });
        let manner = &signature.manner;
        let qualifiers = [
            (manner.is_async, " async"),
            (manner.is_unsafe, " unsafe"),
            (manner.calls == Calls::Mut, " mut"),
            (manner.calls == Calls::Once, " once"),
        ];
        let qualifiers: String = qualifiers.into_iter().filter(|entry| entry.0).map(|entry| entry.1).collect();
        let params: Vec<String> = this.into_iter().chain(params).collect();
        format!("({}){qualifiers} -> {}", params.join(", "), self.spell_at(signature.result, depth + 1))
    }
}
