\ Looking at memory and the dictionary, and timing.

private
: .hex-field ( u digits -- ) begin dup while 1- 2dup cells -shift 15 and .hx repeat 2drop ;
: dump-heading ( addr -- )
  9 spaces  16 0 do 2 spaces dup i + 1 .hex-field loop  2 spaces  16 0 do dup i + 1 .hex-field loop  drop cr ;
: dump-bytes ( addr -- ) 16 0 do space count 2 .hex-field loop drop ;
: type-printable ( addr n -- ) 0 do count dup bl 126 within? 0= if drop '.' then emit loop drop ;
: dump-line ( addr -- ) dup 8 .hex-field space  dup dump-bytes  2 spaces 16 type-printable cr ;
: .found ( addr -- ) cr? u. ;
public

: DUMP ( addr n -- ) \ Print memory in hexadecimal and as text, in whole lines of 16 bytes.
  >newline 0 do i 16 23 * mod 0= if dup dump-heading then  dup i + dump-line ?pause  16 +loop drop ;
: FIND-DATA ( addr n x -- ) \ Print each even address in n bytes that holds the cell x.
  >newline -rot 3 - cnt>range do dup i @ = if i .found then 2 +loop drop ;
: FIND-WDATA ( addr n x -- ) \ Like FIND-DATA, for 16 bits.
  >newline $FFFF and -rot 1- cnt>range do dup i w@ = if i .found then 2 +loop drop ;

: NFA.FILE? ( nfa -- ) >newline dup id. ."  is defined in " (defined-in) $type cr ; \ Print the file that a name comes from.
: FILE? ( "name" -- ) [compile] ' >name nfa.file? ; \ Print the file that a word comes from.
: .IMAGE ( -- ) >newline ." This image is relocatable." cr ; \ Say that the program will be relocatable, as every one is.
: MAP ( -- ) \ Print how much of the dictionary is in use.
  >newline ." Dictionary used    = " (user-area) swap - (unused) - 11 .r cr
  ." Dictionary left    = " (unused) 11 .r cr
  ." Vocabularies used  = " #vocs @ 11 .r cr
  ." USER vars in use   = " user# @ cell/ 11 .r cr
  ." Current max-inline = " max-inline @ 11 .r cr ;

variable CORRECT-TICKS ( -- addr ) \ Holds the fiftieths of a second that BENCH.WITH measured.
private
create date-now ( -- addr ) 3 cells allot
: ticks-now ( -- n )
  date-now call-void dos_lib DateStamp
  date-now @ 1440 *  date-now cell+ @ +  3000 *  date-now 8 + @ + ;
: time-line ( ... -- ... ticks ) ticks-now >r interpret ticks-now r> - ;
: .seconds ( ticks -- ) 0 max 50 /mod 10 plain-digits type '.' emit 2* 10 /mod .hx .hx ."  seconds " ;
public

: MEASURE ( "line" -- ) \ Interpret the rest of the line and print the emulated time; only machine code takes any while loading.
  time-line >newline ." That took " .seconds ;
: BENCH.WITH ( "line" -- ) time-line correct-ticks ! ; \ Time the rest of the line, as the overhead for BENCH.
: BENCH ( "line" -- ) \ Like MEASURE, less the time that BENCH.WITH took.
  time-line >newline ." Total time   = " dup .seconds
  cr ." T(BENCH.WITH)= " correct-ticks @ .seconds
  cr ." Actual time  = " correct-ticks @ - .seconds ;
