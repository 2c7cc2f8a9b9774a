//! Writes a random `hir` function that makes, shares, changes and compares the objects of `prelude.hir`.

use fastrand::Rng;

/// Never null, unlike `$maybe`.
const VARIABLES: [&str; 3] = ["$a", "$b", "$c"];

struct Generator {
    random: Rng,
    text: String,
    names: usize,
}

/// The text of `@main`. The bits of its argument steer its branches.
pub fn program(seed: u64) -> String {
    let mut it = Generator { random: Rng::with_seed(seed), text: String::new(), names: 0 };
    it.line("export func @main(%bits: i32) -> i32 {");
    it.line("hir.declare $sum i32\nhir.declare $bits i32\nhir.declare $data i32\nhir.declare $maybe ref");
    it.line("hir.set $bits %bits");
    for variable in VARIABLES {
        it.line(&format!("hir.declare {variable} ref"));
        it.create(variable);
    }
    it.take_address();
    (0..it.random.usize(2..7)).for_each(|_| it.statement(0));
    let sum = it.value("hir.get $sum");
    it.line(&format!("mir.return {sum}\n}}"));
    it.text
}

impl Generator {
    fn line(&mut self, line: &str) {
        self.text += line;
        self.text.push('\n');
    }

    fn value(&mut self, op: &str) -> String {
        self.names += 1;
        self.line(&format!("%v{} = {op}", self.names));
        format!("%v{}", self.names)
    }

    fn int(&mut self, value: i32) -> String {
        self.value(&format!("mir.const {value} : i32"))
    }

    fn variable(&mut self) -> &'static str {
        VARIABLES[self.random.usize(..VARIABLES.len())]
    }

    fn object(&mut self) -> String {
        let variable = self.variable();
        self.value(&format!("hir.get {variable}"))
    }

    /// Makes the result depend on `op`.
    fn observe(&mut self, op: &str) {
        let (value, sum, factor) = (self.value(op), self.value("hir.get $sum"), self.int(31));
        let (product, odd) = (self.value(&format!("mir.mul {sum}, {factor}")), self.int(1001));
        let sum = self.value(&format!("mir.add {product}, {value}"));
        let sum = self.value(&format!("mir.xor {sum}, {odd}"));
        self.line(&format!("hir.set $sum {sum}"));
    }

    fn create(&mut self, variable: &str) {
        let choice = self.random.u8(..12);
        let value = self.int(self.names as i32);
        let object = self.value(&match choice {
            0 => format!("mir.call @make({value})"),
            1 => format!("mir.call @make_rarely({value})"),
            2 => "hir.new @Wide".into(),
            _ => "hir.new @Node".into(),
        });
        self.line(&format!("hir.set_field @Node 0 {object}, {value}\nhir.set {variable} {object}"));
    }

    /// Leaves in `$data` an address that only an object in no variable keeps alive.
    fn take_address(&mut self) {
        let value = self.int(self.names as i32);
        let view = self.value(&format!("mir.call @make_view({value})"));
        let data = self.value(&format!("hir.get_field @View 1 {view}"));
        self.line(&format!("hir.set $data {data}"));
    }

    fn when(&mut self, condition: &str, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        self.line(&format!("hir.if {condition} {{"));
        then(self);
        self.line("hir.yield\n} else {");
        otherwise(self);
        self.line("hir.yield\n}");
    }

    fn next_bit(&mut self) -> String {
        let (bits, one) = (self.value("hir.get $bits"), self.int(1));
        let rest = self.value(&format!("mir.shr_u {bits}, {one}"));
        self.line(&format!("hir.set $bits {rest}"));
        self.value(&format!("mir.and {bits}, {one}"))
    }

    fn statements(&mut self, depth: u32, most: usize) {
        (0..self.random.usize(..=most)).for_each(|_| self.statement(depth + 1));
    }

    fn adopt_unless_null(&mut self, op: &str) {
        let (object, null, variable) = (self.value(op), self.value("mir.const 0 : ref"), self.variable());
        let exists = self.value(&format!("mir.ne {object}, {null}"));
        self.when(&exists, |it| it.line(&format!("hir.set {variable} {object}")), |_| {});
    }

    fn statement(&mut self, depth: u32) {
        let (object, other, variable) = (self.object(), self.object(), self.variable());
        match self.random.u8(if depth < 3 { 0..34 } else { 10..34 }) {
            0..5 => {
                let bit = self.next_bit();
                self.when(&bit, |it| it.statements(depth, 3), |it| it.statements(depth, 1));
            }
            5..10 => {
                let label = self.names;
                self.line(&format!("hir.block !done{label} {{\nhir.loop !again{label} {{"));
                self.statements(depth, 1);
                let bit = self.next_bit();
                self.line(&format!("hir.if {bit} {{\nhir.yield\n}} else {{\nhir.break !done{label}\n}}"));
                self.statements(depth, 5);
                self.line("hir.yield\n}\nhir.yield\n}");
            }
            10..15 => self.create(variable),
            15..18 => self.observe(&format!("hir.get_field @Node 0 {object}")),
            18 => self.observe(&format!("hir.get_field @Node 2 {object}")),
            19 | 20 => {
                let (sum, field) = (self.value("hir.get $sum"), 2 * self.random.u8(..2));
                self.line(&format!("hir.set_field @Node {field} {object}, {sum}"));
            }
            21 => self.line(&format!("hir.set {variable} {object}")),
            22 => self.line(&format!("hir.set_field @Node 1 {object}, {other}")),
            23 => self.adopt_unless_null(&format!("hir.get_field @Node 1 {object}")),
            24 => self.line(&format!("mir.call @bump({object})")),
            25 => self.line(&format!("mir.global_set @kept {object}")),
            26 => self.adopt_unless_null("mir.global_get @kept"),
            27 => self.observe(&format!("mir.eq {object}, {other}")),
            28 => self.observe(&format!("mir.class_id {object}")),
            29 => self.create("$maybe"),
            30 => self.adopt_unless_null("hir.get $maybe"),
            31 => self.take_address(),
            _ => {
                let data = self.value("hir.get $data");
                self.observe(&format!("mir.load i32 {data}"));
            }
        }
    }
}
