//! Writes an allocated function as a chunk: calls, branches, and the ways in and out.

use super::allocate::{Home, Homes};
use super::legalise::{Place, Writer, displaced, number};
use super::lir::{Access, Arg, Body, Call, End, Op, Simple, Target, Var};
use super::liveness::Liveness;
use super::{BASE, Chunk, Code, Context, Expr, Label, Line, Signature, peephole};
use crate::flow::Origin;
use crate::image::classic::PRESERVED;
use crate::ir::{Convention, Function};
use crate::isa::Mnemonic::{self, *};
use crate::isa::Size::{self, Long, Word};
use crate::isa::{Condition, Index, Operand, Reg, RegSet};
use crate::plan::Pass;

/// How a block ends, once it is known where its counter or index is.
enum Ending {
    Plain,
    Decrement(Reg, Size),
    Borrow,
    Table(Reg),
    /// There is no data register to spare for a table's index.
    Search(Place),
}

struct Emitter<'a> {
    writer: Writer<'a>,
    body: &'a Body,
    signature: Signature,
    ending: Ending,
}

pub fn emit(
    function: &Function,
    body: &Body,
    liveness: &Liveness,
    homes: &Homes,
    fixed: Option<Signature>,
    context: &Context,
) -> (Chunk, Signature) {
    let writer = Writer {
        context,
        homes,
        code: Vec::new(),
        origin: Origin::default(),
        first_slot: function.frame_bytes,
        depth: 0,
        deepest: 0,
        clobbered: RegSet::EMPTY,
        free: RegSet::EMPTY,
        is_hot: false,
        busy: RegSet::EMPTY,
        borrowed: Vec::new(),
    };
    let Signature { arguments, results, .. } =
        fixed.unwrap_or_else(|| natural_signature(body, homes, context.usable));
    let signature = Signature { arguments, results, stack_bytes: Some(0), ..Signature::default() };
    let mut emitter = Emitter { writer, body, signature, ending: Ending::Plain };
    let mut blocks: Vec<_> = body.blocks.iter().map(|_| (Vec::new(), Ending::Plain)).collect();
    for &index in &body.layout {
        blocks[index] = emitter.block(index, liveness);
    }
    let mut lines = emitter.join(blocks);
    let frame = function.frame_bytes + 4 * homes.slots as i32;
    let Emitter { writer, mut signature, .. } = emitter;
    let chunk = Chunk { name: function.name.clone(), lines: Vec::new(), has_base: true, near: None };
    signature.clobbers = writer.clobbered | signature.results.iter().copied().collect::<RegSet>();
    signature.uses_base |= lines.iter().any(|line| matches!(line, Line::Code(code, _) if code.operands().any(|operand| matches!(operand.value(), Some(Expr { label: Some(Label::Object(_)), .. })))));

    // Machine code may call a classic entry with anything in the base register.
    let is_classic = function.convention == Convention::Classic;
    let sets_base = is_classic && signature.uses_base && context.program.has_machine_code;
    let changed = if sets_base { signature.clobbers | BASE } else { signature.clobbers };
    let saved = if is_classic { changed & PRESERVED } else { RegSet::EMPTY };
    add_frame(&mut lines, frame, saved, sets_base);
    if context.plan.runs(Pass::Peephole) {
        peephole::across_blocks(&mut lines);
    }
    signature.stack_bytes = signature
        .stack_bytes
        .map(|bytes| bytes.max(writer.deepest as u32) + frame as u32 + 4 * saved.len() as u32 + 4);
    (Chunk { lines, ..chunk }, signature)
}

/// Arguments arrive, and results leave, in the registers that the allocator gave them.
fn natural_signature(body: &Body, homes: &Homes, usable: RegSet) -> Signature {
    let choose = |values: Vec<Arg>| {
        let wanted: Vec<_> = values.iter().map(|value| homes[value.var()?].register()).collect();
        let mut unwanted = (usable - wanted.iter().flatten().copied().collect::<RegSet>()).iter();
        let own = |position: usize| wanted[position].filter(|reg| !wanted[..position].contains(&Some(*reg)));
        (0..values.len()).filter_map(|position| own(position).or_else(|| unwanted.next())).collect()
    };
    let ops = || body.layout.iter().flat_map(|&index| &body.blocks[index].ops);
    let arguments = ops().find_map(|(op, _)| {
        if let Op::Enter(vars) = op { Some(vars.iter().map(|&var| var.into()).collect()) } else { None }
    });
    let returns = ops().filter_map(|(op, _)| if let Op::Return(values) = op { Some(values) } else { None });
    let results = returns.max_by_key(|values| values.iter().filter_map(|value| value.var()).count()).cloned();
    Signature {
        arguments: choose(arguments.unwrap_or_default()),
        results: choose(results.unwrap_or_default()),
        ..Signature::default()
    }
}

fn add_frame(lines: &mut Vec<Line>, frame: i32, saved: RegSet, sets_base: bool) {
    let adjust = |bytes: i32| match bytes {
        0 => None,
        -8..=8 => Some(Code::binary(if bytes < 0 { Subq } else { Addq }, Long, number(bytes.abs()), Reg::SP)),
        _ => Some(Code::binary(Lea, Long, displaced(bytes, Reg::SP), Reg::SP)),
    };
    let (mnemonic, registers) = match saved.iter().collect::<Vec<_>>()[..] {
        [] => (Move, None),
        [only] => (Move, Some(Operand::Reg(only))),
        _ => (Movem, Some(Operand::Registers(saved))),
    };
    let save =
        registers.map(|registers| Code::binary(mnemonic, Long, registers, Operand::PreDecrement(Reg::SP)));
    let restore =
        registers.map(|registers| Code::binary(mnemonic, Long, Operand::PostIncrement(Reg::SP), registers));
    let set_base =
        sets_base.then(|| Code::binary(Lea, Long, Operand::AbsoluteLong(Label::Base.into()), BASE));
    let first = lines
        .iter()
        .find_map(|line| if let Line::Code(_, origin) = line { Some(*origin) } else { None })
        .unwrap_or_default();
    let mut framed: Vec<_> =
        [save, set_base, adjust(-frame)].into_iter().flatten().map(|code| Line::Code(code, first)).collect();
    for line in lines.drain(..) {
        if let Line::Code(Code { mnemonic: Rts, .. }, origin) = line {
            framed
                .extend([adjust(frame), restore].into_iter().flatten().map(|code| Line::Code(code, origin)));
        }
        framed.push(line);
    }
    *lines = framed;
}

fn branch(mnemonic: Mnemonic, target: usize) -> Code {
    Code::unary(mnemonic, Word, Operand::Target(Label::Local(target as u32).into()))
}

impl Emitter<'_> {
    fn block(&mut self, index: usize, liveness: &Liveness) -> (Vec<(Code, Origin)>, Ending) {
        let (block, homes) = (&self.body.blocks[index], self.writer.homes);
        // For each operation, the registers in use before it, and those whose values outlive it.
        let mut in_use = Vec::with_capacity(block.ops.len());
        liveness.walk_back(self.body, index, |op, live| {
            let mut defined = smallvec::SmallVec::<[Var; 2]>::new();
            op.for_each_definition(|var| defined.extend(live.contains(&var).then_some(var)));
            let kept: RegSet = live
                .iter()
                .filter(|var| !defined.contains(var))
                .filter_map(|&var| homes[var].register())
                .collect();
            let mut before = kept;
            op.for_each_use(|var| before |= homes[var].register().into_iter().collect::<RegSet>());
            in_use.push((before, kept, defined));
        });
        self.writer.is_hot = self.writer.context.plan.favours_speed() && block.frequency > 1.5;
        for ((op, origin), (before, kept, wanted)) in block.ops.iter().zip(in_use.into_iter().rev()) {
            (self.writer.origin, self.writer.free) = (*origin, self.writer.context.usable - before);
            self.operation(op, kept, &wanted);
        }
        let mut code = std::mem::take(&mut self.writer.code);
        if self.writer.context.plan.runs(Pass::Peephole) {
            peephole::within_block(
                &mut code,
                if let End::Branch(condition, _) = block.end { Some(condition) } else { None },
            );
        }
        (code, std::mem::replace(&mut self.ending, Ending::Plain))
    }

    fn receive(&mut self, registers: &[Reg], vars: &[Var], wanted: &[Var]) {
        let pairs = registers.iter().zip(vars).filter(|(_, var)| wanted.contains(var));
        self.writer.move_all(pairs.map(|(&reg, &var)| (reg.into(), self.writer.home(var, Long))).collect());
    }

    fn send(&mut self, args: &[Arg], registers: &[Reg]) {
        let moves = args
            .iter()
            .zip(registers)
            .map(|(&arg, &reg)| (self.writer.place(arg, Long), reg.into()))
            .collect();
        self.writer.move_all(moves);
    }

    fn operation(&mut self, op: &Op, kept: RegSet, wanted: &[Var]) {
        match op {
            Op::Simple(simple) => self.writer.simple(*simple),
            Op::Copies(copies) => {
                let copies = copies.iter().filter(|copy| wanted.contains(&copy.1));
                let moves = copies
                    .map(|&(from, to)| (self.writer.place(from, Long), self.writer.home(to, Long)))
                    .collect();
                self.writer.move_all(moves);
            }
            Op::Call(call) => self.call(call, kept, wanted),
            Op::Enter(parameters) => self.receive(&self.signature.arguments.clone(), parameters, wanted),
            Op::Return(values) => {
                self.send(values, &self.signature.results.clone());
                self.writer.code.push((Code::bare(Rts), self.writer.origin));
            }
            &Op::CountDown(var, size) => match self.writer.homes[var] {
                Home::Register(reg) if reg.is_data() && (size == Word || self.writer.is_hot) => {
                    self.writer.clobbered.insert(reg);
                    self.ending = Ending::Decrement(reg, size);
                }
                _ => {
                    self.writer.simple(Simple {
                        mnemonic: Subq,
                        size,
                        source: Some(1.into()),
                        target: var.into(),
                        access: Access::Merge,
                    });
                    self.ending = Ending::Borrow;
                }
            },
            &Op::Switch(var) => self.ending = self.switch(var),
        }
    }

    fn switch(&mut self, var: Var) -> Ending {
        let own = self.writer.homes[var].register().filter(|reg| reg.is_data());
        let Some(reg) = own.or_else(|| self.writer.spare(RegSet::DATA)) else {
            self.writer.clobbered |= self.writer.homes[var].register().into_iter().collect::<RegSet>();
            return Ending::Search(self.writer.home(var, Word));
        };
        self.writer.transfer(self.writer.home(var, Long), reg.into());
        self.writer.out(Add, Word, Some(reg.into()), reg.into());
        self.writer.busy = RegSet::EMPTY;
        Ending::Table(reg)
    }

    fn call(&mut self, call: &Call, kept: RegSet, wanted: &[Var]) {
        let Call { target, signature, arguments, results } = call;
        let is_in_place =
            |arg: Arg, reg: Reg| arg.var().is_some_and(|var| self.writer.homes[var] == Home::Register(reg));
        let loaded: RegSet = arguments
            .iter()
            .zip(&signature.arguments)
            .filter(|&(&arg, &reg)| !is_in_place(arg, reg))
            .map(|(_, &reg)| reg)
            .collect();
        let saved = (kept | (RegSet::ALL - self.writer.context.usable)) & (signature.clobbers | loaded);
        let groups: Vec<Place> = match saved.len() {
            0 => Vec::new(),
            1..=2 => saved.iter().map(Operand::Reg).collect(),
            _ => vec![Operand::Registers(saved)],
        };
        let clobbered = self.writer.clobbered;
        groups.iter().for_each(|&group| self.writer.push(group));
        self.send(arguments, &signature.arguments);
        let called = match *target {
            Target::Label(label) => Operand::AbsoluteLong(label.into()),
            // A distance from a token holds only where the tokens are.
            Target::Classic(constant) if constant.offset != 0 => {
                Operand::AbsoluteLong(Expr::value(constant, self.writer.context.program))
            }
            Target::Classic(constant) => {
                Operand::AbsoluteLong(Expr::target(constant, self.writer.context.program))
            }
            Target::Indirect(offset) => {
                displaced(offset.into(), signature.arguments[signature.arguments.len() - 1])
            }
        };
        self.writer.out(
            if matches!(target, Target::Label(Label::Terminate)) { Jmp } else { Jsr },
            Long,
            None,
            called,
        );
        self.signature.uses_base |= signature.uses_base;
        self.signature.stack_bytes = self
            .signature
            .stack_bytes
            .zip(signature.stack_bytes)
            .map(|(own, callee)| own.max(callee + self.writer.depth as u32));
        self.receive(&signature.results, results, wanted);
        groups.iter().rev().for_each(|&group| self.writer.pop(group));
        // What is put back has not changed, as far as this function's callers can tell.
        self.writer.clobbered = clobbered | ((self.writer.clobbered | signature.clobbers) - saved);
    }

    /// Puts the blocks in order, with only the branches that are needed between them.
    fn join(&self, mut blocks: Vec<(Vec<(Code, Origin)>, Ending)>) -> Vec<Line> {
        let onward = |index: usize| match self.body.blocks[index].end {
            End::Jump(next) if blocks[index].0.is_empty() && index != 0 => Some(next),
            _ => None,
        };
        let destination = |start: usize| {
            std::iter::successors(Some(start), |&index| onward(index))
                .take(8)
                .last()
                .filter(|&last| onward(last).is_none())
        };
        let destinations: Vec<_> =
            (0..blocks.len()).map(|index| destination(index).unwrap_or(index)).collect();
        let order: Vec<_> =
            self.body.layout.iter().copied().filter(|&index| destinations[index] == index).collect();
        let (mut lines, mut is_placed) = (Vec::new(), vec![false; blocks.len()]);
        for (position, &index) in order.iter().enumerate() {
            let (block, following) = (&self.body.blocks[index], order.get(position + 1).copied());
            let (code, ending) = std::mem::replace(&mut blocks[index], (Vec::new(), Ending::Plain));
            is_placed[index] = true;
            lines.push(Line::Label(Label::Local(index as u32)));
            lines.extend(code.into_iter().map(|(code, origin)| Line::Code(code, origin)));
            let targets: Vec<_> = block.end.successors().iter().map(|&next| destinations[next]).collect();
            let mut add = |code| lines.push(Line::Code(code, block.end_origin));
            let last = match (&block.end, ending) {
                (End::Switch(_), Ending::Table(reg)) => {
                    let table = (blocks.len() + index) as u32;
                    let entry = Operand::PcIndexed(Label::Local(table).into(), Index { reg, size: Word });
                    add(Code::binary(Move, Word, entry, reg));
                    add(Code::unary(Jmp, Long, entry));
                    lines.push(Line::Label(Label::Local(table)));
                    lines.extend(targets.iter().map(|&target| Line::Distance(table, target as u32)));
                    continue;
                }
                (End::Switch(_), Ending::Search(place)) => {
                    // CMPA compares all 32 bits, so the index is first cut to a word.
                    if matches!(place, Operand::Reg(_)) {
                        add(Code::binary(Move, Word, place, place));
                    }
                    for (key, &target) in targets.iter().enumerate().skip(1) {
                        add(Code::binary(Cmp, Word, number(key as i32), place));
                        add(branch(Branch(Condition::Eq), target));
                    }
                    targets[0]
                }
                (End::CountDown(_), Ending::Decrement(reg, size)) => {
                    add(Code {
                        source: Some(reg.into()),
                        ..branch(DecrementBranch(Condition::F), targets[0])
                    });
                    if size == Long {
                        add(Code::unary(Clr, Word, reg));
                        add(Code::binary(Subq, Long, number(1), reg));
                        add(branch(Branch(Condition::Cc), targets[0]));
                    }
                    targets[1]
                }
                (End::Branch(..) | End::CountDown(_), _) => {
                    let condition =
                        if let End::Branch(condition, _) = block.end { condition } else { Condition::Cc };
                    let is_inverted = Some(targets[0]) == following
                        || Some(targets[1]) != following && is_placed[targets[1]];
                    add(branch(
                        Branch(if is_inverted { condition.negated() } else { condition }),
                        targets[usize::from(is_inverted)],
                    ));
                    targets[usize::from(!is_inverted)]
                }
                (End::Jump(_), _) => targets[0],
                _ => continue,
            };
            if Some(last) != following {
                add(branch(Branch(Condition::T), last));
            }
        }
        lines
    }
}
