//! Loops of the shape that is vectorized: long, over typed arrays that may overlap, with nothing in them but
//! arithmetic, conditional stores and reductions.

use super::Generator;
use super::places::offset;
use super::types::{Num, Ty};
use crate::generate::block;

/// What image and signal code does with the values `X` and `Y` of the type `T`.
const SHAPES: &[&str] = &[
    "(X + Y)",
    "(X * Y)",
    "((X + Y + 1) / 2)",
    "((X * 77 + Y * 150) / 256)",
    "(X * Y / 255)",
    "(X % 10)",
    "(X > Y ? X - Y : Y - X)",
    "(X - Y < 0 ? <T>0 - (X - Y) : X - Y)",
    "(X + Y > 255 ? <T>255 : X + Y)",
    "(X - Y < 0 ? <T>0 : min<T>(X - Y, 127))",
    "(X + Y > 200 ? <T>200 : max<T>(X + Y, 16))",
    "(X > Y ? X : Y)",
    "(X <= Y ? X : Y)",
    "<T>(X == Y)",
];

struct Stream {
    name: String,
    element: Num,
    /// How many elements it moves in a round.
    step: i32,
}

struct Kernel {
    counter: String,
    streams: Vec<Stream>,
    /// The type that it computes in.
    num: Num,
    /// The variable that gathers something from each round.
    total: String,
    /// How many rounds ahead it may look.
    reach: i32,
}

impl Generator {
    /// For the start of an export, whose `n` and `b` it uses.
    pub(super) fn vector_loop(&mut self) -> String {
        let num = self.dice.pick(&[Num::I32, Num::I32, Num::I32, Num::U32, Num::I64, Num::F32, Num::F64]);
        let [counter, total, count] = ["i", "total", "count"].map(|stem| self.local_name(stem));
        let mut kernel = Kernel { counter, streams: Vec::new(), num, total, reach: self.dice.pick(&[0, 0, 1, 2, 5]) };
        let mut text = format!("const {count} = n + {};\n", self.dice.pick(&[3, 17, 32]));
        for _ in 0..=self.dice.below(3) {
            text += &self.stream(&mut kernel, &count);
        }
        text += &format!("let {}: {num} = {};\n", kernel.total, self.literal(num));
        let body = self.kernel_body(&kernel);
        let Kernel { counter, total, .. } = &kernel;
        let head = match self.dice.below(6) {
            0 => format!("for (let {counter} = {count} - 1; {counter} >= 0; {counter}--)"),
            1 => format!("for (let {counter} = 1; {counter} <= {count} - 1; {counter}++)"),
            _ => format!("for (let {counter} = 0; {counter} < {count}; {counter}++)"),
        };
        text += &block(&head, &body);
        for Stream { name, element, .. } in &kernel.streams {
            text += &format!("seeAll<{}>({name});\n", element.typed_array());
        }
        text + &format!("see<{num}>({total});\n")
    }

    /// Declares one more array: a new one, or a view that starts a little way into the first.
    fn stream(&mut self, kernel: &mut Kernel, count: &str) -> String {
        let element = match kernel.num {
            num if self.dice.chance(if num.is_float() { 70 } else { 25 }) => num,
            _ => self.dice.pick(&[Num::U8, Num::U8, Num::U8, Num::I8, Num::I16, Num::U16, Num::I32, Num::F32]),
        };
        let first = kernel.streams.first().filter(|_| self.dice.chance(35)).map(|it| (it.name.clone(), it.element));
        let step = if element.bits() < 32 && self.dice.chance(20) { self.dice.pick(&[2, 4]) } else { 1 };
        let (name, ty) = (self.local_name("lanes"), element.typed_array());
        let fresh = format!("new {ty}(({count} + {}) * {step})", kernel.reach + 9);
        let (value, element, step) = match first {
            Some((first, element)) => {
                let start = if self.dice.chance(50) { "b & 7".into() } else { self.dice.below(10).to_string() };
                (format!("{first}.subarray({start})"), element, kernel.streams[0].step)
            }
            None if self.dice.chance(30) => (format!("edges<{ty}>({fresh}, b)"), element, step),
            None => (format!("scatter<{ty}>({fresh}, b + {})", self.names), element, step),
        };
        let text = format!("const {name} = {value};\n");
        kernel.streams.push(Stream { name, element, step });
        text
    }

    fn kernel_body(&mut self, kernel: &Kernel) -> String {
        // Calls, other arrays and divisions that may trap would keep the loop as it is.
        let numbers = self.variables.iter().rev().filter(|it| it.ty == Ty::Num(kernel.num)).take(1).cloned().collect();
        let variables = std::mem::replace(&mut self.variables, numbers);
        let (risk, nums) = (std::mem::take(&mut self.risk), std::mem::replace(&mut self.nums, vec![kernel.num]));
        let body = self.purely(|this| {
            this.context.walks.clear();
            if this.dice.chance(30) {
                this.declare(&kernel.counter, Ty::Num(Num::I32), false);
            }
            (0..=this.dice.below(2)).map(|_| this.kernel_step(kernel)).collect()
        });
        (self.variables, self.risk, self.nums) = (variables, risk, nums);
        body
    }

    fn kernel_element(&mut self, kernel: &Kernel) -> (String, Num) {
        let Stream { name, element, step } = &kernel.streams[self.dice.below(kernel.streams.len())];
        let first = if *step == 1 { kernel.counter.clone() } else { format!("{} * {step}", kernel.counter) };
        (format!("{name}[{}]", offset(&first, self.dice.int(0..=(kernel.reach + 1) * step - 1))), *element)
    }

    /// Reads two elements, and stores or gathers something of them.
    fn kernel_step(&mut self, kernel: &Kernel) -> String {
        let Kernel { num, ref total, .. } = *kernel;
        let [x, y] = ["v", "v"].map(|stem| self.local_name(stem));
        let mut text = String::new();
        for name in [&x, &y] {
            text += &format!("const {name} = <{num}>{};\n", self.kernel_element(kernel).0);
            self.declare(name, Ty::Num(num), false);
        }
        let value = match self.dice.below(4) {
            0 => self.idiom_of(num, &x, &y),
            1 => self.number(num, 2),
            _ => self.dice.pick(SHAPES).replace('X', &x).replace('Y', &y).replace('T', &num.to_string()),
        };
        let step = match self.dice.below(12) {
            0 | 1 => format!("{total} {}= {value};\n", if self.dice.chance(60) { "+" } else { self.operator(num) }),
            2 => format!("{total} = {total} * {} + {value};\n", self.dice.pick(&[0, 3, 31])),
            3 => format!("{total} = {}<{num}>({total}, {value});\n", self.dice.pick(&["min", "max"])),
            _ => {
                let (target, element) = self.kernel_element(kernel);
                format!("{target} = <{element}>({value});\n")
            }
        };
        match self.dice.below(8) {
            0 => text + &format!("if ({x} {} {y}) {step}", self.comparison()),
            1 => text + &format!("if ({x} {} ({})) {step}", self.comparison(), self.literal(num)),
            _ => text + &step,
        }
    }
}
