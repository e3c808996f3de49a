//! Decides which routines must stay classic, from what they do with the return stack.
//!
//! A routine is *regular* if it gives back all that it puts on the return stack, takes nothing else,
//! and uses only its own loops. One that goes below its own cells has a *reach*: how many cells,
//! counting its return address as the first. Its caller must then be classic, so that those cells are
//! really there, and has a reach of its own if they go past its return address in turn.

use super::{Item, ItemKind, Program, Stage, lift, size};
use crate::graph;
use crate::image::{Branch, Frame, Image, Op, Primitive, classic};
use crate::isa::{Flow, Instruction, Mnemonic, Operand, Reg, RegSet, Size};
use crate::plan::{Pass, Plan};

/// A reach that no depth of calls uses up.
const UNBOUNDED: i32 = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Summary {
    reach: i32,
    /// The cells that it leaves on the caller's return stack; negative if it takes some.
    net: i32,
    uses_callers_loop: bool,
}

impl Summary {
    fn worse(self, other: Summary) -> Summary {
        Summary {
            reach: self.reach.max(other.reach),
            net: self.net.min(other.net),
            uses_callers_loop: self.uses_callers_loop | other.uses_callers_loop,
        }
    }
}

/// Whether each routine can be optimised.
pub fn classify(program: &mut Program, plan: &Plan) -> Vec<bool> {
    let count = program.routines.len();
    let callees = |index: usize| {
        let targets =
            program.routines[index].items.iter().filter_map(|item| item.callee().or(item.machine_target()));
        targets.filter_map(|xt| Some(program.routine_at(xt)?.0)).collect()
    };
    let components = graph::components_bottom_up(count, 0..count, callees);
    let mut summaries = vec![Summary::default(); count];
    let mut is_regular = vec![true; count];
    let mut executed = Summary::default();
    // Summaries only get worse, and are bounded, so this ends.
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for component in &components {
            for &index in &component.members {
                let summary_of = |xt| program.routine_at(xt).map_or(Summary::default(), |id| summaries[id.0]);
                let (summary, regular) = Walk::over(
                    &program.routines[index].items,
                    program.routines[index].entry,
                    &summary_of,
                    executed,
                );
                let summary =
                    if summaries[index].reach > 0 { summary.worse(summaries[index]) } else { summary };
                is_settled &= summary == summaries[index] || !component.is_cyclic;
                (summaries[index], is_regular[index]) = (summary, regular);
            }
        }
        let tokens = program.routines.iter().zip(&summaries).filter(|(routine, _)| routine.is_token);
        let worst = tokens.fold(executed, |worst, (_, &summary)| worst.worse(Summary { net: 0, ..summary }));
        is_settled &= worst == std::mem::replace(&mut executed, worst);
    }

    let mut ops = program.routines.iter().flat_map(|routine| &routine.items);
    program.has_unwinding = ops.any(|item| match item.kind {
        ItemKind::Op(op) => op == Op::Primitive(Primitive::SetReturnPointer),
        ItemKind::Instruction(decoded) => loads_stack_pointer(&decoded.instruction),
        _ => false,
    });
    program.has_irregular_returns =
        program.has_unwinding || summaries.iter().any(|summary| summary.reach > 0);
    let is_optimisable = |(routine, is_regular): (&super::Routine, bool)| match routine.items[..] {
        // Classic code calls these, so they can only be made by the optimiser.
        [Item { kind: ItemKind::Op(Op::Primitive(primitive)), .. }, ..]
            if classic::is_called(primitive)
                && program.image.dictionary.primitives[&primitive] == routine.entry =>
        {
            true
        }
        // No executable has these, but `check` meets them, and what they do to the stack is unknown.
        _ if routine.items.iter().any(|item| matches!(item.op(), Some(Op::Host(_)))) => false,
        _ => {
            is_regular
                && !routine.has_raw_bytes
                && plan.runs(Pass::Ssa)
                && size::is_optimisable(&routine.items)
        }
    };
    program.routines.iter().zip(is_regular).map(is_optimisable).collect()
}

/// Whether the word at `xt` looks at its return address, so that what follows its call may be data.
pub fn reads_inline_data(image: &Image, xt: u32) -> bool {
    summary_alone(image, xt, 3).reach > 0
}

/// Whether the word at `xt` uses its caller's return stack or loop.
pub fn needs_classic_caller(image: &Image, xt: u32) -> bool {
    summary_alone(image, xt, 3) != Summary::default()
}

fn summary_alone(image: &Image, xt: u32, depth: u32) -> Summary {
    let end = || image.dictionary.region_end(image.dictionary.region_at(xt)?);
    let items = lift::follow(image, xt, Stage::Executable)
        .ok()
        .or_else(|| Some(lift::whole(image, xt..end()?, Stage::Executable, |_| false)));
    match items {
        Some(items) if depth > 0 => {
            Walk::over(&items, xt, &|callee| summary_alone(image, callee, depth - 1), Summary::default()).0
        }
        _ => Summary::default(),
    }
}

fn loads_stack_pointer(instruction: &Instruction) -> bool {
    let is_adjustment =
        matches!(instruction.source, Some(Operand::Immediate(_) | Operand::Displaced(_, Reg::SP)));
    instruction.destination == Some(Operand::Reg(Reg::SP))
        && matches!(instruction.mnemonic, Mnemonic::Move | Mnemonic::Lea | Mnemonic::Exg)
        && !(is_adjustment && instruction.mnemonic == Mnemonic::Lea)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Slot {
    Cell,
    Loop,
    /// With the depth in bytes that was below it.
    Frame(i32),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct State {
    /// Bytes on top of the return address; negative once that has been taken.
    depth: i32,
    lowest: i32,
    slots: Vec<Slot>,
}

struct Walk<'a> {
    summary_of: &'a dyn Fn(u32) -> Summary,
    executed: Summary,
    summary: Summary,
    net: Option<i32>,
    is_regular: bool,
    state: State,
}

impl Walk<'_> {
    fn over(
        items: &[Item],
        entry: u32,
        summary_of: &dyn Fn(u32) -> Summary,
        executed: Summary,
    ) -> (Summary, bool) {
        let mut walk = Walk {
            summary_of,
            executed,
            summary: Summary::default(),
            net: None,
            is_regular: true,
            state: State::default(),
        };
        walk.summary.uses_callers_loop = reads_loop_registers(items);
        let mut joins: Vec<Option<State>> = vec![None; items.len()];
        let mut is_join = vec![false; items.len()];
        let targets =
            items.iter().flat_map(|item| item.successors().into_iter().filter(|&to| to != item.next));
        targets
            .chain([entry])
            .filter_map(|to| lift::position(items, to))
            .for_each(|index| is_join[index] = true);

        let mut waiting = vec![(entry, State::default())];
        while let Some((at, state)) = waiting.pop() {
            // Execution goes on at the first code after inline data.
            let index = items.partition_point(|item| item.at < at);
            let Some(item) = items.get(index).filter(|_| at >= items[0].at) else { continue };
            if is_join[index] {
                if let Some(known) = &joins[index] {
                    walk.is_regular &= known.slots == state.slots && known.depth == state.depth;
                    if known.depth <= state.depth || walk.summary.reach >= UNBOUNDED {
                        continue;
                    }
                }
                joins[index] = Some(state.clone());
            }
            walk.state = state;
            let neighbour = |index: usize| items.get(index).and_then(Item::op);
            let skipping = matches!(item.op(), Some(Op::Branch(Branch::Do, _))).then(|| walk.state.clone());
            let before = neighbour(index.wrapping_sub(1)).filter(|_| !is_join[index]);
            if !walk.item(item, before, [neighbour(index + 1), neighbour(index + 2)]) {
                continue;
            }
            match (item.op(), skipping) {
                (Some(Op::Branch(_, Some(target))), Some(before)) => {
                    waiting.extend([(target, before), (item.next, walk.state.clone())])
                }
                (Some(Op::Branch(Branch::Loop | Branch::PlusLoop, Some(target))), _) => {
                    waiting.push((target, walk.state.clone()));
                    walk.close_loop();
                    waiting.push((item.next, walk.state.clone()));
                }
                _ => waiting.extend(item.successors().into_iter().rev().map(|to| (to, walk.state.clone()))),
            }
        }
        let net = if walk.summary.reach > 0 { walk.net.unwrap_or(0).max(-UNBOUNDED) } else { 0 };
        let summary = Summary { net, ..walk.summary };
        (summary, walk.is_regular && summary == Summary::default())
    }

    /// Notes a use of the return stack down to `bytes` below its present top.
    fn touch(&mut self, bytes: i32) {
        let cells = (bytes.saturating_sub(self.state.depth).saturating_add(3) / 4).min(UNBOUNDED);
        self.summary.reach = self.summary.reach.max(cells);
    }

    fn adjust(&mut self, bytes: i32) {
        self.touch(-bytes);
        self.state.depth = self.state.depth.saturating_add(bytes);
        self.state.lowest = self.state.lowest.min(self.state.depth);
    }

    fn push(&mut self, slot: Slot, bytes: i32) {
        self.state.slots.push(slot);
        self.adjust(bytes);
    }

    fn pop(&mut self, slot: Slot, bytes: i32) {
        self.is_regular &= self.state.slots.pop_if(|top| *top == slot).is_some();
        self.adjust(-bytes);
    }

    fn need_loops(&mut self, count: usize) {
        let open = self.state.slots.iter().filter(|&&slot| slot == Slot::Loop).count();
        self.summary.uses_callers_loop |= open < count;
    }

    fn close_loop(&mut self) {
        self.need_loops(1);
        self.pop(Slot::Loop, 8);
    }

    fn call(&mut self, callee: Summary) {
        self.is_regular &= callee == Summary::default();
        if callee.uses_callers_loop {
            self.need_loops(1);
        }
        match callee.reach {
            UNBOUNDED => self.summary.reach = UNBOUNDED,
            reach => self.touch(4 * (reach - 1)),
        }
        self.state.depth += 4 * callee.net;
    }

    fn exit(&mut self) {
        let State { depth, lowest, .. } = self.state;
        self.is_regular &= depth == 0 && self.state.slots.is_empty();
        // With nothing put back, the return goes through a caller's cell and not to the call.
        if depth > lowest || depth == 0 {
            self.net = Some(self.net.map_or(depth / 4, |net| net.min(depth / 4)));
        }
    }

    /// Returns whether the return stack is still the one that the routine was entered with.
    fn item(&mut self, item: &Item, before: Option<Op>, after: [Option<Op>; 2]) -> bool {
        match item.kind {
            ItemKind::Jump(xt) | ItemKind::Op(Op::Child { does: Some(xt) }) => {
                self.summary = (self.summary_of)(xt);
                self.net = Some(self.summary.net);
            }
            ItemKind::Op(Op::Call(xt) | Op::Text { then: Some(xt) }) => self.call((self.summary_of)(xt)),
            ItemKind::Op(Op::Exit) => self.exit(),
            ItemKind::Op(Op::Branch(Branch::Do, _)) => self.push(Slot::Loop, 8),
            ItemKind::Op(Op::Branch(Branch::Loop | Branch::PlusLoop, _)) => self.need_loops(1),
            ItemKind::Op(Op::Frame(frame)) => self.frame(frame),
            ItemKind::Op(Op::Library(library)) => self.is_regular &= !library.returns_flags,
            ItemKind::Op(Op::Primitive(primitive)) => return self.primitive(primitive, before, after),
            ItemKind::Instruction(decoded) => {
                return self.instruction(&decoded.instruction, item.machine_target());
            }
            ItemKind::Op(_) | ItemKind::Data => {}
        }
        true
    }

    fn frame(&mut self, frame: Frame) {
        let open = self.state.slots.iter().rposition(|slot| matches!(slot, Slot::Frame(_)));
        match (frame, open) {
            (Frame::Enter { bytes }, _) => {
                self.is_regular &= open.is_none();
                self.push(Slot::Frame(self.state.depth), 4 + i32::from(bytes));
            }
            (Frame::Leave, Some(index)) => {
                if let Some(Slot::Frame(depth)) = self.state.slots.drain(index..).next() {
                    self.state.depth = depth;
                }
            }
            (_, Some(_)) => {}
            (_, None) => self.is_regular = false,
        }
    }

    fn primitive(&mut self, primitive: Primitive, before: Option<Op>, after: [Option<Op>; 2]) -> bool {
        let on_top = |state: &State, slot, count: usize| {
            state.slots.iter().rev().take_while(|&&other| other == slot).count() >= count
        };
        match primitive {
            Primitive::ToReturn => self.push(Slot::Cell, 4),
            Primitive::FromReturn => self.pop(Slot::Cell, 4),
            Primitive::ReturnPick => {
                let depth = match before {
                    Some(Op::Literal(cell)) => cell.unsigned().min(0x1_0000) as i32,
                    _ => 0x1_0000,
                };
                self.is_regular &= on_top(&self.state, Slot::Cell, depth as usize + 1);
                self.touch(4 * depth + 4);
            }
            Primitive::Do => self.push(Slot::Loop, 8),
            Primitive::Unloop => self.close_loop(),
            Primitive::Index(level) => {
                self.need_loops(usize::from(level) + 1);
                self.is_regular &= on_top(&self.state, Slot::Loop, level.into());
                self.touch(8 * i32::from(level));
            }
            Primitive::Execute => self.call(self.executed),
            Primitive::StackPointer | Primitive::SetStackPointer => self.is_regular = false,
            // Saving the pointer and restoring it later is harmless to callers; arithmetic on it is not.
            Primitive::ReturnPointer => {
                let is_saved = matches!(
                    after,
                    [Some(Op::Literal(_)), Some(Op::Primitive(Primitive::Store { .. }))]
                        | [Some(Op::Primitive(Primitive::ToReturn)), _]
                );
                self.is_regular = false;
                self.touch(if is_saved { 0 } else { i32::MAX });
            }
            Primitive::SetReturnPointer => {
                self.is_regular = false;
                return false;
            }
            _ => {}
        }
        true
    }

    fn instruction(&mut self, instruction: &Instruction, target: Option<u32>) -> bool {
        use Mnemonic::*;
        let count = instruction.operands().find_map(|operand| {
            if let Operand::Registers(set) = operand { Some(set.len() as i32) } else { None }
        });
        let bytes = count.unwrap_or(1) * instruction.size.max(Size::Word).bytes() as i32;
        let on_pointer = instruction.destination == Some(Operand::Reg(Reg::SP));
        match (instruction.mnemonic, instruction.source, instruction.destination) {
            _ if loads_stack_pointer(instruction) => return false,
            (Add | Addq, Some(Operand::Immediate(amount)), _)
            | (Lea, Some(Operand::Displaced(amount, _)), _)
                if on_pointer =>
            {
                self.adjust(amount.saturating_neg())
            }
            (Sub | Subq, Some(Operand::Immediate(amount)), _) if on_pointer => self.adjust(amount),
            (Link, _, Some(Operand::Immediate(amount))) => {
                self.push(Slot::Frame(self.state.depth), 4 - amount)
            }
            (Unlk, ..) => self.frame(Frame::Leave),
            (Rts, ..) => self.exit(),
            _ => {
                for operand in instruction.operands() {
                    match *operand {
                        Operand::PreDecrement(Reg::SP) => self.adjust(bytes),
                        Operand::PostIncrement(Reg::SP) => self.adjust(-bytes),
                        Operand::Indirect(Reg::SP) => self.touch(bytes),
                        Operand::Displaced(offset, Reg::SP) => self.touch(offset + bytes),
                        Operand::Indexed(_, Reg::SP, _) => self.touch(i32::MAX),
                        Operand::Reg(Reg::SP) => self.touch(4),
                        _ => {}
                    }
                }
                if instruction.mnemonic == Pea {
                    self.adjust(4);
                }
            }
        }
        if let (Flow::Call, Some(xt)) = (instruction.flow(), target) {
            self.call((self.summary_of)(xt));
        }
        true
    }
}

/// Whether machine code reads D5 or D6 before it has set them, other than to save them.
fn reads_loop_registers(items: &[Item]) -> bool {
    let mut written = RegSet::EMPTY;
    items.iter().any(|item| {
        let ItemKind::Instruction(decoded) = item.kind else { return false };
        let instruction = decoded.instruction;
        let is_save = instruction.mnemonic == Mnemonic::Movem
            || instruction.destination == Some(Operand::PreDecrement(Reg::SP));
        let read = (instruction.reads() - written) & classic::LOOP_REGISTERS;
        written |= instruction.writes();
        !is_save && !read.is_empty()
    })
}
