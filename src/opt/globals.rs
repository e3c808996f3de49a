//! What the whole program does with each object.
//!
//! An object is *private* if its address is only ever offset, compared and accessed: never stored,
//! passed on, mixed with other addresses, or seen by classic code. Then every access to it is known. A
//! private object that nothing writes is constant, and writes to one that nothing reads can go. This
//! pass also marks each access with the object that it touches, for the passes that follow.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::{Constant, Program};
use crate::image::{Arithmetic, BlockOp, Cell};
use crate::ir::{
    Action, BlockId, Cfg, Function, Instruction, Liveness, Module, Node, Place, Value, use_counts,
};
use crate::isa::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    Undecided,
    Object(u32),
    Frame,
    /// A number, or an address of unknown origin.
    Other,
}

/// Returns the functions that have changed.
pub fn apply_globals(module: &mut Module, program: &Program) -> Vec<usize> {
    let in_use = module.in_use();
    let mut escapes = Escapes::default();
    let cfgs: Vec<_> = in_use.iter().map(|&index| Cfg::edges_only(&module.functions[index])).collect();
    let sources: Vec<_> =
        in_use.iter().zip(&cfgs).map(|(&index, cfg)| escapes.trace(&module.functions[index], cfg)).collect();
    escapes.add_outside_uses(module, program);

    let mut changed = vec![false; in_use.len()];
    let mut written = FxHashSet::default();
    for (position, &index) in in_use.iter().enumerate() {
        let function = &mut module.functions[index];
        changed[position] = mark_places(function, &sources[position], &escapes.escaped);
        written.extend(
            function.instructions().filter_map(|instruction| changed_object(function, instruction, program)),
        );
    }
    let read = objects_read(module, &in_use, &cfgs);
    for (position, &index) in in_use.iter().enumerate() {
        changed[position] |= remove_accesses(&mut module.functions[index], program, &written, &read);
    }
    in_use.into_iter().zip(changed).filter_map(|(index, changed)| changed.then_some(index)).collect()
}

#[derive(Default)]
struct Escapes {
    escaped: FxHashSet<u32>,
    mentioned: FxHashSet<u32>,
}

impl Escapes {
    fn escape(&mut self, source: Source) {
        if let Source::Object(key) = source {
            self.escaped.insert(key);
        }
    }

    /// Finds where each value points, and notes the objects that get out of sight.
    fn trace(&mut self, function: &Function, cfg: &Cfg) -> Vec<Source> {
        let sources = sources(function, cfg);
        let counts = use_counts(function);
        for value in function.values().filter(|value| counts[value.index()] > 0) {
            self.mentioned.extend(function.constant_of(value).and_then(Constant::object));
            match function[value] {
                Node::Compare(..) => {}
                Node::Binary(Arithmetic::Sub, a, b) if sources[a.index()] == sources[b.index()] => {}
                node => {
                    let operands = node.operands().map(|operand| sources[operand.index()]);
                    operands
                        .filter(|&source| source != sources[value.index()])
                        .for_each(|source| self.escape(source));
                }
            }
        }
        for block in &function.blocks {
            for instruction in &block.instructions {
                let addresses = match instruction.action {
                    Action::Load(_, Place::Volatile | Place::Stack)
                    | Action::Store(_, Place::Volatile | Place::Stack)
                    | Action::Call(_) => 0,
                    Action::Block { op: BlockOp::Move | BlockOp::CopyUpward, .. } => 2,
                    _ => 1,
                };
                instruction.arguments[addresses..]
                    .iter()
                    .for_each(|value| self.escape(sources[value.index()]));
            }
            if block.exit.edges().is_empty() {
                block.exit.operands().iter().for_each(|value| self.escape(sources[value.index()]));
            }
            for edge in block.exit.edges() {
                let pairs = edge.arguments.iter().zip(&function[edge.target].parameters);
                let lost = pairs
                    .filter(|(argument, parameter)| sources[argument.index()] != sources[parameter.index()]);
                lost.for_each(|(argument, _)| self.escape(sources[argument.index()]));
            }
        }
        sources
    }

    /// Adds what classic code, the linker, data and interrupts can reach.
    fn add_outside_uses(&mut self, module: &Module, program: &Program) {
        let classic = program.routines.iter().filter(|routine| routine.code.is_none());
        self.escaped.extend(classic.flat_map(|routine| program.objects_named_by(routine)));
        let is_exposed = |object: &crate::flow::Object| {
            object.island.is_some()
                || object.token.is_some()
                || object.has_header
                || object.in_chip_memory
                || object.is_near_code
        };
        self.escaped
            .extend(program.objects.iter().filter(|(_, object)| is_exposed(object)).map(|(&key, _)| key));

        // C may call an exported word at any time, and its entry sets S0.
        let dictionary = &program.image.dictionary;
        let has_exports = dictionary.exports().next().is_some();
        self.escaped.extend(has_exports.then_some(dictionary.stack_base_variable));

        // Machine code whose address is handed out may be an interrupt, and may call any classic entry.
        if has_exports
            || program.has_machine_code
                && program.routines.iter().any(|routine| routine.has_raw_bytes && routine.is_token)
        {
            for component in module.bottom_up(module.classic_entries.values().copied()) {
                let nodes = component.members.into_iter().flat_map(|index| &module.functions[index].nodes);
                self.escaped.extend(nodes.filter_map(|node| {
                    if let Node::Constant(constant) = node { constant.object() } else { None }
                }));
            }
        }

        let mut waiting: Vec<_> = self.escaped.union(&self.mentioned).copied().collect();
        while let Some(key) = waiting.pop() {
            let pointers = program.objects.get(&key).into_iter().flat_map(|object| &object.pointers);
            waiting.extend(
                pointers
                    .filter_map(|(_, constant)| constant.object())
                    .filter(|&key| self.escaped.insert(key)),
            );
        }
    }
}

fn sources(function: &Function, cfg: &Cfg) -> Vec<Source> {
    let mut sources = vec![Source::Other; function.nodes.len()];
    let joins = || {
        cfg.order[1..].iter().flat_map(|&block| {
            function[block].parameters.iter().enumerate().map(move |(index, &value)| (block, index, value))
        })
    };
    joins().for_each(|(_, _, parameter)| sources[parameter.index()] = Source::Undecided);
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for value in function.values() {
            sources[value.index()] = match function[value] {
                Node::Defined => continue,
                Node::Constant(constant) => constant.object().map_or(Source::Other, Source::Object),
                Node::Frame(_) => Source::Frame,
                Node::Binary(op @ (Arithmetic::Add | Arithmetic::Sub), a, b) => {
                    match (sources[a.index()], sources[b.index()]) {
                        (Source::Undecided, _) | (_, Source::Undecided) => Source::Undecided,
                        (base, Source::Other) => base,
                        (Source::Other, base) if op == Arithmetic::Add => base,
                        _ => Source::Other,
                    }
                }
                _ => Source::Other,
            };
        }
        for (block, index, parameter) in joins() {
            let old = sources[parameter.index()];
            let passed =
                cfg.incoming_edges(function, block).map(|edge| sources[edge.arguments[index].index()]);
            let new = passed.fold(old, |a, b| match (a, b) {
                (Source::Undecided, only) | (only, Source::Undecided) => only,
                _ if a == b => a,
                _ => Source::Other,
            });
            is_settled &= new == old;
            sources[parameter.index()] = new;
        }
    }
    sources
}

/// Returns whether a load that had to stay can now go.
fn mark_places(function: &mut Function, sources: &[Source], escaped: &FxHashSet<u32>) -> bool {
    let counts = use_counts(function);
    let mut frees_load = false;
    for instruction in function.blocks.iter_mut().flat_map(|block| &mut block.instructions) {
        let arguments = &instruction.arguments;
        let mark = |place: &mut Place, address: usize| {
            *place = match (*place, sources[arguments[address].index()]) {
                (Place::Volatile | Place::Stack | Place::Fixed, _) => *place,
                (_, Source::Object(key)) if !escaped.contains(&key) => Place::Private(key),
                (_, Source::Object(key)) => Place::Shared(key),
                (_, Source::Frame) => Place::Stack,
                _ => Place::Unknown,
            }
        };
        match &mut instruction.action {
            Action::Load(_, place) | Action::Store(_, place) => mark(place, 0),
            Action::Block { op: BlockOp::Fill, to, .. } => mark(to, 0),
            Action::Block { from, to, .. } => {
                mark(from, 0);
                mark(to, 1);
            }
            Action::Call(_) => {}
        }
        frees_load |= instruction.is_removable() && counts[instruction.results[0].index()] == 0;
    }
    frees_load
}

fn written_object(instruction: &Instruction) -> Option<u32> {
    match instruction.action {
        Action::Store(_, Place::Private(key)) | Action::Block { to: Place::Private(key), .. } => Some(key),
        _ => None,
    }
}

/// The private object that an instruction may leave different from how it started.
fn changed_object(function: &Function, instruction: &Instruction, program: &Program) -> Option<u32> {
    let key = written_object(instruction)?;
    let Action::Store(size, _) = instruction.action else { return Some(key) };
    let stored = function.constant_of(instruction.arguments[1]);
    (stored.is_none() || stored != first_value(function, instruction.arguments[0], size, program))
        .then_some(key)
}

/// What is at a constant address when the program starts.
fn first_value(function: &Function, address: Value, size: Size, program: &Program) -> Option<Constant> {
    let constant = function.constant_of(address)?;
    let key = constant.object()?;
    let (object, at) = (program.objects.get(&key)?, key.checked_add_signed(constant.offset)?);
    if at < key || at.checked_add(size.bytes())? > object.end || size != Size::Byte && !at.is_multiple_of(2) {
        return None;
    }
    let first_overlapping = object.pointers.partition_point(|&(place, _)| place + 4 <= at);
    match object.pointers.get(first_overlapping) {
        Some(&(place, pointer)) if place < at + size.bytes() => {
            (place == at && size == Size::Long).then_some(pointer)
        }
        _ => {
            let bits = program
                .image
                .bytes(at, size.bytes())
                .ok()?
                .iter()
                .fold(0, |bits, &byte| bits << 8 | i32::from(byte));
            Some(program.symbols.resolve(Cell::number(bits)))
        }
    }
}

/// The private objects whose contents can matter. A load that only feeds stores to objects which
/// nothing reads does not count, so a counter that is never looked at costs nothing.
fn objects_read(module: &Module, in_use: &[usize], cfgs: &[Cfg]) -> FxHashSet<u32> {
    let functions: Vec<_> = in_use.iter().map(|&index| &module.functions[index]).collect();
    let mut liveness: Vec<_> = functions.iter().map(|function| Liveness::empty(function)).collect();
    let mut writers: FxHashMap<u32, Vec<(usize, &Instruction)>> = FxHashMap::default();
    let (mut needed, mut found) = (Vec::new(), Vec::new());
    let note_load = |found: &mut Vec<u32>, instruction: &Instruction| {
        if let Action::Load(_, Place::Private(key)) | Action::Block { from: Place::Private(key), .. } =
            instruction.action
        {
            found.push(key);
        }
    };
    for (position, function) in functions.iter().enumerate() {
        for instruction in function.instructions().filter(|instruction| !instruction.is_removable()) {
            match written_object(instruction) {
                Some(key) => writers.entry(key).or_default().push((position, instruction)),
                None => needed.push((position, instruction)),
            }
        }
        let tested = function.blocks.iter().flat_map(|block| block.exit.operands()).copied();
        liveness[position].mark(function, &cfgs[position], tested, |load| note_load(&mut found, load));
    }
    let mut read = FxHashSet::default();
    loop {
        needed.extend(
            found.drain(..).filter(|&key| read.insert(key)).filter_map(|key| writers.remove(&key)).flatten(),
        );
        let Some((position, instruction)) = needed.pop() else { return read };
        note_load(&mut found, instruction);
        let arguments = instruction.arguments.iter().copied();
        liveness[position]
            .mark(functions[position], &cfgs[position], arguments, |load| note_load(&mut found, load));
    }
}

fn remove_accesses(
    function: &mut Function,
    program: &Program,
    written: &FxHashSet<u32>,
    read: &FxHashSet<u32>,
) -> bool {
    let mut has_changed = false;
    for block in (0..function.blocks.len() as u32).map(BlockId) {
        let mut instructions = std::mem::take(&mut function[block].instructions);
        let count = instructions.len();
        instructions.retain(|instruction| match instruction.action {
            Action::Load(size, Place::Private(key)) if !written.contains(&key) => {
                let Some(constant) = first_value(function, instruction.arguments[0], size, program) else {
                    return true;
                };
                let value = function.constant(constant);
                function.replace(instruction.results[0], value);
                false
            }
            _ => written_object(instruction).is_none_or(|key| written.contains(&key) && read.contains(&key)),
        });
        has_changed |= instructions.len() < count;
        function[block].instructions = instructions;
    }
    has_changed
}
