//! The few functions that generated code needs and no program has. Each is added only if it is called.

use super::host::outward;
use super::program::Program;
use asx_ir::Feature;
use wasm_encoder::Instruction::{self, *};
use wasm_encoder::{BlockType, FuncType, MemArg, RefType, ValType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Support {
    /// `memory.copy`
    Copy,
    /// `memory.fill`
    Fill,
    /// The product of two 128-bit integers, each as its low and high half.
    WideProduct,
    /// `ref.eq` on references that travel as `externref`.
    RefEq,
}

type Code = Vec<Instruction<'static>>;

const TO: u32 = 0;
/// The address to copy from, or the byte to fill with.
const SOURCE: u32 = 1;
const SIZE: u32 = 2;
const COPY: Instruction = MemoryCopy { src_mem: 0, dst_mem: 0 };

/// Writes code that works on addresses of either width.
struct Writer {
    wide: bool,
    is_fill: bool,
    code: Code,
}

impl Writer {
    fn put(&mut self, code: impl IntoIterator<Item = Instruction<'static>>) -> &mut Writer {
        self.code.extend(code);
        self
    }

    fn either(&mut self, narrow: Instruction<'static>, wide: Instruction<'static>) -> &mut Writer {
        self.put([if self.wide { wide } else { narrow }])
    }

    fn number(&mut self, value: i32) -> &mut Writer {
        self.either(I32Const(value), I64Const(value.into()))
    }

    fn add(&mut self) -> &mut Writer {
        self.either(I32Add, I64Add)
    }

    fn if_size_at_least(&mut self, least: i32) -> &mut Writer {
        self.put([LocalGet(SIZE)]).number(least).either(I32GeU, I64GeU).put([If(BlockType::Empty)])
    }

    /// `local += amount`
    fn advance(&mut self, local: u32, amount: i32) -> &mut Writer {
        self.put([LocalGet(local)]).number(amount).add().put([LocalSet(local)])
    }

    /// Pushes where a piece goes and its bytes. A negative offset counts from the end.
    fn read(&mut self, width: i32, offset: i32) -> &mut Writer {
        for local in [TO, SOURCE] {
            self.put([LocalGet(local)]);
            if offset != 0 && (local == TO || !self.is_fill) {
                if offset < 0 {
                    self.put([LocalGet(SIZE)]).add();
                }
                self.number(offset).add();
            }
        }
        let access = MemArg { offset: 0, align: width.ilog2(), memory_index: 0 };
        let ones = 0x0101_0101_0101_0101;
        match (self.is_fill, width) {
            (true, 1) => self,
            (true, 16) => self.put([I8x16Splat]),
            (true, _) => self.put([I64ExtendI32U, I64Const(255), I64And, I64Const(ones), I64Mul]),
            (false, 1) => self.put([I32Load8U(access)]),
            (false, 2) => self.put([I64Load16U(access)]),
            (false, 4) => self.put([I64Load32U(access)]),
            (false, 8) => self.put([I64Load(access)]),
            (false, _) => self.put([V128Load(access)]),
        }
    }

    fn write(&mut self, width: i32) -> &mut Writer {
        let access = MemArg { offset: 0, align: width.ilog2(), memory_index: 0 };
        self.put([match width {
            1 => I32Store8(access),
            2 => I64Store16(access),
            4 => I64Store32(access),
            8 => I64Store(access),
            _ => V128Store(access),
        }])
    }

    /// Handles small sizes with pieces from both ends, which overlap in the middle. All are read before the first is
    /// written, and the last bytes are written first.
    fn small_sizes(&mut self, widest: i32) {
        let native = if self.is_fill { MemoryFill(0) } else { COPY };
        self.if_size_at_least(4 * widest + 1).put([
            LocalGet(TO),
            LocalGet(SOURCE),
            LocalGet(SIZE),
            native,
            Return,
            End,
        ]);
        let pairs = (0..=widest.ilog2()).rev().map(|log| (1 << log, 1));
        for (width, count) in [(widest, 2)].into_iter().chain(pairs) {
            self.if_size_at_least(width * count + count - 1);
            let mut offsets: Vec<i32> = (0..count).chain(-count..0).map(|index| index * width).collect();
            offsets.truncate(if width == 1 { 1 } else { offsets.len() });
            for &offset in &offsets {
                self.read(width, offset);
            }
            for _ in &offsets {
                self.write(width);
            }
            self.put([Return, End]);
        }
    }

    /// For targets without bulk memory. As the instructions do, it traps before it writes.
    fn loops(&mut self) {
        self.if_size_at_least(1);
        for local in if self.is_fill { &[TO][..] } else { &[TO, SOURCE] } {
            self.put([LocalGet(*local), LocalGet(SIZE)]).add().number(-1).add().put([LocalGet(*local)]);
            self.either(I32LtU, I64LtU).put([If(BlockType::Empty), Unreachable, End]);
        }
        self.put([LocalGet(TO), LocalGet(SIZE)]).add().number(-1).add();
        self.put([I32Load8U(MemArg { offset: 0, align: 0, memory_index: 0 }), Drop]);
        if !self.is_fill {
            self.read(1, -1).put([Drop, Drop, LocalGet(TO), LocalGet(SOURCE)]).either(I32LtU, I64LtU);
            self.put([If(BlockType::Empty)]);
            for width in [8, 1] {
                self.put([Loop(BlockType::Empty)]).if_size_at_least(width).read(width, 0).write(width);
                self.advance(TO, width).advance(SOURCE, width).advance(SIZE, -width).put([Br(1), End, End]);
            }
            self.put([End]);
        }
        for width in [8, 1] {
            self.put([Loop(BlockType::Empty)]).if_size_at_least(width).read(width, -width).write(width);
            self.advance(SIZE, -width).put([Br(1), End, End]);
        }
        self.put([End]);
    }
}

/// The parameters are `a_low`, `a_high`, `b_low` and `b_high`. Local 4 is a partial sum.
fn wide_product() -> Code {
    let low = |local| vec![LocalGet(local), I64Const(0xffff_ffff), I64And];
    let high = |local| vec![LocalGet(local), I64Const(32), I64ShrU];
    let product = |a: Code, b: Code| [a, b, vec![I64Mul]].concat();
    let whole = |a, b| vec![LocalGet(a), LocalGet(b), I64Mul];
    let carry = || vec![I64Const(32), I64ShrU];
    let add = || vec![I64Add];
    let middle = [product(low(0), low(2)), carry(), product(high(0), low(2)), add(), vec![LocalSet(4)]].concat();
    let other_middle = [low(4), product(low(0), high(2)), add(), carry()].concat();
    let top = [product(high(0), high(2)), high(4), add(), other_middle, add()].concat();
    [middle, whole(0, 2), top, whole(0, 3), add(), whole(1, 2), add()].concat()
}

impl<'a> Program<'a> {
    /// The instruction that copies or fills.
    pub fn bulk_operation(&mut self, operation: Support) -> Instruction<'a> {
        let for_speed = self.options.optimize_level >= 2 && self.options.shrink_level == 0;
        match operation {
            _ if for_speed || !self.has(Feature::BulkMemory) => Call(self.support(operation)),
            Support::Fill => MemoryFill(0),
            _ => COPY,
        }
    }

    pub fn support(&mut self, support: Support) -> u32 {
        if let Some(&index) = self.support.get(&support) {
            return index;
        }
        let address = if self.is_wide() { ValType::I64 } else { ValType::I32 };
        let (name, ty, locals, code) = match support {
            Support::Copy | Support::Fill => {
                let is_fill = support == Support::Fill;
                let mut writer = Writer { wide: self.is_wide(), is_fill, code: Vec::new() };
                match self.has(Feature::BulkMemory) {
                    true => writer.small_sizes(if self.has(Feature::Simd) { 16 } else { 8 }),
                    false => writer.loops(),
                }
                let (name, source) = if is_fill { ("~fill", ValType::I32) } else { ("~copy", address) };
                (name, FuncType::new([address, source, address], []), Vec::new(), writer.code)
            }
            Support::WideProduct => {
                let ty = FuncType::new([ValType::I64; 4], [ValType::I64; 2]);
                ("~wide_product", ty, vec![ValType::I64], wide_product())
            }
            Support::RefEq => {
                let operand = |local| [vec![LocalGet(local)], outward(ValType::Ref(RefType::EQREF))].concat();
                let code = [operand(0), operand(1), vec![RefEq]].concat();
                ("~ref_eq", FuncType::new([ValType::EXTERNREF; 2], [ValType::I32]), Vec::new(), code)
            }
        };
        let index = self.add_code(name.to_owned(), ty, locals, code);
        self.support.insert(support, index);
        index
    }
}
