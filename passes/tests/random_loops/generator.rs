//! Writes random `hir` loops over the arrays of `prelude.hir`, with indices near their bounds.

use fastrand::Rng;

struct Generator {
    random: Rng,
    lines: Vec<String>,
    names: usize,
    /// The counters of the loops around the current place.
    counters: Vec<String>,
    /// The labels that leave those loops.
    exits: Vec<String>,
    /// Values that the ifs around the current place have tested.
    tested: Vec<String>,
}

/// The text of `@kernel`.
pub fn kernel(seed: u64) -> String {
    let mut it = Generator {
        random: Rng::with_seed(seed),
        lines: vec![],
        names: 0,
        counters: vec![],
        exits: vec![],
        tested: vec![],
    };
    it.line("func @kernel(%a: ref, %b: ref, %view: ref, %fixed: ref, %rows: ref, %holder: ref, %n: i32, %w: i32, %k: i32) -> i32 {");
    it.line("hir.declare $sum i32\nhir.declare $cursor i32");
    (0..it.random.usize(1..3)).for_each(|_| it.counted_loop());
    let (sum, cursor) = (it.value("hir.get $sum"), it.value("hir.get $cursor"));
    let result = it.binary("xor", &sum, &cursor);
    it.line(&format!("mir.return {result}\n}}"));
    it.lines.join("\n")
}

impl Generator {
    fn line(&mut self, line: &str) {
        self.lines.push(line.to_owned());
    }

    fn name(&mut self, sigil: &str) -> String {
        self.names += 1;
        format!("{sigil}v{}", self.names)
    }

    /// Each op has a line of its own, so that an abort says which one failed.
    fn value(&mut self, op: &str) -> String {
        let name = self.name("%");
        self.line(&format!("{name} = {op} loc({}:1)", self.names));
        name
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn constant(&mut self, value: i32) -> String {
        self.value(&format!("mir.const {value} : i32"))
    }

    fn small(&mut self, choices: &[i32]) -> String {
        let value = self.pick(choices);
        self.constant(value)
    }

    fn binary(&mut self, op: &str, left: &str, right: &str) -> String {
        self.value(&format!("mir.{op} {left}, {right}"))
    }

    fn invariant(&mut self) -> String {
        match self.random.u8(..12) {
            0..4 => "%n".into(),
            4..6 => "%w".into(),
            6 => "%k".into(),
            7 => self.value("hir.get_field @Ints 3 %a"),
            8 => {
                let (base, step) = (self.invariant(), self.small(&[-1, 1, 2]));
                self.binary("add", &base, &step)
            }
            _ => self.small(&[0, 1, 2, 3, 7]),
        }
    }

    fn leaf(&mut self) -> String {
        match self.random.u8(..12) {
            0..5 if !self.tested.is_empty() => self.pick(&self.tested.clone()),
            0..9 if !self.counters.is_empty() => {
                let counter = self.pick(&self.counters.clone());
                self.value(&format!("hir.get {counter}"))
            }
            9 => self.value("hir.get $cursor"),
            _ => self.invariant(),
        }
    }

    fn index(&mut self, depth: u32) -> String {
        if depth == 0 || self.random.u8(..3) == 0 {
            return self.leaf();
        }
        let left = self.index(depth - 1);
        let (op, right) = match self.random.u8(..14) {
            0..3 => ("add", self.index(depth - 1)),
            3 => ("sub", self.index(depth - 1)),
            4 | 5 => ("add", self.small(&[-1, 1, 2, 3])),
            6 => ("mul", self.leaf()),
            7 => (self.pick(&["shl", "shr_s", "shr_u", "div_s", "div_u", "mul"]), self.small(&[1, 2, 3])),
            8 => (self.pick(&["and", "or", "rem_s", "rem_u", "div_s"]), self.invariant()),
            9 => {
                let limit = self.invariant();
                return self.binary("sub", &limit, &left);
            }
            10 => {
                let row = self.binary("mul", &left, "%w");
                let column = self.leaf();
                return self.binary("add", &row, &column);
            }
            11 => {
                let (other, compare) = (self.invariant(), self.pick(&["lt_s", "gt_s", "lt_u", "ne"]));
                let test = self.binary(compare, &left, &other);
                return self.value(&format!("mir.select {test}, {left}, {other}"));
            }
            12 => return self.either(&left),
            _ => ("add", self.small(&[i32::MAX, i32::MIN, 0, 0])),
        };
        self.binary(op, &left, &right)
    }

    fn test(&mut self, left: &str) -> String {
        let (right, compare) =
            (self.leaf(), self.pick(&["lt_s", "le_s", "gt_s", "ge_s", "lt_u", "le_u", "gt_u", "ge_u", "ne", "eq"]));
        self.binary(compare, left, &right)
    }

    fn either(&mut self, tested: &str) -> String {
        let (test, result) = (self.test(tested), self.name("%"));
        self.line(&format!("{result} = hir.if {test} : i32 {{"));
        self.tested.push(tested.to_owned());
        for end in ["} else {", "}"] {
            let arm = self.index(1);
            self.line(&format!("hir.yield {arm}\n{end}"));
        }
        self.tested.pop();
        result
    }

    fn array(&mut self) -> (&'static str, String) {
        const INTS: &str = "@Ints growable i32";
        match self.random.u8(..8) {
            0 | 1 => (INTS, "%a".into()),
            2 => (INTS, "%b".into()),
            3 | 4 => ("@ArrayBufferView view u16", "%view".into()),
            5 => ("@Fixed inline i32", "%fixed".into()),
            6 => {
                let row = self.leaf();
                (INTS, self.value(&format!("hir.get_element @Rows growable ref %rows, {row}")))
            }
            _ => {
                let null = self.value("mir.const null : ref");
                let is_held = self.binary("ne", "%holder", &null);
                self.line(&format!("mir.check null {is_held} loc({}:2)", self.names));
                (INTS, self.value("hir.get_field @Holder 0 %holder"))
            }
        }
    }

    fn add_to(&mut self, variable: &str, amount: &str) {
        let old = self.value(&format!("hir.get {variable}"));
        let new = self.binary("add", &old, amount);
        self.line(&format!("hir.set {variable} {new}"));
    }

    fn access(&mut self, is_store: bool) {
        let ((element, array), index) = (self.array(), self.index(2));
        if is_store {
            let grow = if element.contains("growable") { "grow(@grow) " } else { "" };
            let (sum, mark) = (self.value("hir.get $sum"), self.small(&[3, 5, 7]));
            let value = self.binary("add", &sum, &mark);
            self.line(&format!("hir.set_element {element} {grow}{array}, {index}, {value} loc({}:3)", self.names));
        } else {
            let value = self.value(&format!("hir.get_element {element} {array}, {index}"));
            let mixed = self.binary("xor", &value, &index);
            self.add_to("$sum", &mixed);
        }
    }

    fn statement(&mut self) {
        match self.random.u8(..24) {
            0..5 if self.counters.len() < 3 => self.counted_loop(),
            5..9 => {
                let tested = self.index(1);
                let test = self.test(&tested);
                self.line(&format!("hir.if {test} {{"));
                self.tested.push(tested);
                self.statement();
                self.tested.pop();
                let end = if self.random.u8(..5) == 0 {
                    format!("hir.break {}", self.pick(&self.exits.clone()))
                } else {
                    "hir.yield".into()
                };
                self.line(&format!("{end}\n}} else {{\nhir.yield\n}}"));
            }
            9 => {
                let step = if self.random.bool() { self.constant(1) } else { self.invariant() };
                self.add_to("$cursor", &step);
            }
            10 => match self.random.u8(..3) {
                0 => self.line("mir.call @halve(%b)"),
                1 => self.line("hir.set_element @Rows growable ref %rows, %w, %b"),
                _ => {
                    let old = self.value("mir.global_get @counter");
                    let new = self.binary("add", &old, "%w");
                    self.line(&format!("mir.global_set @counter {new}"));
                    self.add_to("$sum", &old);
                }
            },
            choice => self.access(choice % 2 == 0),
        }
    }

    fn counted_loop(&mut self) {
        let (counter, exit) = (self.name("$"), self.name("!"));
        let (counts_up, tests_last) = (self.random.u8(..4) != 0, self.random.u8(..5) == 0);
        let low = if self.random.bool() { self.small(&[0, 0, 1]) } else { self.leaf() };
        let high = self.leaf();
        let (start, end) = if counts_up { (low, high) } else { (high, low) };
        self.line(&format!("hir.declare {counter} i32\nhir.set {counter} {start}\nhir.loop {exit} {{"));
        let leave = |it: &mut Generator| {
            let mut current = it.value(&format!("hir.get {counter}"));
            if it.random.u8(..6) == 0 {
                let ahead = it.small(&[1, 2, -1]);
                current = it.binary("add", &current, &ahead);
            }
            let compare = it.pick(if counts_up {
                &["lt_s", "lt_s", "le_s", "lt_u", "le_u", "ne"]
            } else {
                &["gt_s", "ge_s", "ge_s", "gt_u", "ge_u", "ne"]
            });
            let stays = it.binary(compare, &current, &end);
            it.line(&format!("hir.if {stays} {{\nhir.yield\n}} else {{\nhir.break {exit}\n}}"));
        };
        if !tests_last {
            leave(self);
        }
        self.counters.push(counter.clone());
        self.exits.push(exit.clone());
        (0..self.random.usize(1..3)).for_each(|_| self.statement());
        self.counters.pop();
        self.exits.pop();
        let step = if self.random.u8(..6) == 0 { self.leaf() } else { self.small(&[1, 1, 1, 2, 3]) };
        let old = self.value(&format!("hir.get {counter}"));
        let new = self.binary(if counts_up { "add" } else { "sub" }, &old, &step);
        self.line(&format!("hir.set {counter} {new}"));
        if tests_last {
            leave(self);
        }
        self.line("hir.yield\n}");
    }
}
