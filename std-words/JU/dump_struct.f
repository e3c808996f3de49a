\ Printing the members of a structure.

anew TASK-DUMP_STRUCT ( -- ) \ Marks this file.

private
create member-name ( -- addr ) 256 allot
: .member ( addr offset size $name -- addr )
  >r >r over + r>  >newline
  dup abs dup 3 = swap 4 u> or over 0= or if
    abs r> $type cr dump
  else
    tuck @bytes 10 .r  3 spaces  dup 0< if 'S' else 'U' then emit  abs '0' + emit  3 spaces  r> $type cr
  then ;
: next-member ( structure n -- offset size true | false )
  (nth-member) dup if >r rot member-name $move r> then ;
\ The members are compiled one by one, since an executable has no dictionary to find them in.
: members, ( structure -- )
  0 begin 2dup next-member while
    swap [compile] literal [compile] literal  compile ($") member-name count text,  compile .member
  1+ repeat 2drop  compile drop ;
public

: DUMP.MEMBER ( addr member -- ) ob.stats " " .member drop ; \ Print the member whose body is given.
: DUMP.STRUCT ( addr structure -- ) \ Print the members of the structure whose body is given, while loading.
  0 begin 2dup next-member while 4 pick -rot member-name .member drop 1+ repeat 2drop drop ;
: DST ( addr "structure" -- ) ob.findit compiling? if members, else dump.struct then ; immediate \ Print each member's value, sign, size and name.
: ADST ( addr "structure" -- ) [compile] dst ; immediate \ The same as DST.
