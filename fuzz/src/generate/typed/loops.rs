//! Loops: over arrays near their bounds, and with counters that wrap.

use super::places::{Place, element, offset};
use super::types::{Container, Num, Ty};
use super::{Generator, Walk};
use crate::generate::block;

/// The estimate of how many rounds a loop over an array makes.
const ROUNDS: usize = 14;

impl Generator {
    /// The body of a loop of about `rounds` rounds, with what `enter` declares in scope.
    pub(super) fn loop_body(&mut self, rounds: usize, enter: impl FnOnce(&mut Self)) -> Option<String> {
        let repeats = self.afford(rounds)?;
        Some(self.scoped(|this| {
            (this.repeats, this.context.can_break, this.context.can_continue) = (repeats, true, true);
            enter(this);
            // Only the simplest bodies are vectorized.
            let kernel = if this.context.walks.is_empty() || this.dice.chance(55) { None } else { this.kernel() };
            kernel.unwrap_or_else(|| this.body(3))
        }))
    }

    /// A store to a walked element, or a reduction.
    fn kernel(&mut self) -> Option<String> {
        let source = self.walked_element(|_| true, false)?;
        let target = match self.dice.chance(60) {
            true => self.walked_element(|_| true, true)?,
            false => self.place(|ty| matches!(ty, Ty::Num(_)), true)?,
        };
        let Ty::Num(num) = target.ty else { return None };
        let other = if self.dice.chance(50) { target.text.clone() } else { self.purely(|this| this.operand(num, 1)) };
        let value = format!("(<{num}>{}) {} {other}", source.text, self.operator(num));
        let value = if self.shows_bits(&target).is_some() { format!("notNaN<{num}>({value})") } else { value };
        let store = format!("{} = {value};\n", target.text);
        Some(if self.dice.chance(15) { format!("if ({}) {store}", self.condition(0)) } else { store })
    }

    /// One of the ways to write `for (let start; test; step) body`.
    fn spell_loop(&mut self, start: &str, test: &str, step: &str, body: &str) -> String {
        // A `continue` would skip a step that stands in the body.
        match if body.contains("continue") { 9 } else { self.dice.below(10) } {
            0 => format!("let {start};\n{}", block(&format!("while ({test})"), &format!("{body}{step};\n"))),
            1 => {
                let rounds = block(&format!("if ({test}) do"), &format!("{body}{step};\n"));
                format!("let {start};\n{} while ({test});\n", rounds.trim_end())
            }
            2 if self.is_extended => {
                block(&format!("for (let {start}; ; {step})"), &format!("if (!({test})) break;\n{body}"))
            }
            // `asc` takes such a `for` to be endless if it has a `break` behind a condition that is constantly true.
            2 => format!("let {start};\n{}", block("while (true)", &format!("if (!({test})) break;\n{body}{step};\n"))),
            _ => block(&format!("for (let {start}; {test}; {step})"), body),
        }
    }

    pub(super) fn array_loop(&mut self) -> Option<String> {
        let arrays: Vec<Place> = (0..=self.dice.below(3)).filter_map(|_| self.array()).collect();
        let length = |array: &Place| format!("{}.length", array.text);
        let lengths: Vec<String> = arrays.iter().map(length).collect();
        let shortest = lengths.iter().cloned().reduce(|a, b| if a == b { a } else { format!("min<i32>({a}, {b})") })?;
        let offsets = self.dice.pick(&[(0, 0), (0, 0), (0, 0), (-1, 0), (0, 1), (-1, 1), (-2, 3)]);
        let outer = self.context.walks.last().map(|walk| format!("({})", walk.index));
        let (bound, mut is_inside) = match self.dice.below(4) {
            0 if self.dice.chance(4 * self.risk) => (self.purely(Self::small), false),
            1 if self.dice.chance(4 * self.risk) => (lengths[0].clone(), true),
            2 if self.dice.chance(30) => ("4".into(), true),
            3 if outer.is_some() => (outer.clone()?, false),
            _ => (shortest, true),
        };
        let (mut first, mut margin) = (-offsets.0, offsets.1);
        if self.dice.chance(2 * self.risk) {
            *(if self.dice.chance(30) { &mut first } else { &mut margin }) -= 1;
            is_inside = false;
        }
        let index = self.local_name("i");
        let (stride, growth) = (self.dice.pick(&[1, 1, 1, 1, 1, 2, 3]), self.effects.growth);
        let body = self.loop_body(ROUNDS, |this| {
            this.declare(&index, Ty::Num(Num::I32), false);
            this.context.walks.push(Walk { index: index.clone(), arrays, offsets, is_inside });
        })?;
        // The bound is read once if the body can push it away, also by assigning a longer array.
        let is_fixed = self.effects.growth > growth || self.dice.chance(25);
        let limit = if is_fixed { self.local_name("limit") } else { bound.clone() };
        let before = if is_fixed { format!("const {limit} = {bound};\n") } else { String::new() };
        let (end, last) = (offset(&limit, -margin), offset(&limit, -margin - 1));
        let (up, down) = (format!("{index} += {stride}"), format!("{index} -= {stride}"));
        let from_first = format!("{index} = {first}");
        let (start, test, step) = match self.dice.below(12) {
            0 | 1 => (format!("{index} = {last}"), format!("{index} >= {first}"), down),
            2 => (format!("{index} = {last}"), format!("{index} > {}", first - 1), down),
            3 => (from_first, format!("{index} <= {last}"), up),
            4 => (from_first, format!("{} < {limit}", offset(&index, margin)), up),
            5 if is_fixed && stride == 1 => (from_first, format!("{index} != max<i32>({end}, {first})"), up),
            6 if margin <= 0 && is_inside => (from_first, format!("<u32>{index} < <u32>({end})"), up),
            7 => (format!("{index} = {first} + ({} & 3)", self.scalar()), format!("{index} < {end}"), up),
            8 | 9 if outer.is_some() => (format!("{index} = {} + {first}", outer?), format!("{index} < {end}"), up),
            _ => (from_first, format!("{index} < {end}"), up),
        };
        Some(before + &self.spell_loop(&start, &test, &step, &body))
    }

    /// Rows and columns in one array, which fit it exactly or nearly.
    pub(super) fn grid_loop(&mut self) -> Option<String> {
        let array = self.place(|ty| matches!(ty, Ty::Numbers(Container::Static | Container::Typed, _)), false)?;
        let [width, height, row, column] = ["width", "height", "y", "x"].map(|stem| self.local_name(stem));
        let excess = if self.dice.chance(3 * self.risk) { self.dice.pick(&[" + 1", " | 1"]) } else { "" };
        let sizes = format!(
            "const {width} = ({} & 3) + 1, {height} = {}.length / {width}{excess};\n",
            self.scalar(),
            array.text
        );
        let index = match self.dice.below(4) {
            0 => format!("{column} * {height} + {row}"),
            1 => format!("({height} - 1 - {row}) * {width} + {column}"),
            _ => format!("{row} * {width} + {column}"),
        };
        let cell = element(&array, &index);
        let body = self.loop_body(ROUNDS, |this| {
            [&row, &column].into_iter().for_each(|name| this.declare(name, Ty::Num(Num::I32), false));
            this.context.walks.push(Walk { index, arrays: vec![array], offsets: (0, 0), is_inside: true });
        })?;
        let body = if self.dice.chance(30) { self.observation(&cell.text, &cell.ty) + &body } else { body };
        let inner = block(&format!("for (let {column} = 0; {column} < {width}; {column}++)"), &body);
        Some(sizes + &block(&format!("for (let {row} = 0; {row} < {height}; {row}++)"), &inner))
    }

    /// An index that is computed from the counter or runs beside it, and stays in bounds for some inputs only.
    pub(super) fn skewed_loop(&mut self) -> Option<String> {
        let array = self.array()?;
        let [counter, second, stride, count] = ["i", "k", "stride", "count"].map(|stem| self.local_name(stem));
        let (length, excess) = (format!("{}.length", array.text), i32::from(self.dice.chance(3 * self.risk)));
        let mut step = format!("{counter}++");
        let (index, rounds, after) = match self.dice.below(8) {
            0 => (format!("{counter} * {stride}"), format!("({length} + {stride} - 1) / {stride}"), String::new()),
            1 => (format!("2 * {counter} + 1"), format!("{length} >> 1"), String::new()),
            2 => (format!("({count} - 1 - {counter})"), length, String::new()),
            3 => (format!("{counter} / {stride}"), format!("min<i32>({length} * {stride}, 40)"), String::new()),
            4 => (second.clone(), length, format!("if ({}) {second}++;\n", self.condition(0))),
            5 => (second.clone(), format!("{length} / {stride}"), format!("{second} += {stride};\n")),
            6 => (format!("({counter} ^ 1)"), format!("{length} & -2"), String::new()),
            _ => {
                step = format!("{counter} += {stride}");
                (counter.clone(), length, String::new())
            }
        };
        let before = format!(
            "const {stride} = ({} & 3) + 1, {count} = ({rounds}) + {excess};\nlet {second} = 0;\n",
            self.scalar()
        );
        let body = self.loop_body(ROUNDS, |this| {
            this.declare(&counter, Ty::Num(Num::I32), false);
            this.context.walks.push(Walk { index, arrays: vec![array], offsets: (0, 0), is_inside: false });
        })?;
        let (start, test) = (format!("{counter} = 0"), format!("{counter} < {count}"));
        Some(before + &self.spell_loop(&start, &test, &step, &(body + &after)))
    }

    /// New objects that pass from round to round, and now and then get a second name or escape.
    pub(super) fn carrying_loop(&mut self) -> Option<String> {
        let root = self.classes.first()?.name.clone();
        let class = self.subclass(&root);
        let (ty, repeats) = (Ty::Object(class.clone()), self.afford(5)?);
        let [current, previous, counter] = ["v", "v", "i"].map(|stem| self.local_name(stem));
        let mut text = String::new();
        for name in [&previous, &current] {
            text += &format!("let {name}: {class} = {};\n", self.instance(&class, 0));
            self.declare(name, ty.clone(), true);
        }
        let body = self.scoped(|this| {
            this.repeats = repeats;
            this.declare_small(&counter);
            let step = |_| {
                let step = match this.dice.below(9) {
                    0..3 => format!("{current} = {};\n", this.instance(&class, 1)),
                    3 => format!("{previous} = {current};\n"),
                    4 => format!("{current}.key += {previous}.key + {counter};\n"),
                    5 => format!("{previous}.next = {current};\n"),
                    6 => format!("mix(<i32>({current} == {previous}) + {previous}.key);\n"),
                    7 => {
                        let is_wanted = |ty: &Ty| matches!(ty, Ty::Object(name) | Ty::Nullable(name) if *name == root);
                        this.place(is_wanted, true).map(|place| format!("{} = {current};\n", place.text))?
                    }
                    _ => this.assignment()?,
                };
                Some(if this.dice.chance(40) { format!("if ({}) {step}", this.condition(0)) } else { step })
            };
            (0..5).filter_map(step).collect::<String>()
        });
        let head = format!("for (let {counter} = 0; {counter} < ({} & 7); {counter}++)", self.purely(Self::small));
        Some(text + &block(&head, &body))
    }

    pub(super) fn counted_loop(&mut self) -> Option<String> {
        let (counter, num) = (self.local_name("i"), self.any_num());
        if num.is_float() || self.dice.chance(60) {
            let is_short = self.dice.chance(50);
            let bound = if is_short { self.dice.int(1..=5).to_string() } else { self.purely(Self::small) };
            let body = self.loop_body(if is_short { 4 } else { ROUNDS }, |this| this.declare_small(&counter))?;
            let test = format!("{counter} < {bound}");
            return Some(self.spell_loop(&format!("{counter} = 0"), &test, &format!("{counter}++"), &body));
        }
        // It starts anywhere and may wrap past its end, so a second counter stops it.
        let (fuel, end) = (self.local_name("fuel"), self.local_name("end"));
        let start = if self.dice.chance(50) { self.leaf(num) } else { format!("(<{num}>{})", self.literal(num)) };
        let (sign, tests) = self.dice.pick(&[("+", ["<", "<=", "!="]), ("-", [">", ">=", "!="])]);
        let (test, distance, stride) = (self.dice.pick(&tests), self.dice.int(0..=6), self.dice.int(1..=3));
        let body = self.loop_body(6, |this| this.declare(&counter, Ty::Num(num), false))?;
        let is_exact = stride == 1 && (test == "!=" || !test.ends_with('='));
        let guard = if is_exact { String::new() } else { format!("if (++{fuel} > 9) break;\n") };
        let before = format!("let {fuel} = 0;\nconst {end}: {num} = {start} {sign} {distance};\n");
        let back = if sign == "+" { "-" } else { "+" };
        let start = format!("{counter}: {num} = {end} {back} {distance}");
        let (test, step) = (format!("{counter} {test} {end}"), format!("{counter} {sign}= {stride}"));
        Some(before + &self.spell_loop(&start, &test, &step, &(guard + &body)))
    }

    /// Follows `next`, which may lead round in a circle.
    pub(super) fn chain_loop(&mut self) -> Option<String> {
        let first = self.place(|ty| matches!(ty, Ty::Object(_) | Ty::Nullable(_)), false)?;
        let (Ty::Object(class) | Ty::Nullable(class)) = &first.ty else { return None };
        let root = self.class(class).root.clone();
        let [link, node, count] = ["link", "v", "i"].map(|stem| self.local_name(stem));
        let body = self.loop_body(4, |this| this.declare(&node, Ty::Object(root.clone()), false))?;
        let head = format!("for (let {count} = 0; {count} < 5 && {link} != null; {count}++)");
        let step = format!("const {node}: {root} = {link}!;\n{link} = {node}.next;\n");
        Some(format!("let {link}: {root} | null = {};\n{}", first.text, block(&head, &(step + &body))))
    }
}
