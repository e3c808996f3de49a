\ @NAME@: prints the first triangular numbers.

include triangle.f

: main ( -- )
  ." Hello from @NAME@!" cr
  11 1 do i triangle . loop cr ;
