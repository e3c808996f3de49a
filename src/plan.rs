//! Which passes run, and which of them are dumped and checked.

use std::cell::RefCell;
use std::fmt::{self, Write};
use std::str::FromStr;

/// What the optimiser aims for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// Classic code throughout.
    None,
    /// The fewest cycles.
    #[default]
    Speed,
    /// The fewest bytes.
    Size,
}

impl Level {
    pub const ALL: [Level; 3] = [Level::None, Level::Speed, Level::Size];
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["-O0", "-O2", "-Os"][*self as usize])
    }
}

macro_rules! passes {
    ($($variant:ident $name:literal $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass { $($variant),* }

        impl Pass {
            /// Every pass with its name and what it does, in the order in which they first run.
            pub const ALL: &[(Pass, &str, &str)] = &[$((Pass::$variant, $name, $meaning)),*];
        }
    };
}

passes! {
    Defers "defers" "Call the target of a DEFER that nothing re-vectors";
    Expand "expand" "Copy tiny words, and small ones of varying effect, into their callers";
    Effects "effects" "Infer stack effects; without it every word passes its stack in memory";
    Ssa "ssa" "Turn stack cells into values; without it every word stays classic";
    Fold "fold" "Fold constants and algebraic identities";
    DeadCode "dead-code" "Remove values, loads and block parameters that nothing uses";
    Inline "inline" "Inline small words, and words that are called once";
    Thread "thread" "Branch on comparisons directly, not on the flags they make";
    Globals "globals" "Fold variables that nothing writes, and drop those that nothing reads";
    Signatures "signatures" "Drop constant and unused arguments and results";
    Recursion "recursion" "Turn recursion at the end of a word into a loop";
    Forward "forward" "Reuse a value that was just loaded or stored";
    Promote "promote" "Keep private variables in registers during loops";
    Ranges "ranges" "Simplify what the ranges of values decide";
    Unroll "unroll" "Repeat the body of a short loop whose count is known";
    Induction "induction" "Step pointers through arrays, and count loops down";
    Hoist "hoist" "Move invariant values out of loops";
    Narrow "narrow" "Use 8-bit and 16-bit instructions where they give the same result";
    Select "select" "Use addressing modes, memory operands and jump tables";
    Allocate "allocate" "Keep values in registers; without it they live on the return stack";
    Peephole "peephole" "Reuse condition codes, and merge neighbouring instructions";
    Relax "relax" "Use short branches, and reach data through PC and A5";
}

impl fmt::Display for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Pass::ALL[*self as usize].1)
    }
}

impl FromStr for Pass {
    type Err = String;

    fn from_str(name: &str) -> Result<Pass, String> {
        let found = Pass::ALL.iter().find(|entry| entry.1 == name);
        found.map(|entry| entry.0).ok_or_else(|| format!("there is no pass `{name}`"))
    }
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub level: Level,
    pub disabled: Vec<Pass>,
    pub dumped: Vec<Pass>,
    /// Dumps show only the words of these names, if there are any.
    pub dumped_words: Vec<String>,
    /// Whether the result of every pass is checked.
    pub verify: bool,
    pub dumps: RefCell<String>,
}

impl Default for Plan {
    fn default() -> Plan {
        Plan {
            level: Level::default(),
            disabled: Vec::new(),
            dumped: Vec::new(),
            dumped_words: Vec::new(),
            verify: cfg!(debug_assertions),
            dumps: RefCell::default(),
        }
    }
}

/// A pass has left something that its checker refuses. This is a fault of the compiler.
#[derive(Debug, thiserror::Error)]
#[error("internal error: after the pass `{pass}`, in {word}: {problem}")]
pub struct Broken {
    pub pass: Pass,
    pub word: String,
    pub problem: String,
}

impl Plan {
    pub fn runs(&self, pass: Pass) -> bool {
        let is_needed = matches!(pass, Pass::Allocate | Pass::Relax);
        (self.level != Level::None || is_needed) && !self.disabled.contains(&pass)
    }

    pub fn favours_speed(&self) -> bool {
        self.level == Level::Speed
    }

    /// Dumps a word as a pass has left it, and checks it, as far as the plan asks for either.
    pub fn after(
        &self,
        pass: Pass,
        word: &str,
        text: impl FnOnce() -> String,
        check: impl FnOnce() -> Result<(), String>,
    ) -> Result<(), Broken> {
        let is_chosen = || self.dumped_words.iter().any(|name| name.eq_ignore_ascii_case(word));
        if self.dumped.contains(&pass) && (self.dumped_words.is_empty() || is_chosen()) {
            let _ = writeln!(self.dumps.borrow_mut(), "== {word} after {pass}\n{}", text());
        }
        match self.verify {
            true => check().map_err(|problem| Broken { pass, word: word.into(), problem }),
            false => Ok(()),
        }
    }
}
