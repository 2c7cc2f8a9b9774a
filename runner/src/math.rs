//! JavaScript's `Math`, which `--use Math=JSMath` imports.

use std::f64::consts;

pub fn constant(name: &str) -> Option<f64> {
    Some(match name {
        "E" => consts::E,
        "LN2" => consts::LN_2,
        "LN10" => consts::LN_10,
        "LOG2E" => consts::LOG2_E,
        "LOG10E" => consts::LOG10_E,
        "PI" => consts::PI,
        "SQRT1_2" => consts::FRAC_1_SQRT_2,
        "SQRT2" => consts::SQRT_2,
        _ => return None,
    })
}

fn to_int32(value: f64) -> i32 {
    (value.trunc() % 4294967296.0) as i64 as i32
}

/// A function of one argument ignores the second.
pub fn function(name: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match name {
        "abs" => |x, _| x.abs(),
        "acos" => |x, _| x.acos(),
        "acosh" => |x, _| x.acosh(),
        "asin" => |x, _| x.asin(),
        "asinh" => |x, _| x.asinh(),
        "atan" => |x, _| x.atan(),
        "atan2" => f64::atan2,
        "atanh" => |x, _| x.atanh(),
        "cbrt" => |x, _| x.cbrt(),
        "ceil" => |x, _| x.ceil(),
        "clz32" => |x, _| to_int32(x).leading_zeros().into(),
        "cos" => |x, _| x.cos(),
        "cosh" => |x, _| x.cosh(),
        "exp" => |x, _| x.exp(),
        "expm1" => |x, _| x.exp_m1(),
        "floor" => |x, _| x.floor(),
        "fround" => |x, _| (x as f32).into(),
        "hypot" => f64::hypot,
        "imul" => |x, y| to_int32(x).wrapping_mul(to_int32(y)).into(),
        "log" => |x, _| x.ln(),
        "log10" => |x, _| x.log10(),
        "log1p" => |x, _| x.ln_1p(),
        "log2" => |x, _| x.log2(),
        "max" => |x, y| if x.is_nan() || y.is_nan() { f64::NAN } else { std::cmp::max_by(x, y, f64::total_cmp) },
        "min" => |x, y| if x.is_nan() || y.is_nan() { f64::NAN } else { std::cmp::min_by(x, y, f64::total_cmp) },
        "pow" => |x, y| if x.abs() == 1.0 && !y.is_finite() { f64::NAN } else { x.powf(y) },
        "round" => |x, _| if x.ceil() - 0.5 > x { x.ceil() - 1.0 } else { x.ceil() },
        "sign" => |x, _| if x == 0.0 { x } else { x.signum() },
        "sin" => |x, _| x.sin(),
        "sinh" => |x, _| x.sinh(),
        "sqrt" => |x, _| x.sqrt(),
        "tan" => |x, _| x.tan(),
        "tanh" => |x, _| x.tanh(),
        "trunc" => |x, _| x.trunc(),
        _ => return None,
    })
}
