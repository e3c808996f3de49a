//! The side table of compiled code: which operation each stretch of bytes stands for.
//!
//! Bytes that belong to no piece are raw machine code or data. Writing into a piece dissolves it,
//! and since its bytes are real 68000 code, the patched result still runs.

use rustc_hash::FxHashSet;

use super::{Image, Op, classic, map};
use crate::amiga::Fault;
use crate::isa::{self, Operand, Size};
use crate::pages::Numbers;
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub op: Op,
    pub at: u32,
    pub length: u32,
    pub span: Span,
}

impl Piece {
    pub fn end(&self) -> u32 {
        self.at + self.length
    }
}

pub(super) struct CodeTable {
    /// For each even address of the dictionary, one more than the index of the piece covering it.
    covering: Numbers,
    pieces: Vec<Piece>,
    /// The indices of the pieces whose loss is to be noted.
    watched: FxHashSet<usize>,
    has_lost_watched: bool,
}

fn slot(address: u32) -> usize {
    address.wrapping_sub(map::SYSTEM.start) as usize / 2
}

impl CodeTable {
    pub fn new(end: u32) -> CodeTable {
        CodeTable {
            covering: Numbers::zeroed(slot(end)),
            pieces: Vec::with_capacity(1 << 14),
            watched: FxHashSet::default(),
            has_lost_watched: false,
        }
    }

    #[inline]
    fn index(&self, address: u32) -> Option<usize> {
        (self.number(address) as usize).checked_sub(1)
    }

    /// Stands for the piece at a dictionary address, for as long as the table lives.
    #[inline]
    pub fn number(&self, address: u32) -> u32 {
        self.covering.get(slot(address))
    }

    pub fn set_number(&mut self, address: u32, number: u32) {
        self.covering.set(slot(address), number);
    }

    #[inline]
    pub fn dissolve(&mut self, address: u32) {
        if let Some(index) = self.index(address) {
            let piece = self.pieces[index];
            self.has_lost_watched |= self.watched.contains(&index);
            self.covering.fill(slot(piece.at)..slot(piece.end()), 0);
        }
    }
}

impl Image {
    /// The piece that starts at `address`.
    #[inline]
    pub fn piece_at(&self, address: u32) -> Option<&Piece> {
        self.piece_covering(address).filter(|piece| piece.at == address)
    }

    #[inline]
    pub fn piece_covering(&self, address: u32) -> Option<&Piece> {
        Some(&self.code.pieces[self.code.index(address)?])
    }

    /// Where execution goes on after a piece: past its inline string, if it has one.
    pub fn after(&self, piece: &Piece) -> u32 {
        match piece.op {
            Op::Text { .. } => {
                let length = self.counted(piece.end()).map_or(0, <[u8]>::len);
                (piece.end() + 1 + length as u32).next_multiple_of(2)
            }
            _ => piece.end(),
        }
    }

    /// Has `take_watched_change` report it if the piece at `address` is overwritten.
    pub fn watch(&mut self, address: u32) {
        self.code.watched.extend(self.code.index(address));
    }

    /// Whether a watched piece has been overwritten. If so, none is watched any longer.
    pub fn take_watched_change(&mut self) -> bool {
        if self.code.has_lost_watched {
            self.code.watched.clear();
        }
        std::mem::take(&mut self.code.has_lost_watched)
    }

    /// Says what bytes that are already in the dictionary stand for.
    pub fn record(&mut self, piece: Piece) {
        self.code.pieces.push(piece);
        let number = self.code.pieces.len() as u32;
        self.code.covering.fill(slot(piece.at)..slot(piece.end()), number);
    }

    /// Lays the classic code of an operation at an even dictionary address, and returns its end.
    pub fn lay(&mut self, op: Op, at: u32, span: Span) -> Result<u32, Fault> {
        let mut end = at;
        for instruction in classic::laid_instructions(op, at, &self.dictionary) {
            // A branch too long for its 16 bits is laid as a branch to itself. Only its piece is
            // ever run or compiled, and that knows the true target.
            let encoded = isa::encode(&instruction.map(|cell| cell.bits), end)
                .or_else(|_| isa::encode(&instruction.map(|_| end as i32), end))
                .expect("classic templates are legal instructions");
            self.write_bytes(end, encoded.bytes())?;
            let fields = [
                (instruction.source, encoded.source_field),
                (instruction.destination, encoded.destination_field),
            ];
            for (operand, field) in fields {
                if let (Some(Operand::Immediate(cell) | Operand::AbsoluteLong(cell)), Some(field)) =
                    (operand, field)
                {
                    self.stored_tag(end + field as u32, Size::Long, cell.tag, span);
                }
            }
            end += encoded.bytes().len() as u32;
        }
        self.record(Piece { op, at, length: end - at, span });
        Ok(end)
    }

    /// Points the branch that ends at `end` to `target`. False if no branch ends there.
    pub fn resolve_branch(&mut self, end: u32, target: u32) -> Result<bool, Fault> {
        match self.piece_covering(end.wrapping_sub(2)).copied() {
            Some(piece @ Piece { op: Op::Branch(kind, _), .. }) if piece.end() == end => {
                self.lay(Op::Branch(kind, Some(target)), piece.at, piece.span)?;
                Ok(true)
            }
            _ => Ok(false),
        }
    }
}
