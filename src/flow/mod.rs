//! From the dictionary image to a program: what is reachable, and how each word can be compiled.
//!
//! Starting at the entry, [`discover`] follows code and tagged cells to find every routine and datum
//! that can be needed. [`return_stack`] then finds the routines that must stay classic, because they
//! or their callees look at return addresses, loop registers or the stack's memory. The others become
//! [`StackCode`], whose effects [`effect`] infers.

mod depth;
mod discover;
mod effect;
mod imbalance;
mod lift;
mod live;
mod origin;
mod return_stack;
mod size;
mod stack_code;
mod symbol;
mod thread;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub use effect::{Effect, starts_afresh};
pub use imbalance::Imbalance;
pub use lift::{Item, ItemKind};
pub use origin::{Origin, Origins};
pub use return_stack::needs_classic_caller;
pub use stack_code::{End, StackBlock, StackCode, Step};
pub use symbol::{Constant, Symbol, Symbols};

use crate::host::Startup;
use crate::image::{Cell, Image, Op, Primitive};
use crate::plan::{Broken, Pass, Plan};
use crate::source::{Diagnostic, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoutineId(pub usize);

/// Where the compiled code is to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Executable,
    /// Inside the compiler, on the image itself.
    Live,
}

/// Code that can be called: a word, a DOES> part, or nameless code.
pub struct Routine {
    pub entry: u32,
    pub name: String,
    /// In address order. With machine code or inline data, these are all the bytes around the entry.
    pub items: Vec<Item>,
    pub has_raw_bytes: bool,
    /// Whether its address is kept somewhere, so that EXECUTE or the system may call it.
    pub is_token: bool,
    /// `None` if the routine stays classic.
    pub code: Option<StackCode>,
    pub effect: Effect,
}

impl Routine {
    fn new(image: &Image, entry: u32, items: Vec<Item>, has_raw_bytes: bool) -> Routine {
        let name = image.dictionary.name_at(entry);
        let is_does_part = image.dictionary.word_at(entry).is_some_and(|word| word.xt != entry);
        let name = if is_does_part { format!("{name}-DOES>") } else { name };
        Routine { entry, name, items, has_raw_bytes, is_token: false, code: None, effect: Effect::Unknown }
    }

    pub fn item_around(&self, address: u32) -> Option<&Item> {
        let item = &self.items[self.items.partition_point(|item| item.at <= address).checked_sub(1)?];
        (address < item.next).then_some(item)
    }
}

/// Bytes of the dictionary that are kept as they are.
#[derive(Clone, Debug)]
pub struct Object {
    pub start: u32,
    pub end: u32,
    /// The addresses among its cells, with where each is.
    pub pointers: Vec<(u32, Constant)>,
    /// Where the object holds the execution token of its word, which becomes a jump to the code.
    pub token: Option<u32>,
    pub has_header: bool,
    /// Objects that must keep their distance share the lowest key among them here.
    pub island: Option<u32>,
    pub alignment_mask: u32,
    pub in_chip_memory: bool,
    /// Machine code reaches it relative to the PC.
    pub is_near_code: bool,
}

pub struct Program<'a> {
    pub image: &'a Image,
    pub symbols: Symbols<'a>,
    pub routines: Vec<Routine>,
    by_entry: FxHashMap<u32, RoutineId>,
    /// By the address that their symbol stands for.
    pub objects: BTreeMap<u32, Object>,
    pub startup: Startup,
    pub origins: Origins,
    pub has_machine_code: bool,
    /// Some routine returns elsewhere than to its caller, past whatever would restore registers.
    pub has_irregular_returns: bool,
    /// Some routine unwinds the return stack through others.
    pub has_unwinding: bool,
}

impl<'a> Program<'a> {
    fn new(image: &'a Image, startup: Startup, stage: Stage) -> Program<'a> {
        Program {
            image,
            symbols: Symbols::new(image, stage),
            routines: Vec::new(),
            by_entry: FxHashMap::default(),
            objects: BTreeMap::new(),
            startup,
            origins: Origins::default(),
            has_machine_code: false,
            has_irregular_returns: false,
            has_unwinding: false,
        }
    }

    /// The code at `entry` and all that it calls, to be run inside the compiler.
    pub fn live(image: &'a Image, entry: u32) -> Option<Program<'a>> {
        live::discover(image, entry)
    }

    pub fn is_live(&self) -> bool {
        self.symbols.stage == Stage::Live
    }

    /// Whether classic code may count on A4 being zero. A prompt can lay machine code at any time.
    pub fn needs_origin(&self) -> bool {
        self.has_machine_code || self.image.dictionary.kept.is_some()
    }

    /// Whether the token of a word is a few instructions that push its body, and not a jump to a routine.
    pub fn is_plain_child(&self, xt: u32) -> bool {
        self.image.dictionary.kept.is_some()
            && self.image.piece_at(xt).is_some_and(|piece| piece.op == Op::Child { does: None })
            && !self.objects.contains_key(&xt)
    }

    /// The routine that runs when `address` is called.
    pub fn routine_at(&self, address: u32) -> Option<RoutineId> {
        self.by_entry.get(&address).copied()
    }

    pub fn routine(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0]
    }

    /// The objects that a routine's own items refer to.
    pub fn objects_named_by(&self, routine: &Routine) -> Vec<u32> {
        let mut cells = Vec::new();
        for item in &routine.items {
            match item.kind {
                ItemKind::Op(Op::Literal(cell)) => cells.push(cell),
                ItemKind::Op(Op::Text { .. } | Op::Child { .. }) => {
                    cells.extend(self.image.piece_at(item.at).map(|piece| Cell::address(piece.end())))
                }
                ItemKind::Op(Op::Primitive(Primitive::EmptyStack)) => {
                    cells.push(Cell::address(self.image.dictionary.stack_base_variable))
                }
                ItemKind::Instruction(_) | ItemKind::Data => {
                    cells.extend((item.at..item.next).step_by(2).filter_map(|at| self.image.cell(at).ok()))
                }
                _ => cells.extend(item.callee().map(Cell::address)),
            }
        }
        cells.into_iter().filter_map(|cell| self.symbols.resolve(cell).object()).collect()
    }

    /// Finds all that `startup` can reach. What is wrong with it is added to `diagnostics`.
    pub fn discover(
        image: &'a Image,
        sources: &Sources,
        startup: Startup,
        plan: &Plan,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Program<'a> {
        discover::discover(image, sources, startup, &[], plan, diagnostics)
    }

    /// Finds all that some words can reach, to be analysed but not compiled.
    pub fn of_words(image: &'a Image, sources: &Sources, words: &[u32], plan: &Plan) -> Program<'a> {
        let entry = image.dictionary.primitives[&Primitive::Dup];
        let startup = Startup { entry, ..Startup::default() };
        discover::discover(image, sources, startup, words, plan, &mut Vec::new())
    }

    /// Decides how each routine is compiled.
    pub fn analyse(&mut self, plan: &Plan) -> Result<(), Broken> {
        for routine in &self.routines {
            plan.after(Pass::Defers, &routine.name, || lift::describe(self, &routine.items), || Ok(()))?;
        }
        let is_optimisable = return_stack::classify(self, plan);
        effect::infer(self, &is_optimisable, plan)
    }
}
