//! Polynomials in exact arithmetic over the signed readings of values.

use crate::analysis::LoopId;
use asx_ir::Value;
use smallvec::SmallVec;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    Value(Value),
    /// How often the loop has gone round since it was entered.
    Rounds(LoopId),
    /// A function of two polynomials that do not change in the loop.
    Derived(Function, Box<[Polynomial; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    Min,
    Max,
    /// Rounds toward zero. The divisor counts as 1 if it is less.
    Quotient,
    /// Rounds down. The second argument is a constant below 64.
    ShiftRight,
}

/// A product of atoms, sorted. The empty one is 1.
pub type Monomial = SmallVec<[Atom; 2]>;

/// The terms are sorted, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Polynomial(Vec<(Monomial, i128)>);

/// Bounds on a polynomial, saturated.
pub type Span = (i128, i128);

impl Polynomial {
    fn from_terms(mut terms: Vec<(Monomial, i128)>) -> Polynomial {
        terms.sort();
        terms.dedup_by(|(monomial, coefficient), (kept, sum)| {
            let same = monomial == kept;
            if same {
                *sum = sum.saturating_add(*coefficient);
            }
            same
        });
        terms.retain(|&(_, coefficient)| coefficient != 0);
        Polynomial(terms)
    }

    pub fn terms(&self) -> &[(Monomial, i128)] {
        &self.0
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.0.iter().all(|(monomial, _)| monomial.is_empty()).then(|| self.constant_term())
    }

    pub fn constant_term(&self) -> i128 {
        self.0.first().filter(|(monomial, _)| monomial.is_empty()).map_or(0, |&(_, constant)| constant)
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.0.iter().flat_map(|(monomial, _)| monomial)
    }

    /// Calls `visit` with each value that it is computed from.
    pub fn for_each_value(&self, visit: &mut impl FnMut(Value)) {
        for atom in self.atoms() {
            match atom {
                Atom::Value(value) => visit(*value),
                Atom::Rounds(_) => {}
                Atom::Derived(_, arguments) => arguments.iter().for_each(|argument| argument.for_each_value(visit)),
            }
        }
    }

    /// Passes it on if it is small enough to be worth testing. Arithmetic on a few such cannot saturate.
    pub fn modest(self) -> Option<Polynomial> {
        let is_small = |(monomial, coefficient): &(Monomial, i128)| monomial.len() <= 4 && coefficient.abs() <= 1 << 34;
        (self.0.len() <= 16 && self.0.iter().all(is_small)).then_some(self)
    }

    /// `factor` and `rest` such that this is `factor * atom + rest`, and `rest` lacks the atom.
    pub fn split(&self, atom: &Atom) -> (Polynomial, Polynomial) {
        let (mut factor, mut rest) = (Vec::new(), Vec::new());
        for (mut monomial, coefficient) in self.0.iter().cloned() {
            match monomial.iter().position(|other| other == atom) {
                Some(index) => {
                    monomial.remove(index);
                    factor.push((monomial, coefficient));
                }
                None => rest.push((monomial, coefficient)),
            }
        }
        (Polynomial::from_terms(factor), Polynomial(rest))
    }

    /// The sign that it has when all atoms are large, or a guess at it.
    pub fn leading_sign(&self) -> i128 {
        let leading = self.0.iter().max_by_key(|(monomial, coefficient)| (monomial.len(), *coefficient));
        leading.map_or(0, |(_, coefficient)| coefficient.signum())
    }

    /// Bounds on it, given bounds on its atoms.
    pub fn span(&self, of_atom: &impl Fn(&Atom) -> Span) -> Span {
        // Far beyond all that is compared with, and far enough from the limits that sums keep their sign.
        const HUGE: i128 = 1 << 100;
        let mut sum = (0, 0);
        for (monomial, coefficient) in &self.0 {
            let (low, high) = monomial.iter().map(of_atom).fold((*coefficient, *coefficient), |a, b| {
                let mut products = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(|(a, b)| a.saturating_mul(b));
                products.sort_unstable();
                (products[0], products[3])
            });
            if low < -HUGE || high > HUGE {
                return (i128::MIN, i128::MAX);
            }
            sum = (sum.0 + low, sum.1 + high);
        }
        sum
    }
}

impl From<i128> for Polynomial {
    fn from(constant: i128) -> Polynomial {
        Polynomial::from_terms(vec![(Monomial::new(), constant)])
    }
}

impl From<Atom> for Polynomial {
    fn from(atom: Atom) -> Polynomial {
        Polynomial(vec![(std::iter::once(atom).collect(), 1)])
    }
}

impl From<&Polynomial> for Polynomial {
    fn from(polynomial: &Polynomial) -> Polynomial {
        polynomial.clone()
    }
}

impl<T: Into<Polynomial>> Add<T> for Polynomial {
    type Output = Polynomial;

    fn add(mut self, other: T) -> Polynomial {
        self.0.extend(other.into().0);
        Polynomial::from_terms(self.0)
    }
}

impl<T: Into<Polynomial>> Sub<T> for Polynomial {
    type Output = Polynomial;

    fn sub(self, other: T) -> Polynomial {
        self.add(other.into().neg())
    }
}

impl<T: Into<Polynomial>> Mul<T> for Polynomial {
    type Output = Polynomial;

    fn mul(self, other: T) -> Polynomial {
        let other = other.into();
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        let product = |((left, a), (right, b)): (&(Monomial, i128), &(Monomial, i128))| {
            let mut monomial: Monomial = left.iter().chain(right).cloned().collect();
            monomial.sort();
            (monomial, a.saturating_mul(*b))
        };
        Polynomial::from_terms(pairs.map(product).collect())
    }
}

impl Neg for Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(self.0.into_iter().map(|(monomial, coefficient)| (monomial, coefficient.saturating_neg())).collect())
    }
}
