//! Every pass can be left out, and dumped.

use jforthc::amiga::{self, Capture};
use jforthc::plan::{Level, Pass, Plan};
use jforthc::{Compiler, Options, Source};

use crate::support::{build_and_run, plan};

const PROGRAM: &str = "include? { ju:locals
    20 array items  variable total  defer step  ' 1+ is step
    : name ( n -- ) case 0 of 5 endof 1 of 7 endof 2 of 9 endof 3 of 2 endof 4 of 8 endof 0 swap endcase total +! ;
    : gcd { a b -- n } begin b ?dup while a swap mod b -> a -> b repeat a ;
    : main 20 0 do i dup * step i items ! loop  20 0 do i items @ 30 gcd name loop  total ? cr ;";

#[test]
fn a_program_works_without_any_one_pass() {
    for &(pass, ..) in Pass::ALL {
        let plan = Plan { disabled: vec![pass], ..plan(Level::Speed) };
        assert_eq!(build_and_run(PROGRAM, plan).unwrap(), "96 \n", "without {pass}");
    }
}

#[test]
fn every_pass_has_a_dump() {
    for &(pass, ..) in Pass::ALL {
        let options =
            Options { plan: Plan { dumped: vec![pass], ..plan(Level::Speed) }, ..Options::default() };
        let machine = amiga::Config { output: Box::new(Capture::default()), ..Default::default() };
        let mut compiler = Compiler::new(options, machine).unwrap();
        compiler.load(&[Source::Text { name: "test.f".into(), text: PROGRAM.into() }]).unwrap();
        compiler.build(None).unwrap();
        assert!(compiler.take_messages().contains(&format!(" after {pass}\n")), "{pass}");
    }
}

#[test]
fn a_bit_of_a_constant_can_be_tested_without_folding() {
    let program = ": main  12 4 and if 1 . then  12 2 and if 2 . then cr ;";
    let plan = Plan { disabled: vec![Pass::Fold], ..plan(Level::Speed) };
    assert_eq!(build_and_run(program, plan).unwrap(), "1 \n");
}

/// Without folding, instruction selection meets constants on either side, and with ranges it narrows them.
#[test]
fn narrow_operations_are_right_at_every_edge() {
    let edges = [0, 1, -1, 8, 16, 255, -256, 32767, 32768, 65533, 65535, -65533, -65536];
    let mut source = String::from("variable x\n");
    let mut calls = String::new();
    for (index, op) in
        ["+", "-", "*", "and", "or", "xor", "+shift", "-shift", "<", "u<", "/"].iter().enumerate()
    {
        for a in edges {
            let cases = edges.map(|b| {
                format!("{a} {b} {op} .  x @ 1 and {a} xor {b} {op} .  {b} x @ 1 and {a} xor {op} .\n")
            });
            source += &format!(": w{index}_{a} {} ;\n", cases.concat());
            calls += &format!("w{index}_{a} ");
        }
    }
    source += &format!(": main 2 0 do i x ! {calls} loop ;");
    let expected = crate::support::evaluate(&format!("{source} main cr")).unwrap();
    for disabled in [vec![], vec![Pass::Fold]] {
        let printed = build_and_run(&source, Plan { disabled, ..plan(Level::Speed) }).unwrap();
        assert_eq!(printed.split(' ').zip(expected.split(' ')).position(|(a, b)| a != b), None);
        assert_eq!(printed.len(), expected.len());
    }
}
