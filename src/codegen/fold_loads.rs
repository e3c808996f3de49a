//! Lets an instruction read memory itself, in place of a variable that was loaded only for it.

use super::lir::{Access, Address, Arg, Base, Body, Op, Simple, Var};
use crate::isa::{Mnemonic, Size};

/// How many operations a load may be moved past.
const FARTHEST: usize = 8;

pub fn fold_loads(body: &mut Body) {
    let mut mentions = vec![0; body.var_count()];
    for (op, _) in body.blocks.iter().flat_map(|block| &block.ops) {
        op.for_each_use(|var| mentions[var.index()] += 1);
        op.for_each_definition(|var| mentions[var.index()] += 1);
    }
    for block in &mut body.blocks {
        let mut is_folded = vec![false; block.ops.len()];
        for position in (0..block.ops.len()).rev() {
            let Op::Simple(Simple {
                mnemonic: Mnemonic::Move,
                size,
                source: Some(Arg::Memory(address)),
                target: Arg::Var(var),
                access: Access::Write,
            }) = block.ops[position].0
            else {
                continue;
            };
            if mentions[var.index()] != 2 {
                continue;
            }
            let later =
                block.ops.iter_mut().zip(&is_folded).skip(position + 1).filter(|(_, is_folded)| !**is_folded);
            let mut later = later.take(FARTHEST).map(|((op, _), _)| op);
            let stop = later.find(|op| uses(op, var) || !can_pass(op, address));
            is_folded[position] = stop.is_some_and(|op| fold_into(op, var, address, size));
        }
        let mut is_folded = is_folded.into_iter();
        block.ops.retain(|_| is_folded.next() == Some(false));
    }
}

fn uses(op: &Op, var: Var) -> bool {
    let mut found = false;
    op.for_each_use(|used| found |= used == var);
    found
}

fn can_pass(op: &Op, address: Address) -> bool {
    let Op::Simple(simple) = op else { return false };
    let changes_address = simple.access != Access::Read
        && Arg::Memory(address).vars().any(|var| simple.target == Arg::Var(var));
    let writes_memory = simple.access != Access::Read && simple.target.address().is_some();
    let must_follow = address.is_volatile
        && simple
            .source
            .into_iter()
            .chain([simple.target])
            .filter_map(Arg::address)
            .any(|other| other.is_volatile);
    // A pointer that is about to be stepped should be done with first.
    let steps_base = simple.as_copy().is_some_and(|(from, _)| address.base == Base::Var(from));
    !steps_base && !changes_address && !writes_memory && !must_follow
}

fn fold_into(op: &mut Op, var: Var, address: Address, loaded: Size) -> bool {
    use Mnemonic::*;
    // A narrower access reads the low end, which is last in memory.
    let at_size = |size: Size| {
        let can_narrow =
            size < loaded && !address.is_volatile && address.index.is_none() && address.offset < 0x7FF0;
        (size == loaded || can_narrow).then(|| {
            Arg::Memory(Address {
                offset: address.offset + (loaded.bytes() - size.bytes()) as i32,
                ..address
            })
        })
    };
    let (slot, memory) = match op {
        Op::Simple(simple) if simple.source == Some(var.into()) => {
            let is_copy = simple.as_copy().is_some();
            let fits = simple.mnemonic == Move
                || simple.target.var().is_some()
                    && matches!(
                        simple.mnemonic,
                        Add | Sub | And | Or | Cmp | Mulu | Muls | Divu | Divs | Ext
                    );
            if is_copy {
                simple.size = loaded;
            }
            (simple.source.as_mut().filter(|_| fits), at_size(simple.size))
        }
        Op::Simple(simple)
            if simple.target == var.into()
                && simple.source.is_none_or(|source| source.number().is_some()) =>
        {
            let fits =
                matches!(simple.mnemonic, Cmp | Tst) || simple.mnemonic == Btst && simple.size == Size::Byte;
            (Some(&mut simple.target).filter(|_| fits), at_size(simple.size))
        }
        Op::Call(call) if matches!(address.base, Base::Fixed(_)) && !address.is_volatile => {
            (call.arguments.iter_mut().find(|argument| **argument == var.into()), at_size(Size::Long))
        }
        _ => return false,
    };
    slot.zip(memory).map(|(slot, memory)| *slot = memory).is_some()
}
