//! Two ways to drive a machine: assemble a program and run it, or call one function at a time.

use std::collections::HashMap;

use jforthc::amiga::{Capture, Config, Cpu, Crash, Fault, Kickstart, Machine, Outcome, RESERVED_BASE};
use jforthc::hunk::{Executable, Hunk};
use jforthc::isa::syntax::{Body, Context, parse_number, parse_statement};
use jforthc::isa::{Reg, Size, encode};
use jforthc::ndk;

pub const FAILED: u32 = u32::MAX;
pub const TRUE: u32 = u32::MAX;
pub const READ_WRITE: u32 = 1004;
pub const OLD_FILE: u32 = 1005;
pub const NEW_FILE: u32 = 1006;
pub const SHARED: u32 = -2i32 as u32;

/// Leaves the base of dos.library in A6.
pub const OPEN_DOS: &str = "bra.w opened | dos: dc.b 'dos.library',0 | opened: lea dos(pc),a1
    moveq #0,d0 | move.l 4,a6 | jsr OpenLibrary(a6) | move.l d0,a6 |";

fn find_function(name: &str) -> Option<(&'static str, &'static ndk::Function)> {
    let libraries = ["exec", "dos", "utility", "timer", "intuition"];
    libraries.into_iter().find_map(|library| Some((library, ndk::library(library)?.function(name)?)))
}

/// Names are labels or the offsets of library functions.
struct Names {
    labels: HashMap<String, i32>,
    is_first_pass: bool,
}

impl Context<i32> for Names {
    fn value(&mut self, text: &str) -> Result<i32, String> {
        let known = parse_number(text).or(self.labels.get(text).copied());
        let known = known.or_else(|| Some(find_function(text)?.1.offset.into()));
        known.or(self.is_first_pass.then_some(0)).ok_or(format!("{text} is undefined"))
    }
}

/// Statements are separated by `|` or a new line.
pub fn assemble(source: &str) -> Vec<u8> {
    let mut names = Names { labels: HashMap::new(), is_first_pass: true };
    let mut bytes = Vec::new();
    for is_first_pass in [true, false] {
        names.is_first_pass = is_first_pass;
        bytes.clear();
        for line in source.split(['|', '\n']) {
            let statement = parse_statement(line.trim(), &mut names).expect(line);
            names.labels.extend(statement.label.map(|label| (label, bytes.len() as i32)));
            match statement.body {
                Some(Body::Instruction(code)) => {
                    bytes.extend(encode(&code, bytes.len() as u32).expect(line).bytes())
                }
                Some(Body::Data { size, values }) => {
                    let skipped = 4 - size.bytes() as usize;
                    bytes.extend(
                        values.iter().flat_map(|value| value.to_be_bytes().into_iter().skip(skipped)),
                    );
                    bytes.resize(bytes.len().next_multiple_of(2), 0);
                }
                None => {}
            }
        }
    }
    bytes
}

pub fn code_hunk(source: &str) -> Hunk {
    let bytes = assemble(source);
    Hunk { size: bytes.len() as u32, bytes, ..Hunk::default() }
}

pub fn program(source: &str) -> Executable {
    Executable { hunks: vec![code_hunk(source)] }
}

pub fn run_on(config: Config, source: &str) -> Result<Outcome, Crash> {
    Machine::new(config).run(&program(source), b"", Some(10_000_000))
}

pub fn return_code(source: &str) -> i32 {
    return_code_on(Cpu::M68000, source)
}

pub fn return_code_on(cpu: Cpu, source: &str) -> i32 {
    let config = Config { cpu, ..Config::default() };
    run_on(config, source).unwrap().return_code
}

pub struct Rig {
    pub machine: Machine,
    pub output: Capture,
    free: u32,
}

impl Rig {
    pub fn new() -> Rig {
        Rig::with(Config::default())
    }

    pub fn on_13() -> Rig {
        Rig::with(Config { kickstart: Kickstart::V13, ..Config::default() })
    }

    pub fn with(config: Config) -> Rig {
        let output = Capture::new();
        let machine = Machine::new(Config { reserved: 1 << 20, output: Box::new(output.clone()), ..config });
        Rig { machine, output, free: RESERVED_BASE + 4 }
    }

    pub fn try_call(&mut self, name: &str, arguments: &[u32]) -> Result<u32, Fault> {
        let (library, function) = find_function(name).expect(name);
        assert_eq!(function.registers.len(), arguments.len(), "{name}");
        let machine = &mut self.machine;
        let base = machine.library_base(library).unwrap();
        machine.set_register(Reg::A6, base);
        for (&register, &value) in function.registers.iter().zip(arguments) {
            machine.set_register(register, value);
        }
        let sp = machine.register(Reg::SP) - 4;
        machine.memory.write(sp, Size::Long, RESERVED_BASE)?;
        machine.set_register(Reg::SP, sp);
        machine.jump(base.wrapping_add_signed(function.offset.into()));
        while machine.pc() != RESERVED_BASE {
            machine.step()?;
        }
        Ok(machine.register(Reg::D0))
    }

    #[track_caller]
    pub fn call(&mut self, name: &str, arguments: &[u32]) -> u32 {
        self.try_call(name, arguments).unwrap()
    }

    /// The message of the fault that a call must cause.
    #[track_caller]
    pub fn fault(&mut self, name: &str, arguments: &[u32]) -> String {
        self.try_call(name, arguments).unwrap_err().to_string()
    }

    /// Calls a function whose first argument is a string.
    #[track_caller]
    pub fn call_on(&mut self, name: &str, string: &str, arguments: &[u32]) -> u32 {
        let string = self.string(string);
        self.call(name, &[&[string], arguments].concat())
    }

    /// The IoErr of a call on a path, which must fail.
    #[track_caller]
    pub fn error(&mut self, name: &str, path: &str, arguments: &[u32]) -> u32 {
        assert_eq!(self.call_on(name, path, arguments), 0, "{name} of {path}");
        self.call("IoErr", &[])
    }

    pub fn buffer(&mut self, length: u32) -> u32 {
        let address = self.free;
        self.free += length.next_multiple_of(4);
        address
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> u32 {
        let address = self.buffer(bytes.len() as u32 + 1);
        self.machine.memory.slice_mut(address, bytes.len() as u32).unwrap().copy_from_slice(bytes);
        address
    }

    pub fn string(&mut self, string: &str) -> u32 {
        self.bytes(&string.chars().map(|c| c as u8).collect::<Vec<_>>())
    }

    pub fn longs(&mut self, longs: &[u32]) -> u32 {
        self.bytes(&longs.iter().flat_map(|long| long.to_be_bytes()).collect::<Vec<_>>())
    }

    pub fn long(&self, address: u32) -> u32 {
        self.machine.memory.read(address, Size::Long).unwrap()
    }

    pub fn text(&self, address: u32) -> String {
        self.machine.memory.string(address).unwrap().into_iter().map(char::from).collect()
    }

    pub fn make_file(&mut self, path: &str, contents: &str) {
        let (file, text) = (self.call_on("Open", path, &[NEW_FILE]), self.string(contents));
        assert_eq!(self.call("Write", &[file, text, contents.len() as u32]), contents.len() as u32);
        self.call("Close", &[file]);
    }

    pub fn make_folder(&mut self, path: &str) {
        let lock = self.call_on("CreateDir", path, &[]);
        assert_ne!(lock, 0);
        self.call("UnLock", &[lock]);
    }

    pub fn read(&mut self, file: u32, length: u32) -> String {
        let buffer = self.buffer(length + 1);
        self.call("Read", &[file, buffer, length]);
        self.text(buffer)
    }

    pub fn contents(&mut self, path: &str) -> Option<String> {
        let path: Vec<u8> = path.chars().map(|c| c as u8).collect();
        self.machine.read_file(&path).map(|bytes| String::from_utf8(bytes).unwrap())
    }

    /// The name and size of everything in a folder, as ExNext gives them.
    pub fn list(&mut self, path: &str) -> Vec<String> {
        let (lock, info) = (self.call_on("Lock", path, &[SHARED]), self.buffer(260));
        assert_eq!(self.call("Examine", &[lock, info]), TRUE);
        let mut entries = Vec::new();
        while self.call("ExNext", &[lock, info]) != 0 {
            entries.push(format!("{} {}", self.text(info + 8), self.long(info + 124)));
        }
        assert_eq!(self.call("IoErr", &[]), 232);
        self.call("UnLock", &[lock]);
        entries
    }
}
