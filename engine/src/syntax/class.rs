//! The members of a class in brackets, as PCRE2 and Oniguruma work them out.
//!
//! Their rules for case differ from regex-syntax's, which folds each part before it negates or
//! intersects. PCRE2 folds only the characters and ranges that are spelled out. Oniguruma folds the
//! finished class, before its own `^`. Both negate last.

use alloc::boxed::Box;
use alloc::vec::Vec;

use regex_syntax::ast::{self, Ast, ClassSetBinaryOp, ClassSetBinaryOpKind, ClassSetItem};
use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange};

use super::Dialect;

/// Gives the members of a class that has no parts, such as `\d` or `\p{L}`, without folding their
/// case.
type Named<'a> = &'a dyn Fn(&Ast) -> Result<ClassUnicode, Box<hir::Error>>;

/// `ast` is a class in brackets. `folds_case` needs regex-syntax's tables for that.
pub(super) fn members(
    ast: &Ast,
    dialect: Dialect,
    folds_case: bool,
    named: Named<'_>,
) -> Result<ClassUnicode, Box<hir::Error>> {
    let (open, unfolded) = (vec![ClassUnicode::empty()], ClassUnicode::empty());
    let Evaluator { mut open, unfolded, .. } =
        ast::visit(ast, Evaluator { dialect, named, open, unfolded })?;
    let mut class = open.swap_remove(0);
    if folds_case {
        class.case_fold_simple();
    }
    class.union(&unfolded);
    if matches!(ast, Ast::ClassBracketed(outermost) if outermost.negated) {
        negate(&mut class);
    }
    Ok(class)
}

/// regex-syntax sees a gap between U+D7FF and U+E000, and would put both in the complement of a
/// class that has them in two ranges.
fn negate(class: &mut ClassUnicode) {
    let across_surrogates = ClassUnicode::new([ClassUnicodeRange::new('\u{D7FF}', '\u{E000}')]);
    let has = |c: char| class.iter().any(|range| (range.start()..=range.end()).contains(&c));
    if has('\u{D7FF}') && has('\u{E000}') {
        class.union(&across_surrogates);
    }
    class.negate();
}

struct Evaluator<'a> {
    dialect: Dialect,
    named: Named<'a>,
    /// The members so far of each class and each operand that is open, outermost first.
    open: Vec<ClassUnicode>,
    /// The members of the outermost class whose case is not folded.
    unfolded: ClassUnicode,
}

impl Evaluator<'_> {
    fn close(&mut self) -> ClassUnicode {
        self.open.pop().expect("what closes was opened")
    }

    /// Whether `item`, in the outermost class, stays as it is. In Oniguruma that is so for `\d`,
    /// `\s` and `\w`, which is spelled as a difference. To fold those would take milliseconds and
    /// change nothing.
    fn is_unfolded(&self, item: &ClassSetItem) -> bool {
        match item {
            ClassSetItem::Perl(_) => true,
            ClassSetItem::Bracketed(nested) => {
                self.dialect == Dialect::Pcre
                    || matches!(&nested.kind, ast::ClassSet::BinaryOp(it) if it.kind == ClassSetBinaryOpKind::Difference)
            }
            _ => false,
        }
    }
}

impl ast::Visitor for Evaluator<'_> {
    type Output = Self;
    type Err = Box<hir::Error>;

    fn finish(self) -> Result<Self, Self::Err> {
        Ok(self)
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        self.open.extend(matches!(item, ClassSetItem::Bracketed(_)).then(ClassUnicode::empty));
        Ok(())
    }

    fn visit_class_set_item_post(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        let range =
            |first: char, last: char| ClassUnicode::new([ClassUnicodeRange::new(first, last)]);
        let members = match item {
            ClassSetItem::Empty(_) | ClassSetItem::Union(_) => return Ok(()),
            ClassSetItem::Literal(literal) => range(literal.c, literal.c),
            ClassSetItem::Range(ends) => range(ends.start.c, ends.end.c),
            ClassSetItem::Perl(perl) => (self.named)(&Ast::class_perl(perl.clone()))?,
            ClassSetItem::Unicode(property) => (self.named)(&Ast::class_unicode(property.clone()))?,
            ClassSetItem::Ascii(ascii) => {
                let kind = ast::ClassSet::Item(item.clone());
                let alone = ast::ClassBracketed { span: ascii.span, negated: false, kind };
                (self.named)(&Ast::class_bracketed(alone))?
            }
            ClassSetItem::Bracketed(nested) => {
                let mut members = self.close();
                if nested.negated {
                    negate(&mut members);
                }
                members
            }
        };
        match self.open.len() {
            1 if self.is_unfolded(item) => self.unfolded.union(&members),
            depth => self.open[depth - 1].union(&members),
        }
        Ok(())
    }

    fn visit_class_set_binary_op_pre(&mut self, _: &ClassSetBinaryOp) -> Result<(), Self::Err> {
        self.open.push(ClassUnicode::empty());
        Ok(())
    }

    fn visit_class_set_binary_op_in(&mut self, _: &ClassSetBinaryOp) -> Result<(), Self::Err> {
        self.open.push(ClassUnicode::empty());
        Ok(())
    }

    fn visit_class_set_binary_op_post(
        &mut self,
        operation: &ClassSetBinaryOp,
    ) -> Result<(), Self::Err> {
        let right = self.close();
        let mut left = self.close();
        match operation.kind {
            ClassSetBinaryOpKind::Intersection => left.intersect(&right),
            ClassSetBinaryOpKind::Difference => left.difference(&right),
            ClassSetBinaryOpKind::SymmetricDifference => left.symmetric_difference(&right),
        }
        let depth = self.open.len();
        self.open[depth - 1].union(&left);
        Ok(())
    }
}
