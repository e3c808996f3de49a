\ Control structures beyond IF, BEGIN and DO.

: @EXECUTE ( addr -- ) @ execute ; \ Run the token stored at addr.
: END ( x -- ) [compile] until ; immediate \ The same as UNTIL.
: UNTIL-NOT ( x -- ) ?comp compile 0= [compile] until ; immediate \ Repeat from BEGIN unless x is zero.
: ?STAY ( x -- ) [compile] if-not [compile] leave [compile] then ; immediate \ LEAVE if x is zero.
: ?EXIT ( x -- ) [compile] if compile exit [compile] then ; immediate \ EXIT unless x is zero.
: ?RETURN ( x -- ) [compile] if [compile] return [compile] then ; immediate \ RETURN unless x is zero.

: (-LOOP) ( n -- ) negate (+loop) inline ; \ Step a loop down by n; aimed with BACK.
: (LEAVE) ( -- ) loop-drop branch inline ; \ Discard a loop and branch; aimed with FORWARD.
: (?LEAVE) ( x -- ) if (leave) then inline ; \ Like (LEAVE), unless x is zero.

4 constant LEAVE_FLAG ( -- n ) \ JForth's mark for a LEAVE; no word here leaves it.
5 constant ?DO_FLAG ( -- n ) \ JForth's mark for the branch past a loop; no word here leaves it.
6 constant OF_FLAG ( -- n ) \ Marks the control entry of ENDOF.
private
7 constant case_flag ( -- n )
8 constant condition_flag ( -- n )
public

: CASE ( x -- x ) ?comp 0 case_flag ; immediate \ Start a choice between clauses; the first that matches runs.
: ?OF ( x flag -- | x ) [compile] if compile drop ; immediate \ Start a clause that runs if the flag is true.
: OF ( x y -- | x ) ?comp compile over compile = [compile] ?of ; immediate \ Start a clause that runs if x equals y.
: (RANGEOF?) ( x low high -- x flag ) 2 pick -rot within? ; \ The test of RANGEOF.
: RANGEOF ( x low high -- | x ) ?comp compile (rangeof?) [compile] ?of ; immediate \ Start a clause that runs if low <= x <= high.
: ENDOF ( -- ) [compile] else drop of_flag ; immediate \ End a clause.
: ENDCASE ( x -- ) \ End a CASE, dropping x if no clause ran.
  ?comp compile drop  begin dup of_flag = while drop forward repeat  case_flag ?pairs drop ; immediate

: CONDITION ( -- ) ?comp 0 condition_flag ; immediate \ Start a chain of IF ... ELSE.
: ENDCOND ( -- ) \ Supply each THEN that is missing since CONDITION.
  ?comp begin dup if_flag = while [compile] then repeat  condition_flag ?pairs drop ; immediate

: END-SELECT ( -- ) fail" END-SELECT needs a SELECT" ; immediate \ End the list of SELECT.
: SELECT ( n "names" -- ) \ Run word n, counting from 0, of the list that ends at END-SELECT.
  [compile] case  0 >r
  begin (parse-find) drop dup ' end-select - while
    dup ' ( = over ' \ = or if execute else
      r@ swap >r [compile] literal [compile] of r> cfa, [compile] endof  r> 1+ >r
    then
  repeat drop rdrop [compile] endcase ; immediate
