//! The scalar operations. Each means exactly what the WebAssembly instruction of its name means.

use crate::named_enum;

named_enum! {
    /// Both operands and the result have one type. Shifts mask their count; divisions may trap.
    BinaryOp {
        Add = "add",
        Sub = "sub",
        Mul = "mul",
        DivS = "div_s",
        DivU = "div_u",
        RemS = "rem_s",
        RemU = "rem_u",
        And = "and",
        Or = "or",
        Xor = "xor",
        Shl = "shl",
        ShrS = "shr_s",
        ShrU = "shr_u",
        Rotl = "rotl",
        Rotr = "rotr",
        FAdd = "fadd",
        FSub = "fsub",
        FMul = "fmul",
        FDiv = "fdiv",
        FMin = "fmin",
        FMax = "fmax",
        FCopysign = "fcopysign",
    }
}

named_enum! {
    /// The operand and the result have one type.
    UnaryOp {
        Clz = "clz",
        Ctz = "ctz",
        Popcnt = "popcnt",
        Extend8S = "extend8_s",
        Extend16S = "extend16_s",
        FNeg = "fneg",
        FAbs = "fabs",
        FSqrt = "fsqrt",
        FCeil = "fceil",
        FFloor = "ffloor",
        FTrunc = "ftrunc",
        FNearest = "fnearest",
    }
}

named_enum! {
    /// Gives the `i32` 0 or 1. `eq` and `ne` also compare references.
    Compare {
        Eq = "eq",
        Ne = "ne",
        LtS = "lt_s",
        LtU = "lt_u",
        LeS = "le_s",
        LeU = "le_u",
        GtS = "gt_s",
        GtU = "gt_u",
        GeS = "ge_s",
        GeU = "ge_u",
        FEq = "feq",
        FNe = "fne",
        FLt = "flt",
        FLe = "fle",
        FGt = "fgt",
        FGe = "fge",
    }
}

named_enum! {
    /// The result's type says what to convert to.
    Conversion {
        Wrap = "wrap",
        ExtendS = "extend_s",
        ExtendU = "extend_u",
        /// Traps on NaN and on a value out of range.
        TruncS = "trunc_s",
        TruncU = "trunc_u",
        TruncSatS = "trunc_sat_s",
        TruncSatU = "trunc_sat_u",
        ConvertS = "convert_s",
        ConvertU = "convert_u",
        Promote = "promote",
        Demote = "demote",
        Reinterpret = "reinterpret",
    }
}

impl BinaryOp {
    pub fn is_division(self) -> bool {
        matches!(self, BinaryOp::DivS | BinaryOp::DivU | BinaryOp::RemS | BinaryOp::RemU)
    }

    pub fn is_float(self) -> bool {
        self >= BinaryOp::FAdd
    }
}

impl UnaryOp {
    pub fn is_float(self) -> bool {
        self >= UnaryOp::FNeg
    }
}

impl Compare {
    pub fn is_float(self) -> bool {
        self >= Compare::FEq
    }

    /// The comparison that holds of `b, a` when this one holds of `a, b`.
    pub fn swapped(self) -> Compare {
        use Compare::*;
        match self {
            Eq | Ne | FEq | FNe => self,
            LtS => GtS,
            LtU => GtU,
            LeS => GeS,
            LeU => GeU,
            GtS => LtS,
            GtU => LtU,
            GeS => LeS,
            GeU => LeU,
            FLt => FGt,
            FLe => FGe,
            FGt => FLt,
            FGe => FLe,
        }
    }

    /// The comparison that holds exactly when this one does not. Because of NaN, float orderings have none.
    pub fn negated(self) -> Option<Compare> {
        use Compare::*;
        Some(match self {
            Eq => Ne,
            Ne => Eq,
            LtS => GeS,
            LtU => GeU,
            LeS => GtS,
            LeU => GtU,
            GtS => LeS,
            GtU => LeU,
            GeS => LtS,
            GeU => LtU,
            FEq => FNe,
            FNe => FEq,
            FLt | FLe | FGt | FGe => return None,
        })
    }
}
