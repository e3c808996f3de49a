//! The optimiser's intermediate representation: SSA with block parameters and floating values.
//!
//! Blocks hold only what has an effect or must keep its order: loads, stores, calls. Pure values are
//! [`Node`]s that belong to no block; equal ones are made only once, and the code generator decides
//! where each is computed. A node may be used wherever the parameters and results that it is made of
//! are defined. Values are 32 bits wide, and a comparison gives -1 or 0.

mod build;
mod cfg;
mod fold;
mod linear;
mod live;
mod print;
mod ranges;
mod verify;

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use build::build;
pub use cfg::{Cfg, Loop};
pub use linear::Linear;
pub use live::{Definition, Liveness, use_counts};
pub use ranges::{Range, Ranges};

use crate::flow::{Constant, Origin, RoutineId};
use crate::image::{Arithmetic, BlockOp, Comparison, LibraryCall, Wide};
use crate::isa::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl BlockId {
    pub const ENTRY: BlockId = BlockId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub type Values = SmallVec<[Value; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(Constant),
    /// An address in the function's own frame.
    Frame(i32),
    /// A block's parameter or an instruction's result.
    Defined,
    /// Stands for another value until the function is next simplified.
    Alias(Value),
    Binary(Arithmetic, Value, Value),
    Compare(Comparison, Value, Value),
    SignExtend(Size, Value),
    RotateLeft(Value, u8),
    /// Both results of an operation; only `Part` can use it. Unused operands repeat the second.
    Wide(Wide, [Value; 3]),
    Part(Value, u8),
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = Value> {
        let (values, count) = match self {
            Node::Constant(_) | Node::Frame(_) | Node::Defined => ([Value(0); 3], 0),
            Node::Alias(a) | Node::SignExtend(_, a) | Node::RotateLeft(a, _) | Node::Part(a, _) => {
                ([a; 3], 1)
            }
            Node::Binary(_, a, b) | Node::Compare(_, a, b) => ([a, b, b], 2),
            Node::Wide(wide, values) => (values, wide.inputs()),
        };
        values.into_iter().take(count)
    }

    pub fn map(self, mut convert: impl FnMut(Value) -> Value) -> Node {
        match self {
            Node::Constant(_) | Node::Frame(_) | Node::Defined => self,
            Node::Alias(a) => Node::Alias(convert(a)),
            Node::Binary(op, a, b) => Node::Binary(op, convert(a), convert(b)),
            Node::Compare(comparison, a, b) => Node::Compare(comparison, convert(a), convert(b)),
            Node::SignExtend(size, a) => Node::SignExtend(size, convert(a)),
            Node::RotateLeft(a, bits) => Node::RotateLeft(convert(a), bits),
            Node::Wide(wide, values) => Node::Wide(wide, values.map(convert)),
            Node::Part(a, part) => Node::Part(convert(a), part),
        }
    }
}

/// What is known about the memory that an access touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// Anything, hardware included: such accesses keep their number, order and width.
    Unknown,
    /// Like `Unknown`, and never to be narrowed down.
    Volatile,
    /// An object whose address the program also hands around.
    Shared(u32),
    /// An object that only accesses marked like this one can touch.
    Private(u32),
    /// The part of the data stack that is in memory, or the function's frame.
    Stack,
    /// A cell that never changes.
    Fixed,
}

impl Place {
    /// Whether the access must be made exactly as written.
    pub fn is_volatile(self) -> bool {
        matches!(self, Place::Unknown | Place::Volatile)
    }

    pub fn may_overlap(self, other: Place) -> bool {
        match (self, other) {
            (Place::Fixed, _) | (_, Place::Fixed) => false,
            (Place::Private(_), _) | (_, Place::Private(_)) => self == other,
            _ => true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Function(FunctionId),
    /// `( dsp tos address -- dsp tos )` Code that follows the classic convention.
    Classic,
    /// `( arguments... base -- results... )`
    Library(LibraryCall),
    /// `( top depth -- )` ROLL on a stack that is all in memory.
    Roll,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// `( address -- x )` Zero-extends.
    Load(Size, Place),
    /// `( address x -- )`
    Store(Size, Place),
    /// With the primitive's own arguments, and the places that it reads and writes.
    Block {
        op: BlockOp,
        from: Place,
        to: Place,
    },
    Call(Callee),
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub action: Action,
    pub arguments: Values,
    pub results: Values,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub target: BlockId,
    pub arguments: Values,
}

impl Edge {
    pub fn to(target: BlockId) -> Edge {
        Edge { target, arguments: Values::new() }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Exit {
    Jump(Edge),
    /// The first edge is taken if the value is not zero.
    Branch(Value, [Edge; 2]),
    Return(Values),
    /// Ends the program with a return code.
    Terminate(Value),
    /// The last call does not return.
    #[default]
    Unreachable,
}

impl Exit {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_ref(edge),
            Exit::Branch(_, edges) => edges,
            _ => &[],
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_mut(edge),
            Exit::Branch(_, edges) => edges,
            _ => &mut [],
        }
    }

    /// The values that it uses, other than the arguments of its edges.
    pub fn operands(&self) -> &[Value] {
        match self {
            Exit::Branch(value, _) | Exit::Terminate(value) => std::slice::from_ref(value),
            Exit::Return(values) => values,
            _ => &[],
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub parameters: Values,
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
    pub exit_origin: Origin,
}

impl Block {
    /// Every value that the block uses.
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        let arguments = self.instructions.iter().flat_map(|instruction| &instruction.arguments);
        let passed = self.exit.edges().iter().flat_map(|edge| &edge.arguments);
        arguments.chain(self.exit.operands()).chain(passed).copied()
    }

    pub fn change_uses(&mut self, mut change: impl FnMut(Value) -> Value) {
        let mut change = |value: &mut Value| *value = change(*value);
        self.instructions.iter_mut().flat_map(|instruction| &mut instruction.arguments).for_each(&mut change);
        match &mut self.exit {
            Exit::Branch(value, _) | Exit::Terminate(value) => change(value),
            Exit::Return(values) => values.iter_mut().for_each(&mut change),
            _ => {}
        }
        self.exit.edges_mut().iter_mut().flat_map(|edge| &mut edge.arguments).for_each(change);
    }

    /// Every value that the block defines.
    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        self.parameters
            .iter()
            .chain(self.instructions.iter().flat_map(|instruction| &instruction.results))
            .copied()
    }

    pub fn change_definitions(&mut self, mut change: impl FnMut(Value) -> Value) {
        let results = self.instructions.iter_mut().flat_map(|instruction| &mut instruction.results);
        self.parameters.iter_mut().chain(results).for_each(|value| *value = change(*value));
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Convention {
    /// Arguments and results go in whichever registers suit the function.
    #[default]
    Free,
    /// `( dsp tos -- dsp tos )` The way in for classic code.
    Classic,
    /// `( command-line length -- code )` The way in for the system.
    Startup,
}

/// The parameters of block 0, which nothing leads back to, are the function's arguments.
#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    pub convention: Convention,
    pub blocks: Vec<Block>,
    pub nodes: Vec<Node>,
    pub node_origins: Vec<Origin>,
    interned: FxHashMap<Node, Value>,
    /// Where the nodes that are made next come from.
    pub origin: Origin,
    pub frame_bytes: i32,
}

impl Index<Value> for Function {
    type Output = Node;
    fn index(&self, value: Value) -> &Node {
        &self.nodes[value.index()]
    }
}

impl Index<BlockId> for Function {
    type Output = Block;
    fn index(&self, block: BlockId) -> &Block {
        &self.blocks[block.index()]
    }
}

impl IndexMut<BlockId> for Function {
    fn index_mut(&mut self, block: BlockId) -> &mut Block {
        &mut self.blocks[block.index()]
    }
}

impl Function {
    /// A function of the same name and frame, with no blocks yet.
    pub fn emptied(&self) -> Function {
        Function {
            name: self.name.clone(),
            convention: self.convention,
            frame_bytes: self.frame_bytes,
            nodes: Vec::with_capacity(self.nodes.len()),
            node_origins: Vec::with_capacity(self.nodes.len()),
            interned: FxHashMap::with_capacity_and_hasher(self.interned.len(), Default::default()),
            ..Function::default()
        }
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = Value> + use<> {
        (0..self.nodes.len() as u32).map(Value)
    }

    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len() as u32).map(BlockId)
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.iter().flat_map(|block| &block.instructions)
    }

    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.instructions().filter_map(|instruction| match instruction.action {
            Action::Call(Callee::Function(id)) => Some(id),
            _ => None,
        })
    }

    pub fn add_block(&mut self) -> BlockId {
        self.blocks.push(Block { exit_origin: self.origin, ..Block::default() });
        BlockId(self.blocks.len() as u32 - 1)
    }

    /// A new value, even if an equal one exists.
    pub fn add_node(&mut self, node: Node) -> Value {
        self.nodes.push(node);
        self.node_origins.push(self.origin);
        Value(self.nodes.len() as u32 - 1)
    }

    /// A new value for a parameter or a result.
    pub fn define(&mut self) -> Value {
        self.add_node(Node::Defined)
    }

    pub fn add_parameter(&mut self, block: BlockId) -> Value {
        let value = self.define();
        self[block].parameters.push(value);
        value
    }

    /// The value of a pure node, exactly as it is given.
    pub fn intern(&mut self, node: Node) -> Value {
        let next = Value(self.nodes.len() as u32);
        let value = *self.interned.entry(node).or_insert(next);
        if value == next { self.add_node(node) } else { value }
    }

    /// Makes every use of `old` a use of `new`.
    pub fn replace(&mut self, old: Value, new: Value) {
        if old != self.resolved(new) {
            self.nodes[old.index()] = Node::Alias(new);
        }
    }

    /// The value that `value` stands for.
    pub fn resolved(&self, mut value: Value) -> Value {
        while let Node::Alias(other) = self[value] {
            value = other;
        }
        value
    }

    pub fn append(&mut self, block: BlockId, action: Action, arguments: &[Value], results: usize) -> Values {
        let results: Values = (0..results).map(|_| self.define()).collect();
        let instruction = Instruction {
            action,
            arguments: arguments.into(),
            results: results.clone(),
            origin: self.origin,
        };
        self[block].instructions.push(instruction);
        results
    }

    /// Puts a new block on an edge, and returns it.
    pub fn split_edge(&mut self, from: BlockId, edge: usize) -> BlockId {
        self.origin = self[from].exit_origin;
        let middle = self.add_block();
        self[middle].exit =
            Exit::Jump(std::mem::replace(&mut self[from].exit.edges_mut()[edge], Edge::to(middle)));
        middle
    }

    pub fn constant_of(&self, value: Value) -> Option<Constant> {
        match self[value] {
            Node::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn number_of(&self, value: Value) -> Option<i32> {
        self.constant_of(value)?.as_number()
    }

    /// A value as something else plus a number.
    pub fn split_offset(&self, value: Value) -> (Value, i32) {
        match self[value] {
            Node::Binary(Arithmetic::Add, base, offset) => {
                self.number_of(offset).map_or((value, 0), |offset| (base, offset))
            }
            _ => (value, 0),
        }
    }
}

/// The whole program. A routine's own function has the routine's index, if it is optimised.
pub struct Module {
    pub functions: Vec<Function>,
    pub startup: FunctionId,
    /// The way in for classic code, for each optimised routine that needs one.
    pub classic_entries: std::collections::BTreeMap<RoutineId, FunctionId>,
}

impl Module {
    pub fn roots(&self) -> impl Iterator<Item = FunctionId> {
        self.classic_entries.values().copied().chain([self.startup])
    }

    /// The functions that `roots` lead to, callees first.
    pub fn bottom_up(&self, roots: impl Iterator<Item = FunctionId>) -> Vec<crate::graph::Component> {
        let callees = |index: usize| self.functions[index].callees().map(|id| id.0).collect();
        crate::graph::components_bottom_up(self.functions.len(), roots.map(|id| id.0), callees)
    }

    /// The indices of the functions that are in use, callees first.
    pub fn in_use(&self) -> Vec<usize> {
        self.bottom_up(self.roots()).into_iter().flat_map(|component| component.members).collect()
    }
}
