//! Rebuilds a function without what it does not need.
//!
//! The copy goes through the folding constructors, takes only the arms that a branch can take, joins
//! blocks that follow each other, and leaves out unused values and parameters that always get the same
//! value. Afterwards every block is reachable, there are no aliases, and nodes follow their operands.

use crate::image::Comparison;
use crate::ir::{BlockId, Cfg, Edge, Exit, Function, Instruction, Liveness, Node, Value, Values};
use crate::plan::{Pass, Plan};

const MOST_ROUNDS: usize = 10;
/// How many earlier tests a branch is compared with.
const TESTS_REMEMBERED: usize = 8;

pub fn simplify(function: &mut Function, plan: &Plan) {
    for round in 0..MOST_ROUNDS {
        let has_skipped = skip_empty_blocks(function);
        let cfg = Cfg::edges_only(function);
        let has_aliased = alias_trivial_parameters(function, &cfg);
        let liveness = plan.runs(Pass::DeadCode).then(|| Liveness::new(function, &cfg));
        let copier = Copier {
            old: function,
            new: function.emptied(),
            liveness,
            folds: plan.runs(Pass::Fold),
            values: vec![None; function.nodes.len()],
            blocks: vec![None; function.blocks.len()],
            tests: Vec::new(),
            cfg,
        };
        // The last round only tidies, so that no alias is left.
        if round > 0 && !has_skipped && !has_aliased && !copier.has_work() {
            return;
        }
        *function = copier.copy();
    }
}

/// Aims edges past blocks that only jump on.
fn skip_empty_blocks(function: &mut Function) -> bool {
    let mut has_skipped = false;
    for block in function.block_ids().collect::<Vec<_>>().into_iter().rev() {
        for index in 0..function[block].exit.edges().len() {
            for _ in 0..4 {
                let target = function[block].exit.edges()[index].target;
                let passed = &function[target];
                match &passed.exit {
                    Exit::Jump(edge)
                        if passed.parameters.is_empty()
                            && passed.instructions.is_empty()
                            && edge.target != target =>
                    {
                        function[block].exit.edges_mut()[index] = edge.clone();
                        has_skipped = true;
                    }
                    _ => break,
                }
            }
        }
    }
    has_skipped
}

/// A parameter that gets only itself and one other value is that value.
fn alias_trivial_parameters(function: &mut Function, cfg: &Cfg) -> bool {
    let (mut has_aliased, mut is_settled) = (false, false);
    while !std::mem::replace(&mut is_settled, true) {
        for &block in &cfg.order[1..] {
            for index in 0..function[block].parameters.len() {
                let parameter = function[block].parameters[index];
                let passed =
                    cfg.incoming_edges(function, block).map(|edge| function.resolved(edge.arguments[index]));
                let mut others = passed.filter(|&value| value != parameter);
                let only = others.next().filter(|&first| others.all(|other| other == first));
                drop(others);
                if let Some(only) = only.filter(|_| function[parameter] == Node::Defined) {
                    function.replace(parameter, only);
                    (has_aliased, is_settled) = (true, false);
                }
            }
        }
    }
    has_aliased
}

struct Copier<'a> {
    old: &'a Function,
    new: Function,
    cfg: Cfg,
    liveness: Option<Liveness>,
    folds: bool,
    values: Vec<Option<Value>>,
    /// Where each old block is copied to, once an edge has reached it.
    blocks: Vec<Option<BlockId>>,
    /// For each new block that has one way in: the test, its outcome, and the block that made it.
    tests: Vec<Option<(Value, bool, BlockId)>>,
}

impl Copier<'_> {
    fn is_needed(&self, value: Value) -> bool {
        self.old[value] == Node::Defined
            && self.liveness.as_ref().is_none_or(|liveness| liveness.is_live(value))
    }

    fn is_kept(&self, instruction: &Instruction) -> bool {
        !instruction.is_removable() || self.is_needed(instruction.results[0])
    }

    /// Whether copying a function that has just been copied would improve it again.
    fn has_work(&self) -> bool {
        self.cfg.order.iter().any(|&id| {
            let block = &self.old[id];
            let can_join = match &block.exit {
                Exit::Jump(edge) => self.cfg.incoming(edge.target).len() == 1,
                Exit::Branch(_, [a, b]) => a == b,
                _ => false,
            };
            can_join
                || id != BlockId::ENTRY
                    && !block.parameters.iter().all(|&parameter| self.is_needed(parameter))
                || !block.instructions.iter().all(|instruction| self.is_kept(instruction))
        })
    }

    fn copy(mut self) -> Function {
        self.blocks[0] = Some(self.add_block());
        for &parameter in &self.old[BlockId::ENTRY].parameters {
            self.values[parameter.index()] = Some(self.new.add_parameter(BlockId::ENTRY));
        }
        // With a folded branch, a block may first be reached by an edge that leads back to it.
        let mut waiting = std::mem::take(&mut self.cfg.order);
        loop {
            let count = waiting.len();
            waiting.retain(|&block| {
                self.blocks[block.index()].map(|into| self.copy_block(block, into)).is_none()
            });
            if waiting.len() == count {
                return self.new;
            }
        }
    }

    fn add_block(&mut self) -> BlockId {
        self.tests.push(None);
        self.new.add_block()
    }

    fn value(&mut self, old: Value) -> Value {
        if let Some(new) = self.values[old.index()] {
            return new;
        }
        let node = self.old[old].map(|operand| self.value(operand));
        self.new.origin = self.old.node_origins[old.index()];
        let new = match node {
            Node::Alias(value) => value,
            Node::Defined => unreachable!("v{} of {} is used where it is not defined", old.0, self.old.name),
            _ if self.folds => self.new.make(node),
            _ => self.new.intern(node),
        };
        self.values[old.index()] = Some(new);
        new
    }

    fn copy_block(&mut self, id: BlockId, into: BlockId) {
        let block = &self.old[id];
        for instruction in &block.instructions {
            if !self.is_kept(instruction) {
                continue;
            }
            let arguments: Values = instruction.arguments.iter().map(|&value| self.value(value)).collect();
            self.new.origin = instruction.origin;
            let results = self.new.append(into, instruction.action, &arguments, instruction.results.len());
            for (&old, new) in instruction.results.iter().zip(results) {
                if self.old[old] == Node::Defined {
                    self.values[old.index()] = Some(new);
                }
            }
        }
        self.new[into].exit_origin = block.exit_origin;
        self.new[into].exit = match &block.exit {
            Exit::Jump(edge) => return self.jump(edge, into),
            Exit::Branch(condition, edges) => {
                let condition = self.value(*condition);
                let (condition, is_inverted) = self.canonical(condition);
                if let Some(truth) = self.outcome(condition, into) {
                    return self.jump(&edges[usize::from(truth == is_inverted)], into);
                }
                let arms = [true, false].map(|truth| {
                    let old = &edges[usize::from(truth == is_inverted)];
                    let edge = self.edge(old);
                    if self.cfg.incoming(old.target).len() == 1 {
                        self.tests[edge.target.index()] = Some((condition, truth, into));
                    }
                    edge
                });
                if arms[0] == arms[1] { Exit::Jump(arms[0].clone()) } else { Exit::Branch(condition, arms) }
            }
            Exit::Return(values) => Exit::Return(values.iter().map(|&value| self.value(value)).collect()),
            Exit::Terminate(code) => Exit::Terminate(self.value(*code)),
            Exit::Unreachable => Exit::Unreachable,
        };
    }

    fn jump(&mut self, edge: &Edge, from: BlockId) {
        match self.cfg.incoming(edge.target).len() {
            1 => self.blocks[edge.target.index()] = Some(from),
            _ => self.new[from].exit = Exit::Jump(self.edge(edge)),
        }
    }

    fn edge(&mut self, edge: &Edge) -> Edge {
        let parameters = &self.old[edge.target].parameters;
        let target = self.blocks[edge.target.index()].unwrap_or_else(|| {
            let target = self.add_block();
            for &parameter in parameters {
                if self.is_needed(parameter) {
                    self.values[parameter.index()] = Some(self.new.add_parameter(target));
                }
            }
            target
        });
        self.blocks[edge.target.index()] = Some(target);
        let mut arguments = Values::new();
        for (&parameter, &argument) in parameters.iter().zip(&edge.arguments) {
            if self.is_needed(parameter) {
                arguments.push(self.value(argument));
            }
        }
        Edge { target, arguments }
    }

    /// One form for a test and its opposite, and whether this is the opposite.
    fn canonical(&mut self, condition: Value) -> (Value, bool) {
        use Comparison::*;
        match self.new[condition] {
            _ if !self.folds => (condition, false),
            Node::Compare(comparison @ (Eq | Ne), tested, zero) if self.new.number_of(zero) == Some(0) => {
                let (tested, is_inverted) = self.canonical(tested);
                (tested, is_inverted != (comparison == Eq))
            }
            Node::Compare(comparison @ (Ne | Ge | Le | AboveOrEqual | BelowOrEqual), a, b) => {
                (self.new.compare(comparison.negated(), a, b), true)
            }
            _ => (condition, false),
        }
    }

    fn outcome(&self, condition: Value, block: BlockId) -> Option<bool> {
        if !self.folds {
            return None;
        }
        let earlier =
            std::iter::successors(self.tests[block.index()], |&(_, _, from)| self.tests[from.index()]);
        let repeated = earlier.take(TESTS_REMEMBERED).find(|test| test.0 == condition).map(|test| test.1);
        self.new.number_of(condition).map(|number| number != 0).or(repeated)
    }
}
