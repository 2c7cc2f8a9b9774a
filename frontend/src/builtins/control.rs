//! Builtins that steer the program or the compiler.

use crate::Severity;
use crate::prelude::*;

pub const NAMES: &str = "assert unchecked inline.always unreachable select changetype instantiate call_indirect ERROR WARNING INFO i31.new i31.get inline";

impl<'a> Checker<'a> {
    pub(super) fn control_builtin(&mut self, name: &str, mut site: CallSite<'a>) -> Res<Val> {
        let span = site.span;
        match name {
            "assert" => self.assert(site),
            "unchecked" | "inline.always" => {
                self.expect_arguments(&site, 1, 1)?;
                let outer = self.frame.unchecked;
                self.frame.unchecked |= name == "unchecked";
                let value = self.argument(site.args.remove(0), site.context);
                self.frame.unchecked = outer;
                value
            }
            "unreachable" => {
                self.expect_arguments(&site, 0, 0)?;
                self.terminate(OpKind::Trap, &[]);
                Ok(Val::never())
            }
            "select" => self.select_builtin(site),
            "changetype" => self.changetype(site),
            "instantiate" => {
                self.expect_type_arguments(&site).and_then(|[ty]| self.new_instance(self.types.sole(ty), site))
            }
            "call_indirect" => {
                self.expect_arguments(&site, 1, usize::MAX)?;
                self.unsafe_operation(span)?;
                let result = self.optional_type_argument(&site)?.or(site.context).unwrap_or(Ty::VOID);
                let index = self.argument_as(site.args.remove(0), Ty::U32);
                let args: Vec<Val> = std::iter::once(index)
                    .chain(site.args.into_iter().map(|arg| self.argument(arg, None)))
                    .collect::<Res<_>>()?;
                self.span = span;
                self.anything_written();
                Ok(self.emit_call(OpKind::CallIndirect, &args, result))
            }
            "i31.new" | "i31.get" => {
                self.expect_arguments(&site, 1, 1)?;
                self.require_feature(ir::Feature::Gc, span)?;
                let [Some(boxed), Some(nullable)] = ["ref_i31", "i31ref"].map(|name| self.types.host(name)) else {
                    return Err(Failed);
                };
                let (op, from, to) = if name == "i31.new" {
                    (ir::HostOp::I31New, Ty::I32, boxed)
                } else {
                    (ir::HostOp::I31Get, nullable, Ty::I32)
                };
                let operand = self.argument_word(&site, 0, from)?;
                Ok(Val::word(to, self.emit(OpKind::Host(op), &[operand], self.types.slots(to)[0])))
            }
            "ERROR" | "WARNING" | "INFO" => self.report(name, site),
            _ => self.fail(span, format!("`{name}` cannot be called")),
        }
    }

    fn report(&mut self, name: &str, site: CallSite<'a>) -> Res<Val> {
        let text =
            site.args.first().map(|arg| self.speculate(|checker| checker.argument(arg.clone(), None))).transpose()?;
        let message = text.and_then(|text| text.as_text()).unwrap_or_else(|| self.excerpt(site.span));
        let severity = match name {
            "ERROR" => return self.fail(site.span, message),
            "WARNING" => Severity::Warning,
            _ => Severity::Info,
        };
        self.diagnostics.push(self.diagnostic(severity, site.span, message));
        Ok(Val::void())
    }

    /// Gives its operand, which is then not null. As in `asc`, the empty string passes.
    fn assert(&mut self, mut site: CallSite<'a>) -> Res<Val> {
        self.expect_arguments(&site, 1, 2)?;
        let (span, message) = (site.span, site.args.get(1).cloned());
        let tested = site.args[0].span();
        let value = match self.optional_type_argument(&site)? {
            Some(ty) => self.argument_as(site.args.remove(0), ty)?,
            None if self.is_strict() => {
                self.argument(site.args.remove(0), Some(Ty::BOOL)).and_then(|value| self.as_bool(value, tested))?
            }
            None => self
                .argument(site.args.remove(0), matches!(site.context, Some(Ty::VOID | Ty::BOOL)).then_some(Ty::BOOL))?,
        };
        if !self.options.no_assert {
            let holds = if self.types.is_pointer(value.ty) {
                self.word(&value)
            } else {
                self.truth(value.clone().plain(), span)?.word
            };
            let fails = self.is_zero(holds);
            self.when(self.test(fails), |checker| {
                let text = checker.types.nullable(Ty::STRING);
                let message = message.map_or(Ok(Val::null()), |message| checker.argument_as(message, text))?;
                checker.span = span;
                checker.abort(message)
            })?;
        }
        self.without_null(value.plain())
    }

    fn select_builtin(&mut self, site: CallSite<'a>) -> Res<Val> {
        self.expect_arguments(&site, 3, 3)?;
        let written = self.optional_type_argument(&site)?;
        let yes = self.argument(site.args[0].clone(), written)?;
        let no = self.argument(site.args[1].clone(), written.or(Some(yes.ty)))?;
        let ty = written.unwrap_or_else(|| self.joined_type(yes.ty, no.ty, None));
        let (yes, no) = (self.convert(yes, ty, site.args[0].span())?, self.convert(no, ty, site.args[1].span())?);
        let condition = self.argument(site.args[2].clone(), Some(Ty::BOOL))?;
        let condition = self.truth(condition, site.args[2].span())?.word;
        if ty == Ty::VOID {
            return self.fail(site.span, "`select` needs values");
        }
        let pairs = self.words(&yes).into_iter().zip(self.words(&no));
        Ok(Val::new(ty, pairs.map(|(yes, no)| self.select(condition, yes, no)).collect()))
    }

    fn changetype(&mut self, mut site: CallSite<'a>) -> Res<Val> {
        let only_compared = std::mem::take(&mut self.frame.compares_address);
        self.expect_arguments(&site, 1, 1)?;
        self.unsafe_operation(site.span)?;
        let [to] = self.expect_type_arguments(&site)?;
        let is_new = matches!(&site.args[0], Arg::Expr(Expr { kind: ExprKind::Call { callee, .. }, .. }) if matches!(&callee.kind, ExprKind::Name(name) if name == "__new"));
        let value = self.argument(site.args.remove(0), None)?;
        let (from, types) = (self.types.widened(value.ty), &self.types);
        if from == to || from == Ty::NEVER {
            return self.convert(value, to, site.span);
        }
        // An integer of 32 bits passes for an address on wasm64 too, so that code for wasm32 keeps compiling.
        let is_word = |ty: Ty| types.is_pointer(ty) || types.as_int(ty).is_some_and(|int| int.size || int.bits == 32);
        let same_size = types.layout(from).zip(types.layout(to)).is_some_and(|(from, to)| from.size == to.size);
        let is_bits = |ty: Ty| types.is_pointer(ty) || ty.is_integer();
        let same_host = types.as_host(from).zip(types.as_host(to)).is_some_and(|(from, to)| from.heap == to.heap);
        self.span = site.span;
        if same_host {
            return Ok(self.repack(value, to));
        }
        if !(is_bits(from) && is_bits(to) && (same_size || (is_word(from) && is_word(to)))) {
            return self.fail(
                site.span,
                format!("`{}` cannot be changed to `{}`", self.types.show(from), self.types.show(to)),
            );
        }
        let related = self.overlap(from, to);
        if self.types.is_pointer(to)
            && matches!(related, Ty::NEVER | Ty::NULL | Ty::UNDEFINED)
            && !value.is_zero()
            && !is_new
        {
            self.note_forged(to);
        }
        if self.types.is_managed(from) && matches!(related, Ty::NEVER | Ty::NULL | Ty::UNDEFINED) && !only_compared {
            self.note_address_taken(from);
            if !self.types.is_managed(to) {
                self.hold(&value);
            }
        }
        Ok(self.change_type(value, to))
    }
}
