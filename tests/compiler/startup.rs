//! The same executable under the Shell and Workbench, on old and new systems.

use jforthc::amiga::{Config, Cpu, Kickstart, Launch, Machine};
use jforthc::isa::Size;
use jforthc::plan::Level;

use crate::support::{CYCLE_LIMIT, build, build_and_run, machine, plan};

const ENDINGS: [&str; 4] = ["", "bye", "quit", "true abort\" stop\""];

#[test]
fn every_way_out_is_clean_under_both_launches_and_systems() {
    for (ending, level) in ENDINGS.into_iter().flat_map(|ending| Level::ALL.map(|level| (ending, level))) {
        let program = format!(
            ": deep ( n -- ) dup if 1- recurse 0 drop else drop {ending} then ;
                               : main wbmessage @ 0= . bl word c@ . cr 7 retcode ! 20 deep ;"
        );
        let executable = build(&program, plan(level)).unwrap();
        for (launch, expected) in [(Launch::Shell, "-1 3 \r\n"), (Launch::Workbench, "0 0 \r\n")] {
            for kickstart in [Kickstart::V13, Kickstart::V31] {
                let (mut machine, output) = machine(Config { launch, kickstart, ..Config::default() });
                let outcome = machine.run(&executable, b"abc", Some(CYCLE_LIMIT)).unwrap();
                assert!(output.text().starts_with(expected), "{ending} {launch:?}: {}", output.text());
                assert_eq!((outcome.return_code, machine.leaks()), (7, Vec::new()));
            }
        }
    }
}

#[test]
fn later_processors_give_the_same_answers() {
    let program = "variable v  : main -7 v !  1000000 v @ /mod . .  5 0 do i v @ * . loop  pad 40 65 fill pad 3 type cr ;";
    for level in Level::ALL {
        let executable = build(program, plan(level)).unwrap();
        for cpu in [Cpu::M68010, Cpu::M68020, Cpu::M68030, Cpu::M68040] {
            let printed = crate::support::run(&executable, Config { cpu, ..Config::default() }).unwrap();
            assert_eq!(printed, "-142,857 1 0 -7 -14 -21 -28 AAA\n");
        }
    }
}

#[test]
fn recursion_is_not_limited_by_the_shell_stack() {
    let program = ": sum ( n -- total ) dup if dup 1- recurse + then ;  : main 2000 sum . cr ;";
    for level in Level::ALL {
        assert_eq!(build_and_run(program, plan(level)).unwrap(), "2,001,000 \n");
    }
}

#[test]
fn crashes_are_named() {
    let crashes = [
        (": main pad 1+ @ . ;", "address error"),
        (": main [ $ 4afc w, ] ;", "illegal instruction"),
        (": main 5 $ 900000 ! ;", "wild write"),
        (": main graphics? call graphics_lib WaitTOF drop ;", "WaitTOF"),
    ];
    for (program, cause) in crashes {
        for level in Level::ALL {
            let failure = build_and_run(program, plan(level)).unwrap_err().0;
            assert!(failure.contains(cause), "{program}: {failure}");
        }
    }
}

#[test]
fn the_words_that_call_dos_suit_both_launches_on_kickstart_13() {
    let program = "1024 rstacksize !
                   : deep ( n -- ) dup if 1- recurse 0 drop else . cr then ;
                   : main  \" dir\" $dos  0 ?terminal.delay drop  3 deep ;";
    for (level, launch) in
        Level::ALL.into_iter().flat_map(|level| [(level, Launch::Shell), (level, Launch::Workbench)])
    {
        let config = Config { launch, kickstart: Kickstart::V13, ..Config::default() };
        assert_eq!(crate::support::run(&build(program, plan(level)).unwrap(), config).unwrap(), "0 \n");
    }
}

#[test]
fn the_shell_gets_its_folder_back_after_cd() {
    const CURRENT_DIR: u32 = 152;
    let folder = |machine: &Machine| {
        let long = |address| machine.memory.read(address, Size::Long).unwrap();
        long(long(long(4) + 276) + CURRENT_DIR)
    };
    for (ending, level) in ENDINGS.into_iter().flat_map(|ending| Level::ALL.map(|level| (ending, level))) {
        let executable = build(&format!(": main cd cd {ending} ;"), plan(level)).unwrap();
        let (mut machine, _) = machine(Config::default());
        let first = folder(&machine);
        machine.run(&executable, b"ram: t", Some(CYCLE_LIMIT)).unwrap();
        assert_eq!((folder(&machine), machine.leaks()), (first, Vec::new()));
    }
}
