//! Small improvements on finished instructions.

use rustc_hash::FxHashSet;

use super::legalise::{displaced, number};
use super::{Code, Expr, Label, Line};
use crate::flow::Origin;
use crate::isa::Mnemonic::*;
use crate::isa::{Condition, Flags, Flow, Operand, Reg, Size};

/// How far back an instruction looks for one to merge with.
const FARTHEST: usize = 16;

type Block = Vec<(Code, Origin)>;

/// `condition` is the one that the block's branch tests.
pub fn within_block(block: &mut Block, condition: Option<Condition>) {
    let mut done: Block = Vec::with_capacity(block.len());
    for (position, &(code, origin)) in block.iter().enumerate() {
        let tested = match block.get(position + 1) {
            Some((next, _)) => {
                if let Set(condition) = next.mnemonic {
                    Some(condition)
                } else {
                    None
                }
            }
            None => condition,
        };
        let is_absorbed = tested.is_some_and(|condition| is_tested_already(&done, code, condition))
            || block.get(position + 1).is_some_and(|&(next, _)| is_cleared_already(&done, code, next))
            || merge_step(&mut done, code)
            || done.last_mut().is_some_and(|(last, _)| merge_pair(last, code));
        if !is_absorbed {
            done.push((code, origin));
        }
    }
    *block = done;
}

/// Whether an earlier instruction has left the flags that this TST would give.
fn is_tested_already(done: &Block, test: Code, condition: Condition) -> bool {
    let (Tst, Some(tested @ Operand::Reg(reg))) = (test.mnemonic, test.destination) else { return false };
    let mut earlier = done.iter().rev().map(|(code, _)| code);
    let Some(setter) = earlier.find(|code| {
        code.flags_written() != Flags::EMPTY || code.writes().contains(reg) || code.flow() != Flow::Next
    }) else {
        return false;
    };
    let is_about =
        setter.destination == Some(tested) || setter.mnemonic == Move && setter.source == Some(tested);
    let size = if matches!(setter.mnemonic, Mulu | Muls) { Size::Long } else { setter.size };
    let clears_overflow =
        matches!(setter.mnemonic, Move | Moveq | And | Or | Eor | Not | Ext | Swap | Mulu | Muls);
    let sets_sign_and_zero = matches!(setter.mnemonic, Add | Addq | Sub | Subq | Neg | Lsl | Lsr | Asr);
    let needs_only_those = matches!(condition, Condition::Eq | Condition::Ne | Condition::Mi | Condition::Pl);
    is_about
        && size == test.size
        && setter.flags_written() != Flags::EMPTY
        && (clears_overflow || sets_sign_and_zero && needs_only_those)
}

/// Whether this clears a register for a narrow load, though the bits above that load are still clear.
fn is_cleared_already(done: &Block, clear: Code, load: Code) -> bool {
    let Some(Operand::Reg(reg)) = clear.destination else { return false };
    let is_narrow_load = |code: &Code| {
        code.mnemonic == Move
            && code.destination == clear.destination
            && code.size.bytes() <= load.size.bytes()
    };
    let reads_it = |source: Operand<Expr>| source == reg.into() || source.address_registers().contains(reg);
    if clear != Code::binary(Moveq, Size::Long, number(0), reg)
        || load.size == Size::Long
        || !is_narrow_load(&load)
        || load.source.is_none_or(reads_it)
    {
        return false;
    }
    let mut earlier = done.iter().rev().take(FARTHEST).map(|(code, _)| code);
    let setter = earlier
        .find(|code| code.flow() != Flow::Next || code.writes().contains(reg) && !is_narrow_load(code));
    setter == Some(&clear)
}

/// An address register, and the number that an instruction adds to it.
fn step_of(code: Code) -> Option<(Reg, i32)> {
    let Some(Operand::Reg(reg)) =
        code.destination.filter(|target| matches!(target, Operand::Reg(reg) if reg.is_address()))
    else {
        return None;
    };
    match (code.mnemonic, code.source?) {
        (Addq, Operand::Immediate(amount)) => Some((reg, amount.offset)),
        (Subq, Operand::Immediate(amount)) => Some((reg, -amount.offset)),
        (Lea, Operand::Displaced(amount, base)) if base == reg => Some((reg, amount.offset)),
        _ => None,
    }
}

/// Lets the accesses before a pointer's step make that step, as `(An)+` or `-(An)`.
fn merge_step(done: &mut Block, step: Code) -> bool {
    let Some((reg, amount)) = step_of(step).filter(|&(reg, _)| reg != Reg::SP) else { return false };
    let offset_in = |operand: &Option<Operand<Expr>>| match *operand {
        Some(Operand::Indirect(base)) if base == reg => Some(0),
        Some(Operand::Displaced(offset, base)) if base == reg => Some(offset.offset),
        _ => None,
    };
    let is_only_base = |code: &Code| {
        let others = [code.source, code.destination]
            .into_iter()
            .filter(|operand| offset_in(operand).is_none())
            .flatten();
        let mentions = |operand: Operand<Expr>| {
            operand == reg.into()
                || operand.address_registers().contains(reg)
                || matches!(operand, Operand::Registers(_))
        };
        code.flow() == Flow::Next
            && !matches!(code.mnemonic, Lea | Pea if code.reads().contains(reg))
            && !others.into_iter().any(mentions)
    };
    let start =
        done.len() - done.iter().rev().take(FARTHEST).take_while(|(code, _)| is_only_base(code)).count();
    let mut changed = done[start..].to_vec();
    let offsets: Vec<_> = changed
        .iter()
        .flat_map(|(code, _)| [offset_in(&code.source), offset_in(&code.destination)])
        .collect();
    let mut moved = 0;
    for (position, offset) in offsets.iter().enumerate() {
        let Some(offset) = *offset else { continue };
        let code = &mut changed[position / 2].0;
        let bytes = if matches!(code.mnemonic, Btst) { 1 } else { code.size.bytes() as i32 };
        let is_last_there = !offsets[position + 1..].contains(&Some(offset));
        let operand = if position % 2 == 0 { &mut code.source } else { &mut code.destination };
        *operand = Some(if amount > 0 && offset == moved && is_last_there && moved < amount {
            moved += bytes;
            Operand::PostIncrement(reg)
        } else if amount < 0 && offset == moved - bytes && moved > amount {
            moved -= bytes;
            Operand::PreDecrement(reg)
        } else if i16::try_from(offset - moved).is_ok() {
            displaced(offset - moved, reg)
        } else {
            return false;
        });
    }
    if moved == amount {
        done.splice(start.., changed);
    }
    moved == amount
}

/// Folds an instruction into the one before it, where the two amount to one.
fn merge_pair(last: &mut Code, code: Code) -> bool {
    let is_move = |code: &Code| code.mnemonic == Move && code.size == Size::Long;
    let is_plain = |operand| {
        matches!(operand, Some(Operand::Reg(_) | Operand::Displaced(_, Reg::SP) | Operand::Indirect(Reg::SP)))
    };
    match (last.source, last.destination, step_of(code)) {
        (from, to, _)
            if is_move(last)
                && is_move(&code)
                && is_plain(from)
                && is_plain(to)
                && (code.source, code.destination) == (to, from) =>
        {
            true
        }
        (Some(Operand::Reg(from)), Some(Operand::Reg(to)), Some((stepped, amount)))
            if is_move(last) && from.is_address() && stepped == to =>
        {
            *last = Code::binary(Lea, Size::Long, displaced(amount, from), to);
            true
        }
        (Some(Operand::PostIncrement(Reg::SP)), Some(Operand::Reg(reg)), _)
            if is_move(last)
                && code == Code::binary(Move, Size::Long, reg, Operand::PreDecrement(Reg::SP)) =>
        {
            last.source = Some(Operand::Indirect(Reg::SP));
            true
        }
        _ => false,
    }
}

/// Turns a jump to a return into a return, and a call before a return into a jump.
pub fn across_blocks(lines: &mut Vec<Line>) {
    let is_return = |line: &Line| matches!(line, Line::Code(code, _) if code.mnemonic == Rts);
    let mut returns_next = vec![false; lines.len() + 1];
    let mut returning = FxHashSet::default();
    for (position, line) in lines.iter().enumerate().rev() {
        returns_next[position] =
            is_return(line) || matches!(line, Line::Label(_)) && returns_next[position + 1];
        if let (Line::Label(label), true) = (line, returns_next[position]) {
            returning.insert(*label);
        }
    }
    for position in (0..lines.len()).rev() {
        let goes_on_to_return = returns_next[position + 1] || lines.get(position + 1).is_some_and(is_return);
        let Line::Code(code, _) = &mut lines[position] else { continue };
        match (code.mnemonic, code.destination) {
            (Branch(Condition::T), Some(Operand::Target(Expr { label: Some(label), .. })))
                if returning.contains(&label) =>
            {
                *code = Code::bare(Rts)
            }
            (Jsr, _) if goes_on_to_return => code.mnemonic = Jmp,
            _ => {}
        }
    }
    remove_unreachable(lines);
}

fn remove_unreachable(lines: &mut Vec<Line>) {
    let mut used = FxHashSet::default();
    for line in lines.iter() {
        match line {
            Line::Code(code, _) => used.extend(code.operands().filter_map(|operand| operand.value()?.label)),
            Line::Distance(_, to) => used.extend([Label::Local(*to)]),
            _ => {}
        }
    }
    let mut is_reached = true;
    lines.retain(|line| match line {
        Line::Label(label) => {
            is_reached |= used.contains(label);
            used.contains(label)
        }
        Line::Code(code, _) if is_reached => {
            is_reached = !matches!(code.flow(), Flow::Jump | Flow::Return);
            true
        }
        Line::Code(..) => false,
        _ => true,
    });
}
