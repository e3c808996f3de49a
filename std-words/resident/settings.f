\ Facts about the system that programs test, and settings of the original that have no effect here.

: TASK ( -- ) ; \ Does nothing; in JForth it marks the end of the kernel.
3100 constant VERSION# ( -- n ) \ 3100, for JForth 3.1.
true constant #HOST_AMIGA_JFORTH ( -- true ) \ True: this is JForth on an Amiga.
false constant #HOST_MAC_MACH2 ( -- false ) \ False: this is not Mach2 on a Macintosh.
true constant #FORTH-F83 ( -- true ) \ True: the dialect is nearest to Forth-83.
false constant #FORTH_F79 ( -- false ) \ False: the dialect is not Forth-79.
false constant #FORTH_FIG ( -- false ) \ False: the dialect is not fig-Forth.
false constant TURNKEYING? ( -- false ) \ False: TURNKEY needs no smaller kernel.
: GET-TCB ( -- addr ) this-process ; \ The program's own task.
: IS68000? ( -- flag ) 4 @ 296 + w@ 15 and 0= ; \ True unless the processor is a 68010 or later.
: 2.0FEATURES? ( -- flag ) 4 @ 20 + w@ 36 >= ; \ True on Kickstart 2.0 or later.
: CACHECLEARU() ( -- ) 4 @ 20 + w@ 37 >= if call-void exec_lib CacheClearU then ; \ Empty the processor's caches, if the system can.

$3E9 constant HUNK_CODE ( -- n ) \ Starts a hunk of code in an executable file.
$3EA constant HUNK_DATA ( -- n ) \ Starts a hunk of data.
$3EC constant HUNK_RELOC32 ( -- n ) \ Starts the relocations of a hunk.
$3F2 constant HUNK_END ( -- n ) \ Ends a hunk.
$3F3 constant HUNK_HEADER ( -- n ) \ Starts an executable file.

variable SPARE ( -- addr ) \ A cell for any use.
variable DPLIMIT ( -- addr ) \ Holds the end of the dictionary.
(user-area) nip dplimit !

: AUTO.INIT ( -- ) ; \ Does nothing; the start of a chain of redefinitions, which SAVE-FORTH and TURNKEY programs run first.
: AUTO.TERM ( -- ) ; \ Does nothing; the end of a chain of redefinitions, which SAVE-FORTH and TURNKEY programs run last.
' noop deferred COLDEXEC ( -- ) \ Never run: there is no COLD. Deferred.

variable #K ( -- addr ) \ Holds the free space, in kilobytes, of a system that SAVE-FORTH saves.
64 #k !
variable #U ( -- addr ) \ No effect: the user area always holds 1000 cells.
1000 #u !
variable #RELOCS ( -- addr ) \ Holds zero: relocations are made when the program is linked.
variable ECHO ( -- addr ) \ No effect: source lines are not printed as they load.
variable REDEF? ( -- addr ) \ No effect: redefinitions are silent.
variable FILEHEADERS ( -- addr ) \ No effect: FILE? always works.
variable WARNING ( -- addr ) \ No effect.
variable FLD ( -- addr ) \ No effect.
variable TAB-WIDTH ( -- addr ) \ No effect.
4 tab-width !
variable HIGHLIGHT-INPUT ( -- addr ) \ No effect: there is no line editor.
variable IFOPTIMIZE ( -- addr ) \ No effect: use -O.
variable INLINEVARS ( -- addr ) \ No effect: variables are always copied.
variable USESHORTIF ( -- addr ) \ No effect: branches are as short as they can be.
variable HASH-#K ( -- addr ) \ No effect.
variable HASH-DAMAGED ( -- addr ) \ No effect.
variable MYDSP ( -- addr ) \ No effect; reserved in JForth too.
variable MYRP ( -- addr ) \ No effect; reserved in JForth too.
variable MYTOS ( -- addr ) \ No effect; reserved in JForth too.
variable NEXTTASK ( -- addr ) \ No effect; reserved in JForth too.
create WINDOWSTRING ( -- addr ) 80 allot \ No effect: holds the name of the development system's window.
0" RAW:0/0/640/200/JForth" windowstring 23 move
: HASH.ON ( -- ) ; \ No effect.
: HASH.OFF ( -- ) ; \ No effect.
: REHASH ( -- ) ; \ No effect.
: HISTORY.ON ( -- ) ; \ No effect: there is no line editor.
: HISTORY.OFF ( -- ) ; \ No effect: there is no line editor.
: TRAPS ( -- ) ; \ No effect: the emulator always reports traps.
: NOTRAPS ( -- ) ; \ No effect: the emulator always reports traps.
: OPTIMIZEOFF ( -- ) ; immediate \ No effect: use -O0.
