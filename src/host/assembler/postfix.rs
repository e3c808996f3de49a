//! The ASSEMBLER vocabulary, for CODE: `source destination size MNEMONIC`.
//!
//! A register word pushes a number, a mode word takes numbers from the stack and notes an operand,
//! and a mnemonic lays the instruction. All are ordinary words, so macros can be made of them.

use std::sync::LazyLock;

use super::{REGISTER_NAMES, Value};
use crate::host::error::fail;
use crate::host::{Host, Outcome, Variable};
use crate::image::{Cell, Op, Visibility};
use crate::isa::{Index, Instruction, Mnemonic, Operand, Reg, RegSet, Size, syntax};

/// On the stack, a register is its number, with this added for a data register.
const DATA_REGISTER: i32 = 0x10;

/// What has been said of the next instruction.
#[derive(Default)]
pub struct Operands {
    noted: Vec<Operand<Value>>,
    size: Option<Size>,
    /// How many registers no mode has taken: the list of a MOVEM.
    loose_registers: usize,
    is_register_last: bool,
}

impl Operands {
    pub fn is_empty(&self) -> bool {
        self.noted.is_empty()
    }
}

type Mode = fn(&mut Host) -> Outcome<Operand<Value>>;

#[derive(Clone, Copy)]
enum Meaning {
    Register(Reg),
    Mode(Mode),
    Size(Size),
    Operation(Mnemonic),
    /// An operation whose name says what its source or destination is.
    From(Mnemonic, Operand<Value>),
    To(Mnemonic, Operand<Value>),
    Other(fn(&mut Host) -> Outcome),
}

#[rustfmt::skip]
const NAMED: &[(&str, Meaning)] = {
    use Mnemonic::{And, Eor, Move, Or};
    use Operand::{Ccr, Sr, Usp};
    &[
        ("DN", Meaning::Mode(|host| host.pop_register(Reg::is_data, "a data").map(Operand::Reg))),
        ("AN", Meaning::Mode(|host| host.pop_base().map(Operand::Reg))),
        ("A@", Meaning::Mode(|host| host.pop_base().map(Operand::Indirect))),
        ("A@+", Meaning::Mode(|host| host.pop_base().map(Operand::PostIncrement))),
        ("-A@", Meaning::Mode(|host| host.pop_base().map(Operand::PreDecrement))),
        ("AN+W", Meaning::Mode(|host| Ok(Operand::Displaced(host.pop_value()?, host.pop_base()?)))),
        ("AN+R+B", Meaning::Mode(indexed)),
        ("ABS.W", Meaning::Mode(|host| host.pop_value().map(Operand::AbsoluteShort))),
        ("ABS.L", Meaning::Mode(|host| host.pop_single_or_double().map(Operand::AbsoluteLong))),
        ("PC+W", Meaning::Mode(|host| host.pop_value().map(Operand::PcRelative))),
        ("PC+R+B", Meaning::Mode(|host| Ok(Operand::PcIndexed(host.pop_value()?, host.pop_index()?)))),
        ("#", Meaning::Mode(|host| host.pop_single_or_double().map(Operand::Immediate))),
        ("BYTE", Meaning::Size(Size::Byte)), ("WORD", Meaning::Size(Size::Word)), ("LONG", Meaning::Size(Size::Long)),
        ("MOVE-FROM-SR", Meaning::From(Move, Sr)), ("MOVE-FROM-USP", Meaning::From(Move, Usp)),
        ("MOVE-TO-SR", Meaning::To(Move, Sr)), ("MOVE-TO-USP", Meaning::To(Move, Usp)),
        ("MOVE-TO-CCR", Meaning::To(Move, Ccr)),
        ("ANDI-SR", Meaning::To(And, Sr)), ("EORI-SR", Meaning::To(Eor, Sr)), ("ORI-SR", Meaning::To(Or, Sr)),
        ("ANDI-CCR", Meaning::To(And, Ccr)), ("EORI-CCR", Meaning::To(Eor, Ccr)), ("ORI-CCR", Meaning::To(Or, Ccr)),
        ("BR:", Meaning::Other(|host| host.pop().and_then(|label| host.define_label(label.bits)))),
        ("MARK", Meaning::Other(mark)),
    ]
};

static WORDS: LazyLock<Vec<(String, Meaning)>> = LazyLock::new(|| {
    let numbered =
        (0..8).flat_map(|n| [(format!("{n}DR"), Reg::data(n)), (format!("{n}AR"), Reg::address(n))]);
    let registers = numbered.chain(REGISTER_NAMES.map(|(name, reg)| (name.to_uppercase(), reg)));
    registers
        .map(|(name, reg)| (name, Meaning::Register(reg)))
        .chain(
            syntax::mnemonics().map(|(name, mnemonic)| (name.to_uppercase(), Meaning::Operation(mnemonic))),
        )
        .chain(NAMED.iter().map(|&(name, meaning)| (name.into(), meaning)))
        .collect()
});

fn indexed(host: &mut Host) -> Outcome<Operand<Value>> {
    let (offset, index) = (host.pop_value()?, host.pop_index()?);
    Ok(Operand::Indexed(offset, host.pop_base()?, index))
}

fn mark(host: &mut Host) -> Outcome {
    let text = host.parse_name()?;
    match crate::host::number::parse(&text, host.get(Variable::Base)) {
        Some(label) => host.define_label(label.value as i32),
        None => fail("the number of a label must follow MARK"),
    }
}

impl Host {
    /// Defines the words in the current vocabulary.
    pub(in crate::host) fn define_assembler_words(&mut self) -> Outcome {
        let run = self.system_word("(ASSEMBLER-WORD)")?;
        self.visibility = Visibility::Public;
        for (index, (name, _)) in WORDS.iter().enumerate() {
            self.lay_header(name.as_bytes())?;
            self.lay(Op::Literal(Cell::number(index as i32)))?;
            self.lay(Op::Call(run))?;
            self.finish_word()?;
        }
        Ok(())
    }

    /// `( ... index -- ... )`
    pub(in crate::host) fn run_assembler_word(&mut self) -> Outcome {
        let Some(&(_, meaning)) = WORDS.get(self.pop_unsigned()? as usize) else {
            return fail("this is not a word of the assembler");
        };
        let operands = &mut self.assembler.operands;
        match meaning {
            Meaning::Register(reg) => {
                operands.loose_registers += 1;
                operands.is_register_last = true;
                self.push_number(i32::from(reg.number()) + if reg.is_data() { DATA_REGISTER } else { 0 })
            }
            Meaning::Mode(mode) => {
                operands.is_register_last = false;
                let operand = mode(self)?;
                self.assembler.operands.noted.push(operand);
                Ok(())
            }
            Meaning::Size(size) => {
                operands.size = Some(size);
                Ok(())
            }
            Meaning::Operation(mnemonic) => self.operation(mnemonic),
            Meaning::From(mnemonic, source) => {
                operands.noted.insert(0, source);
                self.operation(mnemonic)
            }
            Meaning::To(mnemonic, destination) => {
                operands.noted.push(destination);
                self.operation(mnemonic)
            }
            Meaning::Other(action) => action(self),
        }
    }

    fn operation(&mut self, mnemonic: Mnemonic) -> Outcome {
        let Operands { mut noted, size, loose_registers, is_register_last } =
            std::mem::take(&mut self.assembler.operands);
        match mnemonic {
            Mnemonic::Branch(_) | Mnemonic::DecrementBranch(_) => {
                noted.push(Operand::Target(Value::Label(self.pop()?.bits)))
            }
            Mnemonic::Bsr => noted.push(Operand::Target(self.pop_value()?)),
            Mnemonic::Movem => {
                let list = (0..loose_registers).map(|_| self.pop_register(|_| true, "a"));
                let list = Operand::Registers(list.collect::<Outcome<RegSet>>()?);
                noted.insert(if is_register_last { noted.len() } else { 0 }, list);
            }
            _ => {}
        }
        if noted.len() > 2 {
            return fail(syntax::SyntaxError::TooManyOperands.to_string());
        }
        let (destination, source) = (noted.pop(), noted.pop());
        self.assemble(Instruction { mnemonic, size: size.unwrap_or(Size::Long), source, destination })
    }

    fn pop_register(&mut self, is_allowed: fn(Reg) -> bool, kind: &str) -> Outcome<Reg> {
        let reg = match self.pop()?.bits {
            number @ 0..8 => Some(Reg::address(number as u8)),
            number if number & !7 == DATA_REGISTER => Some(Reg::data(number as u8 & 7)),
            _ => None,
        };
        let loose = &mut self.assembler.operands.loose_registers;
        *loose = loose.saturating_sub(1);
        reg.filter(|&reg| is_allowed(reg)).map_or_else(|| fail(format!("this needs {kind} register")), Ok)
    }

    fn pop_base(&mut self) -> Outcome<Reg> {
        self.pop_register(Reg::is_address, "an address")
    }

    /// A size given before an indexed mode is that of its index.
    fn pop_index(&mut self) -> Outcome<Index> {
        match self.assembler.operands.size.take().unwrap_or(Size::Long) {
            Size::Byte => fail("an index cannot be a byte; give the operation's size after the operand"),
            size => Ok(Index { reg: self.pop_register(|_| true, "an index")?, size }),
        }
    }

    fn pop_value(&mut self) -> Outcome<Value> {
        self.pop().map(Value::Cell)
    }

    /// A number written with a point is a double, whose high cell is of no use.
    fn pop_single_or_double(&mut self) -> Outcome<Value> {
        let is_double = self.cell_of(Variable::Dpl).bits >= 0
            && self.peek(0).is_ok_and(|high| matches!(high.bits, 0 | -1))
            && self.stack_pointer().saturating_add(8) <= self.get(Variable::Csp);
        if is_double {
            self.pop()?;
        }
        self.set_cell(Variable::Dpl, Cell::number(-1))?;
        self.pop_value()
    }
}
