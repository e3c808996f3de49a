//! Turns stack code into SSA, by running it on stacks of values.
//!
//! A routine of fixed effect has all its cells as values. One of unknown effect takes and returns the
//! data stack pointer and the top item, as classic code does; it reads deeper cells from memory when it
//! needs them, and writes its own back before any call that may look at them. Blocks where paths meet
//! get a parameter for every cell; simplifying removes those that are not needed.

use std::collections::BTreeMap;

use super::{
    Action, BlockId, Callee, Convention, Edge, Exit, Function, FunctionId, Module, Node, Place, Value, Values,
};
use crate::flow::{
    Constant, Effect, End, Item, Origin, Program, RoutineId, StackBlock, StackCode, Step, Symbol,
    starts_afresh,
};
use crate::graph;
use crate::image::{Arithmetic, BlockOp, Cell, Comparison, EXEC_BASE_POINTER, Frame, Op, Primitive, classic};
use crate::isa::Size;
use crate::plan::{Pass, Plan};

/// A routine of unknown effect keeps fewer cells than this in registers where paths meet.
const MOST_CELLS_AT_JOIN: u32 = 9;

pub fn build(program: &Program, plan: &Plan) -> Module {
    let mut functions: Vec<_> =
        (0..program.routines.len()).map(|index| routine_function(program, plan, RoutineId(index))).collect();
    let start = program.routine_at(program.startup.entry).expect("the entry is the first routine found");
    if program.is_live() {
        functions.push(entry_function(program, plan, start, Convention::Classic));
        return Module {
            startup: FunctionId(functions.len() - 1),
            functions,
            classic_entries: BTreeMap::new(),
        };
    }
    let classic_routines = program.routines.iter().filter(|routine| routine.code.is_none());
    let target = |item: &Item| match item.op() {
        Some(Op::Primitive(primitive)) if classic::is_called(primitive) => {
            Some(program.image.dictionary.primitives[&primitive])
        }
        _ => item.callee().or(item.machine_target()),
    };
    let called = classic_routines
        .flat_map(|routine| &routine.items)
        .filter_map(|item| program.routine_at(target(item)?));
    let tokens = (0..program.routines.len()).map(RoutineId).filter(|&id| program.routine(id).is_token);
    let mut classic_entries = BTreeMap::new();
    for id in called.chain(tokens).filter(|&id| program.routine(id).code.is_some()) {
        classic_entries.entry(id).or_insert_with(|| {
            functions.push(entry_function(program, plan, id, Convention::Classic));
            FunctionId(functions.len() - 1)
        });
    }
    functions.push(entry_function(program, plan, start, Convention::Startup));
    Module { startup: FunctionId(functions.len() - 1), functions, classic_entries }
}

fn routine_function(program: &Program, plan: &Plan, id: RoutineId) -> Function {
    let routine = program.routine(id);
    let Some(code) = &routine.code else { return Function::default() };
    let mut builder = Builder::new(program, plan, routine.name.clone(), Origin::at(routine.entry));
    match routine.effect {
        Effect::Unknown => builder.take_classic_arguments(),
        Effect::Fixed { inputs, .. } | Effect::NoReturn { inputs } => builder.take_arguments(inputs),
    }
    let sees_memory = routine.effect == Effect::Unknown || starts_afresh(code);
    builder.translate(code, sees_memory)
}

fn entry_function(program: &Program, plan: &Plan, id: RoutineId, convention: Convention) -> Function {
    let routine = program.routine(id);
    let origin = Origin::at(routine.entry);
    let mut builder = Builder::new(program, plan, format!("{}.entry", routine.name), origin);
    builder.function.convention = convention;
    if convention == Convention::Startup {
        builder.take_arguments(2);
        // An empty stack has one unused cell in memory, as in classic code.
        let top = program.symbols.resolve(program.startup.data_stack_top);
        builder.state.pointer = Some(builder.function.constant(top.plus(-4)));
    } else {
        builder.take_classic_arguments();
    }
    let block = StackBlock { steps: vec![(Step::Call(id), origin)], end: End::Return, end_origin: origin };
    builder.translate(&StackCode { blocks: vec![block] }, true)
}

#[derive(Clone, Copy)]
struct OpenLoop {
    index: Value,
    limit: Value,
    is_checked: bool,
}

#[derive(Clone, Default)]
struct State {
    /// The top cells of the data stack.
    cells: Vec<Value>,
    /// The address of the first cell below those, if the routine can see it.
    pointer: Option<Value>,
    returns: Vec<Value>,
    loops: Vec<OpenLoop>,
    locals: Vec<Value>,
}

impl State {
    fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let loops = self.loops.iter_mut().flat_map(|open| [&mut open.index, &mut open.limit]);
        self.cells
            .iter_mut()
            .chain(&mut self.pointer)
            .chain(&mut self.returns)
            .chain(loops)
            .chain(&mut self.locals)
    }
}

struct Builder<'a> {
    program: &'a Program<'a>,
    function: Function,
    block: BlockId,
    state: State,
    folds: bool,
    /// Whether the locals are in memory, because the address of one is taken.
    has_frame: bool,
}

impl<'a> Builder<'a> {
    fn new(program: &'a Program<'a>, plan: &Plan, name: String, origin: Origin) -> Self {
        let mut function = Function { name, origin, ..Function::default() };
        let block = function.add_block();
        Builder {
            program,
            function,
            block,
            state: State::default(),
            folds: plan.runs(Pass::Fold),
            has_frame: false,
        }
    }

    fn take_arguments(&mut self, count: u32) {
        self.state.cells = (0..count).map(|_| self.function.add_parameter(BlockId::ENTRY)).collect();
    }

    fn take_classic_arguments(&mut self) {
        self.state.pointer = Some(self.function.add_parameter(BlockId::ENTRY));
        self.take_arguments(1);
    }

    fn translate(mut self, code: &StackCode, sees_memory: bool) -> Function {
        self.has_frame = code.steps().any(|step| matches!(step, Step::Frame(Frame::Address(_))));
        let order = graph::reverse_postorder(code.blocks.len(), |index| code.blocks[index].end.successors());
        let mut arrivals = vec![0; code.blocks.len()];
        order
            .iter()
            .flat_map(|&index| code.blocks[index].end.successors())
            .for_each(|next| arrivals[next] += 1);
        let wanted = sees_memory.then(|| cells_wanted(self.program, code, &order));
        let mut entries: Vec<Option<(BlockId, State)>> = vec![None; code.blocks.len()];
        entries[0] = Some((self.block, std::mem::take(&mut self.state)));

        // A block is ready once any edge has reached it.
        let mut ready = vec![0];
        while let Some(index) = ready.pop() {
            let (block, Some(entry)) = (&code.blocks[index], entries[index].clone()) else { continue };
            (self.block, self.state) = entry;
            let returns = block.steps.iter().all(|&(step, origin)| {
                self.function.origin = origin;
                self.step(step)
            });
            if !returns {
                continue;
            }
            self.function.origin = block.end_origin;
            self.function[self.block].exit_origin = block.end_origin;
            let mut jump = |builder: &mut Self, next: usize| {
                let cells = wanted.as_ref().map(|wanted| wanted[next] as usize);
                ready.extend(entries[next].is_none().then_some(next));
                builder.jump(&mut entries[next], arrivals[next] > 1, cells);
            };
            match block.end {
                End::Goto(next) => jump(&mut self, next),
                End::Branch { nonzero, zero } => {
                    let condition = self.pop();
                    let (state, arms) =
                        (self.state.clone(), [self.function.add_block(), self.function.add_block()]);
                    self.function[self.block].exit = Exit::Branch(condition, arms.map(Edge::to));
                    for (arm, next) in [(arms[1], zero), (arms[0], nonzero)] {
                        (self.block, self.state) = (arm, state.clone());
                        jump(&mut self, next);
                    }
                }
                End::Return => self.function[self.block].exit = Exit::Return(self.results(sees_memory)),
                End::Stop => {}
            }
        }
        self.function
    }

    fn results(&mut self, sees_memory: bool) -> Values {
        match (self.function.convention, sees_memory) {
            (Convention::Startup, _) => Values::from_slice(&[self.pop()]),
            (_, true) => self.classic_state().into_iter().collect(),
            (_, false) => self.state.cells.iter().copied().collect(),
        }
    }

    fn jump(&mut self, entry: &mut Option<(BlockId, State)>, is_join: bool, cells: Option<usize>) {
        if let Some(cells) = cells.filter(|_| is_join) {
            self.hold_exactly(cells);
        }
        let (target, _) = entry.get_or_insert_with(|| {
            let (target, mut state) = (self.function.add_block(), self.state.clone());
            if is_join {
                state.values_mut().for_each(|value| *value = self.function.add_parameter(target));
            }
            (target, state)
        });
        let arguments = self.state.values_mut().map(|value| *value).filter(|_| is_join).collect();
        self.function[self.block].exit = Exit::Jump(Edge { target: *target, arguments });
    }

    fn emit(&mut self, action: Action, arguments: &[Value], results: usize) -> Values {
        self.function.append(self.block, action, arguments, results)
    }

    fn load(&mut self, address: Value, size: Size, place: Place) -> Value {
        self.emit(Action::Load(size, place), &[address], 1)[0]
    }

    fn offset(&mut self, value: Value, amount: i32) -> Value {
        self.function.with_number(Arithmetic::Add, value, amount)
    }

    fn pointer(&self) -> Value {
        self.state.pointer.expect("a routine of fixed effect has all the cells that it needs")
    }

    fn hold_at_least(&mut self, count: usize) {
        while self.state.cells.len() < count {
            let cell = self.load(self.pointer(), Size::Long, Place::Stack);
            self.state.cells.insert(0, cell);
            self.state.pointer = Some(self.offset(self.pointer(), 4));
        }
    }

    fn hold_exactly(&mut self, count: usize) {
        self.hold_at_least(count);
        let spare = self.state.cells.len() - count;
        for cell in self.state.cells.drain(..spare).collect::<Vec<_>>() {
            self.state.pointer = Some(self.offset(self.pointer(), -4));
            self.emit(Action::Store(Size::Long, Place::Stack), &[self.pointer(), cell], 0);
        }
    }

    /// The stack as classic code has it: the pointer and the top item.
    fn classic_state(&mut self) -> [Value; 2] {
        self.hold_exactly(1);
        let top = self.pop();
        [self.pointer(), top]
    }

    fn pop_many(&mut self, count: usize) -> Values {
        self.hold_at_least(count);
        self.state.cells.drain(self.state.cells.len() - count..).collect()
    }

    fn pop(&mut self) -> Value {
        self.pop_many(1)[0]
    }

    fn push(&mut self, value: Value) {
        self.state.cells.push(value);
    }

    fn push_node(&mut self, node: Node) {
        let value = if self.folds { self.function.make(node) } else { self.function.intern(node) };
        self.push(value);
    }

    fn index_of(&mut self, depth: u8) -> usize {
        self.hold_at_least(usize::from(depth) + 1);
        self.state.cells.len() - 1 - usize::from(depth)
    }

    fn call_with_stack(&mut self, callee: Callee, extra: Option<Value>) {
        let arguments: Values = self.classic_state().into_iter().chain(extra).collect();
        let results = self.emit(Action::Call(callee), &arguments, 2);
        self.state.pointer = Some(results[0]);
        self.push(results[1]);
    }

    fn call_with_cells(&mut self, callee: Callee, inputs: u32, outputs: u32) {
        let arguments = self.pop_many(inputs as usize);
        let results = self.emit(Action::Call(callee), &arguments, outputs as usize);
        self.state.cells.extend(results);
    }

    /// Returns whether control goes on after the step.
    fn step(&mut self, step: Step) -> bool {
        match step {
            Step::Push(constant) => self.push_node(Node::Constant(constant)),
            Step::Pick(depth) => {
                let index = self.index_of(depth);
                self.push(self.state.cells[index]);
            }
            Step::Roll(depth) => {
                let index = self.index_of(depth);
                self.state.cells[index..].rotate_left(1);
            }
            Step::ReturnPick(depth) => {
                self.push(self.state.returns[self.state.returns.len() - 1 - usize::from(depth)])
            }
            Step::Primitive(Primitive::Terminate) => {
                self.function[self.block].exit = Exit::Terminate(self.pop());
                return false;
            }
            Step::Primitive(primitive) => self.primitive(primitive),
            Step::Call(id) => {
                let (routine, callee) = (self.program.routine(id), Callee::Function(FunctionId(id.0)));
                match routine.effect {
                    _ if routine.code.is_none() => {
                        return self.step(Step::CallClassic(Constant {
                            symbol: Some(Symbol::Code(routine.entry)),
                            offset: 0,
                        }));
                    }
                    Effect::Unknown => self.call_with_stack(callee, None),
                    Effect::Fixed { inputs, outputs } => self.call_with_cells(callee, inputs, outputs),
                    Effect::NoReturn { inputs } => {
                        self.call_with_cells(callee, inputs, 0);
                        return false;
                    }
                }
            }
            Step::CallClassic(address) => {
                let address = self.function.constant(address);
                self.call_with_stack(Callee::Classic, Some(address));
            }
            Step::Library(library) => {
                let (inputs, outputs) = library.effect();
                self.call_with_cells(Callee::Library(library), inputs.into(), outputs.into());
            }
            Step::Frame(frame) => self.frame(frame),
            Step::EnterLoop { is_checked } => {
                let bounds = self.pop_many(2);
                self.state.loops.push(OpenLoop { limit: bounds[0], index: bounds[1], is_checked });
            }
            Step::StepLoop => self.step_loop(),
        }
        true
    }

    /// A loop ends when its index crosses the line between the limit and the number before it. One that
    /// starts below its limit and steps upward stays below it, and plain comparisons do.
    fn step_loop(&mut self) {
        let step = self.pop();
        let level = self.state.loops.len() - 1;
        let OpenLoop { index, limit, is_checked } = self.state.loops[level];
        let function = &mut self.function;
        let next = function.binary(Arithmetic::Add, index, step);
        let again = match function.number_of(step) {
            Some(1) if is_checked => function.compare(Comparison::Lt, next, limit),
            Some(1) => function.compare(Comparison::Ne, next, limit),
            Some(-1) => function.compare(Comparison::Ne, index, limit),
            Some(size @ 2..) if is_checked => {
                let wrapped = function.number(i32::MIN + size);
                let (below, unwrapped) = (
                    function.compare(Comparison::Lt, next, limit),
                    function.compare(Comparison::Ge, next, wrapped),
                );
                function.binary(Arithmetic::And, below, unwrapped)
            }
            Some(0..) => {
                let past = function.binary(Arithmetic::Sub, next, limit);
                function.compare(Comparison::AboveOrEqual, past, step)
            }
            Some(size) => {
                let (before, size) =
                    (function.binary(Arithmetic::Sub, index, limit), function.number(size.wrapping_neg()));
                function.compare(Comparison::AboveOrEqual, before, size)
            }
            None => {
                let before = function.binary(Arithmetic::Sub, index, limit);
                let after = function.binary(Arithmetic::Add, before, step);
                let (crossed, opposed) = (
                    function.binary(Arithmetic::Xor, before, after),
                    function.binary(Arithmetic::Xor, before, step),
                );
                let (both, zero) = (function.binary(Arithmetic::And, crossed, opposed), function.number(0));
                function.compare(Comparison::Ge, both, zero)
            }
        };
        self.state.loops[level].index = next;
        self.push(again);
    }

    fn frame(&mut self, frame: Frame) {
        let slot =
            |state: &State, offset: i16| state.locals.len().wrapping_add_signed(isize::from(offset) / 4);
        let address = |function: &mut Function, offset: i16| {
            function.intern(Node::Frame(function.frame_bytes + i32::from(offset)))
        };
        match (frame, self.has_frame) {
            (Frame::Enter { bytes }, true) => self.function.frame_bytes = bytes.into(),
            (Frame::Enter { bytes }, false) => {
                self.state.locals = vec![self.function.number(0); usize::from(bytes) / 4]
            }
            (Frame::Leave, _) => self.state.locals.clear(),
            (Frame::Fetch(offset), false) => self.push(self.state.locals[slot(&self.state, offset)]),
            (Frame::Store(offset), false) => {
                let index = slot(&self.state, offset);
                self.state.locals[index] = self.pop();
            }
            (Frame::Fetch(offset), true) => {
                let address = address(&mut self.function, offset);
                let value = self.load(address, Size::Long, Place::Stack);
                self.push(value);
            }
            (Frame::Store(offset), true) => {
                let arguments = [address(&mut self.function, offset), self.pop()];
                self.emit(Action::Store(Size::Long, Place::Stack), &arguments, 0);
            }
            (Frame::Address(offset), _) => {
                let address = address(&mut self.function, offset);
                self.push(address);
            }
        }
    }

    fn primitive(&mut self, primitive: Primitive) {
        let place = |volatile| if volatile { Place::Volatile } else { Place::Unknown };
        match primitive {
            Primitive::Dup => _ = self.step(Step::Pick(0)),
            Primitive::Over => _ = self.step(Step::Pick(1)),
            Primitive::Swap => _ = self.step(Step::Roll(1)),
            Primitive::Rot => _ = self.step(Step::Roll(2)),
            Primitive::Drop => _ = self.pop(),
            Primitive::Pick | Primitive::Roll => {
                let depth = self.pop();
                self.hold_exactly(0);
                if primitive == Primitive::Roll {
                    self.emit(Action::Call(Callee::Roll), &[self.pointer(), depth], 0);
                    return;
                }
                let offset = self.function.with_number(Arithmetic::ShiftLeft, depth, 2);
                let address = self.function.binary(Arithmetic::Add, self.pointer(), offset);
                let value = self.load(address, Size::Long, Place::Stack);
                self.push(value);
            }
            Primitive::Arithmetic(op) => {
                let operands = self.pop_many(2);
                self.push_node(Node::Binary(op, operands[0], operands[1]));
            }
            Primitive::Compare(comparison) => {
                let operands = self.pop_many(2);
                self.push_node(Node::Compare(comparison, operands[0], operands[1]));
            }
            Primitive::Wide(wide) => {
                let operands = self.pop_many(wide.inputs());
                let pair = self
                    .function
                    .intern(Node::Wide(wide, [operands[0], operands[1], operands[wide.inputs() - 1]]));
                (0..2).for_each(|part| self.push_node(Node::Part(pair, part)));
            }
            Primitive::Fetch { size, volatile } => {
                let address = self.pop();
                let is_exec_base =
                    size == Size::Long && self.function.number_of(address) == Some(EXEC_BASE_POINTER);
                let value =
                    self.load(address, size, if is_exec_base { Place::Fixed } else { place(volatile) });
                self.push(value);
            }
            Primitive::Store { size, volatile } => {
                let operands = self.pop_many(2);
                self.emit(Action::Store(size, place(volatile)), &[operands[1], operands[0]], 0);
            }
            Primitive::Block(op) => {
                let operands = self.pop_many(3);
                let from = if op == BlockOp::Fill { Place::Fixed } else { Place::Unknown };
                self.emit(Action::Block { op, from, to: Place::Unknown }, &operands, 0);
            }
            Primitive::ToReturn => {
                let value = self.pop();
                self.state.returns.push(value);
            }
            Primitive::FromReturn => self.state.cells.extend(self.state.returns.pop()),
            Primitive::Unloop => _ = self.state.loops.pop(),
            Primitive::Index(level) => {
                self.push(self.state.loops[self.state.loops.len() - 1 - usize::from(level)].index)
            }
            Primitive::Execute => {
                let address = self.pop();
                self.call_with_stack(Callee::Classic, Some(address));
            }
            Primitive::EmptyStack => {
                let variable = self
                    .program
                    .symbols
                    .resolve(Cell::address(self.program.image.dictionary.stack_base_variable));
                let variable = self.function.constant(variable);
                let base = self.load(variable, Size::Long, Place::Unknown);
                self.state.cells.clear();
                self.state.pointer = Some(self.offset(base, -4));
            }
            _ => unreachable!("stack code holds no {primitive:?}"),
        }
    }
}

/// For each block, how many cells are used from there on before the stack next has to be in memory.
fn cells_wanted(program: &Program, code: &StackCode, order: &[usize]) -> Vec<u32> {
    let needs = |block: &StackBlock, afterwards: u32| {
        let afterwards = afterwards + u32::from(matches!(block.end, End::Branch { .. }));
        block.steps.iter().rev().fold(afterwards, |wanted, (step, _)| match step.effect(program) {
            Effect::Fixed { inputs, outputs } => inputs + wanted.saturating_sub(outputs),
            Effect::NoReturn { inputs } => inputs,
            Effect::Unknown => 1 + u32::from(matches!(step, Step::Primitive(Primitive::Execute))),
        })
    };
    let mut wanted = vec![0; code.blocks.len()];
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for &index in order.iter().rev() {
            let block = &code.blocks[index];
            let new = needs(block, block.end.successors().map(|next| wanted[next]).max().unwrap_or(1))
                .min(MOST_CELLS_AT_JOIN);
            is_settled &= std::mem::replace(&mut wanted[index], new) == new;
        }
    }
    // The limit is reached by loops that eat into the stack, for which more cells would not help.
    wanted.into_iter().map(|cells| if cells == MOST_CELLS_AT_JOIN { 1 } else { cells }).collect()
}
