//! The host interpreter: runs compiled words from the image's side table.
//!
//! It keeps the same state as classic code does (real return addresses, loop pairs and frames on a
//! real return stack), so that any word may play with it, and machine code can take over anywhere.

use super::error::{fail, throw};
use super::exception::code;
use super::limits::cost;
use super::{Host, Outcome, Stop, Variable, kernel, stack};
use crate::image::{Arithmetic, BlockOp, Branch, Cell, Frame, Op, Piece, Primitive, Tag, map};
use crate::isa::Size;
use crate::source::Span;

/// Calls from Rust into Forth, such as INCLUDE and EVALUATE make, may nest this deep.
const MAX_NESTING: usize = 10_000;

#[derive(Clone)]
pub struct Registers {
    pub pc: u32,
    /// The address of the top item.
    pub sp: u32,
    pub rp: u32,
    pub loop_count: i32,
    /// Carries the tag of the loop's index.
    pub loop_bias: Cell,
    pub locals: u32,
}

impl Registers {
    pub fn new() -> Registers {
        Registers {
            pc: 0,
            sp: stack::EMPTY,
            rp: map::RETURN_STACK.end,
            loop_count: 0,
            loop_bias: Cell::default(),
            locals: 0,
        }
    }
}

impl Host {
    /// Runs a word to its end.
    pub(super) fn execute(&mut self, xt: u32) -> Outcome {
        if self.nesting.len() >= MAX_NESTING {
            return fail(format!("INCLUDE, EVALUATE and CATCH are nested more than {MAX_NESTING} deep"));
        }
        let resume = self.registers.pc;
        self.push_return(Cell::number(map::SENTINELS.start as i32))?;
        self.nesting.push(self.registers.rp);
        self.registers.pc = xt;
        let outcome = self.divert().and_then(|()| self.run()).map_err(|stop| self.locate(stop));
        self.nesting.pop();
        if outcome.is_ok() {
            self.registers.pc = resume;
        }
        outcome
    }

    fn run(&mut self) -> Outcome {
        loop {
            if let Some(coverage) = &mut self.coverage {
                coverage.reach(self.registers.pc);
            }
            let stepped = match self.image.piece_at(self.registers.pc) {
                Some(&piece) if piece.op != Op::Machine && !self.is_for_emulator(&piece) => self.step(piece),
                _ if map::SENTINELS.contains(&self.registers.pc) => return Ok(()),
                _ => self.run_machine_code(),
            };
            match stepped {
                Ok(()) => {}
                Err(Stop::Unwound) if !self.has_unwound() => {}
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Whether the return address of the innermost call from Rust is gone for good.
    fn has_unwound(&self) -> bool {
        matches!(self.nesting[..], [.., _, innermost] if self.registers.rp > innermost)
    }

    #[inline]
    fn call(&mut self, xt: u32) -> Outcome {
        self.push_return(Cell::address(self.registers.pc))?;
        self.registers.pc = xt;
        self.divert()?;
        self.check_stacks()
    }

    pub(super) fn check_token(&self, xt: u32) -> Outcome {
        match xt.is_multiple_of(2) && self.image.bytes(xt, 2).is_ok() && xt > 0xFF {
            true => Ok(()),
            false => throw(code::INVALID_ADDRESS, format!("{} is not an execution token", xt as i32)),
        }
    }

    #[inline]
    fn step(&mut self, piece: Piece) -> Outcome {
        self.registers.pc = piece.end();
        self.count_steps(1)?;
        match piece.op {
            Op::Literal(cell) => self.push(cell),
            Op::Primitive(primitive) => self.primitive(primitive, piece.span),
            Op::Call(xt) => self.call(xt),
            Op::Exit => self.exit(),
            Op::Branch(kind, Some(target)) => self.branch(kind, target),
            Op::Branch(_, None) => fail("this word runs into a control structure that is not closed"),
            Op::Text { then } => {
                self.push(Cell::address(piece.end()))?;
                self.registers.pc = self.image.after(&piece);
                then.map_or(Ok(()), |xt| self.call(xt))
            }
            Op::Child { does } => {
                self.push(Cell::address(piece.at).offset(piece.length as i32))?;
                let Some(xt) = does else { return self.exit() };
                self.registers.pc = xt;
                self.divert()
            }
            Op::Frame(frame) => self.frame(frame),
            Op::Library(library) => self.call_library(library),
            Op::Host(index) => self.count_steps(cost::KERNEL_WORD).and_then(|()| kernel::run(self, index)),
            Op::Machine => self.run_machine_code(),
        }
    }

    #[inline]
    fn exit(&mut self) -> Outcome {
        self.registers.pc = self.pop_return()?.unsigned();
        Ok(())
    }

    #[inline]
    fn branch(&mut self, kind: Branch, target: u32) -> Outcome {
        let taken = match kind {
            Branch::Always => true,
            Branch::IfZero => self.pop()?.bits == 0,
            Branch::IfNonZero => self.pop()?.bits != 0,
            Branch::Do => {
                let [limit, start] = self.pop_cells()?;
                let is_empty = limit.bits <= start.bits;
                if !is_empty {
                    self.enter_loop(limit, start)?;
                }
                is_empty
            }
            Branch::Loop | Branch::PlusLoop => {
                let step = if kind == Branch::Loop { 1 } else { self.pop()?.bits };
                let (count, is_over) = self.registers.loop_count.overflowing_add(step);
                self.registers.loop_count = count;
                if is_over {
                    self.leave_loop()?;
                }
                !is_over
            }
        };
        if taken {
            self.registers.pc = target;
        }
        self.check_stacks()
    }

    fn enter_loop(&mut self, limit: Cell, start: Cell) -> Outcome {
        self.push_return(self.registers.loop_bias)?;
        self.push_return(Cell::number(self.registers.loop_count))?;
        let bias = limit.bits ^ i32::MIN;
        self.registers.loop_bias = Cell { bits: bias, tag: start.tag };
        self.registers.loop_count = start.bits.wrapping_sub(bias);
        Ok(())
    }

    fn leave_loop(&mut self) -> Outcome {
        self.registers.loop_count = self.pop_return()?.bits;
        self.registers.loop_bias = self.pop_return()?;
        Ok(())
    }

    fn frame(&mut self, frame: Frame) -> Outcome {
        let locals = self.registers.locals;
        let slot = |offset: i16| locals.wrapping_add_signed(offset.into());
        match frame {
            Frame::Enter { bytes } => {
                self.push_return(Cell::number(locals as i32))?;
                self.registers.locals = self.registers.rp;
                self.registers.rp = self.registers.rp.wrapping_sub(bytes.into());
                Ok(())
            }
            Frame::Leave => {
                self.registers.rp = locals;
                self.registers.locals = self.pop_return()?.unsigned();
                Ok(())
            }
            Frame::Fetch(offset) => self.push(self.image.cell(slot(offset))?),
            Frame::Store(offset) => {
                let cell = self.pop()?;
                Ok(self.image.set_slot(slot(offset), cell)?)
            }
            Frame::Address(offset) => self.push(Cell::address(slot(offset))),
        }
    }

    /// The place to blame if an address is lost in the piece at `span`: the user's text if it can be.
    fn blame(&self, span: Span) -> Span {
        if self.sources.is_user_text(span) { span } else { self.span }
    }

    #[inline]
    fn primitive(&mut self, primitive: Primitive, span: Span) -> Outcome {
        match primitive {
            Primitive::Dup => self.push(self.peek(0)?),
            Primitive::Drop => self.pop().map(drop),
            Primitive::Swap => self.roll(1),
            Primitive::Over => self.push(self.peek(1)?),
            Primitive::Rot => self.roll(2),
            Primitive::Pick => {
                let depth = self.pop_unsigned()?;
                self.push(self.peek(depth)?)
            }
            Primitive::Roll => {
                let depth = self.pop()?.bits.max(0);
                if depth as u32 > map::LARGEST_STACK / 4 {
                    return throw(code::STACK_UNDERFLOW, "stack underflow");
                }
                self.roll(depth as u32)?;
                self.count_steps(depth as u64)
            }
            Primitive::Arithmetic(op) => {
                let [a, b] = self.pop_cells()?;
                let is_plain = b.tag.is_number() && (a.tag.is_number() || op == Arithmetic::Add);
                let span = if is_plain { span } else { self.blame(span) };
                let result = self.image.compute(op, a, b, span);
                self.push(result)
            }
            Primitive::Compare(comparison) => {
                let [a, b] = self.pop_cells()?;
                self.push(Cell::flag(comparison.holds(a.bits, b.bits)))
            }
            Primitive::Wide(wide) => {
                let (mut inputs, mut tag) = ([0; 3], Tag::NUMBER);
                for input in inputs[..wide.inputs()].iter_mut().rev() {
                    let cell = self.pop()?;
                    *input = cell.bits;
                    tag = self.image.mixed(tag, cell.tag, self.blame(span));
                }
                wide.apply(inputs).into_iter().try_for_each(|bits| self.push(Cell { bits, tag }))
            }
            Primitive::Fetch { size, .. } => {
                let address = self.pop_unsigned()?;
                let cell = self.image.fetch(address, size, self.span)?;
                // HERE belongs to whatever is being laid down now, not to what DP once pointed into.
                let is_here = address == self.address_of(Variable::Dp) && size == Size::Long;
                self.push(if is_here { Cell::address(cell.unsigned()) } else { cell })
            }
            Primitive::Store { size, .. } => {
                let [cell, address] = self.pop_cells()?;
                Ok(self.image.store(address.unsigned(), size, cell, self.span)?)
            }
            Primitive::Block(op) => self.block(op),
            Primitive::ToReturn => {
                let cell = self.pop()?;
                self.push_return(cell)
            }
            Primitive::FromReturn => {
                let cell = self.pop_return()?;
                self.push(cell)
            }
            Primitive::ReturnPick => {
                let depth = self.pop_unsigned()?;
                self.push(self.image.cell(self.registers.rp.wrapping_add(depth.wrapping_mul(4)))?)
            }
            Primitive::Do => {
                let [limit, start] = self.pop_cells()?;
                self.enter_loop(limit, start)
            }
            Primitive::Unloop => self.leave_loop(),
            Primitive::Index(0) => self.push(self.registers.loop_bias.offset(self.registers.loop_count)),
            Primitive::Index(level) => {
                let pair = self.registers.rp.wrapping_add(8 * (u32::from(level) - 1));
                self.push(self.image.cell(pair.wrapping_add(4))?.offset(self.image.cell(pair)?.bits))
            }
            Primitive::Execute => {
                let xt = self.pop_unsigned()?;
                self.check_token(xt)?;
                self.call(xt)
            }
            Primitive::StackPointer => self.push(Cell::address(self.stack_pointer())),
            Primitive::SetStackPointer => {
                self.registers.sp = self.pop_unsigned()?.wrapping_sub(4);
                Ok(())
            }
            Primitive::EmptyStack => {
                self.registers.sp = stack::EMPTY;
                Ok(())
            }
            Primitive::ReturnPointer => self.push(Cell::address(self.registers.rp)),
            Primitive::SetReturnPointer => {
                self.registers.rp = self.pop_unsigned()?;
                if self.has_unwound() { Err(Stop::Unwound) } else { Ok(()) }
            }
            Primitive::Keep(_) => Ok(()),
            Primitive::Loading => self.push(Cell::flag(true)),
            Primitive::Terminate => Err(Stop::Bye),
        }
    }

    #[inline]
    fn roll(&mut self, depth: u32) -> Outcome {
        let moved = self.peek(depth)?;
        for position in (0..depth).rev() {
            let cell = self.peek(position)?;
            self.image.set_slot(self.registers.sp + 4 * (position + 1), cell)?;
        }
        Ok(self.image.set_slot(self.registers.sp, moved)?)
    }

    fn block(&mut self, op: BlockOp) -> Outcome {
        let [first, second, third] = self.pop_cells()?.map(Cell::unsigned);
        let length = if op == BlockOp::Fill { second } else { third };
        if length as i32 <= 0 {
            return Ok(());
        }
        let lead = second.wrapping_sub(first);
        match op {
            BlockOp::Fill => self.image.fill(first, length, third as u8)?,
            // Copying upward into itself repeats the bytes between source and destination.
            BlockOp::CopyUpward if (1..length).contains(&lead) => {
                for done in (0..length).step_by(lead as usize) {
                    self.image.copy(first, second.wrapping_add(done), lead.min(length - done), self.span)?;
                    self.count_steps(cost::INSTRUCTION)?;
                }
            }
            BlockOp::CopyUpward | BlockOp::Move => self.image.copy(first, second, length, self.span)?,
        }
        self.count_bytes(length.into())
    }
}
