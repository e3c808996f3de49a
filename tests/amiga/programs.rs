//! Loading, starting and running programs; the hardware and interrupts that they meet.

use jforthc::amiga::{Capture, Change, Config, Cpu, Fault, Machine, RESERVED_BASE, command_line};
use jforthc::hunk::{Executable, Hunk, HunkKind, MAX_BSS_SIZE, MemoryKind, Relocation};
use jforthc::isa::{Reg, Size};

use crate::rig::{OPEN_DOS, Rig, assemble, code_hunk, program, return_code, return_code_on, run_on};

const FRAME: u64 = 454 * 313;

#[test]
fn cycles_are_those_of_the_programs_own_instructions() {
    let outcome = run_on(Config::default(), "move.l $4,a6 | jsr Forbid(a6) | moveq #5,d0 | rts").unwrap();
    assert_eq!((outcome.return_code, outcome.cycles), (5, 20 + 18 + 4 + 16));
}

#[test]
fn the_command_line_arrives_quoted_and_with_a_line_feed() {
    let echo =
        format!("move.l a0,d2 | move.l d0,d3 | {OPEN_DOS} jsr Output(a6) | move.l d0,d1 | jmp Write(a6)");
    let arguments = ["plain", "two words", "", "a\"b*\n", "é€"].map(String::from);
    let output = Capture::new();
    let mut machine = Machine::new(Config { output: Box::new(output.clone()), ..Config::default() });
    machine.run(&program(&echo), &command_line(&arguments), None).unwrap();
    assert_eq!(output.text(), "plain \"two words\" \"\" \"a*\"b***N\" é?\n");
    assert_eq!(machine.leaks()[0].to_string(), "dos.library was opened 1 more time(s) than it was closed");
}

#[test]
fn hunks_are_scattered_relocated_linked_and_not_cleared() {
    let code =
        Hunk { relocations: vec![Relocation { offset: 2, target: 1 }], ..code_hunk("move.l $4,d0 | rts") };
    let bytes = vec![0, 0, 0, 1, 0, 0, 0, 42];
    let data = Hunk { kind: HunkKind::Data, memory: MemoryKind::Chip, size: 16, bytes, ..Hunk::default() };
    let bss = Hunk { kind: HunkKind::Bss, size: MAX_BSS_SIZE + 4, ..Hunk::default() };
    let executable = Executable { hunks: vec![code, data, bss] };
    let mut machine = Machine::new(Config::default());
    assert_eq!(machine.run(&executable, b"", None).unwrap().return_code, 42);

    let loaded = machine.load(&executable).unwrap();
    let long = |address| machine.memory.read(address, Size::Long);
    let [code, data, bss] = &loaded.hunks[..] else { panic!() };
    assert!(data.end <= 2 << 20 && bss.end < code.start);
    assert_eq!(loaded.segment_list << 2, code.start - 4);
    assert_eq!(long(code.start - 4), Ok((data.start - 4) >> 2));
    assert_eq!(long(bss.start - 4), Ok(0));
    assert_eq!(long(bss.end - 8), Ok(0));
    assert_ne!(long(bss.end - 4).unwrap(), 0);
    assert_ne!(long(data.start + 8).unwrap(), 0);
    assert!(long(data.end).is_err());
    assert_eq!(loaded.place(data.start + 3), Some((1, 3)));
}

#[test]
fn what_cannot_be_loaded_is_refused() {
    let load = |hunk| Machine::new(Config::default()).load(&Executable { hunks: vec![hunk] }).unwrap_err();
    let relocated =
        |offset, target| Hunk { relocations: vec![Relocation { offset, target }], ..code_hunk("dc.l 0,0") };
    assert!(matches!(load(relocated(6, 0)), Fault::BadExecutable(_)));
    assert!(matches!(load(relocated(0, 1)), Fault::BadExecutable(_)));
    assert!(matches!(load(relocated(1, 0)), Fault::AddressError { .. }));
    for size in [9 << 20, u32::MAX - 3, u32::MAX] {
        assert_eq!(load(Hunk { size, ..Hunk::default() }), Fault::OutOfMemory { size });
    }
    assert!(Machine::new(Config::default()).run(&Executable::default(), b"", None).is_err());
}

#[test]
fn functions_spoil_the_scratch_registers_only() {
    let mut rig = Rig::new();
    let registers = (0..14).map(Reg::from_index);
    registers.clone().for_each(|register| rig.machine.set_register(register, 0));
    rig.call("CacheClearU", &[]);
    let spoiled: Vec<Reg> = registers.filter(|&register| rig.machine.register(register) != 0).collect();
    assert_eq!(spoiled, [Reg::D0, Reg::D1, Reg::A0, Reg::A1]);
    assert_eq!(return_code("moveq #7,d0 | move.l 4,a6 | jsr Forbid(a6) | jmp Permit(a6)"), 7);
}

#[test]
fn a_program_may_use_a_stack_of_its_own() {
    let allocate = "move.l #20000,d0 | moveq #0,d1 | move.l 4,a6 | jsr AllocMem(a6) | move.l d0,a2
        lea 20000(a2),a3 |";
    let fill = "move.w #3999,d1 | more: move.l d1,-(sp) | dbra d1,more | lea 16000(sp),sp |";
    assert_eq!(return_code(&format!("{allocate} exg a3,sp | {fill} exg a3,sp | moveq #1,d0 | rts")), 1);
    let swap = "move.l a4,a0 | jsr StackSwap(a6) |";
    let source = format!(
        "{allocate} move.l a3,-(sp) | movem.l a2-a3,-(sp) | move.l sp,a4
        {swap} {fill} {swap} lea 12(sp),sp | moveq #2,d0 | rts"
    );
    assert_eq!(return_code(&source), 2);
}

#[test]
fn exit_and_supervisor_go_where_they_should() {
    assert_eq!(return_code(&format!("{OPEN_DOS} pea 0 | moveq #20,d1 | jsr Exit(a6) | illegal")), 20);
    let source = "lea mode(pc),a5 | move.l 4,a6 | jsr Supervisor(a6) | and.l #$2000,d0 | rts
        mode: move sr,d0 | rte";
    for cpu in [Cpu::M68000, Cpu::M68010, Cpu::M68020, Cpu::M68040] {
        assert_eq!(return_code_on(cpu, source), 0x2000);
    }
}

#[test]
fn reserved_memory_runs_code_and_logs_writes() {
    let mut rig = Rig::new();
    let (target, source) = (rig.buffer(8), rig.longs(&[1, 2]));
    rig.machine.memory.record_writes(true);
    let code = rig.bytes(&assemble("move.w d0,(a2) | moveq #1,d0"));
    rig.machine.set_register(Reg::A2, target);
    rig.machine.jump(code);
    rig.machine.step().unwrap();
    assert!(rig.machine.memory.drain_writes().eq([Change::Wrote { address: target, length: 2 }]));

    // The next instruction is already prefetched, and a jump forgets it.
    rig.machine.memory.slice_mut(code + 3, 1).unwrap()[0] = 2;
    rig.machine.jump(code + 2);
    rig.machine.step().unwrap();
    assert_eq!(rig.machine.register(Reg::D0), 2);

    rig.call("CopyMem", &[source, target, 8]);
    let memory = &mut rig.machine.memory;
    assert_eq!(
        memory.drain_writes().next_back(),
        Some(Change::Copied { from: source, to: target, length: 8 })
    );
    assert!(memory.slice(RESERVED_BASE, 1 << 20).is_ok());
    for (address, length) in
        [(RESERVED_BASE + 1, 1 << 20), (RESERVED_BASE - 1, 2), (u32::MAX, 2), (target, u32::MAX)]
    {
        assert!(memory.slice(address, length).is_err());
    }
    assert!(!memory.is_allocated(target));
    assert!(memory.slice(4, 4).is_ok() && memory.slice_mut(4, 4).is_err());
}

#[test]
fn the_beam_moves_and_hardware_accesses_are_traced() {
    let outcome = run_on(Config::default(), "wait: cmp.b #100,$DFF006 | bne.w wait | rts").unwrap();
    assert_eq!(outcome.cycles / 454, 100);

    let mut machine = Machine::new(Config::default());
    machine.memory.trace_hardware(true);
    let source = "move.w #$20,$DFF096 | move.w $DFF002,d0 | btst #6,$BFE001 | rts";
    machine.run(&program(source), b"", None).unwrap();
    let trace: Vec<String> = machine.memory.drain_hardware_trace().iter().map(ToString::to_string).collect();
    assert_eq!(trace, ["write $DFF096 $0020", "read $DFF002 $03D0", "read $BFE001 $FF"]);
}

/// Runs `body` with a server installed that counts frames at (a4), and returns the count.
fn with_server(body: &str, server: &str) -> String {
    format!(
        "move.l 4,a6 | clr.l -(sp) | move.l sp,a4 | pea server(pc) | pea (a4) | lea -14(sp),sp
        moveq #5,d0 | move.l sp,a1 | jsr AddIntServer(a6) | {body}
        move.l 4,a6 | moveq #5,d0 | move.l sp,a1 | jsr RemIntServer(a6)
        lea 22(sp),sp | move.l (sp)+,d0 | rts
        server: addq.l #1,(a1) | {server} | moveq #0,d0 | rts"
    )
}

#[test]
fn a_server_runs_once_a_frame() {
    let outcome = run_on(Config::default(), &with_server("poll: cmp.l #3,(a4) | bne.w poll", "")).unwrap();
    assert_eq!((outcome.return_code, (outcome.cycles + FRAME / 2) / FRAME), (3, 3));
    assert_eq!(return_code(&with_server(&format!("{OPEN_DOS} moveq #25,d1 | jsr Delay(a6)"), "")), 25);
    let signal = "cmp.l #4,(a1) | bne.w later | move.l 276(a6),a1 | moveq #64,d0 | jsr Signal(a6) | later:";
    assert_eq!(return_code(&with_server("moveq #64,d0 | jsr Wait(a6)", signal)), 4);
}

#[test]
fn disabling_holds_the_server_back() {
    let spin = "move.w #60000,d1 | spin: dbra d1,spin";
    assert_eq!(return_code(&with_server(spin, "")), 4);
    assert_eq!(return_code(&with_server(&format!("jsr Disable(a6) | {spin} | jsr Enable(a6)"), "")), 1);
    assert_eq!(return_code(&with_server(&format!("move.w #$4000,$DFF09A | {spin}"), "")), 0);
}

#[test]
fn a_careless_server_is_a_fault() {
    let fault =
        |body: &str, server: &str| run_on(Config::default(), &with_server(body, server)).unwrap_err().fault;
    let wait = "moveq #64,d0 | jsr Wait(a6)";
    assert_eq!(fault(wait, "moveq #0,d2"), Fault::ServerChangedRegister { register: Reg::D2 });
    assert!(matches!(fault(wait, wait), Fault::BadCall { function: "Wait", .. }));
    assert!(matches!(
        fault(wait, "moveq #8,d0 | jsr AllocMem(a6)"),
        Fault::BadCall { function: "AllocMem", .. }
    ));
    assert!(matches!(
        fault(wait, &format!("{OPEN_DOS} jsr Output(a6)")),
        Fault::BadCall { function: "Output", .. }
    ));
    assert_eq!(fault("lea 26(sp),sp | rts", ""), Fault::ServerLeftInstalled);
}
