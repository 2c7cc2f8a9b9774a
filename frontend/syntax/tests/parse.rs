//! What the parser accepts, what shape it gives it, and what it says of the rest.

use asx_syntax::ast::{Expr, ExprKind, File, StmtKind};
use asx_syntax::{MAX_FILE_SIZE, MAX_HEIGHT, MAX_NESTING, Mode, SyntaxError};

const TS: Mode = Mode::TypeScript;
const X: Mode = Mode::Strict;

/// Parses on a stack that can also drop a tall tree.
fn with_tree<T: Send>(text: &str, mode: Mode, read: impl FnOnce(File) -> T + Send) -> Result<T, Vec<SyntaxError>> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 20);
        thread.spawn_scoped(scope, || asx_syntax::parse(text, mode).map(read)).unwrap().join().unwrap()
    })
}

/// The tree as text, without its spans and without the parentheses around expressions.
fn shape(text: &str, mode: Mode) -> String {
    let tree = with_tree(text, mode, |file| format!("{file:#?}")).unwrap_or_else(|errors| panic!("{text}: {errors:?}"));
    let is_noise = |line: &&str| {
        ["span:", "start:", "end:", "}", ")", "kind: Paren(", "Expr {"].iter().any(|noise| line.starts_with(noise))
    };
    let lines = tree.lines().map(str::trim).filter(|line| !is_noise(line));
    lines.collect::<Vec<_>>().join(" ")
}

fn first_error(text: &str, mode: Mode) -> String {
    let error = with_tree(text, mode, drop).expect_err(&text[..text.floor_char_boundary(200)]).remove(0);
    let before = &text[..error.span.start as usize];
    format!("{}:{}: {}", before.matches('\n').count() + 1, before.rsplit('\n').next().unwrap().len() + 1, error.message)
}

fn expression(text: &str, mode: Mode) -> ExprKind {
    match asx_syntax::parse(text, mode).unwrap().statements.remove(0).kind {
        StmtKind::Expr(Expr { kind, .. }) => kind,
        other => panic!("{other:?} is no expression"),
    }
}

fn assert_alike(mode: Mode, pairs: &[(&str, &str)]) {
    for (written, explicit) in pairs {
        assert_eq!(shape(written, mode), shape(explicit, mode), "`{written}` should mean `{explicit}`");
    }
}

#[test]
fn operators_bind_as_in_javascript() {
    assert_ne!(shape("a - b - c", TS), shape("a - (b - c)", TS));
    assert_alike(
        TS,
        &[
            ("a - b - c", "(a - b) - c"),
            ("a ** b ** c", "a ** (b ** c)"),
            ("a = b += c", "a = (b += c)"),
            (
                "a || b && c | d ^ e & f == g < h << i + j * k",
                "a || (b && (c | (d ^ (e & (f == (g < (h << (i + (j * k)))))))))",
            ),
            ("a ? b : c ? d : e", "a ? b : (c ? d : e)"),
            ("a ?? b ? c : d = e", "(a ?? b) ? c : (d = e)"),
            ("a + b as i32 == c", "((a + b) as i32) == c"),
            ("<i32>a.b + c", "(<i32>(a.b)) + c"),
            ("-a++ * !b!", "(-(a++)) * (!(b!))"),
            ("a as u8 & 255", "(a as u8) & 255"),
            ("a < b && c > (d)", "(a < b) && (c > d)"),
            ("f(a < b[i + 1], c > (d))", "f((a < b[i + 1]), (c > d))"),
            ("a ? (b) : c", "a ? b : c"),
            ("a ?.5 : 1", "a ? 0.5 : 1"),
            ("a >>>= b >> c", "a >>>= (b >> c)"),
            ("x => y => x + y", "x => (y => (x + y))"),
        ],
    );
    assert!(matches!(expression("f<A<B>, C[]>(d)", TS), ExprKind::Call { type_args, .. } if type_args.len() == 2));
    assert!(
        matches!(expression("a?.b.c!()", TS), ExprKind::OptionalChain(chain) if matches!(chain.kind, ExprKind::Call { .. }))
    );
}

#[test]
fn semicolons_may_be_left_out_at_the_end_of_a_line() {
    assert_alike(
        TS,
        &[
            ("a\n++b", "a; ++b;"),
            ("a\n!b", "a; !b;"),
            ("a\n(b)\n.c", "a(b).c;"),
            ("let a = 1 /* one\n*/ let b = 2", "let a = 1; let b = 2;"),
            ("function f(): void { return\na }", "function f(): void { return; a; }"),
            ("while (a) { break\nb }", "while (a) { break; b; }"),
            ("class A { x: i32\ny = 1\nf(): void {} }", "class A { x: i32; y = 1; f(): void {}; }"),
            ("#!/usr/bin/env asx\n\u{feff}a\u{a0}=\u{2028}\\u0062", "a = b;"),
        ],
    );
}

#[test]
fn strict_types_bind_from_suffixes_to_arrows() {
    assert_alike(
        X,
        &[
            ("let a: A | B & C?;", "let a: A | (B & (C?));"),
            ("let a: A -> B -> C !! E | F;", "let a: A -> (B -> (C !! (E | F)));"),
            ("let a: dyn A[];", "let a: (dyn A)[];"),
            ("let a: A& | B mut&;", "let a: (A&) | (B mut&);"),
            ("let a: A mut -> B;", "let a: A mut -> (B);"),
            ("a as? u8 ?? b as u8 | c", "(a as? u8) ?? ((b as u8) | c)"),
            ("a is B ? *c : some d", "(a is B) ? (*c) : (some d)"),
            ("a.0.1", "(a.0).1"),
        ],
    );
}

#[test]
fn literals_have_their_values() {
    let utf16 = |text: &str| ExprKind::String(text.encode_utf16().collect());
    assert_eq!(expression("0xFF_FFn", TS), ExprKind::Int(65535));
    assert_eq!(expression("0b101", TS), ExprKind::Int(5));
    assert_eq!(expression("340282366920938463463374607431768211455", X), ExprKind::Int(u128::MAX));
    assert_eq!(expression("1_0.5e-1", TS), ExprKind::Float(1.05));
    assert_eq!(expression("5.", TS), ExprKind::Float(5.0));
    assert_eq!(expression(r#"'\x41\u00e9\u{1F600}\n\q\''"#, TS), utf16("Aé😀\nq'"));
    assert_eq!(expression("\"a\\\r\nb\"", TS), utf16("ab"));
    assert_eq!(expression(r#""\uD800""#, TS), ExprKind::String(vec![0xD800]));
    assert_eq!(expression("'😀'", X), ExprKind::Char('😀'));
    assert_eq!(expression("'('", X), ExprKind::Char('('));
    assert_eq!(expression("'(done)", X), ExprKind::Symbol("done".into()));
    assert_eq!(expression("()", X), ExprKind::Struct(vec![]));
    assert_eq!(expression("[:]", X), ExprKind::Dictionary(vec![]));
}

#[test]
fn every_form_parses_and_no_part_of_it_panics() {
    for (text, mode) in [(include_str!("forms/typescript.txt"), TS), (include_str!("forms/strict.txt"), X)] {
        assert_eq!(with_tree(text, mode, drop), Ok(()));
        for line in text.lines() {
            for (at, character) in line.char_indices() {
                let gapped = format!("{}{}", &line[..at], &line[at + character.len_utf8()..]);
                for (variant, mode) in [(&line[..at], mode), (&gapped, TS), (&gapped, X)] {
                    let errors = asx_syntax::parse(variant, mode).err().unwrap_or_default();
                    assert!(
                        errors
                            .iter()
                            .all(|error| variant.get(error.span.start as usize..error.span.end as usize).is_some()),
                        "{variant}"
                    );
                }
            }
        }
    }
}

#[test]
fn errors_say_what_was_expected() {
    let mut report = String::new();
    for (cases, mode) in
        [(include_str!("forms/typescript-errors.txt"), TS), (include_str!("forms/strict-errors.txt"), X)]
    {
        for case in cases.lines() {
            report += &format!("{mode:?}  {case}\n    {}\n", first_error(&case.replace('⏎', "\n"), mode));
        }
    }
    insta::assert_snapshot!(report);
}

/// What opens a level, what stands innermost, and what closes a level. A grammar that parsed any of these twice would
/// not finish.
const NESTS: [(Mode, &str, &str, &str); 17] = [
    (TS, "(", "a", ")"),
    (TS, "(a = ", "1", ")"),
    (TS, "(a = ", "1", ") => a"),
    (TS, "([", "a", "])"),
    (TS, "a ? (b) : (", "c", ")"),
    (TS, "f<A>(", "a", ")"),
    (TS, "a < (", "b", ")"),
    (TS, "<A>(", "a", ")"),
    (TS, "({ a: ", "1", " })"),
    (TS, "`${", "a", "}`"),
    (TS, "a\n(function () { ", "b", " })"),
    (TS, "function f(): void { ", "a", " }"),
    (TS, "if (a) { b } else if (c) { ", "d", " }"),
    (TS, "new A(() => { let a = ", "1", " })"),
    (X, "f(a: (b: ", "1", "))"),
    (X, "f<typeof(", "a", ")>(b)"),
    (X, "[a: P { b: ", "1", " }]"),
];

#[test]
fn depth_200_takes_no_exponential_time_closed_unclosed_or_broken() {
    for (mode, open, inner, close) in NESTS {
        let (opening, closing) = (open.repeat(200), close.repeat(200));
        assert_eq!(with_tree(&format!("{opening}{inner}{closing}"), mode, drop), Ok(()), "{open}");
        assert!(first_error(&format!("{opening}{inner}"), mode).contains("closed"), "{open}");
        assert!(
            first_error(&format!("{opening}{inner} + {closing}"), mode).contains("expected an expression"),
            "{open}"
        );
    }
    for (mode, open, close) in
        [(TS, "A<", ">"), (TS, "(a: ", ") => B"), (TS, "(", ")[]"), (X, "(", ",)"), (X, "A<(", ") -> B>")]
    {
        let opening = format!("let a: {}A", open.repeat(200));
        assert_eq!(with_tree(&format!("{opening}{}", close.repeat(200)), mode, drop), Ok(()), "{open}");
        assert!(first_error(&opening, mode).contains("expected"), "{open}");
    }
}

#[test]
fn a_row_of_opening_angles_takes_no_exponential_time() {
    for mode in [TS, X] {
        assert!(first_error(&format!("f({})", "<".repeat(200)), mode).contains("expected"));
    }
}

#[test]
fn long_programs_parse() {
    assert_eq!(with_tree(&format!("a{}", " + a[0] * b".repeat(5_000)), TS, drop), Ok(()));
    assert_eq!(with_tree(&format!("{}0", "a == 1 ? 2 : ".repeat(5_000)), TS, drop), Ok(()));
    let branches =
        |file: File| matches!(&file.statements[0].kind, StmtKind::If { branches, .. } if branches.len() == 5_000);
    assert_eq!(with_tree(&format!("{}b()", "if (a < 1) b()\nelse ".repeat(5_000)), TS, branches), Ok(true));
    assert_eq!(with_tree(&format!("let a = [{}]", "1, ".repeat(500_000)), TS, drop), Ok(()));
    assert_eq!(with_tree(&format!("{}1{}", "(".repeat(MAX_NESTING), ")".repeat(MAX_NESTING)), TS, drop), Ok(()));
}

#[test]
fn what_is_past_a_limit_is_refused_by_its_name() {
    for repeated in ["(", "{", "[(", "`${", "a<", "a => ", "if (a) ", "a: "] {
        assert!(first_error(&(repeated.repeat(200_000) + "a"), TS).contains("limit of 1000 levels"), "{repeated}");
    }
    assert!(first_error(&format!("let a: A{}", "[]".repeat(2 * MAX_NESTING)), TS).contains("limit of 1000 levels"));
    for repeated in ["a + ", "a = ", "a.", "!", "a ? b : "] {
        assert!(first_error(&(repeated.repeat(3 * MAX_HEIGHT) + "a"), TS).contains("limit of 20000"), "{repeated}");
    }
    assert!(first_error(&" ".repeat(MAX_FILE_SIZE + 1), TS).contains("limit of 32 MiB"));
}
