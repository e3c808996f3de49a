//! Writes one operation as legal instructions, wherever its variables have ended up.
//!
//! An operand that the instruction cannot take goes through a scratch register: a free one if there is
//! one, else one that is saved meanwhile. The instruction table decides what is legal.

use super::allocate::{Home, Homes};
use super::lir::{Access, Address, Arg, Base, Simple, Var};
use super::{Code, Context, Expr};
use crate::flow::{Constant, Origin};
use crate::isa::Mnemonic::{self, *};
use crate::isa::Size::{self, Byte, Long, Word};
use crate::isa::{Index, Operand, Reg, RegSet};

pub type Place = Operand<Expr>;

/// Collects the instructions of a block.
pub struct Writer<'a> {
    pub context: &'a Context<'a>,
    pub homes: &'a Homes,
    pub code: Vec<(Code, Origin)>,
    pub origin: Origin,
    /// Where the spill slots start in the frame.
    pub first_slot: i32,
    /// Bytes pushed on top of the frame.
    pub depth: i32,
    pub deepest: i32,
    pub clobbered: RegSet,
    /// The registers that hold nothing at this point.
    pub free: RegSet,
    pub is_hot: bool,
    /// The registers that the operation being written needs, and those saved to make room for it.
    pub busy: RegSet,
    pub borrowed: Vec<Reg>,
}

pub fn number(value: i32) -> Place {
    Operand::Immediate(value.into())
}

pub fn is_memory(place: Place) -> bool {
    !matches!(place, Operand::Reg(_) | Operand::Immediate(_))
}

fn immediate(place: Option<Place>) -> Option<i32> {
    if let Some(Operand::Immediate(expr)) = place { expr.as_number() } else { None }
}

fn is_address_register(place: Place) -> bool {
    matches!(place, Operand::Reg(reg) if reg.is_address())
}

pub fn displaced(offset: i32, base: Reg) -> Place {
    if offset == 0 { Operand::Indirect(base) } else { Operand::Displaced(offset.into(), base) }
}

impl Writer<'_> {
    /// Adds an instruction. Places in the frame are given as if nothing were pushed on top of it.
    pub fn out(&mut self, mnemonic: Mnemonic, size: Size, source: Option<Place>, target: Place) {
        let depth = self.depth;
        let placed = |place| {
            if let Operand::Displaced(Expr { offset, .. }, Reg::SP) = place {
                displaced(offset + depth, Reg::SP)
            } else {
                place
            }
        };
        let code = Code { mnemonic, size, source: source.map(placed), destination: Some(placed(target)) };
        self.clobbered |= code.writes() - Reg::SP;
        self.code.push((code, self.origin));
    }

    pub fn push(&mut self, place: Place) {
        let mnemonic = if matches!(place, Operand::Registers(_)) { Movem } else { Move };
        self.out(mnemonic, Long, Some(place), Operand::PreDecrement(Reg::SP));
        self.depth += 4 * if let Operand::Registers(set) = place { set.len() as i32 } else { 1 };
        self.deepest = self.deepest.max(self.depth);
    }

    pub fn pop(&mut self, place: Place) {
        self.depth -= 4 * if let Operand::Registers(set) = place { set.len() as i32 } else { 1 };
        self.out(
            if matches!(place, Operand::Registers(_)) { Movem } else { Move },
            Long,
            Some(Operand::PostIncrement(Reg::SP)),
            place,
        );
    }

    /// A free register of a kind, if there is one; best is one that the function changes anyway.
    pub fn spare(&mut self, bank: RegSet) -> Option<Reg> {
        let free = (self.free - self.busy) & bank;
        (free & self.clobbered).iter().chain(free.iter()).next().inspect(|&reg| self.busy.insert(reg))
    }

    /// MOVEM saves and restores without touching the condition codes.
    fn scratch(&mut self, bank: RegSet) -> Reg {
        self.spare(bank).unwrap_or_else(|| {
            let reg = ((self.context.usable - self.busy) & bank)
                .iter()
                .next()
                .expect("no operation needs a whole bank");
            self.push(Operand::Registers(reg.into()));
            self.busy.insert(reg);
            self.borrowed.push(reg);
            reg
        })
    }

    pub fn give_back(&mut self) {
        while let Some(reg) = self.borrowed.pop() {
            self.pop(Operand::Registers(reg.into()));
        }
        self.busy = RegSet::EMPTY;
    }

    /// The low `size` bits of a variable.
    pub fn home(&self, var: Var, size: Size) -> Place {
        match self.homes[var] {
            Home::Register(reg) => reg.into(),
            Home::Slot(slot) => Operand::Displaced(
                (self.first_slot + 4 * slot as i32 + 4 - size.bytes() as i32).into(),
                Reg::SP,
            ),
            Home::Constant(constant) => self.immediate(constant),
        }
    }

    fn immediate(&self, constant: Constant) -> Place {
        Operand::Immediate(Expr::value(constant, self.context.program))
    }

    pub fn in_register(&mut self, var: Var, bank: RegSet) -> Reg {
        self.homes[var].register().filter(|&reg| bank.contains(reg)).unwrap_or_else(|| {
            let reg = self.scratch(bank);
            self.transfer(self.home(var, Long), reg.into());
            reg
        })
    }

    pub fn place(&mut self, arg: Arg, size: Size) -> Place {
        match arg {
            Arg::Var(var) => self.home(var, size),
            Arg::Constant(constant) => self.immediate(constant),
            Arg::Memory(address) => self.memory(address),
        }
    }

    fn memory(&mut self, Address { base, index, offset, .. }: Address) -> Place {
        match (base, index) {
            (Base::Frame, _) => Operand::Displaced(offset.into(), Reg::SP),
            (Base::Fixed(None), _) if i16::try_from(offset).is_ok() => Operand::AbsoluteShort(offset.into()),
            (Base::Fixed(symbol), _) => {
                Operand::AbsoluteLong(Expr::value(Constant { symbol, offset }, self.context.program))
            }
            (Base::Var(base), None) => displaced(offset, self.in_register(base, RegSet::ADDRESS)),
            (Base::Var(base), Some((index, size))) => {
                let is_address = |var: Var| self.homes[var].register().is_some_and(Reg::is_address);
                let (base, index) = if size == Long && !is_address(base) && is_address(index) {
                    (index, base)
                } else {
                    (base, index)
                };
                let base = self.in_register(base, RegSet::ADDRESS);
                Operand::Indexed(
                    offset.into(),
                    base,
                    Index { reg: self.in_register(index, RegSet::ALL), size },
                )
            }
        }
    }

    /// Moves a whole cell.
    pub fn transfer(&mut self, from: Place, to: Place) {
        match (from, to, immediate(Some(from))) {
            _ if from == to => {}
            (_, Operand::Reg(reg), Some(-128..=127)) if reg.is_data() => {
                self.out(Moveq, Long, Some(from), to)
            }
            (_, Operand::Reg(reg), Some(0)) => self.out(Sub, Long, Some(reg.into()), to),
            (_, Operand::Reg(reg), Some(-0x8000..=0x7FFF)) if reg.is_address() => {
                self.out(Move, Word, Some(from), to)
            }
            (_, Operand::Reg(_), Some(value @ -256..=254)) if value % 2 == 0 => {
                self.out(Moveq, Long, Some(number(value / 2)), to);
                self.out(Add, Long, Some(to), to);
            }
            (Operand::Immediate(address), Operand::Reg(reg), None) if reg.is_address() => {
                self.out(Lea, Long, Some(Operand::AbsoluteLong(address)), to)
            }
            _ => {
                let from = self.cheapest(from, Long, true);
                self.out(Move, Long, Some(from), to);
            }
        }
    }

    /// A long immediate is dearer than MOVEQ and a register, and an address is smaller through LEA.
    fn cheapest(&mut self, source: Place, size: Size, takes_address_register: bool) -> Place {
        let bank = match source {
            Operand::Immediate(Expr { label: None, offset: -128..=127 }) if size == Long => RegSet::DATA,
            Operand::Immediate(Expr { label: Some(_), .. })
                if size == Long && takes_address_register && !self.is_hot =>
            {
                RegSet::ADDRESS
            }
            _ => return source,
        };
        let Some(reg) = self.spare(bank) else { return source };
        self.transfer(source, reg.into());
        self.busy.remove(reg);
        reg.into()
    }

    pub fn simple(&mut self, simple: Simple) {
        if simple.access == Access::Write
            && simple.target.var().is_some_and(|var| matches!(self.homes[var], Home::Constant(_)))
        {
            return;
        }
        let vars = simple.source.into_iter().chain([simple.target]).flat_map(Arg::vars);
        self.busy = vars.filter_map(|var| self.homes[var].register()).collect();
        let is_whole =
            simple.mnemonic == Move && simple.access == Access::Write && simple.target.var().is_some();
        match simple.source {
            Some(source) if is_whole && (simple.size == Long || source.address().is_none()) => {
                // The target is free until it is written, so it can carry the source's address.
                self.busy = source.vars().filter_map(|var| self.homes[var].register()).collect::<RegSet>()
                    | (self.busy - self.free);
                let (from, to) = (self.place(source, Long), self.place(simple.target, Long));
                self.transfer(from, to);
            }
            Some(source) if simple.mnemonic == Ext => self.sign_extend(source, simple.target),
            _ => self.general(simple),
        }
        self.give_back();
    }

    fn sign_extend(&mut self, source: Arg, target: Arg) {
        let (from, to) = (self.place(source, Word), self.place(target, Long));
        let reg = if let Operand::Reg(reg) = to { reg } else { self.scratch(RegSet::ALL) };
        if from != reg.into() || reg.is_address() {
            self.out(Move, Word, Some(truncated(from, Word)), reg.into());
        }
        if reg.is_data() {
            self.out(Ext, Long, None, reg.into());
        }
        self.transfer(reg.into(), to);
    }

    fn general(&mut self, simple: Simple) {
        let Simple { mnemonic, access, .. } = simple;
        let in_memory = |arg: Option<Arg>| {
            arg.is_some_and(|arg| {
                arg.address().is_some()
                    || arg.var().is_some_and(|var| matches!(self.homes[var], Home::Slot(_)))
            })
        };
        // Where the upper bits do not matter, a word does as well as a byte and suits address registers.
        let can_widen = simple.size == Byte
            && access == Access::Update
            && !in_memory(simple.source)
            && !in_memory(Some(simple.target));
        let size = if can_widen { Word } else { simple.size };
        let is_count = matches!(mnemonic, Lsl | Lsr | Asr | Rol | Ror | Btst);
        let mut source =
            simple.source.map(|arg| truncated(self.place(arg, size), if is_count { Long } else { size }));
        let target = self.place(simple.target, size);
        let is_volatile = simple.target.address().is_some_and(|address| address.is_volatile);
        let fits = |source, target| {
            let keeps_meaning = match (mnemonic, target) {
                (Move, _) if is_address_register(target) => access == Access::Write,
                (Add | Sub, _) if is_address_register(target) => {
                    size == Long
                        || access == Access::Update
                        || immediate(source).is_some_and(|amount| (-8..=8).contains(&amount))
                }
                (Cmp, _) if is_address_register(target) => size == Long,
                (Subq, _) => !is_address_register(target),
                (Btst, Operand::Immediate(_)) => false,
                (Btst, _) => size == Byte || !is_memory(target),
                _ => true,
            };
            let is_bad_count = is_count
                && mnemonic != Btst
                && immediate(source).is_some_and(|count| !(1..=8).contains(&count));
            let is_unsized_address = matches!(source, Some(Operand::Immediate(Expr { label: Some(_), .. })))
                && (size < Long || is_count);
            keeps_meaning
                && !is_bad_count
                && !is_unsized_address
                && Code { mnemonic, size, source, destination: Some(target) }.is_legal()
        };

        let any_data = Operand::Reg(Reg::D0);
        let stand_in = if mnemonic == Lea { Operand::Reg(Reg::A0) } else { any_data };
        let (moves_source, moves_target) = match () {
            _ if fits(source, target) => (false, false),
            _ if source.is_some() && mnemonic != Lea && fits(Some(any_data), target) => (true, false),
            _ => (!fits(source, stand_in), true),
        };
        let is_doubling = simple.source == Some(simple.target);
        if let (true, false, Some(arg), Some(from)) =
            (moves_source, moves_target && is_doubling, simple.source, source)
        {
            let reg = self.scratch(RegSet::DATA);
            self.load(arg, from, size, reg);
            source = Some(reg.into());
        }
        if !moves_target {
            return self.best_form(mnemonic, size, source, target, is_volatile);
        }
        let reg = self.scratch(if mnemonic == Lea { RegSet::ADDRESS } else { RegSet::DATA });
        if access != Access::Write {
            self.load(simple.target, target, size, reg);
        }
        self.best_form(
            mnemonic,
            size,
            if is_doubling { Some(reg.into()) } else { source },
            reg.into(),
            false,
        );
        if let (Some(var), false) = (simple.target.var(), access == Access::Read) {
            self.transfer(reg.into(), self.home(var, Long));
        }
    }

    /// Puts an operand, which is at `place`, in a register: all of it, unless it is in memory.
    fn load(&mut self, arg: Arg, place: Place, size: Size, reg: Reg) {
        match arg {
            Arg::Memory(_) => self.out(Move, size, Some(place), reg.into()),
            _ => {
                let whole = self.place(arg, Long);
                self.transfer(whole, reg.into());
            }
        }
    }

    fn best_form(
        &mut self,
        mnemonic: Mnemonic,
        size: Size,
        source: Option<Place>,
        target: Place,
        is_volatile: bool,
    ) {
        match (mnemonic, immediate(source), target) {
            (Add | Sub, Some(amount @ (-8..=-1 | 1..=8)), _) => {
                let size = if is_address_register(target) { Long } else { size };
                self.out(
                    if (amount > 0) == (mnemonic == Add) { Addq } else { Subq },
                    size,
                    Some(number(amount.abs())),
                    target,
                );
            }
            (Add | Sub, Some(amount @ -0x7FFF..=0x7FFF), Operand::Reg(reg)) if reg.is_address() => {
                self.out(
                    Lea,
                    Long,
                    Some(displaced(if mnemonic == Add { amount } else { -amount }, reg)),
                    target,
                );
            }
            (Cmp, Some(-0x8000..=0x7FFF), Operand::Reg(reg)) if reg.is_address() => {
                self.out(Cmp, Word, source, target)
            }
            // CLR reads before it writes, which hardware would notice.
            (Move, Some(0), _)
                if !is_volatile && !is_address_register(target) && (size < Long || !self.is_hot) =>
            {
                self.out(Clr, size, None, target)
            }
            (Move | Add | Sub | And | Or | Eor | Cmp, ..) => {
                let through = |reg: Reg| {
                    Code { mnemonic, size, source: Some(reg.into()), destination: Some(target) }.is_legal()
                };
                let source = source.map(|source| {
                    if through(Reg::D0) { self.cheapest(source, size, through(Reg::A0)) } else { source }
                });
                self.out(mnemonic, size, source, target);
            }
            _ => self.out(mnemonic, size, source, target),
        }
    }
}

fn truncated(place: Place, size: Size) -> Place {
    immediate(Some(place)).map_or(place, |value| number(size.sign_extend(value)))
}
