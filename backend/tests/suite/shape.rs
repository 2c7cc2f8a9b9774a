//! What the host sees of a module: sections, imports, exports, types, names and positions.

use crate::{compile, level, node, try_compile};
use asx_backend::{Error, Options, SourceMapOptions};

fn wat(text: &str, options: Options) -> String {
    compile(text, &Options { wat: true, ..options }).wat.unwrap().text
}

fn refusal(text: &str) -> String {
    match try_compile(text, &level(0, 0)) {
        Err(Error::Refused { message, .. }) => message,
        other => panic!("not refused: {other:?}"),
    }
}

const ADD: &str = "export func @add(%a: i32, %b: i32) -> i32 {\n%r = mir.add %a, %b\nmir.return %r\n}\n";

#[test]
fn a_module_has_nothing_that_it_does_not_use() {
    let unused = "static base(0) end(0)\nglobal @g: i32 mutable = 0\nfunc @host(i32)\nslot 0 @host\n";
    let text = wat(&format!("{unused}{ADD}"), level(3, 0));
    let sections: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("  (")?.split(' ').next()).collect();
    assert_eq!(sections, ["type", "memory", "export", "export", "func"], "{text}");
    assert!(text.contains("(memory (;0;) 0)"), "{text}");
    let wasm = compile(ADD, &level(3, 0)).wasm;
    assert!(
        !wasmparser::Parser::new(0)
            .parse_all(&wasm)
            .any(|part| matches!(part, Ok(wasmparser::Payload::CustomSection(_))))
    );
}

#[test]
fn imported_memory_and_table() {
    let text = format!(
        "target wasm32 import_memory import_table table_base(3)
         static base(16) end(32)
         data 20 \"07\"
         slot 0 @add\n{ADD}"
    );
    node::run(
        &[("m", &compile(&text, &level(3, 0)).wasm)],
        "const memory = new WebAssembly.Memory({ initial: 1 });
         const table = new WebAssembly.Table({ initial: 9, element: 'anyfunc' });
         const bytes = new Uint8Array(memory.buffer).fill(1);
         load('m', { env: { memory, table } });
         assert.equal(bytes.subarray(15, 33).join(''), '100007000000000001');
         assert.equal(table.get(3)(40, 2), 42);
         assert.equal(table.get(2), null);",
    );
}

#[test]
fn impossible_targets_are_refused() {
    assert!(refusal("target wasm32 maximum_memory(1)\nheap_base 70000\n").contains("--maximumMemory is 1"));
    assert!(refusal("target wasm32 enable(threads) shared_memory\n").contains("needs --maximumMemory"));
    let global = "target wasm32 disable(mutable-globals)\nglobal @g: i32 mutable = 0\nexport \"g\" global @g\n";
    assert!(refusal(global).contains("mutable-globals"));
    assert!(refusal("export func @two(%a: i32) -> i32, i32 {\nmir.return %a, %a\n}\n").contains("multi-value"));
}

#[test]
fn host_references_keep_their_exact_types() {
    let text = include_str!("../ir/references.mir");
    for options in [level(0, 0), level(3, 0)] {
        let listing = wat(text, options.clone());
        for ty in
            ["(param anyref) (result (ref any))", "(param eqref eqref) (result i32)", "(param structref arrayref)"]
        {
            assert!(listing.contains(ty), "{ty} is not in {listing}");
        }
        node::run(
            &[("m", &compile(text, &options).wasm)],
            "const thing = {};
             const m = load('m', { env: { given: thing, echo: (x) => x + 1 } });
             assert.equal(m.sure(thing), thing);
             assert.throws(() => m.sure(null), WebAssembly.RuntimeError);
             assert.equal(m.through_host(-5), -4);
             assert.deepEqual([m.same(1, 1), m.same(1, 2), m.same(null, null)], [1, 0, 1]);
             assert.throws(() => m.same(thing, 1), TypeError);
             assert.deepEqual([m.choose(1, 'a'), m.choose(0, 'a'), m.choose(1, null)], ['a', thing, thing]);
             m.keep(9);
             assert.equal(m.kept.value, 9);
             assert.equal(m.function()(20), 21);
             m.others(null, null);",
        );
    }
}

const SCALE: &str = "
    export func @scale(%to: ref, %from: i32, %n: i32) {
      %zero = mir.const 0 : i32
      %one = mir.const 1 : i32
      %two = mir.const 2 : i32
      mir.jump ^loop(%zero) loc(4:3)
    ^loop(%i: i32):
      %distance = mir.shl %i, %two loc(5:20)
      %at = mir.add %distance, %from loc(5:16)
      %x = mir.load f32 %at loc(5:13)
      %y = mir.fmul %x, %x loc(5:25)
      mir.store f32 view in_bounds %to, %i, %y loc(5:5)
      %next = mir.add nsw %i, %one loc(4:20)
      %more = mir.lt_s %next, %n loc(4:10)
      mir.branch %more, ^loop(%next), ^done loc(4:3)
    ^done:
      mir.return loc(7:1)
    }
";

#[test]
fn a_raw_loop_is_vectorized_and_says_so() {
    let options = Options { wat: true, llvm: true, remarks: true, listing_locations: true, ..level(3, 0) };
    let output = compile(&format!("file \"a.ts\"\n{SCALE}"), &options);
    assert!(output.remarks.iter().any(|remark| remark.vectorized), "{:?}", output.remarks);
    for (listing, word) in [(output.wat.unwrap(), "f32x4.mul"), (output.llvm.unwrap(), "fmul <4 x float>")] {
        assert_eq!(listing.locations.len(), listing.text.lines().count());
        let location = listing.locations[listing.text.lines().position(|line| line.contains(word)).expect(word)];
        assert_eq!((location.line, location.column), (5, 25));
        assert!(!listing.text.contains("!dbg"));
    }
}

#[test]
fn a_trap_maps_back_to_its_source() {
    let text = "file \"a.ts\"\nfile \"b.ts\"
        func @inner(%a: i32, %b: i32) -> i32 {
          %r = mir.div_s %a, %b loc(\"b.ts\":70:9)
          mir.return %r loc(\"b.ts\":70:2)
        }
        export func @outer(%a: i32, %b: i32) -> i32 {
          %sum = mir.add %a, %b loc(3:5)
          %r = mir.call @inner(%sum, %b) loc(4:5)
          mir.return %r loc(5:1)
        }\n";
    for options in [level(0, 0), level(3, 0)] {
        let map = SourceMapOptions { url: Some("m.map".into()), ..SourceMapOptions::default() };
        let output = compile(text, &Options { source_map: Some(map), debug_names: true, ..options });
        node::run(
            &[("m", &output.wasm), ("m.map", output.source_map.unwrap().as_bytes())],
            "import { SourceMap } from 'node:module';
             const [url] = WebAssembly.Module.customSections(new WebAssembly.Module(fs.readFileSync('m')), 'sourceMappingURL');
             const map = new SourceMap(JSON.parse(fs.readFileSync(Buffer.from(url).subarray(1).toString())));
             let stack;
             try { load('m').outer(1, 0); } catch (error) { stack = error.stack; }
             assert.match(stack, /at outer /);
             const entry = map.findEntry(0, Number(stack.match(/:(0x[0-9a-f]+)/)[1]));
             assert.deepEqual([entry.originalSource, entry.originalLine + 1, entry.originalColumn + 1], ['b.ts', 70, 9]);",
        );
    }
}

#[test]
fn a_module_of_several_units_links() {
    let count = 60;
    let mut text = String::from("func @f0(%x0: i32) -> i32 {\nmir.return %x0\n}\n");
    for function in 1..=count {
        text += &format!(
            "export func @f{function}(%x: i32) -> i32 {{\n%one = mir.const 1 : i32\n%x0 = mir.call @f{}(%x)\n",
            function - 1
        );
        text.extend((0..1000).map(|index| format!("%x{} = mir.add %x{index}, %one\n", index + 1)));
        text += "mir.return %x1000\n}\n";
    }
    let output = compile(&text, &Options { llvm: true, ..level(3, 0) });
    assert!(output.llvm.unwrap().text.matches("target triple").count() > 1);
    node::run(&[("m", &output.wasm)], &format!("assert.equal(load('m').f{count}(5), {});", 5 + 1000 * count));
}

#[test]
fn a_recursion_with_no_way_out_exhausts_the_stack() {
    let text = "export func @down(%n: i32) -> i32 {\n%r = mir.call @down(%n)\n%s = mir.add %r, %n\nmir.return %s\n}\n";
    node::run(&[("m", &compile(text, &level(3, 0)).wasm)], "assert.throws(() => load('m').down(1), RangeError);");
}

/// `x = x * 3 + n` in a function of this many blocks, each with this many rounds.
fn long_function(blocks: i32, rounds: i32) -> String {
    let mut text = String::from("export func @f(%x0: i32, %n: i32) -> i32 {\n%three = mir.const 3 : i32\n");
    for round in 0..blocks * rounds {
        text += &format!("%p{round} = mir.mul %x{round}, %three\n%x{} = mir.add %p{round}, %n\n", round + 1);
        if round % rounds == rounds - 1 {
            text += &format!("mir.branch %x{}, ^b{round}, ^zero\n^b{round}:\n", round + 1);
        }
    }
    text + &format!("mir.return %x{}\n^zero:\nmir.trap\n}}\n", blocks * rounds)
}

#[test]
fn long_functions_are_right_at_every_effort() {
    for (blocks, rounds) in [(1, 300), (2600, 1), (1, 4100)] {
        let expected = (0..blocks * rounds).fold(5i32, |x, _| x.wrapping_mul(3).wrapping_add(2));
        let wasm = compile(&long_function(blocks, rounds), &level(3, 0)).wasm;
        node::run(&[("m", &wasm)], &format!("assert.equal(load('m').f(5, 2), {expected});"));
    }
}

#[test]
fn an_offset_that_two_blocks_share_stays_in_the_accesses() {
    let text = "func @host()\nexport func @f(%at: i32, %again: i32) -> i32 {
        %a = mir.load i32 offset(12) %at
        mir.branch %again, ^store, ^done
      ^store:
        mir.call @host()
        mir.store i32 offset(12) %at, %again
        mir.jump ^done
      ^done:
        mir.return %a
    }\n";
    let listing = wat(text, level(3, 0));
    assert_eq!((listing.matches("offset=12").count(), listing.contains("i32.add")), (2, false), "{listing}");
}
