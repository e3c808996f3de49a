//! The host interpreter's two stacks. Both are in the machine's memory, with every item.

use super::error::throw;
use super::exception::code;
use super::{Host, Outcome};
use crate::image::{Cell, map};

/// Where the stack pointer is when the stack is empty. As in JForth, one unused cell lies there.
pub const EMPTY: u32 = map::DATA_STACK.end - 4;

/// A stack that leaves its area by this much has overflowed; further away, it is the program's own.
const GUARD: u32 = 0x1_0000;

#[cold]
fn overflow(code: i32, stack: &str, room: u32) -> Outcome {
    throw(code, format!("{stack} stack overflow: more than {} cells; --max-stack raises the limit", room / 4))
}

impl Host {
    #[inline]
    pub(super) fn push(&mut self, cell: Cell) -> Outcome {
        self.registers.sp = self.registers.sp.wrapping_sub(4);
        Ok(self.image.set_slot(self.registers.sp, cell)?)
    }

    pub(super) fn push_number(&mut self, number: i32) -> Outcome {
        self.push(Cell::number(number))
    }

    /// Item `depth`, counting from 0 at the top.
    #[inline]
    pub(super) fn peek(&self, depth: u32) -> Outcome<Cell> {
        let address = self.registers.sp.wrapping_add(depth.wrapping_mul(4));
        if address.wrapping_sub(EMPTY) < GUARD {
            return throw(code::STACK_UNDERFLOW, "stack underflow");
        }
        Ok(self.image.cell(address)?)
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Outcome<Cell> {
        let cell = self.peek(0)?;
        self.registers.sp += 4;
        Ok(cell)
    }

    /// The top items, deepest first.
    #[inline]
    pub(super) fn pop_cells<const N: usize>(&mut self) -> Outcome<[Cell; N]> {
        let mut cells = [Cell::default(); N];
        for cell in cells.iter_mut().rev() {
            *cell = self.pop()?;
        }
        Ok(cells)
    }

    pub(super) fn pop_unsigned(&mut self) -> Outcome<u32> {
        Ok(self.pop()?.unsigned())
    }

    /// `( addr n -- )`
    pub(super) fn pop_text(&mut self) -> Outcome<Vec<u8>> {
        let [address, length] = self.pop_cells()?;
        Ok(self.image.bytes(address.unsigned(), length.bits.max(0) as u32)?.to_vec())
    }

    /// `( $text -- )`
    pub(super) fn pop_counted(&mut self) -> Outcome<Vec<u8>> {
        let address = self.pop_unsigned()?;
        Ok(self.image.counted(address)?.to_vec())
    }

    /// What SP@ gives: the address of the second item.
    pub(super) fn stack_pointer(&self) -> u32 {
        self.registers.sp.wrapping_add(4)
    }

    #[inline]
    pub(super) fn push_return(&mut self, cell: Cell) -> Outcome {
        self.registers.rp = self.registers.rp.wrapping_sub(4);
        Ok(self.image.set_slot(self.registers.rp, cell)?)
    }

    #[inline]
    pub(super) fn pop_return(&mut self) -> Outcome<Cell> {
        if self.registers.rp.wrapping_sub(map::RETURN_STACK.end) < GUARD {
            return throw(code::RETURN_STACK_UNDERFLOW, "return stack underflow");
        }
        let cell = self.image.cell(self.registers.rp)?;
        self.registers.rp += 4;
        Ok(cell)
    }

    #[inline]
    pub(super) fn check_stacks(&self) -> Outcome {
        let room = self.settings.limits.stack_bytes.min(map::LARGEST_STACK);
        let is_full = |top: u32, pointer: u32| (top - room).wrapping_sub(pointer) < GUARD;
        if is_full(map::DATA_STACK.end, self.registers.sp) {
            return overflow(code::STACK_OVERFLOW, "data", room);
        }
        if is_full(map::RETURN_STACK.end, self.registers.rp) {
            return overflow(code::RETURN_STACK_OVERFLOW, "return", room);
        }
        if self.registers.sp.wrapping_sub(EMPTY + 1) < GUARD {
            return throw(code::STACK_UNDERFLOW, "stack underflow");
        }
        Ok(())
    }
}
