//! The Forth variables and deferred words that the kernel itself reads and writes.

use super::{Host, Outcome};
use crate::image::{Cell, Visibility};

/// The depth of the search order.
pub const MAX_VOCABULARIES: u32 = 32;

macro_rules! variables {
    ($($variant:ident $name:literal $visibility:ident $cells:expr, $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Variable { $($variant),* }

        /// Each variable with its name, visibility, size in cells and meaning.
        pub const VARIABLES: &[(Variable, &str, Visibility, u32, &str)] =
            &[$((Variable::$variant, $name, Visibility::$visibility, $cells, $meaning)),*];
    };
}

variables! {
    Dp "DP" Public 1, "Holds HERE.";
    State "STATE" Public 1, "Non-zero while compiling.";
    Base "BASE" Public 1, "The number base.";
    Dpl "DPL" Public 1, "Digits after the point in the last number, or -1.";
    Tib "'TIB" Public 1, "Holds the address of the input line.";
    TibLength "#TIB" Public 1, "The length of the input line.";
    ToIn ">IN" Public 1, "How much of the input line has been read.";
    File "FBLK" Public 1, "Non-zero while the input comes from a file.";
    Block "BLK" Public 1, "The screen being loaded, or 0.";
    FoldCase "MAKEUCASE" Public 1, "True if WORD and PLACE fold to upper case.";
    SkipWord "SKIP-WORD?" Public 1, "True if the next WORD is to leave the text at HERE as it is.";
    NameDelimiter "CREATECHAR" Public 1, "The character that ends the name of a new word.";
    Context "CONTEXT" Public MAX_VOCABULARIES + 1, "The search order, first vocabulary first.";
    Current "CURRENT" Public 1, "The vocabulary that takes new words.";
    RevertVocabulary "REVERTVOC" Public 1, "True if `:` is to search CURRENT first.";
    StackBase "S0" Public 1, "What SP@ gives when the stack is empty.";
    ReturnBase "R0" Public 1, "The bottom of the return stack.";
    Csp "CSP" Public 1, "The stack pointer that !CSP saved.";
    MaxInline "MAX-INLINE" Public 1, "The size in bytes up to which a BOTH word is copied.";
    LoopNesting "DO-LOOP-NEST" Public 1, "How many DO loops the definition has open.";
    HasDictionary "(HAS-DICTIONARY)" Private 1, "";
    Last "(LAST)" Private 1, "";
    ForthWords "(FORTH-WORDS)" Private 2, "";
}

/// Deferred words that the kernel calls. While one holds its first value, Rust does the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vector {
    Find,
    Number,
    CompileCall,
    Header,
    Interpret,
    /// Runs before each EXIT is laid, the one of `;` included.
    BeforeExit,
    /// Runs when `;` or DOES> has ended a stretch of code.
    AfterCode,
}

/// Each vector with its name, visibility, first value, stack comment and meaning.
#[rustfmt::skip]
pub const VECTORS: [(Vector, &str, Visibility, &str, &str, &str); 7] = [
    (Vector::Find, "FIND", Visibility::Public, "(FIND-NAME)", "$name -- xt 1 | xt -1 | $name 0", "Look a name up; 1 if immediate. Deferred."),
    (Vector::Number, "NUMBER", Visibility::Public, "NOOP", "$text -- d", "Convert text, or fail. Deferred."),
    (Vector::CompileCall, "CFA,", Visibility::Public, "(CFA,)", "xt --", "Compile a word. Deferred."),
    (Vector::Header, ":CREATE", Visibility::Public, "(CREATE)", "\"name\" --", "Lay a hidden header. Deferred."),
    (Vector::Interpret, "INTERPRET", Visibility::Public, "(INTERPRET)", "--", "Interpret the rest of the line. Deferred."),
    (Vector::BeforeExit, "BEFORE-EXIT", Visibility::Private, "NOOP", "--", ""),
    (Vector::AfterCode, "AFTER-CODE", Visibility::Private, "NOOP", "--", ""),
];

#[derive(Default)]
pub struct Variables {
    pub addresses: [u32; VARIABLES.len()],
    /// The address of each vector's cell.
    pub vectors: [u32; VECTORS.len()],
    pub defaults: [Cell; VECTORS.len()],
    pub exit_xt: u32,
}

impl Host {
    #[inline]
    pub(super) fn address_of(&self, variable: Variable) -> u32 {
        self.variables.addresses[variable as usize]
    }

    #[inline]
    pub(super) fn cell_of(&self, variable: Variable) -> Cell {
        self.image.cell(self.address_of(variable)).unwrap_or_default()
    }

    #[inline]
    pub(super) fn get(&self, variable: Variable) -> u32 {
        self.cell_of(variable).unsigned()
    }

    #[inline]
    pub(super) fn set_cell(&mut self, variable: Variable, cell: Cell) -> Outcome {
        Ok(self.image.set_slot(self.address_of(variable), cell)?)
    }

    #[inline]
    pub(super) fn set(&mut self, variable: Variable, value: u32) -> Outcome {
        self.set_cell(variable, Cell::number(value as i32))
    }

    pub(super) fn set_cells(&mut self, cells: impl IntoIterator<Item = (Variable, Cell)>) -> Outcome {
        cells.into_iter().try_for_each(|(variable, cell)| self.set_cell(variable, cell))
    }

    pub(super) fn here(&self) -> u32 {
        self.get(Variable::Dp)
    }

    pub(super) fn is_compiling(&self) -> bool {
        self.get(Variable::State) != 0
    }

    /// The word in a vector, if it is not the one that the vector started with.
    pub(super) fn revectored(&self, vector: Vector) -> Option<u32> {
        let cell = self.image.cell(self.variables.vectors[vector as usize]).ok()?;
        (cell.bits != self.variables.defaults[vector as usize].bits).then_some(cell.unsigned())
    }

    /// The address of the cell that holds the newest name of the FORTH vocabulary.
    pub(super) fn forth_vocabulary(&self) -> u32 {
        self.address_of(Variable::ForthWords) + 4
    }
}
