//! Follows addresses through machine code, so that a pointer that passes through a CODE word is still one.
//!
//! Each register has a shadow that holds its tag. Before an instruction runs, its effect on the tags is
//! predicted from its operands; afterwards the prediction is applied.

use smallvec::SmallVec;

use super::Host;
use crate::image::{Arithmetic, Cell, Tag};
use crate::isa::{Decoded, Index, Mnemonic, Operand, Reg, RegSet, Size};

/// The tag of each register.
#[derive(Default)]
pub struct Shadow([Tag; 16]);

#[derive(Clone, Copy)]
pub enum Place {
    Register(Reg),
    /// The cell is the address, with its own tag.
    Memory(Cell),
    Constant(Cell),
}

type Updates = SmallVec<[(Place, Size, Tag); 2]>;

impl Host {
    pub(super) fn register(&self, reg: Reg) -> Cell {
        Cell { bits: self.image.machine.register(reg) as i32, tag: self.shadow.0[reg.index()] }
    }

    pub(super) fn set_register(&mut self, reg: Reg, cell: Cell) {
        self.image.machine.set_register(reg, cell.unsigned());
        self.shadow.0[reg.index()] = cell.tag;
    }

    pub(super) fn apply_tags(&mut self, updates: Updates) {
        for (place, size, tag) in updates {
            match place {
                Place::Register(reg) => self.shadow.0[reg.index()] = tag,
                Place::Memory(address) => self.image.stored_tag(address.unsigned(), size, tag, self.span),
                Place::Constant(_) => {}
            }
        }
    }

    /// The tags that the instruction about to run will leave behind.
    pub(super) fn predict_tags(&mut self, decoded: &Decoded, pc: u32) -> Updates {
        use Mnemonic::*;
        let instruction = decoded.instruction;
        let size = instruction.size;
        let field = |offset: Option<usize>| {
            offset.map_or(Tag::NUMBER, |offset| self.image.tag_at(pc + offset as u32))
        };
        let (source_tag, destination_tag) = (field(decoded.source_field), field(decoded.destination_field));
        let source = instruction.source.map(|operand| self.place(operand, size, source_tag));
        let Some(operand) = instruction.destination else {
            return Updates::new();
        };
        let destination = self.place(operand, size, destination_tag);
        let pushed = Place::Memory(self.register(Reg::SP).offset(-4));
        let address_tag = |place| {
            if let Some(Place::Memory(address)) = place { address.tag } else { Tag::NUMBER }
        };
        // Address registers take part as a whole, whatever the size.
        let is_whole = size == Size::Long || matches!(operand, Operand::Reg(reg) if reg.is_address());
        let arithmetic = match instruction.mnemonic {
            Add | Addq => Some(Arithmetic::Add),
            Sub | Subq => Some(Arithmetic::Sub),
            And => Some(Arithmetic::And),
            Or => Some(Arithmetic::Or),
            Eor => Some(Arithmetic::Xor),
            _ => None,
        };
        let read = source.map_or(Cell::default(), |place| self.read(place, size));
        let old = self.read(destination, if is_whole { Size::Long } else { size });
        let tag = match (instruction.mnemonic, arithmetic) {
            (Movem, _) => return self.predict_movem(instruction.source, operand, size),
            (Cmp | Tst | Btst | Chk | Branch(_) | DecrementBranch(_) | Jmp | Unlk | Link, _) => {
                return Updates::new();
            }
            (Jsr | Bsr, _) => {
                return Updates::from_slice(&[(pushed, Size::Long, Cell::address(pc + decoded.length).tag)]);
            }
            (Pea, _) => {
                return Updates::from_slice(&[(pushed, Size::Long, address_tag(Some(destination)))]);
            }
            (Exg, _) => {
                return source
                    .map(|place| (place, size, old.tag))
                    .into_iter()
                    .chain([(destination, size, read.tag)])
                    .collect();
            }
            (Lea, _) => address_tag(source),
            (Move | Moveq | Clr | Set(_), _) => read.tag,
            (_, Some(op)) if is_whole => self.image.compute(op, old, read, self.span).tag,
            _ => self.image.mixed(old.tag, read.tag, self.span),
        };
        Updates::from_slice(&[(destination, size, tag)])
    }

    fn predict_movem(&mut self, source: Option<Operand>, destination: Operand, size: Size) -> Updates {
        let step = size.bytes() as i32;
        let slots = |start: Cell, set: RegSet| {
            set.iter().zip(0..).map(move |(reg, i)| (reg, Place::Memory(start.offset(i * step))))
        };
        match (source, destination) {
            (Some(Operand::Registers(set)), memory) => {
                let Place::Memory(mut start) = self.place(memory, size, Tag::NUMBER) else {
                    return Updates::new();
                };
                if matches!(memory, Operand::PreDecrement(_)) {
                    start = start.offset(step * (1 - set.len() as i32));
                }
                slots(start, set).map(|(reg, slot)| (slot, size, self.register(reg).tag)).collect()
            }
            (Some(memory), Operand::Registers(set)) => {
                let Place::Memory(start) = self.place(memory, size, Tag::NUMBER) else {
                    return Updates::new();
                };
                slots(start, set)
                    .map(|(reg, slot)| (Place::Register(reg), size, self.read(slot, size).tag))
                    .collect()
            }
            _ => Updates::new(),
        }
    }

    /// `tag` is that of the operand's extension words.
    fn place(&mut self, operand: Operand, size: Size, tag: Tag) -> Place {
        match operand {
            Operand::Reg(reg) => Place::Register(reg),
            Operand::Indirect(reg) | Operand::PostIncrement(reg) => Place::Memory(self.register(reg)),
            Operand::PreDecrement(reg) => Place::Memory(self.register(reg).offset(-(size.bytes() as i32))),
            Operand::Displaced(offset, reg) => Place::Memory(self.register(reg).offset(offset)),
            Operand::Indexed(offset, reg, index) => self.indexed(self.register(reg).offset(offset), index),
            Operand::AbsoluteShort(bits) | Operand::AbsoluteLong(bits) => Place::Memory(Cell { bits, tag }),
            Operand::PcRelative(address) | Operand::Target(address) => {
                Place::Memory(Cell::address(address as u32))
            }
            Operand::PcIndexed(address, index) => self.indexed(Cell::address(address as u32), index),
            Operand::Immediate(bits) => Place::Constant(Cell { bits, tag }),
            Operand::Registers(_) | Operand::Ccr | Operand::Sr | Operand::Usp => {
                Place::Constant(Cell::default())
            }
        }
    }

    fn indexed(&mut self, base: Cell, index: Index) -> Place {
        let mut offset = self.register(index.reg);
        offset.bits = index.size.sign_extend(offset.bits);
        Place::Memory(self.image.compute(Arithmetic::Add, base, offset, self.span))
    }

    /// The tag of what is at a place, with its bits if it is a whole cell.
    fn read(&mut self, place: Place, size: Size) -> Cell {
        match place {
            Place::Register(reg) if size == Size::Long => self.register(reg),
            Place::Register(reg) => {
                let cell = self.register(reg);
                Cell { tag: self.image.scrambled(cell.tag, self.span), ..cell }
            }
            Place::Memory(address) => Cell {
                bits: self.image.cell(address.unsigned()).map_or(0, |cell| cell.bits),
                tag: self.image.fetched_tag(address.unsigned(), size, self.span),
            },
            Place::Constant(cell) => cell,
        }
    }
}
