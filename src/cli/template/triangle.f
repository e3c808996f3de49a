: triangle ( n -- sum ) \ The sum of the numbers from 1 to n.
  dup 1+ * 2/ ;
