//! Writes random `hir` functions over the objects, globals and callbacks of `prelude.hir`. Each calls only later ones.

use fastrand::Rng;

const FUNCTIONS: usize = 4;

struct Generator {
    random: Rng,
    lines: Vec<String>,
    names: usize,
    function: usize,
    /// The labels that a `hir.break` may name.
    exits: Vec<String>,
    throws: bool,
}

pub fn functions(seed: u64) -> String {
    let mut it = Generator {
        random: Rng::with_seed(seed),
        lines: vec![],
        names: 0,
        function: 0,
        exits: vec![],
        throws: seed % 2 == 1,
    };
    for function in 0..FUNCTIONS {
        it.function = function;
        let attribute = it.pick(&["", "", "", "noinline", "inline"]);
        it.line(format!("func @f{function}(%a: i32, %b: i32, %p: ref, %f: ref) -> i32 {attribute} {{"));
        it.line("hir.declare $n0 i32\nhir.declare $n1 i32\nhir.declare $n2 i32 cell(@Cell)");
        it.line(
            "hir.declare $o0 ref\nhir.declare $o1 ref\nhir.set $n0 %a\nhir.set $n1 %b\nhir.set $o0 %p\nhir.set $o1 %p",
        );
        (0..it.random.usize(1..6)).for_each(|_| it.statement(3));
        let (result, other) = (it.number(2), it.value("hir.get $n0"));
        let result = it.value(format!("mir.xor {result}, {other}"));
        it.line(format!("mir.return {result}\n}}"));
    }
    it.lines.join("\n")
}

impl Generator {
    fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn name(&mut self, sigil: char) -> String {
        self.names += 1;
        format!("{sigil}v{}", self.names)
    }

    /// Each op has a line of its own, so that an abort says which one failed.
    fn value(&mut self, op: impl AsRef<str>) -> String {
        let name = self.name('%');
        self.line(format!("{name} = {} loc({}:1)", op.as_ref(), self.names));
        name
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn constant(&mut self, choices: &[i32]) -> String {
        let number = self.pick(choices);
        self.value(format!("mir.const {number} : i32"))
    }

    fn object(&mut self, depth: u32) -> String {
        let which = self.random.usize(..2);
        match self.random.u8(..if depth == 0 { 6 } else { 10 }) {
            0..4 => self.value(format!("hir.get $o{which}")),
            4 => "%p".into(),
            5 => self.value("mir.global_get @kept"),
            6 => {
                let owner = self.object(depth - 1);
                self.value(format!("hir.get_field @P 3 {owner}"))
            }
            7 => {
                let x = self.number(depth - 1);
                self.value(format!("mir.call @make({x})"))
            }
            _ => {
                let (class, next) = (self.pick(&["P", "Q", "R"]), self.object(depth - 1));
                let object = self.value(format!("hir.new @{class}"));
                self.line(format!("hir.set_field @P 3 {object}, {next}"));
                object
            }
        }
    }

    fn callback(&mut self) -> String {
        match self.random.u8(..5) {
            0 | 1 => "%f".into(),
            slot @ (2 | 3) => self.value(format!("mir.func_value {}", slot - 2)),
            _ => {
                let target = self.object(1);
                self.value(format!("hir.closure @Bump {target}"))
            }
        }
    }

    fn index(&mut self) -> String {
        let (number, mask) = (self.number(0), self.constant(&[1, 1, 3, 3, 3, 3, 3, 7]));
        self.value(format!("mir.and {number}, {mask}"))
    }

    fn number(&mut self, depth: u32) -> String {
        let which = self.random.usize(..3);
        match self.random.u8(..if depth == 0 { 6 } else { 22 }) {
            0..3 => self.value(format!("hir.get $n{which}")),
            3 | 4 => self.constant(&[0, 0, 1, 1, 2, -1, 200, 255]),
            5 => self.value(format!("mir.global_get @g{}", which % 2)),
            6..10 => {
                let object = self.object(depth - 1);
                self.value(format!("hir.get_field @P {which} {object}"))
            }
            10..13 => {
                let op = self.pick(&["add", "add", "sub", "mul", "and", "or", "xor", "shl", "shr_u"]);
                let (left, right) = (self.number(depth - 1), self.number(depth - 1));
                self.value(format!("mir.{op} {left}, {right}"))
            }
            13 => self.condition(depth - 1),
            14 => {
                let (list, index) = (self.value("mir.global_get @list"), self.index());
                self.value(format!("hir.get_element @Fixed inline i32 {list}, {index}"))
            }
            15 => {
                let (callback, x) = (self.callback(), self.number(depth - 1));
                self.value(format!("mir.call_value {callback}, {x} : i32"))
            }
            16 => {
                let (object, x) = (self.object(depth - 1), self.index());
                self.value(format!("hir.call_virtual @m({object}, {x})"))
            }
            17 => {
                let (op, left) = (self.pick(&["div_s", "div_u", "rem_s", "rem_u"]), self.number(depth - 1));
                let right = if which == 0 { self.number(0) } else { self.constant(&[1, 2, 3, 8, -1, i32::MIN]) };
                self.value(format!("mir.{op} {left}, {right}"))
            }
            _ if self.function + 1 == FUNCTIONS => self.number(depth - 1),
            _ => {
                let callee = self.random.usize(self.function + 1..FUNCTIONS);
                let (a, b, p, f) = (self.number(depth - 1), self.number(0), self.object(depth - 1), self.callback());
                self.value(format!("mir.call @f{callee}({a}, {b}, {p}, {f})"))
            }
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 4 } else { 9 }) {
            0..3 => {
                let compare = self.pick(&["eq", "ne", "lt_s", "ge_s", "gt_u", "le_u"]);
                let (left, right) = (self.number(depth), self.number(0));
                self.value(format!("mir.{compare} {left}, {right}"))
            }
            3 => self.number(0),
            4 => {
                let (left, right) = (self.object(1), self.object(1));
                self.value(format!("mir.eq {left}, {right}"))
            }
            5 => {
                let object = self.object(1);
                self.value(format!("hir.instance_of @Q {object}"))
            }
            _ => {
                let (first, result) = (self.condition(depth - 1), self.name('%'));
                self.line(format!("{result} = hir.if {first} : i32 {{"));
                for end in ["} else {", "}"] {
                    let arm = if self.random.bool() { self.constant(&[0, 1]) } else { self.condition(depth - 1) };
                    self.line(format!("hir.yield {arm}\n{end}"));
                }
                result
            }
        }
    }

    /// The rest of a region, and the line that closes it.
    fn region(&mut self, depth: u32, end: &str) {
        (0..self.random.usize(..4)).for_each(|_| self.statement(depth - 1));
        let terminator = match self.random.u8(..12) {
            0 => format!("mir.return {}", self.number(1)),
            1 if self.throws => format!("hir.throw {}", self.object(1)),
            2 | 3 if !self.exits.is_empty() => {
                format!("hir.break {}", self.exits[self.random.usize(..self.exits.len())])
            }
            _ => "hir.yield".into(),
        };
        self.line(format!("{terminator}\n{end}"));
    }

    fn statement(&mut self, depth: u32) {
        let which = self.random.usize(..3);
        let line = match self.random.u8(..if depth == 0 { 13 } else { 21 }) {
            0..3 => format!("hir.set $n{which} {}", self.number(2)),
            3 | 4 => format!("hir.set $o{} {}", which % 2, self.object(2)),
            5..8 => format!("hir.set_field @P {which} {}, {}", self.object(1), self.number(2)),
            8 => format!("hir.set_field @P 3 {}, {}", self.object(1), self.object(1)),
            9 if which == 2 => format!("mir.global_set @kept {}", self.object(1)),
            9 | 10 => format!("mir.global_set @g{} {}", which % 2, self.number(2)),
            11 => {
                let (list, index, value) = (self.value("mir.global_get @list"), self.index(), self.number(1));
                format!("hir.set_element @Fixed inline i32 {list}, {index}, {value} loc({}:2)", self.names)
            }
            12 => {
                let (object, value) = (self.object(1), self.number(1));
                let address = self.value(format!("mir.ref_to_address {object}"));
                format!("mir.store {} offset({}) {address}, {value}", self.pick(&["u8", "i32"]), 2 * which)
            }
            13..17 => {
                let condition = self.condition(2);
                self.line(format!("hir.if {condition} {{"));
                return ["} else {", "}"].into_iter().for_each(|end| self.region(depth, end));
            }
            17 => return self.switch(depth),
            18 if self.throws => {
                let error = self.name('%');
                self.line("hir.try {");
                self.region(depth, &format!("}} catch({error}: ref) {{\nhir.set $o1 {error}"));
                return self.region(depth, "}");
            }
            _ => return self.counted_loop(depth),
        };
        self.line(line);
    }

    fn switch(&mut self, depth: u32) {
        let (labels, tested) = ([(); 3].map(|()| self.name('!')), self.index());
        labels.iter().for_each(|label| self.line(format!("hir.block {label} {{")));
        self.line(format!("hir.break_table [0: {}, 1: {}, default: {}] {tested}\n}}", labels[2], labels[1], labels[0]));
        self.exits.push(labels[0].clone());
        (0..2).for_each(|_| self.region(depth, "}"));
        self.exits.pop();
    }

    fn counted_loop(&mut self, depth: u32) {
        let (counter, label) = (self.name('$'), self.name('!'));
        self.line(format!("hir.declare {counter} i32\nhir.loop {label} {{"));
        let (old, one, limit) =
            (self.value(format!("hir.get {counter}")), self.constant(&[1]), self.constant(&[1, 2, 3]));
        let (new, done) = (self.value(format!("mir.add {old}, {one}")), self.value(format!("mir.ge_s {old}, {limit}")));
        self.line(format!("hir.set {counter} {new}\nhir.if {done} {{\nhir.break {label}\n}} else {{\nhir.yield\n}}"));
        self.exits.push(label);
        self.region(depth, "}");
        self.exits.pop();
    }
}
