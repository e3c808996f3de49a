\ The postfix assembler. Its vocabulary is filled from the compiler's own table of instructions.

vocabulary ASSEMBLER ( -- ) \ The vocabulary of registers, addressing modes and mnemonics.

private
: fill-assembler ( -- ) assembler definitions (define-assembler) forth definitions ;
fill-assembler
public

: CODE ( "name" -- ) (start-code) also assembler ; \ Start a word in postfix assembly.
: ;CODE ( -- ) \ Like DOES>, with the code that follows in postfix assembly; it finds the body in TOS.
  [compile] does> (enter-code) also assembler ; immediate
: END-CODE ( -- ) (end-code) previous ; \ End a word in assembly, adding a last RTS if it has none.
