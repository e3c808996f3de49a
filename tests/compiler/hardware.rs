//! Memory that others can see is left alone.

use jforthc::amiga::Config;
use jforthc::hunk::HunkKind;
use jforthc::isa::{self, Mnemonic};
use jforthc::plan::Level;

use crate::support::{CYCLE_LIMIT, build, build_and_run, machine, plan};

#[test]
fn hardware_accesses_keep_their_number_order_and_width() {
    let program = "$ dff000 constant custom  variable where
        : poke ( x offset base -- ) + w! ;
        : main  custom where !
          custom $ 1e + w@ drop  custom $ 1e + w@ custom $ 1e + w@ 2drop
          0 custom $ 180 + w!  0 custom $ 180 + w!  1 custom $ 182 + w!  2 custom $ 180 + absw!
          3 0 do  0 $ 184 where @ poke  $ bfe001 c@ drop  loop
          custom $ 80 + @ 255 and drop  0 custom $ 80 + !  $ bfe001 dup c@ 2 or swap c! ;";
    let (read, write) = (false, true);
    let mut expected = vec![(0xDFF01E, 2, read); 3];
    expected.extend([0xDFF180, 0xDFF180, 0xDFF182, 0xDFF180].map(|address| (address, 2, write)));
    expected.extend([[(0xDFF184, 2, write), (0xBFE001, 1, read)]; 3].concat());
    expected.extend([(0xDFF080, 2, read), (0xDFF082, 2, read), (0xDFF080, 2, write), (0xDFF082, 2, write)]);
    expected.extend([(0xBFE001, 1, read), (0xBFE001, 1, write)]);
    for level in Level::ALL {
        let (mut machine, _) = machine(Config::default());
        machine.memory.trace_hardware(true);
        machine.run(&build(program, plan(level)).unwrap(), b"", Some(CYCLE_LIMIT)).unwrap();
        let trace = machine.memory.drain_hardware_trace();
        let words = trace.iter().flat_map(|access| {
            let (bytes, address) = (access.size.bytes(), access.address);
            (0..bytes.div_ceil(2)).map(move |word| (address + 2 * word, bytes.min(2), access.is_write))
        });
        assert_eq!(words.collect::<Vec<_>>(), expected, "{level:?}");
    }
}

#[test]
fn hardware_is_never_cleared_with_clr() {
    for level in Level::ALL {
        let executable = build(": main 0 $ dff180 w!  0 $ dff080 !  0 $ bfe001 c! ;", plan(level)).unwrap();
        let code = &executable.hunks.iter().find(|hunk| hunk.kind == HunkKind::Code).unwrap().bytes;
        let mut instructions =
            (0..code.len()).step_by(2).filter_map(|at| isa::decode(&code[at..], at as u32));
        assert!(!instructions.any(|decoded| {
            let is_hardware = matches!(
                decoded.instruction.destination,
                Some(isa::Operand::AbsoluteLong(0xBF_0000..0xE0_0000))
            );
            decoded.instruction.mnemonic == Mnemonic::Clr && is_hardware
        }));
    }
}

/// The interrupt counts in a variable whose address only the system is given, and in one that only a
/// colon definition names.
#[test]
fn a_loop_sees_what_an_interrupt_changes() {
    let program = "getmodule includes
        variable frames  variable calls  interrupt server  create own-stack 200 allot
        : count-call ( -- ) 1 calls +! ;
        asm tick ( -- )
            addq.l  #1,(a1)
            movem.l d2-d7/a2-a6,-(a7)
            move.l  #[own-stack 180 +],a6
            callcfa count-call
            movem.l (a7)+,d2-d7/a2-a6
            moveq   #0,d0
        end-code
        : main  frames server s! is_data  ' tick server s! is_code
          5 server callvoid exec_lib AddIntServer
          begin frames @ 2 > until  begin calls @ 5 > until
          5 server callvoid exec_lib RemIntServer  frames ? calls ? cr ;";
    for level in Level::ALL {
        assert_eq!(build_and_run(program, plan(level)).unwrap(), "6 6 \n");
    }
}
