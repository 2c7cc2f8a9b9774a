//! Runs the files in `run/`. An exported function's line ends in `// gives VALUES` or `// stops: MESSAGE`.

use asx_ir::interpreter::{Host, Interpreter, Limits, LinearMemory, Reason};
use asx_ir::text::parse;
use asx_ir::{Const, Import, Signature, wasm};

/// Its `abort` stops the run with the message and position, and `twice` doubles a number.
struct TestHost;

impl Host for TestHost {
    fn call(
        &mut self,
        import: &Import,
        _: &Signature,
        args: &[Const],
        memory: &mut LinearMemory,
    ) -> Result<Vec<Const>, String> {
        let text = |string: Const| {
            let address = string.bits() as u64;
            let bytes = memory.slice(address, memory.load(address - 4, 4).unwrap() as u64).unwrap();
            bytes.iter().step_by(2).map(|&byte| char::from(byte)).collect::<String>()
        };
        match (import.name.as_str(), args) {
            ("twice", [Const::I32(number)]) => Ok(vec![Const::I32(2 * number)]),
            _ => Err(format!("{} at {}:{}:{}", text(args[0]), text(args[1]), args[2], args[3])),
        }
    }
}

#[test]
fn each_function_does_what_its_line_says() {
    let mut count = 0;
    for entry in std::fs::read_dir("tests/run").unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let module = parse(&text).unwrap_or_else(|error| panic!("{}:{error}", path.display()));
        for line in text.lines().filter_map(|line| line.strip_prefix("export func @")) {
            let (name, expected) = (line.split('(').next().unwrap(), line.split_once("// ").unwrap().1);
            let limits = Limits { fuel: 1_000_000, ..Limits::default() };
            let mut instance = Interpreter::new(&module, TestHost, limits).unwrap();
            let outcome = match instance.start().and_then(|()| instance.invoke(name, &[])) {
                Ok(values) => format!("gives {}", values.iter().map(Const::to_string).collect::<Vec<_>>().join(", ")),
                Err(stop) => format!("stops: {stop}"),
            };
            assert_eq!(outcome, expected, "{name} in {}", path.display());
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn a_stop_is_traced_and_the_instance_stays_usable() {
    let text = "asx.ir 1 mir
        export func @f(%n: i32) -> i32 {
          %q = mir.call @g(%n) loc(2:1)
          mir.return %q
        }
        func @g(%n: i32) -> i32 {
          %q = mir.div_u %n, %n loc(7:1)
          mir.return %q
        }";
    let module = parse(text).unwrap();
    let mut instance = Interpreter::new(&module, TestHost, Limits::default()).unwrap();
    let stop = instance.invoke("f", &[Const::I32(0)]).unwrap_err();
    assert_eq!(stop.reason, Reason::DivisionByZero);
    assert_eq!(stop.trace.iter().map(|(_, location)| location.line).collect::<Vec<_>>(), [7, 2]);
    assert_eq!(instance.invoke("f", &[Const::I32(5)]), Ok(vec![Const::I32(1)]));
    assert!(matches!(instance.invoke("f", &[Const::I64(5)]).unwrap_err().reason, Reason::Unsupported(_)));
}

#[test]
fn exactly_the_pure_and_deterministic_instructions_fold() {
    for instruction in wasm::all() {
        let operands: Vec<_> = instruction.params.iter().map(|ty| Const::zero(ty.ty(asx_ir::Arch::Wasm32))).collect();
        let folds = instruction.effect == asx_ir::Effect::Pure && !instruction.name.contains("relaxed");
        assert_eq!(wasm::WasmOp::new(instruction).fold(&operands).is_some(), folds, "{}", instruction.name);
    }
}
