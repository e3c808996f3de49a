//! Parallel moves: several cells change places at once, as at a call or where paths meet.

use super::BASE;
use super::legalise::{Place, Writer};
use crate::isa::{Mnemonic, Operand, Reg, RegSet, Size};

impl Writer<'_> {
    /// Each pair is a source and a target. No place depends on a register that is being moved.
    pub fn move_all(&mut self, mut moves: Vec<(Place, Place)>) {
        let register = |place: Place| if let Operand::Reg(reg) = place { Some(reg) } else { None };
        self.busy |= moves.iter().flat_map(|&(from, to)| [from, to]).filter_map(register).collect::<RegSet>();
        moves.retain(|(from, to)| from != to);
        // Data is reached through the base register, so that is replaced last.
        let for_base =
            moves.iter().position(|&(_, to)| to == BASE.into()).map(|position| moves.remove(position));
        for_base.into_iter().for_each(|(from, _)| self.push(from));

        let mut parked = 0;
        while !moves.is_empty() {
            let is_read = |place: Place| moves.iter().any(|&(from, _)| from == place);
            let is_ready = |&(from, to): &(Place, Place)| {
                !is_read(to) && (from != Operand::PostIncrement(Reg::SP) || parked > 0)
            };
            if let Some(position) = moves.iter().position(is_ready) {
                match moves.remove(position) {
                    (Operand::PostIncrement(Reg::SP), to) => {
                        parked -= 1;
                        self.pop(to);
                    }
                    (from, to) => self.transfer(from, to),
                }
                continue;
            }
            // Only cycles are left. One of registers turns by an exchange, any other through the stack.
            let (from, to) = moves[0];
            if register(from).and(register(to)).is_some() {
                self.out(Mnemonic::Exg, Size::Long, Some(from), to);
                moves.remove(0);
                moves.iter_mut().filter(|pair| pair.0 == to).for_each(|pair| pair.0 = from);
                moves.retain(|(from, to)| from != to);
            } else {
                self.push(from);
                parked += 1;
                moves[0].0 = Operand::PostIncrement(Reg::SP);
            }
        }
        for_base.into_iter().for_each(|(_, to)| self.pop(to));
        self.busy = RegSet::EMPTY;
    }
}
