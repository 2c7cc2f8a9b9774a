//! Types as messages and symbol names spell them.

use super::{BASIC, HOSTS, Kind, Literal, Notation, Ty, Types};

/// Deeper parts are left out, since a type's text can be exponentially longer than its definition.
const MAX_DEPTH: usize = 5;

impl Types {
    pub fn show(&self, ty: Ty) -> String {
        self.show_at(ty, 0)
    }

    /// `<A, B>`, or nothing.
    pub fn show_arguments(&self, args: &[Ty]) -> String {
        if args.is_empty() { String::new() } else { format!("<{}>", self.list(args, ", ", 0)) }
    }

    fn list(&self, types: &[Ty], separator: &str, depth: usize) -> String {
        types.iter().map(|&ty| self.show_at(ty, depth + 1)).collect::<Vec<_>>().join(separator)
    }

    fn show_at(&self, ty: Ty, depth: usize) -> String {
        if let Some((name, _)) = BASIC.iter().find(|basic| basic.1 == ty) {
            return name.to_string();
        }
        match self.kind(ty) {
            _ if depth > MAX_DEPTH => "…".into(),
            Kind::Null => "null".into(),
            _ if self.strict.text == Some(ty) => "string".into(),
            &Kind::Host(index) => HOSTS[index as usize].name.into(),
            &Kind::Class(class) => {
                let class = &self.classes[class];
                match &class.notation {
                    Notation::Named if class.args.is_empty() => class.name.clone(),
                    Notation::Named => format!("{}<{}>", class.name, self.list(&class.args, ", ", depth)),
                    Notation::Tuple => format!("[{}]", self.list(&class.args, ", ", depth)),
                    Notation::Record(names) => {
                        let field = |(name, &ty)| format!("{name}: {}", self.show_at(ty, depth + 1));
                        format!("{{ {} }}", names.iter().zip(&class.args).map(field).collect::<Vec<_>>().join("; "))
                    }
                }
            }
            Kind::Function(signature) => {
                let this = signature.this.map(|ty| format!("this: {}", self.show_at(ty, depth + 1)));
                let params =
                    signature.params.iter().enumerate().map(|(index, &ty)| match self.show_at(ty, depth + 1) {
                        text if index >= signature.fixed() => format!("...{text}"),
                        text if index >= signature.required => format!("{text}?"),
                        text => text,
                    });
                let params: Vec<String> = this.into_iter().chain(params).collect();
                format!("({}) => {}", params.join(", "), self.show_at(signature.result, depth + 1))
            }
            Kind::Literal(Literal::Bool(value)) => value.to_string(),
            Kind::Literal(Literal::Int(value)) => value.to_string(),
            Kind::Literal(Literal::Float(bits)) => f64::from_bits(*bits).to_string(),
            Kind::Literal(Literal::String(text)) => format!("{:?}", String::from_utf16_lossy(text)),
            Kind::Union(members) => {
                let mut members = members.to_vec();
                members.sort_by_key(|member| member.is_nullish());
                let member = |&ty: &Ty| match (self.kind(ty), self.show_at(ty, depth + 1)) {
                    (Kind::Function(_), text) => format!("({text})"),
                    (_, text) => text,
                };
                members.iter().map(member).collect::<Vec<_>>().join(" | ")
            }
            Kind::Strict(_) => self.spell(ty),
            _ => "_".into(),
        }
    }
}
