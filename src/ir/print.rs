//! The text form of a function. Each pure value is shown before its first use.

use std::fmt::{self, Write};

use super::{Action, Callee, Cfg, Edge, Exit, Function, Node, Value};

struct Printer<'a> {
    function: &'a Function,
    callee_name: &'a dyn Fn(usize) -> String,
    is_shown: Vec<bool>,
    text: String,
}

impl Function {
    pub fn describe(&self, callee_name: &dyn Fn(usize) -> String) -> String {
        let mut printer = Printer {
            function: self,
            callee_name,
            is_shown: vec![false; self.nodes.len()],
            text: String::new(),
        };
        let _ = printer.blocks();
        printer.text
    }
}

impl Printer<'_> {
    fn blocks(&mut self) -> fmt::Result {
        for id in Cfg::edges_only(self.function).order {
            let block = &self.function[id];
            let parameters = self.list(&block.parameters);
            writeln!(self.text, "b{}({parameters}):", id.0)?;
            for instruction in &block.instructions {
                let action = match instruction.action {
                    Action::Load(size, place) => format!("load.{} {place:x?}", size.bits()),
                    Action::Store(size, place) => format!("store.{} {place:x?}", size.bits()),
                    Action::Block { op, .. } => format!("{op:?}"),
                    Action::Call(Callee::Function(id)) => format!("call {}", (self.callee_name)(id.0)),
                    Action::Call(Callee::Library(library)) => format!("library {}", library.offset),
                    Action::Call(callee) => format!("call {callee:?}"),
                };
                let (arguments, results) =
                    (self.list(&instruction.arguments), self.list(&instruction.results));
                let equals = if results.is_empty() { "" } else { " = " };
                writeln!(self.text, "    {results}{equals}{action} {arguments}")?;
            }
            let operands = self.list(block.exit.operands());
            let edges: Vec<_> = block.exit.edges().iter().map(|edge| self.edge(edge)).collect();
            let verb = match block.exit {
                Exit::Jump(_) => "jump",
                Exit::Branch(..) => "branch",
                Exit::Return(_) => "return",
                Exit::Terminate(_) => "terminate",
                Exit::Unreachable => "unreachable",
            };
            let words: Vec<_> =
                [verb.into(), operands].into_iter().chain(edges).filter(|word| !word.is_empty()).collect();
            writeln!(self.text, "    {}", words.join(" "))?;
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Edge) -> String {
        format!("b{}({})", edge.target.0, self.list(&edge.arguments))
    }

    fn list(&mut self, values: &[Value]) -> String {
        values.iter().map(|&value| self.name(value)).collect::<Vec<_>>().join(", ")
    }

    fn name(&mut self, value: Value) -> String {
        let node = self.function[value];
        let operation = match node {
            Node::Constant(constant) => return constant.to_string(),
            Node::Frame(offset) => return format!("frame{offset:+}"),
            Node::Alias(other) => return self.name(other),
            Node::Defined => return format!("v{}", value.0),
            Node::Binary(op, ..) => format!("{op:?}"),
            Node::Compare(comparison, ..) => format!("{comparison:?}"),
            Node::SignExtend(size, _) => format!("SignExtend.{}", size.bits()),
            Node::RotateLeft(_, bits) => format!("RotateLeft.{bits}"),
            Node::Wide(wide, _) => format!("Wide{wide:?}"),
            Node::Part(_, part) => format!("Part.{part}"),
        };
        if !std::mem::replace(&mut self.is_shown[value.index()], true) {
            let operands = self.list(&node.operands().collect::<Vec<_>>());
            let _ = writeln!(self.text, "      v{} = {operation} {operands}", value.0);
        }
        format!("v{}", value.0)
    }
}
