//! Parses the lines of a module, and the headers of its functions.

use super::body::BodyParser;
use super::{Parser, Result};
use crate::text::defaults;
use crate::text::lexer::{Kind, Token};
use crate::{
    Arch, ClassId, Const, Export, ExportItem, ExternType, Feature, Features, FuncId, Function, Global, Import, Initial,
    Location, Signature, Site, Symbol, TableEntry, Type,
};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

type Parameters = Vec<(Token, Type)>;

/// What has to wait until every declaration is read.
#[derive(Default)]
struct Deferred {
    /// Each function with a body, its parameters, and the index of the token after `{`.
    bodies: Vec<(FuncId, Parameters, usize)>,
    /// The exports that have no `as(…)`.
    untyped_exports: Vec<usize>,
}

fn declare<K: EntityRef>(names: &mut FxHashMap<String, K>, name: String) -> bool {
    names.insert(name, K::new(names.len())).is_none()
}

impl Parser<'_> {
    pub(super) fn declarations(&mut self) -> Result<()> {
        self.collect_names()?;
        let mut deferred = Deferred::default();
        while self.peek().kind != Kind::End {
            let first = self.peek();
            let site = self.declaration(&mut deferred)?;
            self.sites.extend(site.map(|site| (site, first)));
            self.end_of_line()?;
        }
        for index in deferred.untyped_exports {
            if let Some(ty) = defaults::export_type(&self.module, self.module.exports[index].item) {
                self.module.exports[index].ty = ty;
            }
        }
        for (function, params, start) in deferred.bodies {
            self.at = start;
            self.module.functions[function].body = BodyParser::new(self, function).parse(&params)?;
        }
        Ok(())
    }

    /// Gives each declared name the id that its declaration will get.
    fn collect_names(&mut self) -> Result<()> {
        let start = self.at;
        while self.peek().kind != Kind::End {
            let starts_line = self.peek().starts_line;
            self.eat("export");
            let keyword = self.advance();
            let keyword = self.spelling(keyword);
            if !starts_line || self.peek().kind != Kind::Symbol {
                continue;
            }
            let name = self.symbol()?;
            let is_new = match keyword {
                "func" => declare(&mut self.functions, name),
                "global" => declare(&mut self.globals, name),
                "method" => declare(&mut self.methods, name),
                "class" => {
                    let next = self.tokens[self.at..].iter().take(3).map(|&token| self.spelling(token));
                    if self.classes.is_empty() && !next.eq(["id", "(", "0"]) {
                        self.add_first_classes();
                    }
                    declare(&mut self.classes, name)
                }
                _ => true,
            };
            if !is_new {
                let name = self.spelling(self.tokens[self.at - 1]);
                return Err(self.error_before(format!("there already is a {keyword} `{name}`")));
            }
        }
        self.at = start;
        Ok(())
    }

    fn declaration(&mut self, deferred: &mut Deferred) -> Result<Option<Site>> {
        let keyword = self.advance();
        let site = match self.spelling(keyword) {
            "target" => self.target().map(|()| Site::Target)?,
            "file" => {
                let name = self.string()?;
                self.file(name);
                return Ok(None);
            }
            "class" => self.class_declaration()?,
            "method" => self.method_declaration()?,
            "static" => {
                if let Some(base) = self.option("base", |this| this.integer("an address"))? {
                    self.module.data.base = base;
                }
                let end = self.option("end", |this| this.integer("an address"))?;
                self.module.data.end = end.unwrap_or(self.module.data.base);
                Site::Data
            }
            keyword @ ("data" | "object" | "string") => self.segment(keyword)?,
            "heap_base" => {
                self.module.heap_base = Some(self.integer("an address")?);
                Site::HeapBase
            }
            "global" => self.global_declaration()?,
            "stack_pointer" => {
                self.module.stack_pointer = Some(self.global()?);
                Site::StackPointer
            }
            "slot" => self.slot_declaration()?,
            "runtime" => {
                let (name, function) = (self.string()?, self.function()?);
                Site::Runtime(self.module.runtime.insert_full(name, function).0)
            }
            "start" => {
                self.module.start = Some(self.function()?);
                Site::Start
            }
            "export" => self.export(keyword, deferred)?,
            "func" => self.function_declaration(deferred)?,
            _ => return Err(self.mismatch(keyword, "a declaration such as `func`, `global` or `class`")),
        };
        Ok(Some(site))
    }

    fn target(&mut self) -> Result<()> {
        let mut target = self.module.target.clone();
        target.arch = self.choice("an architecture", Arch::ALL, Arch::name)?;
        while !self.peek().starts_line {
            let word = self.advance();
            let pages = |this: &mut Self| this.integer("a number of pages");
            match self.spelling(word) {
                "initial_memory" => target.initial_memory = self.parenthesized(pages)?,
                "maximum_memory" => target.maximum_memory = Some(self.parenthesized(pages)?),
                word @ ("features" | "enable" | "disable") => {
                    if word == "features" {
                        target.features = Features::NONE;
                    }
                    for feature in self.list("()", |this| this.choice("a feature", Feature::ALL, Feature::name))? {
                        target.features.set(feature, word != "disable");
                    }
                }
                "import_memory" => target.import_memory = true,
                "no_export_memory" => target.export_memory = false,
                "shared_memory" => target.shared_memory = true,
                "zero_filled_memory" => target.zero_filled_memory = true,
                "import_table" => target.import_table = true,
                "export_table" => target.export_table = true,
                "table_base" => target.table_base = self.parenthesized(|this| this.integer("a table index"))?,
                "stack_size" => target.stack_size = self.parenthesized(|this| this.integer("a size"))?,
                _ => return Err(self.mismatch(word, "an attribute of the target")),
            }
        }
        self.module.target = target;
        Ok(())
    }

    fn slot_declaration(&mut self) -> Result<Site> {
        let next = self.module.table.next_key();
        if self.slot()? != next {
            return Err(self.error_before(format!("slots are declared in order, and the next is {}", next.as_u32())));
        }
        let function = if self.eat("none") { None } else { Some(self.function()?) };
        let class = self.option("class", Self::class)?.unwrap_or(ClassId::from_u32(0));
        Ok(Site::Slot(self.module.table.push(TableEntry { function, class })))
    }

    /// `export "name" func @f`, or `export` in front of a declaration.
    fn export(&mut self, keyword: Token, deferred: &mut Deferred) -> Result<Site> {
        let name = if self.peek().kind == Kind::String { Some(self.string()?) } else { None };
        let is_function = self.eat("func");
        if !is_function && !self.eat("global") {
            return Err(self.expected("`func` or `global`"));
        }
        let at = self.at;
        let item =
            if is_function { ExportItem::Function(self.function()?) } else { ExportItem::Global(self.global()?) };
        let (name, ty) = match name {
            Some(name) => (name, self.option("as", Self::extern_type)?),
            None => {
                self.at = at;
                let name = self.symbol()?;
                self.at = at;
                let site = if is_function { self.function_declaration(deferred)? } else { self.global_declaration()? };
                self.sites.push((site, keyword));
                (name, None)
            }
        };
        let index = self.module.exports.len();
        deferred.untyped_exports.extend(ty.is_none().then_some(index));
        self.module.exports.push(Export { name, item, ty: ty.unwrap_or(ExternType::Runtime) });
        Ok(Site::Export(index))
    }

    /// What follows the word `import`.
    fn import(&mut self, default: ExternType) -> Result<Import> {
        let (module, name) =
            self.parenthesized(|this| Ok((this.string()?, this.expect(",").and_then(|()| this.string())?)))?;
        let ty = self.option("as", Self::extern_type)?.unwrap_or(default);
        Ok(Import { module, name, ty, script: self.option("script", Self::string)? })
    }

    fn global_declaration(&mut self) -> Result<Site> {
        let name = self.symbol()?;
        let ty = self.expect(":").and_then(|()| self.ty())?;
        let mutable = self.flag("mutable");
        let import = if self.flag("import") { Some(self.import(defaults::value_type(ty))?) } else { None };
        let mut initial = Initial::Const(Const::zero(ty));
        if self.flag("=") {
            let token = self.advance();
            initial = match Symbol::from_name(self.spelling(token)) {
                Some(symbol) => Initial::Symbol(symbol),
                None => Initial::Const(self.constant(token, ty)?),
            };
        }
        Ok(Site::Global(self.module.globals.push(Global { name, ty, mutable, initial, import })))
    }

    /// A parameter: `%name: type`, or only the type.
    pub(super) fn parameter(&mut self) -> Result<(Token, Type)> {
        let name = self.peek();
        if name.kind == Kind::Value {
            self.advance();
            self.expect(":")?;
        }
        Ok((name, self.ty()?))
    }

    fn function_declaration(&mut self, deferred: &mut Deferred) -> Result<Site> {
        let name = self.symbol()?;
        let params = self.list("()", Self::parameter)?;
        let signature = Signature { params: params.iter().map(|&(_, ty)| ty).collect(), results: self.results()? };
        let mut function = Function::new(name, signature, Location::NONE);
        let mut bodyless = false;
        while !self.peek().starts_line && !self.sees("{") {
            if self.sees("loc") {
                function.location = self.location(Location::NONE)?;
                continue;
            }
            let word = self.advance();
            match self.spelling(word) {
                "inline" => function.attributes.inline = true,
                "noinline" => function.attributes.no_inline = true,
                "cold" => function.attributes.cold = true,
                "collects" => function.attributes.collects = true,
                "library" => function.attributes.library = true,
                "bodyless" => bodyless = true,
                "import" => function.import = Some(self.import(defaults::function_type(&function.signature))?),
                _ => return Err(self.mismatch(word, "`{` or an attribute of a function")),
            }
        }
        if self.eat("{") {
            deferred.bodies.push((self.module.functions.next_key(), params, self.at));
            self.skip_body()?;
        } else if !bodyless && function.import.is_none() {
            let (name, ty) = (function.name.clone(), defaults::function_type(&function.signature));
            function.import = Some(Import { module: "env".to_owned(), name, ty, script: None });
        }
        Ok(Site::Function(self.module.functions.push(function)))
    }

    fn skip_body(&mut self) -> Result<()> {
        let opening = self.tokens[self.at - 1];
        let mut depth = 1usize;
        while depth > 0 {
            let token = self.advance();
            match token.kind {
                Kind::End => return Err(self.error_at(opening, "the function's body is not closed".to_owned())),
                Kind::Punctuation if self.spelling(token) == "{" => depth += 1,
                Kind::Punctuation if self.spelling(token) == "}" => depth -= 1,
                _ => {}
            }
        }
        Ok(())
    }
}
