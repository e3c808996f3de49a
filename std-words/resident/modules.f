\ Modules. JForth keeps these on disk to save memory. Here INCLUDES and AREXXMOD stand for sets of JI: files,
\ the assembler and disassembler are always there, and a program's own module stays in the dictionary.

private
\ A module's body holds a mark, then the word that brings it in.
$4D4F4455 constant module-mark ( -- n )
: module-of ( xt "name" -- ) create module-mark , , ;
: parse-module ( "name" -- addr )
  bl word  dup c@ 0= if fail" a name must follow this word" then
  count strip-pathname  here >scratch find 0= if (undefined) then
  >body dup @ module-mark - if fail" this word is not a module" then cell+ ;
: never-made ( -- ) fail" module files cannot be read; include the module's source instead" ;
: get-arexx ( -- ) " ji:rexx/storage.j" $include  " ji:rexx/rxslib.j" $include ;
public

' (includes-module) module-of INCLUDES ( -- addr ) \ The module of the commonest system structures and constants.
' get-arexx module-of AREXXMOD ( -- addr ) \ The module of the ARexx structures and constants.
' noop module-of ASSEM ( -- addr ) \ The module of the assemblers, which are always there.
' noop module-of DISASSEM ( -- addr ) \ The module of the disassembler, which is always there.

: GETMODULE ( "module" -- ) parse-module @ execute ; \ Make a module's words known.
: HIDEMODULE ( "module" -- ) parse-module drop ; \ Accepted; the module's words stay known.
: DETACHMODULE ( "module" -- ) hidemodule ; \ Accepted; the module's words stay known.
: DETACHMODULES ( -- ) ; \ Accepted; the words of all modules stay known.
: MODULE ( "name" -- ) ' never-made module-of ; \ Name a module of your own.
: MAKEMODULE ( kilobytes "module" -- ) drop ' noop parse-module ! ; \ Start a module; its words go into the dictionary.
: SEALMODULE ( "module" -- ) hidemodule ; \ End a module; no file is written.
: WILLGET ( "module" "name" -- ) getmodule (parse-find) 2drop ; \ Check that a module has given this word.
: WILLHIDE ( "module" "name" -- ) willget ; \ The same as WILLGET.
: .MODULES ( -- ) >newline ." INCLUDES AREXXMOD ASSEM DISASSEM are built in" cr ; \ List the built-in modules.
