//! Writes random Forth programs that end, stay inside their data, and print nothing but numbers.
//!
//! Each line of a definition is a statement that is complete in itself, which makes cutting down easy.

use crate::vocabulary::{
    ADDRESS_LOOPS, CONDITIONS, COUNTED_LOOPS, EDGES, IRREGULAR, OPEN_LOOPS, PHRASES, PRELUDE, Phrases,
};

struct Word {
    inputs: usize,
    outputs: usize,
    /// Roughly how many statements one call runs.
    cost: usize,
    /// What a caller says before the name: a recursive word takes its depth on top of its inputs.
    prefix: &'static str,
}

#[derive(Clone, Default)]
struct Scope {
    depth: usize,
    loops: usize,
    nesting: usize,
    /// How many times the statements here run for each call.
    repeats: usize,
    locals: usize,
    /// Whether something other than a DO loop is on the return stack.
    is_parked: bool,
    /// The depth that the innermost loop must be left with.
    loop_depth: usize,
    outputs: usize,
}

struct Generator {
    state: u64,
    text: String,
    words: Vec<Word>,
    cost: usize,
    /// One statement in so many is irregular.
    regularity: usize,
}

pub fn program(seed: u64) -> String {
    let mut generator =
        Generator { state: seed, text: PRELUDE.into(), words: Vec::new(), cost: 0, regularity: 0 };
    generator.regularity = generator.pick(&[8, 60, usize::MAX, usize::MAX]);
    (0..2 + generator.below(5)).for_each(|_| generator.word());
    generator.line(": main ( -- ) no-commas");
    for index in 0..generator.words.len() {
        for _ in 0..1 + generator.below(3) {
            let argument = generator.pick(&["# ", "# unknown ", "# unknown ", "$ unknown "]);
            let Word { inputs, outputs, prefix, .. } = generator.words[index];
            let (arguments, printing) = (argument.repeat(inputs), ". ".repeat(outputs));
            generator.line(&format!("{arguments}{prefix}w{index} {printing}sum ?"));
        }
    }
    generator.line("96 0 do bytes i + c@ mix open i + c@ mix loop  16 0 do i cells16 @ mix loop");
    generator.line("grid 128 total mix");
    generator.line("v0 ? v1 ? v2 ? v3 ? counter . sum ? cr ;");
    generator.text
}

impl Generator {
    /// SplitMix64, so that a seed gives the same program for ever.
    fn next(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn number(&mut self) -> i32 {
        match self.below(5) {
            0 => self.next() as i32,
            1 => self.next() as i32 >> self.below(32),
            2 => self.below(40) as i32 - 10,
            _ => self.pick(&EDGES),
        }
    }

    fn line(&mut self, template: &str) {
        let words: Vec<_> = template.split(' ').collect();
        for (position, &word) in words.iter().enumerate() {
            let word = match word {
                "#" => self.number().to_string(),
                "$" if position == 0 || words[position - 1] != "[" => self.below(32).to_string(),
                _ => word.into(),
            };
            self.text += &word;
            self.text.push(if position + 1 == words.len() { '\n' } else { ' ' });
        }
    }

    fn word(&mut self) {
        let (inputs, outputs) = (self.below(5), self.below(4));
        let mut scope = Scope { depth: inputs, repeats: 1, outputs, ..Scope::default() };
        self.cost = 0;
        self.line(&format!(": w{}", self.words.len()));
        if self.below(6) == 0 {
            return self.recursive_word(scope, inputs);
        }
        if self.below(3) == 0 {
            // Even an empty list opens a frame, which BAIL must not meet.
            scope.locals = (inputs + self.below(10)).max(1);
            let names: Vec<_> = (0..scope.locals).map(|index| format!("l{index}")).collect();
            self.line(&format!("{{ {} | {} -- }}", names[..inputs].join(" "), names[inputs..].join(" ")));
            names[inputs..].iter().for_each(|name| self.line(&format!("# -> {name}")));
            scope.depth = 0;
        }
        let count = 3 + self.below(22);
        self.block(&mut scope, count, outputs);
        self.line(";");
        self.words.push(Word { inputs, outputs, cost: self.cost, prefix: "" });
    }

    fn recursive_word(&mut self, start: Scope, inputs: usize) {
        let calls = 1 + self.below(2);
        let mut scope = Scope { nesting: 1, is_parked: true, repeats: 4 * calls * calls, ..start.clone() };
        self.line(&format!("dup 0> if 1-{}", [" >r", " dup>r >r"][calls - 1]));
        for _ in 0..calls {
            let (count, kept) = (self.below(5), self.below(2));
            self.block(&mut scope, count, inputs + kept);
            self.line("r> recurse");
            scope.depth = start.outputs + kept;
        }
        let count = self.pick(&[0, 0, 3]);
        self.block(&mut scope, count, start.outputs);
        self.line("else drop");
        self.inner(&Scope { repeats: scope.repeats, ..start }, start.outputs);
        self.line("then ;");
        let prefix = self.pick(&["3 ", "v1 @ 3 and "]);
        self.words.push(Word { inputs, outputs: start.outputs, cost: self.cost, prefix });
    }

    fn block(&mut self, scope: &mut Scope, count: usize, final_depth: usize) {
        (0..count).for_each(|_| self.statement(scope));
        self.settle(scope, final_depth);
    }

    fn settle(&mut self, scope: &mut Scope, depth: usize) {
        while scope.depth != depth {
            let phrase = match scope.depth {
                have if have < depth => self.pick(&["#", "v1 @", "# unknown"]),
                1 => "mix",
                _ => self.pick(&["+", "xor", "mix", "-"]),
            };
            scope.depth = if scope.depth < depth { scope.depth + 1 } else { scope.depth - 1 };
            self.line(phrase);
        }
    }

    fn inner(&mut self, scope: &Scope, final_depth: usize) {
        let count = self.below(7);
        self.block(&mut Scope { nesting: scope.nesting + 1, ..scope.clone() }, count, final_depth);
    }

    fn phrase(&mut self, scope: &mut Scope, groups: &[Phrases]) {
        // The groups with most phrases come up most.
        let weighted: Vec<_> =
            groups.iter().flat_map(|group| std::iter::repeat_n(*group, 2 + group.2.len().min(12))).collect();
        let (inputs, outputs, phrases) = self.pick(&weighted);
        if scope.depth + outputs <= 14 {
            self.settle(scope, scope.depth.max(inputs));
            let phrase = self.pick(phrases);
            self.line(phrase);
            scope.depth = scope.depth - inputs + outputs;
        }
    }

    fn statement(&mut self, scope: &mut Scope) {
        self.cost += scope.repeats;
        let may_nest = scope.nesting < 3 && scope.depth > 0;
        let may_leave = may_nest && !scope.is_parked;
        match self.below(40) {
            _ if self.below(self.regularity) == 0 => self.irregular(scope),
            0..=2 if may_nest => self.conditional(scope),
            3..=5 if scope.nesting < 3 && scope.repeats < 60 => self.counted_loop(scope),
            6 if may_nest && scope.repeats < 60 => self.open_loop(scope),
            7 if may_nest => self.case(scope),
            8 if may_nest => {
                self.line(">r");
                self.inner(
                    &Scope { depth: scope.depth - 1, is_parked: true, loops: 0, ..scope.clone() },
                    scope.depth - 1,
                );
                let taking = self.pick(&["r>", "r@ r> +"]);
                self.line(taking);
            }
            28 if may_nest && scope.repeats < 60 => self.address_loop(scope),
            9 if may_leave => self.leave_early(scope, scope.outputs, "return then"),
            10 if may_leave && scope.loops > 0 => self.leave_early(scope, scope.loop_depth, "leave then"),
            11..=13 if !self.words.is_empty() => self.call(scope),
            14..=19 if scope.loops > 0 => {
                let uses = [
                    "i",
                    "i",
                    "i 15 and cells16 @",
                    "i 31 and bytes + c@",
                    if scope.loops > 1 { "j" } else { "i 3 *" },
                ];
                let phrase = self.pick(&uses);
                self.line(phrase);
                scope.depth += 1;
            }
            20..=27 if scope.locals > 0 => {
                let (local, change) = (
                    self.below(scope.locals),
                    if scope.depth > 0 { self.pick(&["", "", "-> ", "+-> "]) } else { "" },
                );
                self.line(&format!("{change}l{local}"));
                scope.depth = if change.is_empty() { scope.depth + 1 } else { scope.depth - 1 };
            }
            _ => self.phrase(scope, PHRASES),
        }
    }

    fn irregular(&mut self, scope: &mut Scope) {
        match self.below(6) {
            0 if scope.loops > 0 => self.line("outer-index mix"),
            1 if scope.nesting == 0 && scope.locals == 0 && scope.depth == scope.outputs => {
                self.line("v0 @ 1 and bail")
            }
            2 if scope.locals > 0 => self.line("3 no@ l0 yes@ hidden +!"),
            _ => self.phrase(scope, IRREGULAR),
        }
    }

    fn call(&mut self, scope: &mut Scope) {
        let index = self.below(self.words.len());
        let Word { inputs, outputs, cost, prefix } = self.words[index];
        if cost * scope.repeats < 1500 {
            self.settle(scope, scope.depth.max(inputs));
            let is_indirect = self.below(self.regularity.min(1 << 20)) < 3;
            let call = if is_indirect { format!("' w{index} hidden execute") } else { format!("w{index}") };
            self.line(&format!("{prefix}{call}"));
            scope.depth = scope.depth - inputs + outputs;
            self.cost += cost * scope.repeats;
        }
    }

    fn test(&mut self, then: &str) {
        let condition = self.pick(&CONDITIONS);
        self.line(&format!("{condition} {then}"));
    }

    fn conditional(&mut self, scope: &mut Scope) {
        self.test("if");
        let (has_else, change) = (self.below(2) == 0, self.below(3));
        let depth = if has_else { scope.depth + change - 1 } else { scope.depth };
        self.inner(scope, depth);
        if has_else {
            self.line("else");
            self.inner(scope, depth);
        }
        self.line("then");
        scope.depth = depth;
    }

    fn leave_early(&mut self, scope: &Scope, depth: usize, ending: &str) {
        self.test("if");
        self.settle(&mut scope.clone(), depth);
        self.line(ending);
    }

    fn counted_loop(&mut self, scope: &mut Scope) {
        let (start, end, access) = self.pick(COUNTED_LOOPS);
        self.line(start);
        let walk = self.pick(&["@ mix", "c@ mix", "w@ mix", "i swap !", "i swap c!", "1 swap +!", "drop"]);
        self.line(&format!("{access} {walk}"));
        let body = Scope {
            loops: scope.loops + 1,
            repeats: scope.repeats * 6,
            loop_depth: scope.depth,
            ..scope.clone()
        };
        self.inner(&body, scope.depth);
        self.line(end);
    }

    fn address_loop(&mut self, scope: &mut Scope) {
        let (start, end) = self.pick(ADDRESS_LOOPS);
        let access =
            self.pick(&["i @ +", "i w@ xor", "dup i w!", "dup i c@ + i 1+ c!", "i @ dup mix i 2+ w!"]);
        self.line(start);
        self.line(access);
        self.inner(&Scope { loops: 0, repeats: scope.repeats * 6, ..scope.clone() }, scope.depth);
        self.line(end);
    }

    fn open_loop(&mut self, scope: &mut Scope) {
        let (start, end) = self.pick(OPEN_LOOPS);
        self.line(start);
        self.inner(
            &Scope { is_parked: true, loops: 0, repeats: scope.repeats * 4, ..scope.clone() },
            scope.depth,
        );
        self.line(end);
    }

    fn case(&mut self, scope: &mut Scope) {
        let (selector, first) = self.pick(&[
            ("dup 7 and", 0),
            ("dup 15 and", 2),
            ("dup", -2),
            ("dup 7 and 65533 +", 65533),
            ("dup b->s", -3),
        ]);
        self.line(&format!("{selector} case"));
        let mut key = first;
        for _ in 0..self.below(10) {
            self.line(&format!("{key} of"));
            self.inner(&Scope { nesting: scope.nesting.max(2), ..scope.clone() }, scope.depth);
            self.line("endof");
            key += self.pick(&[1, 1, 1, 2]);
        }
        self.line("endcase");
    }
}
