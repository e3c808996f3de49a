\ Opening and closing Amiga libraries. The compiler clears every NAME_LIB before it links.

variable LIBVERSION ( -- addr ) \ Holds the least version that the next opening accepts.
variable LIB_QUIT ( -- addr ) \ Holds false if the next LIB? is to carry on after a failure.
lib_quit on

: OPENLIB ( 0name -- base|0 ) libversion @ call-value exec_lib OpenLibrary  libversion off ; \ Open a library.
: CLOSELIB ( base -- 0 ) call-void exec_lib CloseLibrary 0 ; \ Close a library.

private
variable tracked-libraries ( -- addr )
: type-0text ( 0text -- ) begin count dup while emit repeat 2drop ;
: report-missing ( 0name -- ) >newline ." Can't open " type-0text cr ;
public

: LIB? ( 0name var -- ) \ Open a library into a variable unless it is open; if that fails, say so and QUIT.
  lib_quit @ >r  lib_quit on  dup @ if 2drop rdrop exit then
  over openlib dup if over !  tracked-libraries track  drop rdrop exit then
  2drop report-missing  r> if quit then ;
: -LIB ( var -- ) \ Close the library in a variable, if any, and clear the variable.
  dup @ if dup @ closelib drop then  dup tracked-libraries untrack off ;

private
\ Several words are named after one stem.
create name-stem ( -- addr ) 32 allot
: parse-stem ( "name" -- )
  bl word  dup c@ 26 > if fail" this name cannot have more than 26 characters" then  name-stem $move ;
: next-name-ends-in ( $suffix -- ) name-stem here $move  count here $append  skip-word? on ;
: lower-case, ( addr n -- ) 0 do count >lower c, loop drop ;
public

: :LIBRARY ( "name" -- ) \ Define NAME_LIB, unless it exists, and NAME_NAME.
  parse-stem  " _LIB" next-name-ends-in  here find nip if skip-word? off else variable then
  " _NAME" next-name-ends-in  create  name-stem c@ 8 + c,
  name-stem count lower-case,  " .library" count lower-case,  0 c, align
  does> 1+ ;

private
what's release-resources deferred release-after-libraries ( -- )
: release-libraries ( -- )
  is-tracking @ if begin tracked-libraries newest-tracked dup while -lib repeat drop then
  release-after-libraries ;
' release-libraries is release-resources
