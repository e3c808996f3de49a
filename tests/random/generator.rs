//! Writes random Forth programs that end, stay inside their data, and print nothing but numbers.
//!
//! Each line of a definition is a statement that is complete in itself, which makes cutting down easy.

const PRELUDE: &str = "include? { ju:locals
variable v0  variable v1  variable v2  variable v3  variable shared  variable pointer  variable sum
77 v1 !  -5 v2 !  9 value counter  16 array cells16  create bytes 96 allot  create open 96 allot
create table 3 , -70000 , 255 , 65536 , -1 , 12 , 32768 , 7 ,
shared pointer !  defer hook  defer steady  ' negate is hook  ' 2* is steady
: mix ( x -- ) sum @ 31 * + sum ! ;
: unknown ( x -- x ) pointer @ ! shared @ ;
create slot 0 , slot ,
: hidden ( addr -- addr ) slot cell+ @ ! slot @ ;
: bail ( flag -- ) if rdrop then ;
: outer-index ( -- n ) i ;
: maybe ( x -- y z true | false ) dup 1 and if dup 3 + true else drop false then ;
";

#[rustfmt::skip]
const EDGES: [i32; 26] = [
    0, 1, -1, 2, 3, 7, 8, 9, 10, 15, 16, 17, 31, 127, 128, -128, 255, 256, 32767, 32768, -32768, 65535, 65536, 100_000,
    i32::MAX, i32::MIN,
];

/// Phrases, by how many cells they take and leave. `#` is a number, and `$` a small one.
#[rustfmt::skip]
const PHRASES: &[(usize, usize, &[&str])] = &[
    (0, 1, &["#", "#", "# unknown", "v0 @", "v1 @", "v2 @", "v3 @", "shared @", "counter", "v0 c@", "v1 2+ w@", "bytes $ + c@", "open $ + c@", "3 cells16 @"]),
    (1, 0, &["mix", "mix", "drop", "v0 !", "v1 !", "v2 +!", "v3 +!", "v0 3 + c!", "v1 w!", "shared !", "pointer @ +!", "-> counter", "+-> counter", "bytes $ + c!", "open hidden $ + c!", "5 cells16 !", "v3 @ xor v3 !"]),
    (1, 1, &[
        "negate", "abs", "comp", "0=", "0<", "0>", "1+", "1-", "2*", "2/", "u2/", "cells", "cell/", "w->s", "b->s", "word-swap", "byte-swap",
        "255 and", "65535 and", "15 and", "32767 and", "# and", "# or", "# xor", "# +", "# -", "# swap -", "# *", "$ *", "# /", "$ /", "# mod", "$ mod",
        "$ +shift", "$ -shift", "$ negate ashift", "# shift", "# <", "# >", "# =", "# u<", "# min", "# max", "dup *", "unknown", "hook", "steady",
        "15 and cells16 @", "63 and bytes + c@", "62 and bytes + w@", "60 and open + @", "62 and open hidden + w@ w->s", "7 and cells table + @",
        "dup $ +shift swap 32 over 31 and - -shift or", "dup 5 +shift swap 27 -shift or", "# # within?", "?dup 0= if # then", "maybe if + else # then",
    ]),
    (1, 2, &["dup", "dup", "$ /mod", "s->d", "0 $ 1+ u/"]),
    (2, 0, &["15 and cells16 !", "15 and cells16 +!", "63 and bytes + c!", "62 and bytes + w!", "60 and open + +!", "63 and open hidden + c!", "63 and bytes + dup c@ rot xor swap c!", "31 and bytes + swap 63 and # fill", "31 and bytes + open $ + rot 63 and move", "31 and open + open $ + rot 63 and cmove", "31 and open + open $ + rot 63 and move"]),
    (2, 1, &["+", "+", "-", "-", "*", "and", "or", "xor", "/", "mod", "min", "max", "<", ">", "=", "<=", ">=", "u<", "u>", "+shift", "-shift", "31 and negate ashift", "15 and +shift", "nip", "w*", "uw*", "255 and swap 255 and *", "255 and 1+ swap 65535 and swap /", "255 and 1+ swap w->s swap mod"]),
    (2, 2, &["swap", "swap", "/mod", "u*", "m*", "dnegate", ">r 1+ r>"]),
    (2, 3, &["over", "over", "tuck"]),
    (2, 4, &["2dup"]),
    (3, 1, &["*/", "within?"]),
    (3, 2, &["u/"]),
    (3, 3, &["rot", "-rot", "2 roll"]),
    (3, 4, &["2 pick"]),
    (4, 2, &["d+", "d-"]),
    (4, 4, &["2swap", "3 roll"]),
    (4, 5, &["3 pick"]),
    (6, 7, &["5 pick"]),
    (6, 6, &["5 roll"]),
];

/// Phrases that make a word classic, or its stack effect unknown.
#[rustfmt::skip]
const IRREGULAR: &[(usize, usize, &[&str])] = &[
    (1, 1, &["[ $ 4487 w, ]", "[ $ e99f w, ]", "' 1+ hidden execute", "dup 1 and if ' 2/ else ' comp then is hook", "depth depth - +", "3 and dup>r 0 do i loop 0 r> 0 do + loop"]),
    (2, 2, &["sp@ @ +", "over 1 and roll"]),
    (3, 3, &["1 and pick", "3 x>r 3 xr>"]),
];

const CONDITIONS: [&str; 9] = [
    "dup",
    "dup 0<",
    "dup 1 and",
    "dup 128 and",
    "dup # <",
    "dup 255 and $ 8 * >",
    "dup # u>",
    "dup 3 and 0= over # > and",
    "dup 0< v0 @ 4 and or",
];

struct Word {
    inputs: usize,
    outputs: usize,
    /// Roughly how many statements one call runs.
    cost: usize,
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
            let Word { inputs, outputs, .. } = generator.words[index];
            generator.line(&format!("{}w{index} {}sum ?", argument.repeat(inputs), ". ".repeat(outputs)));
        }
    }
    generator.line("96 0 do bytes i + c@ mix open i + c@ mix loop  16 0 do i cells16 @ mix loop");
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
        self.words.push(Word { inputs, outputs, cost: self.cost });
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

    fn phrase(&mut self, scope: &mut Scope, groups: &[(usize, usize, &[&str])]) {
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
        let Word { inputs, outputs, cost } = self.words[index];
        if cost * scope.repeats < 1500 {
            self.settle(scope, scope.depth.max(inputs));
            let is_indirect = self.below(self.regularity.min(1 << 20)) < 3;
            self.line(&if is_indirect { format!("' w{index} hidden execute") } else { format!("w{index}") });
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
        #[rustfmt::skip]
        let (start, end, access) = self.pick(&[
            ("5 0 do", "loop", "i cells16"), ("v1 @ 7 and 0 do", "loop", "i cells16"), ("4 unknown -2 do", "loop", "i 2+ cells16"),
            ("v0 @ 7 and v2 @ 3 and do", "loop", "i cells open +"), ("12 0 do", "2 +loop", "i bytes +"), ("v3 @ 15 and 0 do", "4 +loop", "i bytes +"),
            ("v1 @ 15 and 1 do", "3 +loop", "i cells16"), ("0 5 -do", "1 -loop", "i cells16"), ("-3 9 -do", "-4 +loop", "i 3 + cells open +"),
            ("9 0 do", "v2 @ 3 and 1+ +loop", "i cells16"), ("3 -1 -do", "loop", "i 1+ 2* bytes +"), ("2147483647 unknown 2147483640 do", "3 +loop", "v3"),
            ("32770 32765 do", "loop", "i 32765 - cells16"), ("65538 65533 do", "loop", "i 65533 - 2* open +"), ("# unknown dup 4 + swap do", "loop", "v2"),
        ]);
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

    fn open_loop(&mut self, scope: &mut Scope) {
        let (start, end) = self.pick(&[
            ("dup 3 and 1+ begin >r", "r> 1- dup 0= until drop"),
            ("dup 3 and begin ?dup while >r", "r> 1- repeat"),
            ("0 begin dup 3 < while >r", "r> 1+ repeat mix"),
            ("3 begin >r", "r> 1- dup -1 = until drop"),
            ("bytes begin count mix dup bytes 4 + u< while >r", "r> repeat drop"),
        ]);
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
