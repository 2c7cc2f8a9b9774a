//! Laws of the lattice and of ranges, over random types and numbers.

use super::strict::{Calls, Flavor, Integer, Manner, Member, Named, Opaque, StrictType, Trait};
use super::{Nominal, Ranges, Signature, Ty, Types, Width};
use asx_ir::{Arch, ClassId};
use asx_syntax::ast::BinaryOp;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A type, before it is made in a lattice.
#[derive(Clone, Debug)]
enum Shape {
    /// An index into [`Universe::leaves`].
    Leaf(usize),
    Range(i16, u8),
    Optional(Box<Shape>),
    Result(Box<Shape>, Box<Shape>),
    Array(Box<Shape>),
    Dictionary(Box<Shape>, Box<Shape>),
    Reference(Box<Shape>, bool),
    /// The positional members, a named one, and whether it has the member with a default.
    Struct(Vec<Shape>, Option<Box<Shape>>, bool),
    /// The parameters, how many of the last have defaults, the result, and the qualifiers.
    Function(Vec<Shape>, usize, Box<Shape>, u8),
    Union(Box<Shape>, Box<Shape>),
}

const LEAVES: usize = 26;

fn shapes() -> impl Strategy<Value = Shape> {
    let range = (-2i16..3, 0u8..4).prop_map(|(low, size)| Shape::Range(low * 100, size * 64));
    prop_oneof![3 => (0..LEAVES).prop_map(Shape::Leaf), 1 => range].prop_recursive(3, 8, 2, |inner| {
        let one = || inner.clone().prop_map(Box::new);
        let few = || prop::collection::vec(inner.clone(), 0..3);
        prop_oneof![
            one().prop_map(Shape::Optional),
            (one(), one()).prop_map(|(value, error)| Shape::Result(value, error)),
            one().prop_map(Shape::Array),
            (one(), one()).prop_map(|(key, value)| Shape::Dictionary(key, value)),
            (one(), any::<bool>()).prop_map(|(target, mutable)| Shape::Reference(target, mutable)),
            (few(), prop::option::of(one()), any::<bool>())
                .prop_map(|(all, named, more)| Shape::Struct(all, named, more)),
            (few(), 0usize..2, one(), 0u8..6)
                .prop_map(|(all, optional, result, how)| Shape::Function(all, optional, result, how)),
            (one(), one()).prop_map(|(left, right)| Shape::Union(left, right)),
        ]
    })
}

struct Universe {
    types: Types,
    leaves: [Ty; LEAVES],
    collections: Vec<(&'static str, Vec<Ty>)>,
}

impl Universe {
    /// It has a trait and one derived from it, a struct with both, and an opaque type that converts to `float`.
    fn new() -> Universe {
        let mut types = Types::new(Arch::Wasm32);
        types.strict.in_use = true;
        for lineage in [vec![0], vec![0, 1]] {
            types.strict.traits.push(Trait {
                name: "T".into(),
                args: Vec::new(),
                lineage: lineage.into_iter().collect(),
                functions: None,
            });
        }
        types.strict.named.push(Named { name: "P".into(), args: Vec::new(), members: [].into() });
        let (named, int) = (types.strict(StrictType::Named(0)), types.open(true));
        types.strict.opaque.extend([named, int].map(|base| Opaque { name: None, base }));
        let symbols = |names: &[&str]| StrictType::Symbols(Some(names.iter().map(|&name| name.into()).collect()));
        let [half, char, a, b, both, symbol, hidden, unit, any, base, derived] = [
            StrictType::Half,
            StrictType::Char,
            symbols(&["a"]),
            symbols(&["b"]),
            symbols(&["a", "b"]),
            StrictType::Symbols(None),
            StrictType::Opaque(0),
            StrictType::Opaque(1),
            StrictType::Dyn([].into()),
            StrictType::Dyn([0].into()),
            StrictType::Dyn([1].into()),
        ]
        .map(|strict| types.strict(strict));
        types.strict.implementations.extend([(named, 0), (named, 1), (int, 0)]);
        types.strict.conversions.push((unit, Ty::F64));
        let (uint, wide, nil) = (types.open(false), types.fixed(Width::new(128, true)), types.optional(Ty::NEVER));
        let positive =
            types.integer_type(Integer { ranges: Ranges::new(1, 99), flavor: Flavor::Open { signed: true } });
        let leaves = [
            Ty::VOID,
            Ty::NEVER,
            Ty::BOOL,
            Ty::I8,
            Ty::U8,
            Ty::I32,
            Ty::I64,
            Ty::F32,
            Ty::F64,
            int,
            uint,
            wide,
            positive,
            half,
            char,
            a,
            b,
            both,
            symbol,
            named,
            hidden,
            unit,
            any,
            base,
            derived,
            nil,
        ];
        Universe { types, leaves, collections: Vec::new() }
    }

    fn collection(&mut self, name: &'static str, args: Vec<Ty>) -> Ty {
        let key = (name, args.clone());
        let index = self.collections.iter().position(|known| *known == key).unwrap_or(self.collections.len());
        self.collections.extend((index == self.collections.len()).then_some(key));
        let class = ClassId::from_u32(8 + index as u32);
        self.types.classes[class] = Nominal { name: name.into(), args, standard: true, ..Nominal::default() };
        self.types.class(class)
    }

    fn make(&mut self, shape: &Shape) -> Ty {
        let member = |name: Option<&str>, ty, default| Member {
            name: name.map(Into::into),
            ty,
            mutable: false,
            private: false,
            default,
        };
        let strict = match shape {
            Shape::Leaf(index) => return self.leaves[*index],
            &Shape::Range(low, size) => return self.types.range(Ranges::new(low, low + i16::from(size))),
            Shape::Optional(inner) => StrictType::Optional(self.make(inner)),
            Shape::Result(value, error) => StrictType::Result(self.make(value), self.make(error)),
            Shape::Reference(target, mutable) => StrictType::Reference { target: self.make(target), mutable: *mutable },
            Shape::Array(element) => {
                let args = vec![self.make(element)];
                return self.collection("Array", args);
            }
            Shape::Dictionary(key, value) => {
                let args = vec![self.make(key), self.make(value)];
                return self.collection("Map", args);
            }
            // A name with a default has that one type and default everywhere. The manual says why that matters.
            Shape::Struct(positional, named, defaulted) => {
                let mut members: Vec<Member> =
                    positional.iter().map(|shape| member(None, self.make(shape), None)).collect();
                members.extend(named.as_ref().map(|shape| member(Some("n"), self.make(shape), None)));
                members.extend(defaulted.then(|| member(Some("d"), Ty::BOOL, Some(0))));
                StrictType::Struct(members.into())
            }
            Shape::Function(params, optional, result, how) => {
                let plain = Signature::plain(params.iter().map(|shape| self.make(shape)).collect(), self.make(result));
                let calls = [Calls::Plain, Calls::Mut, Calls::Once][usize::from(how % 3)];
                let manner = Manner { calls, is_unsafe: *how > 2, ..Manner::default() };
                return self.types.function(Signature {
                    required: params.len().saturating_sub(*optional),
                    manner,
                    ..plain
                });
            }
            Shape::Union(left, right) => {
                let members = [self.make(left), self.make(right)];
                return self.types.union(members);
            }
        };
        self.types.strict(strict)
    }

    /// Random types are seldom related, so each comes with the same shape around every leaf, and with unions.
    fn family(&mut self, shapes: &[Shape]) -> Vec<Ty> {
        let mut all: Vec<Ty> = shapes.iter().map(|shape| self.make(shape)).collect();
        all.extend((0..LEAVES).map(|leaf| self.make(&with_leaf(&shapes[0], leaf))));
        all.extend([self.types.optional(all[0]), self.types.union([all[0], all[1]])]);
        all
    }
}

/// The shape with its first leaf replaced.
fn with_leaf(shape: &Shape, leaf: usize) -> Shape {
    let mut changed = shape.clone();
    match &mut changed {
        Shape::Struct(parts, ..) | Shape::Function(parts, ..) if !parts.is_empty() => {
            parts[0] = with_leaf(&parts[0], leaf)
        }
        Shape::Optional(inner) | Shape::Array(inner) | Shape::Reference(inner, _) => **inner = with_leaf(inner, leaf),
        Shape::Result(inner, _) | Shape::Dictionary(inner, _) | Shape::Union(inner, _) => {
            **inner = with_leaf(inner, leaf)
        }
        _ => return Shape::Leaf(leaf),
    }
    changed
}

/// Bounds cluster around zero and the ends of the machine integers.
fn numbers() -> impl Strategy<Value = BigInt> {
    let near = (prop::sample::select(vec![0u8, 0, 0, 7, 8, 31, 32, 63, 64, 127]), any::<bool>(), -9i32..9);
    near.prop_map(|(bits, negative, offset)| (BigInt::from(if negative { -1 } else { 1 }) << bits) + offset)
}

/// A set, and some of its members.
fn sets() -> impl Strategy<Value = (Ranges, Vec<BigInt>)> {
    (prop::collection::vec([numbers(), numbers(), numbers()], 1..3)).prop_map(|mut triples| {
        triples.iter_mut().for_each(|triple| triple.sort());
        (Ranges::of(triples.iter().map(|[low, _, high]| (low.clone(), high.clone()))), triples.concat())
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn subtyping_is_reflexive_and_transitive(shapes in prop::collection::vec(shapes(), 4)) {
        let mut universe = Universe::new();
        let (all, types) = (universe.family(&shapes), &universe.types);
        let holds: Vec<Vec<bool>> = all.iter().map(|&sub| all.iter().map(|&sup| types.converts(sub, sup)).collect()).collect();
        for a in 0..all.len() {
            prop_assert!(holds[a][a]);
            for b in (0..all.len()).filter(|&b| holds[a][b]) {
                for c in (0..all.len()).filter(|&c| holds[b][c]) {
                    prop_assert!(holds[a][c], "{:?}", [a, b, c].map(|index| types.spell(all[index])));
                }
            }
        }
    }

    #[test]
    fn the_common_type_is_commutative_and_the_least_upper_bound(shapes in prop::collection::vec(shapes(), 4)) {
        let mut universe = Universe::new();
        let (all, types) = (universe.family(&shapes), &mut universe.types);
        for (&a, &b) in all.iter().zip(all.iter().cycle().skip(1)) {
            let common = types.least_common([a, b]);
            let shown = [a, b, common].map(|ty| types.spell(ty));
            prop_assert_eq!(common, types.least_common([b, a]));
            prop_assert!(types.converts(a, common) && types.converts(b, common), "{:?}", shown);
            for &bound in all.iter().filter(|&&bound| types.converts(a, bound) && types.converts(b, bound)) {
                prop_assert!(types.converts(common, bound), "{:?} {}", shown, types.spell(bound));
            }
        }
    }

    #[test]
    fn a_computed_range_contains_the_exact_result((left, lefts) in sets(), (right, rights) in sets()) {
        for (a, b) in lefts.iter().flat_map(|a| rights.iter().map(move |b| (a, b))) {
            let mut exact = vec![(BinaryOp::Add, a + b), (BinaryOp::Sub, a - b), (BinaryOp::Mul, a * b)];
            exact.extend((!b.is_zero()).then(|| [(BinaryOp::Div, a / b), (BinaryOp::Rem, a % b)]).into_iter().flatten());
            for (op, result) in exact {
                prop_assert!(Ranges::apply(op, &left, &right).is_some_and(|ranges| ranges.has(result)), "{} {:?} {}", a, op, b);
            }
            let outcomes = [(BinaryOp::Lt, a < b), (BinaryOp::Le, a <= b), (BinaryOp::Gt, a > b), (BinaryOp::Ge, a >= b), (BinaryOp::Eq, a == b), (BinaryOp::Ne, a != b)];
            for (op, _) in outcomes.into_iter().filter(|outcome| outcome.1) {
                prop_assert!(left.satisfying(op, &right).has(a.clone()), "{} {:?} {}", a, op, b);
            }
            prop_assert_eq!(left.without(&right).has(a.clone()), !right.has(a.clone()));
            prop_assert_eq!(left.intersection(&right).has(a.clone()), right.has(a.clone()));
        }
    }

    #[test]
    fn the_range_of_a_power_contains_it(low in -6i32..6, size in 0i32..6, first in 0u32..6, more in 0u32..4) {
        let ranges = Ranges::apply(BinaryOp::Pow, &Ranges::new(low, low + size), &Ranges::new(first, first + more)).unwrap();
        for (base, exponent) in (low..=low + size).flat_map(|base| (first..=first + more).map(move |exponent| (base, exponent))) {
            prop_assert!(ranges.has(BigInt::from(base).pow(exponent)), "{} ** {}", base, exponent);
        }
    }

    #[test]
    fn a_value_is_stored_in_the_narrowest_type((ranges, _) in sets()) {
        let widths = [8, 16, 32, 64, 128].map(|bits| Width::new(bits, ranges.low().is_negative()));
        let least = widths.into_iter().find(|width| width.ranges().contains(&ranges));
        prop_assert_eq!(ranges.narrowest(8).bits, least.map_or(128, |width| width.bits));
    }
}
