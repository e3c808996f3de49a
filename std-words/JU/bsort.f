\ Batcher's merge exchange sort (Knuth, The Art of Computer Programming, algorithm 5.2.2 M).

anew TASK-BSORT ( -- ) \ Marks this file.
defer BSORT-EXCH? ( i j -- ) \ Must leave the lesser of items i and j at i, the lower index. Deferred.
: 2**N ( n -- x ) 1 swap +shift ; \ Two to the power n.

private
\ Offers each pair `distance` apart whose lower index has the wanted value in one bit.
: exchange-pass ( n bit wanted distance -- )
  locals{ n bit wanted distance -- }
  n distance - 0 do i bit and wanted = if i dup distance + bsort-exch? then loop ;
public

: BSORT ( n -- ) \ Sort items 0 to n-1 through BSORT-EXCH?.
  1 begin 2dup 2* > while 2* repeat  locals{ n top -- }
  top begin dup while
    n over 0 over exchange-pass
    top begin 2dup < while  2dup swap - >r  n 2 pick dup r> exchange-pass  u2/ repeat
    drop u2/
  repeat drop ;
