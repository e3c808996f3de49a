//! Whatever would crash a real Amiga stops the run with its name.

use std::io::{self, Write};

use jforthc::amiga::{Config, Cpu, Fault, Kickstart, Launch, Machine};
use jforthc::isa::Reg;

use crate::rig::{OPEN_DOS, program, return_code, return_code_on, run_on};

#[track_caller]
fn assert_fault(config: Config, source: &str, expected: &str) {
    let message = run_on(config, source).unwrap_err().to_string();
    assert!(message.contains(expected), "`{source}` gave `{message}`");
}

#[test]
fn each_fault_is_named() {
    let block = "moveq #16,d0 | moveq #0,d1 | move.l 4,a6 | jsr AllocMem(a6) | move.l d0,a2";
    let free = "move.l a2,a1 | moveq #16,d0 | jsr FreeMem(a6)";
    for (source, expected) in [
        ("nop | move.w $E80001,d0", "the odd address $00E80001 (hunk 0, offset $2)"),
        ("lea 0(pc),a0 | jmp 1(a0)", "address error"),
        ("nop | illegal", "illegal instruction $4AFC (hunk 0, offset $2)"),
        ("dc.w $7100", "illegal instruction $7100"),
        ("dc.w $A123", "illegal instruction $A123"),
        ("dc.w $49C0", "illegal instruction $49C0"),
        ("moveq #0,d1 | divu d1,d0", "division by zero (hunk 0, offset $2)"),
        ("divu $100000,d0", "wild read at $00100000"),
        ("divu 0,d0", "wild read at $00000000"),
        ("moveq #-1,d0 | chk #5,d0", "CHK"),
        ("trap #3", "TRAP #3"),
        ("move #$2700,sr", "privilege violation"),
        ("move.l 0,d0", "wild read at $00000000: low memory"),
        ("move.l d0,4", "wild write at $00000004: low memory"),
        ("move.b (a3),d0", "wild read"),
        ("nop | jsr $100000", "wild jump to $00100000: this memory is not allocated (hunk 0, offset $2)"),
        ("nop | nop | nop | nop", "wild jump"),
        ("again: bsr.w again", "stack overflow"),
        ("lea -30000(sp),sp | move.l d0,(sp)", "stack overflow"),
        ("again: bra.w again", "still running after 10000000 cycles"),
        (&format!("{block} | move.b d0,16(a2)"), "wild write"),
        (&format!("{block} | move.w 16(a2),d0"), "wild read"),
        (&format!("{block} | movem.l (a2),d0-d4"), "wild read"),
        (&format!("{block} | {free} | move.l (a2),d0"), "this memory has been freed"),
        (&format!("{block} | {free} | {free}"), "bad call of FreeMem"),
        ("move.l 4,a5 | jsr Forbid(a5)", "A6 is not the base of exec.library"),
        ("move.l 4,a6 | jsr AddTask(a6)", "AddTask of exec.library is not available"),
        ("move.l 4,a6 | jsr -134(a6)", "exec.library has no function at offset -134"),
        ("move.l 4,a6 | moveq #64,d0 | jsr Wait(a6)", "Wait can never end"),
        ("move.l 4,a6 | moveq #7,d7 | jsr Alert(a6)", "alert $00000007"),
    ] {
        assert_fault(Config::default(), source, expected);
    }
}

#[test]
fn words_that_the_cpu_reads_and_drops_are_no_fault() {
    assert_eq!(return_code("nop | nop | moveq #3,d0 | rts"), 3);
    let source = "moveq #8,d0 | move.l #$10000,d1 | move.l 4,a6 | jsr AllocMem(a6)
        move.l d0,a0 | movem.l (a0)+,d0-d1 | rts";
    assert_eq!(return_code(source), 0);
}

#[test]
fn a_68020_reads_no_word_beyond_a_movem() {
    let source =
        "moveq #8,d0 | moveq #0,d1 | move.l 4,a6 | jsr AllocMem(a6) | move.l d0,a0 | movem.w (a0),d0-d4";
    assert_fault(Config { cpu: Cpu::M68020, ..Config::default() }, source, "wild read");
}

#[test]
fn stop_lasts_until_the_next_frame_if_that_can_interrupt() {
    let source = |status| {
        format!(
            "lea idle(pc),a5 | move.l 4,a6 | jsr Supervisor(a6) | moveq #0,d0 | move.b $BFE801,d0 | rts
            idle: stop #{status} | stop #{status} | rte"
        )
    };
    assert_eq!(return_code(&source("$2000")), 2);
    assert_fault(Config::default(), &source("$2700"), "STOP can never end");
}

#[test]
fn later_processors_allow_more() {
    let source = "move.l #$180,-(sp) | move.w 1(sp),d1 | move.l (sp)+,d0 | dc.w $49C0 | rts";
    for cpu in [Cpu::M68020, Cpu::M68030, Cpu::M68040] {
        assert_eq!(return_code_on(cpu, source), -128);
    }
    assert_fault(Config { cpu: Cpu::M68010, ..Config::default() }, source, "at an odd address");
}

#[test]
fn kickstart_13_refuses_newer_functions() {
    let config = Config { kickstart: Kickstart::V13, ..Config::default() };
    let expected = "CacheClearU of exec.library needs version 3";
    assert_fault(config, "move.l 4,a6 | jsr CacheClearU(a6)", expected);
}

#[test]
fn a_machine_goes_on_after_a_fault() {
    let mut machine = Machine::new(Config::default());
    let loaded = machine.start(&program("moveq #0,d1 | divu d1,d0 | moveq #9,d0 | rts"), b"").unwrap();
    let sp = machine.register(Reg::SP);
    machine.step().unwrap();
    for _ in 0..2000 {
        assert_eq!(machine.step(), Err(Fault::DivisionByZero));
    }
    assert_eq!((machine.pc(), machine.register(Reg::SP)), (loaded.hunks[0].start + 2, sp));
    machine.jump(machine.pc() + 2);
    while !machine.has_returned() {
        machine.step().unwrap();
    }
    assert_eq!(machine.finish().unwrap().return_code, 9);
}

#[test]
fn a_closed_pipe_ends_the_run() {
    let (reader, mut writer) = io::pipe().unwrap();
    drop(reader);
    assert!(writer.write(b"x").is_err());
    let source =
        format!("{OPEN_DOS} jsr Output(a6) | move.l d0,d1 | move.l sp,d2 | moveq #1,d3 | jsr Write(a6)");
    let crash = run_on(Config { output: Box::new(writer), ..Config::default() }, &source);
    assert_eq!(crash.unwrap_err().fault, Fault::BrokenPipe);
}

#[test]
fn workbench_wants_its_message_taken_and_replied() {
    let workbench = || Config { launch: Launch::Workbench, ..Config::default() };
    let take = "move.l 4,a6 | sub.l a1,a1 | jsr FindTask(a6) | move.l d0,a2 | lea 92(a2),a0
        jsr WaitPort(a6) | lea 92(a2),a0 | jsr GetMsg(a6) | move.l d0,a3 |";
    let forbid = "move.l 4,a6 | jsr Forbid(a6) |";
    let reply = "move.l a3,a1 | jsr ReplyMsg(a6) |";
    // The output handle, pr_CLI and the number of arguments add up to 1.
    let proper = format!(
        "{take} {OPEN_DOS} jsr Output(a6) | move.l d0,d7 | add.l 172(a2),d7 | add.l 28(a3),d7
        {forbid} {reply} move.l d7,d0 | rts"
    );
    assert_eq!(run_on(workbench(), &proper).unwrap().return_code, 1);
    assert_fault(workbench(), &format!("{OPEN_DOS} jsr Output(a6)"), "before taking");
    assert_fault(workbench(), &format!("{take} {forbid} rts"), "without ReplyMsg");
    assert_fault(workbench(), &format!("{take} {reply} rts"), "Forbid");
    assert_fault(workbench(), &format!("{take} {forbid} {reply} jsr Permit(a6) | rts"), "Forbid");
    let output = "move.l a4,a6 | jsr Output(a6)";
    assert_fault(
        workbench(),
        &format!("{take} {OPEN_DOS} move.l a6,a4 | {forbid} {reply} {output}"),
        "after its ReplyMsg",
    );
    let unlock = format!("{take} {OPEN_DOS} move.l 36(a3),a0 | move.l (a0),d1 | jsr UnLock(a6)");
    assert_fault(workbench(), &unlock, "belongs to Workbench");
}
