//! `for` over whole numbers. The count is kept in a register, so that no round waits for the last
//! one's sum to come back from memory.

use crate::eval::control::round;
use crate::runtime::Machine;
use crate::runtime::code::Block;
use crate::runtime::stack::Near;
use crate::syntax::ast::Comparison;
use crate::value::Exit;
use crate::value::number::as_counts;

/// Gives `None` if it has done nothing. Otherwise it tells whether the loop goes on: a round has
/// then just run, and moved the counter.
#[inline(always)]
pub fn count_whole(
    counter: Near,
    start: f64,
    comparison: Comparison,
    bound: f64,
    step: f64,
    body: &Block,
    machine: &mut Machine,
) -> Result<Option<bool>, Exit> {
    let Some([mut count, bound, step]) = as_counts([start, bound, step]) else { return Ok(None) };
    // The distance that is left shrinks to 0 or below, whichever way it counts.
    let mut left = match comparison {
        Comparison::Less if step > 0 => bound - count,
        Comparison::LessOrEqual if step > 0 => bound + 1 - count,
        Comparison::Greater if step < 0 => count - bound,
        Comparison::GreaterOrEqual if step < 0 => count + 1 - bound,
        _ => return Ok(None),
    };
    let mut expected = start.to_bits();
    while left > 0 && round(body, machine)? {
        let held = machine.variables.near_mut(counter);
        if held.clean_or_nan().to_bits() != expected || !held.is_number() {
            return Ok(Some(true));
        }
        (count, left) = (count + step, left - step.abs());
        held.try_change(count as f64);
        expected = (count as f64).to_bits();
    }
    Ok(Some(false))
}
