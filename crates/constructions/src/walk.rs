//! The one traversal of a number's history, for every kind of value.
//!
//! Its stacks are on the heap, so depth costs no call stack. Each number is computed at most once:
//! those that several paths reach are remembered, and the others need not be.

use crate::Real;

pub(crate) trait Evaluator {
    type Value;
    type Stop;

    /// The value, if it needs no operands.
    fn known(&mut self, number: &Real) -> Option<Self::Value>;

    fn compute(
        &mut self,
        number: &Real,
        operands: &[Self::Value],
    ) -> Result<Self::Value, Self::Stop>;

    /// Makes `known` answer for `number` from now on.
    fn remember(&mut self, number: &Real, value: &Self::Value);

    fn evaluate(&mut self, top: &Real) -> Result<Self::Value, Self::Stop> {
        if let Some(value) = self.known(top) {
            return Ok(value);
        }
        let mut path = Vec::with_capacity(16);
        let mut values = Vec::with_capacity(16);
        path.push((top, top.recipe().operands().iter()));
        while let Some((number, pending)) = path.last_mut() {
            if let Some(operand) = pending.next() {
                match self.known(operand) {
                    Some(value) => values.push(value),
                    None => path.push((operand, operand.recipe().operands().iter())),
                }
                continue;
            }
            let number = *number;
            path.pop();
            let first = values.len() - number.recipe().operands().len();
            let value = self.compute(number, &values[first..])?;
            if number.is_shared() || path.is_empty() {
                self.remember(number, &value);
            }
            values.truncate(first);
            values.push(value);
        }
        Ok(values.pop().expect("the top number left its value"))
    }
}
