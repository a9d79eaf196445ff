//! The members of a Unicode class, and the work that it takes to find them.
//!
//! The dialects differ in where they fold case. regex-syntax folds each part before it negates or
//! intersects. PCRE2 folds only the characters and ranges that are spelled out. Oniguruma folds the
//! finished class, before its own `^`.

use alloc::boxed::Box;
use alloc::vec::Vec;

use regex_syntax::ast::{
    self, Ast, ClassAsciiKind, ClassSetBinaryOp, ClassSetBinaryOpKind, ClassSetItem,
};
use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange};

use super::{Dialect, Flags, case};

/// Gives the members of a class that has no parts, such as `\d` or `\p{L}`, without folding their
/// case.
type Named<'a> = &'a dyn Fn(&Ast) -> Result<ClassUnicode, Box<hir::Error>>;

/// Why a class has no value.
pub(super) enum Failure {
    Invalid(Box<hir::Error>),
    TooMuchWork,
}

impl From<Box<hir::Error>> for Failure {
    fn from(error: Box<hir::Error>) -> Failure {
        Failure::Invalid(error)
    }
}

/// What the classes of a pattern may still cost, in bytes of the size limit. A byte is about a
/// quarter of a microsecond. The regex crate charges more than this for holding the same classes.
pub(super) struct Work(pub(super) usize);

impl Work {
    /// Under any limit, there is enough for a hundred of the largest classes.
    const LEAST: usize = 64 << 10;
    const RANGES_PER_BYTE: usize = 8;
    /// A fold visits the characters that have a case, which are few, and every block of the others.
    const MOST_CASED: usize = 2 << 10;
    const CASED_PER_BYTE: usize = 16;
    const OTHERS_PER_BYTE: usize = 2560;

    pub(super) fn within(size_limit: usize) -> Work {
        Work(size_limit.max(Work::LEAST))
    }

    pub(super) fn charge(&mut self, bytes: usize) -> Result<(), Failure> {
        self.0 = self.0.checked_sub(bytes).ok_or(Failure::TooMuchWork)?;
        Ok(())
    }

    /// For one pass over the ranges of both.
    fn charge_pair(&mut self, first: &ClassUnicode, second: &ClassUnicode) -> Result<(), Failure> {
        self.charge((first.ranges().len() + second.ranges().len()) / Work::RANGES_PER_BYTE)
    }

    fn charge_fold(&mut self, class: &ClassUnicode) -> Result<(), Failure> {
        let members: usize = class.iter().map(ClassUnicodeRange::len).sum();
        self.charge(
            members.min(Work::MOST_CASED) / Work::CASED_PER_BYTE + members / Work::OTHERS_PER_BYTE,
        )
    }
}

/// A class or an operand whose end is still to come.
struct Open {
    /// Its characters and ranges, which are sorted only at the end.
    spelled: Vec<ClassUnicodeRange>,
    others: ClassUnicode,
}

pub(super) struct Evaluator<'a> {
    dialect: Dialect,
    flags: Flags,
    named: Named<'a>,
    work: &'a mut Work,
    /// Outermost first.
    open: Vec<Open>,
    /// The members of the outermost class whose case is not folded.
    unfolded: ClassUnicode,
}

impl<'a> Evaluator<'a> {
    /// Under `(?i)`, it needs regex-syntax's tables for case.
    pub(super) fn new(
        dialect: Dialect,
        flags: Flags,
        named: Named<'a>,
        work: &'a mut Work,
    ) -> Evaluator<'a> {
        Evaluator { dialect, flags, named, work, open: Vec::new(), unfolded: ClassUnicode::empty() }
    }

    /// The members of `ast`, which is a class in brackets.
    pub(super) fn bracketed(
        mut self,
        ast: &Ast,
        is_negated: bool,
    ) -> Result<ClassUnicode, Failure> {
        self.begin();
        let mut done = ast::visit(ast, self)?;
        let members = done.end();
        let mut class = done.folded(members)?;
        class.union(&done.unfolded);
        Ok(done.negated_if(is_negated, class))
    }

    /// The members of a class such as `\p{L}`.
    pub(super) fn property(
        &mut self,
        property: &ast::ClassUnicode,
    ) -> Result<ClassUnicode, Failure> {
        self.named_part(&Ast::class_unicode(property.clone()), property.is_negated())
    }

    /// The members of a class such as `[:alpha:]`. With `ascii_classes` the other case of a letter is
    /// ASCII's too, so it is neither the Kelvin sign nor the long s.
    fn posix(&mut self, mut posix: ast::ClassAscii) -> Result<ClassUnicode, Failure> {
        if !(self.flags.ascii_classes && self.flags.case_insensitive) {
            return self.named_part(&in_brackets(&posix), posix.negated);
        }
        if matches!(posix.kind, ClassAsciiKind::Lower | ClassAsciiKind::Upper) {
            posix.kind = ClassAsciiKind::Alpha;
        }
        Ok((self.named)(&in_brackets(&posix))?)
    }

    /// The members of a class with no parts, which `ast` spells with its negation.
    fn named_part(&mut self, ast: &Ast, is_negated: bool) -> Result<ClassUnicode, Failure> {
        let members = (self.named)(ast)?;
        self.work.charge(members.ranges().len() / Work::RANGES_PER_BYTE)?;
        if !(self.flags.case_insensitive && self.dialect == Dialect::Rust) {
            return Ok(members);
        }
        let folded = self.folded(self.negated_if(is_negated, members))?;
        Ok(self.negated_if(is_negated, folded))
    }

    fn begin(&mut self) {
        self.open.push(Open { spelled: Vec::new(), others: ClassUnicode::empty() });
    }

    fn end(&mut self) -> ClassUnicode {
        let Open { mut spelled, others } = self.open.pop().expect("what ends has begun");
        spelled.extend(others.iter());
        ClassUnicode::new(spelled)
    }

    /// Ends a nested class or an operand. In the regex crate's syntax its other parts have all their
    /// cases already, and to fold those again at each `--` would take long.
    fn end_part(&mut self) -> Result<ClassUnicode, Failure> {
        if self.dialect != Dialect::Rust {
            return Ok(self.end());
        }
        let Open { spelled, mut others } = self.open.pop().expect("what ends has begun");
        others.union(&self.folded(ClassUnicode::new(spelled))?);
        Ok(others)
    }

    fn folded(&mut self, class: ClassUnicode) -> Result<ClassUnicode, Failure> {
        if !self.flags.case_insensitive {
            return Ok(class);
        }
        self.work.charge_fold(&class)?;
        Ok(case::folded(&class))
    }

    /// regex-syntax sees a gap between U+D7FF and U+E000, and puts both in the complement of a class
    /// that has them in two ranges. The other libraries do not.
    fn negated_if(&self, is_negated: bool, mut class: ClassUnicode) -> ClassUnicode {
        if !is_negated {
            return class;
        }
        let has = |c: char| class.iter().any(|range| (range.start()..=range.end()).contains(&c));
        if self.dialect != Dialect::Rust && has('\u{D7FF}') && has('\u{E000}') {
            class.union(&ClassUnicode::new([ClassUnicodeRange::new('\u{D7FF}', '\u{E000}')]));
        }
        class.negate();
        class
    }

    /// Whether `item`, in the outermost class, stays as it is. `\d`, `\s` and `\w` have all their
    /// cases already. Oniguruma's `\w` is spelled as a difference, and what `ascii_classes` keeps to
    /// ASCII as one POSIX class.
    fn is_unfolded(&self, item: &ClassSetItem) -> bool {
        match (self.dialect, item) {
            (Dialect::Rust, _) | (_, ClassSetItem::Perl(_)) => true,
            (Dialect::Pcre, ClassSetItem::Bracketed(_)) => true,
            (Dialect::Oniguruma, ClassSetItem::Bracketed(nested)) => {
                matches!(&nested.kind, ast::ClassSet::BinaryOp(it) if it.kind == ClassSetBinaryOpKind::Difference)
                    || matches!(&nested.kind, ast::ClassSet::Item(ClassSetItem::Ascii(_)))
            }
            _ => false,
        }
    }

    /// Adds `members` to the innermost class that is open.
    fn add(&mut self, members: &ClassUnicode, is_unfolded: bool) -> Result<(), Failure> {
        let class = match &mut self.open[..] {
            [_] if is_unfolded => &mut self.unfolded,
            [.., innermost] => &mut innermost.others,
            [] => unreachable!("every part stands in a class"),
        };
        self.work.charge_pair(class, members)?;
        class.union(members);
        Ok(())
    }

    fn add_range(&mut self, first: char, last: char) -> Result<(), Failure> {
        let depth = self.open.len();
        self.open[depth - 1].spelled.push(ClassUnicodeRange::new(first, last));
        Ok(())
    }
}

/// A class whose only part is `posix`.
pub(super) fn in_brackets(posix: &ast::ClassAscii) -> Ast {
    let kind = ast::ClassSet::Item(ClassSetItem::Ascii(posix.clone()));
    Ast::class_bracketed(ast::ClassBracketed { span: posix.span, negated: false, kind })
}

impl ast::Visitor for Evaluator<'_> {
    type Output = Self;
    type Err = Failure;

    fn finish(self) -> Result<Self, Failure> {
        Ok(self)
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Failure> {
        if matches!(item, ClassSetItem::Bracketed(_)) {
            self.begin();
        }
        Ok(())
    }

    fn visit_class_set_item_post(&mut self, item: &ClassSetItem) -> Result<(), Failure> {
        let members = match item {
            ClassSetItem::Empty(_) | ClassSetItem::Union(_) => return Ok(()),
            ClassSetItem::Literal(literal) => return self.add_range(literal.c, literal.c),
            ClassSetItem::Range(ends) => return self.add_range(ends.start.c, ends.end.c),
            ClassSetItem::Perl(perl) => (self.named)(&Ast::class_perl(perl.clone()))?,
            ClassSetItem::Unicode(property) => self.property(property)?,
            ClassSetItem::Ascii(posix) => self.posix(posix.clone())?,
            ClassSetItem::Bracketed(nested) => {
                let members = self.end_part()?;
                self.negated_if(nested.negated, members)
            }
        };
        self.add(&members, self.is_unfolded(item))
    }

    fn visit_class_set_binary_op_pre(&mut self, _: &ClassSetBinaryOp) -> Result<(), Failure> {
        self.begin();
        Ok(())
    }

    fn visit_class_set_binary_op_in(&mut self, _: &ClassSetBinaryOp) -> Result<(), Failure> {
        self.begin();
        Ok(())
    }

    fn visit_class_set_binary_op_post(
        &mut self,
        operation: &ClassSetBinaryOp,
    ) -> Result<(), Failure> {
        let right = self.end_part()?;
        let mut left = self.end_part()?;
        self.work.charge_pair(&left, &right)?;
        match operation.kind {
            ClassSetBinaryOpKind::Intersection => left.intersect(&right),
            ClassSetBinaryOpKind::Difference => left.difference(&right),
            ClassSetBinaryOpKind::SymmetricDifference => left.symmetric_difference(&right),
        }
        self.add(&left, self.dialect == Dialect::Rust)
    }
}
