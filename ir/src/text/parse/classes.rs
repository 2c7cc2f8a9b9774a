//! Parses classes, methods and static data.

use super::{Parser, Result};
use crate::text::defaults;
use crate::text::lexer::Kind;
use crate::{Aliasing, ClassId, Field, HEADER_SIZE, Method, STRING_ID, Segment, SegmentKind, Shape, Signature, Site};

impl Parser<'_> {
    pub(super) fn class_declaration(&mut self) -> Result<Site> {
        let id = self.module.classes.next_key();
        let mut class = defaults::class(&self.symbol()?, id);
        let mut size = None;
        while !self.peek().starts_line && !self.sees("{") {
            let word = self.advance();
            match self.spelling(word) {
                "id" => class.runtime_id = Some(self.parenthesized(|this| this.integer("a class id"))?),
                "unmanaged" => class.runtime_id = None,
                "base" => class.base = Some(self.parenthesized(Self::class)?),
                "implements" => class.interfaces = self.list("()", Self::class)?,
                "size" => size = Some(self.parenthesized(|this| this.integer("a size"))?),
                "shape" => class.shape = self.parenthesized(Self::shape)?,
                "aliasing" => {
                    class.aliasing =
                        self.parenthesized(|this| this.choice("aliasing", Aliasing::ALL, Aliasing::name))?;
                }
                "uninstantiated" => class.instantiated = false,
                "visitor" => class.visitor = Some(self.parenthesized(Self::function)?),
                "flags" => class.type_flags = self.parenthesized(|this| this.integer("flags"))?,
                _ => return Err(self.mismatch(word, "an attribute of a class")),
            }
        }
        let mut end = class.base.and_then(|base| self.module.classes.get(base)).map_or(0, |base| base.size);
        if self.sees("{") {
            class.fields = self.list("{}", |this| this.field(&mut end))?;
        }
        class.size = size.unwrap_or(end);
        Ok(Site::Class(self.module.classes.push(class)))
    }

    /// `end` is where the fields so far end.
    fn field(&mut self, end: &mut u32) -> Result<Field> {
        let name = self.identifier()?;
        let access = self.expect(":").and_then(|()| self.access())?;
        let size = access.size(self.module.target.arch);
        let offset = self.option("offset", |this| this.integer("an offset"))?;
        let offset = offset.or(end.checked_next_multiple_of(size)).unwrap_or(u32::MAX);
        *end = offset.saturating_add(size).max(*end);
        let ty = self.option("as", Self::source_type)?.unwrap_or(defaults::field_type(access));
        Ok(Field { name, offset, access, ty })
    }

    fn shape(&mut self) -> Result<Shape> {
        let word = self.advance();
        Ok(match self.spelling(word) {
            "opaque" => Shape::Opaque,
            "record" => Shape::Record,
            "interface" => Shape::Interface,
            "string" => Shape::String,
            "buffer" => Shape::Buffer,
            "array" => Shape::Array(self.parenthesized(Self::source_type)?),
            "static_array" => Shape::StaticArray(self.parenthesized(Self::source_type)?),
            "typed_array" => Shape::TypedArray(self.parenthesized(Self::source_type)?),
            "function" => Shape::Function,
            "closure" => Shape::Closure(self.parenthesized(Self::slot)?),
            "utf8" => Shape::Utf8,
            _ => return Err(self.mismatch(word, "a shape")),
        })
    }

    pub(super) fn method_declaration(&mut self) -> Result<Site> {
        let name = self.symbol()?;
        let signature = Signature { params: self.list("()", Self::ty)?, results: self.results()? };
        let mut method = Method { name, signature, overrides: Vec::new(), default: None };
        self.list("{}", |this| {
            let class = if this.eat("default") { None } else { Some(this.class()?) };
            let function = this.expect(":").and_then(|()| this.function())?;
            match class {
                Some(class) => method.overrides.push((class, function)),
                None => method.default = Some(function),
            }
            Ok(())
        })?;
        Ok(Site::Method(self.module.methods.push(method)))
    }

    /// The rest of a `data`, `object` or `string` line.
    pub(super) fn segment(&mut self, keyword: &str) -> Result<Site> {
        let at = self.peek();
        let address: u64 = self.integer("an address")?;
        let object = |class, root, id: u32, size: Option<u32>, payload: Vec<u8>| {
            let bytes = [&id.to_le_bytes(), &size.unwrap_or(payload.len() as u32).to_le_bytes(), &payload[..]].concat();
            Segment { address: address.wrapping_sub(HEADER_SIZE), bytes, kind: SegmentKind::Object { class, root } }
        };
        let segment = match keyword {
            "data" => Segment { address, bytes: self.bytes()?, kind: SegmentKind::Raw },
            "string" => {
                if self.classes.is_empty() {
                    self.add_first_classes();
                }
                let payload = self.string()?.encode_utf16().flat_map(u16::to_le_bytes).collect();
                object(ClassId::from_u32(STRING_ID), false, STRING_ID, None, payload)
            }
            _ => {
                let (class, root) = (self.class()?, self.flag("root"));
                let id = self.option("id", |this| this.integer("a class id"))?;
                let id = id.or(self.module.classes.get(class).and_then(|class| class.runtime_id));
                let id = id.ok_or_else(|| self.error_before("the class must be managed and declared above".into()))?;
                object(class, root, id, self.option("size", |this| this.integer("a size"))?, self.bytes()?)
            }
        };
        if segment.address.checked_add(segment.bytes.len() as u64).is_none() {
            return Err(self.error_at(at, "the data lies outside memory".to_owned()));
        }
        self.module.data.push(segment);
        Ok(Site::Segment(self.module.data.segments().len() - 1))
    }

    fn bytes(&mut self) -> Result<Vec<u8>> {
        let what = "a string of bytes, two hexadecimal digits each";
        let token = self.token(Kind::String, what)?;
        let quoted = self.spelling(token);
        let digits = quoted[1..quoted.len() - 1].chars().filter(|&digit| digit != ' ');
        let digits: Option<Vec<u8>> = digits.map(|digit| digit.to_digit(16).map(|digit| digit as u8)).collect();
        match digits.as_deref().map(<[u8]>::as_chunks) {
            Some((pairs, [])) => Ok(pairs.iter().map(|[high, low]| high << 4 | low).collect()),
            _ => Err(self.error_at(token, format!("expected {what}"))),
        }
    }
}
