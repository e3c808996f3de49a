//! Reads a routine out of the image, as a list of items.
//!
//! Compiled Forth is followed from its entry, so the arms that only the compiler can take are left
//! behind. A segment with raw bytes is taken whole; its machine code is decoded as far as control can
//! be seen to reach it, and the rest stays data.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{Program, Stage};
use crate::image::{Branch, Comparison, Image, Op, Piece, Primitive};
use crate::isa::{self, Decoded, Flow, Operand, Size};

#[derive(Clone, Copy, Debug)]
pub enum ItemKind {
    Op(Op),
    /// Goes on in another routine, which returns to this one's caller.
    Jump(u32),
    Instruction(Decoded),
    Data,
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub at: u32,
    /// Where the item ends; for text, where its string does.
    pub next: u32,
    pub kind: ItemKind,
}

impl Item {
    pub fn op(&self) -> Option<Op> {
        match self.kind {
            ItemKind::Op(op) => Some(op),
            _ => None,
        }
    }

    /// The Forth code that this item calls or jumps to.
    pub fn callee(&self) -> Option<u32> {
        match self.kind {
            ItemKind::Jump(xt) | ItemKind::Op(Op::Call(xt)) => Some(xt),
            ItemKind::Op(Op::Text { then: xt } | Op::Child { does: xt }) => xt,
            _ => None,
        }
    }

    /// Where an instruction branches, jumps or calls to, if it says so itself.
    pub fn machine_target(&self) -> Option<u32> {
        let ItemKind::Instruction(decoded) = self.kind else { return None };
        match (decoded.instruction.flow(), decoded.instruction.destination?) {
            (
                Flow::Branch | Flow::Jump | Flow::Call,
                Operand::Target(to) | Operand::PcRelative(to) | Operand::AbsoluteLong(to),
            ) => Some(to as u32),
            _ => None,
        }
    }

    /// Where control can go next within the routine, calls aside.
    pub fn successors(&self) -> SmallVec<[u32; 2]> {
        match self.kind {
            ItemKind::Jump(_) => smallvec![],
            ItemKind::Op(Op::Exit | Op::Child { .. } | Op::Primitive(Primitive::Terminate)) => smallvec![],
            ItemKind::Op(Op::Branch(Branch::Always, target)) => target.into_iter().collect(),
            ItemKind::Op(Op::Branch(_, target)) => [self.next].into_iter().chain(target).collect(),
            ItemKind::Op(_) | ItemKind::Data => smallvec![self.next],
            ItemKind::Instruction(decoded) => match decoded.instruction.flow() {
                Flow::Return => smallvec![],
                Flow::Jump => self.machine_target().into_iter().collect(),
                Flow::Branch => [self.next].into_iter().chain(self.machine_target()).collect(),
                _ => smallvec![self.next],
            },
        }
    }
}

/// The index of the item that starts at `address`.
pub fn position(items: &[Item], address: u32) -> Option<usize> {
    items.binary_search_by_key(&address, |item| item.at).ok()
}

fn item_for(image: &Image, piece: &Piece, stage: Stage) -> Item {
    let op = decided_branch(image, piece, stage)
        .map_or(piece.op, |target| Op::Branch(Branch::Always, Some(target)));
    Item { at: piece.at, next: image.after(piece), kind: ItemKind::Op(op) }
}

/// Where control goes if `piece` starts a test whose outcome is fixed at this stage.
fn decided_branch(image: &Image, piece: &Piece, stage: Stage) -> Option<u32> {
    let after = |piece: &Piece| image.piece_at(piece.end());
    let (mut is_true, mut next) = match piece.op {
        Op::Primitive(Primitive::Loading) => (stage == Stage::Live, after(piece)?),
        Op::Literal(cell) if cell.tag.is_number() => (cell.bits != 0, after(piece)?),
        Op::Literal(cell)
            if image.dictionary.is_zero_in_executable(cell.unsigned()) && stage == Stage::Executable =>
        {
            let fetch = Op::Primitive(Primitive::Fetch { size: Size::Long, volatile: false });
            (false, after(after(piece).filter(|piece| piece.op == fetch)?)?)
        }
        _ => return None,
    };
    loop {
        match next.op {
            Op::Branch(Branch::IfZero, target) => return if is_true { Some(next.end()) } else { target },
            Op::Branch(Branch::IfNonZero, target) => return if is_true { target } else { Some(next.end()) },
            Op::Literal(zero) if zero.bits == 0 => {
                let equals = Op::Primitive(Primitive::Compare(Comparison::Eq));
                next = after(after(next).filter(|piece| piece.op == equals)?)?;
                is_true = !is_true;
            }
            _ => return None,
        }
    }
}

/// The pieces that control reaches from `entry`. Fails with the item that leads to anything else.
pub fn follow(image: &Image, entry: u32, stage: Stage) -> Result<Vec<Item>, u32> {
    let mut items = BTreeMap::new();
    let mut waiting = vec![(entry, entry)];
    while let Some((at, from)) = waiting.pop() {
        if items.contains_key(&at) {
            continue;
        }
        let piece = image.piece_at(at).filter(|piece| piece.op != Op::Machine).ok_or(from)?;
        let item = item_for(image, piece, stage);
        waiting.extend(item.successors().into_iter().map(|next| (next, at)));
        items.insert(at, item);
    }
    Ok(items.into_values().collect())
}

/// All of a segment. `reads_inline_data` says whether a word takes what follows its call as data.
pub fn whole(
    image: &Image,
    range: Range<u32>,
    stage: Stage,
    mut reads_inline_data: impl FnMut(u32) -> bool,
) -> Vec<Item> {
    let decode = |at: u32| {
        let decoded = isa::decode(image.bytes(at, (range.end - at).min(isa::MAX_LENGTH as u32)).ok()?, at)?;
        Some(Item { at, next: at + decoded.length, kind: ItemKind::Instruction(decoded) })
    };
    let mut items = BTreeMap::new();
    let mut at = range.start;
    while at < range.end {
        let item = image.piece_at(at).and_then(|piece| match piece.op {
            Op::Machine => decode(at),
            _ => Some(item_for(image, piece, stage)),
        });
        items.extend(item.map(|item| (at, item)));
        at = item.map_or(at + 2, |item| item.next);
    }

    // Code is what control reaches, from the start and from every known instruction.
    let mut reached = BTreeMap::new();
    let assembled = items.values().filter(|item| item.op().is_none()).map(|item| item.at);
    let named = items.values().filter_map(|item| {
        if let Some(Op::Literal(cell)) = item.op() { Some(cell.unsigned()) } else { None }
    });
    let mut waiting: Vec<u32> =
        assembled.chain(named.filter(|at| items.contains_key(at))).chain([range.start]).collect();
    let mut jumps_blindly = false;
    while let Some(at) = waiting.pop() {
        let is_free =
            |item: &Item| items.range(..item.next).next_back().is_none_or(|(_, other)| other.next <= item.at);
        let known = items.get(&at).copied();
        let item =
            known.or_else(|| Some(at).filter(|at| range.contains(at)).and_then(decode).filter(is_free));
        if let Some(item) = item.filter(|_| !reached.contains_key(&at)) {
            items.insert(at, item);
            reached.insert(at, item);
            let takes_data = item.callee().is_some_and(&mut reads_inline_data);
            if takes_data {
                waiting.extend(items.range(item.next..).next().map(|(&at, _)| at));
            } else {
                waiting.extend(item.successors().into_iter().chain(item.machine_target()));
            }
            let is_blind = matches!(item.kind, ItemKind::Instruction(decoded)
                if matches!(decoded.instruction.flow(), Flow::Jump | Flow::Call) && item.machine_target().is_none());
            if (takes_data || is_blind) && !std::mem::replace(&mut jumps_blindly, true) {
                waiting.extend(items.keys());
            }
        }
    }

    let mut result = Vec::new();
    let mut at = range.start;
    for item in items.into_values().chain([Item { at: range.end, next: range.end, kind: ItemKind::Data }]) {
        if at < item.at {
            result.push(Item { at, next: item.at, kind: ItemKind::Data });
        }
        at = item.next;
        result.extend(reached.get(&item.at));
    }
    result
}

pub fn describe(program: &Program, items: &[Item]) -> String {
    let name = |xt| program.image.dictionary.name_at(xt);
    let mut text = String::new();
    for item in items {
        let line = match item.kind {
            ItemKind::Op(Op::Literal(cell)) => program.symbols.resolve(cell).to_string(),
            ItemKind::Op(Op::Primitive(primitive)) => primitive.name().into(),
            ItemKind::Op(Op::Call(xt)) => format!("call {}", name(xt)),
            ItemKind::Op(op) => format!("{op:x?}"),
            ItemKind::Jump(xt) => format!("jump {}", name(xt)),
            ItemKind::Instruction(decoded) => decoded.instruction.with_hex().to_string(),
            ItemKind::Data => format!("{} bytes", item.next - item.at),
        };
        let _ = writeln!(text, "  {:x}  {line}", item.at);
    }
    text
}
